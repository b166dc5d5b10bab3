//! Properties and operations, and how the value that has one is picked from the scopes.

use super::{Expr, TypeOf};
use crate::{
    context::Cx,
    meta::parts::Role,
    outcome::Undefined,
    types::{
        OclObject, OclVoid, Type, Val,
        class::Link,
        names::{As, End, Found, Here, Outer, Up, Via},
    },
};

/// A property or operation of `Owner`, applied to arguments `A`. `P` is how they conform.
pub trait Feature<'a, A = (), P = ()> {
    type Owner: Type;
    type Out: Expr<'a>;

    /// Whether reading it again costs less than remembering it.
    const IS_FIELD: bool = false;
    /// Whether nothing can change its value behind a shared reference.
    const IS_STEADY: bool = false;
    /// For what the keys in a field lead to.
    const ROLE: Option<&'static Role> = None;

    fn apply(owner: Val<'a, Self::Owner>, arguments: A, cx: Cx<'a>) -> Self::Out;

    /// The `val` of that. An impl whose result is one already can spare the copy.
    #[inline]
    fn value(
        owner: Val<'a, Self::Owner>,
        arguments: A,
        cx: Cx<'a>,
    ) -> Val<'a, TypeOf<'a, Self::Out>> {
        Self::apply(owner, arguments, cx).val(cx)
    }
}

/// The type of what [`Select`] picks. As a part of that trait, rustc would prove the whole way to a
/// superclass again to learn it, which doubles its time with each level of inheritance.
pub trait Selection<'a, S> {
    type Type: Type;
}

macro_rules! selections {
    ($([$($generics:tt)*] $selector:ty, $scopes:ty => $ty:ty;)*) => {$(
        impl<'a, $($generics)*> Selection<'a, $scopes> for $selector {
            type Type = $ty;
        }
    )*};
}

selections! {
    [E: Expr<'a>, Rest] Here, (E, Rest) => E::Type;
    [D: Selection<'a, Rest>, E, Rest] Outer<D>, (E, Rest) => D::Type;
    [D, L: Link, S] Up<D, L>, S => OclObject<L::Parent>;
    [D, T: Type, S] As<D, T>, S => T;
    [D, F: Feature<'a>, S] Via<D, F>, S => <F::Out as Expr<'a>>::Type;
    [S] End, S => OclVoid;
}

#[cfg(feature = "rust_decimal")]
selections! {
    [S] crate::types::basic::AsDecimal, S => crate::types::OclScalar<rust_decimal::Decimal>;
}

/// Picks the owner of a feature from the scopes `S`: `(innermost, (next, … ()))`.
pub trait Select<'a, S>: Selection<'a, S> {
    fn select(scopes: &S, cx: Cx<'a>) -> Val<'a, Self::Type>;
}

impl<'a, E: Expr<'a>, Rest> Select<'a, (E, Rest)> for Here {
    #[inline]
    fn select(scopes: &(E, Rest), cx: Cx<'a>) -> Val<'a, E::Type> {
        scopes.0.clone().val(cx)
    }
}

impl<'a, D: Select<'a, Rest>, E, Rest> Select<'a, (E, Rest)> for Outer<D> {
    #[inline]
    fn select(scopes: &(E, Rest), cx: Cx<'a>) -> Val<'a, D::Type> {
        D::select(&scopes.1, cx)
    }
}

impl<'a, D: Select<'a, S, Type = OclObject<L::Child>>, L: Link, S> Select<'a, S> for Up<D, L> {
    #[inline]
    fn select(scopes: &S, cx: Cx<'a>) -> Val<'a, Self::Type> {
        Val(match D::select(scopes, cx).0 {
            Ok(object) => Ok(object.view(L::up)),
            Err(undefined) => Err(undefined),
        })
    }
}

impl<'a, D: Select<'a, S, Type = OclVoid>, T: Type, S> Select<'a, S> for As<D, T> {
    fn select(scopes: &S, cx: Cx<'a>) -> Val<'a, T> {
        Val::from_any(D::select(scopes, cx).into_any())
    }
}

impl<'a, D: Select<'a, S, Type = F::Owner>, F: Feature<'a>, S> Select<'a, S> for Via<D, F> {
    #[inline]
    fn select(scopes: &S, cx: Cx<'a>) -> Val<'a, Self::Type> {
        F::apply(D::select(scopes, cx), (), cx).val(cx)
    }
}

impl<'a, S> Select<'a, S> for End {
    fn select(_: &S, _: Cx<'a>) -> Val<'a, OclVoid> {
        Val(Err(Undefined::Null))
    }
}

#[cfg(feature = "rust_decimal")]
impl<'a, E, Rest> Select<'a, (E, Rest)> for crate::types::basic::AsDecimal
where
    E: Expr<'a, Type = crate::types::OclReal>,
{
    fn select(scopes: &(E, Rest), cx: Cx<'a>) -> Val<'a, Self::Type> {
        use crate::value::{Foreign, Ops};
        Val(scopes.0.clone().val(cx).0.and_then(|number| {
            let decimal =
                cx.arena.keep_plain(number.to_decimal().ok_or(crate::Reason::BadArgument)?);
            Ok(Foreign::new(decimal, &const { Ops::named(|| "Decimal") }))
        }))
    }
}

/// Reads a bare name.
#[cfg_attr(not(debug_assertions), inline(always))]
pub fn read<'a, D, F, C, S>(_: Found<D, F, C>, scopes: &S, cx: Cx<'a>) -> F::Out
where
    D: Select<'a, S, Type = F::Owner>,
    F: Feature<'a>,
{
    F::apply(D::select(scopes, cx), (), cx)
}
