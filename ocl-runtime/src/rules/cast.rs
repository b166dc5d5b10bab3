//! `oclAsType`, `oclIsKindOf` and `oclIsTypeOf`.

use core::marker::PhantomData;

use super::{Conforms, Through};
use crate::{
    Reason,
    data::{Any, Data, Obj},
    eval::{Expr, Val},
    meta,
    model::Class,
    types::{Boolean, Object, Type},
};

/// Casts an `A` to a `B`: statically where that is possible, as generic classes need.
pub struct Casting<A, B, const STEP: u8>(PhantomData<fn() -> (A, B)>);

super::probe_steps!(Casting<A, B>: 0 1 2 3 4);

#[cfg_attr(not(debug_assertions), inline(always))]
pub fn casting<'a, B, E: Expr<'a>>(_: &E) -> Casting<E::Type, B, 0> {
    Casting(PhantomData)
}

pub trait Cast<'a, A: Type + 'a, B: Type + 'a, P> {
    fn cast(value: A::Value<'a>) -> Option<B::Value<'a>>;

    /// As `cast`, but definitions stay dynamically bound.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn narrow(value: A::Value<'a>) -> Option<B::Value<'a>> {
        Self::cast(value)
    }

    /// Gives an element that `selectByKind` or `selectByType` has kept its type.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn ocl_narrow<E: Expr<'a, Type = A>>(&self, expr: E) -> Val<'a, B> {
        Val(expr.value().and_then(|value| Self::narrow(value).ok_or(Reason::WrongType.into())))
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn ocl_as_type<E: Expr<'a, Type = A>>(&self, expr: E) -> Val<'a, B> {
        Val(expr.value().and_then(|value| Self::cast(value).ok_or(Reason::WrongType.into())))
    }
}

impl<'a, A: Type + 'a> Cast<'a, A, A, ()> for Casting<A, A, 0> {
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn cast(value: A::Value<'a>) -> Option<A::Value<'a>> {
        Some(value)
    }
}

impl<'a, A: Class + 'a, B: Class + 'a, P> Cast<'a, Object<A>, Object<B>, P>
    for Casting<Object<A>, Object<B>, 1>
where
    A: super::Extends<'a, B, Through<P>>,
{
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn cast(object: Obj<'a, A>) -> Option<Obj<'a, B>> {
        Some(Obj { upcast: true, ..A::up(object) })
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn narrow(object: Obj<'a, A>) -> Option<Obj<'a, B>> {
        Some(A::up(object))
    }
}

impl<'a, A: Conforms<'a, B, P>, B: Type + 'a, P> Cast<'a, A, B, P> for Casting<A, B, 2> {
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn cast(value: A::Value<'a>) -> Option<B::Value<'a>> {
        Some(A::convert(value))
    }
}

/// From an enum to one of its variants.
impl<'a, A: Class + 'a, B: Class<Data = A::Data> + 'a> Cast<'a, Object<A>, Object<B>, ()>
    for Casting<Object<A>, Object<B>, 3>
{
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn cast(object: Obj<'a, A>) -> Option<Obj<'a, B>> {
        (object.instance.class() == B::CLASS).then(|| object.rebound().view(|data| data))
    }
}

impl<'a, A: Type + 'a, B: Type + 'a> Cast<'a, A, B, ()> for Casting<A, B, 4> {
    #[inline]
    fn cast(value: A::Value<'a>) -> Option<B::Value<'a>> {
        const { assert!(B::RECOVERABLE, "OCL type error: cannot cast down to a generic class") };
        B::recover(value.into_any())
    }
}

#[inline]
pub fn is_kind_of<'a, T: Type + 'a, E: Expr<'a>>(expr: E) -> Val<'a, Boolean> {
    Val::attempt(|| {
        Ok(match (expr.into_val().strict()?.into_any(), T::describe()) {
            (Any::Object(object), meta::Type::Class(class)) => object.class().conforms_to(class),
            (value, _) => T::recover(value).is_some(),
        })
    })
}

#[inline]
pub fn is_type_of<'a, T: Type + 'a, E: Expr<'a>>(expr: E) -> Val<'a, Boolean> {
    Val::attempt(|| Ok(type_of(expr)? == T::describe()))
}

/// The most specific type of a value. An empty collection has the elements that it is declared with.
pub(crate) fn type_of<'a, E: Expr<'a>>(expr: E) -> crate::eval::Try<meta::Type> {
    Ok(match (expr.into_val().strict()?.into_any(), E::Type::describe()) {
        (Any::Collection(all), meta::Type::Collection(_, element)) if all.items().is_empty() => {
            meta::Type::Collection(all.kind(), element)
        }
        (value, _) => value.ty(),
    })
}
