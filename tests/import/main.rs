//! `ocl_model!`: models from USE and Ecore files, and their states.

mod associations;
mod classes;
mod eclipse;
mod ecore;
mod emf;
mod hierarchy;
mod rust;

use ocl_runtime::prelude::*;

/// The constraint and the object of each violation.
fn broken(model: &impl OclModel) -> Vec<String> {
    let report = model.validate().err();
    let violations = report.iter().flat_map(Report::violations);
    violations.map(|it| format!("{} {}", it.constraint(), it.path()).trim_end().into()).collect()
}

/// A script, from statements that `;` separates.
fn script(statements: &str) -> String {
    statements.split(';').map(|it| format!("!{}\n", it.trim())).collect()
}

const NONE: [&str; 0] = [];
