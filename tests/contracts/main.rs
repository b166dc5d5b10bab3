//! Contracts: every shape of function and every form of `@pre`, kept and broken.
//!
//! The lints hold the expansions to the standard of hand-written code.
#![warn(clippy::pedantic)]

mod comings_and_goings;
mod futures;
mod generics;
mod identity;
mod invariants;
mod messages;
mod old_values;
mod options;
mod parameters;
mod shapes;
mod snapshots;
mod traits;
mod violations;
mod wrappers;

use std::panic::{AssertUnwindSafe, catch_unwind};

/// The message with which `call` panics.
#[track_caller]
fn panic_of<T>(call: impl FnOnce() -> T) -> String {
    let Err(payload) = catch_unwind(AssertUnwindSafe(call)) else { panic!("nothing was violated") };
    let literal = payload.downcast_ref::<&str>().map(ToString::to_string);
    literal.unwrap_or_else(|| *payload.downcast().expect("a message"))
}

/// Asserts that `call` finds the constraint with this name false.
#[track_caller]
fn breaks<T>(name: &str, call: impl FnOnce() -> T) {
    let message = panic_of(call);
    assert!(message.contains(&format!("::{name} is false")), "{message}");
}

/// Asserts that `call` finds the constraint with this name undefined, for this reason.
#[track_caller]
fn undefined<T>(name: &str, reason: ocl_runtime::Reason, call: impl FnOnce() -> T) {
    let message = panic_of(call);
    assert!(message.contains(&format!("::{name} is undefined ({reason})")), "{message}");
}
