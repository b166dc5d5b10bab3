//! Values of Rust types that OCL only compares: scalars and `#[ocl(opaque)]` fields.

use alloc::sync::Arc;
use core::{any, cmp::Ordering, fmt};

use super::{Any, Data, Seed};

type Erased = dyn any::Any;
type Copier = fn(&Erased) -> Option<Arc<dyn any::Any + Send + Sync>>;

/// What a foreign type can do, as far as it implements the traits for it.
pub struct Ops {
    pub name: fn() -> &'static str,
    pub equal: fn(&Erased, &Erased) -> bool,
    pub order: Option<fn(&Erased, &Erased) -> Option<Ordering>>,
    pub hash: Option<fn(&Erased, &Seed) -> u64>,
    pub print: Option<fn(&Erased, &mut fmt::Formatter<'_>) -> fmt::Result>,
    pub copy: Option<Copier>,
    /// Puts a clone of the first argument in the second, an `Option` of its type.
    pub clone: Option<fn(&Erased, &mut Erased)>,
}

#[derive(Clone, Copy)]
pub struct Foreign<'a> {
    pub value: &'a Erased,
    pub ops: &'static Ops,
}

impl<'a> Foreign<'a> {
    /// The hash of a value whose type is not known to be `Hash` where it is read. An equal value
    /// that is read elsewhere, under other bounds, may have a real hash: this one matches any.
    pub const NO_HASH: u64 = u64::MAX;

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn get<T: 'static>(self) -> Option<&'a T> {
        self.value.downcast_ref()
    }

    pub fn cloned<T: 'static>(self) -> Option<T> {
        let mut clone = None;
        self.ops.clone?(self.value, &mut clone);
        clone
    }
}

impl<'a> Data<'a> for Foreign<'a> {
    #[inline]
    fn equal(&self, other: &Self) -> bool {
        (self.ops.equal)(self.value, other.value)
    }

    #[inline]
    fn hash(&self, seed: &Seed) -> u64 {
        self.ops.hash.map_or(Self::NO_HASH, |hash| hash(self.value, seed))
    }

    fn order(&self, other: &Self) -> Ordering {
        self.ops.order.and_then(|order| order(self.value, other.value)).unwrap_or(Ordering::Equal)
    }

    #[inline]
    fn into_any(self) -> Any<'a> {
        Any::Foreign(self)
    }
}
