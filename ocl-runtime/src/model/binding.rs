//! What a Rust variable or parameter adds to the scope and to a contract, if its type is in the model.

use core::marker::PhantomData;

use super::OclModel;
use crate::{
    data::Any,
    eval::{Cx, Expr, Moved, Res},
    types::No,
};

/// Borrows a place, or copies a reference, so that a result can borrow from what that points to.
pub trait Borrowed {
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn ocl_borrowed(&self) -> &Self {
        self
    }
}

impl<T: ?Sized> Borrowed for T {}

/// What a contract may do with a parameter, which is little if its type is not in the model.
pub struct RustParameter<T: ?Sized>(PhantomData<fn(&T)>);

#[cfg_attr(not(debug_assertions), inline(always))]
pub fn parameter<T: ?Sized>(_: &T) -> RustParameter<T> {
    RustParameter(PhantomData)
}

impl<T: OclModel + ?Sized> RustParameter<T> {
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn ocl_root<'a>(&self, value: &'a T) -> &'a T {
        value
    }

    /// For a parameter that is passed by value.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn ocl_moved<'a>(&self, value: &'a T) -> Moved<'a, T> {
        Moved(value)
    }

    /// As `ocl_moved`, but only for a pointer, whose objects were there before the call.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn ocl_lasting<'a>(&self, value: &'a T) -> Option<Moved<'a, T>> {
        <T::Shared as crate::types::Flag>::VALUE.then_some(Moved(value))
    }

    /// The value, if its type can have invariants.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn ocl_modelled<'a>(&self, value: &'a T) -> &'a T {
        value
    }

    /// The value as the argument of a message.
    pub fn ocl_argument<'a>(&self, value: &'a T, cx: Cx<'a>) -> Res<Any<'a>> {
        value.ocl_read(cx).into_val().into_any()
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn ocl_shared(&self) -> PhantomData<T::Shared> {
        PhantomData
    }
}

pub trait OutsideTheModel<T: ?Sized> {
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn ocl_root(&self, _: &T) {}

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn ocl_moved(&self, _: &T) {}

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn ocl_lasting(&self, _: &T) {}

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn ocl_modelled(&self, _: &T) -> &'static () {
        &()
    }

    fn ocl_argument<'a>(&self, _: &'a T, _: Cx<'a>) -> Res<Any<'a>> {
        Err(crate::Reason::NotInModel.into())
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn ocl_shared(&self) -> PhantomData<No> {
        PhantomData
    }
}

impl<T: ?Sized> OutsideTheModel<T> for RustParameter<T> {}
