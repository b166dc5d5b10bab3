//! The customer card of section 5.2: `called` and `action` constrain the messages that are sent.

use ocl_runtime::prelude::*;

use crate::refused;

#[derive(OclModel)]
struct Customer {
    special: bool,
    letters: Vec<String>,
}

#[contract]
impl Customer {
    #[ocl(message)]
    pub fn send_invalid_letter(&mut self) {
        self.letters.push("Your card has expired.".into());
    }

    #[ocl(message)]
    pub fn send_polite_invalid_letter(&mut self) {
        self.letters.push("We regret to say that your card has expired.".into());
    }
}

#[derive(OclModel)]
struct CustomerCard {
    valid: bool,
    today: u32,
    good_thru: u32,
    customer: Customer,
}

#[contract(on_violation = error)]
#[action(expiry: on today > goodThru do self.invalidate())]
impl CustomerCard {
    #[ocl(message)]
    #[post("valid = false")]
    #[called(
        "if valid@pre = true then
        if customer.special then customer.sendPoliteInvalidLetter()
        else customer.sendInvalidLetter() endif
    endif"
    )]
    pub fn invalidate(&mut self) {
        match (std::mem::take(&mut self.valid), self.customer.special) {
            (true, true) => self.customer.send_polite_invalid_letter(),
            (true, false) => self.customer.send_invalid_letter(),
            (false, _) => {}
        }
    }

    pub fn pass_days(&mut self, days: u32) -> Result<(), ContractViolation> {
        self.today += days;
        if self.today > self.good_thru {
            self.invalidate();
        }
        Ok(())
    }

    /// It forgets that an earlier date can make the card expire.
    pub fn set_good_thru(&mut self, day: u32) -> Result<(), ContractViolation> {
        self.good_thru = day;
        Ok(())
    }
}

pub fn run() -> Result<(), ContractViolation> {
    let new = || {
        let customer = Customer { special: true, letters: Vec::new() };
        CustomerCard { valid: true, today: 10, good_thru: 30, customer }
    };
    let mut card = new();
    card.pass_days(21)?;
    println!("-- The card expires\n{}\n", card.customer.letters[0]);
    refused("A card expires unnoticed", new().set_good_thru(5));
    Ok(())
}
