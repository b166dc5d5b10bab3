//! Hashes of the values that a loop compares, which tell the pairs that cannot be equal.

use crate::{
    context::{Cx, Seed},
    expr::{Expr, KindOf, Verdict},
    limits,
    outcome::{Stop, Undefined},
    types::{Kind, Repr, Val},
    value::{Hashes, Hashing, Met},
};

/// Up to this many elements, a plain loop beats hashing.
pub(super) const SMALL: usize = 12;

/// One side of some equalities: `(first, (second, ()))`.
pub trait Keys<'a> {
    const EMPTY: bool = false;

    /// Gives `f` the hash; for a side that starts with [`Members`], one for each. False if a value is invalid.
    fn hashes(self, hashing: &mut Hashing<'_>, cx: Cx<'a>, f: impl FnMut(u64)) -> bool;

    #[inline]
    fn hash(self, hashing: &mut Hashing<'_>, cx: Cx<'a>) -> Option<u64>
    where
        Self: Sized,
    {
        let mut only = 0;
        if self.hashes(hashing, cx, |hash| only = hash) { Some(only) } else { None }
    }
}

impl<'a> Keys<'a> for () {
    const EMPTY: bool = true;

    #[inline]
    fn hashes(self, _: &mut Hashing<'_>, _: Cx<'a>, _: impl FnMut(u64)) -> bool {
        true
    }
}

#[inline]
fn hash_of<'a, E: Expr<'a>>(value: E, hashing: &mut Hashing<'_>, cx: Cx<'a>) -> Option<u64> {
    match value.val(cx).0 {
        Ok(value) => Some(value.hash(hashing, cx)),
        Err(Undefined::Invalid(_)) => None,
        Err(_) => Some(0),
    }
}

impl<'a, E: Expr<'a>, Rest: Keys<'a>> Keys<'a> for (E, Rest) {
    #[inline]
    fn hashes(self, hashing: &mut Hashing<'_>, cx: Cx<'a>, mut f: impl FnMut(u64)) -> bool {
        let Some(mut hash) = hash_of(self.0, hashing, cx) else { return false };
        if const { !Rest::EMPTY } {
            let Some(rest) = self.1.hash(hashing, cx) else { return false };
            hash = hashing.of((hash, rest));
        }
        f(hash);
        true
    }
}

/// A collection among the keys, any of whose elements may be the one that is sought.
pub struct Members<E, Rest>(E, Rest);

#[inline]
pub fn members<E, Rest>((all, rest): (E, Rest)) -> Members<E, Rest> {
    Members(all, rest)
}

impl<'a, E: Expr<'a>, Rest: Keys<'a>> Keys<'a> for Members<E, Rest> {
    fn hashes(self, hashing: &mut Hashing<'_>, cx: Cx<'a>, mut f: impl FnMut(u64)) -> bool {
        let Some(rest) = self.1.hash(hashing, cx) else { return false };
        let flow = self.0.each(false, cx, |member| {
            let hash = hash_of(member, hashing, cx).ok_or(Stop::Done)?;
            f(if Rest::EMPTY { hash } else { hashing.of((hash, rest)) });
            Ok(())
        });
        flow.is_ok()
    }
}

/// Keys that USE's `=` compares. Reals that it takes to be equal can have no hash in common.
pub struct Tolerant<K>(pub K);

impl<'a, K: Keys<'a>> Keys<'a> for Tolerant<K> {
    #[inline]
    fn hashes(self, hashing: &mut Hashing<'_>, cx: Cx<'a>, f: impl FnMut(u64)) -> bool {
        let are_valid = self.0.hashes(hashing, cx, f);
        if hashing.met.has(Met::REAL) {
            hashing.meet(Met::UNHASHED);
        }
        are_valid
    }
}

/// Whether equal keys among those that were hashed are sure to have equal hashes.
#[inline]
pub(super) fn is_reliable(met: Met) -> bool {
    met.agree() && !met.has(Met::PLACED)
}

/// Whether every element has a valid key, and no two of those have one hash. False says nothing.
#[inline]
pub(super) fn hashes_differ<'a, S: Expr<'a>, K: Keys<'a>>(
    source: &S,
    cx: Cx<'a>,
    key: impl Fn(S::Item) -> Option<K>,
) -> bool {
    let room = source.known_size().unwrap_or(0);
    if room > limits::ELEMENTS as u128 {
        return false;
    }
    let (seed, mut seen) = (Seed::default(), Hashes::with_room(room as usize));
    let mut hashing = Hashing { takes_numbers: true, ..Hashing::new(&seed) };
    let flow = source.each(!KindOf::<S>::KIND.is_unique(), cx, |item| {
        let guards = cx.guards();
        let hash = match key(item) {
            Some(key) => key.hash(&mut hashing, cx),
            None => None,
        };
        cx.arena.release_to(guards);
        match hash {
            Some(hash) if seen.insert(hash) => Ok(()),
            _ => Err(Stop::Done),
        }
    });
    flow.is_ok() && is_reliable(hashing.met)
}

/// Whether one pass proves that a loop over all pairs comes to `neutral`: no two elements have equal
/// keys, and `alone`, the body for an element and itself, is `neutral` for each.
#[inline]
pub fn pairs_differ<'a, S: Expr<'a>, K: Keys<'a>>(
    source: S,
    neutral: bool,
    alone: impl Fn(S::Item, Cx<'a>) -> Verdict<'a>,
    key: impl Fn(S::Item, Cx<'a>) -> K,
    cx: Cx<'a>,
) -> Verdict<'a> {
    let (cx, small) = (cx.quiet(), matches!(source.known_size(), Some(..=4)));
    Val(Ok(!small
        && hashes_differ(&source, cx, |item| {
            if alone(item.clone(), cx).0 == Ok(neutral) { Some(key(item, cx)) } else { None }
        })))
}
