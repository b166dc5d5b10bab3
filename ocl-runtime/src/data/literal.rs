//! Enumeration literals.

use core::{cmp::Ordering, hash::BuildHasher};

use super::{Any, Data, Seed};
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
    /// The place in the declaration of `enumeration`.
    pub fn index_in(self, enumeration: &meta::Enumeration) -> Option<usize> {
        enumeration.literals.iter().position(|name| name == self.name)
    }
}

impl<'a> Data<'a> for Lit {
    const DETACHED: bool = true;

    /// For literals of one enumeration; `Any` tells enumerations apart.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn equal(&self, other: &Self) -> bool {
        self.key == other.key
    }

    #[inline]
    fn hash(&self, seed: &Seed) -> u64 {
        seed.hash_one(self.key)
    }

    fn order(&self, other: &Self) -> Ordering {
        let rank =
            |literal: &Self| (literal.of.map(|of| (of.name, literal.index_in(of))), *literal.name);
        rank(self).cmp(&rank(other))
    }

    #[inline]
    fn into_any(self) -> Any<'a> {
        Any::Literal(self)
    }
}
