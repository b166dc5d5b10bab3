//! Checks a state, written as a script for USE, against the model in `ferry.use`.
//!
//! Run `cargo run --example ferry`, or add `-- FILE` for a script of your own. The exit code is
//! 0 if that is valid, 1 if it breaks a rule, and 2 if it cannot be read.

use std::{env, error::Error, fs, process::ExitCode};

use ocl_runtime::prelude::*;

ocl_model!(mod ferry = "examples/ferry/ferry.use");

/// Prints what is wrong with a state, and tells whether it is valid.
fn check(script: &[u8]) -> Result<bool, Box<dyn Error>> {
    let state = &ferry::Model::from_soil(script)?;
    println!("fares: {}", ocl!(self = state; ferry::Ticket.allInstances().fare->sum()));
    let result = state.validate();
    match &result {
        Ok(()) => println!("every rule holds"),
        Err(report) => println!("{report}"),
    }
    Ok(result.is_ok())
}

fn main() -> ExitCode {
    let outcome = match env::args_os().nth(1) {
        Some(file) => fs::read(file).map_err(Into::into).and_then(|script| check(&script)),
        None => check(include_bytes!("monday.soil")).map(|_| true),
    };
    outcome.map_or_else(
        |error| {
            eprintln!("error: {error}");
            ExitCode::from(2)
        },
        |is_valid| ExitCode::from(u8::from(!is_valid)),
    )
}
