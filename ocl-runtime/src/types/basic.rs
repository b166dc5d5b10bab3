//! The types that are neither collections, tuples nor classes.

use alloc::{borrow::Cow, rc::Rc, string::String};
use core::marker::PhantomData;

use super::{
    Boolean, Copied, DataType, Enumeration, Integer, Literal, Literals, Proper, Real, Single, Type,
    Yes, classless, single,
};
use crate::{
    Reason,
    data::{Any, Foreign, Frozen, Lit, Never, Number, Text},
    eval::{As, Cx, Flow, Name, Table, Try, Val},
    library::{IntegerNames, RealNames, StringNames, TypeNames},
    meta,
    model::Enum,
    value::Dynamic,
};

/// `describe`, `recover` and `export` in one row.
macro_rules! conversions {
    (@ $never_objects:literal; $describe:expr; $pattern:pat => $recover:expr; |$value:pat_param, $cx:pat_param| $export:expr) => {
        const RECOVERABLE: bool = true;
        const NEVER_OBJECTS: bool = $never_objects;
        type Identified = Yes;

        fn describe() -> meta::Type {
            $describe
        }

        #[inline]
        #[allow(unreachable_patterns, reason = "one row takes every value")]
        fn recover<'a>(any: Any<'a>) -> Option<Self::Value<'a>>
        where
            Self: 'a,
        {
            match any {
                $pattern => $recover,
                _ => None,
            }
        }

        #[inline]
        fn export<'a>($value: Self::Value<'a>, $cx: Cx<'a>) -> Try<Self::Output<'a>>
        where
            Self: 'a,
        {
            $export
        }
    };
    ($($row:tt)*) => {
        conversions!(@ true; $($row)*);
    };
}

/// OCL's `Boolean`.
pub enum OclBoolean {}

impl Type for Boolean {
    type Value<'a> = bool;
    type Output<'a> = bool;
    type Old = Copied<bool>;
    type General = OclAny;
    type Names<D, Outer: Table> = Outer;
    single!();
    classless!();
    conversions!(meta::Type::Named("Boolean"); Any::Boolean(value) => Some(value); |value, _| Ok(value));
}

/// OCL's `Integer`.
pub enum OclInteger {}

impl Type for Integer {
    type Value<'a> = i128;
    type Output<'a> = i128;
    type Old = Copied<i128>;
    type General = Real;
    type Names<D, Outer: Table> = IntegerNames<D, Outer>;
    single!();
    classless!();
    conversions!(meta::Type::Named("Integer"); Any::Number(Number::Integer(n)) => Some(n); |n, _| Ok(n));
}

/// OCL's `Real`.
pub enum OclReal {}

impl Type for Real {
    type Value<'a> = Number;
    type Output<'a> = f64;
    type Old = Copied<Number>;
    type General = OclAny;
    type Names<D, Outer: Table> = RealNames<D, Outer>;
    single!();
    classless!();
    conversions!(meta::Type::Named("Real"); Any::Number(x) => Some(x); |x, _| Ok(x.to_printed_f64()));
}

/// OCL's `String`.
pub enum OclString {}

impl Type for OclString {
    type Value<'a> = Text<'a>;
    type Output<'a> = Cow<'a, str>;
    type Old = Frozen;
    type General = OclAny;
    type Names<D, Outer: Table> = StringNames<D, Outer>;
    single!();
    classless!();
    conversions!(meta::Type::Named("String"); Any::String(text) => Some(text); |text, cx| Ok(match text {
        Text::Borrowed(text) if !cx.has_guards() => Cow::Borrowed(text),
        text => Cow::Owned(String::from(&*text)),
    }));
}

/// OCL's `OclAny`, to which every type conforms.
pub enum OclAny {}

impl Type for OclAny {
    type Value<'a> = Any<'a>;
    type Output<'a> = Dynamic;
    type Old = Frozen;
    type General = Self;
    type Names<D, Outer: Table> = Outer;
    single!(Single);
    classless!();
    conversions!(@ false; meta::Type::Named("OclAny"); any => Some(any); |any, _| Ok(Dynamic::of(&any)));

    fn leaves<'a>(value: &Any<'a>, ordered: bool, f: &mut impl FnMut(Val<'a, Self>) -> Flow) -> Flow
    where
        Self: 'a,
    {
        let Any::Collection(nested) = value else { return f(Val::new(value.clone())) };
        let nested = if ordered { nested.clone().arranged() } else { nested.clone() };
        nested.items().iter().try_for_each(|element| match element {
            Some(element) => Self::leaves(element, ordered, f),
            None => f(Val::of_element(None)),
        })
    }
}

/// OCL's `OclVoid`, the type of `null` and `invalid`, which conforms to every type.
pub enum OclVoid {}

impl Type for OclVoid {
    type Value<'a> = Never;
    type Output<'a> = Dynamic;
    type Old = Copied<Never>;
    type General = Self;
    type Names<D, Outer: Table> =
        StringNames<As<D, OclString>, IntegerNames<As<D, Integer>, Outer>>;
    single!();
    classless!();
    conversions!(meta::Type::Named("OclVoid"); Any::Boolean(_) => None; |never, _| match never {});
}

/// OCL's `OclInvalid`, as a value and in type tests. The literal `invalid` is typed [`OclVoid`].
pub enum OclInvalid {}

impl Type for OclInvalid {
    type Value<'a> = Never;
    type Output<'a> = Dynamic;
    type Old = Copied<Never>;
    type General = OclAny;
    type Names<D, Outer: Table> = Outer;
    single!();
    classless!();
    conversions!(meta::Type::Named("OclInvalid"); Any::Boolean(_) => None; |never, _| match never {});
}

/// OCL's `OclType`, the type of `x.oclType()`.
pub enum OclType {}

impl Type for OclType {
    type Value<'a> = Rc<meta::Type>;
    type Output<'a> = meta::Type;
    type Old = Frozen;
    type General = OclAny;
    type Names<D, Outer: Table> = TypeNames<D, Outer>;
    single!();
    classless!();
    conversions!(meta::Type::Named("OclType"); Any::Type(ty) => Some(ty); |ty, _| Ok(Rc::unwrap_or_clone(ty)));
}

/// The enumeration that the Rust enum `E` declares.
pub struct OclEnum<E>(PhantomData<E>);

impl<E: Enum> Type for Enumeration<E> {
    type Value<'a> = Lit;
    type Output<'a> = E;
    type Old = Copied<Lit>;
    type General = OclAny;
    type Names<D, Outer: Table> = Outer;
    type Rust = E;
    single!();
    classless!(with methods);
    conversions!(
        meta::Type::Enumeration(E::ENUMERATION);
        Any::Literal(literal) => {
            let fits = literal.of.is_none_or(|of| of == E::ENUMERATION);
            E::at_key(literal.key).filter(|_| fits).map(E::literal)
        };
        |literal, _| E::from_key(literal.key).ok_or(Reason::WrongType)
    );

    #[inline]
    fn rust<'a>(literal: &Lit) -> Try<&'a E>
    where
        Self: 'a,
    {
        E::at_key(literal.key).ok_or(Reason::WrongType)
    }
}

/// The type of `#name` until it meets its enumeration.
pub struct OclLiteral<N>(PhantomData<N>);

/// The type of an expression that is one of several `#names`.
pub struct OclLiterals<A, B>(PhantomData<(A, B)>);

macro_rules! literal_type {
    () => {
        type Value<'a> = Lit;
        type Output<'a> = Dynamic;
        type Old = Copied<Lit>;
        type General = OclAny;
        type Names<D, Outer: Table> = Outer;
        single!();
        classless!();
        conversions!(
            meta::Type::Named("Enumeration");
            Any::Literal(literal) => Some(literal);
            |literal, _| Ok(Dynamic::of(&Any::Literal(literal)))
        );
    };
}

impl<N: Name> Type for Literal<N> {
    literal_type!();
}

impl<A: 'static, B: 'static> Type for Literals<A, B> {
    literal_type!();
}

/// A Rust type that OCL sees from outside: a [`Scalar`](crate::Scalar) or an opaque field.
pub struct OclScalar<T>(PhantomData<T>);

impl<T: 'static> Type for DataType<T> {
    type Value<'a> = Foreign<'a>;
    type Output<'a> = T;
    type Old = Frozen;
    type General = OclAny;
    type Names<D, Outer: Table> = Outer;
    type Rust = T;
    single!();
    classless!(with methods);
    conversions!(
        meta::Type::Named(crate::model::short_name::<T>());
        Any::Foreign(foreign) => foreign.get::<T>().map(|_| foreign);
        |foreign, _| foreign.cloned().ok_or(Reason::NotCaptured)
    );

    #[inline]
    fn rust<'a>(foreign: &Foreign<'a>) -> Try<&'a T>
    where
        Self: 'a,
    {
        foreign.get().ok_or(Reason::WrongType)
    }
}

impl Proper for Boolean {}
impl Proper for Integer {}
impl Proper for Real {}
impl Proper for OclString {}
impl Proper for OclType {}
impl Proper for OclInvalid {}
impl<E: Enum> Proper for Enumeration<E> {}
impl<N: Name> Proper for Literal<N> {}
impl<A: 'static, B: 'static> Proper for Literals<A, B> {}
impl<T: 'static> Proper for DataType<T> {}

/// Two right operands that no expression has, and that every left operand accepts. Left with one
/// candidate, rustc would infer it before it knows the real operand, and report the wrong types.
pub type NoOperand<const WHICH: bool> = DataType<Nothing<WHICH>>;

pub enum Nothing<const WHICH: bool> {}
