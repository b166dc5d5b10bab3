//! OCL's types, as they appear in compile errors.
//!
//! None of them has values. rustc checks a constraint by working out one of these for each
//! subexpression, so an error speaks of `OclSet<OclInteger>` or `OclObject<Person>` where
//! OCL says `Set(Integer)` or `Person`. A program names one only as
//! [`Collection::Kind`](crate::Collection).

mod basic;
mod collection;
mod definition;
mod kind;
mod object;
mod outside;
mod tuple;

pub(crate) use self::{
    basic::NoOperand,
    collection::CollectionType,
    definition::*,
    kind::*,
    outside::{AsRust, Equality, WithEq, WithoutEq},
    short::*,
    tuple::*,
};
pub use self::{
    basic::{
        OclAny, OclBoolean, OclEnum, OclInteger, OclInvalid, OclLiteral, OclLiterals, OclReal,
        OclScalar, OclString, OclType, OclVoid,
    },
    collection::{OclBag, OclCollection, OclOrderedSet, OclSequence, OclSet},
    object::OclObject,
    outside::NotInModel,
    tuple::{OclTuple, Part},
};
pub use crate::eval::{NamesInScope, PropertiesOf};

/// The names that the runtime and generated code use. rustc prints a type without its path only if
/// no other public item has its name, hence the prefix on the declarations.
#[doc(hidden)]
pub mod short {
    pub use super::{
        OclAny, OclBag as Bag, OclBoolean as Boolean, OclCollection as AnyCollection,
        OclEnum as Enumeration, OclInteger as Integer, OclInvalid, OclLiteral as Literal,
        OclLiterals as Literals, OclObject as Object, OclOrderedSet as OrderedSet, OclReal as Real,
        OclScalar as DataType, OclSequence as Sequence, OclSet as Set, OclString,
        OclTuple as Tuple, OclType, OclVoid, Part,
    };
}

pub(crate) mod exports {
    pub use super::{
        definition::Type,
        kind::*,
        tuple::{PartName, PartOf, no_parts, with_part},
    };
}
