//! A user's crate at its least friendly: no `std`, strict lints, and the standard names taken.
//!
//! `.ci/outside` builds it against the packaged crates and against the git repository.
#![no_std]
#![forbid(unsafe_code)]
#![deny(missing_docs, missing_debug_implementations, unused, clippy::pedantic)]

extern crate alloc;

use alloc::{string::String, vec::Vec};

use ocl_runtime::prelude::*;

/// Names that generated code must not rely on.
#[allow(dead_code, non_camel_case_types, missing_debug_implementations)]
mod taken {
    pub struct Result;
    pub struct Option;
    pub struct Some;
    pub struct None;
    pub struct Ok;
    pub struct Err;
    pub struct Clone;
    pub struct Sized;
    pub struct Default;
    pub struct bool;
    pub struct usize;
    pub mod core {}
}

#[allow(unused_imports)]
use taken::{Clone, Default, Err, None, Ok, Option, Result, Sized, Some, bool, core, usize};

/// A user's `Value`.
#[derive(OclModel, Debug)]
#[cfg_attr(feature = "peers", derive(serde::Deserialize, derive_more::Display, derive_more::From))]
#[ocl(transparent)]
#[invariant(self > 0)]
pub struct Value(pub i32);

/// A user's `Report`.
#[derive(OclModel, Debug)]
#[cfg_attr(feature = "peers", derive(serde::Deserialize, derive_more::From))]
pub enum Report {
    /// Nothing to say.
    Blank,
    /// Something to say.
    Text(String),
}

/// How a set is used.
#[derive(OclModel, Debug)]
#[cfg_attr(feature = "peers", derive(serde::Deserialize, derive_more::Display))]
pub enum Mode {
    /// It can grow.
    Open,
    /// It cannot.
    Closed,
}

/// A user's `Set`.
#[derive(OclModel, Debug)]
#[cfg_attr(feature = "peers", derive(serde::Deserialize), serde(rename_all = "camelCase"))]
#[def(total: Integer = values->sum())]
#[def(scaled(by: Integer): Tuple(n: Integer) = Tuple{n = total * by})]
#[invariant(small: scaled(2).n <= 20, message = "the total is {total}")]
#[invariant(distinct: "values->forAll(a, b | a <> b implies a * 2 <> b * 2) and self.first_value() <> 7")]
#[invariant(if mode = #closed then report.oclIsTypeOf(Report::Text) else true endif)]
pub struct Set {
    /// Its id.
    #[ocl(id, constant)]
    pub id: u8,
    /// Another set.
    #[ocl(refs = Set, role = parent)]
    pub parent_id: ::core::option::Option<u8>,
    /// Its elements.
    #[ocl(set, multiplicity = ..=5)]
    pub values: Vec<Value>,
    /// What is said of it.
    pub report: Report,
    /// Its state.
    #[ocl(state)]
    pub mode: Mode,
}

#[contract]
impl Set {
    /// An empty set.
    #[must_use]
    pub fn new(id: u8) -> Self {
        let parent_id = ::core::option::Option::None;
        Self { id, parent_id, values: Vec::new(), report: Report::Blank, mode: Mode::Open }
    }

    /// Adds a value.
    #[pre(open: oclInState(Open))]
    #[post(added: values = values@pre->including(value))]
    pub fn add(&mut self, value: i32) {
        self.values.push(Value(value));
    }

    fn first_value(&self) -> i32 {
        self.values.first().map_or(0, |value| value.0)
    }
}

/// Something with a size.
#[contract]
pub trait Measured {
    /// The size.
    #[post(result >= 0)]
    fn measure(&self) -> i128;
}

#[contract]
impl Measured for Set {
    fn measure(&self) -> i128 {
        ocl!(self; total).defined().unwrap_or(-1)
    }
}

ocl_rules!(pub Rules = "rules.ocl");

/// If anything had linked `std`, this would be a second panic handler.
#[cfg(feature = "bare")]
#[panic_handler]
fn panic(_: &::core::panic::PanicInfo<'_>) -> ! {
    loop {
        ::core::hint::spin_loop();
    }
}
