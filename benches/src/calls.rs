//! Contracts. The bodies take a fee that is zero in the good data, which the optimiser cannot know.

use std::{
    collections::HashMap,
    hash::{BuildHasher, RandomState},
    hint::black_box,
    panic::{self, AssertUnwindSafe},
};

use ocl_runtime::prelude::*;

use crate::{BY_HAND, Contest, Contestant, scattered};

#[derive(OclModel)]
struct Account {
    #[ocl(id)]
    number: u32,
    balance: i64,
    fee: i64,
}

impl Account {
    #[inline(never)]
    fn by_hand(&mut self, amount: i64) {
        assert!(amount > 0);
        let before = self.balance;
        self.balance += amount - self.fee;
        assert!(self.balance == before + amount);
    }

    #[inline(never)]
    #[pre(amount > 0)]
    #[post(balance = balance@pre + amount)]
    fn ocl(&mut self, amount: i64) {
        self.balance += amount - self.fee;
    }

    #[inline(never)]
    #[contracts::requires(amount > 0)]
    #[contracts::ensures(self.balance == old(self.balance) + amount)]
    fn contracts(&mut self, amount: i64) {
        self.balance += amount - self.fee;
    }
}

#[derive(OclModel)]
struct Bank {
    accounts: Vec<Account>,
}

impl Bank {
    #[inline(never)]
    fn pay(&mut self, amount: i64) {
        self.accounts.iter_mut().for_each(|account| account.balance += amount - account.fee);
    }

    /// By number, as the body may reorder the accounts.
    fn by_hand<S: BuildHasher + Default>(&mut self, amount: i64) {
        let before: HashMap<_, _, S> =
            self.accounts.iter().map(|it| (it.number, it.balance)).collect();
        self.pay(amount);
        assert!(
            self.accounts.iter().all(|it| before.get(&it.number) == Some(&(it.balance - amount)))
        );
    }

    #[post(accounts->forAll(a | a.balance = a.balance@pre + amount))]
    fn ocl(&mut self, amount: i64) {
        self.pay(amount);
    }
}

fn keeps_contract(calls: impl FnOnce()) -> bool {
    panic::catch_unwind(AssertUnwindSafe(calls)).is_ok()
}

fn contest(size: usize, enter: impl FnOnce(Contest<Bank>) -> Contest<Bank>) -> Vec<Contestant> {
    let accounts =
        || scattered(size).map(|number| Account { number, balance: 0, fee: 0 }).collect();
    // The contracts panic on the bad data, as they should.
    let hook = panic::take_hook();
    panic::set_hook(Box::new(|_| ()));
    let contest =
        Contest::new(|| Bank { accounts: accounts() }, |bank| bank.accounts[size - 1].fee = 1);
    let contest = panic::catch_unwind(AssertUnwindSafe(|| enter(contest)));
    panic::set_hook(hook);
    contest.expect("each contract tells good data from bad").contestants
}

pub fn scalar(size: usize) -> Vec<Contestant> {
    fn each(bank: &mut Bank, deposit: impl Fn(&mut Account, i64)) -> bool {
        keeps_contract(|| {
            bank.accounts.iter_mut().for_each(|account| deposit(account, black_box(1)))
        })
    }

    contest(size, |contest| {
        contest
            .with(BY_HAND, |bank| each(bank, Account::by_hand))
            .with("ocl", |bank| each(bank, Account::ocl))
            .with("contracts", |bank| each(bank, Account::contracts))
    })
}

pub fn per_element(size: usize) -> Vec<Contestant> {
    contest(size, |contest| {
        contest
            .with(BY_HAND, |bank| keeps_contract(|| bank.by_hand::<RandomState>(black_box(1))))
            .with("by hand, foldhash", |bank| {
                keeps_contract(|| bank.by_hand::<foldhash::fast::RandomState>(black_box(1)))
            })
            .with("ocl", |bank| keeps_contract(|| bank.ocl(black_box(1))))
    })
}
