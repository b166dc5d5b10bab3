//! Objects of any class, and when two of them are the same.

use alloc::vec::Vec;
use core::{cmp::Ordering, ptr};

use super::{
    Any, Content, Element, Hashing, Met, OldObject, OnKey, Plain, Reads, Reflect, Task,
    any::hash_element, part_of, plain::part_names, same,
};
use crate::{
    Reason,
    context::{Cx, Way},
    meta,
    outcome::{Res, Undefined},
};

/// The id of an object.
#[derive(Clone)]
pub struct Key<'a> {
    /// The class among whose objects the id is unique.
    pub class: &'static meta::Class,
    pub value: Any<'a>,
}

/// An id that is one small integer, with the class that declares it.
pub type SmallId = (&'static meta::Class, i64);

/// Tells an object from every other one in memory. A part can share its owner's address.
pub type Location = (usize, &'static meta::Class);

/// An object of any class, with how it was reached.
#[derive(Clone, Copy)]
pub struct Instance<'a> {
    pub(crate) whole: &'a dyn Reflect,
    pub(crate) way: Way,
}

impl<'a> Instance<'a> {
    /// The most specific class of the object.
    #[inline]
    pub(crate) fn class(self) -> &'static meta::Class {
        self.whole.class()
    }

    #[inline]
    pub(crate) fn address(self) -> usize {
        ptr::from_ref(self.whole).addr()
    }

    #[inline]
    pub(crate) fn location(self) -> Location {
        (self.address(), self.class())
    }

    #[inline]
    pub(crate) fn is_at(self, other: Self) -> bool {
        self.address() == other.address()
            && (ptr::eq(self.whole, other.whole) || self.class() == other.class())
    }

    /// What it was before the call, if it is an object of the old state.
    #[cfg_attr(not(debug_assertions), inline)]
    pub(crate) fn as_old(self) -> Option<&'a OldObject> {
        if self.way.is(Way::OLD) { self.whole.data(self.class())?.get() } else { None }
    }

    /// The object as one of its classes; the first, if it inherits that twice.
    #[inline]
    pub(crate) fn part(self, class: &meta::Class) -> Option<&'a dyn Reflect> {
        part_of(self.whole, class)
    }

    /// Runs the code of `class`, one of the object's classes.
    pub(crate) fn run(self, class: &meta::Class, task: Task<'a, '_>, cx: Cx<'a>) -> Res<Any<'a>> {
        self.part(class).ok_or(Reason::WrongType)?.run(self, task, cx)
    }

    /// Visits the object as each of its classes, the most general first, while `f` gives true.
    /// A class that is inherited twice is embedded twice, and is visited twice.
    pub(crate) fn all_parts(self, f: &mut dyn FnMut(&'a dyn Reflect) -> bool) -> bool {
        fn visit<'a>(part: &'a dyn Reflect, f: &mut dyn FnMut(&'a dyn Reflect) -> bool) -> bool {
            let bases = 0..part.class().__parts.supertypes.len();
            bases.filter_map(|index| part.base(index)).all(|base| visit(base, f)) && f(part)
        }
        visit(self.whole, f)
    }

    /// Whether every invariant of every class of the object is true.
    pub(crate) fn holds(self, cx: Cx<'a>) -> bool {
        let guards = cx.guards();
        let all_true = matches!(self.whole.check(self, None, cx), Ok(true));
        cx.arena.release_to(guards);
        cx.take_failure().is_ok() && all_true
    }

    /// As `field`, for an object that is not of the old state.
    #[inline]
    fn read(self, class: &meta::Class, index: usize, cx: Cx<'a>) -> Res<Any<'a>> {
        let content = self.whole.field(class, index).ok_or(Reason::WrongType)?;
        (content.reads.snapshot)(&content.value, cx.at(self.way).at_field(class.number(), index))
    }

    /// Hands `f` the elements of a field of `part`, which is the object or one of its superclasses.
    #[inline]
    pub(crate) fn each_key(
        self,
        part: &'a dyn Reflect,
        (class, index): (&meta::Class, usize),
        cx: Cx<'a>,
        f: OnKey<'_, 'a>,
    ) -> Res<()> {
        match &part.field(class, index) {
            Some(Content { value, reads: Reads { keys: Some(keys), .. } }) => {
                (keys.each)(value, cx.at(self.way).at_field(class.number(), index), f)
            }
            _ => Err(Reason::WrongType.into()),
        }
    }

    /// Calls `f` with the id of an object that is not of the old state, unless that is null. It is
    /// declared by `class`.
    #[inline]
    pub(crate) fn with_id<R>(
        self,
        class: &meta::Class,
        cx: Cx<'a>,
        f: impl FnOnce(&Any<'a>) -> R,
    ) -> Option<R> {
        let id = match class.__parts.id {
            [only] => self.read(class, *only, cx),
            _ => self.compound_id(class, cx),
        };
        match &id {
            Ok(id) => Some(f(id)),
            Err(Undefined::Invalid(reason)) => {
                cx.fail(*reason);
                None
            }
            Err(_) => None,
        }
    }

    fn compound_id(self, class: &meta::Class, cx: Cx<'a>) -> Res<Any<'a>> {
        let parts = super::tuple(cx, &mut |parts| {
            let names = part_names();
            parts.extend(
                names
                    .zip(class.__parts.id)
                    .map(|(name, at)| (name, part_of_key(self.read(class, *at, cx), cx))),
            );
            if parts.iter().all(|part| part.1.is_some()) { Ok(()) } else { Err(Undefined::Null) }
        });
        parts.map(Any::Tuple)
    }

    /// All that a field of `class`, one of the object's classes, holds.
    pub(crate) fn field(self, class: &meta::Class, index: usize, cx: Cx<'a>) -> Res<Any<'a>> {
        match self.as_old() {
            Some(old) => {
                old.field(class, index, self, cx).unwrap_or(Err(Reason::NotCaptured.into()))
            }
            None => self.read(class, index, cx),
        }
    }

    /// The `#[ocl(id)]` of the object, if it has one that is not null.
    pub(crate) fn id(self, cx: Cx<'a>) -> Option<Key<'a>> {
        if let Some(old) = self.as_old() {
            return old.id(cx);
        }
        let class = self.class().with_id()?;
        self.with_id(class, cx, |id| Key { class, value: id.clone() })
    }

    /// The commonest kind of id, which needs no `Any`.
    #[inline]
    pub(crate) fn small_id(self, cx: Cx<'a>) -> Option<SmallId> {
        let class = self.class().with_id()?;
        let id = match self.plain_id(class) {
            Some(Plain::Integer(id) | Plain::Wide(id)) => id,
            Some(_) => return None,
            None => self.id(cx)?.value.small_integer()?,
        };
        Some((class, id.try_into().ok()?))
    }

    /// The id that `class` declares, if that is one plain field.
    #[inline(always)]
    pub(crate) fn plain_id(self, class: &meta::Class) -> Option<Plain<'a>> {
        if let [only] = class.__parts.id { self.plain_key(class, *only) } else { None }
    }

    /// Puts the parts of the id that `class` declares in `parts`, if they are all plain.
    #[inline]
    pub(crate) fn plain_parts(self, class: &meta::Class, parts: &mut Vec<Plain<'a>>) -> bool {
        parts.clear();
        let mut add = |index| {
            let content = self.whole.field(class, index);
            let Content { value, reads } = content.as_ref()?;
            match reads.plain_parts {
                Some(add_parts) => {
                    (class.__parts.id.len() == 1 && add_parts(value, parts)).then_some(())
                }
                None => (reads.plain_key)(value).map(|part| parts.push(part)),
            }
        };
        !self.way.is(Way::OLD)
            && class.__parts.id.iter().all(|index| add(*index).is_some())
            && !parts.is_empty()
    }

    /// Whether the id that `class` declares surely has these parts.
    #[inline(always)]
    pub(crate) fn has_parts(self, class: &meta::Class, parts: &[Plain<'a>], cx: Cx<'a>) -> bool {
        let has = |index, parts| match &self.whole.field(class, index) {
            Some(Content { value, reads }) => reads.has_parts.is_some_and(|f| f(value, parts, cx)),
            None => false,
        };
        match class.__parts.id {
            _ if self.way.is(Way::OLD) => false,
            [only] => has(*only, parts),
            id => {
                id.len() == parts.len() && id.iter().zip(parts.chunks(1)).all(|(a, b)| has(*a, b))
            }
        }
    }

    /// The key or id in a field of `class`, if it is one and plain.
    #[inline]
    pub(crate) fn plain_key(self, class: &meta::Class, index: usize) -> Option<Plain<'a>> {
        match &self.whole.field(class, index) {
            Some(Content { value, reads }) if !self.way.is(Way::OLD) => (reads.plain_key)(value),
            _ => None,
        }
    }

    /// For an object whose parts follow its id wherever it moves.
    #[inline(never)]
    pub(crate) fn placed_by_id(self, cx: Cx<'a>) -> Way {
        let Some(id) = self.id(cx) else { return self.way };
        let place = self.way.at_place(1 | id.value.hash(&mut Hashing::new(cx.place_seed()), cx));
        if self.way.is(Way::SHARED) { place.with(Way::SHARED) } else { place }
    }

    #[inline]
    pub(crate) fn equal(self, other: Self, cx: Cx<'a>) -> bool {
        match self.way.has_number_of(other.way) {
            Some(known) => known,
            None => ptr::eq(self.whole, other.whole) || self.equal_apart(other, cx),
        }
    }

    fn equal_apart(self, other: Self, cx: Cx<'a>) -> bool {
        if self.is_at(other) {
            return true;
        }
        let (class, others) = (self.class(), other.class());
        if !class.has_key() || !others.has_key() {
            return self.same_object(other, cx);
        }
        let by_key = || match (self.id(cx), other.id(cx)) {
            (Some(a), Some(b)) => a.class == b.class && a.value.equal(&b.value, cx),
            (None, None) if class.is_value() => {
                class == others
                    && class.all_fields(&mut |of, index| {
                        let read = |it: Self| part_of_key(it.field(of, index, cx), cx);
                        same(&read(self), &read(other), cx)
                    })
            }
            (None, None) => self.same_object(other, cx),
            _ => false,
        };
        cx.nested(by_key).unwrap_or(false)
    }

    /// For objects without keys. An old object is known by its place, as its address is history.
    fn same_object(self, other: Self, cx: Cx<'a>) -> bool {
        let (old, live) = match (self.as_old(), other.as_old()) {
            (None, None) => return false,
            (Some(a), Some(b)) => return (a.address, a.class) == (b.address, b.class),
            (Some(old), None) => (old, other),
            (None, Some(old)) => (old, self),
        };
        if old.place == 0 && !old.class.is_value() && old.id(cx).is_none() {
            cx.fail(Reason::NoIdentity);
        }
        // A reference can lead to a part, which has a place under its owner as well.
        let referenced = live.way.is(Way::SHARED) && live.address() == old.address;
        (self.way.place() == other.way.place() || referenced) && old.class == live.class()
    }

    #[cfg_attr(not(debug_assertions), inline)]
    pub(crate) fn hash(self, hashing: &mut Hashing<'_>, cx: Cx<'a>) -> u64 {
        let class = self.class();
        if class.__parts.is_variant {
            hashing.meet(Met::VARIANT);
        }
        if class.has_key()
            && let Some(hash) = self.hash_by_key(hashing, cx)
        {
            return hash;
        }
        if self.way.is(Way::TRACKING) {
            hashing.meet(Met::PLACED);
        }
        hashing.of(match self.way.place() {
            0 => self.as_old().map_or(self.address(), |old| old.address) as u64,
            place => place,
        })
    }

    fn hash_by_key(self, hashing: &mut Hashing<'_>, cx: Cx<'a>) -> Option<u64> {
        let mut own = Hashing::new(hashing.seed);
        let plain = self.class().with_id().and_then(|class| self.plain_id(class));
        if let Some(id @ (Plain::Integer(_) | Plain::Wide(_) | Plain::Text(_))) = plain {
            return Some(Plain::hash(&[id], hashing));
        }
        let hash = cx.nested(|| match self.id(cx) {
            Some(id) => Some(id.value.hash(&mut own, cx)),
            None if self.class().is_value() => {
                let mut all = 0;
                self.class().all_fields(&mut |of, index| {
                    let one =
                        hash_element(&part_of_key(self.field(of, index, cx), cx), &mut own, cx);
                    all = own.of((all, one));
                    true
                });
                Some(all)
            }
            None => None,
        });
        // One class reads all its keys alike, so a part that has no hash need not spoil those that have.
        hashing.meet(own.met.without(Met::UNHASHED.and(Met::VARIANT).and(Met::ENUM_LITERAL)));
        hash.unwrap_or(Some(0))
    }

    pub(super) fn order(self, other: Self, cx: Cx<'a>) -> Ordering {
        let ids = self.id(cx).zip(other.id(cx));
        ids.map_or(Ordering::Equal, |(a, b)| a.value.order(&b.value, cx))
    }
}

/// A part of a key, which has no way to be invalid but to fail the whole evaluation.
pub fn part_of_key<'a>(part: Res<Any<'a>>, cx: Cx<'a>) -> Element<'a> {
    if let Err(Undefined::Invalid(reason)) = part {
        cx.fail(reason);
    }
    part.ok()
}
