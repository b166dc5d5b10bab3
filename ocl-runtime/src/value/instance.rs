//! Objects of any class, and when two of them are the same.

use alloc::{string::String, vec::Vec};
use core::{cmp::Ordering, ptr};

use super::{Any, Duplicate, Element, Hashing, Met, OldObject, any::hash_element, same};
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

    /// The Rust value.
    fn data(&self) -> Erased<'_>;

    /// The same object as direct superclass `index`.
    fn base(&self, index: usize) -> Option<&dyn Reflect>;

    /// Runs the code that the derive generated for this class, on a part of `whole`.
    fn run<'a>(&'a self, whole: Instance<'a>, task: Task<'a, '_>, cx: Cx<'a>) -> Res<Any<'a>>;
}

/// What `Reflect::run` can ask of a class. The numbers are positions in its metadata.
pub enum Task<'a, 't> {
    /// All that a field holds; unlike its value, with the keys of maps.
    Field(usize),
    /// The elements of a field that is marked `refs`.
    Keys(usize, &'t mut dyn FnMut(Res<Any<'a>>) -> Flow),
    Define(usize, &'t dyn Arguments<'a>),
    /// The first invariant that is not true, or just one.
    Invariants(Option<usize>),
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

/// Tells an object from every other one in memory. A part can share its owner's address.
pub type Location = (usize, &'static meta::Class);

/// The names of the parts of an id of several fields, as those of the Rust tuple that refers to it.
const ID_PARTS: [&str; 9] = ["_0", "_1", "_2", "_3", "_4", "_5", "_6", "_7", "_8"];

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
    fn is_at(self, other: Self) -> bool {
        ptr::eq(self.whole, other.whole)
            || (self.address() == other.address() && self.class() == other.class())
    }

    /// Its number among `objects`, if the hint that it carries is right.
    #[inline]
    pub(crate) fn number_in(self, objects: &[Self]) -> Option<u32> {
        let number = self.way.number();
        objects.get(number)?.is_at(self).then_some(number as u32)
    }

    /// What it was before the call, if it is an object of the old state.
    #[inline]
    pub(crate) fn as_old(self) -> Option<&'a OldObject> {
        if self.way.is(Way::OLD) { self.whole.data().get() } else { None }
    }

    /// The object as one of its classes; the first, if it inherits that twice.
    pub(crate) fn part(self, class: &meta::Class) -> Option<&'a dyn Reflect> {
        let mut part = self.whole;
        loop {
            let own = part.class();
            if own == class {
                return Some(part);
            }
            part = part.base(match own.__parts.supertypes {
                [_] => 0,
                several => several.iter().position(|it| it.conforms_to(class))?,
            })?;
        }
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
        let all_true = self.all_parts(&mut |part| {
            part.class().invariants().is_empty()
                || cx.scoped(|| {
                    matches!(part.run(self, Task::Invariants(None), cx), Ok(Any::Boolean(true)))
                })
        });
        cx.take_failure().is_ok() && all_true
    }

    /// All that a field of `class`, one of the object's classes, holds.
    pub(crate) fn field(self, class: &meta::Class, index: usize, cx: Cx<'a>) -> Res<Any<'a>> {
        match self.as_old() {
            Some(old) => {
                old.field(class, index, self, cx).unwrap_or(Err(Reason::NotCaptured.into()))
            }
            None => self.run(class, Task::Field(index), cx),
        }
    }

    /// The `#[ocl(id)]` of the object, if it has one that is not null.
    pub(crate) fn id(self, cx: Cx<'a>) -> Option<Key<'a>> {
        if let Some(old) = self.as_old() {
            return old.id(cx);
        }
        let class = self.class().with_id()?;
        let part = self.part(class)?;
        let read = |index| part_of_key(part.run(self, Task::Field(index), cx), cx);
        let value = match class.__parts.id {
            [only] => read(*only)?,
            several => {
                let parts = super::tuple(cx, &mut |parts| {
                    let names = ID_PARTS.into_iter().chain(core::iter::repeat(""));
                    parts.extend(names.zip(several).map(|(name, at)| (name, read(*at))));
                    if parts.iter().all(|part| part.1.is_some()) {
                        Ok(())
                    } else {
                        Err(Undefined::Null)
                    }
                });
                Any::Tuple(parts.ok()?)
            }
        };
        Some(Key { class, value })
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
        ptr::eq(self.whole, other.whole) || self.equal_apart(other, cx)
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

    #[inline]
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
