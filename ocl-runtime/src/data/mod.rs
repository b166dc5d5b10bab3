//! The values that evaluation works on. They borrow from the model wherever they can.

mod any;
mod collection;
mod foreign;
mod frozen;
mod instance;
mod literal;
mod number;
mod print;
mod text;

use core::{cmp::Ordering, hash::BuildHasher};

pub use self::{
    any::Any,
    collection::{Coll, Store, sort, sort_by_value},
    foreign::{Foreign, Ops},
    frozen::{Capture, Frozen, Ghost},
    instance::{Instance, Key, Obj, Reflect},
    literal::Lit,
    number::{Arithmetic, Number, RealLiteral},
    print::{Brief, Shown, write_items, write_parts},
    text::Text,
};

/// Keys every hash, so that nobody can choose values that collide.
pub type Seed = foldhash::fast::RandomState;
pub type HashMap<K, V> = hashbrown::HashMap<K, V, Seed>;
pub type HashSet<K> = hashbrown::HashSet<K, Seed>;

/// A defined OCL value.
pub trait Data<'a>: Clone + 'a {
    /// Whether the value never borrows, so that what was borrowed to compute it can be let go.
    const DETACHED: bool = false;

    fn equal(&self, other: &Self) -> bool;

    /// The same for values that are equal, whichever Rust types stand for them.
    fn hash(&self, seed: &Seed) -> u64;

    /// The order in which a Set or Bag shows its elements; `Equal` keeps them as stored.
    fn order(&self, other: &Self) -> Ordering;

    fn into_any(self) -> Any<'a>;

    /// What the value adds to the size of a collection, which is limited.
    #[inline]
    fn weight(&self) -> usize {
        1
    }
}

/// Equality of two elements, where null equals only null.
#[inline]
pub fn same<A, B>(a: Option<&A>, b: Option<&B>, equal: impl FnOnce(&A, &B) -> bool) -> bool {
    match (a, b) {
        (Some(a), Some(b)) => equal(a, b),
        (a, b) => a.is_none() && b.is_none(),
    }
}

#[inline]
pub fn hash_element<'a, V: Data<'a>>(element: Option<&V>, seed: &Seed) -> u64 {
    element.map_or_else(|| seed.hash_one(0x6e75_6c6c_u32), |value| value.hash(seed))
}

/// The hash of two parts, which is as unknown as either.
#[inline]
pub fn combine(seed: &Seed, a: u64, b: u64) -> u64 {
    if a == Foreign::NO_HASH || b == Foreign::NO_HASH {
        Foreign::NO_HASH
    } else {
        seed.hash_one((a, b))
    }
}

/// The hash of an object's key. One class reads all its keys alike, so a part that has no hash
/// need not spoil those that have.
pub fn hash_key(key: &Any<'_>, seed: &Seed) -> u64 {
    let Any::Tuple(parts) = key else { return key.hash(seed) };
    parts.iter().fold(0, |all, part| seed.hash_one((all, hash_element(part.1.as_ref(), seed))))
}

/// Null comes last.
pub fn order_elements<'a, V: Data<'a>>(a: Option<&V>, b: Option<&V>) -> Ordering {
    match (a, b) {
        (Some(a), Some(b)) => a.order(b),
        (a, b) => a.is_none().cmp(&b.is_none()),
    }
}

/// The value of a type that has none.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Never {}

impl<'a> Data<'a> for Never {
    const DETACHED: bool = true;

    fn equal(&self, _: &Self) -> bool {
        match *self {}
    }

    fn hash(&self, _: &Seed) -> u64 {
        match *self {}
    }

    fn order(&self, _: &Self) -> Ordering {
        match *self {}
    }

    fn into_any(self) -> Any<'a> {
        match self {}
    }
}

impl<'a> Data<'a> for bool {
    const DETACHED: bool = true;

    #[inline]
    fn equal(&self, other: &Self) -> bool {
        self == other
    }

    #[inline]
    fn hash(&self, seed: &Seed) -> u64 {
        seed.hash_one(self)
    }

    fn order(&self, other: &Self) -> Ordering {
        self.cmp(other)
    }

    #[inline]
    fn into_any(self) -> Any<'a> {
        Any::Boolean(self)
    }
}
