//! The operations of Integer and Real.

use core::{cmp::Ordering, marker::PhantomData};

use super::operations;
use crate::{
    Reason,
    data::{Arithmetic, Number},
    eval::{Expr, Feature, Operand, Try, Val},
    rules::Conforms,
    types::{Integer, OclVoid, Real, Type},
};

operations! {
    IntegerNames, integer for Integer { max: Extreme<Integer, true>, min: Extreme<Integer, false> };
    abs(n) -> Integer = n.checked_abs().ok_or(Reason::Overflow);
    floor(n) -> Integer = Ok(n);
    round(n) -> Integer = Ok(n);
    div(n, divisor: Integer) -> Integer = Arithmetic::Divide.on_integers(n, divisor);
    r#mod(n, divisor: Integer) -> Integer = remainder(n, divisor);
}

operations! {
    RealNames, real for Real { max: Extreme<Real, true>, min: Extreme<Real, false> };
    abs(x) -> Real = if x.compare(Number::Integer(0)).is_lt() { x.negate() } else { Ok(x) };
    floor(x) -> Integer = x.floor();
    round(x) -> Integer = x.round();
}

#[cfg_attr(not(debug_assertions), inline(always))]
fn remainder(n: i128, divisor: i128) -> Try<i128> {
    match (i64::try_from(n), i64::try_from(divisor)) {
        (_, Ok(0)) => Err(Reason::DivisionByZero),
        (Ok(n), Ok(divisor)) => Ok(n.wrapping_rem(divisor).into()),
        _ => Ok(n.wrapping_rem(divisor)),
    }
}

/// `a div b`.
#[cfg_attr(not(debug_assertions), inline(always))]
pub fn div<'a>(a: Val<'a, Integer>, b: Val<'a, Integer>) -> Val<'a, Integer> {
    integer::div::apply(a, (b, ()))
}

/// `a mod b`.
#[cfg_attr(not(debug_assertions), inline(always))]
pub fn modulo<'a>(a: Val<'a, Integer>, b: Val<'a, Integer>) -> Val<'a, Integer> {
    integer::r#mod::apply(a, (b, ()))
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
    Integer, Integer => Integer;
    Integer, Real => Real;
    Integer, OclVoid => Integer;
    Real, Integer => Real;
    Real, Real => Real;
    Real, OclVoid => Real;
}

/// `max`, or `min`, of a `T` and another number.
pub struct Extreme<T, const MAX: bool>(PhantomData<T>);

impl<'a, T, E: Expr<'a>, Common, const MAX: bool> Feature<'a, (E, ())> for Extreme<T, MAX>
where
    T: Widest<E::Type, Type = Common> + Conforms<'a, Common, ()>,
    E::Type: Conforms<'a, Common, ()>,
    Common: Type + 'static,
{
    type Owner = T;
    type Out = Val<'a, Common>;

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn apply(owner: Val<'a, T>, (other, ()): (E, ())) -> Self::Out {
        Val::attempt(|| {
            let (a, b) = (T::convert(owner.strict()?), E::Type::convert(other.value().strict()?));
            let beaten = if MAX { Ordering::Less } else { Ordering::Greater };
            Ok(if crate::data::Data::order(&a, &b) == beaten { b } else { a })
        })
    }
}
