//! Lowering one source text, node by node, and the variables that are in scope meanwhile.

use std::{fmt::Display, rc::Rc};

use super::{
    Binding, Lowering, Role, pre,
    tree::{Constant, Expr, Op, Origin, Var},
};
use crate::{
    names,
    syntax::{Dialect, Source, ast},
};

pub(super) struct Pass<'p, 'e> {
    pub lowering: &'p mut Lowering<'e>,
    pub source: &'p Source,
}

impl Pass<'_, '_> {
    pub(super) fn lower(&mut self, expr: &ast::Expr) -> syn::Result<Expr> {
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

    pub(super) fn all<'x>(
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
    pub(super) fn declared(
        &mut self,
        value: &ast::Expr,
        ty: Option<&ast::Type>,
    ) -> syn::Result<Expr> {
        let value = self.lower(value)?;
        self.with_type(value, ty)
    }

    pub(super) fn with_type(&mut self, value: Expr, ty: Option<&ast::Type>) -> syn::Result<Expr> {
        let Some(ty) = ty else { return Ok(value) };
        Ok(self.lowering.with_type(value, &self.ty(ty)?, None))
    }

    /// Runs `lower`, after which the variables that it has declared are out of scope.
    pub(super) fn nested<T>(
        &mut self,
        lower: impl FnOnce(&mut Self) -> syn::Result<T>,
    ) -> syn::Result<T> {
        let (names, implicit) = (self.lowering.names.len(), self.lowering.implicit.len());
        let result = lower(self);
        self.lowering.names.truncate(names);
        self.lowering.implicit.truncate(implicit);
        result
    }

    pub(super) fn bind(&mut self, name: &str) -> Var {
        let variable = self.lowering.fresh(Role::Local);
        self.lowering.alias(name, variable);
        variable
    }

    /// The innermost variable with this very name; else one from Rust that has it in another convention.
    pub(super) fn lookup(&self, name: &str) -> Option<Binding> {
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
    pub(super) fn scopes(&self, origin: &Origin) -> Vec<Expr> {
        self.lowering
            .implicit
            .iter()
            .rev()
            .map(|&variable| Expr::variable(variable, origin))
            .collect()
    }

    pub(super) fn require_postcondition(&self, at: &ast::Location, what: &str) -> syn::Result<()> {
        if self.lowering.post.is_some() {
            return Ok(());
        }
        self.fail(at, format!("OCL contract error: {what} is allowed only in a postcondition"))
    }

    pub(super) fn dialect(&self) -> Dialect {
        self.lowering.dialect
    }

    pub(super) fn origin(&self, at: &ast::Location) -> Origin {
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

    pub(super) fn fail<T>(&self, at: &ast::Location, message: impl Display) -> syn::Result<T> {
        Err(self.source.error(at, message))
    }
}
