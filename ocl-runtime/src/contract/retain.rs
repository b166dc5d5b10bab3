//! What lasts across a call of a parameter that the body may move, and of values that are not in
//! the model. Only Rust's `Clone` can keep those, so it is used where a postcondition needs them.

use alloc::{rc::Rc, sync::Arc, vec::Vec};
use core::marker::PhantomData;

use crate::{
    Reason,
    context::Cx,
    expr::Expr,
    meta::CollectionKind,
    model::{OclModel, Reader},
    outcome::Try,
    types::{
        Fallback, No, NotInModel, OclScalar, Probe, Repr, Type, Yes, names::only_typed,
        ocl_type::Keeps,
    },
    value::{Any, Capture, Coll, Foreign, Ops},
};

/// Decides what is kept of a by-value `P`. `Passed` is whether a postcondition hands it to Rust
/// code, and `Whole` whether it needs the values in it and not only facts about them.
pub struct Retention<P, Passed, Whole, const STEP: u8>(PhantomData<fn(P, Passed, Whole)>);

crate::types::probe::probe_steps!(Retention<P, Passed, Whole>: 0 1 2 3 4);

#[inline]
pub fn retention<P, Passed, Whole>(_: &P) -> Retention<P, Passed, Whole, 0> {
    Retention(PhantomData)
}

/// A pointer whose clone leads to the same value.
pub trait SharedPointer: Clone {}

impl<T: ?Sized> SharedPointer for &T {}
impl<T: ?Sized> SharedPointer for Rc<T> {}
impl<T: ?Sized> SharedPointer for Arc<T> {}
impl<P: SharedPointer> SharedPointer for Option<P> {}

#[diagnostic::on_unimplemented(
    message = "OCL contract error: a value of `{Self}` cannot be kept for the postcondition",
    label = "the type is opaque or not in the model, and not `Clone`",
    note = "give it the bound `Clone` or `OclModel`, or pass it by reference"
)]
pub trait CanBeKept {}

macro_rules! retained {
    ($([$($generics:tt)*] $passed:ty, $whole:ty, $step:literal $(where $bound:ident)?: |$value:pat_param| $kept:expr;)*) => {$(
        impl<$($generics)*> Retention<P, $passed, $whole, $step> {
            #[inline]
            pub fn ocl_retained(&self, $value: &P) -> Option<P> $(where P: $bound)? {
                $kept
            }
        }
    )*};
}

retained! {
    [P: Clone, W] Yes, W, 0: |value| Some(value.clone());
    [P: OclModel, A, W] A, W, 1: |value| P::Reader::retain(value);
    [P: SharedPointer, A, W] A, W, 2: |value| Some(value.clone());
    [P: Clone, A] A, Yes, 3: |value| Some(value.clone());
    [P, A] A, Yes, 4 where CanBeKept: |_| None;
    [P, A] A, No, 4: |_| None;
}

impl<T: ?Sized> Probe<Rc<T>> {
    /// Whether a parameter is the only `Rc` or `Arc` to its value.
    pub fn ocl_is_sole(&self, pointer: &Rc<T>) -> bool {
        Rc::strong_count(pointer) == 1
    }
}

impl<T: ?Sized> Probe<Arc<T>> {
    pub fn ocl_is_sole(&self, pointer: &Arc<T>) -> bool {
        Arc::strong_count(pointer) == 1
    }
}

impl<P> Fallback<P> {
    #[inline]
    pub fn ocl_is_sole(&self, _: &P) -> bool {
        false
    }
}

/// A value that is kept as clones of the Rust values `R` in it.
pub enum Clones<R> {
    One(R, &'static Ops),
    Many(CollectionKind, Vec<Option<Self>>),
}

impl<R: Clone> Clones<R> {
    fn of(value: &Any<'_>) -> Try<Self> {
        match value {
            Any::Foreign(Foreign { value, ops }) => {
                Ok(Self::One(value.peek::<R>().ok_or(Reason::WrongType)?.clone(), ops))
            }
            Any::Collection(all) => Ok(Self::Many(
                all.kind(),
                all.iter().map(|it| it.as_ref().map(Self::of).transpose()).collect::<Try<_>>()?,
            )),
            _ => Err(Reason::WrongType),
        }
    }

    fn restore<'a>(&'a self, cx: Cx<'a>) -> Try<Any<'a>> {
        match self {
            Self::One(value, ops) => Ok(Any::Foreign(Foreign::new(value, ops))),
            Self::Many(kind, all) => {
                let elements =
                    all.iter().map(|it| it.as_ref().map(|it| it.restore(cx)).transpose());
                Coll::of(*kind, elements.collect::<Try<Vec<_>>>()?, cx).map(Any::Collection)
            }
        }
    }
}

impl<T: Type, R: Clone> Keeps<T> for Clones<R> {
    type Lent<'k>
        = &'k Self
    where
        R: 'k;

    fn freeze<'a>(value: T::Value<'a>, _: Capture, _: Cx<'a>) -> Try<Self> {
        Self::of(&value.into_any())
    }

    fn lend(&self) -> &Self {
        self
    }

    fn thaw<'a, 'k: 'a>(lent: &'k Self, cx: Cx<'a>) -> Try<T::Value<'a>>
    where
        R: 'k,
    {
        Repr::from_any(lent.restore(cx)?).ok_or(Reason::WrongType)
    }
}

/// Decides how a snapshot of type `T` is kept. The bounds of the function decide whether an opaque
/// field is `Clone`, not those of its struct.
pub struct Keeper<T, const STEP: u8>(PhantomData<fn() -> T>);

crate::types::probe::probe_steps!(Keeper<T>: 0 1 2 3 4);

pub fn keeper<'a, E: Expr<'a>>(_: &E) -> Keeper<E::Type, 0> {
    only_typed()
}

macro_rules! keepers {
    ($([$($generics:tt)*] $step:literal $(where $leaf:ident: $bound:ident)? => $kept:ty;)*) => {$(
        impl<$($generics)*> Keeper<T, $step> {
            pub fn ocl_keep(&self) -> PhantomData<$kept> $(where $leaf: $bound)? {
                PhantomData
            }
        }
    )*};
}

keepers! {
    [T: Type<Leaf = NotInModel<R, E>>, R: Clone, E] 0 => Clones<R>;
    [T: Type<Leaf = OclScalar<R>>, R: Clone + 'static] 1 => Clones<R>;
    [T: Type<Leaf = NotInModel<R, E>>, R: ?Sized, E] 2 where R: CanBeKept => T::Old;
    [T: Type<Leaf = OclScalar<R>>, R: 'static] 3 where R: CanBeKept => T::Old;
    [T: Type] 4 => T::Old;
}
