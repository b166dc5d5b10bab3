//! Conformance: where a value of one type may stand for another.

use core::marker::PhantomData;

use crate::{
    data::{Coll, Data, Lit, Never, Number, Obj},
    eval::{Expr, Here, Name, Outer, Val},
    model::{Class, Enum, HasVariant, Link},
    types::{
        Boolean, DataType, Enumeration, Integer, Literal, Literals, Object, OclAny, OclString,
        OclType, OclVoid, Part, PartName, Parts, Proper, Real, Tuple, Type, Values,
    },
};

/// `Self` conforms to `B`. rustc infers `P`, the way up the class hierarchy.
#[diagnostic::on_unimplemented(
    message = "OCL type error: expected `{B}`, found `{Self}`",
    label = "`{Self}` does not conform to `{B}`"
)]
pub trait Conforms<'a, B: Type + 'a, P>: Type + 'a {
    fn convert(value: Self::Value<'a>) -> B::Value<'a>;
}

macro_rules! conforms {
    ($([$($generics:tt)*] $from:ty => $to:ty: |$value:ident| $convert:expr;)*) => {$(
        #[diagnostic::do_not_recommend]
        impl<'a, $($generics)*> Conforms<'a, $to, ()> for $from {
            #[cfg_attr(not(debug_assertions), inline(always))]
            fn convert($value: Self::Value<'a>) -> <$to as Type>::Value<'a> {
                $convert
            }
        }
    )*};
}

conforms! {
    [B: Type + 'a] OclVoid => B: |never| Never::into(never);
    [A: Proper + 'a] A => OclAny: |value| value.into_any();
    [] OclAny => OclAny: |value| value;
    [] Boolean => Boolean: |value| value;
    [] Integer => Integer: |value| value;
    [] Integer => Real: |value| Number::Integer(value);
    [] Real => Real: |value| value;
    [] OclString => OclString: |value| value;
    [] OclType => OclType: |value| value;
    [T: 'static] DataType<T> => DataType<T>: |value| value;
    [E: Enum] Enumeration<E> => Enumeration<E>: |value| value;
    [N: Name, A: 'static, B: 'static] Literal<N> => Literals<A, B>: |value| value;
    [A: 'static, B: 'static, C: 'static, D: 'static] Literals<A, B> => Literals<C, D>: |value| value;
}

impl Never {
    fn into<T>(self) -> T {
        match self {}
    }
}

/// An enum that has a variant named `N`.
#[diagnostic::on_unimplemented(
    message = "OCL type error: `{Self}` has no literal `{N}`",
    label = "not a variant of `{Self}`"
)]
pub trait HasLiteral<N> {}

#[diagnostic::do_not_recommend]
impl<E: HasVariant<N::Key>, N: Name> HasLiteral<N> for E {}

/// A type of `#names` that are all variants of `E`.
pub trait LiteralsOf<E> {}

impl<N, E: HasLiteral<N>> LiteralsOf<E> for Literal<N> {}
impl<A: LiteralsOf<E>, B: LiteralsOf<E>, E> LiteralsOf<E> for Literals<A, B> {}

/// A type of `#names` that have not met their enumeration.
pub trait Untyped: Proper + 'static {
    fn literal<'a>(value: &Self::Value<'a>) -> Lit;
}

impl<N: Name> Untyped for Literal<N> {
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn literal<'a>(value: &Self::Value<'a>) -> Lit {
        *value
    }
}

impl<A: 'static, B: 'static> Untyped for Literals<A, B> {
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn literal<'a>(value: &Self::Value<'a>) -> Lit {
        *value
    }
}

macro_rules! literals_conform {
    ($([$($generics:tt)*] $from:ty;)*) => {$(
        #[diagnostic::do_not_recommend]
        impl<'a, E: Enum, $($generics)*> Conforms<'a, Enumeration<E>, ()> for $from
        where
            Self: LiteralsOf<E>,
        {
            #[cfg_attr(not(debug_assertions), inline(always))]
            fn convert(value: Lit) -> Lit {
                E::at_key(value.key).map_or(value, E::literal)
            }
        }
    )*};
}

literals_conform! {
    [N: Name] Literal<N>;
    [A: 'static, B: 'static] Literals<A, B>;
}

/// `Self` is `B`, or a subclass of it by the way `P`.
#[diagnostic::on_unimplemented(
    message = "OCL type error: `{Self}` is not `{B}`, nor a subclass of it",
    label = "expected an object of class `{B}`"
)]
pub trait Extends<'a, B: Class + 'a, P>: Class + 'a {
    fn up(object: Obj<'a, Self>) -> Obj<'a, B>;
}

/// The way through one of the direct superclasses.
pub struct Through<P>(P);

#[diagnostic::do_not_recommend]
impl<'a, C: Class + 'a> Extends<'a, C, Here> for C {
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn up(object: Obj<'a, C>) -> Obj<'a, C> {
        object
    }
}

#[diagnostic::do_not_recommend]
impl<'a, C, B: Class + 'a, P> Extends<'a, B, Through<P>> for C
where
    C: Class<Supertypes: Reaches<'a, C, B, P>> + 'a,
{
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn up(object: Obj<'a, C>) -> Obj<'a, B> {
        C::Supertypes::up(object)
    }
}

/// A list of links from `C`, of which one leads to `B`.
pub trait Reaches<'a, C: Class + 'a, B: Class + 'a, P> {
    fn up(object: Obj<'a, C>) -> Obj<'a, B>;
}

impl<'a, C, L, Rest, B: Class + 'a, P> Reaches<'a, C, B, Through<P>> for (L, Rest)
where
    C: Class + 'a,
    L: Link<Child = C, Parent: Extends<'a, B, P>>,
{
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn up(object: Obj<'a, C>) -> Obj<'a, B> {
        L::Parent::up(object.view(L::up))
    }
}

impl<'a, C: Class + 'a, L, Rest: Reaches<'a, C, B, P>, B: Class + 'a, P> Reaches<'a, C, B, Outer<P>>
    for (L, Rest)
{
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn up(object: Obj<'a, C>) -> Obj<'a, B> {
        Rest::up(object)
    }
}

#[diagnostic::do_not_recommend]
impl<'a, A: Extends<'a, B, P>, B: Class + 'a, P> Conforms<'a, Object<B>, P> for Object<A> {
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn convert(object: Obj<'a, A>) -> Obj<'a, B> {
        A::up(object)
    }
}

macro_rules! collections_conform {
    ($($from:ident)*) => {$(
        collections_conform!($from => $from);
        collections_conform!($from => AnyCollection);
    )*};
    ($from:ident => $to:ident) => {
        #[diagnostic::do_not_recommend]
        impl<'a, A: Conforms<'a, B, P>, B: Type + 'a, P> Conforms<'a, crate::types::$to<B>, P> for crate::types::$from<A> {
            fn convert(all: Coll<A::Value<'a>>) -> Coll<B::Value<'a>> {
                all.map(A::convert)
            }
        }
    };
}

collections_conform!(Set Bag Sequence OrderedSet);
collections_conform!(AnyCollection => AnyCollection);

pub trait PartsConform<'a, B: Parts + 'a, P>: Parts + 'a {
    fn convert(values: Self::Values<'a>) -> B::Values<'a>;
}

impl<'a> PartsConform<'a, (), ()> for () {
    fn convert((): ()) {}
}

impl<'a, N, A, As, M, B, Bs, P, Ps> PartsConform<'a, (Part<M, B>, Bs), (P, Ps)> for (Part<N, A>, As)
where
    N: PartName,
    M: PartName<Key = N::Key>,
    A: Conforms<'a, B, P>,
    B: Type + 'a,
    As: PartsConform<'a, Bs, Ps>,
    Bs: Parts + 'a,
{
    fn convert(values: Self::Values<'a>) -> Values<M, B::Value<'a>, Bs::Values<'a>> {
        Values::new(values.0.map(A::convert), As::convert(values.1))
    }
}

#[diagnostic::do_not_recommend]
impl<'a, A: PartsConform<'a, B, P>, B: Parts + 'a, P> Conforms<'a, Tuple<B>, P> for Tuple<A> {
    fn convert(values: A::Values<'a>) -> B::Values<'a> {
        A::convert(values)
    }
}

/// How a value of type `A` becomes a `B`.
pub trait Conversion<'a, A: Type + 'a, B: Type + 'a> {
    fn one(value: A::Value<'a>) -> B::Value<'a>;

    fn all(values: Coll<A::Value<'a>>) -> Coll<B::Value<'a>>;
}

/// The types are the same. A collection stays as it is, which keeps `iterate` linear.
pub struct Same;

impl<'a, A: Type + 'a> Conversion<'a, A, A> for Same {
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn one(value: A::Value<'a>) -> A::Value<'a> {
        value
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn all(values: Coll<A::Value<'a>>) -> Coll<A::Value<'a>> {
        values
    }
}

/// One type conforms to the other.
pub struct Widen<P>(P);

impl<'a, A: Conforms<'a, B, P>, B: Type + 'a, P> Conversion<'a, A, B> for Widen<P> {
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn one(value: A::Value<'a>) -> B::Value<'a> {
        A::convert(value)
    }

    fn all(values: Coll<A::Value<'a>>) -> Coll<B::Value<'a>> {
        values.map(A::convert)
    }
}

/// Gives an expression the type `B`, to which it must conform.
#[cfg_attr(not(debug_assertions), inline(always))]
pub fn conform<'a, B: Type + 'a, E: Expr<'a>, P>(expr: E) -> Val<'a, B>
where
    E::Type: Conforms<'a, B, P>,
{
    Val(expr.value().map(E::Type::convert))
}

/// Gives an expression of type `A` the declared type `B`.
pub struct Coercion<A, B, const STEP: u8>(PhantomData<fn() -> (A, B)>);

super::probe_steps!(Coercion<A, B>: 0 1);

#[cfg_attr(not(debug_assertions), inline(always))]
pub fn coercion<'a, B, E: Expr<'a>>(_: &E) -> Coercion<E::Type, B, 0> {
    Coercion(PhantomData)
}

/// As `coercion`, to the type of a variable.
#[cfg_attr(not(debug_assertions), inline(always))]
pub fn coercion_to<'a, B: Type, E: Expr<'a>>(_: PhantomData<B>, _: &E) -> Coercion<E::Type, B, 0> {
    Coercion(PhantomData)
}

#[cfg_attr(not(debug_assertions), inline(always))]
pub fn static_type<'a, E: Expr<'a>>(_: &E) -> PhantomData<E::Type> {
    PhantomData
}

impl<A: Type> Coercion<A, A, 0> {
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn coerce<'a, E: Expr<'a, Type = A>>(&self, expr: E) -> E {
        expr
    }
}

impl<A: Type, B: Type> Coercion<A, B, 1> {
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn coerce<'a, E: Expr<'a, Type = A>, P>(&self, expr: E) -> Val<'a, B>
    where
        A: Conforms<'a, B, P>,
        B: 'a,
    {
        conform(expr)
    }
}
