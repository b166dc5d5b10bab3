//! The Rust types that OCL sees from outside.

use core::marker::PhantomData;

use super::{
    OclAny, Type,
    ocl_type::{Proper, simple},
};
use crate::{
    Reason,
    context::Cx,
    memory::{Typed, Within},
    meta::{self, parts::short_name},
    outcome::Try,
    result::Dynamic,
    value::{Any, Foreign, Frozen},
};

/// A Rust type that OCL sees from outside: a [`Scalar`](crate::Scalar) or an opaque field.
pub struct OclScalar<T>(PhantomData<T>);

impl<T: 'static> Proper for OclScalar<T> {}

impl<T: 'static> Type for OclScalar<T> {
    type Value<'a> = Foreign<'a>;
    type Output<'model> = T;
    type Old = Frozen;
    type General = OclAny;
    type Names<D, Outer> = Outer;

    simple!(T);

    fn describe() -> meta::Type {
        meta::Type::Named(short_name::<T>())
    }

    fn admits(any: &Any<'_>) -> bool {
        matches!(any, Any::Foreign(it) if !it.ops.outside && it.value.typed::<T>().is_some())
    }

    fn export<'a, 'model>(foreign: Foreign<'a>, _: Cx<'a>, _: Within<'a, 'model>) -> Try<T>
    where
        Self: 'model,
    {
        foreign.cloned().ok_or(Reason::NotCaptured)
    }

    #[inline]
    fn rust<'a>(foreign: &Foreign<'a>, _: Cx<'a>) -> Try<Typed<'a, T>> {
        foreign.value.typed().ok_or(Reason::WrongType)
    }
}

/// Right operands that no expression has. Every left operand accepts two, and a String a third. Left with one
/// candidate, rustc would infer it before it knows the real operand, and report the wrong types.
pub type NoOperand<const WHICH: u8> = OclScalar<Nothing<WHICH>>;

pub enum Nothing<const WHICH: u8> {}

/// A variable whose Rust type `T` does not implement `OclModel`.
///
/// OCL can call its `&self` methods, count it and tell it from null. `E` tells whether it is `PartialEq`.
pub struct NotInModel<T: ?Sized, E>(PhantomData<fn(&T) -> E>);

/// The type is `PartialEq`.
pub struct WithEq;

/// The type is not. Every OCL type is comparable with itself, so each variable gets a type of its
/// own, and comparing two of them does not compile.
pub struct WithoutEq<const VARIABLE: usize>;

impl<T: ?Sized, E> Proper for NotInModel<T, E> {}

impl<T: ?Sized, E> Type for NotInModel<T, E> {
    type Value<'a> = Foreign<'a>;
    type Output<'model>
        = Dynamic
    where
        Self: 'model;
    type Old = Frozen;
    type General = OclAny;
    type Names<D, Outer> = Outer;

    const RECOVERABLE: bool = false;
    const OUTSIDE: bool = true;

    simple!(T);

    fn describe() -> meta::Type {
        meta::Type::Named(short_name::<T>())
    }

    fn admits(_: &Any<'_>) -> bool {
        false
    }

    fn export<'a, 'model>(_: Foreign<'a>, _: Cx<'a>, _: Within<'a, 'model>) -> Try<Dynamic>
    where
        Self: 'model,
    {
        Err(Reason::NotInModel)
    }

    #[inline]
    fn rust<'a>(foreign: &Foreign<'a>, _: Cx<'a>) -> Try<Typed<'a, T>> {
        foreign.value.typed().ok_or(Reason::WrongType)
    }
}
