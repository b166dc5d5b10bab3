//! Variables whose Rust type is not in the model: a type parameter, a trait object, a type from
//! another crate. OCL does with them what their Rust bounds allow, and no more.

use alloc::rc::Rc;
use core::{cmp::Ordering, marker::PhantomData};

use super::{DataType, Keeps, OclAny, Proper, Type, Yes, classless, single};
use crate::{
    Dynamic, Reason,
    data::{Any, Capture, Data, Foreign, Seed},
    eval::{Cx, Operand, Parameter, Res, Table, Try, Val},
    meta,
    model::Reader,
    rules::{Comparable, Conforms, Ordered, by_rust},
};

/// A variable whose Rust type `T` does not implement `OclModel`.
///
/// OCL can call its `&self` methods, count it and tell it from null. `E` tells whether it is `PartialEq`.
pub struct NotInModel<T: ?Sized, E>(PhantomData<fn(&T) -> E>);

/// The type is `PartialEq`.
pub struct WithEq;

/// The type is not. Every OCL type is comparable with itself, so each variable gets a type of its
/// own, and comparing two of them does not compile.
pub struct WithoutEq<const VARIABLE: usize>;

pub trait Equality<T: ?Sized>: 'static {
    fn equal(a: &T, b: &T) -> Option<bool>;
}

impl<T: PartialEq + ?Sized> Equality<T> for WithEq {
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn equal(a: &T, b: &T) -> Option<bool> {
        Some(a == b)
    }
}

impl<T: ?Sized, const VARIABLE: usize> Equality<T> for WithoutEq<VARIABLE> {
    fn equal(_: &T, _: &T) -> Option<bool> {
        None
    }
}

pub struct RustValue<'a, T: ?Sized, E> {
    value: &'a T,
    cx: Cx<'a>,
    equality: PhantomData<E>,
}

impl<'a, T: ?Sized, E> RustValue<'a, T, E> {
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn new(value: &'a T, cx: Cx<'a>) -> Self {
        Self { value, cx, equality: PhantomData }
    }
}

impl<T: ?Sized, E> Clone for RustValue<'_, T, E> {
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn clone(&self) -> Self {
        Self::new(self.value, self.cx)
    }
}

impl<'a, T: ?Sized, E: Equality<T>> Data<'a> for RustValue<'a, T, E> {
    #[inline]
    fn equal(&self, other: &Self) -> bool {
        E::equal(self.value, other.value).unwrap_or_else(|| {
            self.cx.fail(Reason::NotInModel);
            false
        })
    }

    fn hash(&self, _: &Seed) -> u64 {
        Foreign::NO_HASH
    }

    fn order(&self, _: &Self) -> Ordering {
        Ordering::Equal
    }

    /// A violation shows the name of the type. `Debug` would show the sensitive fields of a class.
    fn into_any(self) -> Any<'a> {
        self.cx.fail(Reason::NotInModel);
        Any::Type(Rc::new(NotInModel::<T, E>::describe()))
    }
}

impl<'a, T: ?Sized, E> Keeps<'a, RustValue<'a, T, E>> for () {
    fn freeze(_: RustValue<'a, T, E>, _: Capture) -> Try<()> {
        Err(Reason::NotCaptured)
    }

    fn thaw(
        &'a self,
        _: Cx<'a>,
        _: fn(Any<'a>) -> Option<RustValue<'a, T, E>>,
    ) -> Try<RustValue<'a, T, E>> {
        Err(Reason::NotCaptured)
    }
}

impl<T: ?Sized, E: Equality<T>> Proper for NotInModel<T, E> {}

impl<T: ?Sized, E: Equality<T>> Type for NotInModel<T, E> {
    type Value<'a>
        = RustValue<'a, T, E>
    where
        T: 'a;
    type Output<'a>
        = Dynamic
    where
        T: 'a;
    type Old = ();
    type General = OclAny;
    type Identified = Yes;
    type Names<D, Outer: Table> = Outer;
    type Rust = T;
    const RECOVERABLE: bool = false;
    const NEVER_OBJECTS: bool = true;
    single!();
    classless!(with methods);

    fn describe() -> meta::Type {
        meta::Type::Named(crate::model::short_name::<T>())
    }

    fn recover<'a>(_: Any<'a>) -> Option<Self::Value<'a>>
    where
        T: 'a,
    {
        None
    }

    fn export<'a>(_: Self::Value<'a>, _: Cx<'a>) -> Try<Dynamic>
    where
        T: 'a,
    {
        Err(Reason::NotInModel)
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn rust<'a>(held: &Self::Value<'a>) -> Try<&'a T>
    where
        T: 'a,
    {
        Ok(held.value)
    }
}

/// Reads a value as a `NotInModel<_, E>`.
pub struct AsRust<E>(E);

impl<T: ?Sized, E: Equality<T>> Reader<T> for AsRust<E> {
    type Type = NotInModel<T, E>;
    type Out<'a>
        = Val<'a, Self::Type>
    where
        T: 'a;
    type Shared = Yes;

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn read<'a>(value: &'a T, cx: Cx<'a>) -> Self::Out<'a>
    where
        Self: 'a,
    {
        Val::new(RustValue::new(value, cx))
    }
}

#[diagnostic::on_unimplemented(
    message = "OCL type error: values of `{T}` cannot be compared",
    label = "the type is neither in the model nor `PartialEq`",
    note = "give it the bound `PartialEq` or `OclModel`"
)]
pub trait SameEquality<T: ?Sized, Other> {}

impl<T: ?Sized, E> SameEquality<T, E> for E {}

impl<T: ?Sized, A, B> Comparable<NotInModel<T, B>> for NotInModel<T, A>
where
    A: Equality<T> + SameEquality<T, B>,
    B: Equality<T>,
{
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn equal<'a>(a: &<Self as Type>::Value<'a>, b: &<NotInModel<T, B> as Type>::Value<'a>) -> bool
    where
        Self: 'a,
        NotInModel<T, B>: 'a,
    {
        a.equal(&RustValue::new(b.value, b.cx))
    }
}

/// A parameter meets an `#[ocl(opaque)]` field of its type.
macro_rules! meets_opaque {
    ($($a:ty, $b:ty;)*) => {$(
        #[diagnostic::do_not_recommend]
        impl<T: PartialEq + 'static> Comparable<$b> for $a {
            fn equal<'a>(a: &<$a as Type>::Value<'a>, b: &<$b as Type>::Value<'a>) -> bool
            where
                $a: 'a,
                $b: 'a,
            {
                <$a>::rust(a) == <$b>::rust(b)
            }
        }

        #[diagnostic::do_not_recommend]
        impl<'a, T: PartialOrd + 'static> Ordered<'a, $b> for $a {
            fn compare(a: &Self::Value<'a>, b: &<$b as Type>::Value<'a>) -> Try<Ordering> {
                by_rust(<$a>::rust(a)?, <$b>::rust(b)?)
            }
        }
    )*};
}

meets_opaque! {
    NotInModel<T, WithEq>, DataType<T>;
    DataType<T>, NotInModel<T, WithEq>;
}

#[diagnostic::do_not_recommend]
impl<'a, T: PartialOrd + ?Sized + 'a> Ordered<'a, Self> for NotInModel<T, WithEq> {
    #[inline]
    fn compare(a: &Self::Value<'a>, b: &Self::Value<'a>) -> Try<Ordering> {
        by_rust(a.value, b.value)
    }
}

#[diagnostic::do_not_recommend]
impl<'a, T: ?Sized + 'a, E: Equality<T>> Conforms<'a, Self, ()> for NotInModel<T, E> {
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn convert(value: Self::Value<'a>) -> Self::Value<'a> {
        value
    }
}

/// How a value is passed to a Rust query; it keeps the impls apart.
pub struct Handed<const CLONED: bool>;

#[diagnostic::do_not_recommend]
impl<'a, T: ?Sized, E: Equality<T>> Parameter<'a, NotInModel<T, E>, Handed<false>> for &'a T {
    #[inline]
    fn take(value: Res<RustValue<'a, T, E>>, _: Cx<'a>) -> Try<Self> {
        Ok(value.strict()?.value)
    }
}

#[diagnostic::do_not_recommend]
impl<'a, T: Clone + 'a, E: Equality<T>> Parameter<'a, NotInModel<T, E>, Handed<true>> for T {
    #[inline]
    fn take(value: Res<RustValue<'a, T, E>>, _: Cx<'a>) -> Try<Self> {
        Ok(value.strict()?.value.clone())
    }
}
