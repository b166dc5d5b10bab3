//! Which types can be equal, and which have an order.

use core::cmp::Ordering;

use super::{LiteralsOf, Untyped};
use crate::{
    data::{Any, Data, Number},
    eval::{Name, Try},
    model::{Class, Enum, FamilyOf},
    types::{
        AnyCollection, Bag, Boolean, ComparableParts, DataType, Enumeration, Integer, Literal,
        Literals, NoOperand, Object, OclAny, OclInvalid, OclString, OclType, OclVoid, OrderedSet,
        Parts, Proper, Real, Sequence, Set, Tuple, Type,
    },
};

/// A value of `Self` can equal a value of `B`.
#[diagnostic::on_unimplemented(
    message = "OCL type error: cannot compare `{Self}` with `{B}`",
    label = "no value has both types, so they are never equal"
)]
pub trait Comparable<B> {
    fn equal<'a>(a: &Self::Value<'a>, b: &B::Value<'a>) -> bool
    where
        Self: Type + 'a,
        B: Type + 'a;
}

macro_rules! comparable {
    ($($(#[$attribute:meta])* [$($generics:tt)*] $a:ty, $b:ty: |$x:pat_param, $y:pat_param| $equal:expr;)*) => {$(
        $(#[$attribute])*
        impl<$($generics)*> Comparable<$b> for $a {
            #[cfg_attr(not(debug_assertions), inline(always))]
            fn equal<'a>($x: &<$a as Type>::Value<'a>, $y: &<$b as Type>::Value<'a>) -> bool
            where
                $a: 'a,
                $b: 'a,
            {
                $equal
            }
        }
    )*};
}

/// As `comparable!`, for pairs that an error should not offer as alternatives.
macro_rules! quietly_comparable {
    ($([$($generics:tt)*] $a:ty, $b:ty: |$x:pat_param, $y:pat_param| $equal:expr;)*) => {
        comparable! { $(#[diagnostic::do_not_recommend] [$($generics)*] $a, $b: |$x, $y| $equal;)* }
    };
}

quietly_comparable! {
    [B: Type] OclVoid, B: |_, _| false;
    [A: Proper] A, OclVoid: |_, _| false;
    [] OclAny, OclVoid: |_, _| false;
    [] OclAny, OclAny: |a, b| a.equal(b);
    [B: Proper] OclAny, B: |a, b| a.equal(&b.clone().into_any());
    [A: Proper] A, OclAny: |a, b| Any::equal(b, &a.clone().into_any());
    [] OclInvalid, OclInvalid: |_, _| false;
    [] Boolean, Boolean: |a, b| a == b;
    [] Integer, Integer: |a, b| a == b;
    [] Integer, Real: |a, b| Number::Integer(*a).equal(b);
    [] Real, Integer: |a, b| a.equal(&Number::Integer(*b));
    [] Real, Real: |a, b| a.equal(b);
    [] OclString, OclString: |a, b| a.equal(b);
    [] OclType, OclType: |a, b| a == b;
    [T: 'static] DataType<T>, DataType<T>: |a, b| a.equal(b);
    [E: Enum] Enumeration<E>, Enumeration<E>: |a, b| a.equal(b);
    [N: Name, M: Name] Literal<N>, Literal<M>: |a, b| a.equal(b);
    [N: Name, A: 'static, B: 'static] Literal<N>, Literals<A, B>: |a, b| a.equal(b);
    [N: Name, A: 'static, B: 'static] Literals<A, B>, Literal<N>: |a, b| a.equal(b);
    [A: 'static, B: 'static, C: 'static, D: 'static] Literals<A, B>, Literals<C, D>: |a, b| a.equal(b);
    [A: Parts + ComparableParts<B>, B: Parts] Tuple<A>, Tuple<B>: |a, b| <A as ComparableParts<B>>::equal(a, b);
}

macro_rules! literals_compare {
    ($([$($generics:tt)*] $literal:ty;)*) => {$(
        #[diagnostic::do_not_recommend]
        impl<E: Enum, $($generics)*> Comparable<$literal> for Enumeration<E> where $literal: LiteralsOf<E> {
            literals_compare!(Self, $literal: |a, b| a.equal(b));
        }

        #[diagnostic::do_not_recommend]
        impl<E: Enum, $($generics)*> Comparable<Enumeration<E>> for $literal where Self: LiteralsOf<E> {
            literals_compare!(Self, Enumeration<E>: |a, b| a.equal(b));
        }

        #[diagnostic::do_not_recommend]
        impl<C: Class, $($generics)*> Comparable<$literal> for Object<C> where $literal: LiteralsOf<C> {
            literals_compare!(Self, $literal: |a, b| a.instance.class().__parts.key == b.key);
        }

        #[diagnostic::do_not_recommend]
        impl<C: Class, $($generics)*> Comparable<Object<C>> for $literal where Self: LiteralsOf<C> {
            literals_compare!(Self, Object<C>: |a, b| b.instance.class().__parts.key == a.key);
        }
    )*};
    ($a:ty, $b:ty: |$x:ident, $y:ident| $equal:expr) => {
        #[cfg_attr(not(debug_assertions), inline(always))]
        fn equal<'a>($x: &<$a as Type>::Value<'a>, $y: &<$b as Type>::Value<'a>) -> bool
        where
            $a: 'a,
            $b: 'a,
        {
            $equal
        }
    };
}

literals_compare! {
    [N: Name] Literal<N>;
    [A: 'static, B: 'static] Literals<A, B>;
}

/// The classes that descend from the root class `C` alone.
pub struct Descendants<C>(C);
/// A class with several roots.
pub struct Mixed;

/// Two families of classes that can share an object.
pub trait Related<B> {}

impl<C> Related<Descendants<C>> for Descendants<C> {}
impl<C> Related<Mixed> for Descendants<C> {}
impl<B> Related<B> for Mixed {}

#[diagnostic::do_not_recommend]
impl<A: Class, B: Class> Comparable<Object<B>> for Object<A>
where
    FamilyOf<A>: Related<FamilyOf<B>>,
{
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn equal<'a>(a: &<Self as Type>::Value<'a>, b: &<Object<B> as Type>::Value<'a>) -> bool
    where
        Self: 'a,
        Object<B>: 'a,
    {
        a.same(*b)
    }
}

macro_rules! collections_compare {
    ($($a:ident $b:ident),*) => {
        quietly_comparable! {$(
            [A: Type + Comparable<B>, B: Type] $a<A>, $b<B>: |a, b| a.equal_by(b, <A as Comparable<B>>::equal);
        )*}
    };
}

collections_compare!(
    Set Set, Bag Bag, Sequence Sequence, OrderedSet OrderedSet, AnyCollection AnyCollection,
    AnyCollection Set, AnyCollection Bag, AnyCollection Sequence, AnyCollection OrderedSet,
    Set AnyCollection, Bag AnyCollection, Sequence AnyCollection, OrderedSet AnyCollection
);

/// A value of `Self` can be less or greater than a value of `B`.
#[diagnostic::on_unimplemented(
    message = "OCL type error: there is no order between `{Self}` and `{B}`",
    label = "both must be numbers, or strings, or of one Rust type that is `PartialOrd`"
)]
pub trait Ordered<'a, B: Type + 'a>: Type + 'a {
    fn compare(a: &Self::Value<'a>, b: &B::Value<'a>) -> Try<Ordering>;
}

macro_rules! ordered {
    ($([$($generics:tt)*] $a:ty, $b:ty: |$x:pat_param, $y:pat_param| $compare:expr;)*) => {$(
        #[diagnostic::do_not_recommend]
        impl<'a, $($generics)*> Ordered<'a, $b> for $a {
            #[cfg_attr(not(debug_assertions), inline(always))]
            fn compare($x: &Self::Value<'a>, $y: &<$b as Type>::Value<'a>) -> Try<Ordering> {
                $compare
            }
        }
    )*};
}

ordered! {
    [B: Type + 'a] OclVoid, B: |never, _| match *never {};
    [A: Proper + Ordered<'a, A>] A, OclVoid: |_, never| match *never {};
    [A: Proper + 'a] A, NoOperand<true>: |_, _| Err(crate::Reason::Unordered);
    [A: Proper + 'a] A, NoOperand<false>: |_, _| Err(crate::Reason::Unordered);
    [] Integer, Integer: |a, b| Ok(a.cmp(b));
    [] Integer, Real: |a, b| Ok(Number::Integer(*a).compare(*b));
    [] Real, Integer: |a, b| Ok(a.compare(Number::Integer(*b)));
    [] Real, Real: |a, b| Ok(a.compare(*b));
    [] OclString, OclString: |a, b| Ok(a.order(b));
    [T: PartialOrd + 'static] DataType<T>, DataType<T>: |a, b| by_rust(Self::rust(a)?, Self::rust(b)?);
    [C: Class<Data: PartialOrd> + 'a] Object<C>, Object<C>: |a, b| by_rust(Self::rust(a)?, Self::rust(b)?);
    [E: Enum + PartialOrd] Enumeration<E>, Enumeration<E>: |a, b| by_rust(Self::rust(a)?, Self::rust(b)?);
    [E: Enum + PartialOrd, L: Untyped + LiteralsOf<E>] Enumeration<E>, L: |a, b| Self::compare_keys(*a, L::literal(b));
    [E: Enum + PartialOrd, L: Untyped + LiteralsOf<E>] L, Enumeration<E>: |a, b| Enumeration::<E>::compare_keys(L::literal(a), *b);
}

impl<E: Enum + PartialOrd> Enumeration<E> {
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn compare_keys(a: crate::data::Lit, b: crate::data::Lit) -> Try<Ordering> {
        by_rust(Self::rust(&a)?, Self::rust(&b)?)
    }
}

#[cfg_attr(not(debug_assertions), inline(always))]
pub(crate) fn by_rust<T: PartialOrd + ?Sized>(a: &T, b: &T) -> Try<Ordering> {
    crate::contract::as_query(|| a.partial_cmp(b).ok_or(crate::Reason::Unordered))
}
