//! OCL, compiled into Rust.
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

pub use ocl_runtime_macros::*;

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
    pub use ocl_runtime_macros::*;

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
        types::{self, exports::*},
        validate::{Rule, Step, Visitor, Walker, is_valid_by, validate_by},
        value::query,
    };
}
