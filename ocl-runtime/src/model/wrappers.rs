//! Types that stand for something else: newtypes, and enums of subclasses.

use core::marker::PhantomData;

use super::{
    HoldsObject, field,
    reader::{OnObject, Read, Reader, Traits, stands_for},
};
use crate::{
    Reason,
    context::Cx,
    meta::{self, parts::Step},
    outcome::Flow,
    types::{
        Flag, Type, Val, Yes,
        names::{End, Joined, List},
    },
    typing::Conforms,
    value::{Any, Plain},
    walk::{Field, Walker},
};

/// A struct that is marked `transparent`.
///
/// # Safety
///
/// Only the derive implements it. `inner` gives a field.
#[expect(unsafe_code, reason = "what it gives is trusted to be a part of `self`; see `memory`")]
pub unsafe trait Newtype: Sized {
    type Inner;
    type Reader: Reader<Self::Inner>;

    /// The way to the field, as serde names it.
    const STEPS: &'static [Step];

    fn inner(&self) -> &Self::Inner;

    /// `None` if the struct has other fields, which are skipped.
    fn wrap(inner: Self::Inner) -> Option<Self>;
}

/// Reads a [`Newtype`].
pub struct Unwrapped;

impl<N: Newtype> Reader<N> for Unwrapped {
    type Type = Read<N::Reader, N::Inner>;
    type Out<'a>
        = <N::Reader as Reader<N::Inner>>::Out<'a>
    where
        N: 'a;
    type Shared = <N::Reader as Reader<N::Inner>>::Shared;

    const TRAITS: Traits =
        N::Reader::TRAITS.or(Traits { wrapped: !N::STEPS.is_empty(), ..Traits::NONE });
    stands_for!(N::Reader);

    #[inline]
    fn read<'a>(value: &'a N, cx: Cx<'a>) -> Self::Out<'a> {
        N::Reader::read(value.inner(), cx)
    }

    fn walk<'a>(value: &'a N, cx: Cx<'a>, walker: &mut Walker<'a, '_>) -> Flow {
        if const { N::Reader::TRAITS.objects } {
            walker.within(N::STEPS, false, &mut |walker| N::Reader::walk(value.inner(), cx, walker))
        } else {
            Ok(())
        }
    }

    fn own<'a>(value: &'a N, cx: Cx<'a>, f: OnObject<'_, 'a>) {
        N::Reader::own(value.inner(), cx, f);
    }

    #[inline]
    fn key(value: &Any<'_>) -> Option<Option<N>> {
        match N::Reader::key(value)? {
            Some(inner) => N::wrap(inner).map(Some),
            None => Some(None),
        }
    }

    #[inline]
    fn plain_keys<'a>(value: &'a N, f: &mut impl FnMut(Plain<'a>)) -> bool {
        N::Reader::plain_keys(value.inner(), f)
    }

    fn digits(value: &N) -> Option<u128> {
        N::Reader::digits(value.inner())
    }
}

/// An enum that is marked `subclasses_of`.
///
/// # Safety
///
/// Only the derive implements it. `held` gives a field.
#[expect(unsafe_code, reason = "what it gives is trusted to be a part of `self`; see `memory`")]
pub unsafe trait Subclassed {
    /// The OCL type of the superclass.
    type Base: Type;
    /// An `Alternative` for each variant, in pairs of pairs, so that many do not nest deeply.
    type Fields: Alternatives;

    fn held(&self) -> Held<'_, Self::Base>;
}

/// The field of a variant, which holds a `Base`, and the way to it as serde names it.
pub struct Held<'a, Base>(Option<Field<'a>>, &'static [Step], PhantomData<Base>);

impl<'a, Base: Type> Held<'a, Base> {
    #[inline]
    pub fn new<R: Reader<F, Type: Conforms<Base, P>>, F, P>(
        value: &'a F,
        steps: &'static [Step],
    ) -> Self {
        Self(field::<R, F>(value), steps, PhantomData)
    }
}

/// The fields of the variants of an enum.
pub trait Alternatives {
    type Shared: Flag;
    type Classes<Tail: List>: List;

    const TRAITS: Traits = Traits { objects: true, wrapped: true, ..Traits::NONE };
    const HAS_CONSTANTS: bool = false;
    const IS_ROOT: bool = false;
    const IS_INLINE: bool = true;

    fn classes(_: &mut dyn FnMut(&'static meta::Class)) {}
}

impl Alternatives for () {
    type Shared = Yes;
    type Classes<Tail: List> = Tail;
}

/// A field that is an `F`, read with `R`.
pub struct Alternative<R, F>(R, F);

impl<R: Reader<F> + HoldsObject<F>, F> Alternatives for Alternative<R, F> {
    type Shared = R::Shared;
    type Classes<Tail: List> = R::Classes<Tail>;

    const TRAITS: Traits = R::TRAITS.or(<()>::TRAITS);
    const IS_INLINE: bool = R::IS_INLINE;
    stands_for!(R);
}

impl<A: Alternatives, B: Alternatives> Alternatives for (A, B) {
    type Shared = <A::Shared as Flag>::And<B::Shared>;
    type Classes<Tail: List> = Joined<A::Classes<End>, B::Classes<Tail>>;

    const TRAITS: Traits = A::TRAITS.or(B::TRAITS);
    const HAS_CONSTANTS: bool = A::HAS_CONSTANTS || B::HAS_CONSTANTS;
    const IS_ROOT: bool = A::IS_ROOT && B::IS_ROOT;
    const IS_INLINE: bool = A::IS_INLINE && B::IS_INLINE;

    fn classes(f: &mut dyn FnMut(&'static meta::Class)) {
        A::classes(f);
        B::classes(f);
    }
}

/// Reads a [`Subclassed`].
pub struct Variants;

#[diagnostic::do_not_recommend]
impl<E: Subclassed> HoldsObject<E> for Variants {
    type Classes<Tail: List> = <E::Fields as Alternatives>::Classes<Tail>;
}

impl<E: Subclassed> Reader<E> for Variants {
    type Type = E::Base;
    type Out<'a>
        = Val<'a, E::Base>
    where
        E: 'a;
    type Shared = <E::Fields as Alternatives>::Shared;

    const TRAITS: Traits = E::Fields::TRAITS;
    const IS_INLINE: bool = E::Fields::IS_INLINE;
    stands_for!(E::Fields);

    #[inline]
    fn read<'a>(value: &'a E, cx: Cx<'a>) -> Self::Out<'a> {
        match value.held().0 {
            Some(Field { value, access }) => Val::from_any((access.reads.snapshot)(&value, cx)),
            None => Val::invalid(Reason::WrongType),
        }
    }

    #[inline]
    fn walk<'a>(value: &'a E, cx: Cx<'a>, walker: &mut Walker<'a, '_>) -> Flow {
        let Held(Some(Field { value, access }), steps, _) = value.held() else { return Ok(()) };
        match access.walk {
            Some(walk) if walker.wants().paths => {
                walker.within(steps, false, &mut |walker| walk(value, cx, walker))
            }
            Some(walk) => walk(value, cx, walker),
            None => Ok(()),
        }
    }

    fn own<'a>(value: &'a E, cx: Cx<'a>, f: OnObject<'_, 'a>) {
        if let Ok(Any::Object(object)) = Self::read(value, cx).into_any() {
            f(object, false);
        }
    }
}
