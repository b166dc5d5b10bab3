//! Refusing at compile time the objects that a postcondition could not tell again after the call.

use core::marker::PhantomData;

use crate::{
    context::Cx,
    expr::{Expr, LeafOf, Marker},
    types::{Fallback, No, OclObject, Type, class::Concrete, names::Found, probe::falls_back},
};

/// A type that has old values.
#[diagnostic::on_unimplemented(
    message = "OCL contract error: `@pre` and `oclIsNew` cannot follow `{Self}` across the call",
    label = "this depends on a variable that is no object, or is one of a generic class",
    note = "apply `@pre` to the collection or property that the variable ranges over"
)]
pub trait Followed {}

#[diagnostic::do_not_recommend]
impl<C: Concrete> Followed for OclObject<C> {}

#[inline]
pub fn followed<'a, E: Expr<'a, Type: Followed>>(subject: E, _: Cx<'a>) -> E {
    subject
}

/// Refuses objects of type `T` that are needed (`Needed` is a `Found`) and are neither
/// `Identified` nor `StaysPut`. Where their type is generic, evaluation finds out.
pub struct IdentityCheck<T, Needed, Identified, StaysPut>(
    PhantomData<fn(T, Needed, Identified, StaysPut)>,
);

falls_back! { [T, N, I, A] IdentityCheck<T, N, I, A>; }

type CheckOf<'a, E, Needed, StaysPut> =
    IdentityCheck<LeafOf<'a, E>, Needed, <<E as Expr<'a>>::Type as Type>::Identified, StaysPut>;

pub const ALWAYS: Found<(), ()> = Marker::NEW;

/// The check for the elements of a collection in the model.
#[inline]
pub fn identity_check<'a, E: Expr<'a>, Needed>(
    _: &E,
    _: Needed,
) -> CheckOf<'a, E, Needed, E::StaysPut> {
    IdentityCheck(PhantomData)
}

/// The check for a parameter or result that is passed by value.
#[inline]
pub fn moved_identity_check<'a, E: Expr<'a>, Shared>(
    _: &E,
    _: PhantomData<Shared>,
) -> CheckOf<'a, E, Found<(), ()>, Shared> {
    IdentityCheck(PhantomData)
}

#[diagnostic::on_unimplemented(
    message = "OCL contract error: `{Self}` keeps no identity across the call",
    label = "an element of a collection, or a value that is passed or returned, may move",
    note = "give the class an `#[ocl(id)]` field, or mark it `#[ocl(value)]`"
)]
pub trait KeepsIdentity {}

impl<T, D, F, C> IdentityCheck<T, Found<D, F, C>, No, No> {
    pub fn ocl_check(&self)
    where
        T: KeepsIdentity,
    {
    }
}

impl<T> Fallback<T> {
    #[inline]
    pub fn ocl_check(&self) {}
}
