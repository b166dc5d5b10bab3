//! Checking every invariant of every object that a value reaches.

mod explain;
#[cfg(feature = "rayon")]
mod parallel;
mod valid;
mod verdict;
mod walker;

use self::verdict::{Ids, earlier_with_id};
pub use self::{explain::Rule, valid::Valid, walker::*};
pub(crate) use self::{explain::*, verdict::is_valid};
use crate::{
    OclModel, Report,
    eval::{Stop, evaluate},
};

/// Checks invariants. It is implemented for every type that OCL can read, so also for a `Vec`,
/// slice, `Option` or map of objects.
///
/// ```
/// use ocl_runtime::prelude::*;
///
/// #[derive(OclModel)]
/// #[invariant(adult: age >= 18)]
/// struct Person { age: u8 }
///
/// let people = [Person { age: 30 }, Person { age: 17 }];
/// assert!(people[0].is_valid());
///
/// let report = people.validate().unwrap_err();
/// assert_eq!(report.violations()[0].constraint(), "Person::adult");
/// assert_eq!(report.violations()[0].path().to_string(), "[1]");
/// ```
pub trait Validate: OclModel {
    /// Checks every invariant of every object reachable from `self`, each object once.
    ///
    /// # Errors
    ///
    /// A report of the invariants that are false or undefined.
    #[inline]
    fn validate(&self) -> Result<(), Report> {
        self.validate_with(Options::new())
    }

    /// As [`validate`](Self::validate), with other options.
    ///
    /// # Errors
    ///
    /// A report of the invariants that are false or undefined.
    #[inline]
    fn validate_with(&self, options: Options) -> Result<(), Report> {
        if is_valid(self) { Ok(()) } else { explained(self, &[], options) }
    }

    /// As [`validate`](Self::validate), with the same report, on rayon's threads. It needs the
    /// feature `rayon`, and pays where rules are heavy. What lies behind a lock is checked on one thread.
    ///
    /// ```
    /// use ocl_runtime::prelude::*;
    ///
    /// #[derive(OclModel)]
    /// #[invariant(n < 999)]
    /// struct Small { n: u32 }
    ///
    /// let all: Vec<_> = (0..1000).map(|n| Small { n }).collect();
    /// assert_eq!(all.par_validate().unwrap_err().violations()[0].path().to_string(), "[999]");
    /// ```
    ///
    /// # Errors
    ///
    /// A report of the invariants that are false or undefined.
    #[cfg(feature = "rayon")]
    fn par_validate(&self) -> Result<(), Report>
    where
        Self: Sync,
    {
        self.par_validate_with(Options::new())
    }

    /// As [`par_validate`](Self::par_validate), with other options.
    ///
    /// # Errors
    ///
    /// A report of the invariants that are false or undefined.
    #[cfg(feature = "rayon")]
    fn par_validate_with(&self, options: Options) -> Result<(), Report>
    where
        Self: Sync,
    {
        parallel::validate(self, options)
    }

    /// Whether [`validate`](Self::validate) would succeed. It stops at the first violation.
    #[inline]
    fn is_valid(&self) -> bool {
        is_valid(self)
    }
}

impl<T: OclModel + ?Sized> Validate for T {}

/// How to validate.
///
/// ```
/// use ocl_runtime::{Options, prelude::*};
///
/// #[derive(OclModel)]
/// #[invariant(n > 0)]
/// struct Positive { n: i8 }
///
/// let all = [Positive { n: 0 }, Positive { n: -1 }, Positive { n: -2 }];
/// let report = all.validate_with(Options::new().max_violations(1)).unwrap_err();
/// assert_eq!((report.violations().len(), report.omitted()), (1, 2));
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[must_use]
pub struct Options {
    max_violations: usize,
}

impl Options {
    /// The defaults: a report lists 1,000 violations.
    pub const fn new() -> Self {
        Self { max_violations: 1_000 }
    }

    /// Sets how many violations a report lists, at least one. It counts the rest.
    pub const fn max_violations(mut self, count: usize) -> Self {
        self.max_violations = count;
        self
    }
}

impl Default for Options {
    fn default() -> Self {
        Self::new()
    }
}

#[cold]
fn explained<T: OclModel + ?Sized>(
    root: &T,
    rules: &'static [Rule],
    options: Options,
) -> Result<(), Report> {
    report(root, rules, options, &|_| true)
}

/// Whether `root` keeps its own invariants and those of a rule file.
pub fn is_valid_by<T: OclModel + ?Sized>(root: &T, rules: &'static [Rule]) -> bool {
    is_valid(root)
        && evaluate(root, |cx| {
            let mut check = |event, _: &mut _| match event {
                Event::Object(instance) if rules.iter().all(|rule| rule.holds_for(instance)) => {
                    Ok(())
                }
                _ => Err(Stop::Done),
            };
            walk(&root, cx, false, &mut check).is_ok()
        })
}

pub fn validate_by<T: OclModel + ?Sized>(
    root: &T,
    rules: &'static [Rule],
    options: Options,
) -> Result<(), Report> {
    if is_valid_by(root, rules) { Ok(()) } else { explained(root, rules, options) }
}
