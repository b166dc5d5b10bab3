//! A receiver that stands for an object has that object's invariants and constants.

use std::{
    cell::RefCell,
    rc::Rc,
    sync::{Arc, Mutex},
};

use ocl_runtime::prelude::*;

use crate::{breaks, panic_of};

#[derive(OclModel, Clone)]
#[invariant(solvent: balance >= 0)]
struct Account {
    #[ocl(constant)]
    number: u32,
    balance: i32,
}

#[derive(OclModel)]
struct Savings {
    #[ocl(extends)]
    account: Account,
}

const ACCOUNT: Account = Account { number: 77, balance: 5 };

trait Edit {
    fn edit(&mut self, change: fn(&mut Account));
}

/// Implements `Edit` for each type, and tests that only a harmless change passes.
macro_rules! holders {
    ($($test:ident: $ty:ty = $new:expr, |$this:ident| $account:expr;)*) => {$(
        #[contract]
        impl Edit for $ty {
            fn edit(&mut self, change: fn(&mut Account)) {
                let $this = &mut *self;
                change($account);
            }
        }

        #[test]
        fn $test() {
            let edit = |change| <$ty as Edit>::edit(&mut $new, change);
            edit(|it| it.balance = 0);
            breaks("solvent", || edit(|it| it.balance = -1));
            breaks("number", || edit(|it| it.number += 1));
        }
    )*};
}

#[derive(OclModel)]
#[ocl(transparent)]
struct Plain(Account);

#[derive(OclModel)]
#[ocl(transparent)]
#[invariant(insured: balance <= 100)]
struct Insured(Plain);

#[derive(OclModel)]
#[ocl(transparent)]
struct Handle(Arc<Mutex<Option<Insured>>>);

#[derive(OclModel)]
#[ocl(transparent)]
struct Secret(#[ocl(sensitive)] Account);

#[derive(OclModel)]
#[ocl(subclasses_of = Account)]
enum Boxed {
    Savings(Box<Savings>),
}

#[derive(OclModel)]
#[ocl(subclasses_of = Account, secondary)]
enum Shared {
    Savings(Rc<RefCell<Savings>>),
}

fn handle() -> Handle {
    Handle(Arc::new(Mutex::new(Some(Insured(Plain(ACCOUNT))))))
}

holders! {
    a_box: Box<Account> = Box::new(ACCOUNT), |it| it;
    a_counted_pointer: Rc<Account> = Rc::new(ACCOUNT), |it| Rc::make_mut(it);
    a_newtype: Plain = Plain(ACCOUNT), |it| &mut it.0;
    a_newtype_with_invariants: Insured = Insured(Plain(ACCOUNT)), |it| &mut it.0.0;
    a_lock_in_a_newtype: Handle = handle(), |it| &mut it.0.lock().unwrap().as_mut().unwrap().0.0;
    a_sensitive_newtype: Secret = Secret(ACCOUNT), |it| &mut it.0;
    a_boxed_subclass: Boxed = Boxed::Savings(Box::new(Savings { account: ACCOUNT })),
        |it| match it { Boxed::Savings(it) => &mut it.account };
    a_shared_subclass: Shared = Shared::Savings(Rc::new(Savings { account: ACCOUNT }.into())),
        |it| &mut match it { Shared::Savings(it) => it }.borrow_mut().account;
}

#[test]
fn each_newtype_on_the_way_keeps_its_invariants() {
    breaks("insured", || handle().edit(|it| it.balance = 101));
}

#[test]
fn a_sensitive_object_shows_no_value() {
    let changes: [fn(&mut Account); 2] = [|it| it.balance = -4321, |it| it.number = 4321];
    for change in changes {
        assert!(panic_of(|| Plain(ACCOUNT).edit(change)).contains("4321"));
        assert!(!panic_of(|| Secret(ACCOUNT).edit(change)).contains("4321"));
    }
}

#[contract]
impl Plain {
    pub fn new(balance: i32) -> Self {
        Self(Account { balance, ..ACCOUNT })
    }
}

#[test]
fn a_result_is_what_it_wraps() {
    assert_eq!(Plain::new(1).0.balance, 1);
    breaks("solvent", || Plain::new(-1));
}

#[derive(OclModel)]
#[ocl(root)]
struct Bank {
    accounts: Vec<Account>,
}

#[derive(OclModel)]
#[ocl(transparent)]
struct Branch(Box<Bank>);

#[derive(OclModel)]
#[ocl(transparent)]
struct Accounts(Vec<Account>);

#[contract]
impl Edit for Branch {
    fn edit(&mut self, change: fn(&mut Account)) {
        change(&mut self.0.accounts[0]);
    }
}

#[contract]
impl Edit for Accounts {
    fn edit(&mut self, change: fn(&mut Account)) {
        change(&mut self.0[0]);
    }
}

#[test]
fn parts_are_checked_only_under_a_root() {
    let mut accounts = Accounts(vec![ACCOUNT]);
    accounts.edit(|it| it.balance = -1);
    assert!(!accounts.is_valid());

    let mut branch = Branch(Box::new(Bank { accounts: vec![ACCOUNT] }));
    breaks("solvent", || branch.edit(|it| it.balance = -1));
}
