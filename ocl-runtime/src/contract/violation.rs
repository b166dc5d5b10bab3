//! A broken contract.

use alloc::{boxed::Box, string::String};
use core::{fmt, panic::Location};

use crate::{ConstraintKind, Report, Violation, rust_code::leave_query};

/// A broken precondition, postcondition, constant or invariant of one call.
///
/// A function panics with its text, or under `#[contract(on_violation = error)]` returns it.
///
/// ```
/// use ocl_runtime::{ConstraintKind, prelude::*};
///
/// #[derive(OclModel)]
/// struct Till { cash: u32 }
///
/// #[contract(on_violation = error)]
/// impl Till {
///     #[pre(covered: amount <= cash)]
///     pub fn take(&mut self, amount: u32) -> Result<(), ContractViolation> {
///         self.cash -= amount;
///         Ok(())
///     }
/// }
///
/// let error = Till { cash: 5 }.take(6).unwrap_err();
/// assert_eq!(error.function(), "Till::take");
/// assert_eq!(error.violation().constraint(), "Till::take::covered");
/// assert_eq!(error.violation().kind(), ConstraintKind::Precondition);
/// ```
#[derive(Clone, Debug, derive_more::Error, PartialEq, Eq)]
pub struct ContractViolation(#[error(not(source))] Box<Details>);

#[derive(Clone, Debug, PartialEq, Eq)]
struct Details {
    function: String,
    caller: Option<&'static Location<'static>>,
    report: Report,
}

impl ContractViolation {
    pub(super) fn new(call: super::Call, report: Report) -> Self {
        Self(Box::new(Details { function: call.name(), caller: call.caller, report }))
    }

    pub(super) fn message_mut(&mut self) -> &mut String {
        self.0.report.first_mut().message_mut()
    }

    /// The function that was called: `Account::withdraw`.
    pub fn function(&self) -> &str {
        &self.0.function
    }

    /// Where it was called. Rust does not tell that for an `async fn`.
    pub fn caller(&self) -> Option<&'static Location<'static>> {
        self.0.caller
    }

    /// The first constraint that was broken.
    pub fn violation(&self) -> &Violation {
        &self.0.report.violations()[0]
    }

    /// Every constraint that was found broken; more than one only for invariants.
    pub fn report(&self) -> &Report {
        &self.0.report
    }
}

impl fmt::Display for ContractViolation {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let what = match self.violation().kind() {
            ConstraintKind::Precondition => "precondition violated on entry to",
            ConstraintKind::Postcondition => "postcondition violated by",
            ConstraintKind::Constant => "constant changed by",
            _ => "invariant violated by",
        };
        write!(f, "OCL {what} `{}`", self.function())?;
        if let Some(caller) = self.caller() {
            write!(f, ", called at {}:{}", caller.file(), caller.line())?;
        }
        write!(f, "\n{}", self.report())
    }
}

/// Panics at the caller of the function whose contract is broken.
#[cold]
#[track_caller]
pub fn violated(violation: ContractViolation) -> ! {
    if violation.violation().kind() == ConstraintKind::Precondition {
        leave_query();
    }
    panic!("{violation}")
}
