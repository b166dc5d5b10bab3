//! Calls of a rule file's `static def`: `Class::name(…)` and `Class.name(…)`.

use proc_macro2::Ident;

use super::{
    Pass, Role,
    tree::{Expr, Op, Origin},
};
use crate::{
    code::code,
    names,
    syntax::ast::{self, Access, ExprKind},
};

#[derive(Clone)]
pub struct StaticDefinition {
    pub class: String,
    /// In its canonical spelling.
    pub name: String,
    /// A unit struct in the model, which has the definition as an ordinary feature.
    pub holder: Ident,
}

impl Pass<'_, '_> {
    /// The call, if `expr` is one.
    pub(super) fn static_call(
        &mut self,
        expr: &ast::Expr,
        origin: &Origin,
    ) -> syn::Result<Option<Expr>> {
        let Some((class, name, arguments)) = class_and_feature(expr) else { return Ok(None) };
        let statics = &self.lowering.environment.statics;
        let found = statics
            .iter()
            .find(|it| it.class == class.text && it.name == names::canonical(&name.text));
        let Some(StaticDefinition { holder, .. }) = found else { return Ok(None) };
        let (variable, unwritten) = (self.lowering.fresh(Role::Local), origin.unwritten());
        let holder = Op::Rust { path: code!(#holder), parentheses: false };
        let call = Op::Call { name: name.into(), receivers: 1, parentheses: arguments.is_some() };
        let receiver = vec![Expr::variable(variable, origin)];
        let operands = [receiver, self.all(arguments.unwrap_or_default())?].concat();
        let operands =
            vec![Expr::new(holder, Vec::new(), &unwritten), Expr::new(call, operands, origin)];
        Ok(Some(Expr::new(Op::Let(variable), operands, origin)))
    }
}

fn class_and_feature(expr: &ast::Expr) -> Option<(&ast::Name, &ast::Name, Option<&[ast::Expr]>)> {
    match &expr.kind {
        ExprKind::Path(path, arguments) => {
            let [.., class, name] = path.as_slice() else { return None };
            Some((class, name, arguments.as_deref()))
        }
        ExprKind::Feature(ast::Feature {
            source: Some((source, Access::Dot)),
            name,
            at_pre: None,
            call,
        }) if call.as_ref().is_none_or(|call| call.variables.is_empty()) => {
            let class = match &source.kind {
                ExprKind::Path(path, None) => path.last()?,
                ExprKind::Feature(ast::Feature { source: None, name, call: None, .. }) => name,
                _ => return None,
            };
            Some((class, name, call.as_ref().map(|call| call.arguments.as_slice())))
        }
        _ => None,
    }
}
