//! Passing arguments: to operations with OCL parameters, and to Rust methods.

use alloc::{borrow::Cow, string::String, vec::Vec};

use super::{Cx, Expr, Operand, Res, Try, Undefined, Val};
use crate::{
    Reason,
    data::{Any, Number, Text},
    model::{Class, Enum, Wraps},
    rules::{Conforms, Extends},
    types::{Boolean, DataType, Enumeration, Integer, Object, OclString, OclVoid, Real, Type},
};

/// The types of an operation's parameters: `(first, (second, … ()))`.
pub trait Parameters<'a>: 'a {
    type Values: Clone + 'a;

    fn into_any(values: Self::Values, into: &mut Vec<Res<Any<'a>>>);

    /// `None` for another number of arguments.
    fn recover(arguments: &[Res<Any<'a>>]) -> Option<Self::Values>;
}

impl<'a> Parameters<'a> for () {
    type Values = ();

    fn into_any((): (), _: &mut Vec<Res<Any<'a>>>) {}

    fn recover(arguments: &[Res<Any<'a>>]) -> Option<()> {
        arguments.is_empty().then_some(())
    }
}

impl<'a, T: Type + 'a, Rest: Parameters<'a>> Parameters<'a> for (T, Rest) {
    type Values = (Val<'a, T>, Rest::Values);

    fn into_any((first, rest): Self::Values, into: &mut Vec<Res<Any<'a>>>) {
        into.push(first.into_any());
        Rest::into_any(rest, into);
    }

    fn recover(arguments: &[Res<Any<'a>>]) -> Option<Self::Values> {
        let (first, rest) = arguments.split_first()?;
        Some((Val::recover(first.clone()), Rest::recover(rest)?))
    }
}

/// Arguments of any types: `(first, (second, … ()))`.
pub trait Arguments<'a>: Clone {
    fn into_any(self, into: &mut Vec<Res<Any<'a>>>);
}

impl<'a> Arguments<'a> for () {
    fn into_any(self, _: &mut Vec<Res<Any<'a>>>) {}
}

impl<'a, E: Expr<'a>, Rest: Arguments<'a>> Arguments<'a> for (E, Rest) {
    fn into_any(self, into: &mut Vec<Res<Any<'a>>>) {
        into.push(self.0.into_val().into_any());
        self.1.into_any(into);
    }
}

/// Arguments that conform to the parameters `To`.
#[diagnostic::on_unimplemented(
    message = "OCL type error: wrong number of arguments",
    label = "the operation takes more, or fewer"
)]
pub trait Pass<'a, To: Parameters<'a>, P> {
    fn pass(self) -> To::Values;
}

impl<'a> Pass<'a, (), ()> for () {
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn pass(self) {}
}

impl<'a, E, Rest, T, More, P, Q> Pass<'a, (T, More), (P, Q)> for (E, Rest)
where
    E: Expr<'a, Type: Conforms<'a, T, P>>,
    Rest: Pass<'a, More, Q>,
    T: Type + 'a,
    More: Parameters<'a>,
{
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn pass(self) -> (Val<'a, T>, More::Values) {
        (Val(self.0.value().map(E::Type::convert)), self.1.pass())
    }
}

/// A function that `let` defines, with parameters `A`.
pub struct LetFunction<A, F>(F, core::marker::PhantomData<A>);

impl<A, F: Clone> Clone for LetFunction<A, F> {
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn clone(&self) -> Self {
        Self(self.0.clone(), self.1)
    }
}

#[cfg_attr(not(debug_assertions), inline(always))]
pub fn let_function<'a, A: Parameters<'a>, F: Fn(A::Values) -> R, R>(
    _: Cx<'a>,
    body: F,
) -> LetFunction<A, F> {
    LetFunction(body, core::marker::PhantomData)
}

impl<A, F> LetFunction<A, F> {
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn call<'a, Given: Pass<'a, A, P>, P, R>(&self, arguments: Given) -> R
    where
        A: Parameters<'a>,
        F: Fn(A::Values) -> R,
    {
        self.0(arguments.pass())
    }
}

/// The type of a Rust parameter that takes an OCL `T`.
#[diagnostic::on_unimplemented(
    message = "OCL type error: cannot pass `{T}` for a Rust parameter of type `{Self}`",
    label = "objects are passed by reference, collections as slices or `Vec`s"
)]
pub trait Parameter<'a, T: Type + 'a, P>: Sized {
    fn take(value: Res<T::Value<'a>>, cx: Cx<'a>) -> Try<Self>;
}

/// Converts an argument for a Rust method, whose signature decides `R`.
#[cfg_attr(not(debug_assertions), inline(always))]
pub fn argument<'a, R: Parameter<'a, E::Type, P>, E: Expr<'a>, P>(value: &E, cx: Cx<'a>) -> Try<R> {
    cx.passed_to_rust::<E::Type>();
    R::take(value.clone().value(), cx)
}

/// The parameter of a method that does not exist.
pub struct Unused;

#[diagnostic::do_not_recommend]
impl<'a, T: Type + 'a> Parameter<'a, T, ()> for Unused {
    fn take(_: Res<T::Value<'a>>, _: Cx<'a>) -> Try<Self> {
        Ok(Self)
    }
}

macro_rules! parameters {
    ($($($rust:ty),+ => $ocl:ty: |$value:ident, $cx:pat_param| $convert:expr;)*) => {$($(
        #[diagnostic::do_not_recommend]
        impl<'a, T: Conforms<'a, $ocl, ()>> Parameter<'a, T, ()> for $rust {
            #[inline]
            fn take(value: Res<T::Value<'a>>, $cx: Cx<'a>) -> Try<Self> {
                let $value = T::convert(value.strict()?);
                $convert
            }
        }
    )+)*};
}

parameters! {
    bool => Boolean: |value, _| Ok(value);
    i8, i16, i32, i64, isize, u8, u16, u32, u64, u128, usize => Integer:
        |n, _| n.try_into().map_err(|_| Reason::BadArgument);
    i128 => Integer: |n, _| Ok(n);
    f64 => Real: |x, _| Ok(x.to_f64());
    f32 => Real: |x, _| Ok(if let Number::Literal(x) = x { x.single } else { x.to_f64() as f32 });
    String => OclString: |text, _| Ok(String::from(&*text));
    Cow<'a, str> => OclString: |text, _| Ok(Cow::Owned(String::from(&*text)));
    &'a String => OclString: |text, cx| Ok(cx.keep(String::from(&*text)));
    &'a str => OclString: |text, cx| Ok(match text {
        Text::Borrowed(text) => text,
        built => cx.keep(built),
    });
    char => OclString: |text, _| text.parse().map_err(|_| Reason::BadArgument);
}

#[cfg(feature = "rust_decimal")]
parameters! {
    rust_decimal::Decimal => Real: |x, _| x.to_decimal().ok_or(Reason::BadArgument);
    &'a rust_decimal::Decimal => Real: |x, cx| Ok(cx.keep(x.to_decimal().ok_or(Reason::BadArgument)?));
}

/// How a Rust value that is not a plain number or string is passed; it keeps the impls apart.
pub struct Passed<const HOW: u8, P>(P);

macro_rules! by_reference {
    ($($rust:ty),*) => {$(
        #[diagnostic::do_not_recommend]
        impl<'a, T: Type + 'a> Parameter<'a, T, ()> for &'a $rust
        where
            $rust: Parameter<'a, T, ()>,
        {
            fn take(value: Res<T::Value<'a>>, cx: Cx<'a>) -> Try<Self> {
                Ok(cx.keep(<$rust>::take(value, cx)?))
            }
        }
    )*};
}

by_reference!(bool, i8, i16, i32, i64, i128, isize, u8, u16, u32, u64, u128, usize, f32, f64, char);

#[diagnostic::do_not_recommend]
impl<'a, T: Type + 'a, R: Parameter<'a, T, P>, P> Parameter<'a, T, Passed<0, P>> for Option<R> {
    #[inline]
    fn take(value: Res<T::Value<'a>>, cx: Cx<'a>) -> Try<Self> {
        value.nullable()?.map(|value| R::take(Ok(value), cx)).transpose()
    }
}

#[diagnostic::do_not_recommend]
impl<'a, T, R, P> Parameter<'a, T, Passed<1, P>> for Vec<R>
where
    T: crate::types::CollectionType + 'a,
    R: Parameter<'a, T::Element, P>,
{
    fn take(value: Res<T::Value<'a>>, cx: Cx<'a>) -> Try<Self> {
        let elements = Val::<T>(value).collection()?.arranged().into_items().into_iter();
        elements.map(|element| R::take(element.ok_or(Undefined::Null), cx)).collect()
    }
}

#[diagnostic::do_not_recommend]
impl<'a, T: Type + 'a, R: 'a, P> Parameter<'a, T, Passed<2, P>> for &'a [R]
where
    Vec<R>: Parameter<'a, T, P>,
{
    fn take(value: Res<T::Value<'a>>, cx: Cx<'a>) -> Try<Self> {
        Ok(cx.keep(Vec::take(value, cx)?))
    }
}

#[diagnostic::do_not_recommend]
impl<'a, A, C, P> Parameter<'a, Object<A>, Passed<3, P>> for &'a C
where
    A: Extends<'a, C, P>,
    C: Class<Data = C>,
{
    #[inline]
    fn take(value: Res<crate::data::Obj<'a, A>>, _: Cx<'a>) -> Try<Self> {
        Ok(A::up(value.strict()?).live()?.0)
    }
}

#[diagnostic::do_not_recommend]
impl<'a, C: Class<Data = C> + Clone + 'a> Parameter<'a, Object<C>, Passed<4, ()>> for C {
    #[inline]
    fn take(value: Res<crate::data::Obj<'a, C>>, _: Cx<'a>) -> Try<Self> {
        Ok(value.strict()?.live()?.0.clone())
    }
}

#[diagnostic::do_not_recommend]
impl<'a, T: Conforms<'a, Enumeration<E>, ()>, E: Enum> Parameter<'a, T, Passed<5, ()>> for E {
    #[inline]
    fn take(value: Res<T::Value<'a>>, _: Cx<'a>) -> Try<Self> {
        E::from_key(T::convert(value.strict()?).key).ok_or(Reason::BadArgument)
    }
}

#[diagnostic::do_not_recommend]
impl<'a, T: Conforms<'a, Enumeration<E>, ()>, E: Enum> Parameter<'a, T, Passed<6, ()>> for &'a E {
    #[inline]
    fn take(value: Res<T::Value<'a>>, _: Cx<'a>) -> Try<Self> {
        E::at_key(T::convert(value.strict()?).key).ok_or(Reason::BadArgument)
    }
}

#[diagnostic::do_not_recommend]
impl<'a, R: 'static> Parameter<'a, DataType<R>, Passed<7, ()>> for &'a R {
    #[inline]
    fn take(value: Res<crate::data::Foreign<'a>>, _: Cx<'a>) -> Try<Self> {
        value.strict()?.get().ok_or(Reason::WrongType)
    }
}

#[diagnostic::do_not_recommend]
impl<'a, R: Clone + 'static> Parameter<'a, DataType<R>, Passed<8, ()>> for R {
    #[inline]
    fn take(value: Res<crate::data::Foreign<'a>>, _: Cx<'a>) -> Try<Self> {
        value.strict()?.get().cloned().ok_or(Reason::WrongType)
    }
}

#[diagnostic::do_not_recommend]
impl<'a, T: Type + 'a, R: Wraps<Inner>, Inner: Parameter<'a, T, P>, P>
    Parameter<'a, T, Passed<9, (Inner, P)>> for R
{
    #[inline]
    fn take(value: Res<T::Value<'a>>, cx: Cx<'a>) -> Try<Self> {
        Inner::take(value, cx).map(R::wrap)
    }
}

#[diagnostic::do_not_recommend]
impl<'a, T: Type + 'a, R: Wraps<Inner>, Inner: Parameter<'a, T, P>, P>
    Parameter<'a, T, Passed<10, (Inner, P)>> for &'a R
{
    fn take(value: Res<T::Value<'a>>, cx: Cx<'a>) -> Try<Self> {
        Ok(cx.keep(R::wrap(Inner::take(value, cx)?)))
    }
}

#[diagnostic::do_not_recommend]
impl<'a, T: Type + 'a, R, P> Parameter<'a, T, Passed<11, P>> for &'a Vec<R>
where
    Vec<R>: Parameter<'a, T, P>,
{
    fn take(value: Res<T::Value<'a>>, cx: Cx<'a>) -> Try<Self> {
        Ok(cx.keep(Vec::take(value, cx)?))
    }
}

/// Lets `null` stand for an `Option` of an object or scalar.
macro_rules! null_for {
    ($($how:literal $rust:ty where [$($bounds:tt)*];)*) => {$(
        #[diagnostic::do_not_recommend]
        impl<'a, R: $($bounds)*> Parameter<'a, OclVoid, Passed<$how, ()>> for $rust {
            fn take(value: Res<<OclVoid as Type>::Value<'a>>, _: Cx<'a>) -> Try<Self> {
                value.strict().map(|never| match never {})
            }
        }
    )*};
}

null_for! {
    14 R where [crate::OclModel<Type = Object<R>> + Class];
    15 &'a R where [crate::OclModel<Type = Object<R>> + Class];
    16 R where [crate::Scalar];
    17 &'a R where [crate::Scalar];
}

macro_rules! sets {
    ($($(#[$cfg:meta])* $rust:ty where [$($bounds:tt)*];)*) => {$(
        $(#[$cfg])*
        #[diagnostic::do_not_recommend]
        impl<'a, T: Type + 'a, R: $($bounds)*, P> Parameter<'a, T, Passed<12, P>> for &'a $rust
        where
            Vec<R>: Parameter<'a, T, P>,
        {
            fn take(value: Res<T::Value<'a>>, cx: Cx<'a>) -> Try<Self> {
                Ok(cx.keep(Vec::take(value, cx)?.into_iter().collect()))
            }
        }
    )*};
}

sets! {
    alloc::collections::BTreeSet<R> where [Ord];
    #[cfg(feature = "std")]
    std::collections::HashSet<R> where [Eq + core::hash::Hash];
}

#[cfg(feature = "std")]
#[diagnostic::do_not_recommend]
impl<'a> Parameter<'a, DataType<std::path::PathBuf>, Passed<13, ()>> for &'a std::path::Path {
    fn take(value: Res<crate::data::Foreign<'a>>, _: Cx<'a>) -> Try<Self> {
        Ok(value.strict()?.get::<std::path::PathBuf>().ok_or(Reason::WrongType)?)
    }
}
