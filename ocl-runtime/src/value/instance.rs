//! Objects of any class, and when two of them are the same.

use alloc::{string::String, vec::Vec};
use core::{cmp::Ordering, ops::Range, ptr};

use super::{
    Any, Batch, Duplicate, Element, Hashing, Met, OldObject, Plain, Roster, any::hash_element,
    plain::part_names, same,
};
use crate::{
    Reason,
    context::{Cx, Way},
    memory::Erased,
    meta,
    outcome::{Flow, Res, Undefined},
};

/// A Rust value as one of its classes, which is not known at compile time.
pub trait Reflect {
    fn class(&self) -> &'static meta::Class;

    /// The Rust value as this class or a superclass; the first, if it inherits that twice.
    fn data(&self, class: &meta::Class) -> Option<Erased<'_>>;

    /// The same object as direct superclass `index`.
    fn base(&self, index: usize) -> Option<&dyn Reflect>;

    /// Field `index` of that.
    fn field(&self, class: &meta::Class, index: usize) -> Option<Content<'_>>;

    /// Invariant `only` of this class for `whole`; without one, the first that is not true, of its
    /// superclasses too.
    fn check<'a>(&'a self, whole: Instance<'a>, only: Option<usize>, cx: Cx<'a>) -> Res<bool>;

    /// Runs other code that the derive generated for this class, on a part of `whole`.
    fn run<'a>(&'a self, whole: Instance<'a>, task: Task<'a, '_>, cx: Cx<'a>) -> Res<Any<'a>>;
}

/// What a field of an object holds.
#[derive(Clone, Copy)]
pub struct Content<'a> {
    pub(crate) value: Erased<'a>,
    pub(crate) reads: &'a Reads<'a>,
}

/// Takes the keys in a field.
pub type OnKey<'f, 'a> = &'f mut dyn FnMut(&Res<Any<'a>>) -> Flow;

/// How to read a field of one Rust type. Unless it has keys, all classes that have such a field share it.
pub struct Reads<'a> {
    /// All that it holds; unlike its value, with the keys of maps.
    pub snapshot: fn(&Erased<'a>, Cx<'a>) -> Res<Any<'a>>,
    /// For a field that is marked `refs` or `id`, if `Reader::plain_keys` can tell: the one key that it is.
    pub plain_key: fn(&Erased<'a>) -> Option<Plain<'a>>,
    /// For an id that is a tuple: adds its parts, and tells whether they are all plain.
    pub plain_parts: Option<fn(&Erased<'a>, &mut Vec<Plain<'a>>) -> bool>,
    /// For an id: whether it surely has these parts.
    pub has_parts: Option<fn(&Erased<'a>, &[Plain<'a>], Cx<'a>) -> bool>,
    pub keys: Option<KeyReads<'a>>,
}

/// How to read a field that is marked `refs`.
#[derive(Clone, Copy)]
pub struct KeyReads<'a> {
    /// Visits its elements.
    pub each: fn(&Erased<'a>, Cx<'a>, OnKey<'_, 'a>) -> Res<()>,
    /// Takes the first numbers off the range, and adds the keys of each of those objects to the batch.
    /// It stops when that is full, or at an object whose keys are not plain.
    pub plain: fn(&Roster<'a>, &mut Range<u32>, &mut Batch<'a>),
}

/// What `Reflect::run` can ask of a class. The numbers are positions in its metadata.
pub enum Task<'a, 't> {
    Define(usize, &'t dyn Arguments<'a>),

    Message(usize, &'t mut String),
    /// A clone of a value, for Rust queries to run on.
    Copy(&'t mut Option<Duplicate>),
}

/// The arguments of a call that is bound at run time.
pub trait Arguments<'a> {
    fn count(&self) -> usize;

    fn get(&self, index: usize, cx: Cx<'a>) -> Res<Any<'a>>;
    /// Whether rustc has shown that they conform to the parameters.
    fn conform(&self) -> bool {
        false
    }
}

impl<'a> Arguments<'a> for Vec<Res<Any<'a>>> {
    fn count(&self) -> usize {
        self.len()
    }

    fn get(&self, index: usize, _: Cx<'a>) -> Res<Any<'a>> {
        self[index].clone()
    }
}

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

/// The Rust value as the one of its classes that is `class`; the first, if it inherits that twice.
pub fn part_of<'a>(part: &'a dyn Reflect, class: &meta::Class) -> Option<&'a dyn Reflect> {
    if part.class() == class {
        return Some(part);
    }
    let mut ways = part.class().supertypes().enumerate().filter(|(_, it)| it.conforms_to(class));
    ways.find_map(|(index, _)| part_of(part.base(index)?, class))
}
