//! Enums: as enumerations, and as abstract classes.

use super::{ModelType, OclModel, reader::Reader};
use crate::{
    context::Cx,
    types::{
        Class, No, OclBoolean, OclEnum, OclInteger, OclLiteral, OclObject, OclReal, OclScalar,
        OclString, Type, Val,
        literals::{self, Enum, HasLiteral, HasVariant, typed, variant_of},
        names::{Missing, Name},
    },
    value::{Any, Lit, Plain},
};

/// Reads an enum without data.
pub struct Literals;

impl<E: Enum> Reader<E> for Literals {
    type Type = OclEnum<E>;
    type Out<'a> = Val<'a, OclEnum<E>>;
    type Shared = No;

    #[inline]
    fn read<'a>(value: &'a E, _: Cx<'a>) -> Self::Out<'a> {
        Val(Ok(literals::literal_of(value)))
    }

    #[inline]
    fn read_owned<'a>(value: E, _: Cx<'a>) -> Self::Out<'a>
    where
        E: 'a,
    {
        Val(Ok(literals::literal_of(&value)))
    }

    #[inline]
    fn plain_keys<'a>(value: &'a E, f: &mut impl FnMut(Plain<'a>)) -> bool {
        f(Plain::Literal(literals::literal_of(value)));
        true
    }

    fn key(value: &Any<'_>) -> Option<Option<E>> {
        if let Any::Literal(literal) = value { Some(variant_of(*literal)) } else { None }
    }
}

/// `#name`.
#[inline]
pub fn literal<'a, N: Name>() -> Val<'a, OclLiteral<N>> {
    Val(Ok(Lit { key: N::KEY, name: N::TEXT, of: None }))
}

/// A type whose values `Type::name` can name.
#[diagnostic::on_unimplemented(
    message = "OCL type error: `{Self}` has no literal `{N}`",
    label = "not a variant of an enum"
)]
pub trait HasLiterals<N> {
    type Type: Type;

    fn named<'a>() -> Val<'a, Self::Type>;
}

#[diagnostic::do_not_recommend]
impl<E: Enum + HasLiteral<N>, N: Name> HasLiterals<N> for OclEnum<E> {
    type Type = Self;

    #[inline]
    fn named<'a>() -> Val<'a, Self> {
        Val(Ok(typed(Lit { key: N::KEY, name: N::TEXT, of: None }, E::ENUMERATION)))
    }
}

#[diagnostic::do_not_recommend]
impl<C: Class + HasLiteral<N>, N: Name> HasLiterals<N> for OclObject<C> {
    type Type = OclLiteral<N>;

    #[inline]
    fn named<'a>() -> Val<'a, OclLiteral<N>> {
        literal()
    }
}

/// Where `F::NAME` looks for a Rust constant: in `F`, unless it may name a variant there.
pub type ConstantsOf<F> = <ModelType<F> as HasConstants<F>>::Holder;

pub trait HasConstants<F> {
    type Holder;
}

macro_rules! constants_in {
    ($([$($generics:tt)*] $ocl:ty => $holder:ty;)*) => {$(
        impl<F, $($generics)*> HasConstants<F> for $ocl {
            type Holder = $holder;
        }
    )*};
}

constants_in! {
    [E] OclEnum<E> => ();
    [C: Class] OclObject<C> => C::Constants;
    [T] OclScalar<T> => F;
    [] OclBoolean => F;
    [] OclInteger => F;
    [] OclReal => F;
    [] OclString => F;
}

/// What Rust has under `T::N`: a constant, or `Missing`, and then it is a literal.
#[diagnostic::on_unimplemented(
    message = "OCL type error: `{T}` has no literal or constant `{N}`",
    label = "neither a variant of an enum, nor a Rust constant whose type is in the model"
)]
pub trait ConstantOrLiteral<'a, T, N> {
    type Type: Type;

    fn read(self, cx: Cx<'a>) -> Val<'a, Self::Type>;
}

#[diagnostic::do_not_recommend]
impl<'a, T: HasLiterals<N>, N> ConstantOrLiteral<'a, T, N> for Missing {
    type Type = T::Type;

    #[inline]
    fn read(self, _: Cx<'a>) -> Val<'a, T::Type> {
        T::named()
    }
}

#[diagnostic::do_not_recommend]
impl<'a, V: OclModel + 'a, T, N> ConstantOrLiteral<'a, T, N> for V {
    type Type = ModelType<V>;

    #[inline]
    fn read(self, cx: Cx<'a>) -> Val<'a, Self::Type> {
        V::Reader::read_owned(self, cx.loose())
    }
}

/// An enum with data that has a variant named `N`.
#[diagnostic::on_unimplemented(
    message = "OCL type error: `{Self}` has no subclass `{N}`",
    label = "not a variant of an enum with data"
)]
pub trait HasSubclass<N> {
    type Type: Type;
}

#[diagnostic::do_not_recommend]
impl<E: HasVariant<N::Key, Class: Class>, N: Name> HasSubclass<N> for E {
    type Type = OclObject<E::Class>;
}
