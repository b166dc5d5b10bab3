//! Cells and indexes inside every construct that can hold a loop.

use std::collections::BTreeMap;

use ocl_runtime::{__ocl_unrewritten, prelude::*};

#[derive(OclModel)]
#[def(onward: Set(Town) = Town.allInstances()->select(t | t.id = self.next).onward->including(self))]
#[invariant(onward->size() = 5)]
struct Town {
    id: u32,
    next: u32,
}

#[derive(OclModel)]
#[invariant(Town.allInstances()->forAll(t | t.id <> self.limit))]
struct Atlas<'n, T> {
    name: &'n str,
    limit: u32,
    tolls: BTreeMap<u32, u32>,
    towns: Vec<Town>,
    notes: Vec<T>,
}

fn atlas() -> Atlas<'static, u8> {
    let towns = (0..30).map(|id| Town { id, next: id / 5 * 5 + (id + 1) % 5 }).collect();
    let tolls = (0..20).map(|id| (id * 2, id)).collect();
    Atlas { name: "a", limit: 40, tolls, towns, notes: (0..20).collect() }
}

#[test]
fn queries() {
    let atlas = &atlas();
    macro_rules! same {
        ($($ocl:literal),* $(,)?) => {$(
            let plain = __ocl_unrewritten!(self = atlas; $ocl).to_string();
            assert_ne!(plain, "invalid", "{}", $ocl);
            assert_eq!(ocl!(self = atlas; $ocl).to_string(), plain, "{}", $ocl);
        )*};
    }
    same!(
        "towns->collect(t | self.tolls[t.id])",
        "towns->select(t | tolls->keys()->includes(t.id) and tolls->includes(t.next)).id",
        "towns->collectNested(t | if t.id < 9 then notes->select(n | n = t.id) else notes->select(n | n > notes->max() - 2) endif)",
        "notes->iterate(n; all : Set(Integer) = Set{} | all->including(towns->select(t | t.next = n).id->sum()))",
        "notes->select(n | Sequence{1..20}->exists(i | towns->at(i).next = n))",
        "towns->sortedBy(t | towns->select(u | Tuple{a = u.id} = Tuple{a = t.next}).next->sum()).id",
    );
}

/// An index must not outlive a round of the fixpoint that it was built in.
#[test]
fn recursive_definitions() {
    let mut atlas = atlas();
    assert!(atlas.is_valid());
    atlas.towns[29].next = 29;
    assert_eq!(atlas.validate().unwrap_err().violations().len(), 4);
}

#[derive(OclModel)]
struct Stock {
    counts: BTreeMap<u32, i32>,
    codes: Vec<u32>,
}

impl Stock {
    #[post("codes->forAll(c | codes@pre->includes(c) and counts[c] = counts@pre[c] + 1)")]
    fn restock(&mut self, forgotten: u32) {
        self.counts.iter_mut().filter(|(code, _)| **code != forgotten).for_each(|(_, n)| *n += 1);
    }
}

#[test]
fn postconditions() {
    let mut stock =
        Stock { counts: (0..40).map(|code| (code, 3)).collect(), codes: (0..40).collect() };
    stock.restock(99);
    assert!(std::panic::catch_unwind(move || stock.restock(33)).is_err());
}
