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
//! | Put a contract on a function | [`macro@pre`], [`macro@post`], [`macro@called`], [`macro@contract`] |
//! | Ask a question | [`ocl!`], [`Value`] |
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
//! | `chrono`, `time`, `jiff`, `uuid`, `rust_decimal`, `indexmap`, `smallvec` | Those crates' types as fields |
#![no_std]
#![allow(clippy::type_complexity, reason = "the types are the typing rules")]

extern crate alloc;
#[cfg(any(feature = "std", test))]
extern crate std;

mod contract;
mod data;
pub mod diagram;
mod eval;
mod library;
mod limits;
mod macros;
pub mod meta;
mod model;
mod reason;
mod report;
mod rule_files;
mod rules;
mod truth;
pub mod types;
mod validate;
mod value;

pub use crate::macros::*;

pub use crate::{
    contract::ContractViolation,
    model::{Collection, OclModel, Scalar},
    reason::Reason,
    report::{ConstraintKind, Fact, Path, Report, Violation},
    truth::Truth,
    validate::{Options, Valid, Validate},
    value::{Dynamic, Elements, Value},
};

/// The macros, and the few names that nearly every user needs.
pub mod prelude {
    pub use crate::macros::{called, contract, ocl, ocl_rules, post, pre};

    pub use crate::{ContractViolation, OclModel, Report, Truth, Valid, Validate as _, Value};
}

/// What generated code calls. It is no API: it changes in any release, and is sound only as the
/// macros use it.
#[doc(hidden)]
pub mod __private {
    pub use core::{
        any::{Any as RustAny, type_name},
        clone::Clone,
        marker::PhantomData,
        ops::Deref,
        option::Option::{self, None, Some},
        panic::Location,
        result::Result::{self, Err, Ok},
    };

    pub use crate::{
        __ocl_collection as collection_items, __ocl_concrete as concrete_items,
        __ocl_enumeration as enumeration_items, __ocl_object as object_items, __ocl_ops as ops_of,
        __ocl_part_name as part_name, __ocl_read as read_rust, __ocl_scalar as scalar_items,
        Collection, ConstraintKind, ContractViolation, OclModel, Options, Report, Scalar,
        contract::*,
        data::{Any, Foreign, Instance, Lit, Obj, Ops, RealLiteral},
        eval::*,
        library::*,
        meta,
        model::*,
        rule_files::*,
        rules::*,
        types::{exports::*, short as types},
        validate::{Rule, Step, Visitor, Walker, is_valid_by, validate_by},
        value::query,
    };
}
