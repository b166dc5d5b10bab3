//! `called`, `action` and `^`: constraints on the messages that a call sends.

use ocl_runtime::prelude::*;

use crate::breaks;

#[derive(OclModel, Default)]
struct Customer {
    special: bool,
    letters: u32,
}

#[contract]
impl Customer {
    #[ocl(message)]
    pub fn send_letter(&mut self) {
        self.letters += 1;
    }

    #[ocl(message)]
    pub fn send_polite_letter(&mut self) {
        self.letters += 1;
    }

    #[ocl(message)]
    pub fn bill(&mut self, amount: u32, note: &str) {
        self.letters += u32::from(amount > 0 || !note.is_empty());
    }
}

#[derive(OclModel, Default)]
struct Card {
    expired: bool,
    points: u32,
    customer: Customer,
    partner: Customer,
}

#[contract]
#[action(reward: on points >= 100 do customer.sendLetter(); partner.sendLetter())]
impl Card {
    #[called(told: if not expired@pre then
        if customer.special then customer.sendPoliteLetter() else customer.sendLetter() endif
    endif)]
    fn invalidate(&mut self, send: fn(&mut Self)) {
        self.expired = true;
        send(self);
    }

    #[post(billed: customer^bill(amount * 2, ?) and not partner^bill(?, ?))]
    fn charge(&mut self, amount: u32, send: fn(&mut Self, u32)) {
        send(self, amount);
    }

    /// The parameter has the name of the property that the action reads.
    pub fn earn(&mut self, points: u32, send: fn(&mut Self)) {
        self.points += points;
        send(self);
    }
}

#[test]
fn called_asks_for_the_message_of_the_branch_taken() {
    let special = || Card { customer: Customer { special: true, letters: 0 }, ..Card::default() };
    Card::default().invalidate(|it| it.customer.send_letter());
    special().invalidate(|it| it.customer.send_polite_letter());
    Card { expired: true, ..Card::default() }.invalidate(|_| {});
    breaks("told", || special().invalidate(|it| it.customer.send_letter()));
    breaks("told", || Card::default().invalidate(|it| it.partner.send_letter()));
}

#[test]
fn a_message_from_before_the_call_does_not_count() {
    let mut card = Card::default();
    card.customer.send_letter();
    breaks("told", || card.invalidate(|_| {}));
    breaks("told", || {
        Card::default().charge(1, |it, _| {
            it.customer.send_letter();
            it.invalidate(|_| {});
        });
    });
}

#[test]
fn has_sent_compares_the_arguments_that_are_given() {
    Card::default().charge(2, |it, amount| it.customer.bill(amount * 2, "any"));
    breaks("billed", || Card::default().charge(2, |it, amount| it.customer.bill(amount, "any")));
    breaks("billed", || {
        Card::default().charge(2, |it, _| {
            it.customer.bill(4, "");
            it.partner.bill(0, "");
        });
    });
}

#[test]
fn an_action_is_due_when_its_condition_becomes_true() {
    let at = |points| Card { points, ..Card::default() };
    at(0).earn(99, |_| {});
    at(100).earn(1, |_| {});
    at(99).earn(1, |it| {
        it.partner.send_letter();
        it.customer.send_letter();
    });
    breaks("reward", || at(99).earn(1, |it| it.customer.send_letter()));
}
