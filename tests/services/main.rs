//! What a service needs: fields, codes, warnings, contexts, other crates' types and ready-made checks.
//!
//! The tests with axum, mockall and `url` need `--features services`.

mod codes;
mod contexts;
#[cfg(feature = "services")]
mod extractors;
mod fields;
mod formats;
mod getters;
mod idioms;
#[cfg(feature = "services")]
mod mocks;
mod remote;
mod statics;
mod warnings;

use ocl_runtime::{Path, Report, Violation};

/// `show` of each violation.
fn each(result: Result<(), Report>, show: impl Fn(&Violation) -> String) -> Vec<String> {
    result.err().iter().flat_map(Report::violations).map(|it| show(it).trim_end().into()).collect()
}

/// The constraint and the object of each violation.
fn broken(result: Result<(), Report>) -> Vec<String> {
    each(result, |it| format!("{} {}", it.constraint(), it.path().pointer()))
}

/// The name of each broken constraint, and its fields.
fn marked(result: Result<(), Report>) -> Vec<String> {
    each(result, |it| {
        let fields: Vec<_> = it.fields().iter().map(Path::pointer).collect();
        format!("{} {}", it.constraint().rsplit("::").next().unwrap(), fields.join(" "))
    })
}

/// The one violation.
#[track_caller]
fn only(result: Result<(), Report>) -> Violation {
    let report = result.unwrap_err();
    let [violation] = report.violations() else { panic!("{report}") };
    violation.clone()
}

const NONE: [&str; 0] = [];
