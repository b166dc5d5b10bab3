//! The operations of Integer and Real.

use core::{cmp::Ordering, marker::PhantomData};

use super::table::operations;
use crate::{
    Reason,
    context::Cx,
    expr::{Expr, Feature},
    outcome::Try,
    types::{Fallback, OclInteger, OclReal, OclVoid, Probe, Repr, Type, Val},
    typing::Conforms,
    value::{Any, Arithmetic, Number},
};

operations! {
    IntegerNames, of_integers for OclInteger, |cx| { max: Extreme<OclInteger, true>, min: Extreme<OclInteger, false> };
    abs(n) -> OclInteger = n.checked_abs().ok_or(Reason::Overflow);
    floor(n) -> OclInteger = Ok(n);
    round(n) -> OclInteger = Ok(n);
    div(n, divisor: OclInteger) -> OclInteger = Arithmetic::Divide.on_integers(n, divisor);
    r#mod(n, divisor: OclInteger) -> OclInteger = remainder(n, divisor);
}

operations! {
    RealNames, of_reals for OclReal, |cx| { max: Extreme<OclReal, true>, min: Extreme<OclReal, false> };
    abs(x) -> OclReal = if x.compare(Number::Integer(0)).is_lt() { x.negate() } else { Ok(x) };
    floor(x) -> OclInteger = x.floor();
    round(x) -> OclInteger = x.round();
}

#[inline]
fn remainder(n: i128, divisor: i128) -> Try<i128> {
    match (i64::try_from(n), i64::try_from(divisor)) {
        (_, Ok(0)) => Err(Reason::DivisionByZero),
        (Ok(n), Ok(divisor)) => Ok(n.wrapping_rem(divisor).into()),
        _ => Ok(n.wrapping_rem(divisor)),
    }
}

/// `a div b`.
#[inline]
pub fn div<'a>(a: Val<'a, OclInteger>, b: Val<'a, OclInteger>, cx: Cx<'a>) -> Val<'a, OclInteger> {
    of_integers::div::of(a, b, cx)
}

/// `a mod b`.
#[inline]
pub fn modulo<'a>(
    a: Val<'a, OclInteger>,
    b: Val<'a, OclInteger>,
    cx: Cx<'a>,
) -> Val<'a, OclInteger> {
    of_integers::r#mod::of(a, b, cx)
}

/// The probe for what `round` or `floor` gave for a `source`, where that is then divided.
#[inline]
pub fn rounding<'a, S: Expr<'a>, R: Expr<'a>>(_source: &S, _: &R) -> Probe<(S::Type, R::Type)> {
    Probe::NEW
}

impl Probe<(OclReal, OclInteger)> {
    /// The Integer as a Real, which is a decimal if the source was one.
    #[inline]
    pub fn ocl_like<'a>(
        &self,
        source: impl Expr<'a, Type = OclReal>,
        rounded: impl Expr<'a, Type = OclInteger>,
        cx: Cx<'a>,
    ) -> Val<'a, OclReal> {
        let (source, rounded) = (source.val(cx).0, rounded.val(cx).0.map(Number::Integer));
        Val(rounded.map(|it| source.map_or(it, |source| it.like(source))))
    }
}

impl<T> Fallback<T> {
    #[inline]
    pub fn ocl_like<S, R>(&self, _: S, rounded: R, _: Cx<'_>) -> R {
        rounded
    }
}

/// The common type of two numbers.
#[diagnostic::on_unimplemented(
    message = "OCL type error: expected a number, found `{B}`",
    label = "not a number"
)]
pub trait Widest<B> {
    type Type: Type + 'static;
}

macro_rules! widest {
    ($($a:ty, $b:ty => $common:ty;)*) => {$(
        #[diagnostic::do_not_recommend]
        impl Widest<$b> for $a {
            type Type = $common;
        }
    )*};
}

widest! {
    OclInteger, OclInteger => OclInteger;
    OclInteger, OclReal => OclReal;
    OclInteger, OclVoid => OclInteger;
    OclReal, OclInteger => OclReal;
    OclReal, OclReal => OclReal;
    OclReal, OclVoid => OclReal;
}

/// `max`, or `min`, of a `T` and another number.
pub struct Extreme<T, const MAX: bool>(PhantomData<T>);

impl<'a, T, E: Expr<'a>, Common, const MAX: bool> Feature<'a, (E, ())> for Extreme<T, MAX>
where
    T: Widest<E::Type, Type = Common> + Conforms<Common, ()>,
    E::Type: Conforms<Common, ()>,
    Common: Type + 'static,
{
    type Owner = T;
    type Out = Val<'a, Common>;

    #[inline]
    fn apply(owner: Val<'a, T>, (other, ()): (E, ()), cx: Cx<'a>) -> Self::Out {
        let beaten = if MAX { Ordering::Less } else { Ordering::Greater };
        Val::of(T::convert(owner).strict().and_then(|a| {
            let b = E::Type::convert(other.val(cx)).strict()?;
            Ok(match (a.clone().into_any(), b.clone().into_any()) {
                (Any::Number(x), Any::Number(y)) if const { Common::IS_REAL } => {
                    let best = if x.compare(y) == beaten { y.like(x) } else { x.like(y) };
                    Val::<Common>::from_any(Ok(Any::Number(best))).strict()?
                }
                (Any::Number(x), Any::Number(y)) if x.compare(y) == beaten => b,
                _ => a,
            })
        }))
    }
}
