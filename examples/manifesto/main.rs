//! The three models of the Amsterdam Manifesto on OCL, with their rules enforced.
//!
//! Each part makes calls that keep the rules, then one that breaks them, and prints the violation.

mod card;
mod hotel;
mod library;

use ocl_runtime::ContractViolation;

fn main() -> Result<(), ContractViolation> {
    hotel::run()?;
    library::run()?;
    card::run()
}

/// Prints the violation of a call that had to be refused.
fn refused<T>(what: &str, outcome: Result<T, ContractViolation>) {
    let Err(violation) = outcome else { panic!("{what} was allowed") };
    println!("-- {what}\n{violation}\n");
}
