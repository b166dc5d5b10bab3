//! Iterators. The body `6 / x > 2` is true for 1, false for 3, and invalid for 0 and null.

use crate::tables::Integers;

type Booleans = Vec<Option<bool>>;

#[test]
fn one_element_decides_a_quantifier() {
    rows!(TAKES_NULL "xs->forAll(x | 6 / x > 2)" for xs: Integers;
        [] => "true"; [1] => "true"; [0, 3] => "false"; [3, null] => "false"; [1, 0] => "invalid";);
    rows!(TAKES_NULL "xs->exists(x | 6 / x > 2)" for xs: Integers;
        [] => "false"; [3] => "false"; [0, 1] => "true"; [1, null] => "true"; [3, 0] => "invalid";);
    rows!(TAKES_NULL "Sequence{bs->forAll(b | b), bs->exists(b | b)}" for bs: Booleans;
        [null, true] => "Sequence{null, true}"; [null, false] => "Sequence{false, null}";);
    rows!(TAKES_NULL "xs->exists(a, b, c | a + b = c)" for xs: Integers;
        [1, 2] => "true"; [1, 3] => "false"; [null, 1, 2] => "true"; [null, 1] => "invalid";);
}

#[test]
fn an_undefined_body_spoils_a_selection() {
    rows!(TAKES_NULL "Sequence{xs->select(x | 6 / x > 2), xs->reject(x | 6 / x > 2)}" for xs: Integers;
        [3, 1, 3] => "Sequence{Sequence{1}, Sequence{3, 3}}"; [] => "Sequence{Sequence{}, Sequence{}}";
        [1, 0] => "invalid";);
    rows!(TAKES_NULL "bs->select(b | b)->notEmpty()" for bs: Booleans; [true] => "true"; [true, null] => "invalid";);
    rows!(TAKES_NULL "xs->one(x | 6 / x > 2)" for xs: Integers;
        [3, 1] => "true"; [1, 1] => "false"; [] => "false"; [1, 1, 0] => "invalid";);
    rows!(STRICT "xs->any(x | 6 / x > 2)" for xs: Integers;
        [3, 2, 1] => "2"; [3] => "invalid"; [] => "invalid"; [1, 0] => "invalid";);
    rows!(STRICT "xs->asSet()->any(true)" for xs: Integers; [3, null, 2] => "2"; [null] => "null";);
    table! { [] "Sequence{0, 9}->collect(x | Set{x + 3, x + 1, x + 2})->any(x | x > 1)" => "2"; }
    rows!(TAKES_NULL "xs->sortedBy(x | x.mod(10))" for xs: Integers;
        [12, 21, 2, 1] => "Sequence{21, 1, 12, 2}"; [] => "Sequence{}"; [null] => "invalid";);
    table! { [] "Set{'bb', 'c', 'a'}->sortedBy(size())" => "OrderedSet{'a', 'c', 'bb'}"; }
}

#[test]
fn a_null_body_is_collected() {
    rows!(TAKES_NULL "xs->asSet()->collect(x | if x = 1 then null else 6 div x endif)" for xs: Integers;
        [1, 4, 5] => "Bag{1, 1, null}"; [] => "Bag{}"; [0] => "invalid";);
    rows!(TAKES_NULL "Tuple{a = xs->collect(x | Set{x, 0}), b = xs->collectNested(x | Set{x})}" for xs: Integers;
        [1, null] => "Tuple{a = Sequence{0, 1, 0, null}, b = Sequence{Set{1}, Set{null}}}";);
    rows!(TAKES_NULL "xs->isUnique(x | if x < 0 then null else 6 div x endif)" for xs: Integers;
        [1, (-1)] => "true"; [4, 5] => "false"; [(-1), (-2)] => "false"; [] => "true"; [4, 5, 0] => "invalid";);
}

#[test]
fn closure_includes_its_source_and_ends_on_cycles() {
    rows!(TAKES_NULL "xs->closure(x | if x = 5 then null else (x * 2).mod(7) endif)" for xs: Integers;
        [1] => "OrderedSet{1, 2, 4}"; [3, 0] => "OrderedSet{3, 6, 5, 0}"; [] => "OrderedSet{}";
        [null] => "invalid";);
}

#[test]
fn iterate_passes_undefined_accumulators_on() {
    rows!(TAKES_NULL "xs->iterate(x; last : Real = null | 6 / x)" for xs: Integers;
        [] => "null"; [0, 4] => "1.5"; [4, 0] => "invalid";);
    rows!(TAKES_NULL "xs->asSet()->iterate(a, b; text : String = '' | text + (10 * a + b).toString())"
        for xs: Integers; [2, 1] => "'11122122'"; [] => "''";);
}

#[test]
fn shorthand_and_safe_navigation() {
    rows!(TAKES_NULL "xs.abs()" for xs: Integers; [(-1), 1] => "Sequence{1, 1}"; [null] => "invalid";);
    rows!(TAKES_NULL "xs?.abs()" for xs: Integers; [(-1), null] => "Sequence{1}";);
    rows!(TAKES_NULL "xs?->sum()" for xs: Integers; [1, null, 2] => "3";);
    rows!(TAKES_NULL "x?.abs()" for x: i64; (-1) => "1"; null => "null";);
}

#[test]
fn sources_without_an_element_type() {
    table! { []
        "Set{}->collect(x | x + 1)" => "Bag{}";
        "Set{null}->forAll(x : String | x = null)" => "true";
        "null->sortedBy(x | x.size())" => "OrderedSet{}";
        "invalid->exists(true)" => "invalid";
    }
}
