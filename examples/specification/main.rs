//! The Person, Company, Job, Marriage and Bank model of the OCL 1.3 specification (OMG, 2000).
//!
//! Run it with `cargo run --example specification`.

mod model;

use ocl_runtime::prelude::*;

fn main() -> Result<(), Report> {
    let mut people = model::people();
    people[0].birthday_happens();
    println!("Jack turns {} and earns {}", people[0].age, people[0].income());

    let mut world = model::world(people);
    world.validate()?;
    for (query, result) in model::queries(&world) {
        println!("{query}: {result}");
    }

    println!("\nTom is hired, but still counts as unemployed:");
    world.companies[0].hire_employee(&world.people[2], 2500);
    println!("{}", world.validate().expect_err("Tom's income is too high"));
    Ok(())
}
