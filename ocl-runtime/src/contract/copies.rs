//! Clones of old `#[ocl(value)]` objects. OCL reads their fields from the snapshot, but a Rust query
//! or operator needs the Rust value, which the call may have overwritten.

use alloc::sync::Arc;
use core::marker::PhantomData;

use crate::{
    types::{
        Class,
        class::{Concrete, Whole},
    },
    value::Duplicate,
};

/// Clones an object of a class that allows it; for any other, `NotCopied` answers.
pub struct Copying<C>(pub PhantomData<C>);

impl<C: Class<Data = C> + Clone + Send + Sync + Concrete> Copying<C> {
    pub fn ocl_copy(&self, data: &C) -> Option<Duplicate> {
        Some(Duplicate {
            value: Arc::new(data.clone()),
            reflect: |value| Some(Whole::new::<C>(value.get()?).0),
        })
    }
}

pub trait NotCopied<C> {
    #[inline]
    fn ocl_copy(&self, _: &C) -> Option<Duplicate> {
        None
    }
}

impl<C> NotCopied<C> for Copying<C> {}
