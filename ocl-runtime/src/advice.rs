//! Probes that find what is legal and probably not meant, and that fit an error to the types.
//!
//! All are used in code that never runs. A stable macro has one way to warn, the lint `deprecated`.
//! So each probe has a deprecated method for the doubtful case, which wins over that of the fallback.

use alloc::{borrow::Cow, boxed::Box, rc::Rc, string::String, sync::Arc};
use core::marker::PhantomData;

use crate::{
    call::Hit,
    expr::Expr,
    model::Attribute,
    types::{
        Fallback, No, OclString, Probe,
        names::{Found, Missing, only_typed},
        probe::falls_back,
    },
};

impl<T: ?Sized> Fallback<T> {
    pub fn ocl_under_arrow(&self) {}

    pub fn ocl_matches_loosely(&self) {}

    pub fn ocl_is_read_at_entry(&self) {}

    pub fn ocl_split<S>(&self, _: &S) -> (&Hit<()>, &S) {
        only_typed()
    }
}

impl Missing {
    pub fn ocl_hides_variable(&self) {}
}

/// A Rust type that is read as a String and never as null, or the table entry for a field of one.
pub trait NeverNull {}

impl NeverNull for String {}
impl NeverNull for str {}
impl NeverNull for char {}
impl NeverNull for Cow<'_, str> {}
impl<T: NeverNull + ?Sized> NeverNull for &T {}
impl<T: NeverNull + ?Sized> NeverNull for &mut T {}
impl<T: NeverNull + ?Sized> NeverNull for Box<T> {}
impl<T: NeverNull + ?Sized> NeverNull for Rc<T> {}
impl<T: NeverNull + ?Sized> NeverNull for Arc<T> {}
impl<D, C, const N: usize, R, F: NeverNull + ?Sized> NeverNull for Found<D, Attribute<C, N, R, F>> {}

/// `->` follows a value of the OCL type `T` that was read from a Rust `F`.
pub struct Arrowed<F: ?Sized, T>(PhantomData<F>, PhantomData<T>);

/// A search that had come to `Before` with exact spellings, and has come to `After` with any.
pub struct LooseMatch<Before, After>(PhantomData<(Before, After)>);

falls_back! {
    [F: ?Sized, T] Arrowed<F, T>;
    [Before, After] LooseMatch<Before, After>;
}

pub fn arrowed<F: ?Sized>(_: &F) -> Arrowed<F, OclString> {
    only_typed()
}

pub fn arrowed_property<'a, Entry, E: Expr<'a>>(_: Entry, _: &E) -> Arrowed<Entry, E::Type> {
    only_typed()
}

pub fn arrowed_result<'a, E: Expr<'a>>(_: &E) -> Arrowed<str, E::Type> {
    only_typed()
}

impl<F: NeverNull + ?Sized> Arrowed<F, OclString> {
    #[deprecated(
        note = "OCL warning: under `->` a string is a Set of one element, even if it is empty; \
                         for its length write `.size()`, and for its characters `.characters()`"
    )]
    pub fn ocl_under_arrow(&self) {}
}

impl<T: ?Sized> Probe<&mut T> {
    #[deprecated(
        note = "OCL warning: an alias hides that this is a `&mut`, so a postcondition reads its old state; \
                         write the `&mut` in the signature"
    )]
    pub fn ocl_is_read_at_entry(&self) {}
}

impl<D, F> Found<D, F, No> {
    #[deprecated(
        note = "OCL warning: this is the property that has exactly this name, and not the Rust variable \
                         that is spelt alike; write `self.` before the property, or the variable as Rust has it"
    )]
    pub fn ocl_hides_variable(&self) {}
}

pub fn type_of_search<S>(_: &S) -> PhantomData<S> {
    PhantomData
}

pub fn loosely<Before, After>(_: PhantomData<Before>, _: &After) -> LooseMatch<Before, After> {
    only_typed()
}

impl<C> LooseMatch<Missing, Hit<C>> {
    #[deprecated(
        note = "OCL warning: no constant of this module has this name, so it is a property that is spelt \
                         otherwise; spell the property as it is declared, or give the constant a path"
    )]
    pub fn ocl_matches_loosely(&self) {}
}

/// Gives a search to the first of two checks if its source is one String, and else to the second.
pub fn by_source<T>(_: PhantomData<T>) -> Probe<T> {
    only_typed()
}

impl Probe<OclString> {
    pub fn ocl_split<S>(&self, _: &S) -> (&S, &Hit<()>) {
        only_typed()
    }
}
