//! Checking every invariant of every object that a value reaches.

mod decide;
mod explain;
mod findings;
mod ids;
#[cfg(feature = "rayon")]
mod parallel;
mod rule;
mod valid;

pub(crate) use self::{
    decide::Validation,
    findings::{Findings, Rank},
};
pub use self::{
    rule::{Rule, Rules, no_message},
    valid::Valid,
};
use crate::{
    Report,
    model::{Given, Model, OclModel, Reader},
    types::class::Whole,
    walk::evaluate,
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
        if const { Self::Reader::IS_FLAT } {
            match Self::Reader::flat(self) {
                Some(whole) if options.warnings || !holds_alone(self, whole) => {
                    explain_alone(whole, options)
                }
                _ => Ok(()),
            }
        } else {
            validate_by(self, Rules::NONE, options)
        }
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
        parallel::validate(&Model::<Self>(self), options)
    }

    /// The value together with a context that its rules declare with `#[ocl(context(name: Type))]`.
    ///
    /// Every object that is reached gets it. It may be behind a pointer, or be a part of a tuple.
    /// See [`Given`] for an example.
    fn given<'c, C: OclModel + ?Sized + 'static>(
        &self,
        context: &'c C,
    ) -> Given<'_, Self, (&'c C, ())> {
        Given::new(self, (context, ()))
    }

    /// Whether [`validate`](Self::validate) would succeed. It stops at the first violation.
    #[inline]
    fn is_valid(&self) -> bool {
        if const { Self::Reader::IS_FLAT } {
            Self::Reader::flat(self).is_none_or(|whole| holds_alone(self, whole))
        } else {
            is_valid_by(self, Rules::NONE)
        }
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
    warnings: bool,
    /// Whether the rules that lack their context are left out, as a contract has none to give.
    without_contexts: bool,
}

impl Options {
    /// The defaults: a report lists 1,000 violations.
    pub const fn new() -> Self {
        Self { max_violations: 1_000, warnings: false, without_contexts: false }
    }

    /// Sets how many violations a report lists, at least one. It counts the rest.
    pub const fn max_violations(mut self, count: usize) -> Self {
        self.max_violations = count;
        self
    }

    /// Lists the broken invariants that are marked `severity = warning` too. The result is then an
    /// `Err` even if there are only those, which [`Report::has_errors`] tells.
    ///
    /// ```
    /// use ocl_runtime::{Options, prelude::*};
    ///
    /// #[derive(OclModel)]
    /// #[invariant(short: nights <= 30, severity = warning)]
    /// struct Stay { nights: u32 }
    ///
    /// let stay = Stay { nights: 99 };
    /// assert!(stay.validate().is_ok());
    /// assert!(!stay.validate_with(Options::new().with_warnings()).unwrap_err().has_errors());
    /// ```
    pub const fn with_warnings(mut self) -> Self {
        self.warnings = true;
        self
    }

    pub(crate) const fn without_contexts(mut self) -> Self {
        self.without_contexts = true;
        self
    }
}

impl Default for Options {
    fn default() -> Self {
        Self::new()
    }
}

/// For an object that leads to no other, and so needs no walk.
#[inline]
fn holds_alone<T: OclModel + ?Sized>(value: &T, whole: Whole<'_>) -> bool {
    evaluate(&whole, |cx, _| T::Reader::holds(value, cx))
}

#[cold]
fn explain_alone(whole: Whole<'_>, options: Options) -> Result<(), Report> {
    Validation::of(&whole, Rules::NONE).run(options)
}

/// Whether `root` keeps its own invariants and those of a rule file.
#[inline]
pub fn is_valid_by<T: OclModel + ?Sized>(root: &T, rules: Rules) -> bool {
    Validation::of(&Model::<T>(root), rules).is_valid()
}

#[inline]
pub fn validate_by<T: OclModel + ?Sized>(
    root: &T,
    rules: Rules,
    options: Options,
) -> Result<(), Report> {
    Validation::of(&Model::<T>(root), rules).run(options)
}
