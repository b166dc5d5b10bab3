//! Enumerations, enums with data, and states.

use std::{cell::Cell, sync::Mutex};

use ocl_runtime::prelude::*;

use crate::{breaks, prints};

#[derive(OclModel, Clone, Copy, PartialEq, PartialOrd)]
#[invariant(released: self <> #top_secret)]
#[repr(u8)]
enum Level {
    Open = 3,
    #[ocl(rename = "internal")]
    Staff,
    TopSecret,
}

#[test]
fn an_enum_without_data_is_an_enumeration() {
    let levels = [Level::Staff, Level::Open, Level::TopSecret];
    prints(
        ocl!(levels; levels->select(l | l >= Level::internal)),
        "Sequence{#internal, #topSecret}",
    );
    prints(ocl!(Level.allInstances()->size()), "3");
    breaks(&levels, &["Level::released at [2]"]);
}

#[derive(OclModel)]
#[invariant(simple: corners >= 3)]
struct Polygon {
    corners: u8,
}

#[derive(OclModel)]
#[def(area(): Integer = 0)]
#[invariant(small: area() < 100)]
enum Shape {
    #[def(area(): Integer = 3 * radius * radius)]
    #[invariant(round: radius > 0)]
    Circle {
        radius: i32,
    },
    #[def(area(): Integer = self._0 * self._1)]
    Rectangle(u8, u8),
    Polygon(Polygon),
    Empty,
}

fn shapes() -> [Shape; 5] {
    [
        Shape::Circle { radius: 2 },
        Shape::Rectangle(2, 3),
        Shape::Polygon(Polygon { corners: 5 }),
        Shape::Empty,
        Shape::Empty,
    ]
}

#[test]
fn each_variant_is_a_subclass() {
    let shapes = shapes();
    prints(ocl!(shapes; shapes->first().oclAsType(Shape::Circle).radius), "2");
    prints(ocl!(shapes; shapes->last().oclAsType(Shape::Circle).radius), "invalid");
    prints(ocl!(shapes; shapes->selectByKind(Shape::Polygon).corners), "Sequence{5}");
    prints(ocl!(shapes; shapes->forAll(oclIsKindOf(Shape) and not oclIsTypeOf(Shape))), "true");
    prints(ocl!(shapes; shapes.area()), "Sequence{12, 6, 0, 0, 0}");
    prints(
        ocl!(shapes; Sequence{Shape::Circle.allInstances()->size(), shapes->count(#empty), shapes->asSet()->size()}),
        "Sequence{1, 2, 4}",
    );
}

#[test]
fn the_invariants_of_the_enum_the_variant_and_its_fields_apply() {
    breaks(&shapes(), &[]);
    let broken = [Shape::Circle { radius: -9 }, Shape::Polygon(Polygon { corners: 2 })];
    let report = broken.validate().unwrap_err();
    let names: Vec<_> = report.violations().iter().map(|it| it.constraint()).collect();
    assert_eq!(names, ["Shape::small", "Circle::round", "Polygon::simple"]);
}

#[test]
fn a_generic_recursive_enum() {
    #[derive(OclModel)]
    #[def(leaves: Integer = 1)]
    enum Term<'a, T> {
        #[invariant(named: self._0 <> "")]
        Variable(&'a str),
        Constant(T),
        #[def(leaves: Integer = left.leaves + right.leaves)]
        Sum {
            left: Box<Self>,
            right: Box<Term<'a, T>>,
        },
    }

    let sum = |left, right| Term::Sum { left: Box::new(left), right: Box::new(right) };
    let term = sum(sum(Term::Constant(1.5), Term::Variable("x")), Term::Variable(""));
    prints(ocl!(term; term.leaves), "3");
    assert_eq!(term.validate().unwrap_err().violations()[0].constraint(), "Variable::named");
}

#[derive(OclModel, Clone, Copy)]
enum Saving {
    Light,
    Deep,
}
#[derive(OclModel, Clone, Copy)]
enum Off {
    Standby(Saving),
    NoPower,
}
#[derive(OclModel, Clone, Copy)]
enum Power {
    On { since: u32, mode: Saving },
    Off(Off),
}
#[derive(OclModel)]
enum Lid {
    Open,
    Closed,
}

#[derive(OclModel)]
#[invariant(cool: oclInState(Closed) implies self.oclInState(Off))]
struct Laptop {
    #[ocl(state)]
    power: Cell<Power>,
    #[ocl(state)]
    lid: Option<Mutex<Lid>>,
}

#[test]
fn states_nest_and_machines_run_side_by_side() {
    let laptop =
        |power, lid: Option<Lid>| Laptop { power: Cell::new(power), lid: lid.map(Mutex::new) };
    let all = [
        laptop(Power::On { since: 1, mode: Saving::Deep }, Some(Lid::Closed)),
        laptop(Power::Off(Off::Standby(Saving::Light)), Some(Lid::Open)),
        laptop(Power::Off(Off::NoPower), None),
    ];
    prints(ocl!(all; all->collect(oclInState(Off))), "Sequence{false, true, true}");
    prints(
        ocl!(all; all->collect(oclInState(Off::Standby::Light))),
        "Sequence{false, true, false}",
    );
    prints(ocl!(all; all->collect(oclIsInState(On::Deep))), "Sequence{true, false, false}");
    prints(
        ocl!(all; all->collect(oclInState(Lid::Open) or oclInState(power::On))),
        "Sequence{true, true, false}",
    );
    breaks(&all, &["Laptop::cool at [0]"]);
}
