//! Contracts that a trait declares, and contracts in the impls of ordinary traits.

use std::{fmt, ops::Add, time::Duration};

use ocl_runtime::prelude::*;

use crate::{breaks, panic_of};

#[contract]
trait Bin {
    fn count(&self) -> usize;

    #[pre(some: n > 0)]
    #[post(grown: self.count() = self.count@pre() + n)]
    fn add(&mut self, n: usize);

    #[post(empty: result = (count() = 0))]
    fn is_clear(&self) -> bool {
        self.count() < 2
    }

    #[post(all: result = self.count())]
    fn close(self: Box<Self>) -> usize;
}

#[derive(OclModel)]
#[invariant(fits: held <= 5)]
struct Honest {
    held: usize,
}

#[contract]
impl Bin for Honest {
    fn count(&self) -> usize {
        self.held
    }

    #[pre(few: amount < 9)]
    fn add(&mut self, amount: usize) {
        self.held += amount;
    }

    fn close(self: Box<Self>) -> usize {
        self.held
    }
}

/// It is not in the model.
struct Leaky(usize);

#[contract]
impl Bin for Leaky {
    fn count(&self) -> usize {
        self.0
    }

    fn add(&mut self, _: usize) {
        self.0 += 1;
    }

    fn is_clear(&self) -> bool {
        true
    }

    fn close(self: Box<Self>) -> usize {
        0
    }
}

#[test]
fn a_trait_binds_every_implementor_also_through_dyn() {
    let [mut honest, mut leaky]: [Box<dyn Bin>; 2] =
        [Box::new(Honest { held: 0 }), Box::new(Leaky(0))];
    honest.add(2);
    leaky.add(1);
    breaks("some", || honest.add(0));
    let (message, line) = (panic_of(|| leaky.add(2)), line!());
    assert!(message.contains(&format!("`Leaky::add`, called at {}:{line}", file!())), "{message}");
    assert_eq!(honest.close(), 2);
    breaks("all", || leaky.close());
}

#[test]
fn a_default_method_and_its_overrides_are_checked() {
    assert!(Honest { held: 0 }.is_clear() && Leaky(0).is_clear());
    breaks("empty", || Honest { held: 1 }.is_clear());
    breaks("empty", || Leaky(1).is_clear());
}

#[test]
fn an_impl_adds_its_own_clauses_and_invariants() {
    breaks("few", || Honest { held: 0 }.add(9));
    breaks("fits", || Honest { held: 0 }.add(6));
}

#[contract]
trait Store<K> {
    type Value: PartialEq + Clone;

    fn has(&self, key: &K) -> bool;

    #[pre(fresh: not self.has(key))]
    #[post(stored: self.has(key) and result = value)]
    fn put(&mut self, key: &K, value: Self::Value) -> Self::Value;

    #[post(counted: result = keys->size())]
    fn known<L: AsRef<[K]>>(&self, keys: &[K], more: L) -> usize;
}

#[derive(OclModel)]
struct Evens<T> {
    keys: Vec<T>,
}

#[contract]
impl<T: Copy + PartialEq + Into<u32>> Store<T> for Evens<T> {
    type Value = i8;

    fn has(&self, key: &T) -> bool {
        self.keys.contains(key)
    }

    fn put(&mut self, &key: &T, value: i8) -> i8 {
        self.keys.extend((key.into() % 2 == 0).then_some(key));
        value.abs()
    }

    fn known<L: AsRef<[T]>>(&self, keys: &[T], more: L) -> usize {
        keys.iter().chain(more.as_ref()).filter(|key| self.has(key)).count()
    }
}

#[test]
fn a_trait_may_be_generic_and_have_associated_types() {
    let mut evens = Evens::<u8> { keys: vec![] };
    assert_eq!(evens.put(&2, 1), 1);
    breaks("fresh", || evens.put(&2, 1));
    breaks("stored", || evens.put(&3, 1));
    breaks("stored", || evens.put(&4, -1));
    assert_eq!(evens.known(&[2], []), 1);
    breaks("counted", || evens.known(&[2], [2]));
}

#[derive(OclModel, Debug, PartialEq)]
#[invariant(in_range: left >= 0 and left < 10)]
struct Countdown {
    left: i32,
}

#[contract]
impl Default for Countdown {
    #[post(result.left = 3)]
    fn default() -> Self {
        Self { left: 3 }
    }
}

#[contract]
impl From<i32> for Countdown {
    fn from(left: i32) -> Self {
        Self { left }
    }
}

#[contract]
impl From<Countdown> for Duration {
    #[pre(running: countdown.left > 0)]
    fn from(countdown: Countdown) -> Self {
        Self::from_secs(countdown.left.unsigned_abs().into())
    }
}

#[contract]
impl Add for Countdown {
    type Output = Self;

    #[post(result.left = left + other.left)]
    fn add(self, other: Self) -> Self::Output {
        Self { left: self.left + other.left }
    }
}

#[contract]
impl Iterator for Countdown {
    type Item = i32;

    #[post(result = left@pre)]
    fn next(&mut self) -> Option<i32> {
        self.left -= 1;
        Some(self.left + 1)
    }
}

#[contract]
impl fmt::Display for Countdown {
    #[pre(running: left > 0)]
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}", self.left)
    }
}

#[derive(OclModel)]
struct Lease {
    returned: bool,
}

#[contract]
impl Drop for Lease {
    #[pre(returned: returned)]
    fn drop(&mut self) {}
}

#[test]
fn standard_traits_are_checked() {
    assert_eq!(Countdown::default() + 4.into(), Countdown { left: 7 });
    breaks("in_range", || Countdown::from(10));
    breaks("in_range", || Countdown::from(5) + 5.into());
    assert_eq!(Duration::from(Countdown::default()).as_secs(), 3);
    breaks("running", || Duration::from(Countdown { left: 0 }));
    assert_eq!(Countdown::default().take(3).sum::<i32>(), 6);
    breaks("in_range", || Countdown::default().nth(3));
    assert_eq!(Countdown::default().to_string(), "3");
    breaks("running", || Countdown { left: 0 }.to_string());
    drop(Lease { returned: true });
    breaks("returned", || drop(Lease { returned: false }));
}

#[contract]
trait Narrow<T> {
    #[pre(fits: bits < 8)]
    fn narrow<Unit>(&self, bits: u8) -> T;
}

#[contract]
impl Narrow<u8> for Leaky {
    fn narrow<Unit>(&self, bits: u8) -> u8 {
        1 << bits
    }
}

#[contract]
impl Narrow<bool> for Leaky {
    fn narrow<Unit>(&self, bits: u8) -> bool {
        bits > 0
    }
}

#[test]
fn type_arguments_need_not_be_in_the_parameters() {
    assert_eq!(Narrow::<u8>::narrow::<()>(&Leaky(0), 2), 4);
    breaks("fits", || Narrow::<bool>::narrow::<()>(&Leaky(0), 8));
}
