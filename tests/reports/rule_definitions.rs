//! `def`, `static def`, `body` and `derive` in a rule file.

use ocl_runtime::prelude::*;

use crate::{broken, facts};

#[derive(OclModel)]
struct Vehicle {
    load: u32,
}

#[derive(OclModel)]
struct Lorry {
    #[ocl(extends)]
    vehicle: Vehicle,
    axles: u8,
}

#[derive(OclModel)]
#[def(toll: Integer = 1)]
struct Bike {
    #[ocl(extends)]
    vehicle: Vehicle,
}

#[derive(OclModel)]
#[ocl(subclasses_of = Vehicle)]
enum AnyVehicle {
    Plain(Vehicle),
    Lorry(Lorry),
    Bike(Bike),
}

#[derive(OclModel)]
struct Fleet {
    vehicles: Vec<AnyVehicle>,
    budget: u32,
    total_load: u32,
    loads: Vec<u32>,
}

#[derive(OclModel)]
struct Depot {
    #[ocl(id)]
    id: u32,
    #[ocl(refs = Depot, role = next, set)]
    next_ids: Vec<u32>,
}

#[derive(OclModel)]
enum Cargo {
    Liquid { litres: u32 },
    Solid { mass: u32 },
}

ocl_rules!(Rules = "tests/reports/rules/fleet.ocl");

fn fleet([a, b, c]: [u32; 3]) -> Fleet {
    let vehicles = vec![
        AnyVehicle::Plain(Vehicle { load: a }),
        AnyVehicle::Lorry(Lorry { vehicle: Vehicle { load: b }, axles: 3 }),
        AnyVehicle::Bike(Bike { vehicle: Vehicle { load: c } }),
    ];
    Fleet { vehicles, budget: 72, total_load: a + b + c, loads: vec![c, b, a] }
}

#[test]
fn redefinitions_bind_dynamically() {
    assert_eq!(broken(Rules::validate(&fleet([5, 9, 1]))), [""; 0]);
    let poor = Fleet { budget: 71, ..fleet([5, 9, 1]) };
    assert_eq!(facts(Rules::validate(&poor)), ["summary.toll = 72", "budget = 71"]);
}

#[test]
fn an_invariant_with_static_definitions_is_inherited() {
    assert_eq!(broken(Rules::validate(&fleet([20, 41, 1]))), ["Vehicle::light vehicles[1].Lorry"]);
}

#[test]
fn derive_constrains_a_stored_property() {
    let wrong = Fleet { total_load: 16, ..fleet([5, 9, 1]) };
    assert_eq!(broken(Rules::validate(&wrong)), ["Fleet::totalLoad::derive"]);
    assert_eq!(
        facts(Rules::validate(&wrong)),
        ["self.totalLoad = 16", "vehicles.load->sum() = 15"]
    );
    let wrong = Fleet { loads: vec![5, 9], ..fleet([5, 9, 1]) };
    assert_eq!(broken(Rules::validate(&wrong)), ["Fleet::loads::derive"]);
}

#[test]
fn derive_and_body_define_what_the_class_lacks() {
    assert_eq!(facts(Rules::validate(&fleet([33, 33, 33]))), ["meanLoad = 33.0"]);
    assert_eq!(broken(Rules::validate(&fleet([9, 1, 0]))), ["Fleet::balanced"]);
}

#[test]
fn a_recursive_definition_reaches_its_fixpoint() {
    let depot = |id, next: &[u32]| Depot { id, next_ids: next.into() };
    assert!(Rules::is_valid(&[depot(1, &[2, 3]), depot(2, &[3]), depot(3, &[])]));
    let ring = [depot(1, &[2]), depot(2, &[3]), depot(3, &[2])];
    assert_eq!(broken(Rules::validate(&ring)), ["Depot::acyclic [1]", "Depot::acyclic [2]"]);
}

#[test]
fn a_variant_can_be_a_context() {
    let cargo =
        [Cargo::Solid { mass: 99 }, Cargo::Liquid { litres: 5 }, Cargo::Liquid { litres: 6 }];
    assert_eq!(broken(Rules::validate(&cargo)), ["Liquid::sealed [2]"]);
}
