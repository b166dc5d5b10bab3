//! What the readers of states know of an imported model. `ocl_model!` writes it as a static.
//!
//! Classes, features and enumerations are named by their positions in the `Schema`.

use crate::meta::CollectionKind;

pub struct Schema {
    pub classes: &'static [Class],
    pub features: &'static [Feature],
    pub associations: &'static [Association],
    pub enumerations: &'static [Enumeration],
}

pub struct Class {
    /// As the model's file spells it.
    pub name: &'static str,
    /// The `nsURI` of its Ecore package, or nothing.
    pub namespace: &'static str,
    /// The field of `Model` that lists its objects, which is its member in JSON too.
    pub list: &'static str,
    pub sort: Sort,
    /// The class itself and all its superclasses.
    pub lineage: &'static [usize],
    /// All its features, inherited ones too, in ascending order. An object has one value for each.
    pub features: &'static [usize],
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Sort {
    Concrete,
    Abstract,
    /// Its objects are the links of the association with this number, and are made with them.
    Link(usize),
    /// A data type, with the features that its constructor takes.
    Data(&'static [usize]),
}

pub struct Feature {
    /// As the model's file spells it.
    pub name: &'static str,
    /// The name of the Rust field, which is its member in JSON too.
    pub field: &'static str,
    /// For an end that is stored, `Object` or a collection of that.
    pub ty: Type,
    pub storage: Storage,
    /// What a new object holds.
    pub initial: Initial,
    /// Whether Rust has no place for null in it.
    pub required: bool,
    /// Whether OCL reads it as one value, though an end may store a list.
    pub single: bool,
    /// Whether XMI nests its objects. USE's `destroy` leaves the parts of a whole alive.
    pub contains: bool,
    /// Whether it is Ecore's `iD` attribute, by which XMI may refer to the object.
    pub identifies: bool,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Storage {
    Attribute,
    /// An end that holds its links. With a number, that feature holds them too, the other way.
    End(Option<usize>),
    /// An end whose links the feature with this number holds, the other way. Its value is null.
    Opposite(usize),
    /// It is computed. Its value is null.
    Derived,
}

#[derive(Clone, Copy)]
pub enum Initial {
    /// Null; for a `required` collection, an empty one.
    Nothing,
    /// USE's `init`: a closed expression.
    Ocl(&'static str),
    /// Ecore's default, as XMI would spell it.
    Xmi(&'static str),
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Type {
    Boolean,
    Integer,
    Real,
    String,
    Any,
    Enumeration(usize),
    /// A class or a data type.
    Object(usize),
    Collection(CollectionKind, &'static Type),
    /// In the order of the canonical names.
    Tuple(&'static [(&'static str, Type)]),
}

pub struct Enumeration {
    pub name: &'static str,
    pub literals: &'static [Literal],
}

#[derive(Debug, PartialEq, Eq)]
pub struct Literal {
    /// As the model's file spells it.
    pub name: &'static str,
    /// As XMI spells it.
    pub text: &'static str,
    /// Its position in the enumeration.
    pub index: usize,
}

/// An association of a USE model.
pub struct Association {
    pub name: &'static str,
    /// The class at each end, in the order in which `insert` lists the objects.
    pub ends: &'static [usize],
    pub links: Links,
}

pub enum Links {
    /// Two ends, of which this one has the feature that leads to the other.
    Stored { end: usize, feature: usize },
    /// Each link is an object of `class`, with a feature for each end, and for each end those
    /// that hold its qualifiers. Unless `named`, the model does not declare the class.
    Objects {
        class: usize,
        named: bool,
        ends: &'static [usize],
        qualifiers: &'static [&'static [usize]],
    },
    /// It is derived, or a union of others, and takes no links.
    Derived,
}
