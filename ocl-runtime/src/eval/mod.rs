//! What one evaluation is made of: expressions, their context, and how names are resolved.

mod arguments;
mod cache;
mod context;
mod definition;
mod expr;
mod gates;
mod guards;
mod hoist;
mod ids;
mod links;
mod names;
mod pins;
mod query;
mod rare;
mod scope;
mod trace;

pub use self::{
    arguments::*,
    cache::*,
    context::*,
    definition::*,
    expr::*,
    gates::*,
    guards::{Erased, evaluate},
    hoist::*,
    links::*,
    names::*,
    pins::Pins,
    query::*,
    scope::*,
    trace::*,
};
pub(crate) use self::{
    ids::{into_small_integer, small_integer},
    rare::Rare,
};
use crate::Reason;

/// Why an expression has no value.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Undefined {
    Null,
    /// The null of a Rust `None`. Unlike a null collection in OCL, it is empty under `->`.
    Absent,
    Invalid(Reason),
}

impl Undefined {
    /// Why an operation that needs a value fails.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn reason(self) -> Reason {
        match self {
            Self::Invalid(reason) => reason,
            Self::Null | Self::Absent => Reason::NullOperand,
        }
    }
}

impl From<Reason> for Undefined {
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn from(reason: Reason) -> Self {
        Self::Invalid(reason)
    }
}

/// A value, null or invalid.
pub type Res<T> = Result<T, Undefined>;
/// A value or invalid.
pub type Try<T> = Result<T, Reason>;

/// The two ways in which an operation takes an operand.
pub trait Operand<T> {
    /// Null is an error.
    fn strict(self) -> Try<T>;
    /// Null is `None`.
    fn nullable(self) -> Try<Option<T>>;
}

impl<T> Operand<T> for Res<T> {
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn strict(self) -> Try<T> {
        match self {
            Ok(value) => Ok(value),
            Err(undefined) => Err(undefined.reason()),
        }
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn nullable(self) -> Try<Option<T>> {
        match self {
            Ok(value) => Ok(Some(value)),
            Err(Undefined::Invalid(reason)) => Err(reason),
            Err(Undefined::Null | Undefined::Absent) => Ok(None),
        }
    }
}
