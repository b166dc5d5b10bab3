//! Binding a Rust variable or parameter, whose type need not be in the model.

use core::marker::PhantomData;

use super::{Abilities, Collection, Each, Equatable, OclModel, Optional, Reader};
use crate::{
    data::{Any, Foreign, Ops},
    eval::{Cx, Expr, Moved, Res, Val},
    types::{DataType, No, NotInModel, Real, Unread, Yes},
};

/// Borrows a place, or copies a reference, so that a result can borrow from what that points to.
pub trait Borrowed {
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn ocl_borrowed(&self) -> &Self {
        self
    }
}

impl<T: ?Sized> Borrowed for T {}

/// Decides how a `T` is read.
pub struct Binding<T: ?Sized, const STEP: u8>(PhantomData<fn(&T)>);

#[cfg_attr(not(debug_assertions), inline(always))]
pub fn binding<T: ?Sized>(_: &T) -> Binding<T, 0> {
    Binding(PhantomData)
}

macro_rules! steps {
    ($($step:literal $next:literal),*) => {$(
        impl<T: ?Sized> core::ops::Deref for Binding<T, $step> {
            type Target = Binding<T, $next>;

            #[cfg_attr(not(debug_assertions), inline(always))]
            fn deref(&self) -> &Self::Target {
                &Binding(PhantomData)
            }
        }
    )*};
}

steps!(0 1, 1 2, 2 3, 3 4, 4 5);

/// Reads with `R`.
pub struct ReadWith<R>(PhantomData<R>);

/// Reads a float as a Real before rustc has decided which float it is.
pub struct AsReal;

pub trait RustFloat: OclModel<Type = Real> + Copy {}

impl RustFloat for f32 {}
impl RustFloat for f64 {}

impl<T: RustFloat> Binding<T, 0> {
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn ocl_reader(&self) -> AsReal {
        AsReal
    }
}

impl AsReal {
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn read<'a, T: RustFloat + 'a>(self, value: &T, cx: Cx<'a>) -> Val<'a, Real> {
        (*value).ocl_read_owned(cx)
    }
}

impl<T: OclModel + ?Sized> Binding<T, 1> {
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn ocl_reader(&self) -> ReadWith<super::Natural> {
        ReadWith(PhantomData)
    }
}

impl<T: Collection + ?Sized> Binding<T, 2> {
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn ocl_reader(&self) -> ReadWith<Each<Unreadable>> {
        ReadWith(PhantomData)
    }
}

impl<T> Binding<Option<T>, 3> {
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn ocl_reader(&self) -> ReadWith<Optional<Unreadable>> {
        ReadWith(PhantomData)
    }
}

impl<T: Equatable> Binding<T, 4> {
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn ocl_reader(&self) -> AsOpaque {
        AsOpaque
    }
}

impl<T: ?Sized> Binding<T, 5> {
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn ocl_reader(&self) -> ReadWith<Unreadable> {
        ReadWith(PhantomData)
    }
}

impl<R> ReadWith<R> {
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn read<'a, T: ?Sized>(self, value: &'a T, cx: Cx<'a>) -> R::Out<'a>
    where
        R: Reader<T> + 'a,
    {
        R::read(value, cx)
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
impl<R> NeedsNoOps for ReadWith<R> {}

/// Reads the Rust value behind a reference.
#[doc(hidden)]
#[macro_export]
macro_rules! __ocl_read {
    ($value:expr, $cx:expr) => {{
        #[allow(unused_imports)]
        use $crate::__private::{Lacks as _, NeedsNoOps as _};
        let reader = $crate::__private::binding($value).ocl_reader();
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

/// What a contract may do with a parameter, which is little if its type is not in the model.
pub struct RustParameter<T: ?Sized>(PhantomData<fn(&T)>);

#[cfg_attr(not(debug_assertions), inline(always))]
pub fn parameter<T: ?Sized>(_: &T) -> RustParameter<T> {
    RustParameter(PhantomData)
}

impl<T: OclModel + ?Sized> RustParameter<T> {
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn ocl_root<'a>(&self, value: &'a T) -> &'a T {
        value
    }

    /// For a parameter that is passed by value.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn ocl_moved<'a>(&self, value: &'a T) -> Moved<'a, T> {
        Moved(value)
    }

    /// As `ocl_moved`, but only for a pointer, whose objects were there before the call.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn ocl_lasting<'a>(&self, value: &'a T) -> Option<Moved<'a, T>> {
        <T::Shared as crate::types::Flag>::VALUE.then_some(Moved(value))
    }

    /// The value, if its type can have invariants.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn ocl_modelled<'a>(&self, value: &'a T) -> &'a T {
        value
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn ocl_retained(&self, value: &T) -> Option<T>
    where
        T: Sized,
    {
        value.ocl_retain()
    }

    /// The value as the argument of a message.
    pub fn ocl_argument<'a>(&self, value: &'a T, cx: Cx<'a>) -> Res<Any<'a>> {
        value.ocl_read(cx).into_val().into_any()
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn ocl_shared(&self) -> PhantomData<T::Shared> {
        PhantomData
    }
}

pub trait OutsideTheModel<T: ?Sized> {
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn ocl_root(&self, _: &T) {}

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn ocl_moved(&self, _: &T) {}

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn ocl_lasting(&self, _: &T) {}

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn ocl_modelled(&self, _: &T) -> &'static () {
        &()
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn ocl_retained(&self, _: &T) -> Option<T>
    where
        T: Sized,
    {
        None
    }

    fn ocl_argument<'a>(&self, _: &'a T, _: Cx<'a>) -> Res<Any<'a>> {
        Err(crate::Reason::NotInModel.into())
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn ocl_shared(&self) -> PhantomData<No> {
        PhantomData
    }
}

impl<T: ?Sized> OutsideTheModel<T> for RustParameter<T> {}

/// Reads a value whose type is not in the model.
pub struct Unreadable;

impl<F: ?Sized> Reader<F> for Unreadable {
    type Type = NotInModel<F>;
    type Out<'a>
        = Val<'a, Self::Type>
    where
        F: 'a;
    type Shared = Yes;

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn read<'a>(value: &'a F, cx: Cx<'a>) -> Self::Out<'a>
    where
        Self: 'a,
    {
        Val::new(Unread { value: Some(value), cx })
    }
}
