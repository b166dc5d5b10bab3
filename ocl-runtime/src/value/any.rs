//! A value of any type: what OclAny and built collections hold, and what reports read.

use alloc::{boxed::Box, rc::Rc, string::ToString, vec::Vec};
use core::cmp::Ordering;

use super::{Coll, Foreign, Hashing, Instance, Lit, Number, Text};
use crate::{
    context::Cx,
    meta::{self, CollectionKind},
};

#[derive(Clone)]
pub enum Any<'a> {
    Boolean(bool),
    Number(Number),
    String(Text<'a>),
    Literal(Lit),
    Foreign(Foreign<'a>),
    Object(Instance<'a>),
    Tuple(Parts<'a>),
    Collection(Coll<'a>),
    Type(Rc<meta::Type>),
}

/// An element of a collection or a part of a tuple; `None` is null.
pub type Element<'a> = Option<Any<'a>>;

/// The parts of a tuple, in the order of their names.
pub type Parts<'a> = Rc<Vec<(&'static str, Element<'a>)>>;

impl<'a> Any<'a> {
    /// The most specific type of the value.
    pub fn ty(&self) -> meta::Type {
        use meta::Type::{Class, Collection, Enumeration, Named, Tuple};
        let of = |element: &Element<'_>| element.as_ref().map_or(Named("OclVoid"), Any::ty);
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
            Self::Collection(all) => {
                let element = all.iter().map(|element| of(&element)).reduce(common_type);
                Collection(all.kind(), Box::new(element.unwrap_or(Named("OclVoid"))))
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

    pub fn equal(&self, other: &Self, cx: Cx<'a>) -> bool {
        match (self, other) {
            (Self::Boolean(a), Self::Boolean(b)) => a == b,
            (Self::Number(a), Self::Number(b)) => a.compare(*b).is_eq(),
            (Self::String(a), Self::String(b)) => **a == **b,
            (Self::Literal(a), Self::Literal(b)) => {
                a.key == b.key && a.of.zip(b.of).is_none_or(|(a, b)| a == b)
            }
            (Self::Object(object), Self::Literal(literal))
            | (Self::Literal(literal), Self::Object(object)) => literal.names(object.class()),
            (Self::Foreign(a), Self::Foreign(b)) => a.equal(*b, cx),
            (Self::Object(a), Self::Object(b)) => a.equal(*b, cx),
            (Self::Collection(a), Self::Collection(b)) => a.equal(b, cx),
            (Self::Type(a), Self::Type(b)) => a == b,
            (Self::Tuple(a), Self::Tuple(b)) => {
                let mut pairs = a.iter().zip(b.iter());
                a.len() == b.len()
                    && pairs.all(|(a, b)| is_same_name(a.0, b.0) && same(&a.1, &b.1, cx))
            }
            _ => false,
        }
    }

    pub fn hash(&self, hashing: &mut Hashing<'_>, cx: Cx<'a>) -> u64 {
        match self {
            Self::Boolean(value) => hashing.of(value),
            Self::Number(number) => number.hash(hashing),
            Self::String(text) => hashing.of(&**text),
            Self::Literal(literal) => literal.hash(hashing),
            Self::Foreign(foreign) => foreign.hash(hashing),
            Self::Object(instance) => instance.hash(hashing, cx),
            Self::Collection(all) => all.hash(hashing, cx),
            Self::Type(ty) => hashing.of(ty.to_string()),
            Self::Tuple(parts) => parts.iter().fold(0, |all, (_, part)| {
                let part = hash_element(part, hashing, cx);
                hashing.of((all, part))
            }),
        }
    }

    /// The order in which a Set or Bag shows its elements; `Equal` keeps them as stored.
    pub fn order(&self, other: &Self, cx: Cx<'a>) -> Ordering {
        match (self, other) {
            (Self::Boolean(a), Self::Boolean(b)) => a.cmp(b),
            (Self::Number(a), Self::Number(b)) => a.compare(*b),
            (Self::String(a), Self::String(b)) => (**a).cmp(b),
            (Self::Literal(a), Self::Literal(b)) => a.order(*b),
            (Self::Foreign(a), Self::Foreign(b)) => a.order(*b),
            (Self::Object(a), Self::Object(b)) => a.order(*b, cx),
            (Self::Collection(a), Self::Collection(b)) => a.order(b, cx),
            (Self::Type(a), Self::Type(b)) => a.to_string().cmp(&b.to_string()),
            (Self::Tuple(a), Self::Tuple(b)) => {
                let pairs = a.iter().zip(b.iter());
                let mut orders = pairs.map(|(a, b)| order_elements(&a.1, &b.1, cx));
                orders.find(|order| order.is_ne()).unwrap_or(Ordering::Equal)
            }
            _ => self.rank().cmp(&other.rank()),
        }
    }

    /// What the value adds to the size of a collection, which is limited.
    #[inline]
    pub fn weight(&self) -> usize {
        match self {
            Self::String(text) => text.weight(),
            Self::Collection(all) => all.weight() + 1,
            Self::Tuple(parts) => weight_of_parts(parts),
            _ => 1,
        }
    }

    /// The value, if it is a whole number that fits 64 bits: the commonest kind of id.
    #[inline]
    pub fn small_integer(&self) -> Option<i128> {
        let whole = match *self {
            Self::Number(Number::Integer(n)) => n,
            Self::Number(real) => real.whole()?,
            _ => return None,
        };
        (i128::from(i64::MIN)..=u64::MAX.into()).contains(&whole).then_some(whole)
    }
}

fn weight_of_parts(parts: &Parts<'_>) -> usize {
    parts.iter().map(|part| part.1.as_ref().map_or(1, Any::weight)).sum()
}

/// Whether two parts have one name, in whichever convention.
pub fn is_same_name(a: &str, b: &str) -> bool {
    fn letters(name: &str) -> impl Iterator<Item = char> {
        name.chars().filter(|c| c.is_alphanumeric()).flat_map(char::to_lowercase)
    }
    a == b || letters(a).eq(letters(b))
}

fn common_type(a: meta::Type, b: meta::Type) -> meta::Type {
    use meta::Type::{Class, Collection, Named, Tuple};
    match (a, b) {
        (a, b) if a == b => a,
        (Named("OclVoid"), other) | (other, Named("OclVoid")) => other,
        (Named("Integer" | "Real"), Named("Integer" | "Real")) => Named("Real"),
        (Collection(kind, a), Collection(other, b)) => {
            let kind = if kind == other { kind } else { CollectionKind::Collection };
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

/// Equality of two elements, where null equals only null.
#[inline]
pub fn same<'a>(a: &Element<'a>, b: &Element<'a>, cx: Cx<'a>) -> bool {
    match (a, b) {
        (Some(Any::Object(a)), Some(Any::Object(b))) => a.equal(*b, cx),
        (Some(Any::Number(Number::Integer(a))), Some(Any::Number(Number::Integer(b)))) => a == b,
        (Some(a), Some(b)) => a.equal(b, cx),
        (a, b) => a.is_none() && b.is_none(),
    }
}

#[inline]
pub fn hash_element<'a>(element: &Element<'a>, hashing: &mut Hashing<'_>, cx: Cx<'a>) -> u64 {
    match element {
        Some(value) => value.hash(hashing, cx),
        None => 0,
    }
}

/// Null comes last.
pub fn order_elements<'a>(a: &Element<'a>, b: &Element<'a>, cx: Cx<'a>) -> Ordering {
    match (a, b) {
        (Some(a), Some(b)) => a.order(b, cx),
        (a, b) => a.is_none().cmp(&b.is_none()),
    }
}
