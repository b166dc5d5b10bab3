//! The few Rust types that stand for OCL values while the type is known at compile time.

use alloc::rc::Rc;

use super::Type;
use crate::{
    Reason,
    context::Cx,
    meta,
    outcome::{Res, Try, Undefined, strict},
    value::{
        Any, Builder, Coll, Cursor, Foreign, Handle, Hashing, Lit, Number, Parts, SmallId, Text,
    },
};

/// A defined OCL value.
pub trait Repr<'a>: Clone {
    /// Whether the value never borrows, so that what was borrowed to compute it can be let go.
    const DETACHED: bool = false;

    fn into_any(self) -> Any<'a>;

    /// Undoes `into_any`. It checks no class, enumeration or element.
    fn from_any(any: Any<'a>) -> Option<Self>;

    /// The next element of a collection of such values. `Some(None)` is a null.
    #[inline]
    fn next(cursor: &mut Cursor<'_, 'a>) -> Option<Option<Self>> {
        Some(match cursor.next_item()? {
            Some(any) => Self::from_any(any.clone()),
            None => None,
        })
    }

    #[inline]
    fn as_collection(&self) -> Option<&Coll<'a>> {
        None
    }

    #[inline]
    fn as_object(&self) -> Option<Handle<'a>> {
        None
    }

    #[inline]
    fn from_collection(all: Coll<'a>) -> Option<Self> {
        Self::from_any(Any::Collection(all))
    }

    /// As `from_any`, without the way through an `Any`.
    #[inline]
    fn from_object(object: Handle<'a>) -> Option<Self> {
        Self::from_any(Any::Object(object.instance()))
    }

    /// As `Builder::add`.
    #[inline]
    fn add_to(self, all: &mut Builder<'a>, unique: bool) -> Try<bool> {
        all.add(Some(self.into_any()), unique)
    }

    /// As that of `Instance`, for an object.
    #[inline]
    fn small_id(&self, cx: Cx<'a>) -> Option<SmallId> {
        self.as_object()?.instance().small_id(cx)
    }

    /// The same value, ready to be read several times.
    #[inline]
    fn located(self) -> Self {
        self
    }

    /// As that of `into_any`.
    #[inline]
    fn hash(&self, hashing: &mut Hashing<'_>, cx: Cx<'a>) -> u64 {
        self.clone().into_any().hash(hashing, cx)
    }
}

macro_rules! reprs {
    ($($data:ty, $detached:literal: |$value:ident| [$($any:tt)*] $({ $($more:tt)* })?;)*) => {$(
        impl<'a> Repr<'a> for $data {
            const DETACHED: bool = $detached;

            #[inline]
            fn into_any(self) -> Any<'a> {
                let $value = self;
                $($any)*
            }

            #[inline]
            #[allow(irrefutable_let_patterns, reason = "one row takes every value")]
            fn from_any(any: Any<'a>) -> Option<Self> {
                if let $($any)* = any { Some($value) } else { None }
            }

            $($($more)*)?
        }
    )*};
}

reprs! {
    bool, true: |value| [Any::Boolean(value)];
    i128, true: |n| [Any::Number(Number::Integer(n))] {


        #[inline]
        fn hash(&self, hashing: &mut Hashing<'_>, _: Cx<'a>) -> u64 { hashing.of(self) }
    };
    Number, true: |x| [Any::Number(x)];
    Text<'a>, false: |text| [Any::String(text)] {
        #[inline]
        fn hash(&self, hashing: &mut Hashing<'_>, _: Cx<'a>) -> u64 { hashing.of(&**self) }
    };
    Lit, true: |literal| [Any::Literal(literal)];
    Foreign<'a>, false: |foreign| [Any::Foreign(foreign)];
    Parts<'a>, false: |parts| [Any::Tuple(parts)];

    Rc<meta::Type>, true: |ty| [Any::Type(ty)];
    Any<'a>, false: |any| [any] {
        fn next(cursor: &mut Cursor<'_, 'a>) -> Option<Option<Self>> {
            cursor.next_any()
        }

        fn as_object(&self) -> Option<Handle<'a>> {
            if let Any::Object(object) = self { Some(Handle::from(*object)) } else { None }
        }
    };
    Coll<'a>, false: |all| [Any::Collection(all)] {
        #[inline]
        fn as_collection(&self) -> Option<&Self> {
            Some(self)
        }

        #[inline]
        fn from_collection(all: Self) -> Option<Self> {
            Some(all)
        }
    };
}

/// An object of any class, for code that is the same for all.
impl<'a> Repr<'a> for Handle<'a> {
    #[inline]
    fn into_any(self) -> Any<'a> {
        Any::Object(self.instance())
    }

    #[inline]
    fn from_any(any: Any<'a>) -> Option<Self> {
        any.as_object()
    }

    #[inline]
    fn next(cursor: &mut Cursor<'_, 'a>) -> Option<Option<Self>> {
        cursor.next_object()
    }

    #[inline]
    fn as_object(&self) -> Option<Self> {
        Some(*self)
    }

    #[inline]
    fn from_object(object: Self) -> Option<Self> {
        Some(object)
    }

    #[inline(always)]
    fn add_to(self, all: &mut Builder<'a>, unique: bool) -> Try<bool> {
        all.add_object_inline(self, unique)
    }
}

/// The value of a type that has none.
#[derive(Clone, Copy)]
pub enum Never {}

impl<'a> Repr<'a> for Never {
    const DETACHED: bool = true;

    fn into_any(self) -> Any<'a> {
        match self {}
    }

    fn from_any(_: Any<'a>) -> Option<Self> {
        None
    }
}

/// A value of OCL type `T`, or null, or invalid.
pub struct Val<'a, T: Type>(pub Res<T::Value<'a>>);

impl<T: Type> Clone for Val<'_, T> {
    #[inline]
    fn clone(&self) -> Self {
        Self(match &self.0 {
            Ok(value) => Ok(value.clone()),
            Err(undefined) => Err(*undefined),
        })
    }
}

impl<'a, T: Type> Val<'a, T> {
    #[inline]
    pub(crate) fn of(value: Try<T::Value<'a>>) -> Self {
        Self(match value {
            Ok(value) => Ok(value),
            Err(reason) => Err(Undefined::Invalid(reason)),
        })
    }

    #[inline]
    pub(crate) fn invalid(reason: Reason) -> Self {
        Self(Err(Undefined::Invalid(reason)))
    }

    #[inline]
    pub(crate) fn strict(self) -> Try<T::Value<'a>> {
        strict(self.0)
    }

    #[inline]
    pub fn into_any(self) -> Res<Any<'a>> {
        erase(self.0)
    }

    /// Undoes `into_any`, for a value that is known to have this type.
    #[inline]
    pub(crate) fn from_any(any: Res<Any<'a>>) -> Self {
        Self(restore(any))
    }

    /// Sees a value of any type as a `T`, if it is one.
    pub(crate) fn checked(any: Res<Any<'a>>) -> Self {
        match any {
            Ok(any) if !T::admits(&any) => Self(Err(Reason::WrongType.into())),
            Ok(any) => Self::from_any(Ok(T::adopt(any))),
            Err(undefined) => Self(Err(undefined)),
        }
    }

    #[inline]
    pub(crate) fn of_collection(all: Try<Coll<'a>>) -> Self {
        match all {
            Ok(all) => Self::or_wrong(Repr::from_collection(all)),
            Err(reason) => Self::invalid(reason),
        }
    }

    /// For an object that is known to have this type.
    #[inline]
    pub(crate) fn of_object(object: Handle<'a>) -> Self {
        Self::or_wrong(Repr::from_object(object))
    }

    #[inline]
    fn or_wrong(value: Option<T::Value<'a>>) -> Self {
        Self(match value {
            Some(value) => Ok(value),
            None => Err(Undefined::Invalid(Reason::WrongType)),
        })
    }
}

#[inline]
pub fn erase<'a, V: Repr<'a>>(value: Res<V>) -> Res<Any<'a>> {
    match value {
        Ok(value) => Ok(value.into_any()),
        Err(undefined) => Err(undefined),
    }
}

#[inline]
fn restore<'a, V: Repr<'a>>(any: Res<Any<'a>>) -> Res<V> {
    match V::from_any(any?) {
        Some(value) => Ok(value),
        None => Err(Undefined::Invalid(Reason::WrongType)),
    }
}
