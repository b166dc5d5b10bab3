//! No clause goes unchecked, and each check ends.

use ocl_runtime::{Reason, prelude::*};

#[contract]
trait Gauge {
    #[cfg_attr(all(), cfg_attr(test, post(in_range: result <= 100)))]
    #[cfg_attr(any(), post(never: false))]
    fn percent(&self) -> u8;
}

#[derive(OclModel)]
#[cfg_attr(test, invariant(charged: charge > 0))]
struct Battery {
    charge: u8,
}

#[contract]
impl Gauge for Battery {
    fn percent(&self) -> u8 {
        self.charge
    }
}

#[contract(on_violation = error)]
impl Battery {
    #[cfg_attr(test, pre(gently: by <= 10), inline)]
    pub fn drain(&mut self, by: u8) -> Result<(), ContractViolation> {
        self.charge -= by;
        Ok(())
    }

    #[cfg_attr(test, ocl(no_invariants))]
    pub fn empty(&mut self) {
        self.charge = 0;
    }
}

#[test]
fn attributes_mean_the_same_inside_cfg_attr() {
    let name = |result: Result<(), ContractViolation>| {
        result.unwrap_err().violation().constraint().to_owned()
    };
    assert_eq!(name(Battery { charge: 50 }.drain(11)), "Battery::drain::gently");
    assert_eq!(name(Battery { charge: 5 }.drain(5)), "Battery::charged");
    Battery { charge: 5 }.empty();
    assert_eq!(Battery { charge: 100 }.percent(), 100);
    assert!(std::panic::catch_unwind(|| Battery { charge: 101 }.percent()).is_err());
}

#[derive(OclModel)]
#[ocl(opposite(loans: Set(Loan) = book))]
struct Book {
    #[ocl(id)]
    number: u32,
}

#[derive(OclModel)]
struct Loan {
    #[ocl(refs = Book)]
    book_id: u32,
}

#[contract(on_violation = error)]
impl Book {
    #[pre(loans->isEmpty())]
    fn discard(&self) -> Result<(), ContractViolation> {
        Ok(())
    }

    #[pre(Book.allInstances()->size() = 1)]
    fn is_the_last(&self) -> Result<(), ContractViolation> {
        Ok(())
    }

    #[pre(loans->isEmpty())]
    fn discard_given(&self, _all: &[Loan]) -> Result<(), ContractViolation> {
        Ok(())
    }
}

#[test]
fn a_scope_that_cannot_hold_the_answer_gives_none() {
    let (book, advice) = (Book { number: 1 }, Reason::OutOfScope.to_string());
    for result in [book.discard(), book.is_the_last()] {
        assert_eq!(result.unwrap_err().violation().reason(), Some(advice.as_str()));
    }
    assert!(book.discard_given(&[]).is_ok());
    assert_eq!(
        book.discard_given(&[Loan { book_id: 1 }]).unwrap_err().violation().truth(),
        Truth::False
    );
}

#[derive(OclModel)]
struct Tank {
    litres: i32,
}

#[contract(on_violation = error)]
impl Tank {
    #[pre(self.is_plausible())]
    fn level(&self) -> Result<i32, ContractViolation> {
        Ok(self.litres)
    }

    fn is_plausible(&self) -> bool {
        self.level().is_ok_and(|level| level >= 0)
    }

    /// Each check asks a new tank.
    #[pre(self.copy_has_a_level())]
    fn endless(&self) -> Result<i32, ContractViolation> {
        Ok(self.litres)
    }

    fn copy_has_a_level(&self) -> bool {
        Self { litres: self.litres }.endless().is_ok()
    }
}

#[test]
fn a_clause_that_leads_back_to_its_method_ends() {
    assert_eq!(Tank { litres: 3 }.level(), Ok(3));
    assert!(Tank { litres: -3 }.level().is_err());
    assert_eq!(Tank { litres: 3 }.endless(), Ok(3));
}

#[derive(OclModel)]
enum Door {
    Shut,
}

#[derive(OclModel)]
struct Garage {
    #[ocl(id)]
    number: u8,
    #[ocl(state)]
    door: Door,
}

#[derive(OclModel)]
struct House {
    garage: Option<Garage>,
}

impl House {
    #[post(not garage.oclIsNew())]
    fn paint(&mut self) {}
}

#[test]
fn null_is_in_no_state_and_not_new() {
    let mut house = House { garage: None };
    assert_eq!(ocl!(self = &house; garage.oclIsInState(Shut)), Value::Defined(false));
    assert_eq!(ocl!(self = &house; garage.oclAsType(Garage)).to_string(), "null");
    house.paint();
    house.garage = Some(Garage { number: 1, door: Door::Shut });
    assert_eq!(ocl!(self = &house; garage.oclIsInState(Shut)), Value::Defined(true));
}

#[test]
fn comments_nest_in_a_string() {
    assert_eq!(ocl!("1 /* one /* two */ + 10 */ + 2"), Value::Defined(3));
}

#[deny(deprecated)]
mod deprecated {
    #[deprecated]
    #[derive(ocl_runtime::OclModel)]
    #[invariant(miles > 0)]
    pub struct Distance {
        #[deprecated]
        pub miles: u8,
    }

    #[test]
    #[allow(deprecated)]
    fn the_derive_sets_off_no_lint() {
        assert!(!ocl_runtime::Validate::is_valid(&Distance { miles: 0 }));
    }
}
