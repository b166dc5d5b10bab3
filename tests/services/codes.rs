//! Codes and messages, in attributes, rule files and JSON.

use ocl_runtime::{Options, Severity, prelude::*};
use serde_json::json;

use crate::{each, marked, only};

const TOO_FEW: &str = "order at least {one}";

mod catalog {
    pub const FEW: &str = "Q-1";
}

#[derive(OclModel, Debug)]
#[invariant(some: quantity > 0, message = TOO_FEW, code = catalog::FEW)]
#[invariant(few: quantity < 9, code = Self::MANY, message = concat!("too ", "many"))]
#[invariant(lucky: quantity <> 4, severity = warning, code = "Q-3")]
#[invariant(plain: quantity <> 5, severity = error)]
struct Line {
    quantity: u8,
}

impl Line {
    const MANY: &str = "Q-2";
}

#[test]
fn a_code_and_a_message_may_be_constants() {
    let told = |quantity| {
        each(Line { quantity }.validate(), |it| format!("{:?} {:?}", it.code(), it.message()))
    };
    assert_eq!(told(0), [r#"Some("Q-1") Some("order at least {one}")"#]);
    assert_eq!(told(9), [r#"Some("Q-2") Some("too many")"#]);
    assert_eq!(told(5), ["None None"]);
}

#[test]
fn the_text_and_the_metadata_show_code_and_severity() {
    let warning = only([Line { quantity: 4 }].validate_with(Options::new().with_warnings()));
    assert!(warning.to_string().starts_with("[0]: warning: Line::lucky [Q-3] is false\n"));
    let lucky = &ocl_runtime::meta::Class::of::<Line>().unwrap().invariants()[2];
    assert_eq!((lucky.code(), lucky.severity()), (Some("Q-3"), Severity::Warning));
}

#[test]
fn json_keeps_fields_codes_and_severities() {
    let lines = [4, 5].map(|quantity| Line { quantity });
    let report = lines.validate_with(Options::new().with_warnings()).unwrap_err();
    let stored = json!(report);
    let added = |at: usize| {
        json!(
            ["fields", "code", "severity"].map(|name| stored["violations"][at].get(name).unwrap())
        )
    };
    assert_eq!(
        added(0),
        json!([[{ "path": "[0].quantity", "pointer": "/0/quantity" }], "Q-3", "warning"])
    );
    assert_eq!(
        added(1),
        json!([[{ "path": "[1].quantity", "pointer": "/1/quantity" }], null, "error"])
    );
    assert_eq!(stored["version"], 1);
    let opened: Report = serde_json::from_str(&stored.to_string()).unwrap();
    assert_eq!((json!(opened), opened), (stored, report));
}

#[test]
fn an_older_report_has_errors_without_fields() {
    let report: Report = serde_json::from_str(include_str!("../reports/report-v1.json")).unwrap();
    let first = &report.violations()[0];
    assert_eq!((first.fields().len(), first.code(), first.severity()), (0, None, Severity::Error));
}

/// The code and message of a broken clause.
fn told<T: std::fmt::Debug>(result: Result<T, ContractViolation>) -> String {
    let violation = only(Err(result.unwrap_err().report().clone()));
    format!("{} {}", violation.code().unwrap_or("-"), violation.message().unwrap_or("-"))
}

#[derive(OclModel)]
struct Account {
    balance: u32,
    #[ocl(sensitive)]
    pin: u32,
}

#[contract(on_violation = error)]
impl Account {
    #[pre(amount > 0, message = TOO_FEW)]
    #[pre(amount <= balance, code = "funds", message = "{note}: {amount} is over {balance}")]
    #[post(balance > 0, code = "empty", message = "{note}: from {balance@pre} to {result}")]
    fn withdraw(&mut self, amount: u32, note: String) -> Result<u32, ContractViolation> {
        drop(note);
        self.balance -= amount;
        Ok(self.balance)
    }

    #[pre(guess = pin, message = "it is {pin}")]
    fn open(&self, guess: u32) -> Result<(), ContractViolation> {
        Ok(())
    }
}

#[test]
fn a_clause_has_a_code_and_a_message() {
    let mut account = Account { balance: 5, pin: 1234 };
    assert_eq!(told(account.withdraw(0, "a".into())), "- order at least {one}");
    assert_eq!(told(account.withdraw(6, "rent".into())), "funds rent: 6 is over 5");
    assert_eq!(told(account.withdraw(5, "rent".into())), "empty rent: from 5 to <sensitive>");
    assert_eq!(told(account.open(1)), "- it is <sensitive>");
}

#[test]
#[should_panic(expected = "[even] is false: 3 is odd")]
fn the_clause_of_a_trait_keeps_its_message() {
    #[contract]
    trait Halve {
        #[pre(n.mod(2) = 0, code = "even", message = "{n} is odd")]
        fn halve(&self, n: u8) -> u8;
    }

    struct Knife;

    #[contract]
    impl Halve for Knife {
        fn halve(&self, number: u8) -> u8 {
            number / 2
        }
    }

    Knife.halve(3);
}

#[derive(OclModel)]
struct Stay {
    first: u32,
    last: u32,
    guests: Vec<String>,
}

ocl_rules!(Stays = "tests/services/rules/stay.ocl");

#[contract(file = "tests/services/rules/stay.ocl", on_violation = error)]
impl Stay {
    pub fn extend(&mut self, days: u32) -> Result<(), ContractViolation> {
        self.last += days.min(100);
        Ok(())
    }
}

fn stay(first: u32, last: u32) -> Stay {
    Stay { first, last, guests: vec![] }
}

#[test]
fn a_rule_file_gives_codes_fields_and_warnings() {
    let violation = only(Stays::validate(&stay(5, 5)));
    assert_eq!((violation.code(), violation.message()), (Some("BR-1"), Some("leave after day 5")));
    assert_eq!(marked(Stays::validate(&stay(600, 600))), ["ordered /last", "inv3 /first /last"]);
    let guests = ["a", ""].map(String::from).into();
    assert_eq!(marked(Stays::validate(&Stay { guests, ..stay(1, 2) })), ["named /guests/1"]);

    let long = stay(1, 99);
    assert!(Stays::is_valid(&long) && Stays::validate(&long).is_ok());
    let warned = Stays::validate_with(&long, Options::new().with_warnings());
    assert_eq!(marked(warned.clone()), ["short /first /last"]);
    assert_eq!(only(warned).severity(), Severity::Warning);
}

#[test]
fn the_clauses_of_a_rule_file_have_them_too() {
    assert_eq!(told(stay(1, 2).extend(0)), "PRE-1 cannot extend by 0");
    assert_eq!(told(stay(1, 2).extend(101)), "POST-1 it was 2");
    assert!(stay(1, 2).extend(50).is_ok());
}
