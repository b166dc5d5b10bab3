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

/// A value of any type, or null.
#[derive(Clone, Debug, Default, PartialEq)]
pub enum Datum {
    #[default]
    Null,
    Boolean(bool),
    Integer(i64),
    Real(f64),
    String(String),
    Literal(&'static Literal),
    Object(Id),
    /// A value of the data type with this number, and one for each of its features.
    Data(usize, Box<[Datum]>),
    Collection(CollectionKind, Box<[Datum]>),
    /// In the order of the canonical names.
    Tuple(Box<[(&'static str, Datum)]>),
}

/// An object of the class with this number, and a value for each of its features.
#[derive(Clone, Debug, PartialEq)]
pub struct Object {
    pub class: usize,
    pub id: Id,
    pub values: Box<[Datum]>,
}
