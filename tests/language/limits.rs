//! What is too large is invalid, with that reason.

use ocl_runtime::{Reason, prelude::*};

const TOO_LARGE: Value<i128> = Value::Invalid(Reason::TooLarge);

#[test]
fn a_range_is_not_built() {
    table! { []
        "let all = Sequence{1..1000000000000} in Sequence{all->size(), all->at(7), all->last()}"
            => "Sequence{1000000000000, 7, 1000000000000}";
        "Set{1..1000000000000}->exists(n | n = 3)" => "true";
    }
}

#[test]
fn collections() {
    assert_eq!(ocl!(Sequence{1..10000001}->reverse()->size()), TOO_LARGE);
    assert_eq!(ocl!(Set{1..4000}->product(Set{1..4000})->size()), TOO_LARGE);
    let (min, max) = (i128::MIN, i128::MAX);
    assert_eq!(ocl!(min, max; Sequence{min..max}->size()), TOO_LARGE);
}

#[test]
fn nested_elements_count() {
    let rows = |n: i64| ocl!(n; let row = Sequence{1..9999}->reverse() in Sequence{1..n}->collectNested(i | row)->reverse()->size());
    assert_eq!(rows(1000), Value::Defined(1000));
    assert_eq!(rows(1001), TOO_LARGE);
}

#[test]
fn strings() {
    let doubled = |n: i64| ocl!(n; Sequence{1..n}->iterate(i; s : String = "x" | s + s).size());
    assert_eq!(doubled(26), Value::Defined(64 << 20));
    assert_eq!(doubled(27), TOO_LARGE);
    let text = "x".repeat(10_000);
    assert_eq!(ocl!(text; text.substituteAll("x", text).size()), TOO_LARGE);
    assert_eq!(
        ocl!(text, with = "$0".repeat(10_000); text.replaceAll("x+", with).size()),
        TOO_LARGE
    );
}

#[test]
fn recursion() {
    #[derive(OclModel)]
    #[def(down(n: Integer): Integer = if n = 0 then 0 else 1 + down(n - 1) endif)]
    struct Counter {}

    let down = |n: i64| ocl!(self = &Counter {}, n; down(n));
    assert_eq!(down(5_000), Value::Defined(5_000));
    assert_eq!(down(-1), Value::Invalid(Reason::TooDeep));
}

/// Fused into one type, this pipeline would keep rustc busy for hours.
#[test]
fn a_long_pipeline_compiles() {
    let sum = ocl!(Sequence{-1, 2}.abs()->select(x | x > 0)->collect(x | x + 1)->reject(x | x > 9)
        ->collect(x | x + 1)->select(x | x > 0)->collect(x | x + 1)->select(x | x > 0).abs()
        ->collect(x | x + 1)->select(x | x > 0)->collect(x | x + 1)->select(x | x > 0)
        ->collect(x | x + 1)->select(x | x > 0)->collect(x | x + 1)->select(x | x > 8)->sum());
    assert_eq!(sum, Value::Defined(9));
}
