//! What the code that `#[pre]`, `#[post]` and `#[contract]` generate calls.

mod by_object;
mod clause;
mod constants;
mod copies;
mod identities;
mod identity_checks;
#[cfg(feature = "std")]
mod messages;
mod outcome;
mod retain;
mod snapshot;
mod threads;
mod violation;

#[cfg(feature = "std")]
pub use self::messages::{Listener, Receives, argument_list, send, was_sent};
pub use self::{
    clause::{Call, Checked, Contracted, Needs, check_invariants, clause, with_message},
    constants::DeclaresConstants,
    identity_checks::{ALWAYS, followed, identity_check, moved_identity_check},
    outcome::{MadeIn, address_of, if_receiver, made, never_returned, result_hint, run_body},
    retain::{keeper, retention},
    snapshot::{AtEntry, any_element, any_leaf, any_value, first_captured, freeze, keep_as},
    threads::travel,
    violation::{ContractViolation, violated},
};
