//! The ways to write a call that only USE has.

use super::{
    Pass, library,
    tree::{Constant, Expr, Op, Origin},
};
use crate::syntax::{
    Dialect,
    ast::{self, Feature},
};

impl Pass<'_, '_> {
    /// USE lets an iterator follow `.`, unless the call may be of an operation of the model.
    pub(super) fn is_dotted_iterator(&self, feature: &Feature, declares: bool) -> bool {
        let name = feature.name.text.as_str();
        self.dialect() == Dialect::Use
            && feature.call.is_some()
            && (name == "iterate" || library::ITERATORS.iter().any(|it| it.name == name))
            && (declares || !self.is_imported_feature(name))
    }

    /// Whether the name is an operation that USE calls without parentheses, and no type's table has.
    pub(super) fn is_operation_of_use(&self, name: &str) -> bool {
        self.dialect() == Dialect::Use && matches!(name, "sqrt" | "toBoolean")
    }

    /// What stands before `->`. In USE, `null` is an empty Bag there.
    pub(super) fn collection_source(&mut self, source: &ast::Expr) -> syn::Result<Expr> {
        let mut source = self.lower(source)?;
        if self.dialect() == Dialect::Use && matches!(source.op, Op::Constant(Constant::Null)) {
            source.op = Op::Empty(ast::CollectionKind::Bag);
        }
        Ok(source)
    }

    /// What USE alone takes after `->`: the operations of a single value, and `single`.
    pub(super) fn arrow_of_use(
        &mut self,
        source: &ast::Expr,
        feature: &Feature,
        origin: &Origin,
    ) -> syn::Result<Option<Expr>> {
        if self.dialect() != Dialect::Use {
            return Ok(None);
        }
        let (name, count) = (
            feature.name.text.as_str(),
            feature.call.as_ref().map_or(0, |call| call.arguments.len()),
        );
        let is_navigation = match &source.kind {
            ast::ExprKind::Feature(Feature { source: None, name, call: None, .. }) => {
                self.lookup(&name.text).is_none()
            }
            ast::ExprKind::Feature(Feature { source: Some((_, access)), call, .. }) => {
                *access == ast::Access::Dot && call.is_none()
            }
            kind => matches!(kind, ast::ExprKind::Qualified(..)),
        };
        let is_of_collections = name != "toString"
            && library::find(library::ARROW, name).is_some_and(|it| it.arguments() == count);
        let is_of_values =
            library::DOT.iter().chain(library::POWERS).chain(&["split"]).any(|it| *it == name);
        Ok(Some(match name {
            "single" => Expr::library(&library::SINGLE, vec![self.lower(source)?], origin),
            "isDefined" | "isUndefined" | "oclIsUndefined" => {
                let (source, plain) = (vec![self.lower(source)?], origin.unwritten());
                let test = if is_navigation {
                    &library::END_IS_DEFINED
                } else {
                    &library::OF_ANY_VALUE[0]
                };
                match (name == "isDefined") == is_navigation {
                    true => Expr::library(test, source, origin),
                    false => super::operators::not(Expr::library(test, source, &plain), origin),
                }
            }
            _ if name.starts_with("ocl") => {
                let source = self.lower(source)?;
                return self.of_any_value(source, feature, origin);
            }
            _ if is_of_values && !is_of_collections => {
                self.dotted(source, false, feature, origin)?
            }
            _ => return Ok(None),
        }))
    }
}
