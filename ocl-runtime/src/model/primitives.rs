//! Rust's Booleans, numbers and strings.

use alloc::{boxed::Box, string::String};

use super::OclModel;
use crate::{
    Reason,
    data::{Any, Number, Text},
    eval::{Cx, Val},
    types::{Boolean, Integer, No, OclString, Real},
};

/// One impl covers every integer type, so that `let limit = 50` is an Integer before rustc has
/// decided which one it is.
pub trait RustInteger: Copy + TryInto<i128> + TryFrom<i128> {
    const WIDER_THAN_I128: bool = false;
}

/// With `RustInteger`, proves to the coherence check that no other type is one: that trait alone
/// could be implemented for a user's `&T`, and this one alone could later be for a user's struct.
pub trait OnlyIntegers {}

macro_rules! integers {
    ($($rust:ty $({ $wider:item })?),*) => {$(
        impl RustInteger for $rust { $($wider)? }
        impl OnlyIntegers for ($rust,) {}
    )*};
}

integers!(i8, i16, i32, i64, i128, isize, u8, u16, u32, u64, usize, u128 { const WIDER_THAN_I128: bool = true; });

macro_rules! primitives {
    ($(
        $(#[$attribute:meta])* [$($generics:tt)*] $rust:ty $(where [$($bounds:tt)*])? => $ocl:ty,
        fallible: $fallible:expr, read: |$this:ident| $read:expr $(, key: |$value:ident| $key:expr)?;
    )*) => {$(
        $(#[$attribute])*
        impl<$($generics)*> OclModel for $rust $(where $($bounds)*)? {
            type Type = $ocl;
            type Out<'a> = Val<'a, $ocl> where Self: 'a;
            type Shared = No;
            const FALLIBLE: bool = $fallible;

            #[cfg_attr(not(debug_assertions), inline(always))]
            fn ocl_read<'a>(&'a self, cx: Cx<'a>) -> Val<'a, $ocl> {
                (*self).ocl_read_owned(cx)
            }

            #[cfg_attr(not(debug_assertions), inline(always))]
            fn ocl_read_owned<'a>(self, _: Cx<'a>) -> Val<'a, $ocl>
            where
                Self: 'a,
            {
                let $this = self;
                Val::of_try($read)
            }

            $(
                #[inline]
                fn ocl_key($value: &Any<'_>) -> Option<Option<Self>> {
                    $key
                }
            )?
        }
    )*};
}

primitives! {
    #[diagnostic::do_not_recommend]
    [I: RustInteger] I where [(I,): OnlyIntegers] => Integer,
        fallible: I::WIDER_THAN_I128,
        read: |n| n.try_into().map_err(|_| Reason::Overflow),
        key: |value| if let Any::Number(Number::Integer(n)) = value { Some(I::try_from(*n).ok()) } else { None };
    #[diagnostic::do_not_recommend]
    [] bool => Boolean, fallible: false, read: |value| Ok(value);
    #[diagnostic::do_not_recommend]
    [] f64 => Real, fallible: true, read: |x| if x.is_nan() { Err(Reason::NotANumber) } else { Ok(Number::Double(x)) };
    #[diagnostic::do_not_recommend]
    [] f32 => Real, fallible: true, read: |x| if x.is_nan() { Err(Reason::NotANumber) } else { Ok(Number::Single(x)) };
    #[diagnostic::do_not_recommend]
    [] char => OclString, fallible: false, read: |c| Ok(Text::char(c)),
        key: |value| if let Any::String(text) = value { Some(text.parse().ok()) } else { None };
    #[cfg(feature = "rust_decimal")]
    #[diagnostic::do_not_recommend]
    [] rust_decimal::Decimal => Real, fallible: false, read: |d| Ok(Number::Decimal(d));
}

macro_rules! non_zero {
    ($($rust:ty),*) => {
        primitives! {$(
            #[diagnostic::do_not_recommend]
            [] core::num::NonZero<$rust> => Integer,
                fallible: <$rust>::WIDER_THAN_I128,
                read: |n| TryInto::<i128>::try_into(n.get()).map_err(|_| Reason::Overflow),
                key: |value| Some(<$rust>::ocl_key(value)?.and_then(Self::new));
        )*}
    };
}

non_zero!(i8, i16, i32, i64, i128, isize, u8, u16, u32, u64, u128, usize);

macro_rules! atomics {
    ($($width:literal: $($atomic:ident $rust:ty),*;)*) => {$($(
        #[cfg(target_has_atomic = $width)]
        #[diagnostic::do_not_recommend]
        impl OclModel for core::sync::atomic::$atomic {
            type Type = <$rust as OclModel>::Type;
            type Out<'a> = Val<'a, Self::Type>;
            type Shared = No;

            #[cfg_attr(not(debug_assertions), inline(always))]
            fn ocl_read<'a>(&'a self, cx: Cx<'a>) -> Self::Out<'a> {
                self.load(core::sync::atomic::Ordering::SeqCst).ocl_read_owned(cx)
            }
        }
    )*)*};
}

atomics! {
    "8": AtomicBool bool, AtomicI8 i8, AtomicU8 u8;
    "16": AtomicI16 i16, AtomicU16 u16;
    "32": AtomicI32 i32, AtomicU32 u32;
    "64": AtomicI64 i64, AtomicU64 u64;
    "ptr": AtomicIsize isize, AtomicUsize usize;
}

#[diagnostic::do_not_recommend]
impl OclModel for str {
    type Type = OclString;
    type Out<'a> = Val<'a, OclString>;
    type Shared = No;

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn ocl_read<'a>(&'a self, _: Cx<'a>) -> Val<'a, OclString> {
        Val::new(Text::Borrowed(self))
    }

    #[inline]
    fn ocl_boxed_key(value: &Any<'_>) -> Option<Box<Self>> {
        if let Any::String(text) = value { Some(Box::from(&**text)) } else { None }
    }
}

#[diagnostic::do_not_recommend]
impl OclModel for String {
    type Type = OclString;
    type Out<'a> = Val<'a, OclString>;
    type Shared = No;

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn ocl_read<'a>(&'a self, _: Cx<'a>) -> Val<'a, OclString> {
        Val::new(Text::Borrowed(self))
    }

    fn ocl_read_owned<'a>(self, _: Cx<'a>) -> Val<'a, OclString>
    where
        Self: 'a,
    {
        Val::new(Text::owned(self))
    }

    #[inline]
    fn ocl_key(value: &Any<'_>) -> Option<Option<Self>> {
        if let Any::String(text) = value { Some(Some(Self::from(&**text))) } else { None }
    }
}

/// The result of a function that returns nothing is null.
#[diagnostic::do_not_recommend]
impl OclModel for () {
    type Type = crate::types::OclVoid;
    type Out<'a> = Val<'a, Self::Type>;
    type Shared = No;

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn ocl_read<'a>(&'a self, _: Cx<'a>) -> Self::Out<'a> {
        Val::of_element(None)
    }
}
