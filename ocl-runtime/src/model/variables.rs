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

use super::{
    Abilities, Behind, Collection, Each, Equatable, OclModel, reader::Reader, scalar::equal_as,
};
use crate::{
    context::Cx,
    meta::parts::short_name,
    types::{
        Fallback, No, NotInModel, OclReal, OclScalar, Probe, Val, Yes,
        foreign::{WithEq, WithoutEq},
        probe::{falls_back, probe_steps},
    },
    value::{Foreign, Ops},
};

/// A `T` inside the layers `L`, each step of which tries one way to go on.
pub struct Layers<L, T: ?Sized, const STEP: u8>(PhantomData<fn(L, &T)>);

/// As `Layers`, when no more is peeled off; `V` tells the variable from others, and whether its
/// type borrows nothing.
pub struct Core<L, T: ?Sized, V, const STEP: u8>(PhantomData<fn(L, &T, V)>);

probe_steps!(Layers<L, T: ?Sized>: 0 1 2 3 4);
probe_steps!(Core<L, T: ?Sized, V>: 0 1 2 3 4);

#[inline]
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

impl<L: Peeled> Peeled for Option<L> {
    type Around<R> = L::Around<Behind<R>>;
    type Bare = No;
}

impl<L: Peeled> Peeled for Each<L> {
    type Around<R> = L::Around<Each<R>>;
    type Bare = No;
}

/// Reads a value as a `NotInModel<_, E>`.
pub struct AsRust<E>(E);

macro_rules! as_rust {
    ($([$($generics:tt)*] $equality:ty: $equal:expr;)*) => {$(
        impl<$($generics)*> Reader<T> for AsRust<$equality> {
            type Type = NotInModel<T, $equality>;
            type Out<'a> = Val<'a, Self::Type> where T: 'a;
            type Shared = Yes;

            /// A violation shows the name of the type. `Debug` would show the sensitive fields of a class.
            #[inline]
            fn read<'a>(value: &'a T, _: Cx<'a>) -> Self::Out<'a> {
                Val(Ok(Foreign::new(value, &const { Ops { outside: true, equal: $equal, ..Ops::named(short_name::<T>) } })))
            }
        }
    )*};
}

as_rust! {
    [T: PartialEq + ?Sized] WithEq: Some(equal_as::<T>);
    [T: ?Sized, const VARIABLE: usize] WithoutEq<VARIABLE>: None;
}

macro_rules! peel {
    ($([$($generics:tt)*] $outer:ty, $step:literal => $layers:ty, $inner:ty;)*) => {$(
        impl<L, $($generics)*> Layers<L, $outer, $step> {
            #[inline]
            pub fn ocl_peel(&self) -> Layers<$layers, $inner, 0> {
                Layers(PhantomData)
            }
        }
    )*};
}

peel! {
    [T: OclModel + ?Sized] T, 0 => L, T;
    [T: ?Sized] &T, 1 => Behind<L>, T;
    [T: ?Sized] &mut T, 1 => Behind<L>, T;
    [T: ?Sized] Box<T>, 1 => Behind<L>, T;
    [T: ?Sized] Rc<T>, 1 => Behind<L>, T;
    [T: ?Sized] Arc<T>, 1 => Behind<L>, T;
    [T: ToOwned + ?Sized] Cow<'_, T>, 1 => Behind<L>, T;
    [P: Deref] Pin<P>, 1 => Behind<L>, P::Target;
    [T] Option<T>, 2 => Option<L>, T;
    [C: Collection + ?Sized] C, 3 => Each<L>, C::Item;
    [T: ?Sized] T, 4 => L, T;
}

impl<L, T: ?Sized> Layers<L, T, 0> {
    #[inline]
    pub fn core<Owns, const VARIABLE: usize>(self) -> Core<L, T, (Owns, WithoutEq<VARIABLE>), 0> {
        Core(PhantomData)
    }
}

/// Reads with `R`; `Bare` is `Yes` for one Rust value that OCL cannot look into.
pub struct Reading<R, Bare>(PhantomData<fn(R, Bare)>);

impl<R, Bare> Reading<R, Bare> {
    #[inline]
    pub fn read<'a, T: ?Sized>(self, value: &'a T, cx: Cx<'a>) -> R::Out<'a>
    where
        R: Reader<T>,
    {
        R::read(value, cx)
    }
}

/// Reads a float as a Real before rustc has decided which float it is.
pub struct AsReal;

pub trait RustFloat: OclModel<Reader: Reader<Self, Type = OclReal>> + Copy {}

impl RustFloat for f32 {}
impl RustFloat for f64 {}

impl AsReal {
    #[inline]
    pub fn read<'a, T: RustFloat + 'a>(self, value: &T, cx: Cx<'a>) -> Val<'a, OclReal> {
        T::Reader::read_owned(*value, cx)
    }
}

/// Compares a value of a foreign type with its own `PartialEq` and `PartialOrd`.
pub struct AsOpaque;

impl AsOpaque {
    #[inline]
    pub fn with<T: Equatable>(self, probe: &Probe<T>, can: impl Abilities<T>) -> WithOps {
        WithOps(super::ops(probe, can))
    }

    /// What to ask for its abilities.
    #[inline]
    pub fn subject<T>(&self, _: &T) -> Probe<T> {
        Probe::NEW
    }
}

pub struct WithOps(&'static Ops);

impl WithOps {
    #[inline]
    pub fn read<'a, T: Equatable>(self, value: &'a T, _: Cx<'a>) -> Val<'a, OclScalar<T>> {
        Val(Ok(Foreign::new(value, self.0)))
    }
}

/// For the readers that need to know no abilities.
macro_rules! needs_no_ops {
    ($([$($generics:tt)*] $reader:ty;)*) => {$(
        impl<$($generics)*> $reader {
            #[inline]
            pub fn with<P, Can>(self, _: &P, _: Can) -> Self {
                self
            }

            #[inline]
            pub fn subject<T: ?Sized>(&self, _: &T) -> Probe<()> {
                Probe::NEW
            }
        }
    )*};
}

needs_no_ops! {
    [R, Bare] Reading<R, Bare>;
    [] AsReal;
}

macro_rules! readers {
    ($([$($generics:tt)*] $layers:ty, $owns:ty, $step:literal => $reader:ty = $value:expr;)*) => {$(
        impl<V, $($generics)*> Core<$layers, T, ($owns, V), $step> {
            #[inline]
            pub fn ocl_reader(&self) -> $reader {
                $value
            }
        }
    )*};
}

readers! {
    [O, T: RustFloat] (), O, 0 => AsReal = AsReal;
    [O, L: Peeled, T: OclModel + ?Sized] L, O, 1 => Reading<L::Around<T::Reader>, No> = Reading(PhantomData);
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
    #[inline]
    pub fn looks_into<T: ?Sized>(&self, _: &T) {}
}

impl AsReal {
    #[inline]
    pub fn looks_into<T>(&self, _: &T) {}
}

falls_back! {
    [R, Bare] Reading<R, Bare>;
    [] AsOpaque;
}

impl Fallback<()> {
    /// Answers for every other reader, with a bound that no type meets.
    pub fn looks_into<T: LooksInto + ?Sized>(&self, _: &T) {}
}

/// Reads the variable behind a reference. `check` is `looks_into`, if `->` follows it.
#[doc(hidden)]
#[macro_export]
macro_rules! __ocl_read {
    ($value:expr, $cx:expr, $owns:ty, $variable:literal $(, $check:ident)?) => {{
        let layers = $crate::__private::layers($value).ocl_peel().ocl_peel().ocl_peel();
        let reader = layers.core::<$owns, $variable>().ocl_reader();
        $(reader.$check($value);)?
        let probe = reader.subject($value);
        reader.with(&probe, $crate::__private::abilities!(probe)).read($value, $cx)
    }};
}
