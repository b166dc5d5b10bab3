//! Conformance: where a value of one type may stand for another.

use super::Extends;
use crate::{
    Reason,
    outcome::Try,
    types::{
        Class, NotInModel, OclAny, OclBag, OclBoolean, OclCollection, OclEnum, OclInteger,
        OclLiteral, OclLiterals, OclObject, OclOrderedSet, OclReal, OclScalar, OclSequence, OclSet,
        OclString, OclTuple, OclType, OclVoid, Part, Type, Val,
        literals::{Enum, LiteralsOf},
        names::Name,
        ocl_type::Proper,
        tuple::{PartName, Parts},
    },
    value::{Any, Coll, Element, Number},
};

/// `Self` conforms to `B`. rustc infers `P`, the way up the class hierarchy.
#[diagnostic::on_unimplemented(
    message = "OCL type error: expected `{B}`, found `{Self}`",
    label = "`{Self}` does not conform to `{B}`"
)]
pub trait Conforms<B: Type, P>: Type {
    /// Whether `change` does anything. Mostly a value is the same `Any` under both types.
    const CHANGES: bool = false;

    fn change(any: Any<'_>) -> Try<Any<'_>> {
        Ok(any)
    }

    #[inline]
    fn convert(value: Val<'_, Self>) -> Val<'_, B> {
        match value.into_any() {
            Ok(any) if const { Self::CHANGES } => {
                Val::from_any(Self::change(any).map_err(Into::into))
            }
            any => Val::from_any(any),
        }
    }
}

macro_rules! conforms {
    ($([$($generics:tt)*] $from:ty => $to:ty $(: |$value:ident| $convert:expr)?;)*) => {$(
        #[diagnostic::do_not_recommend]
        impl<$($generics)*> Conforms<$to, ()> for $from {
            $(#[inline]
            fn convert($value: Val<'_, Self>) -> Val<'_, $to> {
                $convert
            })?
        }
    )*};
}

conforms! {
    [B: Type] OclVoid => B;
    [] OclAny => OclAny: |value| value;
    [] OclBoolean => OclBoolean: |value| value;
    [] OclInteger => OclInteger: |value| value;
    [] OclInteger => OclReal: |value| Val(value.0.map(Number::Integer));
    [] OclReal => OclReal: |value| value;
    [] OclString => OclString: |value| value;
    [] OclType => OclType: |value| value;
    [T: 'static] OclScalar<T> => OclScalar<T>: |value| value;
    [T: ?Sized, E] NotInModel<T, E> => NotInModel<T, E>: |value| value;
    [E: Enum] OclEnum<E> => OclEnum<E>: |value| value;
    [N: Name, A: 'static, B: 'static] OclLiteral<N> => OclLiterals<A, B>;
    [A: 'static, B: 'static, C: 'static, D: 'static] OclLiterals<A, B> => OclLiterals<C, D>;
}

#[diagnostic::do_not_recommend]
impl<A: Proper> Conforms<OclAny, ()> for A {
    const CHANGES: bool = A::OUTSIDE;

    fn change(any: Any<'_>) -> Try<Any<'_>> {
        if A::OUTSIDE { Err(Reason::NotInModel) } else { Ok(any) }
    }
}

macro_rules! literals_conform {
    ($([$($generics:tt)*] $from:ty;)*) => {$(
        #[diagnostic::do_not_recommend]
        impl<E: Enum, $($generics)*> Conforms<OclEnum<E>, ()> for $from where Self: LiteralsOf<E> {
            const CHANGES: bool = true;

            #[inline]
            fn change(any: Any<'_>) -> Try<Any<'_>> {
                Ok(OclEnum::<E>::adopt(any))
            }
        }
    )*};
}

literals_conform! {
    [N: Name] OclLiteral<N>;
    [A: 'static, B: 'static] OclLiterals<A, B>;
}

#[diagnostic::do_not_recommend]
impl<A: Extends<B, P>, B: Class, P> Conforms<OclObject<B>, P> for OclObject<A> {
    #[inline]
    fn convert(object: Val<'_, Self>) -> Val<'_, OclObject<B>> {
        Val(match object.0 {
            Ok(object) => Ok(A::up(object)),
            Err(undefined) => Err(undefined),
        })
    }
}

macro_rules! collections_conform {
    ($($from:ident => $($to:ident)*;)*) => {$($(
        #[diagnostic::do_not_recommend]
        impl<A: Conforms<B, P>, B: Type, P> Conforms<$to<B>, P> for $from<A> {
            const CHANGES: bool = A::CHANGES;

            fn change(any: Any<'_>) -> Try<Any<'_>> {
                let Any::Collection(all) = any else { return Ok(any) };
                all.map(&mut A::change).map(Any::Collection)
            }
        }
    )*)*};
}

collections_conform! {
    OclSet => OclSet OclCollection;
    OclBag => OclBag OclCollection;
    OclSequence => OclSequence OclCollection;
    OclOrderedSet => OclOrderedSet OclCollection;
    OclCollection => OclCollection;
}

/// As [`Conforms`], for the parts of two tuples with the same names.
pub trait PartsConform<B, P> {
    const CHANGES: bool = false;

    fn change(_: &mut [(&'static str, Element<'_>)]) -> Try<()> {
        Ok(())
    }
}

impl PartsConform<(), ()> for () {}

impl<N, A, As, M, B, Bs, P, Ps> PartsConform<(Part<M, B>, Bs), (P, Ps)> for (Part<N, A>, As)
where
    N: PartName,
    M: PartName<Key = N::Key>,
    A: Conforms<B, P>,
    B: Type,
    As: PartsConform<Bs, Ps>,
{
    const CHANGES: bool = A::CHANGES || As::CHANGES;

    fn change(parts: &mut [(&'static str, Element<'_>)]) -> Try<()> {
        let [(_, first), rest @ ..] = parts else { return Ok(()) };
        *first = first.take().map(A::change).transpose()?;
        As::change(rest)
    }
}

#[diagnostic::do_not_recommend]
impl<A: Parts + PartsConform<B, P>, B: Parts, P> Conforms<OclTuple<B>, P> for OclTuple<A> {
    const CHANGES: bool = A::CHANGES;

    fn change(mut any: Any<'_>) -> Try<Any<'_>> {
        if let Any::Tuple(parts) = &mut any {
            A::change(alloc::rc::Rc::make_mut(parts).as_mut_slice())?;
        }
        Ok(any)
    }
}

/// How a value of type `A` becomes a `B`.
pub trait Conversion<A: Type, B: Type> {
    fn one(value: Val<'_, A>) -> Val<'_, B>;

    fn all(values: Coll<'_>) -> Try<Coll<'_>> {
        Ok(values)
    }
}

/// The types are the same.
pub struct Same;

impl<A: Type> Conversion<A, A> for Same {
    #[inline]
    fn one(value: Val<'_, A>) -> Val<'_, A> {
        value
    }
}

/// One type conforms to the other.
pub struct Widen<P>(P);

impl<A: Conforms<B, P>, B: Type, P> Conversion<A, B> for Widen<P> {
    #[inline]
    fn one(value: Val<'_, A>) -> Val<'_, B> {
        A::convert(value)
    }

    fn all(values: Coll<'_>) -> Try<Coll<'_>> {
        if const { A::CHANGES } { values.map(&mut A::change) } else { Ok(values) }
    }
}
