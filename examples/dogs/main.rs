//! The Person and Dog tables of Marković and Baar, "Semantics of OCL specified with QVT" (2008).
//!
//! Run it with `cargo run --example dogs`.

mod model;

use ocl_runtime::prelude::*;

fn main() -> Result<(), Report> {
    let mut database = model::sample();
    database.validate()?;
    println!("John's dogs: {}", ocl!(self = &database; people->any(name = "John").dogs.breed));
    println!("Without a dog: {}", ocl!(self = &database; people->select(dogs->isEmpty()).name));

    println!("\nThe Doberman goes to Mark, who is 17, and the Poodle to nobody we know:");
    database.dogs[0].owner_id = 2;
    database.dogs[2].owner_id = 9;
    println!("{}", database.validate().expect_err("both changes break a rule"));
    Ok(())
}
