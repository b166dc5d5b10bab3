//! Operations that must be linear. At these sizes, quadratic work would not finish.

use ocl_runtime::prelude::*;

const SIZE: i64 = 100_000;

#[test]
fn set_and_bag_operations_hash() {
    // Keys that agree in their low 32 bits defeat a hash that is not mixed.
    let xs: Vec<i64> = (0..SIZE).map(|n| n << 32).collect();
    let ys: Vec<f64> = (0..SIZE).map(|n| ((n + SIZE / 2) << 32) as f64).collect();
    table! { [xs, ys]
        "let a = xs->asSet(), b = ys->asSet() in Sequence{a->union(b)->size(), a->intersection(b)->size(),
            (a - b)->size(), a->symmetricDifference(b)->size()}" => "Sequence{150000, 50000, 50000, 100000}";
        "xs->includesAll(xs->reverse()) and xs->isUnique(x | x) and xs->asBag() = xs->reverse()->asBag()" => "true";
        "xs->asBag()->intersection(ys->asBag())->excludingAll(xs)" => "Bag{}";
    }
}

#[test]
fn structured_elements_hash() {
    table! { [n = SIZE / 2]
        "Sequence{1..n}->isUnique(i | Tuple{a = 1, b = i.toString()})" => "true";
        "Sequence{1..n}->collectNested(i | Set{i, -i})->asSet()->size()" => "50000";
        "Sequence{1..n}->collect(i | Sequence{1 + i / 1e12, 'a'})->asSet()->size()" => "50001";
    }
}

#[test]
fn closure_visits_each_element_once() {
    assert_eq!(
        ocl!(n = SIZE; Set{0}->closure(i | (i + 1).mod(n))->size() = n).truth(),
        Truth::True
    );
}

#[test]
fn accumulators_grow_in_place() {
    table! { [n = SIZE]
        "Sequence{1..n}->iterate(i; acc : Set(Integer) = Set{} | acc->including(i))->size()" => "100000";
        "Sequence{1..n}->iterate(i; acc : Sequence(Real) = Sequence{} |
            if acc->size() < n then acc->append(i) else acc endif)->size()" => "100000";
        "Sequence{1..n}->iterate(i; acc : Set(Integer) = Set{} | acc->union(Set{i}))->size()" => "100000";
        "Sequence{1..n}->iterate(i; acc : Sequence(Integer) = Sequence{0} |
            acc->including(acc->last() + 1))->last()" => "100000";
    }
}

#[test]
fn strings_grow_in_place() {
    let piece = "x".repeat(100);
    table! { [n = SIZE, piece]
        "Sequence{1..n}->iterate(i; acc : String = '' | acc + piece).size()" => "10000000";
        "Sequence{1..n}->iterate(i; acc : String = '' | acc.concat(piece).concat(',')).size()" => "10100000";
    }
}
