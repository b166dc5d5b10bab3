//! Calling an operation: a Rust method, a `def`, or one of the library.

mod added;
mod cycles;
mod definition;
mod memo;
mod methods;
mod opposite;
mod overloads;
mod overrides;
mod parameters;
mod redefinition;
mod search;

pub(crate) use self::memo::forget_recursions;
pub use self::{
    added::{Added, Addition, Extension, Offered, Rival, extension_probe},
    definition::{Def, Defines, definition},
    methods::{Answer, NoLastResort, ask, last_resort, method, methods},
    opposite::{OppositeEnd, SingleOppositeEnd},
    overloads::{Chooses, Conforming, Exactly, Several, choosing, chosen},
    overrides::{ListsSubclasses, no_offers, or_call, subclass_probe},
    parameters::{Unused, argument, text_argument},
    search::{Callee, Hit, Resolved, Search, callee, constant, entry, read_or},
};
