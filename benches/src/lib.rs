//! The workloads. Each checks the same rule on the same data in several ways.

mod calls;
mod collections;
mod fields;
mod graphs;
#[cfg(feature = "cel")]
mod interpreted;
mod keys;
mod linked;

use std::{cell::RefCell, hint::black_box, rc::Rc};

use self::linked::BROKEN;

/// The name of the contestant that the others are measured against.
pub const BY_HAND: &str = "by hand";

pub struct Workload {
    pub name: &'static str,
    pub sizes: [usize; 2],
    /// Makes the data, and shows that each contestant accepts it and rejects a broken copy.
    pub contestants: fn(usize) -> Vec<Contestant>,
}

const fn workload(
    name: &'static str,
    size: usize,
    contestants: fn(usize) -> Vec<Contestant>,
) -> Workload {
    Workload { name, sizes: [size, size * 10], contestants }
}

pub const WORKLOADS: &[Workload] = &[
    workload("field rules", 1_000, fields::contestants),
    workload("forAll", 10_000, collections::for_all),
    workload("select-collect-sum", 10_000, collections::pipeline),
    workload("pairwise uniqueness", 10_000, collections::uniqueness),
    workload("join", 10_000, collections::join),
    workload("equality join", 50_000, collections::equality_join),
    workload("closure", 10_000, graphs::closure),
    workload("owned tree", 100_000, graphs::tree),
    workload("model with keys", 100_000, keys::contestants),
    workload("linked, integer ids, valid", 20_000, linked::integers::contestants::<0>),
    workload("linked, integer ids, broken", 20_000, linked::integers::contestants::<BROKEN>),
    workload("linked, string ids, valid", 20_000, linked::strings::contestants::<0>),
    workload("linked, string ids, broken", 20_000, linked::strings::contestants::<BROKEN>),
    workload("Rc<RefCell> graph", 100_000, graphs::shared),
    workload("scalar contract", 1_000, calls::scalar),
    workload("per-element @pre", 1_000, calls::per_element),
    workload("heavy rules", 10_000, fields::heavy),
];

pub struct Contestant {
    pub name: &'static str,
    /// Checks the good data once.
    pub run: Box<dyn Fn() -> bool>,
}

/// Good data, and data that breaks the rule at its far end.
struct Contest<T> {
    good: Rc<RefCell<T>>,
    bad: T,
    contestants: Vec<Contestant>,
}

impl<T: 'static> Contest<T> {
    fn new(make: impl Fn() -> T, spoil: impl FnOnce(&mut T)) -> Self {
        let (good, mut bad) = (Rc::new(RefCell::new(make())), make());
        spoil(&mut bad);
        Self { good, bad, contestants: Vec::new() }
    }

    fn with(mut self, name: &'static str, check: fn(&mut T) -> bool) -> Self {
        assert!(!check(&mut self.bad), "{name} accepts bad data");
        let good = self.good.clone();
        self.add(name, move || check(black_box(&mut good.borrow_mut())))
    }

    fn add(mut self, name: &'static str, run: impl Fn() -> bool + 'static) -> Self {
        assert!(run(), "{name} rejects good data");
        self.contestants.push(Contestant { name, run: Box::new(run) });
        self
    }

    #[cfg(not(feature = "cel"))]
    fn with_cel(self, _rule: &str) -> Self {
        self
    }
}

/// The numbers below `size`, each once and in no useful order.
fn scattered(size: usize) -> impl Iterator<Item = u32> {
    (0..size as u64).map(move |n| (n * 2_654_435_761 % size as u64) as u32)
}
