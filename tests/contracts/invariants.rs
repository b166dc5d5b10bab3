//! What `#[contract]` checks unasked: invariants and constants. Also calls that come back.

use std::{
    cell::RefCell,
    rc::Rc,
    sync::{Arc, Mutex, Weak},
};

use ocl_runtime::{Reason, prelude::*};

use crate::breaks;

#[derive(OclModel)]
#[invariant(ordered: low <= high)]
struct Span {
    low: u32,
    high: u32,
    #[ocl(constant)]
    tags: Vec<String>,
}

type Made<T> = Result<T, String>;

#[contract]
impl Span {
    pub fn new(low: u32, high: u32) -> Self {
        Self { low, high, tags: vec!["a".into()] }
    }

    pub fn parsed(low: &str) -> Made<Span> {
        Ok(Self { low: low.parse().map_err(|_| low)?, high: 5, tags: vec![] })
    }

    pub fn optional(low: Option<u32>) -> Option<Self> {
        Some(Self { low: low?, high: 5, tags: vec![] })
    }

    pub fn shift(&mut self, by: u32, fail: bool) -> Made<()> {
        self.raise_low(by);
        if fail {
            return Err("half way".into());
        }
        self.high += by;
        Ok(())
    }

    #[ocl(no_invariants)]
    pub fn set_low(&mut self, low: u32) {
        self.low = low;
    }

    fn raise_low(&mut self, by: u32) {
        self.low += by;
    }

    fn retag(&mut self, tag: &str) {
        self.tags[0] = tag.into();
    }
}

#[test]
fn constructors_are_checked_bare_and_wrapped() {
    breaks("ordered", || Span::new(2, 1));
    assert!(Span::parsed("5").is_ok() && Span::parsed("x").is_err());
    breaks("ordered", || Span::parsed("6"));
    assert!(Span::optional(Some(5)).is_some() && Span::optional(None).is_none());
    breaks("ordered", || Span::optional(Some(6)));
}

#[test]
fn public_methods_are_checked_even_when_they_fail() {
    let mut span = Span::new(1, 2);
    assert_eq!(span.shift(5, false), Ok(()));
    breaks("ordered", || span.shift(5, true));
    span.set_low(99);
    assert!(!span.is_valid());
}

#[test]
fn not_even_a_private_method_may_change_a_constant() {
    Span::new(1, 2).retag("a");
    breaks("tags", || Span::new(1, 2).retag("b"));
}

#[derive(OclModel)]
#[invariant(alone: Guest.allInstances()->size() >= 2)]
#[invariant(adult: age >= 18)]
struct Guest {
    age: u8,
}

#[contract]
impl Guest {
    pub fn set_age(&mut self, age: u8) {
        self.age = age;
    }
}

#[derive(OclModel)]
struct Lobby {
    guest: Guest,
}

#[derive(OclModel)]
#[ocl(root)]
struct Party {
    guests: Vec<Guest>,
}

#[contract]
impl Lobby {
    pub fn seat(&mut self, age: u8) {
        self.guest.age = age;
    }
}

#[contract]
impl Party {
    pub fn invite(&mut self, ages: &[u8]) {
        self.guests = ages.iter().map(|&age| Guest { age }).collect();
    }
}

#[test]
fn only_a_root_checks_its_parts_and_what_needs_a_scope() {
    Guest { age: 20 }.set_age(21);
    breaks("adult", || Guest { age: 20 }.set_age(17));
    Lobby { guest: Guest { age: 20 } }.seat(17);
    let mut party = Party { guests: vec![] };
    party.invite(&[20, 30]);
    breaks("adult", || party.invite(&[20, 17]));
    breaks("alone", || party.invite(&[20]));
}

#[derive(OclModel)]
struct Pool {
    workers: Vec<Arc<Mutex<Worker>>>,
}

#[derive(OclModel)]
#[invariant(shared: pool.workers.load->sum() <= 10)]
struct Worker {
    load: u32,
    pool: Weak<Mutex<Pool>>,
}

#[contract]
impl Worker {
    #[post(seen: pool.workers->exists(w | w = self and w.load = w.load@pre + load))]
    pub fn take(&mut self, load: u32) {
        self.load += load.min(20);
    }
}

#[test]
fn a_lock_that_holds_the_receiver_leads_to_it() {
    let pool = Arc::new(Mutex::new(Pool { workers: vec![] }));
    let worker = || Arc::new(Mutex::new(Worker { load: 2, pool: Arc::downgrade(&pool) }));
    let workers = vec![worker(), worker()];
    pool.lock().unwrap().workers.clone_from(&workers);
    let mut first = workers[0].lock().unwrap();
    first.take(6);
    breaks("shared", || first.take(1));
    breaks("seen", || first.take(21));
}

#[derive(OclModel)]
#[invariant(behind: partner = null or count <= partner.count)]
struct Dancer {
    count: u32,
    partner: Option<Rc<RefCell<Dancer>>>,
}

#[contract]
impl Dancer {
    pub fn step(&mut self) {
        self.count += 1;
    }
}

#[test]
fn any_other_borrowed_cell_is_undefined() {
    let partner = Rc::new(RefCell::new(Dancer { count: 2, partner: None }));
    let mut dancer = Dancer { count: 0, partner: Some(partner.clone()) };
    dancer.step();
    let _busy = partner.borrow_mut();
    crate::undefined("behind", Reason::Borrowed, || dancer.step());
}

#[derive(OclModel)]
struct Meter {
    total: u32,
}

impl Meter {
    #[pre(some: parts > 0)]
    #[post(exact: result * parts = total and result = self.share(parts))]
    fn share(&self, parts: u32) -> u32 {
        self.total / parts
    }

    #[post(small: result < 10)]
    fn double(n: u32) -> u32 {
        n * 2
    }
}

#[test]
fn in_ocl_a_query_has_preconditions_but_no_postconditions() {
    let meter = Meter { total: 7 };
    assert_eq!(meter.share(7), 1);
    breaks("exact", || meter.share(2));
    breaks("small", || Meter::double(5));
    assert_eq!(ocl!(meter; meter.share(2) + Meter::double(5)), Value::Defined(13));
    assert_eq!(ocl!(meter; meter.share(0)), Value::Invalid(Reason::QueryPrecondition));
}

#[test]
fn a_constructor_is_checked_through_an_alias() {
    #[derive(OclModel)]
    #[invariant(positive: n > 0)]
    struct Count {
        n: i8,
    }
    type Made = Option<Count>;

    #[contract]
    impl Count {
        pub fn parse(text: &str) -> Made {
            text.parse().ok().map(|n| Self { n })
        }
    }

    assert!(Count::parse("1").is_some() && Count::parse("x").is_none());
    breaks("positive", || Count::parse("0"));
}

#[test]
fn a_constructor_may_give_its_type_another_lifetime() {
    #[derive(OclModel)]
    #[invariant(text <> "")]
    struct Word<'t> {
        text: &'t str,
    }

    #[contract(on_violation = error)]
    impl Word<'_> {
        pub fn new(text: &str) -> Result<Word<'_>, ContractViolation> {
            Ok(Word { text })
        }
    }

    assert_eq!(["a", ""].map(|text| Word::new(text).is_ok()), [true, false]);
}
