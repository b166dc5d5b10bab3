//! When two objects are the same.

use std::rc::Rc;

use ocl_runtime::{ConstraintKind, prelude::*};

use crate::{breaks, prints};

#[derive(OclModel, Clone)]
struct Plain {
    name: &'static str,
}

#[derive(OclModel, Clone)]
struct Keyed {
    #[ocl(id)]
    id: Option<i32>,
    name: &'static str,
}

fn keyed(id: i32) -> Keyed {
    Keyed { id: Some(id), name: "" }
}

#[test]
fn by_default_an_object_equals_only_itself() {
    #[derive(OclModel)]
    struct Outer {
        first: Plain,
    }

    let twins = [Plain { name: "Ann" }, Plain { name: "Ann" }];
    prints(ocl!(twins, ann = &twins[0]; twins->collect(t | t = ann)), "Sequence{true, false}");
    let outer = Outer { first: Plain { name: "" } };
    prints(ocl!(outer; Set{outer, outer.first}->size()), "2");
}

#[test]
fn objects_with_ids_are_equal_by_id_and_go_in_its_order() {
    let all = [Keyed { id: Some(2), name: "b" }, Keyed { id: Some(1), name: "a" }];
    prints(ocl!(all, other = keyed(2); all->indexOf(other)), "1");
    prints(ocl!(all; all->asSet()->asSequence().name), "Sequence{'a', 'b'}");
}

#[test]
fn a_duplicate_id_is_reported_wherever_it_is() {
    breaks(&[keyed(3), keyed(1), keyed(2)], &[]);
    breaks(&[keyed(1), keyed(2), keyed(2), keyed(1)], &["Keyed::id at [2]", "Keyed::id at [3]"]);
    let apart = (keyed(1), vec![Some(Box::new(keyed(1)))]);
    assert_eq!(apart.validate().unwrap_err().violations()[0].kind(), ConstraintKind::Id);
}

#[test]
fn one_object_reached_twice_and_objects_without_an_id_yet_are_no_duplicates() {
    let shared = Rc::new(keyed(1));
    breaks(&(shared.clone(), &*shared, shared.clone()), &[]);
    let unsaved = [Keyed { id: None, name: "" }, Keyed { id: None, name: "" }];
    breaks(&unsaved, &[]);
    prints(ocl!(unsaved; unsaved->asSet()->size()), "2");
}

#[test]
fn an_id_is_unique_across_subclasses_but_not_across_classes() {
    #[derive(OclModel)]
    struct Special {
        #[ocl(extends)]
        base: Keyed,
    }
    #[derive(OclModel)]
    struct Other {
        #[ocl(id)]
        id: i32,
    }

    breaks(&(keyed(1), Other { id: 1 }, Special { base: keyed(2) }), &[]);
    breaks(&(keyed(1), Other { id: 1 }, Special { base: keyed(1) }), &["Keyed::id at [2]"]);
}

#[test]
fn several_fields_make_one_id_that_a_tuple_refers_to() {
    #[derive(OclModel)]
    struct Seat {
        #[ocl(id)]
        row: char,
        #[ocl(id)]
        number: u8,
        price: u8,
    }
    #[derive(OclModel)]
    struct Ticket {
        #[ocl(refs = Seat)]
        seat_id: (char, u8),
    }

    let seat = |row, number, price| Seat { row, number, price };
    let hall = ([seat('A', 1, 5), seat('A', 2, 6), seat('B', 1, 7)], Ticket { seat_id: ('A', 2) });
    breaks(&hall, &[]);
    prints(ocl!(self = &hall.1, scope = &hall; seat.price), "6");
    let twice = ([seat('A', 1, 5), seat('B', 1, 6), seat('A', 1, 7)], Ticket { seat_id: ('A', 2) });
    breaks(&twice, &["Seat::row, number at [0][2]", "Ticket::seat at [1]"]);
}

#[test]
fn values_are_equal_by_their_fields() {
    #[derive(OclModel)]
    #[ocl(value)]
    struct Address {
        street: &'static str,
        floor: Option<f32>,
        #[ocl(set)]
        bells: Vec<u8>,
        owner: Rc<Plain>,
        #[ocl(skip)]
        _cache: u8,
    }

    let (ann, twin) = (Rc::new(Plain { name: "Ann" }), Rc::new(Plain { name: "Ann" }));
    let home =
        || Address { street: "Elm", floor: None, bells: vec![1, 2], owner: ann.clone(), _cache: 0 };
    let all = [
        home(),
        Address { bells: vec![2, 1], _cache: 1, ..home() },
        Address { floor: Some(0.0), ..home() },
        Address { owner: twin, ..home() },
    ];
    prints(ocl!(all; all->collect(a | a = all->first())), "Sequence{true, true, false, false}");
    prints(
        ocl!(all; Sequence{all->asSet()->size(), Address.allInstances()->size()}),
        "Sequence{3, 3}",
    );
    let broken = Address { floor: Some(f32::NAN), ..home() };
    prints(ocl!(all, broken; all->first() = broken), "invalid");
}

#[test]
fn a_set_holds_no_two_objects_that_are_the_same() {
    #[derive(OclModel)]
    struct Team {
        #[ocl(set)]
        members: Vec<Rc<Plain>>,
    }

    let ann = Rc::new(Plain { name: "Ann" });
    breaks(&Team { members: vec![ann.clone(), Rc::new(Plain { name: "Ann" })] }, &[]);
    breaks(&Team { members: vec![ann.clone(), ann] }, &["Team::members"]);
}

#[test]
fn ids_of_generic_classes_and_typed_ids() {
    #[derive(OclModel)]
    struct Row<T> {
        #[ocl(id)]
        id: T,
    }
    #[derive(OclModel)]
    #[ocl(transparent)]
    struct Id<T>(u32, std::marker::PhantomData<T>);
    #[derive(OclModel)]
    struct User {
        #[ocl(id)]
        id: Id<Self>,
        #[ocl(refs = User)]
        friend_id: Id<Self>,
    }

    breaks(&([Row { id: 1_u8 }, Row { id: 1 }], Row { id: 1_i8 }), &["Row::id at [0][1]"]);
    let id = |n| Id(n, std::marker::PhantomData);
    let users = [User { id: id(1), friend_id: id(2) }, User { id: id(2), friend_id: id(3) }];
    breaks(&users, &["User::friend at [1]"]);
}
