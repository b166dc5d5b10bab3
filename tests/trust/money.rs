//! Arithmetic that meets a `Decimal` is decimal throughout.

use ocl_runtime::prelude::*;
use proptest::prelude::*;
use rust_decimal::Decimal;

use crate::seeded;

/// As OCL rounds: halves go upward.
fn round(x: Decimal) -> Decimal {
    (x + Decimal::new(5, 1)).floor()
}

proptest! {
    #![proptest_config(seeded(2_000))]

    #[test]
    fn every_grouping_gives_what_rust_decimal_does(
        cents in -10_000_000_i64..10_000_000, per_mille in 0_i64..300, count in 1_i64..50, parts in 1_i64..13,
    ) {
        let (price, rate) = (Decimal::new(cents, 2), Decimal::new(per_mille, 1));
        let (n, k, hundred) = (Decimal::from(count), Decimal::from(parts), Decimal::ONE_HUNDRED);
        macro_rules! same {
            ($($ocl:literal => $rust:expr,)*) => {$(
                let expected = $rust;
                prop_assert_eq!(ocl!(price, rate, count, parts, expected; $ocl), Value::Defined(true), "{}", $ocl);
            )*};
        }
        same! {
            "expected = price + (price * rate).round() / 100" => price + round(price * rate) / hundred,
            "expected = (price * rate).floor() / 100 + price" => (price * rate).floor() / hundred + price,
            "expected = price * (count / parts)" => price * (n / k),
            "expected = count / parts * price" => n / k * price,
            "expected = (1 + count / 100) * price" => (Decimal::ONE + n / hundred) * price,
            "expected = price * (1.19 - 0.19 / parts)" => price * (Decimal::new(119, 2) - Decimal::new(19, 2) / k),
            "expected = -(count / parts) + price" => -(n / k) + price,
            "expected = (count / parts - 7).abs() * price" => (n / k - Decimal::from(7)).abs() * price,
            "expected = Sequence{1..3}->collect(i | i / 10)->sum() * price" => Decimal::new(6, 1) * price,
            "expected = price.max(count / parts)" => price.max(n / k),
            "expected = ((price * rate).round() / 100 * count).round() / 100" => round(round(price * rate) / hundred * n) / hundred,
            "expected = ((price * 100).floor() * 3 / 100 * 100).floor()" => price * Decimal::from(300),
            "expected = (rate.max(count) / 100 * 100).floor()" => rate.max(n).floor(),
            "expected = (rate.min(1.005) * 100).round()" => round(rate.min(Decimal::new(1005, 3)) * hundred),
            "expected = price * rate.pow(2)" => price * rate * rate,
            "expected = price * (1 + count / 100).pow(3)" => (0..3).fold(price, |x, _| x * (Decimal::ONE + n / hundred)),
            "expected = count / parts" => n / k,
        }
    }
}

#[test]
fn integer_division_alone_is_binary() {
    assert_eq!(ocl!(1 / 3).defined(), Some(1.0 / 3.0));
    assert_eq!(ocl!(1 / 10 + 2 / 10).defined(), Some(0.1 + 0.2));
}

#[test]
fn a_float_makes_the_result_binary() {
    let (price, factor) = (Decimal::new(1, 1), 3.0_f64);
    assert_eq!(ocl!(price, factor; price * factor).defined(), Some(0.1 * 3.0));
}

#[derive(OclModel)]
#[invariant(in_cents: amount.scale() <= 2 and amount.round_dp(2) = amount)]
#[invariant(in_range: amount > Decimal::ZERO and amount <= Decimal::ONE_HUNDRED)]
struct Fee {
    amount: Decimal,
}

#[test]
fn methods_and_constants() {
    let broken =
        |digits, scale| crate::broken(Fee { amount: Decimal::new(digits, scale) }.validate());
    assert!(broken(250, 2).is_empty());
    assert_eq!(broken(2_501, 3), ["Fee::in_cents"]);
    assert_eq!(broken(101, 0), ["Fee::in_range"]);
}
