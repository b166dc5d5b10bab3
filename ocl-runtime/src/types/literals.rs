//! Enumerations, and `#literals` that have not met theirs.

use core::marker::PhantomData;

use super::{
    OclAny, Type,
    names::Name,
    ocl_type::{Copied, NoMethods, Proper, simple},
};
use crate::{
    Reason,
    context::Cx,
    memory::{Typed, Within},
    meta,
    outcome::Try,
    result::Dynamic,
    value::{Any, Lit},
};

/// An enum without data.
pub trait Enum: Sized + 'static {
    const ENUMERATION: &'static meta::Enumeration;

    /// The place of the variant in the declaration.
    fn index(&self) -> usize;

    fn at(index: usize) -> Option<Self>;

    fn lasting(index: usize) -> Option<&'static Self>;
}

#[inline]
pub fn literal_of<E: Enum>(value: &E) -> Lit {
    Lit::at(E::ENUMERATION, value.index())
}

/// The variant that has the literal's name.
#[inline]
pub fn variant_of<E: Enum>(literal: Lit) -> Option<E> {
    E::at(literal.index_in(E::ENUMERATION)?)
}

/// The literal as one of `of`, if that has its name.
#[inline]
pub fn typed(literal: Lit, of: &'static meta::Enumeration) -> Lit {
    literal.index_in(of).map_or(literal, |index| Lit::at(of, index))
}

/// An enum with a variant whose name has the key `K`.
pub trait HasVariant<K> {
    /// The subclass for the variant; for an enumeration, `()`.
    type Class;

    fn is_variant(&self) -> bool;
}

/// An enum that has a variant named `N`.
#[diagnostic::on_unimplemented(
    message = "OCL type error: `{Self}` has no literal `{N}`",
    label = "not a variant of `{Self}`"
)]
pub trait HasLiteral<N> {}

#[diagnostic::do_not_recommend]
impl<E: HasVariant<N::Key>, N: Name> HasLiteral<N> for E {}

/// A type of `#names` that have not met their enumeration.
pub trait Untyped: Proper + for<'a> Type<Value<'a> = Lit> + 'static {}

impl<N: Name> Untyped for OclLiteral<N> {}
impl<A: 'static, B: 'static> Untyped for OclLiterals<A, B> {}

/// A type of `#names` that are all variants of `E`.
pub trait LiteralsOf<E> {}

impl<N, E: HasLiteral<N>> LiteralsOf<E> for OclLiteral<N> {}
impl<A: LiteralsOf<E>, B: LiteralsOf<E>, E> LiteralsOf<E> for OclLiterals<A, B> {}

/// The enumeration that the Rust enum `E` declares.
pub struct OclEnum<E>(PhantomData<E>);

impl<E: Enum> Proper for OclEnum<E> {}

impl<E: Enum> Type for OclEnum<E> {
    type Value<'a> = Lit;
    type Output<'model> = E;
    type Old = Copied<Lit>;
    type General = OclAny;
    type Names<D, Outer> = Outer;

    simple!(E);

    fn describe() -> meta::Type {
        meta::Type::Enumeration(E::ENUMERATION)
    }

    fn admits(any: &Any<'_>) -> bool {
        matches!(any, Any::Literal(literal)
            if literal.of.is_none_or(|of| of == E::ENUMERATION) && literal.index_in(E::ENUMERATION).is_some())
    }

    fn adopt(any: Any<'_>) -> Any<'_> {
        if let Any::Literal(literal) = any {
            Any::Literal(typed(literal, E::ENUMERATION))
        } else {
            any
        }
    }

    fn export<'a, 'model>(literal: Lit, _: Cx<'a>, _: Within<'a, 'model>) -> Try<E>
    where
        Self: 'model,
    {
        variant_of(literal).ok_or(Reason::WrongType)
    }

    #[inline]
    fn rust<'a>(literal: &Lit, _: Cx<'a>) -> Try<Typed<'a, E>> {
        literal
            .index_in(E::ENUMERATION)
            .and_then(E::lasting)
            .map(Typed::new)
            .ok_or(Reason::WrongType)
    }
}

/// The type of `#name` until it meets its enumeration.
pub struct OclLiteral<N>(PhantomData<N>);

/// The type of an expression that is one of several `#names`.
pub struct OclLiterals<A, B>(PhantomData<(A, B)>);

macro_rules! untyped {
    ($([$($generics:tt)*] $name:ty;)*) => {$(
        impl<$($generics)*> Proper for $name {}

        impl<$($generics)*> Type for $name {
            type Value<'a> = Lit;
            type Output<'model> = Dynamic;
            type Old = Copied<Lit>;
            type General = OclAny;
            type Names<D, Outer> = Outer;

            simple!(NoMethods);

            fn describe() -> meta::Type {
                meta::Type::Named("Enumeration")
            }

            fn admits(any: &Any<'_>) -> bool {
                matches!(any, Any::Literal(_))
            }

            fn export<'a, 'model>(literal: Lit, _: Cx<'a>, _: Within<'a, 'model>) -> Try<Dynamic>
            where
                Self: 'model,
            {
                Ok(Dynamic::Literal(literal.name))
            }
        }
    )*};
}

untyped! {
    [N: Name] OclLiteral<N>;
    [A: 'static, B: 'static] OclLiterals<A, B>;
}
