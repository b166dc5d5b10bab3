//! The postconditions that section 7.8 of the OCL 1.3 specification gives for its operations.
//!
//! Where it states one law for the elements of each operand and of the result, `Sequence{-7..7, null}`
//! stands for all of them.

use ocl_runtime::prelude::*;

use crate::sample::{always, assert_always};

#[test]
fn numbers() {
    always! {
        "(r <> r2) = not (r = r2) and (r > r2) = not (r <= r2)
            and (r <= r2) = (r = r2 or r < r2) and (r >= r2) = (r = r2 or r > r2)";
        "r.abs = if r < 0 then -r else r endif and i.abs = if i < 0 then -i else i endif";
        "r.floor <= r and r.floor + 1 > r";
        "let result = r.round in (r - result).abs < 0.5 or ((r - result).abs = 0.5 and result > r)";
        "r.max(r2) = if r >= r2 then r else r2 endif and r.min(r2) = if r <= r2 then r else r2 endif";
        "i.max(i2) = if i >= i2 then i else i2 endif and i.min(i2) = if i <= i2 then i else i2 endif";
        "i2 <> 0 implies i.div(i2) = if i / i2 >= 0 then (i / i2).floor else -((-i / i2).floor) endif
            and i.mod(i2) = i - i.div(i2) * i2";
    }
}

#[test]
fn strings() {
    always! {
        "let result = string.concat(string2) in result.size = string.size + string2.size
            and (string <> '' implies result.substring(1, string.size) = string)
            and (string2 <> '' implies result.substring(string.size + 1, result.size) = string2)";
        "string.toUpper.size = string.size and string.toLower.size = string.size";
    }
}

/// The laws below lean on `count`, so it is checked against Rust.
#[test]
fn count_agrees_with_rust() {
    assert_always("count", &|sample| {
        let expected = sample.bag.iter().filter(|element| **element == sample.object).count();
        ocl!(self = sample; bag->count(object)).defined() == Some(expected as i128)
    });
}

#[test]
fn collections() {
    always! {
        "bag->size = bag->iterate(elem; acc : Integer = 0 | acc + 1)
            and bag->isEmpty = (bag->size = 0) and bag->notEmpty = (bag->size <> 0)";
        "bag->includes(object) = (bag->count(object) > 0) and bag->excludes(object) = (bag->count(object) = 0)";
        "sequence->count(object)
            = sequence->iterate(elem; acc : Integer = 0 | if elem = object then acc + 1 else acc endif)";
        "bag->includesAll(set2) = set2->forAll(elem | bag->includes(elem))
            and bag->excludesAll(set2) = set2->forAll(elem | bag->excludes(elem))
            and bag->select(true)->includesAll(set2) = bag->includesAll(set2)
            and set2->collect(elem | elem)->includesAll(bag) = set2->includesAll(bag)
            and bag->select(true)->excludesAll(set2) = bag->excludesAll(set2)";
        "bag?->sum = bag?->iterate(elem; acc : Integer = 0 | acc + elem)";
    }
}

#[test]
fn sets() {
    always! {
        "(set = set2) = (set->forAll(elem | set2->includes(elem)) and set2->forAll(elem | set->includes(elem)))
            and set = set->asSequence->reverse()->asSet";
        "Sequence{-7..7, null}->forAll(elem | let a = set->includes(elem), b = set2->includes(elem) in
            set->union(set2)->includes(elem) = (a or b)
            and set->intersection(set2)->includes(elem) = (a and b)
            and (set - set2)->includes(elem) = (a and not b)
            and set->symmetricDifference(set2)->includes(elem) = (a xor b)
            and set->including(object)->includes(elem) = (a or elem = object)
            and set->excluding(object)->includes(elem) = (a and elem <> object))";
        "Sequence{-7..7, null}->forAll(elem | set->union(set2)->count(elem) <= 1
            and set->union(bag)->count(elem) = set->count(elem) + bag->count(elem)
            and set->asSequence->count(elem) = set->count(elem) and set->asBag->count(elem) = set->count(elem))";
        "set->intersection(bag) = set->intersection(bag->asSet) and set->including(object)->count(object) = 1";
    }
}

#[test]
fn bags() {
    always! {
        "(bag = bag2) = bag->union(bag2)->forAll(elem | bag->count(elem) = bag2->count(elem))
            and bag = bag->asSequence->asBag";
        "Sequence{-7..7, null}->forAll(elem | let n = bag->count(elem) in
            bag->union(bag2)->count(elem) = n + bag2->count(elem)
            and bag->union(set)->count(elem) = n + set->count(elem)
            and bag->intersection(bag2)->count(elem) = n.min(bag2->count(elem))
            and bag->intersection(set)->count(elem) = n.min(set->count(elem))
            and bag->including(object)->count(elem) = if elem = object then n + 1 else n endif
            and bag->excluding(object)->count(elem) = if elem = object then 0 else n endif
            and bag->asSequence->count(elem) = n and bag->asSet->count(elem) = n.min(1))";
    }
}

#[test]
fn sequences() {
    always! {
        "(sequence = sequence2) = (sequence->size = sequence2->size
            and Sequence{1..sequence->size}->forAll(index : Integer | sequence->at(index) = sequence2->at(index)))";
        "let result = sequence->union(sequence2) in result->size = sequence->size + sequence2->size
            and Sequence{1..sequence->size}->forAll(index | sequence->at(index) = result->at(index))
            and Sequence{1..sequence2->size}->forAll(index | sequence2->at(index) = result->at(index + sequence->size))";
        "sequence->append(object) = sequence->union(Sequence{object})
            and sequence->prepend(object) = Sequence{object}->union(sequence)
            and sequence->including(object) = sequence->append(object)";
        "Sequence{1..sequence->size}->forAll(lower, upper | lower <= upper implies
            sequence->subSequence(lower, upper) = Sequence{lower..upper}->collect(index | sequence->at(index)))";
        "sequence->notEmpty implies sequence->first = sequence->at(1) and sequence->last = sequence->at(sequence->size)";
        "sequence->excluding(object) = sequence->iterate(elem; acc : Sequence(Integer) = Sequence{} |
            if elem = object then acc else acc->append(elem) endif)";
        "Sequence{-7..7, null}->forAll(elem | sequence->asBag->count(elem) = sequence->count(elem)
            and sequence->asSet->includes(elem) = sequence->includes(elem))";
    }
}
