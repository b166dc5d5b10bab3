//! A value of any type: what OclAny holds, and what reports and snapshots read.

use alloc::{boxed::Box, rc::Rc};
use core::{cmp::Ordering, hash::BuildHasher};

use super::{
    Coll, Data, Foreign, Instance, Lit, Number, Seed, Text, hash_element, order_elements, same,
};
use crate::meta;

#[derive(Clone)]
pub enum Any<'a> {
    Boolean(bool),
    Number(Number),
    String(Text<'a>),
    Literal(Lit),
    Foreign(Foreign<'a>),
    Object(Instance<'a>),
    /// Parts in the order of their names.
    Tuple(Rc<[(&'static str, Option<Any<'a>>)]>),
    Collection(Coll<Any<'a>>),
    Type(Rc<meta::Type>),
}

impl Any<'_> {
    /// The most specific type of the value.
    pub fn ty(&self) -> meta::Type {
        use meta::Type::{Class, Collection, Enumeration, Named, Tuple};
        let of = |element: &Option<Self>| element.as_ref().map_or(Named("OclVoid"), Self::ty);
        match self {
            Self::Boolean(_) => Named("Boolean"),
            Self::Number(Number::Integer(_)) => Named("Integer"),
            Self::Number(_) => Named("Real"),
            Self::String(_) => Named("String"),
            Self::Literal(literal) => literal.of.map_or(Named("Enumeration"), Enumeration),
            Self::Foreign(foreign) => Named((foreign.ops.name)()),
            Self::Object(instance) => Class(instance.class()),
            Self::Tuple(parts) => {
                Tuple(parts.iter().map(|(name, part)| (*name, of(part))).collect())
            }
            Self::Collection(collection) => {
                let element = collection.items().iter().map(of).reduce(common_type);
                Collection(collection.kind(), Box::new(element.unwrap_or(Named("OclVoid"))))
            }
            Self::Type(_) => Named("OclType"),
        }
    }

    fn rank(&self) -> u8 {
        match self {
            Self::Boolean(_) => 0,
            Self::Number(_) => 1,
            Self::String(_) => 2,
            Self::Literal(_) => 3,
            Self::Foreign(_) => 4,
            Self::Object(_) => 5,
            Self::Tuple(_) => 6,
            Self::Collection(_) => 7,
            Self::Type(_) => 8,
        }
    }
}

fn common_type(a: meta::Type, b: meta::Type) -> meta::Type {
    use meta::Type::{Class, Collection, Named, Tuple};
    match (a, b) {
        (a, b) if a == b => a,
        (Named("OclVoid"), other) | (other, Named("OclVoid")) => other,
        (Named("Integer" | "Real"), Named("Integer" | "Real")) => Named("Real"),
        (Collection(kind, a), Collection(other, b)) => {
            let kind = if kind == other { kind } else { meta::CollectionKind::Collection };
            Collection(kind, Box::new(common_type(*a, *b)))
        }
        (Tuple(a), Tuple(b)) if a.iter().map(|a| a.0).eq(b.iter().map(|b| b.0)) => {
            Tuple(a.into_iter().zip(b).map(|(a, b)| (a.0, common_type(a.1, b.1))).collect())
        }
        (Class(a), Class(b)) => {
            let common = a.lineage().into_iter().rfind(|class| b.conforms_to(class));
            common.map_or(Named("OclAny"), Class)
        }
        _ => Named("OclAny"),
    }
}

impl<'a> Data<'a> for Any<'a> {
    #[inline]
    fn equal(&self, other: &Self) -> bool {
        match (self, other) {
            (Self::Number(a), Self::Number(b)) => a.equal(b),
            (Self::String(a), Self::String(b)) => a.equal(b),
            _ => equal_in_general(self, other),
        }
    }

    #[inline]
    fn hash(&self, seed: &Seed) -> u64 {
        match self {
            Self::Number(Number::Integer(n)) => n.hash(seed),
            Self::String(text) => text.hash(seed),
            _ => hash_in_general(self, seed),
        }
    }

    fn order(&self, other: &Self) -> Ordering {
        match (self, other) {
            (Self::Boolean(a), Self::Boolean(b)) => a.order(b),
            (Self::Number(a), Self::Number(b)) => a.order(b),
            (Self::String(a), Self::String(b)) => a.order(b),
            (Self::Literal(a), Self::Literal(b)) => a.order(b),
            (Self::Foreign(a), Self::Foreign(b)) => a.order(b),
            (Self::Object(a), Self::Object(b)) => a.order(b),
            (Self::Collection(a), Self::Collection(b)) => a.order(b),
            (Self::Type(a), Self::Type(b)) => a.order(b),
            (Self::Tuple(a), Self::Tuple(b)) => {
                let pairs = a.iter().zip(b.iter());
                let mut orders = pairs.map(|(a, b)| order_elements(a.1.as_ref(), b.1.as_ref()));
                orders.find(|order| order.is_ne()).unwrap_or(Ordering::Equal)
            }
            _ => self.rank().cmp(&other.rank()),
        }
    }

    #[inline]
    fn into_any(self) -> Self {
        self
    }

    fn weight(&self) -> usize {
        match self {
            Self::String(text) => text.weight(),
            Self::Collection(collection) => collection.weight(),
            Self::Tuple(parts) => parts.iter().map(|p| p.1.as_ref().map_or(1, Self::weight)).sum(),
            _ => 1,
        }
    }
}

fn equal_in_general<'a>(a: &Any<'a>, b: &Any<'a>) -> bool {
    match (a, b) {
        (Any::Boolean(a), Any::Boolean(b)) => a == b,
        (Any::Literal(a), Any::Literal(b)) => {
            a.equal(b) && a.of.zip(b.of).is_none_or(|(a, b)| a == b)
        }
        (Any::Foreign(a), Any::Foreign(b)) => a.equal(b),
        (Any::Object(a), Any::Object(b)) => a.equal(b),
        (Any::Collection(a), Any::Collection(b)) => a.equal(b),
        (Any::Type(a), Any::Type(b)) => a == b,
        (Any::Tuple(a), Any::Tuple(b)) => {
            let mut pairs = a.iter().zip(b.iter());
            a.len() == b.len()
                && pairs.all(|(a, b)| a.0 == b.0 && same(a.1.as_ref(), b.1.as_ref(), Any::equal))
        }
        _ => false,
    }
}

fn hash_in_general(any: &Any<'_>, seed: &Seed) -> u64 {
    match any {
        Any::Boolean(value) => value.hash(seed),
        Any::Number(value) => value.hash(seed),
        Any::String(value) => value.hash(seed),
        Any::Literal(value) => value.hash(seed),
        Any::Foreign(value) => value.hash(seed),
        Any::Object(value) => value.hash(seed),
        Any::Collection(value) => value.hash(seed),
        Any::Type(value) => value.hash(seed),
        Any::Tuple(parts) => parts
            .iter()
            .rfold(0, |rest, part| super::combine(seed, hash_element(part.1.as_ref(), seed), rest)),
    }
}

impl<'a> Data<'a> for Rc<meta::Type> {
    const DETACHED: bool = true;

    fn equal(&self, other: &Self) -> bool {
        self == other
    }

    fn hash(&self, seed: &Seed) -> u64 {
        seed.hash_one(alloc::format!("{self}"))
    }

    fn order(&self, other: &Self) -> Ordering {
        alloc::format!("{self}").cmp(&alloc::format!("{other}"))
    }

    fn into_any(self) -> Any<'a> {
        Any::Type(self)
    }
}
