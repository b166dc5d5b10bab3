//! Integers and Reals, and exact comparison between them.

use core::cmp::Ordering;

#[cfg(feature = "rust_decimal")]
use rust_decimal::Decimal;

use super::{Hashing, Met};
use crate::{Reason, outcome::Try};

/// A Real literal in every precision that it may be compared in.
#[derive(Debug)]
pub struct RealLiteral {
    pub double: f64,
    pub single: f32,
    /// Digits and scale, if they fit 128 bits.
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
    /// Computed from Integers and literals alone, both ways: it is the decimal where it meets one,
    /// and the `f64` anywhere else.
    #[cfg(feature = "rust_decimal")]
    Open(f64, Decimal),
    /// As `Open`, for one Integer divided by another. The decimal waits until it is needed.
    #[cfg(feature = "rust_decimal")]
    Quotient(i64, i64),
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

/// 2^53, from which on an `f64` has no fraction and leaves out integers.
const BEYOND_FRACTIONS: f64 = (1_u64 << 53) as f64;

impl Arithmetic {
    /// Exact arithmetic; `Divide` rounds toward zero. The narrow paths come first, because the
    /// optimiser drops the wide ones where the fields' types bound the operands.
    #[inline]
    pub fn on_integers(self, a: i128, b: i128) -> Try<i128> {
        let is_narrow = a == i128::from(a as i64) && b == i128::from(b as i64);
        let result = match self {
            Self::Add => a.checked_add(b),
            Self::Subtract => a.checked_sub(b),
            Self::Multiply if is_narrow => Some(i128::from(a as i64) * i128::from(b as i64)),
            Self::Multiply => a.checked_mul(b),
            Self::Divide if b == 0 => return Err(Reason::DivisionByZero),
            Self::Divide if is_narrow && b != -1 => Some(i128::from(a as i64 / b as i64)),
            Self::Divide => a.checked_div(b),
        };
        match result {
            Some(result) => Ok(result),
            None => Err(Reason::Overflow),
        }
    }

    #[inline]
    pub fn on_numbers(self, a: Number, b: Number) -> Try<Number> {
        if let (Number::Integer(a), Number::Integer(b), false) = (a, b, self == Self::Divide) {
            return self.on_integers(a, b).map(Number::Integer);
        }
        #[cfg(feature = "rust_decimal")]
        if !a.is_binary() && !b.is_binary() {
            return self.on_exact(a, b);
        }
        self.on_floats(a.to_f64(), b.to_f64()).map(Number::Double)
    }

    #[inline]
    fn on_floats(self, a: f64, b: f64) -> Try<f64> {
        let result = match self {
            Self::Add => a + b,
            Self::Subtract => a - b,
            Self::Multiply => a * b,
            Self::Divide if b == 0.0 => return Err(Reason::DivisionByZero),
            Self::Divide => a / b,
        };
        if result.is_finite() { Ok(result) } else { Err(Reason::Overflow) }
    }

    /// For operands that no `f32` or `f64` has gone into.
    #[cfg(feature = "rust_decimal")]
    fn on_exact(self, a: Number, b: Number) -> Try<Number> {
        let decimal = || {
            let (a, b) = a.to_decimal().zip(b.to_decimal()).ok_or(Reason::Overflow)?;
            let result = match self {
                Self::Add => a.checked_add(b),
                Self::Subtract => a.checked_sub(b),
                Self::Multiply => a.checked_mul(b),
                Self::Divide if b.is_zero() => return Err(Reason::DivisionByZero),
                Self::Divide => a.checked_div(b),
            };
            result.ok_or(Reason::Overflow)
        };
        if matches!(a, Number::Decimal(_)) || matches!(b, Number::Decimal(_)) {
            return decimal().map(Number::Decimal);
        }
        let double = self.on_floats(a.to_f64(), b.to_f64())?;
        if let (Number::Integer(a), Number::Integer(b)) = (a, b)
            && let (Ok(a), Ok(b)) = (a.try_into(), b.try_into())
        {
            return Ok(Number::Quotient(a, b));
        }
        Ok(decimal().map_or(Number::Double(double), |decimal| Number::Open(double, decimal)))
    }
}

impl Number {
    /// The number that a string spells.
    pub fn parse(text: &str) -> Option<Self> {
        let double = text.parse().ok().filter(|x: &f64| x.is_finite())?;
        #[cfg(feature = "rust_decimal")]
        if let Ok(decimal) = text.parse().or_else(|_| Decimal::from_scientific(text)) {
            return Some(Self::Open(double, decimal));
        }
        Some(Self::Double(double))
    }

    #[inline]
    pub fn to_f64(self) -> f64 {
        match self {
            Self::Integer(n) if n == i128::from(n as i64) => n as i64 as f64,
            Self::Integer(n) => n as f64,
            Self::Double(x) => x,
            Self::Single(x) => x.into(),
            Self::Literal(literal) => literal.double,
            #[cfg(feature = "rust_decimal")]
            Self::Decimal(d) => decimal_to_f64(d),
            #[cfg(feature = "rust_decimal")]
            Self::Open(x, _) => x,
            #[cfg(feature = "rust_decimal")]
            Self::Quotient(a, b) => a as f64 / b as f64,
        }
    }

    /// The `f64` that prints like this number: 0.1 for the `f32` 0.1.
    pub fn to_printed_f64(self) -> f64 {
        match self {
            Self::Single(x) => alloc::format!("{x:e}").parse().unwrap_or(x.into()),
            other => other.to_f64(),
        }
    }

    #[inline]
    pub fn compare(self, other: Self) -> Ordering {
        match (self, other) {
            (Self::Integer(a), Self::Integer(b)) => a.cmp(&b),
            (Self::Double(a), Self::Double(b)) => compare_floats(a, b),
            (Self::Double(a), Self::Literal(b)) => compare_floats(a, b.double),
            (Self::Double(a), Self::Integer(b)) => compare_exactly(b, a).reverse(),
            (a, b) => a.compare_mixed(b),
        }
    }

    fn compare_mixed(self, other: Self) -> Ordering {
        match (self, other) {
            #[cfg(feature = "rust_decimal")]
            (Self::Decimal(a), b) => compare_decimal(a, b),
            #[cfg(feature = "rust_decimal")]
            (a, Self::Decimal(b)) => compare_decimal(b, a).reverse(),
            (Self::Integer(a), b) => compare_exactly(a, b.to_f64()),
            (a, Self::Integer(b)) => compare_exactly(b, a.to_f64()).reverse(),
            (Self::Single(a), Self::Literal(b)) => compare_floats(a.into(), b.single.into()),
            (Self::Literal(a), Self::Single(b)) => compare_floats(a.single.into(), b.into()),
            (a, b) => compare_floats(a.to_f64(), b.to_f64()),
        }
    }

    /// Equal numbers have one `f64`, and where that leaves out integers, one floor.
    #[inline]
    pub fn hash(self, hashing: &mut Hashing<'_>) -> u64 {
        match self {
            Self::Integer(n) => hashing.of(n),
            real => real.hash_real(hashing),
        }
    }

    fn hash_real(self, hashing: &mut Hashing<'_>) -> u64 {
        let x = self.to_f64();
        hashing.meet(Met::REAL);
        match self {
            Self::Single(_) => hashing.meet(Met::SINGLE),
            Self::Literal(literal) if f64::from(literal.single) != x => hashing.meet(Met::LITERAL),
            #[cfg(feature = "rust_decimal")]
            Self::Decimal(_) => hashing.meet(Met::DECIMAL),
            _ => {}
        }
        #[cfg(feature = "rust_decimal")]
        if !matches!(self, Self::Decimal(_))
            && self
                .to_decimal()
                .is_some_and(|it| x.abs() >= BEYOND_FRACTIONS || decimal_to_f64(it) != x)
        {
            hashing.meet(Met::ROUNDED);
        }
        match if x.abs() < BEYOND_FRACTIONS { Self::Double(x).whole() } else { self.floor().ok() } {
            Some(whole) => hashing.of(whole),
            None => hashing.of(x.to_bits()),
        }
    }

    /// Whether both are within 10⁻⁸, and neither is an Integer or a `Decimal`.
    pub fn is_near(self, other: Self) -> bool {
        let is_exact = |number| match number {
            #[cfg(feature = "rust_decimal")]
            Self::Decimal(_) => true,
            other => matches!(other, Self::Integer(_)),
        };
        !is_exact(self) && !is_exact(other) && (self.to_f64() - other.to_f64()).abs() <= 1e-8
    }

    /// The same number as a decimal, if `other` is one and this is not binary.
    #[inline]
    pub fn like(self, other: Self) -> Self {
        match other {
            #[cfg(feature = "rust_decimal")]
            Self::Decimal(_) => self.to_decimal().map_or(self, Self::Decimal),
            _ => self,
        }
    }

    /// A whole power of a number that is not binary is not binary either.
    #[cfg(feature = "std")]
    pub fn pow(self, exponent: Self) -> Try<Self> {
        let double = self.to_f64().powf(exponent.to_f64());
        if !double.is_finite() {
            return Err(Reason::NotANumber);
        }
        #[cfg(feature = "rust_decimal")]
        if !exponent.is_binary()
            && let Some(power) = self.to_decimal().zip(exponent.whole()).and_then(decimal_power)
        {
            return Ok(Self::Open(double, power).like(self).like(exponent));
        }
        Ok(Self::Double(double))
    }

    /// The Integer that equals the number.
    pub fn whole(self) -> Option<i128> {
        self.floor().ok().filter(|whole| self.compare(Self::Integer(*whole)).is_eq())
    }

    #[inline]
    pub fn negate(self) -> Try<Self> {
        Ok(match self {
            Self::Integer(n) => Self::Integer(n.checked_neg().ok_or(Reason::Overflow)?),
            Self::Single(x) => Self::Single(-x),
            #[cfg(feature = "rust_decimal")]
            Self::Decimal(d) => Self::Decimal(-d),
            #[cfg(feature = "rust_decimal")]
            exact if let Some(d) = exact.to_decimal() => Self::Open(-exact.to_f64(), -d),
            other => Self::Double(-other.to_f64()),
        })
    }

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
    pub fn round(self) -> Try<i128> {
        let floor = self.floor()?;
        let upward = match self {
            Self::Integer(_) => false,
            #[cfg(feature = "rust_decimal")]
            Self::Decimal(d) => d - d.floor() >= Decimal::new(5, 1),
            other => other.to_f64() - floor as f64 >= 0.5,
        };
        Ok(floor + i128::from(upward))
    }

    #[cfg(feature = "rust_decimal")]
    #[inline]
    fn is_binary(self) -> bool {
        matches!(self, Self::Double(_) | Self::Single(_))
    }

    /// The same number as a decimal, unless it is binary or too large. A literal with more digits
    /// than a decimal has is rounded.
    #[cfg(feature = "rust_decimal")]
    pub fn to_decimal(self) -> Option<Decimal> {
        let (mut digits, mut scale) = match self {
            Self::Decimal(d) | Self::Open(_, d) => return Some(d),
            Self::Quotient(a, b) => return Decimal::from(a).checked_div(b.into()),
            Self::Integer(n) => (n, 0),
            Self::Literal(literal) => literal.decimal?,
            Self::Double(_) | Self::Single(_) => return None,
        };
        let mut rounded = digits;
        loop {
            if let Ok(decimal) = Decimal::try_from_i128_with_scale(rounded, scale) {
                return (rounded != 0 || self.to_f64() == 0.0).then_some(decimal);
            }
            (rounded, digits) = (digits / 10 + digits % 10 / 5, digits / 10);
            scale = scale.checked_sub(1).filter(|_| rounded != 0)?;
        }
    }
}

#[cfg(feature = "rust_decimal")]
fn compare_decimal(a: Decimal, other: Number) -> Ordering {
    if let Some(b) = other.to_decimal() {
        return a.cmp(&b);
    }
    let (x, y) = (decimal_to_f64(a), other.to_f64());
    if x.abs() < BEYOND_FRACTIONS {
        return compare_floats(x, y);
    }
    let (floor, fraction) = (a.floor().normalize().mantissa(), a.cmp(&a.floor()));
    Number::Integer(floor).compare(other).then(fraction)
}

#[cfg(all(feature = "rust_decimal", feature = "std"))]
fn decimal_power((base, exponent): (Decimal, i128)) -> Option<Decimal> {
    let (bits, mut power) = (exponent.unsigned_abs(), Decimal::ONE);
    for bit in (0..u128::BITS - bits.leading_zeros()).rev() {
        power = power.checked_mul(power)?;
        power = if bits >> bit & 1 == 1 { power.checked_mul(base)? } else { power };
    }
    let power = if exponent < 0 { Decimal::ONE.checked_div(power)? } else { power };
    // So small a decimal would have fewer digits than an `f64`.
    (base.is_zero() || power.abs() >= Decimal::new(1, 12)).then_some(power)
}

/// Correctly rounded, so that a decimal hashes like the literal that equals it.
#[cfg(feature = "rust_decimal")]
fn decimal_to_f64(d: Decimal) -> f64 {
    if d.mantissa().unsigned_abs() < 1 << 53 && d.scale() <= 22 {
        return d.mantissa() as f64 / 10_i128.pow(d.scale()) as f64;
    }
    alloc::format!("{d}").parse().unwrap_or_default()
}

#[inline]
fn compare_floats(a: f64, b: f64) -> Ordering {
    if a < b {
        Ordering::Less
    } else if a > b {
        Ordering::Greater
    } else {
        Ordering::Equal
    }
}

#[inline]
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
