//! What the code that `#[pre]`, `#[post]` and `#[contract]` generate calls.

mod clause;
mod constants;
mod copies;
mod identity;
#[cfg(feature = "std")]
mod messages;
mod outcome;
mod query;
mod retain;
mod snapshot;
mod survivors;
mod threads;
mod violation;

#[cfg(feature = "std")]
pub use self::messages::*;
pub use self::{
    clause::*, constants::*, copies::*, identity::*, outcome::*, query::*, retain::*, snapshot::*,
    survivors::*, threads::*, violation::*,
};
