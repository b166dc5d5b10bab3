//! The values in a state, before they have their Rust types.

use alloc::{boxed::Box, string::String, sync::Arc};
use core::{borrow::Borrow, ops::Deref};

use derive_more::Display;

use super::schema::Literal;
use crate::meta::CollectionKind;

/// The name of an object in an imported model, by which links refer to it.
///
/// It is the name that a USE script gives the object. In XMI it is the `xmi:id`, or else the
/// value of the class's id attribute, or else the path, such as `//@books.0`.
///
/// ```
/// use ocl_runtime::import::Id;
///
/// assert_eq!(&*Id::from("research"), "research");
/// ```
#[derive(Clone, Debug, Default, Display, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Id(Arc<str>);

impl From<&str> for Id {
    fn from(name: &str) -> Self {
        Self(name.into())
    }
}

impl From<String> for Id {
    fn from(name: String) -> Self {
        Self(name.into())
    }
}

impl Deref for Id {
    type Target = str;

    fn deref(&self) -> &str {
        &self.0
    }
}

impl Borrow<str> for Id {
    fn borrow(&self) -> &str {
        self
    }
}

/// The value of an attribute that has no plain Rust type: `OclAny`, a tuple, a collection of
/// collections or of objects, or a data type that has subtypes.
///
/// The generated enums and data types convert to it with `From`. OCL reads one that does not fit
/// its attribute as invalid.
///
/// ```
/// use ocl_runtime::{import::Datum, meta::CollectionKind};
///
/// let row = Datum::Collection(CollectionKind::Sequence, [Datum::Integer(1), Datum::Null].into());
/// assert_ne!(row, Datum::default());
/// ```
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub enum Datum {
    /// No value.
    #[default]
    Null,
    /// A Boolean.
    Boolean(bool),
    /// An Integer.
    Integer(i64),
    /// A Real.
    Real(f64),
    /// A String.
    String(String),
    #[doc(hidden)]
    Literal(&'static Literal),
    /// The object with this name.
    Object(Id),
    /// A value of the data type with this number, and one for each of its features.
    #[doc(hidden)]
    Data(usize, Box<[Datum]>),
    /// A collection of this kind.
    Collection(CollectionKind, Box<[Datum]>),
    /// The parts of a tuple, in the alphabetical order of their names in snake case.
    Tuple(Box<[(&'static str, Datum)]>),
}

/// An object of the class with this number, and a value for each of its features.
#[derive(Clone, Debug, PartialEq)]
pub struct Object {
    pub class: usize,
    pub id: Id,
    pub values: Box<[Datum]>,
}
