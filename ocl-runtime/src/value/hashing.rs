//! Hashes that agree with `=`.
//!
//! Some values equal values of another sort that no single hash could follow: the literal `0.1`
//! equals both an `f64` and an `f32`, which differ. So hashing notes the sorts that it meets, and a
//! table is trusted only while those of its elements and of the probe cannot mislead it.

use core::hash::Hash;

use crate::context::Seed;

/// The sorts of value that have gone into some hashes.
#[derive(Clone, Copy, Default)]
pub struct Met(u16);

impl Met {
    pub const SINGLE: Self = Self(1);
    /// A literal that is another number as an `f32`.
    pub const LITERAL: Self = Self(2);
    #[cfg(feature = "rust_decimal")]
    pub const DECIMAL: Self = Self(4);
    /// A computed number that is another as a decimal.
    #[cfg(feature = "rust_decimal")]
    pub const ROUNDED: Self = Self(8);
    pub const VARIANT: Self = Self(16);
    pub const ENUM_LITERAL: Self = Self(32);
    /// A value whose type is not known to be `Hash`.
    pub const UNHASHED: Self = Self(64);
    /// An object that only its place identifies across a call.
    pub const PLACED: Self = Self(128);
    /// An object that was hashed by its number in the scope, and one that was not.
    pub const NUMBERED: Self = Self(256);
    pub const UNNUMBERED: Self = Self(512);
    /// Any number but an Integer.
    pub const REAL: Self = Self(1024);

    #[inline]
    pub fn and(self, other: Self) -> Self {
        Self(self.0 | other.0)
    }

    #[inline]
    pub fn has(self, sort: Self) -> bool {
        self.0 & sort.0 != 0
    }

    pub fn without(self, sort: Self) -> Self {
        Self(self.0 & !sort.0)
    }

    /// Whether equal values among them are sure to have equal hashes.
    #[inline]
    pub fn agree(self) -> bool {
        self.0 & (self.0 >> 1) & 0b01_0001_0101 == 0 && !self.has(Self::UNHASHED)
    }
}

pub struct Hashing<'s> {
    pub seed: &'s Seed,
    pub met: Met,
    /// Whether an object may be hashed by its number, for a user that can do without the hashes.
    pub takes_numbers: bool,
}

impl<'s> Hashing<'s> {
    #[inline]
    pub fn new(seed: &'s Seed) -> Self {
        Self { seed, met: Met::default(), takes_numbers: false }
    }

    #[inline]
    pub fn of(&self, value: impl Hash) -> u64 {
        self.seed.hash_one(value)
    }

    #[inline]
    pub fn meet(&mut self, sort: Met) {
        self.met = self.met.and(sort);
    }
}
