//! The least common type of types that are built alike, worked out part by part.

use crate::types::{
    Class, OclAny, OclBag, OclBoolean, OclCollection, OclEnum, OclInteger, OclObject,
    OclOrderedSet, OclReal, OclScalar, OclSequence, OclSet, OclString, OclTuple, OclType, OclVoid,
    Part, Type,
    collection::CollectionType,
    literals::Enum,
    ocl_type::Proper,
    tuple::{PartName, Parts},
};

/// Covers the pairs that traits can tell apart. Different classes, enumerations and part names
/// are left to the later steps of [`Unifying`](super::Unifying).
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
    [C: Class] OclObject<C>, OclObject<C> => OclObject<C>;
    [E: Enum] OclEnum<E>, OclEnum<E> => OclEnum<E>;
    [T: 'static] OclScalar<T>, OclScalar<T> => OclScalar<T>;
    [] OclTuple<()>, OclTuple<()> => OclTuple<()>;
}

common_both_ways! {
    [A: Proper] A, OclVoid => A;
    [A: Proper] A, OclAny => OclAny;
    [] OclAny, OclVoid => OclAny;
    [] OclInteger, OclReal => OclReal;
    [] OclInteger, OclBoolean => OclAny;
    [] OclInteger, OclString => OclAny;
    [] OclInteger, OclType => OclAny;
    [] OclReal, OclBoolean => OclAny;
    [] OclReal, OclString => OclAny;
    [] OclReal, OclType => OclAny;
    [] OclBoolean, OclString => OclAny;
    [] OclBoolean, OclType => OclAny;
    [] OclString, OclType => OclAny;
    [P, C: CollectionType] OclTuple<P>, C => OclAny;
}

macro_rules! basic_types {
    ($($basic:ty),*) => {$(
        common! { [] $basic, $basic => $basic; }
        common_both_ways! {
            [C: CollectionType] $basic, C => OclAny;
            [P] $basic, OclTuple<P> => OclAny;
        }
    )*};
}

basic_types!(OclBoolean, OclInteger, OclReal, OclString, OclType);

macro_rules! collection_types {
    () => {};
    ($kind:ident $($other:ident)*) => {
        common! {
            [A: Common<B>, B] $kind<A>, $kind<B> => $kind<A::Type>;
            $([A: Common<B>, B] $kind<A>, $other<B> => OclCollection<A::Type>;
            [A: Common<B>, B] $other<A>, $kind<B> => OclCollection<A::Type>;)*
        }
        collection_types!($($other)*);
    };
}

collection_types!(OclSet OclBag OclSequence OclOrderedSet OclCollection);

impl<N, A, As, M, B, Bs, Rest: Parts> Common<OclTuple<(Part<M, B>, Bs)>>
    for OclTuple<(Part<N, A>, As)>
where
    N: PartName,
    M: PartName<Key = N::Key>,
    A: Common<B>,
    OclTuple<As>: Common<OclTuple<Bs>, Type = OclTuple<Rest>>,
{
    type Type = OclTuple<(Part<N, A::Type>, Rest)>;
}
