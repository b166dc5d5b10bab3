//! Objects that a call creates, destroys or gives another class, where the clause is not strict in them.

use ocl_runtime::{Reason, prelude::*};

use crate::{breaks, undefined};

#[derive(OclModel)]
#[ocl(opposite(crew: Set(Sailor) = captain))]
#[def(wage: Integer = 1)]
#[def(rank(step: Integer): Integer = years.div(step))]
struct Sailor {
    #[ocl(id)]
    id: u32,
    years: u32,
    #[ocl(refs = Sailor)]
    captain: Option<u32>,
}

#[derive(OclModel)]
#[def(wage: Integer = 8)]
struct Pilot {
    #[ocl(extends)]
    sailor: Sailor,
}

#[expect(clippy::unused_self, reason = "only the class matters")]
impl Sailor {
    fn ration(&self) -> u32 {
        1
    }
}

#[expect(clippy::unused_self, reason = "only the class matters")]
impl Pilot {
    fn ration(&self) -> u32 {
        8
    }
}

#[derive(OclModel)]
#[ocl(subclasses_of = Sailor)]
enum Hand {
    Sailor(Sailor),
    Pilot(Pilot),
}

fn sailor(id: u32, years: u32, captain: Option<u32>) -> Hand {
    Hand::Sailor(Sailor { id, years, captain })
}

fn pilot(id: u32) -> Hand {
    Hand::Pilot(Pilot { sailor: Sailor { id, years: 0, captain: None } })
}

#[derive(OclModel)]
struct Ship {
    hands: Vec<Hand>,
}

fn ship(hands: impl Into<Vec<Hand>>) -> Ship {
    Ship { hands: hands.into() }
}

/// Each method replaces the hands by those of another ship.
macro_rules! musters {
    ($($name:ident: $ocl:literal;)*) => {
        impl Ship {$(
            #[post(clause: $ocl)]
            fn $name(&mut self, others: impl Into<Vec<Hand>>) {
                self.hands = others.into();
            }
        )*}
    };
}

musters! {
    leave_no_crew: "hands@pre->forAll(h | h.crew->isEmpty())";
    grow_older: "hands->forAll(h | h.years@pre.oclIsUndefined() or h.years > h.years@pre)";
    outlive_all: "hands->forAll(h | Sailor.allInstances@pre()->forAll(o | o.years@pre < h.years@pre))";
    keep_captains_young: "hands->collect(captain)->forAll(c | c?.years@pre = null or c.years@pre < 50)";
    had_a_new_captain: "hands->exists(h | h.captain@pre.oclIsNew())";
    pay_all_well: "hands@pre->forAll(h | h.wage = 8)";
    feed_all_well: "hands@pre->forAll(h | h.ration() = 8)";
}

#[test]
fn the_opposite_end_of_a_destroyed_object_is_invalid() {
    let before = || ship([sailor(1, 0, None), sailor(2, 0, Some(1))]);
    before().leave_no_crew([sailor(1, 0, None), sailor(2, 0, None)]);
    breaks("clause", || before().leave_no_crew(before().hands));
    undefined("clause", Reason::Destroyed, || before().leave_no_crew([sailor(2, 0, Some(1))]));
}

#[test]
fn an_old_value_of_a_new_object_can_be_tested_or_left_unread() {
    ship([sailor(1, 5, None)]).grow_older([sailor(2, 0, None), sailor(1, 6, None)]);
    breaks("clause", || ship([sailor(1, 5, None)]).grow_older([sailor(1, 5, None)]));
    ship([]).outlive_all([sailor(1, 0, None)]);
    undefined("clause", Reason::Created, || ship([pilot(1)]).outlive_all([pilot(2)]));
}

#[test]
fn a_safe_step_into_the_old_state_takes_null() {
    let hands = |years| [sailor(1, years, None), sailor(2, 0, Some(1))];
    ship(hands(49)).keep_captains_young(hands(50));
    breaks("clause", || ship(hands(50)).keep_captains_young(hands(49)));
}

#[test]
fn the_old_value_of_a_new_object_is_not_itself_new() {
    let hands = [sailor(1, 0, None), sailor(2, 0, Some(1))];
    undefined("clause", Reason::Created, || ship([sailor(1, 0, None)]).had_a_new_captain(hands));
}

#[test]
fn an_old_object_has_the_operations_of_its_new_class() {
    for muster in [Ship::pay_all_well, Ship::feed_all_well] {
        muster(&mut ship([sailor(1, 0, None)]), [pilot(1)]);
        breaks("clause", || muster(&mut ship([pilot(1)]), [sailor(1, 0, None)]));
    }
}

musters! {
    keep_the_years: "let total(): Integer = hands.years->sum(), more(n: Integer): Integer = total() + n in
        more(more(0)) = (more(more(0)))@pre and total() = total@pre()";
    keep_each_age: "let age(s: Sailor): Real = s.years in hands->forAll(h | age(h) = (age(h))@pre)";

}

#[test]
fn a_let_function_reads_the_state_that_its_call_names() {
    ship([sailor(1, 5, None)]).keep_the_years([sailor(2, 2, None), sailor(3, 3, None)]);
    breaks("clause", || ship([sailor(1, 5, None)]).keep_the_years([sailor(1, 6, None)]));
    ship([sailor(1, 5, None), pilot(2)]).keep_each_age([pilot(2), sailor(1, 5, None)]);
    breaks("clause", || ship([sailor(1, 5, None)]).keep_each_age([sailor(1, 6, None)]));
}

impl Ship {
    #[post(rank: recruits->forAll(r | hands->exists(h | h = r and h.rank(10) = r.rank(10))))]
    #[post(captain: recruits->forAll(r | hands->exists(h | h = r and h.captain = r.captain)))]
    fn enlist(&mut self, recruits: Vec<Sailor>, change: fn(&mut Sailor)) {
        for mut recruit in recruits {
            change(&mut recruit);
            self.hands.push(Hand::Sailor(recruit));
        }
    }
}

#[test]
fn the_definitions_and_roles_of_moved_objects_are_as_at_entry() {
    let enlist = |change| {
        ship([pilot(1)]).enlist(vec![Sailor { id: 2, years: 30, captain: Some(1) }], change);
    };
    enlist(|it| it.years = 31);
    breaks("rank", || enlist(|it| it.years = 0));
    breaks("captain", || enlist(|it| it.captain = None));
}
