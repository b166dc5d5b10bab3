//! The kinds of constraint.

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
    /// `#[ocl(refs)]`: an object in scope has each key.
    Reference,
    /// `#[ocl(multiplicity)]`.
    Multiplicity,
    /// `#[ocl(set)]` or `#[ocl(ordered_set)]`: no element occurs twice.
    Set,
    /// A cell or lock that holds objects can be read.
    Readable,
}
