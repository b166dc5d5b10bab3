//! What lasts across a call of a parameter that the body may move, and of values that are not in
//! the model. Only Rust's `Clone` can keep those, so it is used where a postcondition needs them.

use alloc::{rc::Rc, sync::Arc, vec::Vec};
use core::marker::PhantomData;

use super::{AtEntry, Old, snapshot::Taint};
use crate::{
    OclModel, Reason,
    data::{Coll, Foreign, Ops},
    eval::{Cx, Expr, Res, Root, Try, Val, evaluate},
    meta::CollectionKind,
    model::Reader,
    types::{
        AnyCollection, AsRust, Bag, DataType, Equality, No, NotInModel, OrderedSet, Sequence, Set,
        Type, Yes,
    },
};

/// Decides what is kept of a by-value `P`. `Passed` is whether a postcondition hands it to Rust
/// code, and `Whole` whether it needs the values in it and not only facts about them.
pub struct Retention<P, Passed, Whole, const STEP: u8>(PhantomData<fn(P, Passed, Whole)>);

crate::rules::probe_steps!(Retention<P, Passed, Whole>: 0 1 2 3 4);

#[cfg_attr(not(debug_assertions), inline(always))]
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
            #[cfg_attr(not(debug_assertions), inline(always))]
            pub fn ocl_retained(&self, $value: &P) -> Option<P> $(where P: $bound)? {
                $kept
            }
        }
    )*};
}

retained! {
    [P: Clone, W] Yes, W, 0: |value| Some(value.clone());
    [P: OclModel, A, W] A, W, 1: |value| value.ocl_retain();
    [P: SharedPointer, A, W] A, W, 2: |value| Some(value.clone());
    [P: Clone, A] A, Yes, 3: |value| Some(value.clone());
    [P, A] A, Yes, 4 where CanBeKept: |_| None;
    [P, A] A, No, 4: |_| None;
}

/// Asks whether a parameter is the only `Rc` or `Arc` to its value.
pub struct Ownership<'p, P>(pub &'p P);

impl<T: ?Sized> Ownership<'_, Rc<T>> {
    pub fn ocl_is_sole(&self) -> bool {
        Rc::strong_count(self.0) == 1
    }
}

impl<T: ?Sized> Ownership<'_, Arc<T>> {
    pub fn ocl_is_sole(&self) -> bool {
        Arc::strong_count(self.0) == 1
    }
}

pub trait AnyOwnership {
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn ocl_is_sole(&self) -> bool {
        false
    }
}

impl<P> AnyOwnership for Ownership<'_, P> {}

/// A type of Rust values that are `Clone`, or of collections of them.
pub trait KeptByClone: Type {
    type Kept;

    fn keep<'a>(value: &Self::Value<'a>) -> Try<Self::Kept>
    where
        Self: 'a;

    fn restore<'a>(kept: &'a Self::Kept, cx: Cx<'a>) -> Res<Self::Value<'a>>
    where
        Self: 'a;
}

impl<T: Clone, E: Equality<T>> KeptByClone for NotInModel<T, E> {
    type Kept = T;

    #[inline]
    fn keep<'a>(value: &Self::Value<'a>) -> Try<T>
    where
        Self: 'a,
    {
        Self::rust(value).cloned()
    }

    #[inline]
    fn restore<'a>(kept: &'a T, cx: Cx<'a>) -> Res<Self::Value<'a>>
    where
        Self: 'a,
    {
        AsRust::<E>::read(kept, cx).0
    }
}

/// The bounds of the function decide whether an opaque field is `Clone`, not those of its struct.
impl<T: Clone + 'static> KeptByClone for DataType<T> {
    type Kept = (T, &'static Ops);

    #[inline]
    fn keep<'a>(value: &Self::Value<'a>) -> Try<Self::Kept>
    where
        Self: 'a,
    {
        Ok((Self::rust(value)?.clone(), value.ops))
    }

    #[inline]
    fn restore<'a>((value, ops): &'a Self::Kept, _: Cx<'a>) -> Res<Self::Value<'a>>
    where
        Self: 'a,
    {
        Ok(Foreign { value, ops })
    }
}

macro_rules! collections_clone {
    ($($collection:ident),*) => {$(
        impl<T: KeptByClone> KeptByClone for $collection<T> {
            type Kept = (CollectionKind, Vec<Option<T::Kept>>);

            fn keep<'a>(all: &Self::Value<'a>) -> Try<Self::Kept> where Self: 'a {
                let each = all.items().iter().map(|item| item.as_ref().map(T::keep).transpose());
                Ok((all.kind(), each.collect::<Try<_>>()?))
            }

            fn restore<'a>((kind, kept): &'a Self::Kept, cx: Cx<'a>) -> Res<Self::Value<'a>> where Self: 'a {
                let each = kept.iter().map(|item| item.as_ref().map(|it| T::restore(it, cx)).transpose());
                Ok(Coll::of(*kind, each.collect::<Res<Vec<_>>>()?)?)
            }
        }
    )*};
}

collections_clone!(Set, Bag, Sequence, OrderedSet, AnyCollection);

/// The clones of what an expression gave at entry.
pub struct OldClones<T: KeptByClone> {
    kept: Res<T::Kept>,
    taint: Taint,
}

impl<T: KeptByClone> OldClones<T> {
    /// As `AtEntry::again`; this one is in memory anyway.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn again(&self) -> &Self {
        self
    }

    #[inline]
    pub fn get<'a>(&'a self, cx: Cx<'a>) -> Val<'a, T> {
        self.taint.pass_on(cx);
        Val(self.kept.as_ref().map_err(|undefined| *undefined).and_then(|it| T::restore(it, cx)))
    }
}

/// Decides how a snapshot of type `T` is taken.
pub struct Keeper<T, const STEP: u8>(PhantomData<fn() -> T>);

crate::rules::probe_steps!(Keeper<T>: 0 1 2 3);

/// Gives the closure of a snapshot its type before `Keeper` looks at it.
#[cfg_attr(not(debug_assertions), inline(always))]
pub fn keeper<'a, E: Expr<'a>, F: FnOnce(Cx<'a>) -> E>(take: F) -> (Keeper<E::Type, 0>, F) {
    (Keeper(PhantomData), take)
}

impl<T: KeptByClone> Keeper<T, 0> {
    #[inline]
    pub fn ocl_keep<'a, E: Expr<'a, Type = T>>(
        &self,
        _: &mut AtEntry,
        wanted: bool,
        roots: impl Root<'a> + 'a,
        _: &'static [&'static str],
        take: impl FnOnce(Cx<'a>) -> E,
    ) -> OldClones<T>
    where
        T: 'a,
    {
        if !wanted {
            return OldClones { kept: Err(Reason::NotCaptured.into()), taint: Taint::default() };
        }
        evaluate(roots, |cx| {
            let (kept, read_secret) = cx.watching(|| {
                let kept = take(cx).value().and_then(|value| Ok(T::keep(&value)?));
                cx.take_failure()?;
                kept
            });
            OldClones { kept, taint: Taint::of(read_secret, cx) }
        })
    }
}

macro_rules! kept_by_ocl {
    ($([$($generics:tt)*] $step:literal $(where $leaf:ident: $bound:ident)?;)*) => {$(
        impl<$($generics)*> Keeper<T, $step> {
            #[cfg_attr(not(debug_assertions), inline(always))]
            pub fn ocl_keep<'a, X: Expr<'a, Type = T>>(
                &self,
                entry: &mut AtEntry,
                wanted: bool,
                roots: impl Root<'a> + 'a,
                names: &'static [&'static str],
                take: impl FnOnce(Cx<'a>) -> X,
            ) -> Old<T>
            $(where $leaf: $bound)?
            {
                entry.value(wanted, roots, names, take)
            }
        }
    )*};
}

kept_by_ocl! {
    [T: Type<Leaf = NotInModel<R, E>>, R: ?Sized, E: Equality<R>] 1 where R: CanBeKept;
    [T: Type<Leaf = DataType<R>>, R: 'static] 2 where R: CanBeKept;
    [T: Type] 3;
}
