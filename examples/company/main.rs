//! Checks a JSON file of companies, people and jobs. The rules are in `model.rs`.
//!
//! Run `cargo run --example company`, or add `-- --help`.

mod model;
mod run;

use std::{env, io, process::ExitCode};

fn main() -> ExitCode {
    run::run(env::args_os().skip(1), &mut io::stdout().lock(), &mut io::stderr().lock()).into()
}
