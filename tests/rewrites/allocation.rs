//! A passing check of fields, a `forAll` over a `Vec`, and a scalar contract allocate nothing.
#![allow(unsafe_code, reason = "an allocator cannot be written without it")]

use std::{
    alloc::{GlobalAlloc, Layout, System},
    cell::Cell,
};

use ocl_runtime::prelude::*;

thread_local!(static ALLOCATIONS: Cell<usize> = const { Cell::new(0) });

struct Counting;

// SAFETY: every call goes to `System` unchanged, and the counter needs no allocation.
unsafe impl GlobalAlloc for Counting {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        ALLOCATIONS.set(ALLOCATIONS.get() + 1);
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

/// The first hash of a process allocates once, while it makes the seed.
pub fn make_seed() {
    assert_eq!(ocl!(Sequence{1..20}->isUnique(n | n)).defined(), Some(true));
}

pub fn allocations<R>(work: impl FnOnce() -> R) -> (R, usize) {
    let before = ALLOCATIONS.get();
    (work(), ALLOCATIONS.get() - before)
}

#[derive(OclModel)]
#[invariant(adult: age >= 18 and age < 150)]
#[invariant(named: name.size() > 0 and name <> "nobody" and nickname <> name)]
struct Person {
    #[ocl(id)]
    id: u32,
    name: String,
    nickname: Option<String>,
    age: u8,
    salary: u64,
}

#[derive(OclModel)]
#[invariant(staff->forAll(p | p.salary <= self.budget and p.salary <= staff.salary->sum()))]
#[invariant(staff->select(age > 20)->collect(salary)->sum() <= budget)]
struct Firm {
    budget: u64,
    staff: Vec<Person>,
}

fn firm(size: u32) -> Firm {
    let person = |id| Person { id, name: format!("p{id}"), nickname: None, age: 30, salary: 10 };
    Firm { budget: 1_000_000, staff: (0..size).map(person).collect() }
}

#[test]
fn field_rules_and_loops() {
    let mut firm = firm(1_000);
    assert_eq!(allocations(|| firm.staff[0].validate().is_ok()), (true, 0));
    assert_eq!(allocations(|| firm.validate().is_ok()), (true, 0));
    firm.staff[999].age = 17;
    assert_eq!(allocations(|| firm.is_valid()), (false, 0));
    assert!(allocations(|| firm.validate()).1 > 0, "the counter counts");
}

#[test]
fn small_collections_need_no_index() {
    make_seed();
    let firm = firm(10);
    let all = || {
        ocl!(self = &firm; staff->isUnique(name)
            and staff->forAll(a, b | a <> b implies a.name <> b.name)
            and staff->forAll(a | staff->one(b | b.name = a.name)))
    };
    assert_eq!(allocations(|| all().defined()), (Some(true), 0));
}

#[derive(OclModel)]
#[invariant(balance >= 0)]
struct Account {
    balance: i64,
}

#[contract]
impl Account {
    #[pre(amount > 0)]
    #[post(balance = balance@pre + amount and result = balance)]
    pub fn deposit(&mut self, amount: i64) -> i64 {
        self.balance += amount;
        self.balance
    }
}

#[test]
fn scalar_contracts() {
    let mut account = Account { balance: 1 };
    assert_eq!(allocations(|| account.deposit(2)), (3, 0));
    assert!(std::panic::catch_unwind(move || account.deposit(0)).is_err());
}
