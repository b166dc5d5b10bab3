//! Clones of old `#[ocl(value)]` objects. OCL reads their fields from the snapshot, but a Rust
//! query or operator needs the Rust value, which the call may have overwritten.

use alloc::sync::Arc;
use core::{any, marker::PhantomData};

use crate::{
    data::{Instance, Reflect},
    eval::Concrete,
    model::Class,
};

pub type Duplicate = Arc<dyn Reflect + Send + Sync>;

/// Clones an object of one class.
pub type Copier = fn(&dyn any::Any) -> Option<Duplicate>;

/// Has the `Copier` of a class that can be cloned; for any other, `NotCopied` has none.
pub struct Copying<C>(PhantomData<C>);

impl<C: Class<Data = C> + Clone + Send + Sync + Concrete> Copying<C> {
    pub const COPIER: Option<Copier> =
        Some(|data| Some(Arc::new(data.downcast_ref::<C>()?.clone())));
}

pub trait NotCopied {
    const COPIER: Option<Copier> = None;
}

impl<C> NotCopied for Copying<C> {}

pub(crate) fn duplicate(instance: Instance<'_>) -> Option<Duplicate> {
    let class = instance.class();
    class.__parts.copy?(instance.whole.view(instance.cx, class)?)
}
