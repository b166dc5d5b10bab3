//! `@pre` on properties, queries, maps and whole expressions.

use std::collections::{BTreeMap, HashMap};

use ocl_runtime::{Reason, prelude::*};

use crate::{breaks, undefined};

#[derive(OclModel)]
struct Person {
    #[ocl(id)]
    id: u32,
    salary: u32,
}

#[derive(OclModel, Clone, Copy, PartialEq, PartialOrd)]
#[ocl(value)]
struct Money {
    cents: i64,
}

#[expect(clippy::trivially_copy_pass_by_ref, reason = "a query takes `&self`")]
impl Money {
    fn euros(&self) -> i64 {
        self.cents / 100
    }
}

#[derive(OclModel)]
struct Engine {
    hours: u32,
}

#[derive(OclModel, Clone, Copy)]
enum Phase {
    Young,
    Old,
}

#[derive(OclModel)]
#[def(payroll: Integer = employees.salary->sum())]
struct Company {
    age: u32,
    name: String,
    #[ocl(state)]
    phase: Phase,
    cash: Money,
    engine: Engine,
    employees: Vec<Person>,
    stock: HashMap<String, u32>,
    desks: BTreeMap<u8, Person>,
}

fn company() -> Company {
    let person = |id| Person { id, salary: id * 10 };
    Company {
        age: 1,
        name: "Acme".into(),
        phase: Phase::Young,
        cash: Money { cents: 500 },
        engine: Engine { hours: 0 },
        employees: vec![person(1), person(2)],
        stock: [("nuts".into(), 1), ("bolts".into(), 2)].into(),
        desks: [(1, person(8)), (2, person(9))].into(),
    }
}

/// Declares methods that make any change under a postcondition.
macro_rules! changes {
    ($($name:ident: $clause:literal;)*) => {
        impl Company {$(
            #[post(holds: $clause)]
            fn $name(&mut self, change: fn(&mut Self)) {
                change(self);
            }
        )*}
    };
}

impl Company {
    fn stockprice(&self) -> usize {
        self.employees.len() * 10
    }

    fn share(&self, percent: u32) -> u32 {
        self.age * percent
    }

    fn seat(&self, person: &Person) -> Option<usize> {
        self.employees.iter().position(|it| it.id == person.id)
    }

    #[pre(is_new: not employees->includes(p))]
    #[post(hired: employees = employees@pre->including(p) and stockprice() = stockprice@pre() + 10)]
    fn hire_employee(&mut self, p: Person, at: usize) {
        self.employees.insert(at, p);
    }

    #[post(holds: self.share@pre(percent) < share(percent))]
    fn shares_rise(&mut self, percent: u32, change: fn(&mut Self)) {
        change(self);
    }

    #[post(holds: stock[part] = stock@pre[part] + 1 and stock[part] = stock[part]@pre + 1)]
    fn restock(&mut self, part: &str, change: fn(&mut Self)) {
        change(self);
    }
}

changes! {
    birthday: "age = age@pre + 1 and self.name = self.name@pre and name.size() = name@pre.size()";
    matures: "oclInState@pre(Young) and phase <> phase@pre";
    pays_more: "payroll > payroll@pre and (employees.salary->max())@pre = 20";
    with_let: "let before = age@pre, e = engine in e.hours = e.hours@pre + age - before";
    runs: "engine.hours = self.engine.hours@pre + 1";
    earns: "cash > cash@pre and cash.euros() = cash@pre.euros() + 1 and cash@pre.cents = 500";
    saves: "cash.cents = cash.cents@pre + 1";
    keeps_seats: "employees->forAll(e | self.seat(e) = self.seat@pre(e))";
    shifts: "Sequence{1..employees@pre->size()}->forAll(i | employees->at(i + 1) = employees@pre->at(i))";
    never_short: "stock@pre->keys()->forAll(k | stock[k] >= stock@pre[k] and stock[k] >= stock[k]@pre)";
    desk_raise: "desks[1].salary = desks[1].salary@pre + 1";
    old_desk: "desks@pre[1].salary = 81";
    raises: "employees->forAll(salary > salary@pre and age = age@pre)";
    ranks: "employees->forAll(a, b | a.salary@pre < b.salary@pre implies a.salary < b.salary)";
    old_total: "employees.salary@pre->sum() = 20";
}

#[test]
fn the_examples_of_the_specification() {
    company().birthday(|it| it.age += 1);
    breaks("holds", || company().birthday(|_| {}));
    breaks("holds", || company().birthday(|it| (it.age, it.name) = (2, "Ajax".into())));
    company().hire_employee(Person { id: 3, salary: 0 }, 2);
    breaks("hired", || company().hire_employee(Person { id: 3, salary: 0 }, 0));
    breaks("is_new", || company().hire_employee(Person { id: 2, salary: 0 }, 2));
}

#[test]
fn queries_definitions_states_and_whole_expressions() {
    company().shares_rise(5, |it| it.age += 1);
    breaks("holds", || company().shares_rise(5, |_| {}));
    company().pays_more(|it| it.employees[1].salary += 1);
    breaks("holds", || company().pays_more(|it| it.employees[1].salary -= 1));
    company().matures(|it| it.phase = Phase::Old);
    breaks("holds", || company().matures(|_| {}));
    company().with_let(|it| (it.age, it.engine.hours) = (3, 2));
    breaks("holds", || company().with_let(|it| it.age = 3));
}

#[test]
fn a_part_keeps_its_identity_and_a_value_its_old_fields() {
    company().runs(|it| it.engine.hours += 1);
    breaks("holds", || company().runs(|_| {}));
    company().saves(|it| it.cash.cents += 1);
    breaks("holds", || company().saves(|it| it.cash.cents += 2));
    company().earns(|it| it.cash.cents += 100);
    breaks("holds", || company().earns(|it| it.cash.cents += 1));
    breaks("holds", || company().earns(|_| {}));
}

#[test]
fn iterators_follow_identity() {
    company().raises(|it| {
        it.employees.reverse();
        it.employees.iter_mut().for_each(|person| person.salary += 1);
    });
    breaks("holds", || company().raises(|it| it.employees[0].salary += 1));
    company().ranks(|it| it.employees.reverse());
    breaks("holds", || company().ranks(|it| it.employees[0].salary = 30));
    company().old_total(|it| it.employees = vec![Person { id: 2, salary: 0 }]);
    breaks("holds", || company().old_total(|_| {}));
    company().keeps_seats(|it| it.employees.truncate(1));
    breaks("holds", || company().keeps_seats(|it| it.employees.reverse()));
}

#[test]
fn positions_can_be_asked_for() {
    company().shifts(|it| it.employees.insert(0, Person { id: 3, salary: 0 }));
    breaks("holds", || company().shifts(|it| it.employees.push(Person { id: 3, salary: 0 })));
}

#[test]
fn maps_have_old_entries() {
    company().restock("nuts", |it| it.stock.extend([("nuts".into(), 2)]));
    breaks("holds", || company().restock("nuts", |_| {}));
    undefined("holds", Reason::NullOperand, || company().restock("nails", |_| {}));
    company().never_short(|it| it.stock.extend([("nails".into(), 0)]));
    breaks("holds", || company().never_short(|it| it.stock.extend([("bolts".into(), 1)])));
}

#[test]
fn the_old_entry_and_the_old_state_of_the_entry_differ() {
    let swap_and_raise: fn(&mut Company) = |it| {
        let raised = |id| Person { id, salary: id * 10 + 1 };
        it.desks = [(1, raised(9)), (2, raised(8))].into();
    };
    company().desk_raise(swap_and_raise);
    breaks("holds", || company().desk_raise(|_| {}));
    company().old_desk(swap_and_raise);
    breaks("holds", || company().old_desk(|_| {}));
}

#[test]
fn several_qualifiers_find_an_old_entry() {
    #[derive(OclModel)]
    struct Hall {
        bookings: HashMap<(char, Option<u8>), u8>,
    }

    #[contract]
    impl Hall {
        #[post(holds: bookings[row, seat] = bookings@pre[row, seat] + 1)]
        #[post(whole: bookings[row, seat] > bookings[row, seat]@pre)]
        #[post(others: Set{1, 2}->forAll(n | bookings['B', n] = bookings@pre['B', n]))]
        fn book(&mut self, row: char, seat: Option<u8>, changed: &[(char, Option<u8>)]) {
            for key in changed {
                *self.bookings.entry(*key).or_default() += 1;
            }
        }
    }

    let (seated, standing, other) = (('A', Some(1)), ('A', None), ('B', Some(2)));
    let hall = || Hall { bookings: [(seated, 0), (standing, 5), (other, 0)].into() };
    hall().book('A', Some(1), &[seated]);
    hall().book('A', None, &[standing]);
    breaks("holds", || hall().book('A', Some(1), &[standing]));
    breaks("others", || hall().book('A', Some(1), &[seated, other]));
}
