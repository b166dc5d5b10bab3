//! The Kleene laws of the Amsterdam Manifesto, and each iterator against its definition by `iterate`.

use ocl_runtime::prelude::*;

use crate::{
    sample::assert_always,
    tables::{Operand, Predicate, Undefined},
};

fn truths() -> [Operand<bool>; 4] {
    [
        Operand::new(Some(true)),
        Operand::new(Some(false)),
        Undefined::Null.operand(),
        Undefined::Invalid.operand(),
    ]
}

#[test]
fn truth_tables() {
    let table = |operator: &Predicate<bool>| {
        let initial = |a: &_, b: &_| operator(a, b).to_string().remove(0);
        truths().map(|a| truths().iter().map(|b| initial(&a, b)).collect::<String>())
    };
    assert_eq!(table(&|a, b| ocl!(a, b; a and b)), ["tfni", "ffff", "nfni", "ifii"]);
    assert_eq!(table(&|a, b| ocl!(a, b; a or b)), ["tttt", "tfni", "tnni", "tiii"]);
    assert_eq!(table(&|a, b| ocl!(a, b; a xor b)), ["ftni", "tfni", "nnni", "iiii"]);
    assert_eq!(table(&|a, b| ocl!(a, b; a implies b)), ["tfni", "tttt", "tnni", "tiii"]);
    assert_eq!(truths().map(|a| ocl!(a; not a).to_string()), ["false", "true", "null", "invalid"]);
}

/// There are only 64 cases, so all are tried. The Manifesto's `=` equates undefined values.
#[test]
fn kleene_laws() {
    macro_rules! laws {
        ($($law:tt;)+) => {$(
            for case in 0..64 {
                let truths = truths();
                let [a, b, c] = [case % 4, case / 4 % 4, case / 16].map(|at| &truths[at]);
                let holds = ocl!(a, b, c, dialect = "amsterdam"; $law);
                assert_eq!(holds, Value::Defined(true), "{} in case {case}", $law);
            }
        )+};
    }
    laws! {
        "(not not a) = a and (a = b) = (b = a) and (a == b) = (b == a)";
        "(a and b) = (b and a) and ((a and b) and c) = (a and (b and c)) and (a and a) = a";
        "(a or b) = (b or a) and ((a or b) or c) = (a or (b or c)) and (a or a) = a";
        "(a and false) = false and (true and a) = a and (a or true) = true and (false or a) = a";
        "(a xor b) = ((a or b) and not (a and b)) and (a xor b) = (b xor a) and ((a xor b) xor c) = (a xor (b xor c))";
        "(a implies b) = (not a or b) and (a implies (b implies c)) = ((a and b) implies c)";
        "(a implies a).oclIsUndefined() = a.oclIsUndefined()";
        "(not (a and b)) = (not a or not b) and (a and (b or c)) = ((a and b) or (a and c))";
        "if a then b else c endif = if not a then c else b endif";
    }
}

/// Both sides must print alike, so null and invalid count too. The bodies fail on null and on 0.
macro_rules! defined_as {
    ($($iterator:tt == $definition:tt;)+) => {$(
        assert_always($iterator, &|sample| {
            ocl!(self = sample; $iterator).to_string() == ocl!(self = sample; $definition).to_string()
        });
    )+};
}

#[test]
fn quantifiers_are_folds() {
    defined_as! {
        "bag->forAll(x | i / x < 20)" == "bag->iterate(x; acc : Boolean = true | acc and i / x < 20)";
        "set->exists(x | i / x > 20)" == "set->iterate(x; acc : Boolean = false | acc or i / x > 20)";
        "bag->forAll(x, y | x + y <> i2)" == "bag->iterate(x, y; acc : Boolean = true | acc and x + y <> i2)";
        "bag->one(x | x > i2)" == "bag->iterate(x; n : Integer = 0 | if x > i2 then n + 1 else n endif) = 1";
        "bag->isUnique(x | x.abs())"
            == "bag->iterate(x; seen : Set(Integer) = Set{} | seen->including(x.abs()))->size() = bag->size()";
    }
}

#[test]
fn selections_are_folds() {
    defined_as! {
        "set->select(x | i / x > 2)"
            == "set->iterate(x; acc : Set(Integer) = Set{} | if i / x > 2 then acc->including(x) else acc endif)";
        "sequence->reject(x | i / x > 2)"
            == "sequence->iterate(x; acc : Sequence(Integer) = Sequence{} | if i / x > 2 then acc else acc->append(x) endif)";
        "bag->any(x | x > i2)"
            == "bag->iterate(x; acc : Sequence(Integer) = Sequence{} | if x > i2 then acc->append(x) else acc endif)->first()";
    }
}

#[test]
fn transformations_are_folds() {
    defined_as! {
        "set->collect(x | Set{x, i})" == "set->iterate(x; acc : Bag(Integer) = Bag{} | acc->union(Set{x, i}))";
        "sequence->collectNested(x | Set{x.abs()})"
            == "sequence->iterate(x; acc : Sequence(Set(Integer)) = Sequence{} | acc->append(Set{x.abs()}))";
        "sequence->sortedBy(x | x.abs())"
            == "sequence->iterate(x; acc : Sequence(Integer) = Sequence{} | let key = x.abs() in
                acc->insertAt(acc->select(y | y.abs() <= key)->size() + 1 + 0 * key, x))";
        "set->closure(x | (x * i).mod(9))"
            == "Sequence{1..18}->iterate(round; acc : Set(Integer) = set | acc->includingAll(acc->collect(x | (x * i).mod(9))))";
    }
}
