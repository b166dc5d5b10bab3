//! Values of Rust types that OCL only compares: scalars, opaque fields, and variables whose type is
//! not in the model.

use alloc::sync::Arc;
use core::{any, cmp::Ordering, fmt};

use super::{Arithmetic, Hashing, Met};
use crate::{
    Reason,
    context::{Cx, Seed},
    memory::{Erasable, Erased},
};

pub type Printer = fn(Erased<'_>, &mut fmt::Formatter<'_>) -> fmt::Result;

/// What a foreign type can do, as far as it implements the traits for it.
#[derive(Clone, Copy)]
pub struct Ops {
    pub(crate) name: fn() -> &'static str,
    /// Whether the type is not in the model, and so may borrow.
    pub(crate) outside: bool,
    pub(crate) equal: Option<fn(Erased<'_>, Erased<'_>) -> bool>,
    pub(crate) order: Option<fn(Erased<'_>, Erased<'_>) -> Option<Ordering>>,
    pub(crate) hash: Option<fn(Erased<'_>, &Seed) -> u64>,
    pub(crate) print: Option<Printer>,
    /// How serde spells the value as a map key, if not as it prints.
    pub(crate) serialize: Option<Printer>,
    /// Applies an operator without a panic, and puts the result in an `Option` of its type. False if
    /// there is no such way for these operands.
    pub(crate) checked: Option<fn(Arithmetic, Erased<'_>, Erased<'_>, &mut dyn any::Any) -> bool>,
    pub(crate) copy: Option<fn(Erased<'_>) -> Option<Arc<dyn Erasable + Send + Sync>>>,
    /// Puts a clone of the first argument in the second, an `Option` of its type.
    pub(crate) clone: Option<fn(Erased<'_>, &mut dyn any::Any)>,
}

impl Ops {
    pub(crate) const fn named(name: fn() -> &'static str) -> Self {
        Self {
            name,
            outside: false,
            equal: None,
            order: None,
            hash: None,
            print: None,
            serialize: None,
            checked: None,
            copy: None,
            clone: None,
        }
    }
}

#[derive(Clone, Copy)]
pub struct Foreign<'a> {
    pub(crate) value: Erased<'a>,
    pub(crate) ops: &'static Ops,
}

impl<'a> Foreign<'a> {
    #[inline]
    pub(crate) fn new<T: ?Sized>(value: &'a T, ops: &'static Ops) -> Self {
        Self { value: Erased::new(value), ops }
    }

    pub(crate) fn cloned<T: 'static>(self) -> Option<T> {
        let mut clone = None;
        self.ops.clone?(self.value, &mut clone);
        clone
    }

    pub(crate) fn equal(self, other: Self, cx: Cx<'a>) -> bool {
        let Some(equal) = self.ops.equal else {
            cx.fail(Reason::NotInModel);
            return false;
        };
        equal(self.value, other.value)
    }

    /// An equal value that is read elsewhere, under other bounds, may have a hash where this has none.
    pub(crate) fn hash(self, hashing: &mut Hashing<'_>) -> u64 {
        let Some(hash) = self.ops.hash else {
            hashing.meet(Met::UNHASHED);
            return 0;
        };
        hash(self.value, hashing.seed)
    }

    pub(crate) fn order(self, other: Self) -> Ordering {
        self.ops.order.and_then(|order| order(self.value, other.value)).unwrap_or(Ordering::Equal)
    }
}
