//! The car rental of Richters and Gogolla, "On Formalizing the UML Object Constraint Language
//! OCL" (1998).
//!
//! Run it with `cargo run --example car_rental`.

mod model;

use ocl_runtime::prelude::*;

fn main() -> Result<(), Report> {
    let mut company = model::sample();
    company.validate()?;
    for (query, result) in model::queries(&company) {
        println!("{query}: {result}");
    }

    println!("\nA pay rise is forgotten, and a car gets the registration of the motorcycle:");
    company.rental_station[1].employee[0].wages.pop();
    company.vehicle.push(model::car("R24-3", model::Category::Compact));
    println!("{}", company.validate().expect_err("both changes break a rule"));
    Ok(())
}
