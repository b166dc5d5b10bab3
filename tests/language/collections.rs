//! The operations after `->` that are not iterators.

use crate::tables::{Integers, Reals};

#[test]
fn counting() {
    rows!(TAKES_NULL "Sequence{xs->size(), xs->isEmpty(), xs->notEmpty()}" for xs: Integers;
        [] => "Sequence{0, true, false}"; [null, null] => "Sequence{2, false, true}";
        null => "Sequence{0, true, false}";);
    rows!(TAKES_NULL "Sequence{xs->count(x), xs->includes(x), xs->excludes(x)}" for xs: Integers, x: f64;
        [1, 2, 1], 1.0 => "Sequence{2, true, false}"; [1], 1.5 => "Sequence{0, false, true}";
        [1, null], null => "Sequence{1, true, false}"; [], null => "Sequence{0, false, true}";);
    rows!(TAKES_NULL "Sequence{xs->includesAll(ys), xs->excludesAll(ys)}" for xs: Integers, ys: Reals;
        [1, null], [1.0, 1.0, null] => "Sequence{true, false}"; [1], [1.0, 2.0] => "Sequence{false, false}";
        [1], [null] => "Sequence{false, true}"; [], [] => "Sequence{true, true}";
        [1], [2.0, (f64::NAN)] => "invalid";);
}

#[test]
fn sums_and_extremes() {
    rows!(TAKES_NULL "xs->sum()" for xs: Vec<Option<i128>>;
        [] => "0"; [1, 2, 2] => "5"; [1, null] => "invalid"; [(i128::MAX), 1] => "invalid";);
    rows!(TAKES_NULL "xs->including(n)->sum()" for xs: Reals, n: i64;
        [0.5], 1 => "1.5"; [], 1 => "1.0"; [0.5], null => "invalid";);
    rows!(STRICT "Sequence{xs->min(), xs->max()}" for xs: Integers;
        [2, 9, 1] => "Sequence{1, 9}"; [] => "invalid"; [1, null] => "invalid";);
    table! { [] "Set{1, 2.5, 2}->max()" => "2.5"; "Bag{'b', 'a'}->min()" => "'a'"; }
}

#[test]
fn adding_and_removing() {
    rows!(TAKES_NULL "xs->asSet()->including(x)" for xs: Integers, x: f64;
        [1], 1.0 => "Set{1.0}"; [1], 0.5 => "Set{0.5, 1.0}"; [null], null => "Set{null}";);
    rows!(TAKES_NULL "xs->excluding(x)" for xs: Integers, x: f64;
        [1, 2, 1], 1.0 => "Sequence{2}"; [null, 1], null => "Sequence{1}"; [], 1.0 => "Sequence{}";);
    rows!(TAKES_NULL "xs->asOrderedSet()->includingAll(ys)" for xs: Integers, ys: Integers;
        [2, 1], [null, 2, 3] => "OrderedSet{2, 1, null, 3}"; [], [] => "OrderedSet{}";);
    rows!(TAKES_NULL "xs->asBag()->excludingAll(ys)" for xs: Integers, ys: Reals;
        [1, 1, 2, null], [1.0, null] => "Bag{2}"; [1], [] => "Bag{1}";);
}

#[test]
fn combining() {
    rows!(TAKES_NULL "xs->asSet()->union(ys->asSet())" for xs: Integers, ys: Reals;
        [1, null], [1.0, 0.5, null] => "Set{0.5, 1.0, null}"; [], [] => "Set{}";);
    rows!(TAKES_NULL "xs->asBag()->intersection(ys->asBag())" for xs: Integers, ys: Reals;
        [1, 1, 1, null, 2], [1.0, 1.0, null] => "Bag{1, 1, null}"; [1], [] => "Bag{}";);
    rows!(TAKES_NULL "xs->asSet() - ys->asSet()" for xs: Integers, ys: Reals;
        [1, 2, null], [1.0, null] => "Set{2}"; [], [1.0] => "Set{}";);
    rows!(TAKES_NULL "xs->asSet()->symmetricDifference(ys->asSet())" for xs: Integers, ys: Reals;
        [1, 2, null], [1.0, 2.5] => "Set{2.0, 2.5, null}"; [null], [null] => "Set{}";);
    rows!(TAKES_NULL "xs->product(ys)" for xs: Integers, ys: Reals;
        [1, 1], [0.5, null] => "Set{Tuple{first = 1, second = 0.5}, Tuple{first = 1, second = null}}";
        [1], [] => "Set{}";);
}

#[test]
fn result_kinds() {
    table! { []
        "Set{1}->union(Bag{1})" => "Bag{1, 1}";
        "OrderedSet{2, 1}->union(OrderedSet{3, 2})" => "OrderedSet{2, 1, 3}";
        "Sequence{2, 1}->union(Set{1})" => "Bag{1, 1, 2}";
        "Sequence{1, 1}->intersection(OrderedSet{1})" => "Set{1}";
        "OrderedSet{3, 2, 1} - Set{2}" => "OrderedSet{3, 1}";
        "let c : Collection(Integer) = Sequence{2, 1} in c->including(1)->union(c)" => "Sequence{2, 1, 1, 2, 1}";
    }
    rows!(TAKES_NULL "Tuple{a = xs->asSet(), b = xs->asBag()->asSequence(), c = xs->asOrderedSet()}" for xs: Integers;
        [2, null, 1, 2] => "Tuple{a = Set{1, 2, null}, b = Sequence{1, 2, 2, null}, c = OrderedSet{2, null, 1}}";);
}

#[test]
fn positions() {
    rows!(STRICT "xs->at(i)" for xs: Integers, i: i128;
        [5, 6], 2 => "6"; [null], 1 => "null"; [5], 0 => "invalid"; [5], 2 => "invalid";
        [5], (i128::MIN) => "invalid";);
    rows!(STRICT "Sequence{xs->first(), xs->last()}" for xs: Integers;
        [5, 6, null] => "Sequence{5, null}"; [] => "invalid";);
    rows!(TAKES_NULL "xs->indexOf(x)" for xs: Integers, x: f64;
        [5, 6, 6], 6.0 => "2"; [5, null], null => "2"; [5], 6.0 => "invalid";);
    rows!(STRICT "xs->subSequence(i, j)" for xs: Integers, i: i64, j: i64;
        [5, null, 7], 2, 3 => "Sequence{null, 7}"; [5, 6], 2, 1 => "invalid"; [5], 0, 1 => "invalid";
        [5], 1, 2 => "invalid"; [], 1, 1 => "invalid";);
    rows!(STRICT "xs->asOrderedSet()->subOrderedSet(i, j)->reverse()" for xs: Integers, i: i64, j: i64;
        [5, 5, null, 7], 1, 2 => "OrderedSet{null, 5}";);
}

#[test]
fn inserting() {
    rows!(TAKES_NULL "xs->append(x)->prepend(x)" for xs: Integers, x: f64;
        [1], 0.5 => "Sequence{0.5, 1.0, 0.5}"; [], null => "Sequence{null, null}";);
    rows!(TAKES_NULL "xs->insertAt(i, x)" for xs: Integers, i: i64, x: i64;
        [5], 1, 4 => "Sequence{4, 5}"; [5], 2, null => "Sequence{5, null}"; [5], 3, 4 => "invalid";
        [], 0, 4 => "invalid"; [5], null, 4 => "invalid";);
    rows!(TAKES_NULL "xs->appendAll(ys)->prependAll(ys)" for xs: Integers, ys: Integers;
        [1], [2, null] => "Sequence{2, null, 1, 2, null}"; [1], [] => "Sequence{1}";);
    rows!(TAKES_NULL "let s = xs->asOrderedSet() in Sequence{s->append(x), s->prepend(x), s->including(x)}"
        for xs: Integers, x: i64;
        [1, 2, 3], 2 => "Sequence{OrderedSet{1, 3, 2}, OrderedSet{2, 1, 3}, OrderedSet{1, 2, 3}}";);
}

#[test]
fn nesting() {
    rows!(TAKES_NULL "xs->flatten()" for xs: Vec<Option<Integers>>;
        [[2, null], [], [1]] => "Sequence{2, null, 1}"; [] => "Sequence{}";);
    table! { []
        "Set{1, Set{2, Sequence{1.0, null}}}->flatten()" => "Set{1, 2, null}";
        "Sequence{Set{2, 1}, null, Set{}}->flatten()" => "Sequence{1, 2, null}";
        "Set{Bag{1, 2}, Bag{2.0, 1}, Sequence{1, 2}}->size()" => "2";
        "Sequence{1, 2.5, 'a', null}->selectByKind(Real)" => "Sequence{1.0, 2.5}";
        "Bag{1, 2.5, null}->selectByType(Real)" => "Bag{2.5}";
    }
}

#[test]
fn a_single_value_is_a_set() {
    rows!(TAKES_NULL "x->including(2)" for x: i64; 1 => "Set{1, 2}"; null => "Set{2}";);
    rows!(TAKES_NULL "x.oclAsSet()" for x: i64; 1 => "Set{1}"; null => "Set{}";);
    rows!(TAKES_NULL "x->oclIsKindOf(Set(Real))" for x: i64; 1 => "true"; null => "true";);
    rows!(TAKES_INVALID "x->oclIsUndefined()" for x: i64; null => "false"; invalid => "true";);
    table! { [] "Sequence{1}->oclAsSet()" => "Set{Sequence{1}}"; "null->union(Bag{1})" => "Bag{1}"; }
}

#[test]
fn a_null_collection_is_not_an_empty_one() {
    table! { []
        "let s : Set(Integer) = null in s->isEmpty()" => "invalid";
        "let s : Set(Integer) = null in s = null and s->oclIsUndefined()" => "true";
        "let s : Set(Integer) = null in s->selectByKind(Real)" => "invalid";
        "Set{1}->union(null)" => "invalid";
        "Set{1}->excludesAll(null)" => "invalid";
        "Set{1} - null" => "invalid";
    }
}

#[test]
fn literals_and_ranges() {
    rows!(STRICT "Sequence{0, i..j}" for i: i64, j: i64;
        (-1), 1 => "Sequence{0, -1, 0, 1}"; 3, 1 => "Sequence{0}";);
    rows!(TAKES_NULL "Set{n, x, 1}" for n: i64, x: f64; 1, 1.0 => "Set{1.0}"; null, null => "Set{1.0, null}";);
    rows!(TAKES_NULL "Sequence{1..1000000000000}->includes(x)" for x: f64;
        1e12 => "true"; 1.5 => "false"; 0.0 => "false"; null => "false";);
}
