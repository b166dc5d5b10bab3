//! Which types can be equal.

use alloc::rc::Rc;

use super::{
    Class, NotInModel, OclAny, OclBag, OclBoolean, OclCollection, OclEnum, OclInteger, OclInvalid,
    OclLiteral, OclLiterals, OclObject, OclOrderedSet, OclReal, OclScalar, OclSequence, OclSet,
    OclString, OclTuple, OclType, OclVoid, Part, Repr, Type, ValueOf,
    class::FamilyOf,
    foreign::WithEq,
    literals::{Enum, LiteralsOf},
    names::Name,
    ocl_type::Proper,
    tuple::{PartName, Parts},
};
use crate::{
    Reason,
    context::Cx,
    value::{Any, Number},
};

/// A value of `Self` can equal a value of `B`.
#[diagnostic::on_unimplemented(
    message = "OCL type error: cannot compare `{Self}` with `{B}`",
    label = "no value has both types, so they are never equal"
)]
pub trait Comparable<B> {
    /// As that of `Any`; an impl may know a shorter way.
    #[inline]
    fn equal<'a>(a: &Self::Value<'a>, b: &B::Value<'a>, cx: Cx<'a>) -> bool
    where
        Self: Type,
        B: Type,
    {
        a.clone().into_any().equal(&b.clone().into_any(), cx)
    }
}

/// The value as an OclAny. One that is not in the model cannot be one, and fails the evaluation.
pub fn as_any<'a, T: Type>(value: T::Value<'a>, cx: Cx<'a>) -> Any<'a> {
    if const { T::OUTSIDE } {
        cx.fail(Reason::NotInModel);
        return Any::Type(Rc::new(T::describe()));
    }
    value.into_any()
}

macro_rules! comparable {
    ($([$($generics:tt)*] $a:ty, $b:ty $(where [$($bounds:tt)*])? $(: |$x:pat_param, $y:pat_param, $cx:pat_param| $equal:expr)?;)*) => {$(
        #[diagnostic::do_not_recommend]
        impl<$($generics)*> Comparable<$b> for $a $(where $($bounds)*)? {
            $(#[inline]
            fn equal<'a>($x: &ValueOf<'a, $a>, $y: &ValueOf<'a, $b>, $cx: Cx<'a>) -> bool {
                $equal
            })?
        }
    )*};
}

comparable! {
    [B: Type] OclVoid, B;
    [A: Proper] A, OclVoid;
    [] OclAny, OclVoid;
    [] OclAny, OclAny;
    [B: Proper] OclAny, B: |a, b, cx| a.equal(&as_any::<B>(b.clone(), cx), cx);
    [A: Proper] A, OclAny: |a, b, cx| Any::equal(b, &as_any::<A>(a.clone(), cx), cx);
    [] OclInvalid, OclInvalid;
    [] OclBoolean, OclBoolean: |a, b, _| a == b;
    [] OclInteger, OclInteger: |a, b, _| a == b;
    [] OclInteger, OclReal: |a, b, _| b.compare(Number::Integer(*a)).is_eq();
    [] OclReal, OclInteger: |a, b, _| a.compare(Number::Integer(*b)).is_eq();
    [] OclReal, OclReal: |a, b, _| a.compare(*b).is_eq();
    [] OclString, OclString: |a, b, _| **a == **b;
    [] OclType, OclType;
    [T: 'static] OclScalar<T>, OclScalar<T>: |a, b, cx| a.equal(*b, cx);
    [E: Enum] OclEnum<E>, OclEnum<E>: |a, b, _| a.key == b.key;
    [N: Name, M: Name] OclLiteral<N>, OclLiteral<M>;
    [N: Name, A: 'static, B: 'static] OclLiteral<N>, OclLiterals<A, B>;
    [N: Name, A: 'static, B: 'static] OclLiterals<A, B>, OclLiteral<N>;
    [A: 'static, B: 'static, C: 'static, D: 'static] OclLiterals<A, B>, OclLiterals<C, D>;
    [A: Parts + Comparable<B>, B: Parts] OclTuple<A>, OclTuple<B>;
    [A: Class, B: Class] OclObject<A>, OclObject<B> where [FamilyOf<A>: Related<FamilyOf<B>>]:
        |a, b, cx| a.handle.equal(b.handle, cx);
    // A parameter meets an `#[ocl(opaque)]` field of its type.
    [T: PartialEq + 'static] NotInModel<T, WithEq>, OclScalar<T>;
    [T: PartialEq + 'static] OclScalar<T>, NotInModel<T, WithEq>;
}

impl<T: ?Sized, A: SameEquality<T, B>, B> Comparable<NotInModel<T, B>> for NotInModel<T, A> {}

#[diagnostic::on_unimplemented(
    message = "OCL type error: values of `{T}` cannot be compared",
    label = "the type is neither in the model nor `PartialEq`",
    note = "give it the bound `PartialEq` or `OclModel`"
)]
pub trait SameEquality<T: ?Sized, Other> {}

impl<T: ?Sized, E> SameEquality<T, E> for E {}

macro_rules! literals_compare {
    ($([$($generics:tt)*] $literal:ty;)*) => {
        comparable! {$(
            [E: Enum, $($generics)*] OclEnum<E>, $literal where [$literal: LiteralsOf<E>]: |a, b, _| a.key == b.key;
            [E: Enum, $($generics)*] $literal, OclEnum<E> where [Self: LiteralsOf<E>]: |a, b, _| a.key == b.key;
            [C: Class, $($generics)*] OclObject<C>, $literal where [$literal: LiteralsOf<C>]:
                |a, b, _| b.names(a.handle.class());
            [C: Class, $($generics)*] $literal, OclObject<C> where [Self: LiteralsOf<C>]:
                |a, b, _| a.names(b.handle.class());
        )*}
    };
}

literals_compare! {
    [N: Name] OclLiteral<N>;
    [A: 'static, B: 'static] OclLiterals<A, B>;
}

macro_rules! collections_compare {
    ($($kind:ident)*) => {
        comparable! {
            [A: Type + Comparable<B>, B: Type] OclCollection<A>, OclCollection<B>;
            $([A: Type + Comparable<B>, B: Type] $kind<A>, $kind<B>;
            [A: Type + Comparable<B>, B: Type] $kind<A>, OclCollection<B>;
            [A: Type + Comparable<B>, B: Type] OclCollection<A>, $kind<B>;)*
        }
    };
}

collections_compare!(OclSet OclBag OclSequence OclOrderedSet);

/// Two lists of parts are comparable if they have the same names, and comparable types.
#[diagnostic::do_not_recommend]
impl Comparable<()> for () {}

#[diagnostic::do_not_recommend]
impl<N, A, As, M, B, Bs> Comparable<(Part<M, B>, Bs)> for (Part<N, A>, As)
where
    N: PartName,
    M: PartName<Key = N::Key>,
    A: Comparable<B>,
    As: Comparable<Bs>,
{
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
