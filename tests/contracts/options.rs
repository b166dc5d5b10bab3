//! `on_violation`, `debug` and `dialect`.

use ocl_runtime::{ConstraintKind, prelude::*};

use crate::breaks;

#[derive(OclModel)]
#[invariant(capped: cash <= 100)]
struct Till {
    #[ocl(constant)]
    number: u8,
    cash: u32,
}

#[derive(Debug)]
enum Error {
    Closed,
    Broken(ContractViolation),
}

impl From<ContractViolation> for Error {
    fn from(violation: ContractViolation) -> Self {
        Self::Broken(violation)
    }
}

type Outcome<T> = Result<T, Error>;

#[contract(on_violation = error)]
impl Till {
    pub fn open(cash: u32) -> Outcome<Self> {
        if cash == 0 { Err(Error::Closed) } else { Ok(Self { number: 1, cash }) }
    }

    #[pre(amount > 0)]
    #[post(cash = cash@pre + amount)]
    pub fn put(&mut self, amount: u32, change: fn(&mut Self)) -> Outcome<u32> {
        self.cash += amount;
        change(self);
        Ok(self.cash)
    }

    #[pre(covered: amount <= cash)]
    pub fn take(&mut self, amount: u32) {
        self.cash -= amount;
    }
}

#[track_caller]
fn kind<T>(outcome: Outcome<T>) -> ConstraintKind {
    let Err(Error::Broken(broken)) = outcome else { panic!("no violation was returned") };
    broken.violation().kind()
}

#[test]
fn each_kind_of_violation_can_be_returned() {
    let till = || Till::open(5).unwrap();
    assert_eq!(till().put(1, |_| {}).unwrap(), 6);
    assert_eq!(kind(till().put(0, |_| {})), ConstraintKind::Precondition);
    assert_eq!(kind(till().put(1, |it| it.cash = 0)), ConstraintKind::Postcondition);
    assert_eq!(kind(till().put(1, |it| it.number = 2)), ConstraintKind::Constant);
    assert_eq!(kind(till().put(99, |_| {})), ConstraintKind::Invariant);
    assert_eq!(kind(Till::open(101)), ConstraintKind::Invariant);
    assert!(matches!(Till::open(0), Err(Error::Closed)));
}

#[test]
fn a_method_that_returns_no_result_still_panics() {
    breaks("covered", || Till::open(5).unwrap().take(6));
}

#[test]
fn a_precondition_stops_the_body_and_a_postcondition_does_not_undo_it() {
    let mut till = Till::open(5).unwrap();
    assert!(till.put(0, |it| it.cash = 1).is_err());
    assert_eq!(till.cash, 5);
    assert!(till.put(1, |it| it.cash = 1).is_err());
    assert_eq!(till.cash, 1);
}

#[contract(debug)]
#[post(same: items = items@pre)]
fn reverse(items: &mut [u8]) {
    items.reverse();
}

#[test]
fn debug_checks_follow_debug_assertions() {
    let cost = crate::snapshots::allocated(|| reverse(&mut [1, 1]));
    assert_eq!(cost > 0, cfg!(debug_assertions));
    assert_eq!(std::panic::catch_unwind(|| reverse(&mut [1, 2])).is_err(), cfg!(debug_assertions));
}

#[contract(dialect = "1.3")]
#[pre(flat: "Set{Set{a}, Set{b, 0}}->size = 3")]
fn sum(a: u8, b: u8) -> u8 {
    a + b
}

#[test]
fn a_contract_has_a_dialect() {
    assert_eq!(sum(1, 2), 3);
    breaks("flat", || sum(1, 1));
}

#[test]
fn the_options_of_a_function_count_wherever_they_stand() {
    #[derive(OclModel)]
    #[invariant(n < 5)]
    struct Dial {
        n: u8,
    }

    #[contract]
    impl Dial {
        #[contract(on_violation = error, dialect = "amsterdam")]
        #[pre(n > 0 and 1 / 0 = 2 / 0)]
        pub fn set(&mut self, n: u8) -> Result<(), ContractViolation> {
            self.n = n;
            Ok(())
        }
    }

    #[pre(n > 0)]
    #[contract(on_violation = error)]
    fn halve(n: u8) -> Result<u8, ContractViolation> {
        Ok(n / 2)
    }

    #[contract]
    trait Turn {
        #[contract(on_violation = error)]
        #[pre(n > 0)]
        fn turn(&self, n: u8) -> Result<u8, ContractViolation> {
            Ok(n)
        }
    }

    #[contract]
    impl Turn for Dial {}

    assert_eq!([0, 1].map(|n| Dial { n: 1 }.turn(n).is_ok()), [false, true]);
    assert_eq!([0, 1, 5].map(|n| Dial { n: 1 }.set(n).is_ok()), [false, true, false]);
    assert_eq!([0, 2].map(|n| halve(n).ok()), [None, Some(1)]);
}
