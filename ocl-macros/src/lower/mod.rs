//! From a syntax tree to a tree in which variables are resolved, the dialect is applied, and
//! what a postcondition reads of the old state is split off.

mod collections;
mod features;
mod iterators;
pub mod library;
mod messages;
mod operators;
mod pre;
mod spelling;
mod statics;
pub mod tree;
mod types;
mod undefined;
mod vocabulary;

use std::{fmt::Display, rc::Rc};

use proc_macro2::TokenStream;

use self::tree::{Constant, Expr, Name, Op, Origin, OwnField, Type, TypeOp, Var};
pub use self::{
    features::{is_library, may_run_rust},
    pre::{Snapshot, passes_elements},
    statics::StaticDefinition,
    vocabulary::{NamedType, Vocabulary},
};
use crate::{
    names,
    syntax::{Dialect, Source, ast},
};

/// What the macro around an expression tells lowering.
#[derive(Clone, Default)]
pub struct Environment {
    pub dialect: Dialect,
    /// The name and Rust type of the class that is being derived, which may have generics.
    pub own_class: Option<(String, TokenStream)>,
    /// For a newtype, whose `self` is what it wraps: the name of its field.
    pub wrapped: Option<String>,
    /// Package names that a rule file may put before a class.
    pub packages: Vec<String>,
    /// The canonical names of the properties that a rule file adds, which no table lists.
    pub added_properties: Vec<String>,
    pub statics: Vec<StaticDefinition>,
    /// The names of the features that the class being derived declares.
    pub features: Vec<String>,
    /// Whether `self` has no features but those.
    pub inherits_nothing: bool,
    /// The const parameters that are in scope.
    pub constants: Vec<String>,
    /// For an imported model: its names, and the package of the class at hand.
    pub vocabulary: Option<Rc<Vocabulary>>,
    pub package: String,
}

impl Environment {
    /// The same, with the const parameters of these generics in scope.
    pub fn with_constants<'g>(
        &self,
        generics: impl IntoIterator<Item = &'g syn::Generics>,
    ) -> Self {
        let parameters = generics.into_iter().flat_map(syn::Generics::const_params);
        Self { constants: parameters.map(|it| names::unraw(&it.ident)).collect(), ..self.clone() }
    }
}

/// How a variable from outside the expression behaves during a call.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    /// Bound inside the expression.
    Local,
    /// A reference to one object, which stays that object.
    Object,
    /// A reference to a collection or optional value, which may come to hold other objects.
    Container,
    /// A parameter that is passed by value.
    Moved,
    Result,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Binding {
    Value(Var),
    Function(Var, usize),
    /// A `let` function inside its own body.
    Unfinished,
}

/// Lowers the expressions that share one set of variables: a query, an invariant, or a contract.
pub struct Lowering<'e> {
    environment: &'e Environment,
    pub dialect: Dialect,
    roles: Vec<Role>,
    names: Vec<(String, Binding)>,
    /// `self`, then the implicit iterators.
    implicit: Vec<Var>,
    /// In a postcondition, with the variable for `result` if there is one.
    post: Option<Option<Var>>,
    snapshots: Vec<Snapshot>,
    /// The fields of `self`, where generated code has its Rust value.
    pub fields: &'e [Rc<OwnField>],
    /// Whether a postcondition cannot read `self`, as the result borrows from it.
    pub loses_self: bool,
}

impl<'e> Lowering<'e> {
    pub fn new(environment: &'e Environment) -> Self {
        Self {
            environment,
            dialect: environment.dialect,
            roles: Vec::new(),
            names: Vec::new(),
            implicit: Vec::new(),
            post: None,
            snapshots: Vec::new(),
            fields: &[],
            loses_self: false,
        }
    }

    pub fn fresh(&mut self, role: Role) -> Var {
        self.roles.push(role);
        Var(self.roles.len() - 1)
    }

    /// Declares a variable from outside. Bare names are looked up in the one named `self`.
    pub fn declare(&mut self, name: &str, role: Role) -> Var {
        let variable = self.fresh(role);
        self.alias(name, variable);
        if name == "self" {
            self.implicit.push(variable);
        }
        variable
    }

    /// Gives a variable another name.
    pub fn alias(&mut self, name: &str, variable: Var) {
        self.names.push((name.into(), Binding::Value(variable)));
    }

    /// Runs `lower` with other names for the variables, if any are given. Their own names are then
    /// hidden: what a rule file calls `age` must not find a Rust parameter of that name.
    pub fn with_aliases<'n, T>(
        &mut self,
        aliases: impl Iterator<Item = (&'n str, Var)>,
        lower: impl FnOnce(&mut Self) -> T,
    ) -> T {
        let (known, mut aliases) = (self.names.clone(), aliases.peekable());
        if aliases.peek().is_some() {
            self.names.retain(|(name, _)| name == "self");
        }
        aliases.for_each(|(name, variable)| self.alias(name, variable));
        let result = lower(self);
        self.names = known;
        result
    }

    pub fn expression(&mut self, source: &Source, expr: &ast::Expr) -> syn::Result<Expr> {
        self.in_source(source, |pass| pass.lower(expr)).map(|expr| self.in_dialect(expr))
    }

    fn in_dialect(&self, mut expr: Expr) -> Expr {
        if self.dialect == Dialect::Use {
            let is_object = self.environment.own_class.is_some();
            undefined::adapt(&mut expr, self.implicit.first().copied(), is_object);
        } else if self.environment.vocabulary.is_some() {
            expr.for_each_mut(&mut undefined::compare_anything);
        }
        expr
    }

    /// A value in a message.
    pub fn shown(&mut self, (source, value): &(Source, ast::Expr)) -> syn::Result<Expr> {
        let mut expr = self.expression(source, value)?;
        if matches!(expr.op, Op::Constant(_)) && source.file_and_line(&value.at).is_none() {
            let text = source.text(&value.at);
            let warning = format!(
                "`{{{text}}}` shows the value of `{text}`, without the braces; write `{{{{{text}}}}}` to keep them"
            );
            expr.origin = Origin { warning: Some(warning.into()), excerpt: None, ..expr.origin };
        }
        Ok(expr)
    }

    /// The value of a definition, with its declared type.
    pub fn definition(
        &mut self,
        source: &Source,
        body: &ast::Expr,
        ty: &Type,
    ) -> syn::Result<Expr> {
        let body = self.expression(source, body)?;
        let kind = if let Type::Collection(kind, _) = ty { Some(*kind) } else { None };
        let converted = kind.filter(|kind| {
            *kind == ast::CollectionKind::Set
                || (*kind != ast::CollectionKind::Collection
                    && self.environment.vocabulary.is_some())
        });
        let mut typed = self.with_type(body, ty, converted);
        if self.dialect == Dialect::Use {
            undefined::soften(&mut typed);
        }
        Ok(typed)
    }

    /// A value that must conform to a type, perhaps once it is a collection of another kind. Two
    /// imported classes may have several nearest superclasses, so there it is each branch that must.
    fn with_type(
        &self,
        mut value: Expr,
        ty: &Type,
        converted: Option<ast::CollectionKind>,
    ) -> Expr {
        if matches!(value.op, Op::If | Op::Let(_)) && self.environment.vocabulary.is_some() {
            let branches = value.operands.split_off(1);
            value.operands.extend(branches.into_iter().map(|it| self.with_type(it, ty, converted)));
            return value;
        }
        let origin = value.origin.unwritten();
        if let Some(kind) = converted {
            value = Expr::library(library::arrow(&format!("as{kind:?}")), vec![value], &origin);
        }
        Expr::new(Op::Typed(TypeOp::Declared, ty.clone()), vec![value], &origin)
    }

    /// The body for all objects of a class in place of each of `variables`; if it is existential, for
    /// some. Without `self` or a variable, the object is `self`.
    pub fn for_all_instances(
        &mut self,
        source: &Source,
        ty: &Type,
        (variables, is_existential): (&[ast::Name], bool),
        body: &ast::Expr,
    ) -> syn::Result<Expr> {
        let iterator = if is_existential { &library::EXISTS } else { &library::FOR_ALL };
        let expr =
            self.in_source(source, |pass| pass.for_all_instances(iterator, ty, variables, body))?;
        Ok(self.in_dialect(expr))
    }

    /// Declares the parameters of a definition.
    pub fn parameters(
        &mut self,
        source: &Source,
        parameters: &[ast::Variable],
    ) -> syn::Result<Vec<(Var, Type)>> {
        let typed = |parameter| {
            let ty = self.in_source(source, |pass| pass.parameter_type(parameter))?;
            Ok((self.declare(&parameter.name.text, Role::Local), ty))
        };
        parameters.iter().map(typed).collect()
    }

    pub fn ty(&mut self, source: &Source, ty: &ast::Type) -> syn::Result<Type> {
        self.in_source(source, |pass| pass.ty(ty))
    }

    /// Runs `lower` where `@pre`, `oclIsNew` and `result` are allowed, then splits off the snapshots.
    pub fn postcondition(
        &mut self,
        result: Option<Var>,
        lower: impl FnOnce(&mut Self) -> syn::Result<Expr>,
    ) -> syn::Result<Expr> {
        self.post = Some(result);
        let lowered = lower(self);
        self.post = None;
        pre::split(self, lowered?)
    }

    pub fn into_snapshots(self) -> Vec<Snapshot> {
        self.snapshots
    }

    fn in_source<T>(
        &mut self,
        source: &Source,
        lower: impl FnOnce(&mut Pass<'_, 'e>) -> syn::Result<T>,
    ) -> syn::Result<T> {
        Pass { lowering: self, source }.nested(lower)
    }
}

/// Lowering of one source text.
struct Pass<'p, 'e> {
    lowering: &'p mut Lowering<'e>,
    source: &'p Source,
}

impl Pass<'_, '_> {
    fn lower(&mut self, expr: &ast::Expr) -> syn::Result<Expr> {
        use ast::ExprKind as Ast;
        let origin = self.origin(&expr.at);
        if let Some(call) = self.static_call(expr, &origin)? {
            return Ok(call);
        }
        let constant = |constant| Ok(Expr::constant(constant, &origin));
        match &expr.kind {
            Ast::Boolean(value) => constant(Constant::Boolean(*value)),
            Ast::Integer(value) => constant(Constant::Integer(*value)),
            Ast::Real(digits) => constant(Constant::Real(digits.clone())),
            Ast::String(text) => constant(Constant::String(text.clone())),
            Ast::Null if self.dialect() == Dialect::Ocl13 => {
                self.fail(&expr.at, "OCL dialect error: OCL 1.3 has no `null`; test `x->isEmpty` or `x.oclIsUndefined()`")
            }
            Ast::Null => constant(Constant::Null),
            Ast::Invalid => constant(Constant::Invalid),
            Ast::Unlimited => constant(Constant::Unlimited),
            Ast::Literal(name) => constant(Constant::Literal(self.literal_name(name).text)),
            Ast::Path(path, arguments) if self.vocabulary().is_some() => self.imported_path(path, arguments.as_deref(), &origin),
            Ast::Path(path, arguments) => self.path(path, arguments.as_deref(), &origin),
            Ast::Type(ty) => Ok(Expr::new(Op::TypeValue(self.ty(ty)?), Vec::new(), &origin)),
            Ast::Feature(feature) => self.feature(feature, &origin),
            Ast::Qualified(source, qualifiers) => self.qualified(source, qualifiers, &origin),
            Ast::AtPre(inner) => {
                self.require_postcondition(&expr.at, "`@pre`")?;
                let mut old = pre::at_entry(self.lower(inner)?);
                old.origin = origin;
                Ok(old)
            }
            Ast::Sent { target, message, arguments } => {
                self.require_postcondition(&expr.at, "`^`")?;
                let target = self.lower(target)?;
                self.sent(target, message, arguments.iter().map(Option::as_ref), &origin)
            }
            Ast::Unary(op, operand) => self.unary(*op, operand, &origin),
            Ast::Binary(op, left, right) => self.binary(*op, left, right, &origin),
            Ast::If { condition, then, otherwise } => {
                let Some(otherwise) = otherwise else {
                    return self.fail(&expr.at, "OCL syntax error: this `if` needs an `else`");
                };
                Ok(Expr::new(Op::If, self.all([&**condition, then, otherwise])?, &origin))
            }
            Ast::Let(definition, body) => self.nested(|pass| pass.let_in(definition, body, &origin)),
            Ast::Collection { kind, element, parts } => self.collection(*kind, element.as_ref(), parts, &expr.at),
            Ast::Tuple(parts) => self.tuple(parts, &origin),
        }
    }

    fn all<'x>(
        &mut self,
        exprs: impl IntoIterator<Item = &'x ast::Expr>,
    ) -> syn::Result<Vec<Expr>> {
        exprs.into_iter().map(|expr| self.lower(expr)).collect()
    }

    fn let_in(
        &mut self,
        definition: &ast::Definition,
        body: &ast::Expr,
        origin: &Origin,
    ) -> syn::Result<Expr> {
        let (name, variable) = (definition.name.text.clone(), self.lowering.fresh(Role::Local));
        let Some(parameters) = &definition.parameters else {
            let value = self.declared(&definition.body, definition.ty.as_ref())?;
            self.lowering.names.push((name, Binding::Value(variable)));
            return Ok(Expr::new(Op::Let(variable), vec![value, self.lower(body)?], origin));
        };
        let (typed, value) = self.nested(|pass| {
            pass.lowering.names.push((name.clone(), Binding::Unfinished));
            let typed = parameters.iter().map(|parameter| {
                let ty = pass.parameter_type(parameter)?;
                Ok((pass.bind(&parameter.name.text), ty))
            });
            Ok((
                typed.collect::<syn::Result<_>>()?,
                pass.declared(&definition.body, definition.ty.as_ref())?,
            ))
        })?;
        self.lowering.names.push((name, Binding::Function(variable, parameters.len())));
        Ok(Expr::new(
            Op::LetFunction { function: variable, parameters: typed },
            vec![value, self.lower(body)?],
            origin,
        ))
    }

    /// A value with the type that is declared for it, if any.
    fn declared(&mut self, value: &ast::Expr, ty: Option<&ast::Type>) -> syn::Result<Expr> {
        let value = self.lower(value)?;
        self.with_type(value, ty)
    }

    fn with_type(&mut self, value: Expr, ty: Option<&ast::Type>) -> syn::Result<Expr> {
        let Some(ty) = ty else { return Ok(value) };
        Ok(self.lowering.with_type(value, &self.ty(ty)?, None))
    }

    /// Runs `lower`, after which the variables that it has declared are out of scope.
    fn nested<T>(&mut self, lower: impl FnOnce(&mut Self) -> syn::Result<T>) -> syn::Result<T> {
        let (names, implicit) = (self.lowering.names.len(), self.lowering.implicit.len());
        let result = lower(self);
        self.lowering.names.truncate(names);
        self.lowering.implicit.truncate(implicit);
        result
    }

    fn bind(&mut self, name: &str) -> Var {
        let variable = self.lowering.fresh(Role::Local);
        self.lowering.alias(name, variable);
        variable
    }

    /// The innermost variable with this very name; else one from Rust that has it in another convention.
    fn lookup(&self, name: &str) -> Option<Binding> {
        let mut names = self.lowering.names.iter().rev();
        let exact = names.clone().find(|(other, _)| other == name);
        let from_rust = |binding| matches!(binding, Binding::Value(variable) if self.lowering.roles[variable.0] != Role::Local);
        let loose = || {
            names.find(|(other, binding)| {
                from_rust(*binding) && names::canonical(other) == names::canonical(name)
            })
        };
        exact.or_else(|| (!names::is_capitalised(name)).then(loose)?).map(|(_, binding)| *binding)
    }

    /// The variables in which a bare name is looked up, innermost first.
    fn scopes(&self, origin: &Origin) -> Vec<Expr> {
        self.lowering
            .implicit
            .iter()
            .rev()
            .map(|&variable| Expr::variable(variable, origin))
            .collect()
    }

    fn require_postcondition(&self, at: &ast::Location, what: &str) -> syn::Result<()> {
        if self.lowering.post.is_some() {
            return Ok(());
        }
        self.fail(at, format!("OCL contract error: {what} is allowed only in a postcondition"))
    }

    fn dialect(&self) -> Dialect {
        self.lowering.dialect
    }

    fn origin(&self, at: &ast::Location) -> Origin {
        let excerpt = self.source.is_quoted().then(|| self.source.excerpt(at).into());
        Origin {
            span: at.span,
            text: self.source.text(at).into(),
            excerpt,
            warning: None,
            arrow: None,
            reads: Rc::default(),
        }
    }

    fn fail<T>(&self, at: &ast::Location, message: impl Display) -> syn::Result<T> {
        Err(self.source.error(at, message))
    }
}

impl From<&ast::Name> for Name {
    fn from(name: &ast::Name) -> Self {
        Self { text: name.text.clone(), span: name.at.span }
    }
}

impl Origin {
    pub fn error(&self, message: impl Display) -> syn::Error {
        match &self.excerpt {
            Some(excerpt) => syn::Error::new(self.span, format!("{message}\n{excerpt}")),
            None => syn::Error::new(self.span, message),
        }
    }
}

/// "1 argument", "2 arguments".
fn arguments(count: usize) -> String {
    format!("{count} argument{}", if count == 1 { "" } else { "s" })
}
