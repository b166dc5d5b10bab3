//! `oclAsType`.

use core::marker::PhantomData;

use super::{Conforms, Extends, Through};
use crate::{
    Reason,
    context::Way,
    types::{Class, OclObject, Repr, Type, Val, probe::probe_steps},
};

/// Finds how to cast an `A` to a `B`: statically where that is possible, as generic classes need.
pub struct Casting<A, B, const STEP: u8>(pub(crate) PhantomData<fn() -> (A, B)>);

probe_steps!(Casting<A, B>: 0 1 2 3 4);

/// A step of `Casting` that applies.
pub trait Cast<A: Type, P>: Sized {
    type To: Type;

    fn ocl_cast(&self) -> PhantomData<(Self, P)> {
        PhantomData
    }

    /// For a value that is known to have the type. Definitions stay dynamically bound.
    fn narrow(value: Val<'_, A>) -> Val<'_, Self::To>;

    #[inline]
    fn cast(value: Val<'_, A>, _binds: bool) -> Val<'_, Self::To> {
        Self::narrow(value)
    }
}

impl<A: Type> Cast<A, ()> for Casting<A, A, 0> {
    type To = A;

    #[inline]
    fn narrow(value: Val<'_, A>) -> Val<'_, A> {
        value
    }
}

impl<A: Extends<B, Through<P>>, B: Class, P> Cast<OclObject<A>, P>
    for Casting<OclObject<A>, OclObject<B>, 1>
{
    type To = OclObject<B>;

    #[inline]
    fn narrow(object: Val<'_, OclObject<A>>) -> Val<'_, Self::To> {
        Val(object.0.map(A::up))
    }

    #[inline]
    fn cast(object: Val<'_, OclObject<A>>, binds: bool) -> Val<'_, Self::To> {
        let mut cast = Self::narrow(object);
        if binds && let Ok(object) = &mut cast.0 {
            object.handle.way = object.handle.way.with(Way::UPCAST);
        }
        cast
    }
}

impl<A: Conforms<B, P>, B: Type, P> Cast<A, P> for Casting<A, B, 2> {
    type To = B;

    #[inline]
    fn narrow(value: Val<'_, A>) -> Val<'_, B> {
        A::convert(value)
    }
}

/// From an enum to one of its variants.
impl<A: Class, B: Class<Data = A::Data>> Cast<OclObject<A>, ()>
    for Casting<OclObject<A>, OclObject<B>, 3>
{
    type To = OclObject<B>;

    #[inline]
    fn narrow(object: Val<'_, OclObject<A>>) -> Val<'_, Self::To> {
        match object.0 {
            Ok(object) if object.handle.class().conforms_to(B::CLASS) => {
                Val(Ok(object.rebound().view(|data| Some(data))))
            }
            Ok(_) => Val::invalid(Reason::WrongType),
            Err(undefined) => Val(Err(undefined)),
        }
    }
}

impl<A: Type, B: Type> Cast<A, ()> for Casting<A, B, 4> {
    type To = B;

    #[inline]
    fn narrow(value: Val<'_, A>) -> Val<'_, B> {
        const { assert!(B::RECOVERABLE, "OCL type error: cannot cast down to a generic class") };
        if const { B::CLASS.is_some() }
            && let Ok(value) = &value.0
            && let Some(mut object) = value.as_object()
        {
            object.way = object.way.without(Way::UPCAST);
            return Val::of_object(object);
        }
        Self::cast(value, false)
    }

    fn cast(value: Val<'_, A>, _: bool) -> Val<'_, B> {
        const { assert!(B::RECOVERABLE, "OCL type error: cannot cast down to a generic class") };
        Val::checked(value.into_any())
    }
}
