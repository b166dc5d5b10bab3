//! The states of imported models, from USE's scripts, EMF's XMI and JSON.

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
mod scalar;
pub(crate) mod schema;
pub(crate) mod soil;
#[cfg(test)]
mod tests;
pub(crate) mod xmi;

pub use self::{datum::Id, error::LoadError};
