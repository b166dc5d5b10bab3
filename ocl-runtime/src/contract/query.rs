//! Running a user's Rust code from OCL, where a panic or a broken precondition means invalid.

use crate::eval::Try;

#[cfg(feature = "std")]
mod with_std {
    use std::{boxed::Box, cell::Cell, panic};

    use crate::{Reason, eval::Try};

    std::thread_local! {
        static IN_QUERY: Cell<bool> = const { Cell::new(false) };
    }

    struct PreconditionBroken;

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn run<R>(code: impl FnOnce() -> Try<R>) -> Try<R> {
        let outer = IN_QUERY.replace(true);
        let result = panic::catch_unwind(panic::AssertUnwindSafe(code));
        IN_QUERY.set(outer);
        result.unwrap_or_else(|payload| {
            Err(if payload.is::<PreconditionBroken>() {
                Reason::QueryPrecondition
            } else {
                Reason::QueryFailed
            })
        })
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn in_query() -> bool {
        IN_QUERY.get()
    }

    /// Returns to the OCL that called the running query, if there is any, without a panic message.
    pub fn leave_query() {
        if cfg!(panic = "unwind") && in_query() {
            panic::resume_unwind(Box::new(PreconditionBroken));
        }
    }
}

#[cfg_attr(not(debug_assertions), inline(always))]
pub(crate) fn as_query<R>(code: impl FnOnce() -> Try<R>) -> Try<R> {
    #[cfg(feature = "std")]
    return with_std::run(code);
    #[cfg(not(feature = "std"))]
    code()
}

/// Whether OCL has called the running code. Postconditions of queries are not checked then.
#[cfg_attr(not(debug_assertions), inline(always))]
pub fn in_query() -> bool {
    #[cfg(feature = "std")]
    return with_std::in_query();
    #[cfg(not(feature = "std"))]
    false
}

pub(super) fn leave_query() {
    #[cfg(feature = "std")]
    with_std::leave_query();
}
