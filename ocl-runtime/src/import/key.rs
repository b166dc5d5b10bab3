//! OCL's equality of values, in a form that can be hashed.

use alloc::{boxed::Box, vec::Vec};

use super::datum::{Datum, Id};
use crate::{context::HashSet, meta::CollectionKind, value::Number};

/// Equal for `1` and `1.0`, and for Sets and Bags whatever the order of their elements.
#[derive(PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Key {
    Null,
    Boolean(bool),
    Integer(i64),
    Real(u64),
    String(Box<str>),
    /// Its address, as enumerations may share names.
    Literal(usize),
    Object(Id),
    Data(usize, Box<[Key]>),
    Collection(u8, Box<[Key]>),
    Tuple(Box<[(&'static str, Key)]>),
}

impl Key {
    pub fn of(value: &Datum) -> Self {
        match value {
            Datum::Null => Self::Null,
            Datum::Boolean(truth) => Self::Boolean(*truth),
            Datum::Integer(n) => Self::Integer(*n),
            Datum::Real(x) => {
                let whole = Number::Double(*x).whole().and_then(|n| n.try_into().ok());
                whole.map_or(Self::Real(x.to_bits()), Self::Integer)
            }
            Datum::String(text) => Self::String(text.as_str().into()),
            Datum::Literal(literal) => Self::Literal(core::ptr::from_ref(*literal).addr()),
            Datum::Object(id) => Self::Object(id.clone()),
            Datum::Data(class, values) => Self::Data(*class, values.iter().map(Self::of).collect()),
            Datum::Collection(kind, elements) => {
                let mut keys: Box<[_]> = elements.iter().map(Self::of).collect();
                if !kind.is_ordered() {
                    keys.sort_unstable();
                }
                Self::Collection(*kind as u8, keys)
            }
            Datum::Tuple(parts) => {
                Self::Tuple(parts.iter().map(|(name, part)| (*name, Self::of(part))).collect())
            }
        }
    }
}

/// Of equal elements, a Set or OrderedSet keeps the first. Only a type has the kind `Collection`,
/// so a value that is asked to have it is a Sequence.
pub fn collection(kind: CollectionKind, mut elements: Vec<Datum>) -> Datum {
    if kind.is_unique() && elements.len() > 1 {
        let mut seen = HashSet::default();
        elements.retain(|element| seen.insert(Key::of(element)));
    }
    let kind = if kind == CollectionKind::Collection { CollectionKind::Sequence } else { kind };
    Datum::Collection(kind, elements.into())
}
