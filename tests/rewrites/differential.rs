//! Rewritten against plain evaluation.

use ocl_runtime::{__ocl_unrewritten, prelude::*};

use crate::model::{Item, Part};

#[test]
fn pairwise_uniqueness() {
    agree!(
        "items->forAll(a, b | a <> b implies a.code <> b.code)",
        "items->forAll(a, b | a.weight = b.weight implies a = b)",
        "items->forAll(a : Item, b : Item | a = b or b.part.label <> a.part.label)",
        "not items->exists(a | items->exists(b | a <> b and a.name = b.name and a.weight = b.weight))",
        "items->forAll(a, b | a.n < b.n implies a.name <> b.name or a.code <> b.code)",
        "items->forAll(a, b | a.name <> b.name)",
        "items->forAll(a, b | a <> b and a.part <> null and b.part <> null implies a.part.serial <> b.part.serial)",
        "slots->forAll(a, b | if a = b then true else a.serial <> b.serial endif)",
        "Part.allInstances()->forAll(a, b | a <> b implies a.label <> b.label)",
        "items->forAll(a | items->excluding(a)->forAll(b | a.weight <> b.weight))",
        "items->forAll(a | items->select(b | b <> a)->forAll(part.serial <> a.part.serial))",
    );
}

#[test]
fn searches_by_membership() {
    agree!(
        "items->collect(i | orders->select(o | o.codes->includes(i.n))->size())",
        "items->forAll(i | orders->exists(o | o.codes->includes(i.code) and o.amount > i.n))",
        "items->collect(i | orders->forAll(o | o.codes->excludes(i.n) or o.item <> i.code))",
        "items->collect(i | orders->one(o | o.item = i.code and o.codes->includes(i.weight)))",
    );
}

#[test]
fn joins() {
    agree!(
        "orders->collect(o | items->exists(i | i.code = o.item))",
        "orders->forAll(o | items->exists(i | i.weight = o.amount and i.n > 1))",
        "orders->collectNested(o | items->exists(weight = o.item + 0).oclIsInvalid())",
        "orders->collectNested(o | items->select(i | i.part <> null and i.part.serial = o.amount).name)",
        "orders->select(o | items->one(i | o.item = i.code or false)).amount",
        "orders->collect(o | let found = items->any(i | i.n = o.amount) in if found.oclIsInvalid() then '' else found.name endif)",
        "items->collect(i | slots->exists(s | s = i.part))",
        "orders->select(o | o.codes->exists(c | items.code->includes(c))).amount",
        "orders->collect(o | orders.item->count(o.item))",
        "items->select(i | slots->excludes(i.part)).n",
        "orders->collect(o | Item.allInstances()->select(code = o.item)->size())",
        "orders->collect(o | o.codes->exists(c | items->exists(n + o.amount = c)))",
    );
}

#[test]
fn hoisting_and_sharing() {
    agree!(
        "items->select(i | i.n * 9 > self.total).n",
        "items->forAll(i | i.n > 2 implies i.weight <= items.weight->max())",
        "orders->collectNested(o | items->select(i | i.n > o.codes->sum() + orders.amount->min()).n)",
        "items->collect(i | let first = slots->first().label in slots.label->first() = first and i.name > first)",
        "items->iterate(i; all : Integer = 0 | all + orders->select(amount > limit)->size())",
        "items.n->sum() > limit and items.n->sum() < 50 * limit",
        "let above(x : Integer) : Integer = items->select(i | i.n > x + total)->size() in orders->collect(o | above(-o.amount))",
    );
}

/// Only rustc knows whose a bare name is, so these are hoisted on trial.
#[test]
fn bare_names() {
    agree!(
        "orders->collect(codes->sum() + items.n->sum())",
        "orders->collectNested(items->collect(n + codes->sum()))",
        "orders->collect(Item.allInstances()->select(n > amount)->size() + Item.allInstances()->select(n > limit)->size())",
        "orders->collectNested(items->collect(i | items->exists(j | j.n + amount = i.n)))",
        "orders->collectNested(codes->collect(c | Item.allInstances()->exists(j | j.n + amount = c)))",
    );
}

#[test]
fn a_null_key_follows_the_dialect() {
    for seed in 0..100 {
        let shop = &crate::model::shop(seed);
        macro_rules! in_dialects {
            ($($dialect:literal),*) => {$(assert_eq!(
                ocl!(self = shop, dialect = $dialect; orders->select(o | items->exists(i | i.weight = o.item).oclIsUndefined()).amount).to_string(),
                __ocl_unrewritten!(self = shop, dialect = $dialect; orders->select(o | items->exists(i | i.weight = o.item).oclIsUndefined()).amount).to_string(),
            );)*};
        }
        in_dialects!("1.3", "amsterdam");
    }
}

#[test]
fn guarded_rust_code_is_not_run_ahead() {
    #[derive(OclModel)]
    struct Ratio {
        n: i32,
    }

    impl Ratio {
        fn inverse(&self) -> i32 {
            CALLED_ON_ZERO.set(CALLED_ON_ZERO.get() || self.n == 0);
            100_i32.checked_div(self.n).unwrap_or(0)
        }
    }

    thread_local!(static CALLED_ON_ZERO: std::cell::Cell<bool> = const { std::cell::Cell::new(false) });
    let all: Vec<_> = (0..40).map(|n| Ratio { n }).collect();
    let found = ocl!(all; all->select(a | all->exists(b | b.n <> 0 and b.inverse() = a.n))->size());
    assert_eq!(found.defined(), Some(16));
    let never = ocl!(all; all->forAll(a | a.n > 99 implies all->first().inverse() > 0));
    assert_eq!((never.defined(), CALLED_ON_ZERO.get()), (Some(true), false));
}

#[test]
fn a_hoisted_value_holds_no_lock_that_a_query_wants() {
    #[derive(OclModel)]
    struct Safe {
        names: std::sync::Mutex<Vec<String>>,
        tries: Vec<String>,
    }

    impl Safe {
        fn is_free(&self) -> bool {
            self.names.try_lock().is_ok()
        }
    }

    let names: Vec<_> = (0..30).map(|n| n.to_string()).collect();
    let safe = Safe { names: names.clone().into(), tries: names };
    let all = ocl!(self = &safe; tries->forAll(t | names->includes(t) and names->first() = "0" and self.isFree()));
    assert_eq!(all.defined(), Some(true));
}

#[test]
fn keys_without_a_hash_still_match() {
    #[derive(PartialEq, Hash)]
    struct Code(u32);
    #[derive(OclModel)]
    struct Unhashed<T> {
        #[ocl(opaque)]
        codes: Vec<T>,
    }
    #[derive(OclModel)]
    struct Hashed {
        #[ocl(opaque)]
        codes: Vec<Code>,
    }

    let codes = |range: std::ops::Range<u32>| range.map(Code).collect();
    let (a, b) = (Unhashed { codes: codes(0..40) }, Hashed { codes: codes(10..60) });
    assert_eq!(ocl!(a, b; a.codes->select(c | b.codes->includes(c))->size()).defined(), Some(30));
    let in_tuples =
        ocl!(a, b; b.codes->select(y | a.codes->exists(x | Tuple{c = x} = Tuple{c = y}))->size());
    assert_eq!(in_tuples.defined(), Some(30));
    assert_eq!(
        ocl!(a, b; b.codes->append(a.codes->last())->isUnique(c | c)).defined(),
        Some(false)
    );
}
