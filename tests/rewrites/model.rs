//! Random models with nulls, invalid values, duplicates and empty collections.

use std::{cell::RefCell, collections::BTreeSet, rc::Rc};

use ocl_runtime::prelude::*;

#[derive(OclModel)]
#[def(total: Integer = items.n->sum())]
pub struct Shop {
    pub limit: i32,
    pub items: Vec<Item>,
    pub orders: Vec<Order>,
    pub slots: Vec<Option<Rc<RefCell<Part>>>>,
}

#[derive(OclModel)]
pub struct Item {
    pub n: i32,
    pub code: Option<i32>,
    pub name: String,
    /// NaN is invalid.
    pub weight: f64,
    pub part: Option<Rc<RefCell<Part>>>,
}

#[derive(OclModel)]
pub struct Order {
    pub item: Option<i32>,
    pub amount: i32,
    pub codes: Vec<i32>,
}

#[derive(OclModel)]
pub struct Part {
    pub serial: i32,
    pub label: String,
}

/// SplitMix64.
pub struct Random(pub u64);

impl Random {
    pub fn below(&mut self, bound: i32) -> i32 {
        self.0 = self.0.wrapping_add(0x9e37_79b9_7f4a_7c15);
        let mixed = (self.0 ^ self.0 >> 30).wrapping_mul(0xbf58_476d_1ce4_e5b9);
        let mixed = (mixed ^ mixed >> 27).wrapping_mul(0x94d0_49bb_1331_11eb);
        ((mixed ^ mixed >> 31) % bound as u64) as i32
    }

    fn pick(&mut self, choices: &[i32]) -> i32 {
        choices[self.below(choices.len() as i32) as usize]
    }

    fn unless<T>(&mut self, percent: i32, value: impl FnOnce(&mut Self) -> T) -> Option<T> {
        (self.below(100) >= percent).then(|| value(self))
    }

    /// Sizes lie on both sides of the one from which an index is built.
    fn list<T>(&mut self, mut element: impl FnMut(&mut Self) -> T) -> Vec<T> {
        (0..self.pick(&[0, 1, 2, 6, 13, 14, 22, 22])).map(|_| element(self)).collect()
    }
}

pub fn shop(seed: u64) -> Shop {
    let random = &mut Random(seed);
    let (range, nulls) = (random.pick(&[3, 12, 200, 100_000]), random.pick(&[0, 0, 5, 50]));
    let part = |random: &mut Random| {
        let (serial, label) = (random.below(range), random.below(range).to_string());
        Rc::new(RefCell::new(Part { serial, label }))
    };
    let items = random.list(|random| Item {
        n: random.below(range),
        code: random.unless(nulls, |random| random.below(range)),
        name: random.below(range).to_string(),
        weight: random.unless(nulls, |random| random.below(range).into()).unwrap_or(f64::NAN),
        part: random.unless(nulls, part),
    });
    let orders = random.list(|random| Order {
        item: random.unless(nulls, |random| random.below(range)),
        amount: random.below(range),
        codes: (0..random.below(3)).map(|_| random.below(range)).collect(),
    });
    let slots = random.list(|random| match items.get(random.below(80) as usize) {
        Some(item) => item.part.clone(),
        None => random.unless(nulls, part),
    });
    Shop { limit: random.below(range), items, orders, slots }
}

pub fn compare(ocl: &str, both: fn(&Shop) -> (String, String)) {
    let mut results = BTreeSet::new();
    for seed in 0..250 {
        let (rewritten, plain) = both(&shop(seed));
        assert_eq!(rewritten, plain, "seed {seed}: {ocl}");
        results.insert(plain);
    }
    assert!(results.len() > 1, "always {results:?}: {ocl}");
}
