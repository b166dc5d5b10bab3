//! Passing arguments to Rust methods.

use alloc::{borrow::Cow, string::String, vec::Vec};

use super::methods::lend;
use crate::{
    Reason,
    context::Cx,
    expr::Expr,
    model::{Holds, Newtype, Objects, OclModel, Scalar},
    outcome::{Try, Undefined, nullable},
    types::{
        Class, NotInModel, OclBoolean, OclEnum, OclInteger, OclObject, OclReal, OclScalar,
        OclString, OclVoid, Type, Val,
        collection::CollectionType,
        literals::{Enum, variant_of},
    },
    typing::{Conforms, Extends},
    value::{Number, Text},
};

/// Gives arguments a home for `'a`, and text one for `'t`.
#[derive(Clone, Copy)]
pub struct Lender<'a, 't> {
    cx: Cx<'a>,
    literal: &'t str,
    text: fn(Self, Text<'a>) -> &'t str,
}

impl<'a> Lender<'a, '_> {
    #[inline]
    fn keep<T: 'static>(self, value: T) -> &'a T {
        self.cx.arena.keep_plain(value)
    }
}

/// Converts an argument for a Rust method, whose signature decides `R`.
#[inline]
pub fn argument<'a, R: Parameter<'a, 'a, E::Type, P>, E: Expr<'a>, P>(
    value: &E,
    cx: Cx<'a>,
) -> Try<R> {
    #[inline]
    fn text<'a>(lender: Lender<'a, 'a>, text: Text<'a>) -> &'a str {
        match text {
            Text::Borrowed(text) => text,
            built => lender.keep(String::from(&*built)),
        }
    }
    lend::<E::Type>(cx);
    R::take(value.clone().val(cx), Lender { cx, literal: "", text })
}

/// The same for a string literal, which the method may keep.
#[inline]
pub fn text_argument<'a, R: Parameter<'a, 'static, OclString, P>, P>(
    literal: &'static str,
    cx: Cx<'a>,
) -> Try<R> {
    R::take(
        Val(Ok(Text::Borrowed(literal))),
        Lender { cx, literal, text: |lender, _| lender.literal },
    )
}

/// The type of a Rust parameter that takes an OCL `T`.
#[diagnostic::on_unimplemented(
    message = "OCL type error: cannot pass `{T}` for a Rust parameter of type `{Self}`",
    label = "objects are passed by reference, collections as slices or `Vec`s"
)]
pub trait Parameter<'a, 't, T: Type, P>: Sized {
    fn take(value: Val<'a, T>, lender: Lender<'a, 't>) -> Try<Self>;
}

/// The parameter of a method that does not exist.
pub struct Unused;

/// How a Rust value that is not a plain number or string is passed; it keeps the impls apart.
pub struct Passed<const HOW: u8, P = ()>(P);

macro_rules! parameters {
    ($($(#[$cfg:meta])* [$($generics:tt)*] $rust:ty $(where [$($bounds:tt)*])?, $ocl:ty, $how:ty:
        |$value:pat_param, $lender:pat_param| $take:expr;)*) => {$(
        $(#[$cfg])*
        #[diagnostic::do_not_recommend]
        impl<'a, 't, $($generics)*> Parameter<'a, 't, $ocl, $how> for $rust $(where $($bounds)*)? {
            #[inline]
            fn take($value: Val<'a, $ocl>, $lender: Lender<'a, 't>) -> Try<Self> {
                $take
            }
        }
    )*};
}

macro_rules! basic {
    ($($($rust:ty),+ => $ocl:ty: |$value:ident, $lender:pat_param| $convert:expr;)*) => {
        parameters! {$($(
            [T: Conforms<$ocl, ()>] $rust, T, (): |value, $lender| {
                let $value = T::convert(value).strict()?;
                $convert
            };
        )+)*}
    };
}

basic! {
    bool => OclBoolean: |value, _| Ok(value);
    i8, i16, i32, i64, isize, u8, u16, u32, u64, u128, usize => OclInteger: |n, _| n.try_into().map_err(|_| Reason::BadArgument);
    i128 => OclInteger: |n, _| Ok(n);
    f64 => OclReal: |x, _| Ok(x.to_f64());
    f32 => OclReal: |x, _| Ok(if let Number::Literal(x) = x { x.single } else { x.to_f64() as f32 });
    String => OclString: |text, _| Ok(String::from(&*text));
    Cow<'_, str> => OclString: |text, _| Ok(Cow::Owned(String::from(&*text)));
    &'t str => OclString: |text, lender| Ok((lender.text)(lender, text));
    char => OclString: |text, _| text.parse().map_err(|_| Reason::BadArgument);
}

#[cfg(feature = "rust_decimal")]
basic! {
    rust_decimal::Decimal => OclReal: |x, _| x.to_decimal().ok_or(Reason::BadArgument);
}

macro_rules! by_reference {
    ($($rust:ty),*) => {
        parameters! {$(
            [T: Type] &'a $rust where [$rust: Parameter<'a, 't, T, ()>], T, (): |value, lender| Ok(lender.keep(<$rust>::take(value, lender)?));
        )*}
    };
}

by_reference!(
    bool, i8, i16, i32, i64, i128, isize, u8, u16, u32, u64, u128, usize, f32, f64, char, String
);
#[cfg(feature = "rust_decimal")]
by_reference!(rust_decimal::Decimal);

fn null<R>(value: Val<'_, OclVoid>) -> Try<R> {
    value.strict().map(|never| match never {})
}

fn rust<'a, T: Type<Rust: 'a>>(value: Val<'a, T>, lender: Lender<'a, '_>) -> Try<&'a T::Rust> {
    Ok(T::rust(&value.strict()?, lender.cx)?.get())
}

parameters! {
    [T: Type] Unused, T, (): |_, _| Ok(Self);
    [T: Type, R: Parameter<'a, 't, T, P>, P] Option<R>, T, Passed<0, P>:
        |value, lender| nullable(value.0)?.map(|value| R::take(Val(Ok(value)), lender)).transpose();

    [T: CollectionType, R: Parameter<'a, 't, T::Element, P>, P] Vec<R>, T, Passed<1, P>: |value, lender| {
        let all = value.collection(lender.cx)?.arranged(lender.cx);
        all.iter().map(|element| R::take(Val::from_any(element.ok_or(Undefined::Null)), lender)).collect()
    };
    [T: Type, R, P] &'a [R] where [Vec<R>: Parameter<'a, 't, T, P>], T, Passed<2, P>:
        |value, lender| Ok(lender.cx.arena.keep(Vec::take(value, lender)?));
    [T: Type, R, P] &'a Vec<R> where [Vec<R>: Parameter<'a, 't, T, P>], T, Passed<2, P>:
        |value, lender| Ok(lender.cx.arena.keep(Vec::take(value, lender)?));
    [T: Type, R: Ord, P] &'a alloc::collections::BTreeSet<R> where [Vec<R>: Parameter<'a, 't, T, P>], T, Passed<2, P>:
        |value, lender| Ok(lender.cx.arena.keep(Vec::take(value, lender)?.into_iter().collect()));
    #[cfg(feature = "std")]
    [T: Type, R: Eq + core::hash::Hash, P] &'a std::collections::HashSet<R> where [Vec<R>: Parameter<'a, 't, T, P>], T, Passed<2, P>:
        |value, lender| Ok(lender.cx.arena.keep(Vec::take(value, lender)?.into_iter().collect()));

    [A: Extends<C, P>, C: Class<Data = C>, P] &'a C, OclObject<A>, Passed<3, P>:
        |object, lender| Ok(A::up(object.strict()?).live(lender.cx)?.0.get());
    [C: Class<Data = D>, D: Holds<C>] &'a D, OclObject<C>, Passed<16>: |object, lender| rust(object, lender);
    [C: Class<Data = C> + Clone + 'a] C, OclObject<C>, Passed<4>: |object, lender| rust(object, lender).cloned();

    [T: Conforms<OclEnum<E>, ()>, E: Enum] E, T, Passed<5>:
        |literal, _| variant_of(T::convert(literal).strict()?).ok_or(Reason::BadArgument);
    [T: Conforms<OclEnum<E>, ()>, E: Enum] &'a E, T, Passed<6>: |literal, lender| rust(T::convert(literal), lender);

    [R: 'static] &'a R, OclScalar<R>, Passed<7>: |value, lender| rust(value, lender);
    [R: Clone + 'static] R, OclScalar<R>, Passed<8>: |value, lender| rust(value, lender).cloned();
    #[cfg(feature = "std")]
    [] &'a std::path::Path, OclScalar<std::path::PathBuf>, Passed<9>: |value, lender| Ok(rust(value, lender)?);
    [R: ?Sized, E] &'a R, NotInModel<R, E>, Passed<7>: |value, lender| rust(value, lender);
    [R: Clone + 'a, E] R, NotInModel<R, E>, Passed<8>: |value, lender| rust(value, lender).cloned();

    [T: Type, R: Newtype<Inner: Parameter<'a, 't, T, P>>, P] R, T, Passed<10, P>:
        |value, lender| R::wrap(R::Inner::take(value, lender)?).ok_or(Reason::BadArgument);
    [T: Type, R: Newtype<Inner: Parameter<'a, 't, T, P>>, P] &'a R, T, Passed<11, P>:
        |value, lender| Ok(lender.cx.arena.keep(R::wrap(R::Inner::take(value, lender)?).ok_or(Reason::BadArgument)?));

    // These let `null` stand for an `Option` of an object or scalar.
    [R: OclModel<Reader = Objects>] R, OclVoid, Passed<12>: |value, _| null(value);
    [R: OclModel<Reader = Objects>] &'a R, OclVoid, Passed<13>: |value, _| null(value);
    [R: Scalar] R, OclVoid, Passed<14>: |value, _| null(value);
    [R: Scalar] &'a R, OclVoid, Passed<15>: |value, _| null(value);
}
