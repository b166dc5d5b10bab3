#![allow(unused)]
use ocl_runtime::prelude::*;

#[derive(OclModel)]
struct Account {
    balance: i64,
}

#[derive(OclModel)]
struct Bank {
    accounts: Vec<Account>,
}

#[contract]
impl Bank {
    #[pre(accounts->size() = accounts@pre->size())]
    fn old_value_in_a_precondition(&mut self) {}

    #[post(result > 0)]
    fn result_of_nothing(&mut self) {}

    #[post(accounts->forAll(a | a.balance >= a.balance@pre))]
    fn element_without_identity(&mut self) {}

    #[post(accounts->includes(account))]
    fn argument_without_identity(&mut self, account: Account) {
        self.accounts.push(account);
    }

    pub fn borrowing_result(&mut self) -> &mut Account {
        &mut self.accounts[0]
    }

    #[pre(amont > 0)]
    fn misspelt_parameter(&mut self, amount: i64) {}

    #[called(self.audit())]
    fn message_that_is_not_recorded(&mut self) {}
}

#[pre(n > 0)]
const fn constant(n: u8) {}

#[pre(true)]
struct NoFunction;

#[contract]
trait Shape {
    #[post(result >= 0)]
    fn area(&self) -> i32;
}

impl Shape for Account {
    fn area(&self) -> i32 {
        -1
    }
}

fn main() {}
