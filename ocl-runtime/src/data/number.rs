//! Integers and Reals, and exact comparison between them.

use core::{cmp::Ordering, hash::BuildHasher};

#[cfg(feature = "rust_decimal")]
use rust_decimal::Decimal;

use super::{Any, Data, Seed};
use crate::{Reason, eval::Try};

/// A Real literal in every precision that it may be compared in.
#[derive(Debug)]
pub struct RealLiteral {
    pub double: f64,
    pub single: f32,
    /// Digits and scale, if they fit a decimal.
    pub decimal: Option<(i128, u32)>,
}

impl RealLiteral {
    pub const fn from_bits(double: u64, single: u32, decimal: Option<(i128, u32)>) -> Self {
        Self { double: f64::from_bits(double), single: f32::from_bits(single), decimal }
    }
}

/// A value of type Real. It remembers what it was made from: an Integer stays one.
#[derive(Clone, Copy, Debug)]
pub enum Number {
    Integer(i128),
    /// Never NaN.
    Double(f64),
    /// Never NaN.
    Single(f32),
    Literal(&'static RealLiteral),
    #[cfg(feature = "rust_decimal")]
    Decimal(Decimal),
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Arithmetic {
    Add,
    Subtract,
    Multiply,
    Divide,
}

/// 2^127, the least `f64` above every `i128`.
const BEYOND_INTEGERS: f64 = -(i128::MIN as f64);

impl Arithmetic {
    /// Exact arithmetic; `Divide` rounds toward zero. The narrow paths come first, because the
    /// optimiser drops the wide ones where the fields' types bound the operands.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn on_integers(self, a: i128, b: i128) -> Try<i128> {
        let narrow = i64::try_from(a).ok().zip(i64::try_from(b).ok());
        match (self, narrow) {
            (Self::Add, _) => a.checked_add(b),
            (Self::Subtract, _) => a.checked_sub(b),
            (Self::Multiply, Some((a, b))) => Some(i128::from(a) * i128::from(b)),
            (Self::Multiply, None) => a.checked_mul(b),
            (Self::Divide, _) if b == 0 => return Err(Reason::DivisionByZero),
            (Self::Divide, Some((a, b))) if b != -1 => Some(i128::from(a / b)),
            (Self::Divide, _) => a.checked_div(b),
        }
        .ok_or(Reason::Overflow)
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn on_numbers(self, a: Number, b: Number) -> Try<Number> {
        if let (Number::Integer(a), Number::Integer(b), false) = (a, b, self == Self::Divide) {
            return self.on_integers(a, b).map(Number::Integer);
        }
        #[cfg(feature = "rust_decimal")]
        if let Some((a, b)) = a.decimals(b) {
            let result = match self {
                Self::Add => a.checked_add(b),
                Self::Subtract => a.checked_sub(b),
                Self::Multiply => a.checked_mul(b),
                Self::Divide if b.is_zero() => return Err(Reason::DivisionByZero),
                Self::Divide => a.checked_div(b),
            };
            return result.map(Number::Decimal).ok_or(Reason::Overflow);
        }
        let (a, b) = (a.to_f64(), b.to_f64());
        let result = match self {
            Self::Add => a + b,
            Self::Subtract => a - b,
            Self::Multiply => a * b,
            Self::Divide if b == 0.0 => return Err(Reason::DivisionByZero),
            Self::Divide => a / b,
        };
        if result.is_finite() { Ok(Number::Double(result)) } else { Err(Reason::Overflow) }
    }
}

impl Number {
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn to_f64(self) -> f64 {
        match self {
            Self::Integer(n) => i64::try_from(n).map_or_else(|_| n as f64, |n| n as f64),
            Self::Double(x) => x,
            Self::Single(x) => x.into(),
            Self::Literal(literal) => literal.double,
            #[cfg(feature = "rust_decimal")]
            Self::Decimal(d) => decimal_to_f64(d),
        }
    }

    /// The `f64` that prints like this number: 0.1 for the `f32` 0.1.
    pub fn to_printed_f64(self) -> f64 {
        match self {
            Self::Single(x) => alloc::format!("{x:e}").parse().unwrap_or(x.into()),
            other => other.to_f64(),
        }
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn compare(self, other: Self) -> Ordering {
        #[cfg(feature = "rust_decimal")]
        if let Some((a, b)) = self.decimals(other) {
            return a.cmp(&b);
        }
        match (self, other) {
            (Self::Integer(a), Self::Integer(b)) => a.cmp(&b),
            (Self::Integer(a), b) => compare_exactly(a, b.to_f64()),
            (a, Self::Integer(b)) => compare_exactly(b, a.to_f64()).reverse(),
            (Self::Single(a), Self::Literal(b)) => compare_floats(a.into(), b.single.into()),
            (Self::Literal(a), Self::Single(b)) => compare_floats(a.single.into(), b.into()),
            (a, b) => compare_floats(a.to_f64(), b.to_f64()),
        }
    }

    #[inline]
    pub fn negate(self) -> Try<Self> {
        Ok(match self {
            Self::Integer(n) => Self::Integer(n.checked_neg().ok_or(Reason::Overflow)?),
            Self::Single(x) => Self::Single(-x),
            #[cfg(feature = "rust_decimal")]
            Self::Decimal(d) => Self::Decimal(-d),
            other => Self::Double(-other.to_f64()),
        })
    }

    #[inline]
    pub fn floor(self) -> Try<i128> {
        let x = match self {
            Self::Integer(n) => return Ok(n),
            #[cfg(feature = "rust_decimal")]
            Self::Decimal(d) => return Ok(d.floor().normalize().mantissa()),
            other => other.to_f64(),
        };
        if !(-BEYOND_INTEGERS..BEYOND_INTEGERS).contains(&x) {
            return Err(Reason::Overflow);
        }
        let truncated = x as i128;
        Ok(truncated - i128::from(truncated as f64 > x))
    }

    /// Halves go upward. Adding 0.5 first would round 0.49999999999999994 to 1.
    #[inline]
    pub fn round(self) -> Try<i128> {
        const HALF: Number =
            Number::Literal(&RealLiteral { double: 0.5, single: 0.5, decimal: Some((5, 1)) });
        let floor = self.floor()?;
        let fraction = Arithmetic::Subtract.on_numbers(self, Self::Integer(floor))?;
        Ok(floor + i128::from(fraction.compare(HALF).is_ge()))
    }

    /// Both numbers as decimals, if one is a decimal and the other is exact too.
    #[cfg(feature = "rust_decimal")]
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn decimals(self, other: Self) -> Option<(Decimal, Decimal)> {
        if !matches!(self, Self::Decimal(_)) && !matches!(other, Self::Decimal(_)) {
            return None;
        }
        self.to_decimal().zip(other.to_decimal())
    }

    /// The same number as a decimal, unless it is binary or too long.
    #[cfg(feature = "rust_decimal")]
    #[inline]
    pub fn to_decimal(self) -> Option<Decimal> {
        let (digits, scale) = match self {
            Self::Decimal(d) => return Some(d),
            Self::Integer(n) => (n, 0),
            Self::Literal(literal) => literal.decimal?,
            Self::Double(_) | Self::Single(_) => return None,
        };
        Decimal::try_from_i128_with_scale(digits, scale).ok()
    }
}

/// Correctly rounded, so that a decimal hashes like the literal that equals it.
#[cfg(feature = "rust_decimal")]
fn decimal_to_f64(d: Decimal) -> f64 {
    if d.mantissa().unsigned_abs() < 1 << 53 && d.scale() <= 22 {
        return d.mantissa() as f64 / 10_i128.pow(d.scale()) as f64;
    }
    alloc::format!("{d}").parse().unwrap_or_default()
}

#[cfg_attr(not(debug_assertions), inline(always))]
fn compare_floats(a: f64, b: f64) -> Ordering {
    if a < b {
        Ordering::Less
    } else if a > b {
        Ordering::Greater
    } else {
        Ordering::Equal
    }
}

#[cfg_attr(not(debug_assertions), inline(always))]
fn compare_exactly(n: i128, x: f64) -> Ordering {
    if n.unsigned_abs() <= 1 << 53 {
        compare_floats(n as i64 as f64, x)
    } else if x >= BEYOND_INTEGERS {
        Ordering::Less
    } else if x < -BEYOND_INTEGERS {
        Ordering::Greater
    } else {
        // Near so large an integer, a float has no fraction to lose.
        n.cmp(&(x as i128))
    }
}

impl<'a> Data<'a> for i128 {
    const DETACHED: bool = true;

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn equal(&self, other: &Self) -> bool {
        self == other
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn hash(&self, seed: &Seed) -> u64 {
        seed.hash_one(self)
    }

    #[inline]
    fn order(&self, other: &Self) -> Ordering {
        self.cmp(other)
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn into_any(self) -> Any<'a> {
        Any::Number(Number::Integer(self))
    }
}

impl<'a> Data<'a> for Number {
    const DETACHED: bool = true;

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn equal(&self, other: &Self) -> bool {
        self.compare(*other).is_eq()
    }

    #[inline]
    fn hash(&self, seed: &Seed) -> u64 {
        if let Ok(whole) = self.floor()
            && self.compare(Self::Integer(whole)).is_eq()
        {
            return seed.hash_one(whole);
        }
        // An `f32` equals both its widening and the literal that prints like it: all hash as that.
        let x = self.to_f64();
        let single = x as f32;
        let x = if f64::from(single) == x { Self::Single(single).to_printed_f64() } else { x };
        seed.hash_one(x.to_bits())
    }

    #[inline]
    fn order(&self, other: &Self) -> Ordering {
        self.compare(*other)
    }

    #[inline]
    fn into_any(self) -> Any<'a> {
        Any::Number(self)
    }
}
