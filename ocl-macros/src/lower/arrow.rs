//! What follows `->`.

use super::{
    Pass, library,
    tree::{Expr, Op, Origin},
};
use crate::{
    names::{self, same_word},
    syntax::ast::{self, Feature},
};

impl Pass<'_, '_> {
    pub(super) fn arrow(
        &mut self,
        source: &ast::Expr,
        safe: bool,
        feature: &Feature,
        origin: &Origin,
    ) -> syn::Result<Expr> {
        let name = feature.name.text.as_str();
        if same_word(name, "allInstances")
            && let Some(ty) = self.as_class(source)?
        {
            return Ok(Expr::new(Op::AllInstances(ty), Vec::new(), origin));
        }
        if let Some(expr) = self.arrow_of_use(source, feature, origin)? {
            return Ok(expr);
        }
        let mut source = self.collection_source(source)?;
        // These make a collection of one value on purpose.
        if !["as", "including", "union", "product", "toString", "ocl"]
            .iter()
            .any(|it| name.starts_with(it))
        {
            source.origin.arrow = Some(feature.name.at.span);
        }
        if safe {
            let origin = source.origin.unwritten();
            source = Expr::library(&library::WITHOUT_NULLS, vec![source], &origin);
        }
        if let Some(operation) = library::find(library::ARROW, name) {
            let given = self.arguments(feature, operation.arguments())?;
            let source = if operation.name == "toString" { as_source(source) } else { source };
            let operands = [vec![source], self.all(given)?].concat();
            Ok(self.operation(operation, operands, origin))
        } else if let Some(iterator) =
            library::ITERATORS.iter().find(|iterator| same_word(iterator.name, name))
        {
            self.nested(|pass| pass.iterator(iterator, source, feature, origin))
        } else if name == "iterate" {
            self.nested(|pass| pass.iterate(source, feature, origin))
        } else if same_word(name, "selectByKind") || same_word(name, "selectByType") {
            let (ty, exactly) = (self.type_argument(feature)?, same_word(name, "selectByType"));
            Ok(Expr::new(Op::SelectBy { ty, exactly }, vec![source], origin))
        } else {
            let source = as_source(source);
            self.of_any_value(source, feature, origin)?
                .map_or_else(|| self.unknown_operation(&feature.name), Ok)
        }
    }

    fn unknown_operation(&self, name: &ast::Name) -> syn::Result<Expr> {
        let text = name.text.as_str();
        let known = library::ARROW.iter().map(|operation| operation.name);
        let known = known.chain(library::ITERATORS.iter().map(|iterator| iterator.name)).chain([
            "iterate",
            "selectByKind",
            "selectByType",
        ]);
        let from_rust = library::RUST_SPELLINGS
            .iter()
            .find(|(rust, _)| same_word(rust, text))
            .map(|(_, ocl)| *ocl);
        let advice = match from_rust.or_else(|| names::nearest(text, known)) {
            Some(near) if !super::is_library(text) => format!("did you mean `{near}`?"),
            _ => format!("a property, or an operation of one value, follows a dot: `.{text}`"),
        };
        self.fail(
            &name.at,
            format!("OCL name error: collections have no operation `{text}`; {advice}"),
        )
    }
}

/// The source of an operation that would take a single value as it is, not as a Set.
fn as_source(source: Expr) -> Expr {
    let origin = source.origin.unwritten();
    Expr::library(&library::AS_SOURCE, vec![source], &origin)
}
