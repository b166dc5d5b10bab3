//! Classes as types, and their objects.

use core::marker::PhantomData;

use super::{
    Class, Flag, Repr, Type,
    class::{AliasesOf, IdentifiedOf, NamesOf, Supertypes, Whole},
    names::{End, Here},
    ocl_type::{Proper, single},
};
use crate::{
    Reason,
    context::{Cx, Way},
    memory::{Erased, Typed, Within},
    meta::{self, shape::may_own},
    outcome::Try,
    scope::{as_receiver, successor},
    value::{Any, Builder, Cursor, Frozen, Handle, Hashing, Instance, Plain, Reflect, SmallId},
    walk::Field,
};

/// An object, seen as a `C`.
pub struct Obj<'a, C: Class> {
    pub(crate) handle: Handle<'a>,
    /// Absent for an object that a link or a built collection gave, where it is found when a field
    /// is read, and for one of the state before a call.
    pub(crate) data: Option<Typed<'a, C::Data>>,
}

impl<C: Class> Clone for Obj<'_, C> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<C: Class> Copy for Obj<'_, C> {}

impl<'a, C: Class> Obj<'a, C> {
    #[inline]
    pub(crate) fn new(data: &'a C::Data, cx: Cx<'a>) -> Self
    where
        C: 'a,
    {
        let mut instance = Instance {
            whole: Whole::new::<C>(data).0,
            way: cx.way.without(Way::NOTING | Way::LISTED | Way::DISTINCT),
        };
        if const { IdentifiedOf::<C>::VALUE && may_own(C::CLASS) } && cx.is_tracking() {
            instance.way = instance.placed_by_id(cx);
        }
        Self::with(instance, data)
    }

    /// For `data` that is `whole` or a part of it.
    #[inline]
    pub(crate) fn with(whole: Instance<'a>, data: &'a C::Data) -> Self {
        Self { handle: Handle::from(whole), data: Some(Typed::new(data)) }
    }

    #[inline]
    pub(crate) fn instance(self) -> Instance<'a> {
        self.handle.instance()
    }

    /// For an instance that is known to be a `C`.
    #[inline]
    pub(crate) fn of(object: impl Into<Handle<'a>>) -> Self {
        Self { handle: object.into(), data: None }
    }

    /// The same object as another of its classes, which `part` of its data stands for.
    #[inline]
    pub(crate) fn view<B: Class>(self, part: fn(&C::Data) -> Option<&B::Data>) -> Obj<'a, B> {
        let data = match self.data {
            Some(data) => data.map(part),
            None => None,
        };
        Obj { handle: self.handle, data }
    }

    /// The same object with dynamic binding, as `self` is inside a definition.
    #[inline]
    pub(crate) fn rebound(mut self) -> Self {
        self.handle.way = self.handle.way.without(Way::UPCAST);
        self
    }

    /// The Rust value as it is now, and the way to it.
    #[inline]
    pub(crate) fn live(self, cx: Cx<'a>) -> Try<(Typed<'a, C::Data>, Way)> {
        match self.data {
            Some(data) => Ok((data, self.handle.way)),
            None if let Some(data) = self.handle.typed() => Ok((data, self.handle.way)),
            None => {
                let Instance { whole, way } = self.handle.instance();
                Self::locate(whole, way, cx)
            }
        }
    }

    #[inline(never)]
    fn locate(whole: &'a dyn Reflect, way: Way, cx: Cx<'a>) -> Try<(Typed<'a, C::Data>, Way)> {
        let Instance { whole, way } = match way.is(Way::OLD) {
            true => present(whole, way, C::CLASS, cx)?,
            false => Instance { whole, way },
        };
        match whole.data(C::CLASS).and_then(Erased::typed) {
            Some(data) => Ok((data, way)),
            None => Err(Reason::WrongType),
        }
    }
}

/// What an object of the old state has become.
#[cold]
fn present<'a>(
    whole: &'a dyn Reflect,
    way: Way,
    class: &meta::Class,
    cx: Cx<'a>,
) -> Try<Instance<'a>> {
    // The search is by class, which would confuse two that differ only in a lifetime.
    class.__parts.generic.map_or(Ok(()), |_| Err(Reason::NotCaptured))?;
    successor(Instance { whole, way }, cx)
}

impl<'a, C: Class> Repr<'a> for Obj<'a, C> {
    #[inline]
    fn into_any(self) -> Any<'a> {
        Any::Object(self.rebound().instance())
    }

    #[inline]
    fn from_any(any: Any<'a>) -> Option<Self> {
        if let Any::Object(instance) = any { Some(Self::of(instance)) } else { None }
    }

    #[inline]
    fn next(cursor: &mut Cursor<'_, 'a>) -> Option<Option<Self>> {
        Some(match cursor.next_object()? {
            Some(instance) => Some(Self::of(instance)),
            None => None,
        })
    }

    #[inline]
    fn from_object(object: Handle<'a>) -> Option<Self> {
        Some(Self::of(object))
    }

    #[inline]
    fn add_to(self, all: &mut Builder<'a>, unique: bool) -> Try<bool> {
        all.add_object(self.rebound().handle, unique)
    }

    #[inline]
    fn as_object(&self) -> Option<Handle<'a>> {
        Some(self.handle)
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn small_id(&self, cx: Cx<'a>) -> Option<SmallId> {
        if let ([only], Some(data)) = (C::CLASS.__parts.id, &self.data)
            && let Some(Field { value, access }) = C::field(data.peek(), *only)
            && let Some(Plain::Integer(id)) = (access.reads.plain_key)(&value)
        {
            return Some((C::CLASS, id.try_into().ok()?));
        }
        self.instance().small_id(cx)
    }

    #[inline]
    fn located(self) -> Self {
        let object = self.instance();
        match object.way.is(Way::OLD) {
            true => self,
            false => Self {
                handle: object.into(),
                data: object.whole.data(C::CLASS).and_then(Erased::typed),
            },
        }
    }

    #[inline]
    fn hash(&self, hashing: &mut Hashing<'_>, cx: Cx<'a>) -> u64 {
        self.handle.hash(hashing, cx)
    }
}

/// The class that the Rust type `C` declares.
pub struct OclObject<C>(PhantomData<fn() -> C>);

impl<C: Class> Proper for OclObject<C> {}

impl<C: Class> Type for OclObject<C> {
    type Value<'a> = Obj<'a, C>;
    type Output<'model>
        = &'model C::Data
    where
        C: 'model;
    type Old = Frozen;
    type General = <C::Supertypes as Supertypes<C>>::General;
    type Identified = IdentifiedOf<C>;
    type Names<D, Outer> = NamesOf<C, D, Outer>;
    type Aliases<D, Outer> = AliasesOf<C, D, Outer>;
    type Rust = C::Data;
    type Receivers = (Here, <C::Supertypes as Supertypes<C>>::Receivers<Here, End>);

    const RECOVERABLE: bool = !C::Generic::VALUE;
    const NEVER_OBJECTS: bool = false;
    const CLASS: Option<&'static meta::Class> = Some(C::CLASS);

    single!();

    fn describe() -> meta::Type {
        meta::Type::Class(C::CLASS)
    }

    fn admits(any: &Any<'_>) -> bool {
        Self::RECOVERABLE
            && matches!(any, Any::Object(object) if object.class().conforms_to(C::CLASS))
    }

    fn export<'a, 'model>(
        object: Obj<'a, C>,
        cx: Cx<'a>,
        within: Within<'a, 'model>,
    ) -> Try<&'model C::Data>
    where
        C: 'model,
    {
        match object.live(cx)? {
            (_, way) if way.is(Way::GUARDED) => Err(Reason::Guarded),
            (data, _) => Ok(within.of_model(data.get())),
        }
    }

    #[inline]
    fn rust<'a>(object: &Obj<'a, C>, cx: Cx<'a>) -> Try<Typed<'a, C::Data>> {
        Ok(object.live(cx)?.0)
    }

    #[inline]
    fn dynamic<'a>(object: &Self::Value<'a>, cx: Cx<'a>) -> Option<Instance<'a>> {
        if object.handle.way.is(Way::UPCAST) {
            None
        } else {
            Some(as_receiver(object.instance(), C::CLASS, cx))
        }
    }
}
