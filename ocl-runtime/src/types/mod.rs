//! OCL's types, as they appear in compile errors.
//!
//! None of them has values. rustc checks a constraint by working out one of these for each
//! subexpression, so an error speaks of `OclSet<OclInteger>` or `OclObject<Person>` where
//! OCL says `Set(Integer)` or `Person`. A program names one only as
//! [`Collection::Kind`](crate::Collection).

pub(crate) mod basic;
pub(crate) mod class;
pub(crate) mod collection;
pub(crate) mod compare;
pub(crate) mod foreign;
pub(crate) mod kind;
pub(crate) mod lineage;
pub(crate) mod literals;
pub(crate) mod names;
pub(crate) mod object;
pub(crate) mod ocl_type;
pub(crate) mod probe;
pub(crate) mod reflect;
pub(crate) mod repr;
pub(crate) mod serial;
pub(crate) mod tuple;

pub use self::{
    basic::{OclAny, OclBoolean, OclInteger, OclInvalid, OclReal, OclString, OclType, OclVoid},
    collection::{OclBag, OclCollection, OclOrderedSet, OclSequence, OclSet},
    foreign::{NotInModel, OclScalar},
    literals::{OclEnum, OclLiteral, OclLiterals},
    names::{NamesInScope, PropertiesOf},
    object::OclObject,
    tuple::{OclTuple, Part},
};
pub(crate) use self::{
    class::Class,
    kind::{Flag, Kind, No, Yes},
    object::Obj,
    ocl_type::{Type, ValueOf},
    probe::{Fallback, Probe},
    repr::{Repr, Val},
};
