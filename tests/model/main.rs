//! From Rust types to the class model, a module for each topic.

mod associations;
mod containment;
mod declarations;
mod deep;
mod definitions;
mod diamonds;
mod enums;
mod examples;
mod identity;
mod inheritance;
mod maps;
mod metadata;
mod multiplicities;
mod overloading;
mod pointers;
mod queries;
mod scalars;

use std::fmt::Display;

use ocl_runtime::{ConstraintKind, prelude::*};

/// Asserts how the result of an `ocl!` prints.
#[track_caller]
fn prints(value: impl Display, expected: &str) {
    assert_eq!(value.to_string(), expected);
}

/// Asserts the violations, each as `Class::name` or `Class::name at path`; none for a valid model.
#[track_caller]
fn breaks<T: OclModel + ?Sized>(model: &T, expected: &[&str]) {
    let report = model.validate().err();
    let found = report.iter().flat_map(Report::violations).map(|violation| {
        let (name, path) = (violation.constraint(), violation.path());
        if path.is_empty() { name.to_owned() } else { format!("{name} at {path}") }
    });
    assert_eq!(found.collect::<Vec<_>>(), expected);
    assert_eq!(model.is_valid(), expected.is_empty(), "`is_valid` disagrees with `validate`");
}

/// The kind of each violation.
fn kinds(model: &impl OclModel) -> Vec<ConstraintKind> {
    model.validate().unwrap_err().violations().iter().map(|it| it.kind()).collect()
}
