//! Clones of old `#[ocl(value)]` objects. OCL reads their fields from the snapshot, but a Rust query
//! or operator needs the Rust value, which the call may have overwritten.

use alloc::sync::Arc;

use crate::{
    types::{
        Class, Fallback, Probe,
        class::{Concrete, Whole},
    },
    value::Duplicate,
};

impl<C: Class<Data = C> + Clone + Send + Sync + Concrete> Probe<C> {
    pub fn ocl_copy(&self, data: &C) -> Option<Duplicate> {
        Some(Duplicate {
            value: Arc::new(data.clone()),
            reflect: |value| Some(Whole::new::<C>(value.get()?).0),
        })
    }
}

impl<C> Fallback<C> {
    #[inline]
    pub fn ocl_copy(&self, _: &C) -> Option<Duplicate> {
        None
    }
}
