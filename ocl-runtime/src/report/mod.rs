//! What a failed validation tells.

mod fields;
#[cfg(feature = "serde")]
mod format;
mod path;
mod trail;
mod violation;

use alloc::vec::Vec;
use core::fmt;

#[cfg(feature = "axum")]
pub use self::path::escaped;
pub use self::{
    fields::Fields,
    path::{Path, Segment},
    trail::Trail,
    violation::{Fact, Violation},
};

/// What stands for a sensitive value.
pub(crate) const HIDDEN: &str = "<sensitive>";

/// The violations in a value, in the order of a walk through it.
///
/// With the feature `serde` it is `Serialize` and `Deserialize`.
///
/// ```
/// use ocl_runtime::prelude::*;
///
/// #[derive(OclModel)]
/// #[invariant(adult: age >= 18)]
/// struct Person { age: u8 }
///
/// let report = Person { age: 17 }.validate().unwrap_err();
/// assert!(report.to_string().starts_with("Person::adult is false"));
/// assert!(report.to_string().ends_with("age = 17"));
/// ```
#[derive(Clone, Debug, derive_more::Error, PartialEq, Eq)]
pub struct Report {
    violations: Vec<Violation>,
    omitted: usize,
}

impl Report {
    pub(crate) fn new(violations: Vec<Violation>, omitted: usize) -> Self {
        Self { violations, omitted }
    }

    pub(crate) fn first_mut(&mut self) -> &mut Violation {
        &mut self.violations[0]
    }

    /// The violations, of which there is at least one.
    pub fn violations(&self) -> &[Violation] {
        &self.violations
    }

    /// Whether any violation is an error, and not just a warning.
    pub fn has_errors(&self) -> bool {
        self.violations.iter().any(|it| it.severity() == crate::Severity::Error)
    }

    /// How many more there are beyond [`Options::max_violations`](crate::Options::max_violations).
    pub fn omitted(&self) -> usize {
        self.omitted
    }
}

impl fmt::Display for Report {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        for (index, violation) in self.violations.iter().enumerate() {
            write!(f, "{}{violation}", if index == 0 { "" } else { "\n" })?;
        }
        if self.omitted > 0 {
            write!(f, "\n… and {} more", self.omitted)?;
        }
        Ok(())
    }
}
