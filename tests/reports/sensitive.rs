//! `#[ocl(sensitive)]`: the value, and what is computed from it, is in no form of a report.

use std::collections::BTreeMap;

use ocl_runtime::prelude::*;

const SECRET: u32 = 73_519;

/// Checks that there are `count` violations, and that none shows the secret or its double.
#[track_caller]
fn assert_hidden(report: &Report, count: usize) {
    let all = format!("{report}\n{report:?}\n{}", serde_json::to_string(report).unwrap());
    assert!(!all.contains("73519") && !all.contains("147038"), "{report}");
    assert_eq!(report.violations().len(), count, "{report}");
}

fn double(n: u32) -> u32 {
    2 * n
}

#[derive(OclModel)]
#[def(twice: Integer = 2 * pin)]
#[def(down(n: Integer): Integer = if n = 0 then pin else down(n - 1) endif)]
#[invariant(direct: pin < limit, message = "{pin} of {self.twice} is above {limit}")]
#[invariant(local: let p = pin + pin in p < limit)]
#[invariant(defined: twice < limit)]
#[invariant(recursive: down(3) + down(2) < limit)]
#[invariant(query: self.reveal() < limit, message = "{reveal()}")]
#[invariant(function: crate::sensitive::double(pin) < limit)]
#[invariant(element: Sequence{pin}->forAll(p | p < limit))]
#[invariant(text: pin.toString().concat("!") = "")]
struct Card {
    #[ocl(sensitive)]
    pin: u32,
    limit: u32,
}

impl Card {
    fn reveal(&self) -> u32 {
        self.pin
    }
}

fn card() -> Card {
    Card { pin: SECRET, limit: 5 }
}

#[test]
fn computed_values_are_hidden_and_others_are_not() {
    let report = card().validate().unwrap_err();
    assert_hidden(&report, 8);
    assert_eq!(report.violations()[0].message(), Some("<sensitive> of <sensitive> is above 5"));
    assert_eq!(crate::facts(Err(report)), ["pin = <sensitive>", "limit = 5"]);
}

fn pin_of(card: &Card) -> u32 {
    card.pin
}

#[test]
fn it_is_hidden_from_afar() {
    #[derive(OclModel)]
    #[invariant(cards.pin->sum() < 0)]
    #[invariant(cards.pin->isEmpty())]
    #[invariant(cards->collect(c | c.twice)->includes(0))]
    #[invariant(cards->forAll(c | crate::sensitive::pin_of(c) < 0))]
    #[invariant(cards->forAll(c | self.weigh(c) < 0))]
    #[invariant(Card.allInstances().pin->max() < 0)]
    struct Wallet {
        cards: Vec<Card>,
    }

    impl Wallet {
        fn weigh(&self, card: &Card) -> u32 {
            card.pin
        }
    }

    assert_hidden(&Wallet { cards: vec![card()] }.validate().unwrap_err(), 14);
}

#[derive(OclModel)]
#[invariant(code < 0, message = "{code}")]
struct Safe {
    #[ocl(id)]
    code: u32,
}

#[test]
fn all_that_a_sensitive_field_holds_is_hidden() {
    #[derive(OclModel)]
    #[ocl(transparent)]
    #[invariant(self < 0)]
    struct Code(u32);

    #[derive(OclModel)]
    #[invariant(safes->forAll(code < 0))]
    #[invariant(safes->keys()->isEmpty())]
    #[invariant(Safe.allInstances()->forAll(s | s.code < 0))]
    #[invariant(Safe.allInstances().code->sum() < 0, message = "{Safe.allInstances()}")]
    struct Vault {
        #[ocl(sensitive)]
        safes: BTreeMap<u32, Safe>,
        #[ocl(sensitive)]
        spare: Code,
    }

    let vault = Vault { safes: [(SECRET, Safe { code: SECRET })].into(), spare: Code(SECRET) };
    assert_hidden(&vault.validate().unwrap_err(), 6);
}

#[test]
fn ids_keys_sets_and_values_are_hidden() {
    #[derive(OclModel)]
    struct Patient {
        #[ocl(id, sensitive)]
        number: u32,
    }

    #[derive(OclModel, PartialEq, Eq, PartialOrd, Ord)]
    #[ocl(value)]
    struct Login {
        #[ocl(sensitive)]
        password: u32,
    }

    #[derive(OclModel)]
    #[invariant(false)]
    struct Session {}

    #[derive(OclModel)]
    #[invariant(patients->forAll(p | p = null), message = "{patients} {login}")]
    #[invariant(login = null)]
    #[invariant(patients->asSet() = Set{})]
    struct Ward {
        patients: Vec<Patient>,
        login: Login,
        #[ocl(refs = Patient, sensitive)]
        next_id: u32,
        #[ocl(set, sensitive)]
        codes: Vec<u32>,
        sessions: BTreeMap<Login, Session>,
    }

    let ward = Ward {
        patients: vec![Patient { number: SECRET }, Patient { number: SECRET }],
        login: Login { password: SECRET },
        next_id: 2 * SECRET,
        codes: vec![SECRET; 2],
        sessions: [(Login { password: SECRET }, Session {})].into(),
    };
    assert_hidden(&ward.validate().unwrap_err(), 7);
}

#[test]
fn contracts_hide_it_too() {
    #[derive(OclModel)]
    struct Lock {
        #[ocl(sensitive, constant)]
        code: u32,
    }

    type Checked<T = ()> = Result<T, ContractViolation>;

    #[contract(on_violation = error)]
    impl Lock {
        #[pre(guess = code)]
        fn open(&self, guess: u32) -> Checked {
            Ok(())
        }

        #[post(code@pre < 0)]
        fn old(&mut self) -> Checked {
            Ok(())
        }

        #[post(card.pin < 0)]
        fn moved(&self, card: Card) -> Checked {
            Ok(())
        }

        #[post(result < 0)]
        fn hint(&self) -> Checked<u32> {
            Ok(2 * self.code)
        }

        pub fn change(&mut self) -> Checked {
            self.code *= 2;
            Ok(())
        }
    }

    let lock = || Lock { code: SECRET };
    let results = [
        lock().open(2 * SECRET),
        lock().old(),
        lock().moved(card()),
        lock().change(),
        lock().hint().map(drop),
    ];
    for result in results {
        assert_hidden(result.unwrap_err().report(), 1);
    }
}

#[test]
fn an_object_in_a_sensitive_field_is_hidden_however_it_is_reached() {
    #[derive(OclModel)]
    #[invariant(small: n < 5, message = "{n}")]
    struct Code {
        n: u32,
    }
    #[derive(OclModel)]
    struct Safe {
        #[ocl(sensitive)]
        code: std::rc::Rc<Code>,
    }

    let safe = Safe { code: Code { n: SECRET }.into() };
    assert_hidden(&ocl_runtime::Index::of(&safe).validate(&safe.code).unwrap_err(), 1);
    assert_hidden(&(&*safe.code, &safe).validate().unwrap_err(), 1);
    assert_hidden(&(safe.code.clone(), &safe).validate().unwrap_err(), 1);
    let beside = (Code { n: 1234 }, &safe).validate().unwrap_err().to_string();
    assert!(beside.contains("n = 1234") && !beside.contains("73519"), "{beside}");
}

#[test]
fn a_method_may_reach_it_through_a_subclass_a_tuple_or_a_key() {
    #[derive(OclModel)]
    struct Payment {}
    #[derive(OclModel)]
    struct ByCard {
        #[ocl(extends)]
        payment: Payment,
        #[ocl(sensitive)]
        pin: u32,
    }
    #[derive(OclModel)]
    #[ocl(subclasses_of = Payment)]
    enum AnyPayment {
        ByCard(ByCard),
    }
    #[derive(OclModel, PartialEq, Eq, PartialOrd, Ord)]
    #[ocl(value)]
    struct Pin(#[ocl(sensitive)] u32);

    macro_rules! hides {
        ($($ty:ty = $value:expr;)*) => {$({
            #[derive(OclModel)]
            #[invariant(self.reveal() < 5)]
            struct Holder { held: $ty }
            impl Holder {
                fn reveal(&self) -> u32 { SECRET }
            }
            assert_hidden(&Holder { held: $value }.validate().unwrap_err(), 1);
        })*};
    }
    hides! {
        AnyPayment = AnyPayment::ByCard(ByCard { payment: Payment {}, pin: SECRET });
        (u8, Pin) = (0, Pin(SECRET));
        BTreeMap<Pin, u8> = [(Pin(SECRET), 0)].into();
    }
}

#[derive(OclModel, PartialEq, Eq, PartialOrd, Ord)]
#[ocl(transparent)]
struct Token(#[ocl(sensitive)] u32);

#[test]
fn a_newtype_keeps_its_secret_in_its_own_message() {
    #[derive(OclModel)]
    #[ocl(transparent)]
    #[invariant(self < 5, message = "{self} or {2 * self}")]
    struct Small(#[ocl(sensitive)] u32);

    #[derive(OclModel)]
    #[ocl(transparent)]
    #[invariant(self < 5, message = "{self}")]
    struct Outer(Token);

    assert_hidden(&(Small(SECRET), Outer(Token(SECRET))).validate().unwrap_err(), 2);
}

#[test]
fn a_newtype_keeps_its_secret_in_the_field_that_holds_it() {
    #[derive(OclModel)]
    #[ocl(transparent)]
    #[derive(serde::Serialize)]
    #[serde(transparent)]
    struct Ledger(#[ocl(sensitive)] BTreeMap<u32, u8>);

    #[derive(OclModel)]
    #[invariant(self.reveal() < 5, message = "{self.reveal()}")]
    struct Session {
        token: Option<Token>,
    }
    impl Session {
        fn reveal(&self) -> u32 {
            SECRET
        }
    }

    #[derive(OclModel)]
    #[invariant(ledger->forAll(n | n > 0))]
    struct Bank {
        ledger: Ledger,
    }

    let model =
        (Session { token: Some(Token(SECRET)) }, Bank { ledger: Ledger([(SECRET, 0)].into()) });
    assert_hidden(&model.validate().unwrap_err(), 2);
}

#[test]
fn a_contract_keeps_the_secret_of_a_newtype() {
    #[derive(OclModel)]
    struct Key {
        #[ocl(id)]
        id: u8,
        #[ocl(constant)]
        token: Token,
    }

    #[contract(on_violation = error)]
    impl Key {
        fn rotate(&mut self) -> Result<(), ContractViolation> {
            self.token.0 *= 2;
            Ok(())
        }

        #[post(result < 5, message = "got {result}")]
        fn reveal(&self) -> Result<u32, ContractViolation> {
            Ok(self.token.0)
        }
    }

    #[derive(OclModel)]
    struct Ring {
        keys: Vec<Key>,
    }

    #[contract(on_violation = error)]
    impl Ring {
        #[post(keys->forAll(k | k.token@pre < 5))]
        fn touch(&mut self) -> Result<(), ContractViolation> {
            Ok(())
        }
    }

    let key = || Key { id: 1, token: Token(SECRET) };
    assert_hidden(key().rotate().unwrap_err().report(), 1);
    assert_hidden(key().reveal().unwrap_err().report(), 1);
    assert_hidden(Ring { keys: vec![key()] }.touch().unwrap_err().report(), 1);
}
