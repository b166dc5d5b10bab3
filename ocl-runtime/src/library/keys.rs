//! Hashes of the values that a loop compares, which tell the pairs that cannot be equal.

use hashbrown::{HashTable, hash_table::Entry};

use super::boolean;
use crate::{
    data::{Data, Foreign, Seed, combine},
    eval::{Cx, Expr, Operand, Stop, Val, ValueOf},
    limits,
    rules::Conforms,
    types::{Boolean, Flag, Type},
};

/// Up to this many elements, a plain loop beats hashing.
pub(super) const SMALL: usize = 12;

/// One side of some equalities: `(first, (second, ()))`.
pub trait Keys<'a> {
    /// Differs between two sides if an object may be compared with a literal, which hashes otherwise.
    const SHAPE: u64;
    /// Whether there may be objects that only their place identifies across a call.
    const PLACED: bool;

    /// `None` if a value is invalid.
    fn hash(self, seed: &Seed) -> Option<u64>;

    /// Whether equal keys are sure to have equal hashes.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn can_hash(cx: Cx<'a>) -> bool {
        !(Self::PLACED && cx.is_tracking())
    }
}

impl Keys<'_> for () {
    const SHAPE: u64 = 0;
    const PLACED: bool = false;

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn hash(self, _: &Seed) -> Option<u64> {
        Some(0)
    }
}

impl<'a, E: Expr<'a>, Rest: Keys<'a>> Keys<'a> for (E, Rest) {
    const SHAPE: u64 = Rest::SHAPE << 2 | 2 | ValueOf::<E::Type>::DETACHED as u64;
    const PLACED: bool =
        Rest::PLACED || !(E::Type::NEVER_OBJECTS || <E::Type as Type>::Identified::VALUE);

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn hash(self, seed: &Seed) -> Option<u64> {
        let first = match &self.0.value().nullable().ok()? {
            Some(value) => value.hash(seed),
            None => 0,
        };
        Some(if Rest::SHAPE == 0 { first } else { combine(seed, first, self.1.hash(seed)?) })
    }
}

/// Whether every element has a valid key, and no two of those have one hash. False says nothing.
#[cfg_attr(not(debug_assertions), inline(always))]
pub(super) fn hashes_differ<'a, S: Expr<'a>, K: Keys<'a>>(
    source: &S,
    cx: Cx<'a>,
    key: impl Fn(S::Item) -> Option<K>,
) -> bool {
    let room = source.known_size().unwrap_or(0);
    if !K::can_hash(cx) || room > limits::ELEMENTS as u128 {
        return false;
    }
    let (seed, mut seen) = (Seed::default(), Hashes::with_room(room as usize));
    let flow = source.each::<false>(
        #[cfg_attr(not(debug_assertions), inline(always))]
        |item| match cx.scoped(
            #[cfg_attr(not(debug_assertions), inline(always))]
            || key(item)?.hash(&seed),
        ) {
            Some(hash) if hash != Foreign::NO_HASH && seen.insert(hash) => Ok(()),
            _ => Err(Stop::Done),
        },
    );
    flow.is_ok()
}

/// Whether one pass proves that a loop over all pairs comes to `neutral`: no two elements have
/// equal keys, and `alone`, the body for an element and itself, is `neutral` for each.
#[cfg_attr(not(debug_assertions), inline(always))]
pub fn pairs_differ<'a, S: Expr<'a>, K: Keys<'a>, B>(
    source: S,
    neutral: bool,
    alone: impl Fn(S::Item) -> B,
    key: impl Fn(S::Item) -> K,
    cx: Cx<'a>,
) -> Val<'a, Boolean>
where
    B: Expr<'a, Type: Conforms<'a, Boolean, ()>>,
{
    let small = source.known_size().is_some_and(|size| size <= 4);
    Val::new(
        !small
            && hashes_differ(
                &source,
                cx,
                #[cfg_attr(not(debug_assertions), inline(always))]
                |item| {
                    if boolean(alone(item.clone())) == Ok(neutral) { Some(key(item)) } else { None }
                },
            ),
    )
}

/// A set of hashes that allocates only when it outgrows a short list.
struct Hashes {
    few: [u64; SMALL],
    count: usize,
    many: HashTable<u64>,
}

impl Hashes {
    #[inline]
    fn with_room(room: usize) -> Self {
        let (count, room) = if room > SMALL { (usize::MAX, room) } else { (0, 0) };
        Self { few: [0; SMALL], count, many: HashTable::with_capacity(room) }
    }

    /// False if the hash is there already, or the set is full.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn insert(&mut self, hash: u64) -> bool {
        if self.count <= SMALL {
            return self.insert_among_few(hash);
        }
        let full = self.many.len() >= limits::ELEMENTS;
        match self.many.entry(hash, |other| *other == hash, |other| *other) {
            Entry::Vacant(slot) if !full => drop(slot.insert(hash)),
            _ => return false,
        }
        true
    }

    fn insert_among_few(&mut self, hash: u64) -> bool {
        if self.few[..self.count].contains(&hash) {
            return false;
        }
        match self.few.get_mut(self.count) {
            Some(slot) => *slot = hash,
            None => {
                for hash in self.few.into_iter().chain([hash]) {
                    self.many.insert_unique(hash, hash, |other| *other);
                }
            }
        }
        self.count += 1;
        true
    }
}
