//! The ways in which a constraint could be unsound, silently wrong or silently unchecked.
#![forbid(unsafe_code)]

mod clauses;
mod dangling;
mod memory;
mod money;
mod names;
mod overflow;
mod pointers;
mod reals;

use proptest::test_runner::{Config, RngSeed};

/// So many cases, and the same ones in every run.
fn seeded(cases: u32) -> Config {
    Config { cases, rng_seed: RngSeed::Fixed(11), failure_persistence: None, ..Config::default() }
}

/// The constraint and path of each violation.
fn broken(result: Result<(), ocl_runtime::Report>) -> Vec<String> {
    let Err(report) = result else { return Vec::new() };
    let each = report.violations().iter();
    each.map(|it| format!("{} {}", it.constraint(), it.path()).trim_end().to_owned()).collect()
}
