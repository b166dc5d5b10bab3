//! Running a user's Rust code from OCL, where a panic or a broken precondition means invalid.

use crate::{context::Cx, outcome::Try};

#[cfg(feature = "std")]
mod with_std {
    use std::{
        any::Any,
        boxed::Box,
        cell::{Cell, RefCell},
        panic,
        vec::Vec,
    };

    use crate::{
        Reason,
        context::{ClauseKey, Cx},
        limits,
        outcome::Try,
    };

    std::thread_local! {
        static IN_QUERY: Cell<bool> = const { Cell::new(false) };
        /// The clauses that are waiting for Rust code, outermost first.
        static WAITING: RefCell<Vec<ClauseKey>> = const { RefCell::new(Vec::new()) };
        /// Whether there have been too many of those since there were none.
        static RAN_AWAY: Cell<bool> = const { Cell::new(false) };
    }

    struct PreconditionBroken;

    #[inline]
    pub fn run<R>(cx: Cx<'_>, code: impl FnOnce() -> Try<R>) -> Try<R> {
        let clause = cx.state().clause.get();
        if let Some(clause) = clause
            && !begin_waiting(clause)
        {
            cx.state().reentered.set(true);
            return Err(Reason::TooDeep);
        }
        let outer = IN_QUERY.replace(true);
        let result = panic::catch_unwind(panic::AssertUnwindSafe(code));
        IN_QUERY.set(outer);
        if clause.is_some() {
            end_waiting();
        }
        match result {
            Ok(result) => result,
            Err(payload) => Err(reason_for(payload)),
        }
    }

    #[cold]
    fn reason_for(payload: Box<dyn Any + Send>) -> Reason {
        if payload.is::<PreconditionBroken>() {
            Reason::QueryPrecondition
        } else {
            Reason::QueryFailed
        }
    }

    /// False if the clause has led back to itself.
    fn begin_waiting(clause: ClauseKey) -> bool {
        let begin = |waiting: &RefCell<Vec<ClauseKey>>| {
            let mut waiting = waiting.borrow_mut();
            RAN_AWAY.set(
                !waiting.is_empty() && (RAN_AWAY.get() || waiting.len() >= limits::NESTED_CLAUSES),
            );
            let is_again = |it: &ClauseKey| *it == clause || (RAN_AWAY.get() && it.0 == clause.0);
            let is_new = !waiting.iter().any(is_again);
            waiting.extend(is_new.then_some(clause));
            is_new
        };
        WAITING.try_with(begin).unwrap_or(true)
    }

    fn end_waiting() {
        let _ = WAITING.try_with(|waiting| waiting.borrow_mut().pop());
    }

    #[inline]
    pub fn in_query() -> bool {
        IN_QUERY.get()
    }

    pub fn leave_query() {
        if cfg!(panic = "unwind") && in_query() {
            panic::resume_unwind(Box::new(PreconditionBroken));
        }
    }
}

#[inline]
pub fn as_query<R>(cx: Cx<'_>, code: impl FnOnce() -> Try<R>) -> Try<R> {
    #[cfg(feature = "std")]
    return with_std::run(cx, code);
    #[cfg(not(feature = "std"))]
    {
        let _ = cx;
        code()
    }
}

/// Whether OCL has called the running code. Postconditions of queries are not checked then.
#[inline]
pub fn in_query() -> bool {
    #[cfg(feature = "std")]
    return with_std::in_query();
    #[cfg(not(feature = "std"))]
    false
}

/// Returns to the OCL that called the running query, if there is any, without a panic message.
pub fn leave_query() {
    #[cfg(feature = "std")]
    with_std::leave_query();
}
