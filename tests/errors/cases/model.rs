#![allow(unused)]
use ocl_runtime::prelude::*;

#[derive(OclModel)]
#[invariant(age + 1)]
struct NoBoolean {
    age: u8,
}

#[derive(OclModel)]
#[invariant(age > age@pre)]
struct OldValue {
    age: u8,
}

#[derive(OclModel)]
#[invariant(result > 0)]
struct NoResult {
    age: u8,
}

#[derive(OclModel)]
struct OnAField {
    #[def(twice: Integer = age * 2)]
    age: u8,
}

#[derive(OclModel)]
#[invariant(a: age > 0)]
#[invariant(a: age < 9)]
struct SameName {
    age: u8,
}

#[derive(OclModel)]
#[invariant(age > 0, message = "too young: {agee}")]
struct InAMessage {
    age: u8,
}

#[derive(OclModel)]
struct MisspeltOption {
    #[ocl(sensitve)]
    pin: String,
}

#[derive(OclModel)]
struct AmbiguousMultiplicity {
    #[ocl(multiplicity = 1..4)]
    wheels: Vec<u8>,
}

#[derive(OclModel)]
#[def(double = age * 2)]
struct DefinitionWithoutType {
    age: u8,
}

#[derive(OclModel)]
#[def(double: String = age * 2)]
struct DefinitionOfAnotherType {
    age: u8,
}

#[derive(OclModel)]
enum Power {
    On,
    Off,
}

#[derive(OclModel)]
#[invariant(oclInState(Flying))]
struct UnknownState {
    #[ocl(state)]
    power: Power,
}

#[derive(OclModel)]
#[ocl(association(Ranking: bosses -> employees, employees -> bosses))]
#[invariant(self.ranking->notEmpty())]
struct ReflexiveWithoutARole {
    #[ocl(id)]
    id: u8,
}

#[derive(OclModel)]
struct Ranking {
    #[ocl(refs = ReflexiveWithoutARole, role = bosses)]
    boss_id: u8,
    #[ocl(refs = ReflexiveWithoutARole, role = employees)]
    employee_id: u8,
}

fn main() {}
