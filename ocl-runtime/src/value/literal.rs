//! Enumeration literals.

use core::cmp::Ordering;

use super::{Hashing, Met};
use crate::meta;

#[derive(Clone, Copy, Debug)]
pub struct Lit {
    /// The compiler's hash of the name, which is the same in every naming convention.
    pub key: u64,
    pub name: &'static &'static str,
    /// Absent for a `#literal` that has not met its enumeration.
    pub of: Option<&'static meta::Enumeration>,
}

impl Lit {
    /// Literal `index` of an enumeration.
    #[inline]
    pub const fn at(of: &'static meta::Enumeration, index: usize) -> Self {
        Self { key: of.keys[index], name: &of.literals[index], of: Some(of) }
    }

    /// The place in the declaration of `enumeration`.
    #[inline]
    pub(crate) fn index_in(self, enumeration: &meta::Enumeration) -> Option<usize> {
        enumeration.keys.iter().position(|key| *key == self.key)
    }

    /// Whether an object of this class equals the literal.
    pub(crate) fn names(self, class: &meta::Class) -> bool {
        self.of.is_none() && class.__parts.is_variant && class.__parts.key == self.key
    }

    #[inline]
    pub(crate) fn hash(self, hashing: &mut Hashing<'_>) -> u64 {
        hashing.meet(Met::ENUM_LITERAL);
        hashing.of(self.key)
    }

    pub(crate) fn order(self, other: Self) -> Ordering {
        let rank = |it: Self| (it.of.map(|of| (of.name, it.index_in(of))), *it.name);
        rank(self).cmp(&rank(other))
    }
}
