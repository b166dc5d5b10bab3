//! Objects, and when two of them are the same.

use alloc::vec::Vec;
use core::{any, cmp::Ordering, hash::BuildHasher};

use super::{Any, Data, Ghost, Seed, hash_key};
use crate::{
    Reason,
    eval::{Cx, Res, Try, Undefined, into_small_integer},
    meta,
    model::{Class, IdentifiedOf, Task},
    types::Flag,
};

/// An object whose class is not known at compile time.
pub trait Reflect {
    /// The most specific class of the object.
    fn class(&self) -> &'static meta::Class;

    /// The Rust value that stands for the object as a `class`, unless that is generic.
    fn view<'a>(&'a self, cx: Cx<'a>, class: &meta::Class) -> Option<&'a dyn any::Any>;

    /// The `#[ocl(id)]` of the object, if it has one that is not null.
    fn id<'a>(&'a self, cx: Cx<'a>) -> Option<Key<'a>>;

    /// The class and value of an id that is a small integer, which comes back without a copy of an `Any`.
    fn small_id<'a>(&'a self, cx: Cx<'a>) -> Option<(&'static meta::Class, i64)> {
        let Key { class, value } = self.id(cx)?;
        match into_small_integer(value) {
            Ok(id) => Some((class, id)),
            Err(_other) => None,
        }
    }

    /// Runs the code that the derive generated for `class`, one of the object's classes.
    fn run<'a>(
        &'a self,
        cx: Cx<'a>,
        class: &meta::Class,
        task: Task<'a, '_>,
    ) -> Option<Res<Any<'a>>>;

    /// Whether every invariant of every class of the object is true.
    fn holds<'a>(&'a self, cx: Cx<'a>) -> bool;

    fn as_ghost(&self) -> Option<&Ghost> {
        None
    }
}

/// What identifies an object that has an id or is a value.
#[derive(Clone)]
pub struct Key<'a> {
    /// The class among whose objects the key is unique.
    pub class: &'static meta::Class,
    pub value: Any<'a>,
}

impl Key<'_> {
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn equal(&self, other: &Self) -> bool {
        self.class == other.class && self.value.equal(&other.value)
    }
}

/// An object of any class, with how it was reached.
#[derive(Clone, Copy)]
pub struct Instance<'a> {
    pub whole: &'a dyn Reflect,
    pub cx: Cx<'a>,
}

impl<'a> Instance<'a> {
    #[inline]
    pub fn class(self) -> &'static meta::Class {
        self.whole.class()
    }

    #[inline]
    pub fn address(self) -> usize {
        core::ptr::from_ref(self.whole).addr()
    }

    /// Tells the object from every other one in memory. A part can share its owner's address.
    #[inline]
    pub fn location(self) -> (usize, &'static meta::Class) {
        (self.address(), self.class())
    }

    /// The value of a field of `class`, one of the object's classes.
    pub fn field(self, class: &meta::Class, index: usize) -> Res<Any<'a>> {
        self.whole
            .run(self.cx, class, Task::Field(index))
            .unwrap_or(Err(Reason::NotCaptured.into()))
    }

    /// Every field, inherited ones first, with its class and its index there.
    pub fn fields(self) -> impl Iterator<Item = (&'static meta::Class, usize)> {
        self.class().lineage().into_iter().flat_map(|class| {
            let stored = class.properties().iter().take_while(|property| !property.is_derived());
            (0..stored.count()).map(move |index| (class, index))
        })
    }

    #[inline]
    pub fn key(self) -> Option<Key<'a>> {
        self.whole.id(self.cx).or_else(|| self.is_value().then(|| self.key_of_value()))
    }

    pub fn is_value(self) -> bool {
        fn declared(class: &meta::Class) -> bool {
            class.__parts.value || class.supertypes().any(declared)
        }
        declared(self.class())
    }

    fn key_of_value(self) -> Key<'a> {
        let parts = self.fields().map(|(class, index)| {
            (class.properties()[index].name(), self.cx.part_of_key(self.field(class, index)))
        });
        Key { class: self.class(), value: Any::Tuple(parts.collect::<Vec<_>>().into()) }
    }

    /// For objects without keys. A ghost is known by its place, as its address is history.
    fn same_object(self, other: Self) -> bool {
        let places = (self.cx.place(), other.cx.place());
        match (self.whole.as_ghost(), other.whole.as_ghost()) {
            (None, None) => self.location() == other.location(),
            (Some(a), Some(b)) => (a.address, a.class) == (b.address, b.class),
            (Some(ghost), None) | (None, Some(ghost)) => {
                if ghost.place == 0 {
                    self.cx.fail(Reason::NoIdentity);
                }
                // A reference can lead to a part, which has a place under its owner as well.
                let live = if self.whole.as_ghost().is_some() { other } else { self };
                let referenced = live.cx.is_shared() && live.address() == ghost.address;
                (places.0 == places.1 || referenced) && self.class() == other.class()
            }
        }
    }

    #[inline]
    fn hash_without_key(self, address: usize, seed: &Seed) -> u64 {
        seed.hash_one(match self.cx.place() {
            0 => address as u64,
            place => place,
        })
    }
}

impl<'a> Data<'a> for Instance<'a> {
    fn equal(&self, other: &Self) -> bool {
        if self.location() == other.location() {
            return true;
        }
        let equal = self.cx.nested(|| match (self.key(), other.key()) {
            (Some(a), Some(b)) => a.equal(&b),
            (None, None) => self.same_object(*other),
            _ => false,
        });
        equal.unwrap_or(false)
    }

    fn hash(&self, seed: &Seed) -> u64 {
        let address = self.whole.as_ghost().map_or(self.address(), |ghost| ghost.address);
        let hash = self.cx.nested(|| match self.key() {
            Some(key) => hash_key(&key.value, seed),
            None => self.hash_without_key(address, seed),
        });
        hash.unwrap_or(0)
    }

    fn order(&self, other: &Self) -> Ordering {
        let ids = self.whole.id(self.cx).zip(other.whole.id(other.cx));
        ids.map_or(Ordering::Equal, |(a, b)| a.value.order(&b.value))
    }

    fn into_any(self) -> Any<'a> {
        Any::Object(self)
    }
}

/// An object, seen as a `C`.
///
/// The flags come first, so that in a `Res` the `Undefined` lies over them. Over a pointer, it
/// makes the optimiser copy every object through memory byte by byte, at twenty times the cost.
#[repr(C)]
pub struct Obj<'a, C: Class + 'a> {
    /// Whether `data` is the whole object, so that nothing is bound dynamically.
    pub(crate) exact: bool,
    /// Whether `oclAsType` asked for this superclass, whose own definitions then apply.
    pub(crate) upcast: bool,
    /// Absent for a ghost: an object of the state before a call.
    pub(crate) data: Option<&'a C::Data>,
    pub(crate) instance: Instance<'a>,
}

impl<C: Class> Clone for Obj<'_, C> {
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn clone(&self) -> Self {
        *self
    }
}

impl<C: Class> Copy for Obj<'_, C> {}

impl<'a, C: Class<Data = C>> Obj<'a, C> {
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn new(data: &'a C, cx: Cx<'a>) -> Self {
        let keyed = IdentifiedOf::<C>::VALUE && cx.is_tracking();
        Self::at(data, if keyed { cx.at_key(Reflect::id(data, cx)) } else { cx })
    }

    /// For a `cx` that already has the object's place.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(crate) fn at(data: &'a C, cx: Cx<'a>) -> Self {
        Self {
            data: Some(data),
            instance: Instance { whole: data, cx },
            exact: true,
            upcast: false,
        }
    }
}

impl<'a, C: Class> Obj<'a, C> {
    /// Sees an instance as a `C`, if it is one.
    #[inline]
    pub fn recover(instance: Instance<'a>) -> Option<Self> {
        if let Some(ghost) = instance.whole.as_ghost() {
            let conforms = ghost.class.conforms_to(C::CLASS);
            return conforms.then_some(Self { data: None, instance, exact: false, upcast: false });
        }
        let data = C::downcast(instance.whole.view(instance.cx, C::CLASS)?)?;
        Some(Self {
            data: Some(data),
            instance,
            exact: instance.class() == C::CLASS,
            upcast: false,
        })
    }

    /// The same object as another of its classes, which `part` of its data stands for.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn view<B: Class>(self, part: impl FnOnce(&'a C::Data) -> &'a B::Data) -> Obj<'a, B> {
        Obj {
            data: self.data.map(part),
            instance: self.instance,
            exact: false,
            upcast: self.upcast,
        }
    }

    /// The same object with dynamic binding, as `self` is inside a definition.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(crate) fn rebound(self) -> Self {
        Self { upcast: false, ..self }
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn instance(self) -> Instance<'a> {
        self.instance
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn cx(self) -> Cx<'a> {
        self.instance.cx
    }

    /// The Rust value, unless this is a ghost.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn data(self) -> Option<&'a C::Data> {
        self.data
    }

    /// The Rust value as it is now; for a ghost, that of the object that it has become.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn live(self) -> Try<(&'a C::Data, Self)> {
        match self.data {
            Some(data) => Ok((data, self)),
            None => self.revive(),
        }
    }

    #[cold]
    fn revive(self) -> Try<(&'a C::Data, Self)> {
        let now = Self::recover(crate::contract::successor(self.instance)?);
        now.and_then(|now| Some((now.data?, now))).ok_or(Reason::NotCaptured)
    }

    /// Whether both are one object. Exact classes need no dynamic dispatch.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(crate) fn same<B: Class>(self, other: Obj<'a, B>) -> bool {
        if let (Some(a), Some(b), true) = (self.data, other.data, self.exact && other.exact)
            && let Some(b) = B::upcast(b).and_then(C::downcast)
            && let Some(equal) = C::equal_fields(a, b, self.cx())
        {
            return equal;
        }
        match (self.plain(), other.plain()) {
            (Some(_), Some(_)) if C::CLASS != B::CLASS => false,
            (Some(Some(Ok(a))), Some(Some(Ok(b)))) => a == b,
            (Some(Some(Err(a))), Some(Some(Err(b)))) => a.equal(&b),
            (Some(Some(_)), Some(Some(_))) => false,
            (Some(_), Some(_)) => self.instance.address() == other.instance.address(),
            _ => self.instance.equal(&other.instance),
        }
    }

    /// The id, read without dynamic dispatch where the class is exact.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn plain(self) -> Option<Option<Result<i64, Any<'a>>>> {
        let data = self.data.filter(|_| self.exact && crate::model::is_plain::<C>())?;
        Some(C::own_id(data, self.cx()).map(into_small_integer))
    }
}

impl<'a, C: Class> Data<'a> for Obj<'a, C> {
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn equal(&self, other: &Self) -> bool {
        self.same(*other)
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn hash(&self, seed: &Seed) -> u64 {
        match self.plain() {
            Some(Some(Ok(id))) => i128::from(id).hash(seed),
            Some(Some(Err(id))) => hash_key(&id, seed),
            Some(None) => self.instance.hash_without_key(self.instance.address(), seed),
            None => self.instance.hash(seed),
        }
    }

    fn order(&self, other: &Self) -> Ordering {
        self.instance.order(&other.instance)
    }

    #[inline]
    fn into_any(self) -> Any<'a> {
        Any::Object(self.instance)
    }
}

impl<'a> Cx<'a> {
    /// A part of a key, which has no way to be invalid but to fail the whole evaluation.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn part_of_key<V>(self, part: Res<V>) -> Option<V> {
        if let Err(Undefined::Invalid(reason)) = part {
            self.fail(reason);
        }
        part.ok()
    }
}
