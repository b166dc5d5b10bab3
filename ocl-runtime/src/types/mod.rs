//! OCL's types, as they appear in compile errors.
//!
//! None of them has values. rustc checks a constraint by working out one of these for each
//! subexpression, so an error speaks of `Set<Integer>` or `Object<Person>` where OCL says
//! `Set(Integer)` or `Person`. A program names one only as [`Collection::Kind`](crate::Collection).

mod basic;
mod collection;
mod definition;
mod kind;
mod object;
mod outside;
mod tuple;

pub use self::{
    basic::{
        Boolean, DataType, Enumeration, Integer, Literal, Literals, OclAny, OclString, OclType,
        OclVoid, Real,
    },
    collection::{AnyCollection, Bag, OrderedSet, Sequence, Set},
    object::Object,
    outside::NotInModel,
    tuple::{Part, Tuple},
};
pub(crate) use self::{
    collection::CollectionType, definition::*, kind::*, outside::Unread, tuple::*,
};
pub use crate::eval::{NamesInScope, PropertiesOf};

pub(crate) mod exports {
    pub use super::{
        definition::Type,
        kind::*,
        tuple::{PartName, PartOf, no_parts, with_part},
    };
}
