//! Integer and Real.

use ocl_runtime::{Reason, prelude::*};

const MAX: i128 = i128::MAX;
const MIN: i128 = i128::MIN;

#[test]
fn integers_are_exact_until_they_leave_128_bits() {
    rows!(STRICT "a + b" for a: i128, b: i128; 2, 3 => "5"; MAX, MIN => "-1"; MAX, 1 => "invalid";);
    rows!(STRICT "a - b" for a: u8, b: u64; 1, 2 => "-1"; 0, (u64::MAX) => "-18446744073709551615";);
    rows!(STRICT "a * b" for a: i128, b: i128;
        (-4), 3 => "-12"; (1 << 63), (1 << 63) => "85070591730234615865843651857942052864";
        MIN, (-1) => "invalid";);
    rows!(STRICT "Sequence{-a, a.abs(), a.floor(), a.round()}" for a: i128;
        (-3) => "Sequence{3, 3, -3, -3}"; MIN => "invalid";);
}

#[test]
fn division() {
    rows!(STRICT "a / b" for a: i64, b: i64; 7, 2 => "3.5"; 4, 2 => "2.0"; 0, 0 => "invalid";);
    rows!(STRICT "a div b" for a: i128, b: i128;
        7, 2 => "3"; (-7), 2 => "-3"; 7, (-2) => "-3"; 1, 0 => "invalid"; MIN, (-1) => "invalid";);
    rows!(STRICT "a.mod(b)" for a: i128, b: i128;
        7, 2 => "1"; (-7), 2 => "-1"; 7, (-2) => "1"; 1, 0 => "invalid"; MIN, (-1) => "0";);
}

#[test]
fn integers_mix_with_reals() {
    rows!(STRICT "Sequence{n + x, n - x, n * x, n / x}" for n: i64, x: f64;
        3, 0.5 => "Sequence{3.5, 2.5, 1.5, 6.0}"; 3, 0.0 => "invalid"; 3, (f64::NAN) => "invalid";);
    rows!(STRICT "Sequence{x + n, x - n, x * n, x / n}" for x: f64, n: i64;
        0.5, 2 => "Sequence{2.5, -1.5, 1.0, 0.25}"; 0.5, 0 => "invalid"; (f64::MAX), 2 => "invalid";);
    rows!(STRICT "Sequence{n.max(x), n.min(x), x.max(n), x.min(n)}" for n: i64, x: f64;
        2, 2.5 => "Sequence{2.5, 2.0, 2.5, 2.0}"; (-1), (-4.0) => "Sequence{-1.0, -4.0, -1.0, -4.0}";);
}

#[test]
fn rounding() {
    rows!(STRICT "Sequence{x.floor(), x.round()}" for x: f64;
        2.5 => "Sequence{2, 3}"; (-2.5) => "Sequence{-3, -2}"; (-0.0) => "Sequence{0, 0}";
        0.499_999_999_999_999_94 => "Sequence{0, 0}"; 1e39 => "invalid"; (f64::INFINITY) => "invalid";);
    rows!(STRICT "Sequence{x.abs(), -x}" for x: f64;
        (-1.5) => "Sequence{1.5, 1.5}"; 0.0 => "Sequence{0.0, 0.0}";);
}

#[test]
fn an_integer_and_a_real_compare_exactly() {
    rows!(STRICT "Sequence{n < x, n <= x, x < n, n >= x, n > x}" for n: i64, x: f64;
        1, 1.0 => "Sequence{false, true, false, true, false}";
        1, 1.5 => "Sequence{true, true, false, false, false}";
        ((1 << 53) + 1), 9_007_199_254_740_992.0 => "Sequence{false, false, true, true, true}";
        1, (f64::NAN) => "invalid";);
    rows!(TAKES_NULL "Sequence{n = x, x <> n}" for n: i64, x: f64;
        1, 1.0 => "Sequence{true, false}"; 0, (-0.0) => "Sequence{true, false}";
        1, null => "Sequence{false, true}"; null, 1.0 => "Sequence{false, true}";
        null, null => "Sequence{true, false}";);
}

#[test]
fn a_literal_takes_the_precision_of_what_it_meets() {
    let (single, decimal) = (0.1_f32, rust_decimal::Decimal::new(1, 1));
    table! { [single, decimal]
        "single = 0.1 and -single = -0.1" => "true";
        "decimal * 3 = 0.3" => "true";
        "0.1 * 3 = 0.3" => "false";
    }
}

#[test]
fn invalid_has_a_reason() {
    assert_eq!(ocl!(1.mod(0)), Value::Invalid(Reason::DivisionByZero));
    assert_eq!(ocl!(n = MAX; n + 1), Value::Invalid(Reason::Overflow));
    assert_eq!(ocl!(x = f64::NAN; x), Value::Invalid(Reason::NotANumber));
    assert_eq!(ocl!(null.abs()), Value::Invalid(Reason::NullOperand));
}

#[test]
fn powers_and_roots_are_reals() {
    rows! { STRICT "x.pow(n)" for x: i64, n: f64;
        2, 10.0 => "1024.0";
        4, (-0.5) => "0.5";
        0, (-1.0) => "invalid";
    }
    rows! { STRICT "x.sqrt()" for x: f64;
        2.25 => "1.5";
        (-1.0) => "invalid";
    }
}
