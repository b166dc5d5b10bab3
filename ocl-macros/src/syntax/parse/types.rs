//! Types.

use super::Parser;
use crate::syntax::ast::{CollectionKind, Name, Type, TypeKind};
use crate::syntax::error::{Result, SyntaxError};

impl Parser<'_> {
    pub fn ty(&mut self) -> Result<Type> {
        let first = &self.peek().at;
        let (kind, head) = if self.at_compound_type() {
            (self.compound_type()?, first.clone())
        } else {
            let name = self.name("a type")?;
            let path = self.path(name)?;
            let head = path[path.len() - 1].at.clone();
            if self.at("<") {
                let message = "OCL types take parentheses, as in `Sequence(Integer)`";
                return Err(SyntaxError::new(&self.peek().at, message));
            }
            (TypeKind::Named(path), head)
        };
        let at = self.since(first, &head);
        let multiplicity = self.at("[").then(|| self.multiplicity()).transpose()?;
        Ok(Type { kind, at, multiplicity })
    }

    /// Parses `: Type`, if it is there.
    pub fn annotation(&mut self) -> Result<Option<Type>> {
        self.eat(":").then(|| self.ty()).transpose()
    }

    /// Whether a collection or tuple type is next.
    pub(super) fn at_compound_type(&self) -> bool {
        let word = self.spelling(0);
        self.spelling(1) == "("
            && (collection_kind(word).is_some() || matches!(word, "Tuple" | "TupleType"))
    }

    fn compound_type(&mut self) -> Result<TypeKind> {
        let word = self.advance().kind.spelling();
        let Some(kind) = collection_kind(word) else {
            return self.list("(", ")", Self::tuple_type_part).map(TypeKind::Tuple);
        };
        let opener = self.advance();
        if self.peek().kind.name().is_none() {
            return Err(self.expected(&format!("a type (a literal takes braces: `{word}{{…}}`)")));
        }
        let element = self.nested(Self::ty)?;
        self.close(opener, ")")?;
        Ok(TypeKind::Collection(kind, element.into()))
    }

    fn tuple_type_part(&mut self) -> Result<(Name, Type)> {
        let name = self.any_name("the name of a tuple part")?;
        self.expect(":")?;
        Ok((name, self.ty()?))
    }
}

/// The kind of collection that `word` names.
pub(super) fn collection_kind(word: &str) -> Option<CollectionKind> {
    Some(match word {
        "Set" => CollectionKind::Set,
        "Bag" => CollectionKind::Bag,
        "Sequence" => CollectionKind::Sequence,
        "OrderedSet" => CollectionKind::OrderedSet,
        "Collection" => CollectionKind::Collection,
        _ => return None,
    })
}
