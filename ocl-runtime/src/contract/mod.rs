//! What the code that `#[pre]`, `#[post]` and `#[contract]` generate calls.

mod clause;
mod constants;
#[cfg(feature = "std")]
mod messages;
mod outcome;
mod query;
mod snapshot;
mod violation;

#[cfg(feature = "std")]
pub use self::messages::*;
pub use self::{clause::*, constants::*, outcome::*, query::*, snapshot::*, violation::*};
