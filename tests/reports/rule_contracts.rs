//! `#[contract(file = …)]`.

use ocl_runtime::prelude::*;

type Checked<T = ()> = Result<T, ContractViolation>;

#[derive(OclModel, Debug)]
struct Account {
    number: u32,
    balance: i64,
    limit: i64,
}

ocl_rules!(Rules = "tests/reports/rules/account.ocl");

/// Each method has a fault for some argument.
#[contract(file = "tests/reports/rules/account.ocl", on_violation = error)]
impl Account {
    pub fn new(balance: i64) -> Checked<Self> {
        Ok(Self { number: 1, balance, limit: 100 })
    }

    #[pre(modest: amount < headroom + 1000)]
    pub fn withdraw(&mut self, amount: i64) -> Checked {
        self.balance -= if amount == 13 { 14 } else { amount };
        Ok(())
    }

    pub fn set_limit(&mut self, limit: i64) -> Checked {
        self.limit = limit.min(500);
        Ok(())
    }

    pub fn renumber(&mut self, number: u32) -> Checked {
        self.number = number;
        Ok(())
    }

    pub fn with_balance(self, balance: i64) -> Checked<Self> {
        Ok(Self { balance, ..self })
    }

    fn fee(&self, months: i64) -> Checked<i64> {
        Ok((2 * months).min(20))
    }
}

#[contract(file = "tests/reports/rules/account.ocl")]
impl From<i64> for Account {
    fn from(balance: i64) -> Self {
        Self { number: 2, balance, limit: 0 }
    }
}

fn account() -> Account {
    Account::new(0).unwrap()
}

fn refused<T: std::fmt::Debug>(result: Checked<T>) -> (String, u32) {
    let error = result.unwrap_err();
    assert_eq!(error.violation().file(), "tests/reports/rules/account.ocl");
    (error.violation().constraint().into(), error.violation().line())
}

#[test]
fn pre_and_post_are_woven_with_the_files_definitions() {
    account().withdraw(100).unwrap();
    assert_eq!(refused(account().withdraw(0)), ("Account::withdraw::positive".into(), 10));
    assert_eq!(refused(account().withdraw(13)), ("Account::withdraw::debited".into(), 11));
    let error = account().withdraw(1100).unwrap_err();
    assert_eq!(error.violation().constraint(), "Account::withdraw::modest");
}

#[test]
fn the_files_invariants_are_checked_after_methods() {
    assert_eq!(refused(account().withdraw(101)), ("Account::covered".into(), 3));
    assert_eq!(refused(account().with_balance(-101)), ("Account::covered".into(), 3));
}

#[test]
fn a_rust_parameter_does_not_hide_a_property() {
    account().set_limit(500).unwrap();
    assert_eq!(refused(account().set_limit(501)), ("Account::set_limit::stored".into(), 14));
}

#[test]
fn init_holds_after_constructors_only() {
    assert_eq!(refused(Account::new(5)), ("Account::balance::init".into(), 7));
    assert!(Rules::is_valid(&account().with_balance(5).unwrap()));
    assert_eq!(Account::from(0).number, 2);
    assert!(std::panic::catch_unwind(|| Account::from(5)).is_err());
}

#[test]
fn body_is_a_postcondition() {
    assert_eq!(account().fee(10), Ok(20));
    assert_eq!(refused(account().fee(11)), ("Account::fee::body".into(), 18));
    assert_eq!(refused(account().fee(0)), ("Account::fee::some".into(), 17));
}

#[test]
fn a_constant_keeps_its_value() {
    account().renumber(1).unwrap();
    assert_eq!(refused(account().renumber(2)), ("Account::renumber::number".into(), 4));
}

mod namesakes {
    use ocl_runtime::prelude::*;

    mod shop {
        #[derive(ocl_runtime::OclModel)]
        pub struct Item {
            pub number: u8,
        }
    }

    mod depot {
        #[derive(ocl_runtime::OclModel)]
        pub struct Item;
    }

    type Outcome = Result<(), Option<ContractViolation>>;

    #[contract(file = "tests/reports/rules/namesakes.ocl", on_violation = error)]
    impl shop::Item {
        pub fn set(&mut self, _n: i8) -> Outcome {
            Ok(())
        }

        pub fn fail(&mut self, step: u8) -> Outcome {
            self.number += step;
            Err(None)
        }
    }

    #[contract(file = "tests/reports/rules/namesakes.ocl", on_violation = error)]
    impl depot::Item {
        pub fn set(&mut self, _n: i8) -> Outcome {
            Ok(())
        }
    }

    #[test]
    fn each_class_of_one_name_has_its_own_clauses() {
        assert_eq!([1, -1].map(|n| shop::Item { number: 0 }.set(n).is_ok()), [true, false]);
        assert_eq!([1, -1].map(|n| depot::Item.set(n).is_ok()), [false, true]);
    }

    #[test]
    fn a_constant_is_checked_after_an_error_too() {
        let is_violated = |step| shop::Item { number: 0 }.fail(step).unwrap_err().is_some();
        assert_eq!([0, 1].map(is_violated), [false, true]);
    }
}
