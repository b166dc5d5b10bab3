//! What the structs that [`ocl_model!`](crate::ocl_model) writes are made of, and why a state
//! cannot be loaded.

mod conform;
pub(crate) mod datum;
mod decode;
pub(crate) mod draft;
mod error;
mod expression;
#[cfg(feature = "serde")]
pub(crate) mod json;
mod key;
mod limits;
mod lookup;
mod print;
pub(crate) mod readers;
pub(crate) mod row;
mod scalar;
pub(crate) mod schema;
pub(crate) mod soil;
pub(crate) mod state;
#[cfg(test)]
mod tests;
pub(crate) mod xmi;

pub use self::{
    datum::{Datum, Id},
    error::LoadError,
};
