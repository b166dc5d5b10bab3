//! What a violation says.

use ocl_runtime::prelude::*;

use crate::panic_of;

#[derive(OclModel)]
struct Account {
    #[ocl(id)]
    number: u32,
    balance: i64,
    #[ocl(sensitive)]
    pin: u32,
    limit: Option<i64>,
}

fn account() -> Account {
    Account { number: 7, balance: 50, pin: 4321, limit: None }
}

const FIRST_CLAUSE: u32 = line!() + 3;

impl Account {
    #[post(debited: balance = balance@pre - amount)]
    fn withdraw(&mut self, amount: i64) {
        self.balance += amount;
    }

    #[pre(amount <= limit)]
    fn borrow(&mut self, amount: i64) {
        self.balance += amount;
    }

    #[post(pin = pin@pre)]
    fn scramble(&mut self) {
        self.pin += 1;
    }

    /// Returns the line from which it calls `borrow`, through `line`.
    #[pre(balance > 0)]
    fn overdraw(&mut self, line: &mut u32) {
        *line = line!() + 1;
        self.borrow(1);
    }
}

#[post(no_loss: accounts->forAll(a | a.balance >= a.balance@pre))]
fn charge(accounts: &mut [Account]) {
    accounts[0].balance -= 1;
}

#[test]
fn it_names_the_function_the_clause_the_values_and_the_caller() {
    let (message, line) = (panic_of(|| account().withdraw(10)), line!());
    let file = file!();
    assert_eq!(
        message.lines().map(str::trim).collect::<Vec<_>>(),
        [
            &format!("OCL postcondition violated by `Account::withdraw`, called at {file}:{line}"),
            "Account::withdraw::debited is false",
            &format!("{file}:{FIRST_CLAUSE}: balance = balance@pre - amount"),
            "balance = 60",
            "balance@pre = 50",
            "amount = 10",
        ]
    );
}

#[test]
fn it_tells_undefined_from_false() {
    let message = panic_of(|| account().borrow(1));
    assert!(message.contains("Account::borrow::pre1 is undefined"), "{message}");
    assert!(message.contains("limit = null"), "{message}");
}

#[test]
fn it_shows_the_element_at_fault() {
    let message = panic_of(|| charge(&mut [account()]));
    for fact in ["`charge`", "a = Account(7)", "a.balance = 49", "a.balance@pre = 50"] {
        assert!(message.contains(fact), "{message}");
    }
}

#[post(n = (n * 2)@pre)]
fn double(n: &mut u32) {
    *n += 1;
}

#[test]
fn it_marks_each_part_of_an_old_expression() {
    let message = panic_of(|| double(&mut 3));
    assert!(message.contains("n = 4\n") && message.contains("n@pre = 3"), "{message}");
}

#[test]
fn it_hides_old_secrets_too() {
    let message = panic_of(|| account().scramble());
    assert!(message.contains("pin@pre = <sensitive>") && !message.contains("432"), "{message}");
}

#[test]
fn the_caller_may_have_a_contract_itself() {
    let mut line = 0;
    let message = panic_of(|| account().overdraw(&mut line));
    assert!(message.contains(&format!("called at {}:{line}\n", file!())), "{message}");
}
