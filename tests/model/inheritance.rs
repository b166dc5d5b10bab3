//! Generalisation, casts and dynamic binding.

use std::{cell::RefCell, rc::Rc};

use ocl_runtime::prelude::*;

use crate::{breaks, prints};

#[derive(OclModel)]
#[def(kind(): String = "vehicle")]
#[def(seats: Integer = 1)]
#[def(toll(miles: Integer): Integer = miles * wheels())]
#[invariant(stable: weight >= 10 * wheels())]
struct Vehicle {
    weight: u32,
}

#[derive(OclModel)]
#[def(kind(): String = self.oclAsType(Vehicle).kind() + "/car")]
#[invariant(roomy: seats >= 2)]
struct Car {
    #[ocl(extends)]
    vehicle: Vehicle,
    seats: u8,
}

#[derive(OclModel)]
struct Limousine {
    #[ocl(extends)]
    car: Box<Car>,
    weight: &'static str,
}

#[derive(OclModel)]
#[def(wheels(): Integer = 1)]
struct Unicycle(#[ocl(extends)] Vehicle);

impl Vehicle {
    fn wheels(&self) -> u32 {
        2
    }
}
impl Car {
    fn wheels(&self) -> u32 {
        4
    }
}
impl Limousine {
    fn wheels(&self) -> u32 {
        6
    }
}

#[derive(OclModel)]
#[ocl(subclasses_of = Car)]
enum AnyCar {
    Plain(Car),
    Long(Rc<RefCell<Limousine>>),
}

#[derive(OclModel)]
#[ocl(subclasses_of = Vehicle)]
enum AnyVehicle {
    Plain(Vehicle),
    Car(AnyCar),
    Unicycle { one: Box<Unicycle> },
}

fn car(weight: u32, seats: u8) -> Car {
    Car { vehicle: Vehicle { weight }, seats }
}

fn fleet(weight: u32) -> [AnyVehicle; 4] {
    let long = Limousine { car: car(weight, 8).into(), weight: "heavy" };
    [
        AnyVehicle::Plain(Vehicle { weight }),
        AnyVehicle::Car(AnyCar::Plain(car(weight, 4))),
        AnyVehicle::Car(AnyCar::Long(Rc::new(long.into()))),
        AnyVehicle::Unicycle { one: Unicycle(Vehicle { weight }).into() },
    ]
}

#[test]
fn type_tests_and_extents_include_subclasses() {
    let fleet = fleet(60);
    prints(ocl!(fleet; fleet->collect(oclIsKindOf(Car))), "Sequence{false, true, true, false}");
    prints(ocl!(fleet; fleet->collect(oclIsTypeOf(Car))), "Sequence{false, true, false, false}");
    prints(
        ocl!(fleet; fleet->collect(oclType().name)),
        "Sequence{'Vehicle', 'Car', 'Limousine', 'Unicycle'}",
    );
    prints(
        ocl!(fleet; Vehicle.allInstances() = fleet->asSet() and Car.allInstances()->size() = 2),
        "true",
    );
    prints(ocl!(fleet; fleet->first().oclAsType(Car).seats), "invalid");
}

#[test]
fn definitions_fields_and_rust_queries_bind_dynamically() {
    let fleet = fleet(60);
    prints(
        ocl!(fleet; fleet.kind()),
        "Sequence{'vehicle', 'vehicle/car', 'vehicle/car', 'vehicle'}",
    );
    prints(ocl!(fleet; fleet.wheels()), "Sequence{2, 4, 6, 1}");
    prints(ocl!(fleet; fleet.toll(10)), "Sequence{20, 40, 60, 10}");
    prints(ocl!(fleet; fleet.seats), "Sequence{1, 4, 8, 1}");
}

#[test]
fn an_upward_cast_reaches_what_is_redefined() {
    let long = Limousine { car: car(60, 8).into(), weight: "heavy" };
    prints(
        ocl!(self = &long; Tuple{a = weight, b = self.oclAsType(Vehicle).weight, c = wheels(), d = self.oclAsType(Car).wheels(), e = self.oclAsType(Car) = self}),
        "Tuple{a = 'heavy', b = 60, c = 6, d = 4, e = true}",
    );
}

#[test]
fn invariants_are_inherited_and_see_the_subclass() {
    breaks(&fleet(60), &[]);
    breaks(&car(39, 1), &["Vehicle::stable", "Car::roomy"]);
    let report = fleet(45).validate().unwrap_err();
    assert_eq!(report.violations().len(), 1, "only the limousine has too many wheels");
}

#[derive(OclModel)]
#[invariant(named: name <> "")]
#[def(role(): String = "person")]
struct Person {
    name: &'static str,
}

#[derive(OclModel)]
#[invariant(paid: wage > 0)]
struct Payee {
    wage: u8,
}

#[derive(OclModel)]
struct Student {
    #[ocl(extends)]
    person: Person,
}

#[derive(OclModel)]
#[def(role(): String = "staff")]
struct Staff {
    #[ocl(extends)]
    payee: Payee,
    #[ocl(extends)]
    person: Person,
}

#[derive(OclModel)]
struct Tutor {
    #[ocl(extends)]
    student: Student,
    #[ocl(extends)]
    staff: Staff,
}

impl Person {
    fn keys(&self) -> u8 {
        0
    }
}
impl Staff {
    fn keys(&self) -> u8 {
        3
    }
}

#[derive(OclModel)]
#[ocl(subclasses_of = Student)]
enum AnyStudent {
    Student(Student),
    Tutor(Tutor),
}

#[derive(OclModel)]
#[ocl(subclasses_of = Person)]
enum AnyPerson {
    Student(AnyStudent),
}

fn staff(name: &'static str, wage: u8) -> Staff {
    Staff { payee: Payee { wage }, person: Person { name } }
}

#[test]
fn a_class_has_several_superclasses() {
    breaks(&staff("", 0), &["Payee::paid", "Person::named"]);
    let ann = staff("Ann", 9);
    prints(ocl!(self = &ann; name.size() + wage), "12");
    prints(ocl!(self = &ann; Payee.allInstances()->any(true).oclAsType(Person).name), "'Ann'");
    prints(
        ocl!(self = &ann; Payee.allInstances()->includes(self) and self.oclAsType(Person) = self),
        "true",
    );
}

#[test]
fn both_sides_of_a_diamond_are_checked_and_bound() {
    let tutor =
        |a, b| Tutor { student: Student { person: Person { name: a } }, staff: staff(b, 1) };
    breaks(&tutor("Ann", "Ann"), &[]);
    breaks(&tutor("", ""), &["Person::named"]);
    breaks(&tutor("Ann", ""), &["Person::named"]);
    let all = [
        AnyStudent::Student(Student { person: Person { name: "Bo" } }),
        AnyStudent::Tutor(tutor("Ann", "Ann")),
    ]
    .map(AnyPerson::Student);
    prints(ocl!(all; all.role()), "Sequence{'person', 'staff'}");
    prints(ocl!(all; all->collect(p | p.keys())), "Sequence{0, 3}");
    prints(ocl!(all; Person.allInstances()->size()), "2");
}

#[test]
fn a_generic_superclass() {
    #[derive(OclModel)]
    #[invariant(filled: items->notEmpty())]
    struct Holder<T> {
        items: Vec<T>,
    }
    #[derive(OclModel)]
    #[invariant(cheap: items.wage->sum() < 5)]
    struct Payroll {
        #[ocl(extends)]
        base: Holder<Payee>,
    }

    breaks(&Payroll { base: Holder { items: vec![] } }, &["Holder::filled"]);
    breaks(&Payroll { base: Holder { items: vec![Payee { wage: 5 }] } }, &["Payroll::cheap"]);
}
