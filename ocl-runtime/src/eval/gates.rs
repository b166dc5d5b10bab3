//! What generated code needs to check a type before an operation does, so that it can word the error.

use core::marker::PhantomData;

use super::Expr;

/// The two types that a gate checks.
pub struct Types<'a, A: ?Sized, B>(PhantomData<fn(&'a (), &A, B)>);

#[cfg_attr(not(debug_assertions), inline(always))]
pub fn types_of<'a, A: Expr<'a>, B: Expr<'a>>(_: &A, _: &B) -> Types<'a, A::Type, B::Type> {
    Types(PhantomData)
}

/// The type of an expression, and the type `B`.
#[cfg_attr(not(debug_assertions), inline(always))]
pub fn type_and<'a, B, A: Expr<'a>>(_: &A) -> Types<'a, A::Type, B> {
    Types(PhantomData)
}

/// Two types that are named.
pub fn named_types<'a, A, B>() -> Types<'a, A, B> {
    Types(PhantomData)
}

/// The Rust types of two values.
#[cfg_attr(not(debug_assertions), inline(always))]
pub fn rust_types_of<'a, A, B>(_: &A, _: &B) -> Types<'a, A, B> {
    Types(PhantomData)
}

/// The Rust type of a value, and the type of an expression.
#[cfg_attr(not(debug_assertions), inline(always))]
pub fn rust_type_and<'a, A, B: Expr<'a>>(_: &A, _: &B) -> Types<'a, A, B::Type> {
    Types(PhantomData)
}

/// Ends a search for operation `N` of a `T`, which comes first so that an error can name it.
#[cfg_attr(not(debug_assertions), inline(always))]
pub fn resolved_for<N, T, S: super::Resolved<N, T>>(_: PhantomData<T>, search: S) -> S::Callee {
    search.callee()
}
