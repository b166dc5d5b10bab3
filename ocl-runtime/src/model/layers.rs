//! Reading a Rust variable, parameter or result, whose type may hold something that is not in the model.
//!
//! Pointers, `Option`s and collections are peeled off one at a time, until what is left is in the
//! model or is a Rust value of its own. So `Option<&T>` and `&[T]` hold the same OCL type as `T`.

use alloc::{
    borrow::{Cow, ToOwned},
    boxed::Box,
    rc::Rc,
    sync::Arc,
};
use core::{marker::PhantomData, ops::Deref, pin::Pin};

use super::{Abilities, Each, Equatable, Natural, Optional, Reader};
use crate::{
    Collection, OclModel,
    data::{Foreign, Ops},
    eval::{Cx, Val},
    types::{AsRust, DataType, No, Real, WithEq, WithoutEq, Yes},
};

/// A `T` inside the layers `L`, each step of which tries one way to go on.
pub struct Layers<L, T: ?Sized, const STEP: u8>(PhantomData<fn(L, &T)>);

/// As `Layers`, when no more is peeled off; `V` tells the variable from others, and whether its
/// type borrows nothing.
pub struct Core<L, T: ?Sized, V, const STEP: u8>(PhantomData<fn(L, &T, V)>);

crate::rules::probe_steps!(Layers<L, T: ?Sized>: 0 1 2 3 4);
crate::rules::probe_steps!(Core<L, T: ?Sized, V>: 0 1 2 3 4);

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

/// Reads a float as a Real before rustc has decided which float it is.
pub struct AsReal;

pub trait RustFloat: OclModel<Type = Real> + Copy {}

impl RustFloat for f32 {}
impl RustFloat for f64 {}

impl AsReal {
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn read<'a, T: RustFloat + 'a>(self, value: &T, cx: Cx<'a>) -> Val<'a, Real> {
        (*value).ocl_read_owned(cx)
    }
}

/// Compares a value of a foreign type with its own `PartialEq` and `PartialOrd`.
pub struct AsOpaque;

impl AsOpaque {
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn with<T, O, H, D, S, C>(self, abilities: &Abilities<T>, flags: (O, H, D, S, C)) -> WithOps
    where
        T: Equatable,
        O: super::Orders<T>,
        H: super::Hashes<T>,
        D: super::Debugs<T>,
        S: super::Copies<T>,
        C: super::Clones<T>,
    {
        WithOps(super::ops(abilities, flags))
    }

    /// What to ask for its abilities.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn subject<T>(&self, _: &T) -> Abilities<T> {
        Abilities::NEW
    }
}

pub struct WithOps(&'static Ops);

impl WithOps {
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn read<'a, T: Equatable>(self, value: &'a T, _: Cx<'a>) -> Val<'a, DataType<T>> {
        Val::new(Foreign { value, ops: self.0 })
    }
}

/// For readers that need to know no abilities.
pub trait NeedsNoOps: Sized {
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn with<A, F>(self, _: &A, _: F) -> Self {
        self
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn subject<T: ?Sized>(&self, _: &T) -> Abilities<()> {
        Abilities::NEW
    }
}

impl NeedsNoOps for AsReal {}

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
    [O, T: RustFloat] (), O, 0 => AsReal = AsReal;
    [O, L: Peeled, T: OclModel + ?Sized] L, O, 1 => Reading<L::Around<Natural>, No> = Reading(PhantomData);
    [T: Equatable] (), Yes, 2 => AsOpaque = AsOpaque;
    [O, L: Peeled, T: PartialEq + ?Sized] L, O, 3 => Reading<L::Around<AsRust<WithEq>>, L::Bare> = Reading(PhantomData);
    [O, L: Peeled, T: ?Sized] L, O, 4 => Reading<L::Around<AsRust<V>>, L::Bare> = Reading(PhantomData);
}

/// Under `->` a single value is a Set of one, which would make any iterator or unknown container
/// have the size 1.
#[diagnostic::on_unimplemented(
    message = "OCL type error: `{Self}` is not in the model, so `->` cannot look into it",
    label = "neither a known collection nor an `Option`",
    note = "call a method of it that takes `&self`, such as `.len()`"
)]
pub trait LooksInto {}

impl<R> Reading<R, No> {
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn looks_into<T: ?Sized>(&self, _: &T) {}
}

impl AsReal {
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn looks_into<T>(&self, _: &T) {}
}

/// Answers for every other reader, with a bound that no type meets.
pub trait Unopened {
    fn looks_into<T: LooksInto + ?Sized>(&self, _: &T) {}
}

impl<R> Unopened for R {}

/// Reads the variable behind a reference. `check` is `looks_into`, if `->` follows it.
#[doc(hidden)]
#[macro_export]
macro_rules! __ocl_read {
    ($value:expr, $cx:expr, $owns:ty, $variable:literal $(, $check:ident)?) => {{
        #[allow(unused_imports)]
        use $crate::__private::{Lacks as _, NeedsNoOps as _, Unopened as _};
        let layers = $crate::__private::layers($value).ocl_peel().ocl_peel().ocl_peel();
        let reader = layers.core::<$owns, $variable>().ocl_reader();
        $(reader.$check($value);)?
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
