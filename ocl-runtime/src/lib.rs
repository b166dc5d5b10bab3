//! OCL, the Object Constraint Language, compiled into Rust: invariants, contracts and queries on
//! ordinary structs.
//!
//! An ill-typed constraint fails the build. A well-typed one becomes plain loops and comparisons,
//! never panics, and says why it failed.
//!
//! ```
//! use ocl_runtime::prelude::*;
//!
//! #[derive(OclModel)]
//! #[invariant(adult: age >= 18)]
//! struct Person { name: String, age: u8, salary: u64 }
//!
//! #[derive(OclModel)]
//! #[invariant(within_budget: employees.salary->sum() <= budget)]
//! struct Company { budget: u64, employees: Vec<Person> }
//!
//! #[contract]
//! impl Company {
//!     #[post(employees->size() = employees@pre->size() + 1)]
//!     pub fn hire(&mut self, person: Person) { self.employees.push(person) }
//! }
//!
//! let mut acme = Company { budget: 100, employees: vec![] };
//! acme.hire(Person { name: "Ann".into(), age: 17, salary: 60 });
//!
//! let report = acme.validate().unwrap_err();
//! assert_eq!(report.violations()[0].path().to_string(), "employees[0]");
//! assert_eq!(ocl!(self = &acme; employees->select(age < 18).name).to_string(), "Sequence{'Ann'}");
//! ```
//!
//! | To | Use |
//! |---|---|
//! | Describe a type and its invariants | [`derive@OclModel`] |
//! | Check them | [`Validate`], [`Valid`], [`Report`] |
//! | Give rules a context; check another crate's types | [`Given`]; [`Remote`] |
//! | Put a contract on a function | [`macro@pre`], [`macro@post`], [`macro@called`], [`macro@contract`] |
//! | Ask a question | [`ocl!`], [`Value`], [`Index`] |
//! | Read rules from an `.ocl` file | [`ocl_rules!`] |
//! | Look at the model | [`meta`], [`diagram`] |
//!
//! # Features
//!
//! | Feature | Gives |
//! |---|---|
//! | `std` (default) | `HashMap`, locks, messages, and catching a Rust query's panic. Without it the crate needs only `alloc`. |
//! | `serde` | `Serialize` and `Deserialize` for [`Report`] and [`Valid`] |
//! | `regex` | `matches`, `replaceAll`, `replaceFirst` |
//! | `rayon` | `par_validate`, which validates on several threads |
//! | `import` | `ocl_model!` and the module `import`: USE and Ecore models, and their states |
//! | `email`, `url`, `uuid`, `unicode` | `isEmail`, `isUrl`, `isUuid`, `graphemeSize` |
//! | `axum` | The module `axum`: extractors that validate JSON, queries and forms |
//! | `chrono`, `time`, `jiff`, `uuid`, `rust_decimal`, `indexmap`, `smallvec`, `url`, `serde_json` | Those crates' types as fields |
#![no_std]
#![allow(clippy::type_complexity, reason = "the types are the typing rules")]
#![allow(
    clippy::manual_map,
    clippy::manual_ok_err,
    reason = "a `match` in generic code costs users no instantiations"
)]

extern crate alloc;
#[cfg(any(feature = "std", test))]
extern crate std;

#[doc(hidden)]
#[path = "private.rs"]
pub mod __private;
mod advice;
#[cfg(feature = "axum")]
pub mod axum;
mod call;
mod context;
mod contract;
pub mod diagram;
mod expr;
#[cfg(feature = "import")]
pub mod import;
mod index;
mod library;
mod limits;
mod macros;
mod memory;
pub mod meta;
mod model;
mod notes;
mod outcome;
mod query;
mod reason;
mod report;
mod result;
mod rule_files;
mod rust_code;
mod scope;
mod truth;
pub mod types;
mod typing;
mod validate;
mod value;
mod walk;

pub use crate::macros::*;
pub use crate::{
    contract::ContractViolation,
    index::Index,
    meta::kind::{ConstraintKind, Severity},
    model::{Collection, Given, OclModel, Remote, Scalar},
    reason::Reason,
    report::{Fact, Path, Report, Violation},
    result::{Dynamic, Elements, Value},
    truth::Truth,
    validate::{Options, Valid, Validate},
};

/// The macros, and the few names that nearly every user needs.
pub mod prelude {
    #[cfg(feature = "import")]
    pub use crate::macros::ocl_model;
    pub use crate::macros::{called, contract, ocl, ocl_rules, post, pre};

    pub use crate::{ContractViolation, OclModel, Report, Truth, Valid, Validate as _, Value};
}
