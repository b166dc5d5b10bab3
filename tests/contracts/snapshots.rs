//! A snapshot keeps what the postcondition reads, and no more.
#![allow(unsafe_code, reason = "counting allocations takes an allocator")]

use std::{
    alloc::{GlobalAlloc, Layout, System},
    cell::Cell,
};

use ocl_runtime::prelude::*;

struct Counting;

thread_local! {
    static BYTES: Cell<usize> = const { Cell::new(0) };
}

// SAFETY: every request goes to the system's allocator unchanged.
unsafe impl GlobalAlloc for Counting {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        BYTES.set(BYTES.get() + layout.size());
        // SAFETY: the caller's promise.
        unsafe { System.alloc(layout) }
    }

    unsafe fn dealloc(&self, pointer: *mut u8, layout: Layout) {
        // SAFETY: the caller's promise.
        unsafe { System.dealloc(pointer, layout) }
    }
}

#[global_allocator]
static ALLOCATOR: Counting = Counting;

pub fn allocated(call: impl FnOnce()) -> usize {
    let before = BYTES.get();
    call();
    BYTES.get() - before
}

#[derive(OclModel)]
struct Account {
    #[ocl(id)]
    number: u32,
    balance: u32,
    history: String,
}

#[derive(OclModel)]
#[invariant(calls < 100)]
struct Bank {
    calls: u32,
    accounts: Vec<Account>,
}

fn bank(history: usize) -> Bank {
    let account = |number| Account { number, balance: 0, history: "x".repeat(history) };
    Bank { calls: 0, accounts: (0..100).map(account).collect() }
}

#[contract]
impl Bank {
    #[pre(by > 0)]
    #[post(calls = calls@pre + by)]
    #[post(accounts->size() = accounts@pre->size())]
    #[post(accounts.balance->sum() = (accounts.balance->sum())@pre)]
    pub fn count(&mut self, by: u32) {
        self.calls += by;
    }

    #[post(accounts->forAll(a | a.balance >= a.balance@pre))]
    pub fn pay(&mut self) {
        self.accounts[0].balance += 1;
    }

    #[post(accounts = accounts@pre->excluding(accounts@pre->last())->append(account))]
    pub fn replace(&mut self, account: Account) {
        self.accounts[99] = account;
    }
}

#[test]
fn numbers_and_sizes_allocate_nothing() {
    let mut bank = bank(1);
    assert_eq!(allocated(|| bank.count(1)), 0);
}

#[test]
fn fields_that_are_not_read_are_not_copied() {
    let cost = |history| {
        let mut bank = bank(history);
        let account = Account { number: 100, balance: 0, history: "x".repeat(history) };
        (allocated(|| bank.pay()), allocated(|| bank.replace(account)))
    };
    // The first seed of a process allocates.
    cost(0);
    assert_eq!(cost(10_000), cost(1));
    assert!(cost(1).0 > 0);
}
