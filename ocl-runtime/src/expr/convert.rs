//! Giving an expression another type, and asking for its type.
//!
//! The functions that give a probe or `Types` are for code that is checked and never run.

use core::marker::PhantomData;

use super::{ElementOf, Expr, Verdict};
use crate::{
    Reason,
    context::Cx,
    meta,
    outcome::{Try, strict},
    types::{Fallback, Probe, Repr, Type, Val, names::only_typed},
    typing::{Cast, Casting, Conforms, Conversion, Unified, Unifying},
    value::Any,
};

/// The probe that gives an expression the declared type `B`.
#[inline]
pub fn coercion<'a, B, E: Expr<'a>>(_: &E) -> Probe<(E::Type, B)> {
    Probe::NEW
}

/// As `coercion`, to the type of a variable.
#[inline]
pub fn coercion_to<'a, B, E: Expr<'a>>(_: PhantomData<B>, _: &E) -> Probe<(E::Type, B)> {
    Probe::NEW
}

/// An expression that has the declared type already can stay lazy.
impl<A: Type> Probe<(A, A)> {
    #[inline]
    pub fn coerce<'a, E: Expr<'a, Type = A>>(&self, expr: E, _: Cx<'a>) -> E {
        expr
    }
}

impl<A: Type, B: Type> Fallback<(A, B)> {
    #[inline]
    pub fn coerce<'a, E: Expr<'a, Type = A>, P>(&self, expr: E, cx: Cx<'a>) -> Val<'a, B>
    where
        A: Conforms<B, P>,
    {
        A::convert(expr.val(cx))
    }
}

#[inline]
pub fn static_type<'a, E: Expr<'a>>(_: &E) -> PhantomData<E::Type> {
    PhantomData
}

/// The probe for a cast of a value, or with `static_type` of an element, to `B`.
pub fn casting<B, A>(_: PhantomData<A>) -> Casting<A, B, 0> {
    only_typed()
}

/// If it `binds`, a call after a cast to a superclass reaches what that itself defines.
#[inline]
pub fn as_type<'a, E: Expr<'a>, How: Cast<E::Type, P>, P>(
    _: PhantomData<(How, P)>,
    binds: bool,
    expr: E,
    cx: Cx<'a>,
) -> Val<'a, How::To> {
    How::cast(expr.val(cx), binds)
}

/// Whether a value is a `T`.
#[inline]
pub fn has_kind<'a, T: Type, V: Repr<'a>>(value: &V) -> bool {
    if const { T::CLASS.is_some() } {
        matches!((value.as_object(), T::CLASS), (Some(object), Some(class)) if object.class().conforms_to(class))
    } else {
        T::admits(&value.clone().into_any())
    }
}

/// Whether `T` is the most specific type of a value of type `A`.
#[inline]
pub fn has_type<'a, T: Type, A: Type>(value: &A::Value<'a>) -> bool {
    if const { T::CLASS.is_some() } {
        matches!((value.as_object(), T::CLASS), (Some(object), Some(class)) if object.class() == class)
    } else {
        most_specific(value.clone().into_any(), A::describe) == T::describe()
    }
}

#[inline]
pub fn is_kind_of<'a, T: Type, E: Expr<'a>>(expr: E, cx: Cx<'a>) -> Verdict<'a> {
    Val::of(expr.val(cx).strict().map(|value| has_kind::<T, _>(&value)))
}

#[inline]
pub fn is_type_of<'a, T: Type, E: Expr<'a>>(expr: E, cx: Cx<'a>) -> Verdict<'a> {
    Val::of(expr.val(cx).strict().map(|value| has_type::<T, E::Type>(&value)))
}

/// The most specific type of a value.
pub fn type_of<'a, E: Expr<'a>>(expr: E, cx: Cx<'a>) -> Try<meta::Type> {
    Ok(most_specific(strict(expr.val(cx).into_any())?, E::Type::describe))
}

/// An empty collection has the elements that it is declared with.
fn most_specific(value: Any<'_>, declared: fn() -> meta::Type) -> meta::Type {
    match (value, declared()) {
        (Any::Collection(all), meta::Type::Collection(_, element)) if all.is_empty() => {
            meta::Type::Collection(all.kind(), element)
        }
        (value, _) => value.ty(),
    }
}

/// The branch of an `if` that was taken.
pub enum Branch<A, B> {
    Then(A),
    Else(B),
    Neither(Reason),
}

/// The probe for the two branches of an `if`.
pub fn unify_branches<'a, A: Expr<'a>, B: Expr<'a>>(
    _: &Branch<A, B>,
) -> Unifying<A::Type, B::Type, 0> {
    only_typed()
}

/// The probe for the elements of a collection and one more.
pub fn unify_element<'a, A: Expr<'a>, B: Expr<'a>>(
    _: &A,
    _: &B,
) -> Unifying<ElementOf<'a, A>, B::Type, 0> {
    only_typed()
}

/// The probe for the elements of two collections.
pub fn unify_elements<'a, A: Expr<'a>, B: Expr<'a>>(
    _: &A,
    _: &B,
) -> Unifying<ElementOf<'a, A>, ElementOf<'a, B>, 0> {
    only_typed()
}

/// The value of an `if`.
#[inline]
pub fn taken<
    'a,
    T: Type,
    A: Expr<'a>,
    B: Expr<'a>,
    L: Conversion<A::Type, T>,
    R: Conversion<B::Type, T>,
>(
    _: Unified<T, L, R>,
    branch: Branch<A, B>,
    cx: Cx<'a>,
) -> Val<'a, T> {
    match branch {
        Branch::Then(value) => L::one(value.val(cx)),
        Branch::Else(value) => R::one(value.val(cx)),
        Branch::Neither(reason) => Val::invalid(reason),
    }
}

/// Two types for generated code to check before an operation does, so that it can word the error.
pub struct Types<'a, A: ?Sized, B>(PhantomData<fn(&'a (), &A, B)>);

pub fn types_of<'a, A: Expr<'a>, B: Expr<'a>>(_: &A, _: &B) -> Types<'a, A::Type, B::Type> {
    only_typed()
}

/// The type of an expression, and the type `B`.
pub fn type_and<'a, B, A: Expr<'a>>(_: &A) -> Types<'a, A::Type, B> {
    only_typed()
}

/// The type of an expression, and one that `static_type` gave.
pub fn type_beside<'a, B, A: Expr<'a>>(_: &A, _: PhantomData<B>) -> Types<'a, A::Type, B> {
    only_typed()
}

pub fn named_types<'a, A, B>() -> Types<'a, A, B> {
    only_typed()
}

pub fn rust_types_of<'a, A, B>(_: &A, _: &B) -> Types<'a, A, B> {
    only_typed()
}

/// The Rust type of a value, and the type of an expression.
pub fn rust_type_and<'a, A, B: Expr<'a>>(_: &A, _: &B) -> Types<'a, A, B::Type> {
    only_typed()
}
