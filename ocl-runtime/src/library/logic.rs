//! Kleene logic, and comparison.

use core::cmp::Ordering;

use crate::{
    Reason,
    eval::{Expr, Operand, Res, Tracer, Undefined, Val},
    rules::{Comparable, Conforms, Ordered},
    types::Boolean,
};

/// An operand that must be a Boolean.
#[cfg_attr(not(debug_assertions), inline(always))]
pub fn boolean<'a, E: Expr<'a, Type: Conforms<'a, Boolean, ()>>>(operand: E) -> Res<bool> {
    operand.value().map(E::Type::convert)
}

/// A chain of `and`s, which `false` decides, or of `or`s, which `true` decides.
pub struct Junction<'a, const ON: bool> {
    decisive: bool,
    result: Res<bool>,
    tracer: Tracer<'a, ON>,
    /// Where the notes of the chain, and of its latest operand, begin.
    start: usize,
    latest: usize,
}

impl<'a, const ON: bool> Junction<'a, ON> {
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn new(decisive: bool, tracer: Tracer<'a, ON>) -> Self {
        Self {
            decisive,
            result: Ok(!decisive),
            tracer,
            start: tracer.mark(),
            latest: tracer.mark(),
        }
    }

    /// Adds an operand, and tells whether the result is still open.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn add(&mut self, operand: Res<bool>) -> bool {
        if operand == Ok(self.decisive) {
            self.tracer.forget(self.start, self.latest);
            self.result = operand;
            return false;
        }
        if self.is_changed_by(operand) {
            self.result = operand;
        }
        self.latest = self.tracer.mark();
        true
    }

    /// The decisive value outweighs invalid, and invalid outweighs null.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn is_changed_by(&self, operand: Res<bool>) -> bool {
        match (operand, self.result) {
            (Ok(value), _) => value == self.decisive,
            (Err(_), Err(Undefined::Invalid(_))) => false,
            (Err(undefined), result) => {
                result.is_ok() || matches!(undefined, Undefined::Invalid(_))
            }
        }
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn end(self) -> Val<'a, Boolean> {
        Val(self.result)
    }
}

#[cfg_attr(not(debug_assertions), inline(always))]
pub fn not<'a>(operand: Res<bool>) -> Val<'a, Boolean> {
    Val(operand.map(|value| !value))
}

#[cfg_attr(not(debug_assertions), inline(always))]
pub fn xor<'a>(a: Res<bool>, b: Res<bool>) -> Val<'a, Boolean> {
    Val(match (a, b) {
        (Ok(a), Ok(b)) => Ok(a != b),
        (Err(invalid @ Undefined::Invalid(_)), _) | (_, Err(invalid @ Undefined::Invalid(_))) => {
            Err(invalid)
        }
        _ => Err(Undefined::Null),
    })
}

/// The condition of an `if`.
#[cfg_attr(not(debug_assertions), inline(always))]
pub fn condition(condition: Res<bool>) -> Result<bool, Reason> {
    condition.strict()
}

#[cfg_attr(not(debug_assertions), inline(always))]
pub fn equal<'a, A: Expr<'a, Type: Comparable<B::Type>>, B: Expr<'a>>(
    a: A,
    b: B,
) -> Val<'a, Boolean> {
    Val::attempt(
        #[cfg_attr(not(debug_assertions), inline(always))]
        || {
            Ok(match (&a.value().nullable()?, &b.value().nullable()?) {
                (Some(a), Some(b)) => <A::Type as Comparable<B::Type>>::equal(a, b),
                (a, b) => a.is_none() && b.is_none(),
            })
        },
    )
}

#[cfg_attr(not(debug_assertions), inline(always))]
pub fn not_equal<'a, A: Expr<'a, Type: Comparable<B::Type>>, B: Expr<'a>>(
    a: A,
    b: B,
) -> Val<'a, Boolean> {
    not(equal(a, b).0)
}

/// `x = null`, which need not read a collection's elements.
#[cfg_attr(not(debug_assertions), inline(always))]
pub fn is_null<'a, E: Expr<'a>>(operand: E) -> Val<'a, Boolean> {
    Val(match operand.undefined() {
        Some(invalid @ Undefined::Invalid(_)) => Err(invalid),
        undefined => Ok(undefined.is_some()),
    })
}

/// An operand of OCL 1.3's `=`, to which null is as undefined as invalid.
#[cfg_attr(not(debug_assertions), inline(always))]
pub fn null_as_invalid<'a, E: Expr<'a>>(operand: E) -> Val<'a, E::Type> {
    Val::of_try(operand.value().strict())
}

/// An operand of the Amsterdam dialect's strong `=`, to which invalid is the same as null.
#[cfg_attr(not(debug_assertions), inline(always))]
pub fn invalid_as_null<'a, E: Expr<'a>>(operand: E) -> Val<'a, E::Type> {
    Val::of_element(operand.value().ok())
}

macro_rules! comparisons {
    ($($name:ident $test:ident),*) => {$(
        #[cfg_attr(not(debug_assertions), inline(always))]
        pub fn $name<'a, A: Expr<'a, Type: Ordered<'a, B::Type>>, B: Expr<'a>>(a: A, b: B) -> Val<'a, Boolean> {
            Val::attempt(#[cfg_attr(not(debug_assertions), inline(always))] || A::Type::compare(&a.value().strict()?, &b.value().strict()?).map(Ordering::$test))
        }
    )*};
}

comparisons!(less is_lt, greater is_gt, less_or_equal is_le, greater_or_equal is_ge);
