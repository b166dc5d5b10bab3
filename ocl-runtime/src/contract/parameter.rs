//! Reading a parameter or result, whose type may hold something that is not in the model.
//!
//! Pointers, `Option`s and collections are peeled off one at a time, until what is left is in the
//! model or is a Rust value of its own. So `Option<&T>` and `&[T]` hold the same OCL type as `T`.

use alloc::{
    borrow::{Cow, ToOwned},
    boxed::Box,
    collections::BTreeMap,
    rc::Rc,
    sync::Arc,
};
use core::{marker::PhantomData, ops::Deref, pin::Pin};

use super::{AsRust, WithEq, WithoutEq};
use crate::{
    Collection, OclModel,
    eval::Cx,
    model::{AsOpaque, Each, Equatable, Natural, NeedsNoOps, Optional, Reader},
    types::{Bag, No, Yes},
};

/// A `T` inside the layers `L`, each step of which tries one way to go on.
pub struct Layers<L, T: ?Sized, const STEP: u8>(PhantomData<fn(L, &T)>);

/// As `Layers`, when no more is peeled off; `V` tells the variable from others, and whether its
/// type borrows nothing.
pub struct Core<L, T: ?Sized, V, const STEP: u8>(PhantomData<fn(L, &T, V)>);

macro_rules! steps {
    ($probe:ident $generics:tt: $($step:literal $next:literal),*) => {$(steps!($probe $generics $step $next);)*};
    ($probe:ident [$($more:ident)?] $step:literal $next:literal) => {
        impl<L, T: ?Sized, $($more)?> Deref for $probe<L, T, $($more,)? $step> {
            type Target = $probe<L, T, $($more,)? $next>;

            #[cfg_attr(not(debug_assertions), inline(always))]
            fn deref(&self) -> &Self::Target {
                &$probe(PhantomData)
            }
        }
    };
}

steps!(Layers []: 0 1, 1 2, 2 3, 3 4);
steps!(Core [V]: 0 1, 1 2, 2 3);

#[cfg_attr(not(debug_assertions), inline(always))]
pub fn layers<T: ?Sized>(_: &T) -> Layers<(), T, 0> {
    Layers(PhantomData)
}

/// What has been peeled off, outermost first.
pub trait Peeled {
    /// The reader for the whole, given that for the core.
    type Around<R>;
    /// `Yes` if there are only pointers, so that `->` would see the core as one element.
    type Bare;
}

impl Peeled for () {
    type Around<R> = R;
    type Bare = Yes;
}

impl<L: Peeled> Peeled for Behind<L> {
    type Around<R> = L::Around<Behind<R>>;
    type Bare = L::Bare;
}

impl<L: Peeled> Peeled for Optional<L> {
    type Around<R> = L::Around<Optional<R>>;
    type Bare = No;
}

impl<L: Peeled> Peeled for Each<L> {
    type Around<R> = L::Around<Each<R>>;
    type Bare = No;
}

pub trait Pointer: Deref {}

impl<T: ?Sized> Pointer for &T {}
impl<T: ?Sized> Pointer for &mut T {}
impl<T: ?Sized> Pointer for Box<T> {}
impl<T: ?Sized> Pointer for Rc<T> {}
impl<T: ?Sized> Pointer for Arc<T> {}
impl<T: ToOwned + ?Sized> Pointer for Cow<'_, T> {}
impl<P: Pointer> Pointer for Pin<P> {}

/// Reads what a pointer leads to with `R`.
pub struct Behind<R>(R);

impl<P: Pointer, R: Reader<P::Target>> Reader<P> for Behind<R> {
    type Type = R::Type;
    type Out<'a>
        = R::Out<'a>
    where
        P: 'a,
        R: 'a;
    type Shared = R::Shared;
    const FALLIBLE: bool = R::FALLIBLE;
    const OPTIONAL: bool = R::OPTIONAL;

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn read<'a>(pointer: &'a P, cx: Cx<'a>) -> Self::Out<'a>
    where
        Self: 'a,
    {
        R::read(pointer, cx)
    }
}

macro_rules! peel {
    ($([$($generics:tt)*] $outer:ty, $step:literal => $layers:ty, $inner:ty;)*) => {$(
        impl<L, $($generics)*> Layers<L, $outer, $step> {
            #[cfg_attr(not(debug_assertions), inline(always))]
            pub fn ocl_peel(&self) -> Layers<$layers, $inner, 0> {
                Layers(PhantomData)
            }
        }
    )*};
}

peel! {
    [T: OclModel + ?Sized] T, 0 => L, T;
    [P: Pointer] P, 1 => Behind<L>, P::Target;
    [T] Option<T>, 2 => Optional<L>, T;
    [C: Collection + ?Sized] C, 3 => Each<L>, C::Item;
    [T: ?Sized] T, 4 => L, T;
}

impl<L, T: ?Sized> Layers<L, T, 0> {
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn core<Owns, const VARIABLE: usize>(self) -> Core<L, T, (Owns, WithoutEq<VARIABLE>), 0> {
        Core(PhantomData)
    }
}

/// Reads with `R`; `Bare` is `Yes` for one Rust value that OCL cannot look into.
pub struct Reading<R, Bare>(PhantomData<fn(R, Bare)>);

impl<R, Bare> NeedsNoOps for Reading<R, Bare> {}

impl<R, Bare> Reading<R, Bare> {
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn read<'a, T: ?Sized>(self, value: &'a T, cx: Cx<'a>) -> R::Out<'a>
    where
        R: Reader<T> + 'a,
    {
        R::read(value, cx)
    }
}

macro_rules! readers {
    ($([$($generics:tt)*] $layers:ty, $owns:ty, $step:literal => $reader:ty = $value:expr;)*) => {$(
        impl<V, $($generics)*> Core<$layers, T, ($owns, V), $step> {
            #[cfg_attr(not(debug_assertions), inline(always))]
            pub fn ocl_reader(&self) -> $reader {
                $value
            }
        }
    )*};
}

readers! {
    [O, L: Peeled, T: OclModel + ?Sized] L, O, 0 => Reading<L::Around<Natural>, No> = Reading(PhantomData);
    [T: Equatable] (), Yes, 1 => AsOpaque = AsOpaque;
    [O, L: Peeled, T: PartialEq + ?Sized] L, O, 2 => Reading<L::Around<AsRust<WithEq>>, L::Bare> = Reading(PhantomData);
    [O, L: Peeled, T: ?Sized] L, O, 3 => Reading<L::Around<AsRust<V>>, L::Bare> = Reading(PhantomData);
}

/// Under `->` a single value is a Set of one, which would make any iterator or unknown container
/// have the size 1.
#[diagnostic::on_unimplemented(
    message = "OCL type error: `{T}` is not in the model, so `->` cannot look into it",
    label = "neither a known collection nor an `Option`",
    note = "call a method of it that takes `&self`, such as `.len()`"
)]
pub trait LooksInto<T: ?Sized> {}

#[diagnostic::do_not_recommend]
impl<R, T: ?Sized> LooksInto<T> for Reading<R, No> {}

#[cfg_attr(not(debug_assertions), inline(always))]
pub fn looks_into<T: ?Sized>(_: &T, _: &impl LooksInto<T>) {}

/// Reads the parameter behind a reference. `check` is `looks_into`, if `->` follows it.
#[doc(hidden)]
#[macro_export]
macro_rules! __ocl_parameter {
    ($value:expr, $cx:expr, $owns:ty, $variable:literal $(, $check:ident)?) => {{
        #[allow(unused_imports)]
        use $crate::__private::{Lacks as _, NeedsNoOps as _};
        let layers = $crate::__private::layers($value).ocl_peel().ocl_peel().ocl_peel();
        let reader = layers.core::<$owns, $variable>().ocl_reader();
        $($crate::__private::$check($value, &reader);)?
        let can = reader.subject($value);
        let flags = (
            can.ocl_orders(),
            can.ocl_hashes(),
            can.ocl_debugs(),
            can.ocl_copies(),
            can.ocl_clones(),
        );
        reader.with(&can, flags).read($value, $cx)
    }};
}

pub use __ocl_parameter as read_parameter;

/// A map whose keys or values are not in the model is still the Bag of its values.
macro_rules! maps {
    ($($(#[$cfg:meta])* [$($hasher:ident)?] $map:ty;)*) => {$(
        $(#[$cfg])*
        impl<K, V, $($hasher)?> Collection for $map {
            type Item = V;
            type Kind = Bag<V>;

            #[cfg_attr(not(debug_assertions), inline(always))]
            fn items(&self) -> impl Iterator<Item = &Self::Item> {
                self.values()
            }
        }
    )*};
}

maps! {
    [] BTreeMap<K, V>;
    #[cfg(feature = "std")]
    [S] std::collections::HashMap<K, V, S>;
    #[cfg(feature = "indexmap")]
    [S] indexmap::IndexMap<K, V, S>;
}

/// Type parameter `N` of a derived type, if its fields need that in the model; else `()`.
#[diagnostic::on_unimplemented(
    message = "OCL contract error: `{Self}` does not derive `OclModel`",
    label = "its invariants cannot be checked",
    note = "derive it, or mark each method that takes `&mut self` or returns `Self` `#[ocl(no_invariants)]`"
)]
pub trait Needs<const N: usize> {
    type Model: ?Sized;
}
