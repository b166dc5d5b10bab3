//! The kinds of constraint, and how much a broken one matters.

/// Where a constraint comes from.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[cfg_attr(feature = "serde", serde(rename_all = "snake_case"))]
#[non_exhaustive]
pub enum ConstraintKind {
    /// `#[invariant]`, or `inv` in a rule file.
    Invariant,
    /// `#[pre]`.
    Precondition,
    /// `#[post]`, `#[called]` or `#[action]`.
    Postcondition,
    /// `#[ocl(constant)]`: the field keeps its value.
    Constant,
    /// `#[ocl(id)]`: no other object has the same id.
    Id,
    /// `#[ocl(refs)]`: an object in scope has each key, and an `opposite` field leads back.
    Reference,
    /// `#[ocl(multiplicity)]`.
    Multiplicity,
    /// `#[ocl(set)]` or `#[ocl(ordered_set)]`: no element occurs twice.
    Set,
    /// A cell or lock that holds objects can be read.
    Readable,
    /// `#[ocl(composite)]`: each part has one container, and none contains itself.
    Containment,
    /// `#[ocl(abstract)]`: the object is of a subclass.
    Abstract,
    /// `subsets` or `redefines` in an imported model: the links of two associations agree.
    Subset,
}

/// How much a broken constraint matters.
///
/// ```
/// use ocl_runtime::{Options, Severity, prelude::*};
///
/// #[derive(OclModel)]
/// #[invariant(short: nights <= 30, severity = warning)]
/// struct Stay { nights: u32 }
///
/// assert!(Stay { nights: 45 }.is_valid());
/// let report = Stay { nights: 45 }.validate_with(Options::new().with_warnings()).unwrap_err();
/// assert_eq!(report.violations()[0].severity(), Severity::Warning);
/// ```
#[derive(Clone, Copy, Debug, Default, derive_more::Display, PartialEq, Eq, Hash)]
#[display(rename_all = "lowercase")]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[cfg_attr(feature = "serde", serde(rename_all = "lowercase"))]
#[non_exhaustive]
pub enum Severity {
    /// It fails nothing, and is listed only on request.
    Warning,
    /// The value is not valid. A stored severity that this release does not know is read as this.
    #[default]
    #[cfg_attr(feature = "serde", serde(other))]
    Error,
}
