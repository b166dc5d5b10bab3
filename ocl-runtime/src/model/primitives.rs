//! Rust's Booleans, numbers and strings.

use alloc::{boxed::Box, string::String};
use core::num::NonZero;

use super::{
    OclModel,
    reader::{Reader, Traits},
};
use crate::{
    Reason,
    context::Cx,
    outcome::Undefined,
    types::{No, OclBoolean, OclInteger, OclReal, OclString, OclVoid, Val},
    value::{Any, Number, Plain, Text},
};

/// One impl covers every integer type, so that `let limit = 50` is an Integer before rustc has
/// decided which one it is.
pub trait RustInteger: Copy + TryInto<i128> + TryFrom<i128> + TryInto<u128> {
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

pub struct Integers;

#[diagnostic::do_not_recommend]
impl<I: RustInteger> OclModel for I
where
    (I,): OnlyIntegers,
{
    type Reader = Integers;
}

/// With one blanket impl, rustc would take any type for an Integer and go on to report errors about
/// that. This second one has no types, and makes it look first.
pub trait NoType {}

#[diagnostic::do_not_recommend]
impl<N: NoType> OclModel for N
where
    (N,): NoType,
    Integers: Reader<N>,
{
    type Reader = Integers;
}

impl<I: RustInteger> Reader<I> for Integers {
    type Type = OclInteger;
    type Out<'a>
        = Val<'a, OclInteger>
    where
        I: 'a;
    type Shared = No;

    const TRAITS: Traits = Traits { fallible: I::WIDER_THAN_I128, ..Traits::NONE };

    #[inline]
    fn read<'a>(n: &'a I, cx: Cx<'a>) -> Val<'a, OclInteger> {
        Self::read_owned(*n, cx)
    }

    #[inline]
    fn read_owned<'a>(n: I, _: Cx<'a>) -> Val<'a, OclInteger>
    where
        I: 'a,
    {
        Val(match n.try_into() {
            Ok(n) => Ok(n),
            Err(_) => Err(Undefined::Invalid(Reason::Overflow)),
        })
    }

    #[inline]
    fn key(value: &Any<'_>) -> Option<Option<I>> {
        if let Any::Number(Number::Integer(n)) = value { Some(I::try_from(*n).ok()) } else { None }
    }

    #[inline]
    fn plain_keys<'a>(n: &'a I, f: &mut impl FnMut(Plain<'a>)) -> bool {
        plain(*n, f)
    }

    fn digits(n: &I) -> Option<u128> {
        (*n).try_into().ok()
    }
}

#[inline]
fn plain<'a, I: RustInteger>(n: I, f: &mut impl FnMut(Plain<'a>)) -> bool {
    let Ok(n) = n.try_into() else { return false };
    f(if size_of::<I>() <= 8 { Plain::Integer(n) } else { Plain::Wide(n) });
    true
}

/// Reads every other type of this module.
pub struct Primitives;

macro_rules! primitives {
    ($(
        $(#[$cfg:meta])* $rust:ty => $ocl:ty, $traits:expr, |$this:pat_param, $cx:pat_param| $read:expr
        $(, owned: |$owned:ident| $read_owned:expr)? $(, key: |$value:ident| $key:expr)? $(, { $($more:tt)* })?;
    )*) => {$(
        $(#[$cfg])*
        #[diagnostic::do_not_recommend]
        impl OclModel for $rust {
            type Reader = Primitives;
        }

        $(#[$cfg])*
        impl Reader<$rust> for Primitives {
            type Type = $ocl;
            type Out<'a> = Val<'a, $ocl>;
            type Shared = No;

            const TRAITS: Traits = $traits;

            #[inline]
            fn read<'a>($this: &'a $rust, $cx: Cx<'a>) -> Val<'a, $ocl> {
                Val($read)
            }

            $(#[inline]
            fn read_owned<'a>($owned: $rust, _: Cx<'a>) -> Val<'a, $ocl> where $rust: 'a {
                Val($read_owned)
            })?

            $(fn key($value: &Any<'_>) -> Option<Option<$rust>> {
                $key
            })?

            $($($more)*)?
        }
    )*};
}

/// As `primitives!`, for types that are `Copy` and whose values borrow nothing.
macro_rules! copied {
    ($($(#[$cfg:meta])* $rust:ty => $ocl:ty, $traits:expr, |$this:ident| $read:expr $(, key: |$value:ident| $key:expr)? $(, { $($more:tt)* })?;)*) => {
        primitives! {$(
            $(#[$cfg])* $rust => $ocl, $traits, |&$this, _| $read, owned: |$this| $read $(, key: |$value| $key)? $(, { $($more)* })?;
        )*}
    };
}

const FALLIBLE: Traits = Traits { fallible: true, ..Traits::NONE };
const NOT_A_NUMBER: Undefined = Undefined::Invalid(Reason::NotANumber);

copied! {
    bool => OclBoolean, Traits::NONE, |value| Ok(value);
    f64 => OclReal, FALLIBLE, |x| if x.is_nan() { Err(NOT_A_NUMBER) } else { Ok(Number::Double(x)) };
    f32 => OclReal, FALLIBLE, |x| if x.is_nan() { Err(NOT_A_NUMBER) } else { Ok(Number::Single(x)) };
    char => OclString, Traits::NONE, |c| Ok(Text::char(c)),
        key: |value| if let Any::String(text) = value { Some(text.parse().ok()) } else { None };
    #[cfg(feature = "rust_decimal")]
    rust_decimal::Decimal => OclReal, Traits::NONE, |d| Ok(Number::Decimal(d));
}

macro_rules! non_zero {
    ($($rust:ty),*) => {
        copied! {$(
            NonZero<$rust> => OclInteger, <Integers as Reader<$rust>>::TRAITS,
                |n| TryInto::<i128>::try_into(n.get()).map_err(|_| Reason::Overflow.into()),
                key: |value| Some(<Integers as Reader<$rust>>::key(value)?.and_then(NonZero::new)), {
                #[inline]
                fn plain_keys<'a>(n: &'a NonZero<$rust>, f: &mut impl FnMut(Plain<'a>)) -> bool {
                    plain(n.get(), f)
                }
            };
        )*}
    };
}

non_zero!(i8, i16, i32, i64, i128, isize, u8, u16, u32, u64, u128, usize);

macro_rules! atomics {
    ($($width:literal: $($atomic:ident $rust:ty),*;)*) => {
        primitives! {$($(
            #[cfg(target_has_atomic = $width)]
            core::sync::atomic::$atomic => super::ModelType<$rust>, Traits { changes: true, ..Traits::NONE },
                |atomic, cx| <$rust as OclModel>::Reader::read_owned(atomic.load(core::sync::atomic::Ordering::SeqCst), cx).0;
        )*)*}
    };
}

atomics! {
    "8": AtomicBool bool, AtomicI8 i8, AtomicU8 u8;
    "16": AtomicI16 i16, AtomicU16 u16;
    "32": AtomicI32 i32, AtomicU32 u32;
    "64": AtomicI64 i64, AtomicU64 u64;
    "ptr": AtomicIsize isize, AtomicUsize usize;
}

primitives! {
    str => OclString, Traits::NONE, |text, _| Ok(Text::Borrowed(text)), {
        #[inline]
        fn plain_keys<'a>(text: &'a str, f: &mut impl FnMut(Plain<'a>)) -> bool {
            f(Plain::Text(text));
            true
        }

        fn boxed_key(value: &Any<'_>) -> Option<Box<str>> {
            if let Any::String(text) = value { Some(Box::from(&**text)) } else { None }
        }
    };
    String => OclString, Traits::NONE, |text, _| Ok(Text::Borrowed(text)),
        owned: |text| Ok(Text::owned(text)),
        key: |value| if let Any::String(text) = value { Some(Some(String::from(&**text))) } else { None }, {
        #[inline]
        fn plain_keys<'a>(text: &'a String, f: &mut impl FnMut(Plain<'a>)) -> bool {
            f(Plain::Text(text));
            true
        }
    };
    // The result of a function that returns nothing is null.
    () => OclVoid, Traits::NONE, |(), _| Err(Undefined::Null);
}
