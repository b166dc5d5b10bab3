//! From a syntax tree to a tree in which variables are resolved, the dialect is applied, and
//! what a postcondition reads of the old state is split off.

mod accumulator;
mod any_value;
mod arrow;
mod collections;
mod features;
mod iterators;
pub mod library;
mod messages;
mod operators;
mod pass;
mod patterns;
mod pre;
mod spelling;
mod statics;
pub mod tree;
mod types;
mod undefined;
mod use_forms;
mod vocabulary;

use std::{fmt::Display, rc::Rc};

use proc_macro2::TokenStream;

pub use self::{
    features::{is_library, may_run_rust},
    pre::{Snapshot, passes_elements},
    statics::StaticDefinition,
    vocabulary::{NamedType, Vocabulary},
};
use self::{
    pass::Pass,
    tree::{Expr, Name, Op, Origin, OwnField, Type, TypeOp, Var},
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
