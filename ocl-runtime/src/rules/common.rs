//! The least common type of types that are built alike, worked out part by part.

use crate::types::{
    AnyCollection, Bag, Boolean, CollectionType, DataType, Enumeration, Integer, Object, OclAny,
    OclString, OclType, OclVoid, OrderedSet, Part, PartName, Parts, Proper, Real, Sequence, Set,
    Tuple, Type,
};

/// Covers the pairs that traits can tell apart. Different classes, enumerations and part names
/// are left to the later steps of [`Joining`](super::Joining).
pub trait Common<B> {
    type Type: Type;
}

macro_rules! common {
    ($([$($generics:tt)*] $a:ty, $b:ty => $common:ty;)*) => {$(
        impl<$($generics)*> Common<$b> for $a {
            type Type = $common;
        }
    )*};
}

macro_rules! common_both_ways {
    ($($generics:tt $a:ty, $b:ty => $common:ty;)*) => {
        common! { $($generics $a, $b => $common; $generics $b, $a => $common;)* }
    };
}

common! {
    [] OclVoid, OclVoid => OclVoid;
    [] OclAny, OclAny => OclAny;
    [C: crate::model::Class] Object<C>, Object<C> => Object<C>;
    [E: crate::model::Enum] Enumeration<E>, Enumeration<E> => Enumeration<E>;
    [T: 'static] DataType<T>, DataType<T> => DataType<T>;
    [A: CommonParts<B>, B] Tuple<A>, Tuple<B> => Tuple<A::Parts>;
}

common_both_ways! {
    [A: Proper] A, OclVoid => A;
    [A: Proper] A, OclAny => OclAny;
    [] OclAny, OclVoid => OclAny;
    [] Integer, Real => Real;
    [] Integer, Boolean => OclAny;
    [] Integer, OclString => OclAny;
    [] Integer, OclType => OclAny;
    [] Real, Boolean => OclAny;
    [] Real, OclString => OclAny;
    [] Real, OclType => OclAny;
    [] Boolean, OclString => OclAny;
    [] Boolean, OclType => OclAny;
    [] OclString, OclType => OclAny;
    [P, C: CollectionType] Tuple<P>, C => OclAny;
}

macro_rules! basic_types {
    ($($basic:ty),*) => {$(
        common! { [] $basic, $basic => $basic; }
        common_both_ways! {
            [C: CollectionType] $basic, C => OclAny;
            [P] $basic, Tuple<P> => OclAny;
        }
    )*};
}

basic_types!(Boolean, Integer, Real, OclString, OclType);

macro_rules! collection_types {
    () => {};
    ($kind:ident $($other:ident)*) => {
        common! {
            [A: Common<B>, B] $kind<A>, $kind<B> => $kind<A::Type>;
            $([A: Common<B>, B] $kind<A>, $other<B> => AnyCollection<A::Type>;
            [A: Common<B>, B] $other<A>, $kind<B> => AnyCollection<A::Type>;)*
        }
        collection_types!($($other)*);
    };
}

collection_types!(Set Bag Sequence OrderedSet AnyCollection);

/// As [`Common`], for the parts of two tuples with the same names.
pub trait CommonParts<B> {
    type Parts: Parts;
}

impl CommonParts<()> for () {
    type Parts = ();
}

impl<N, A, As, M, B, Bs> CommonParts<(Part<M, B>, Bs)> for (Part<N, A>, As)
where
    N: PartName,
    M: PartName<Key = N::Key>,
    A: Common<B>,
    As: CommonParts<Bs>,
{
    type Parts = (Part<N, A::Type>, As::Parts);
}
