//! The types that a script writes out. Unlike the model's, they are not static.

use alloc::{boxed::Box, format, vec::Vec};

use super::tokens::Tokens;
use crate::{
    import::{
        conform::{Typing, conform, has_parts, is_kind, mismatch},
        datum::Datum,
        error::{Try, unknown},
        key::collection,
        limits::deeper,
        lookup::is_alike,
        schema::{Schema, Type},
    },
    meta::CollectionKind,
};

pub enum Declared<'t> {
    Plain(Type),
    Collection(CollectionKind, Box<Self>),
    Tuple(Vec<(&'t str, Self)>),
}

pub fn collection_kind(name: &str) -> Option<CollectionKind> {
    Some(match name {
        "Set" => CollectionKind::Set,
        "Bag" => CollectionKind::Bag,
        "Sequence" => CollectionKind::Sequence,
        "OrderedSet" => CollectionKind::OrderedSet,
        "Collection" => CollectionKind::Collection,
        _ => return None,
    })
}

impl<'t> Declared<'t> {
    pub fn parse(schema: &Schema, tokens: &mut Tokens<'t>, depth: usize) -> Try<Self> {
        let (name, depth) = (tokens.type_name()?, deeper(depth)?);
        let declared = if let Some(kind) = collection_kind(name) {
            tokens.expect("(")?;
            Self::Collection(kind, Self::parse(schema, tokens, depth)?.into())
        } else if name == "Tuple" {
            tokens.expect("(")?;
            let mut parts = Vec::new();
            while parts.is_empty() || tokens.eat(",") {
                let name = tokens.name()?;
                tokens.expect(":")?;
                parts.push((name, Self::parse(schema, tokens, depth)?));
            }
            Self::Tuple(parts)
        } else {
            return plain(schema, name).map(Self::Plain);
        };
        tokens.expect(")")?;
        Ok(declared)
    }

    pub fn leaf(&self) -> Type {
        match self {
            Self::Plain(ty) => *ty,
            Self::Collection(_, element) => element.leaf(),
            Self::Tuple(_) => Type::Any,
        }
    }

    /// As [`conform`].
    pub fn admit(&self, typing: &dyn Typing, value: Datum) -> Try<Datum> {
        match (self, value) {
            (Self::Plain(ty), value) => conform(typing, value, *ty),
            (_, Datum::Null) => Ok(Datum::Null),
            (Self::Collection(declared, element), Datum::Collection(kind, elements))
                if is_kind(kind, *declared) =>
            {
                let elements = elements.into_iter().map(|it| element.admit(typing, it));
                Ok(collection(kind, elements.collect::<Try<_>>()?))
            }
            (Self::Tuple(declared), Datum::Tuple(parts)) if has_parts(&parts, declared) => {
                let part = |(name, value)| match declared.iter().find(|it| is_alike(it.0, name)) {
                    Some((_, ty)) => Ok((name, ty.admit(typing, value)?)),
                    None => Ok((name, value)),
                };
                Ok(Datum::Tuple(parts.into_iter().map(part).collect::<Try<_>>()?))
            }
            (Self::Collection(kind, _), other) => {
                Err(mismatch(typing.schema(), &format!("{kind}(…)"), &other))
            }
            (Self::Tuple(_), other) => Err(mismatch(typing.schema(), "the declared tuple", &other)),
        }
    }
}

fn plain(schema: &Schema, name: &str) -> Try<Type> {
    let classes = || schema.classes.iter().map(|class| class.name);
    let enumerations = || schema.enumerations.iter().map(|enumeration| enumeration.name);
    match name {
        "Boolean" => Ok(Type::Boolean),
        "Integer" | "UnlimitedNatural" => Ok(Type::Integer),
        "Real" => Ok(Type::Real),
        "String" => Ok(Type::String),
        "OclAny" | "OclVoid" => Ok(Type::Any),
        _ => (classes().position(|it| it == name).map(Type::Object))
            .or_else(|| enumerations().position(|it| it == name).map(Type::Enumeration))
            .ok_or_else(|| unknown("there is no type", name, classes().chain(enumerations()))),
    }
}
