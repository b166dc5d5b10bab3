//! The least common type of two types, for `if`, literals and operations that add elements.

use core::marker::PhantomData;

use super::{Conforms, Conversion, Same, Untyped, Widen, common::Common};
use crate::{
    eval::{ElementOf, Expr, Val},
    types::{AnyCollection, Enumeration, Literals, OclAny, Type},
};

/// Tries one candidate for the common type of `A` and `B` at each step.
pub struct Joining<A, B, const STEP: u8>(PhantomData<fn() -> (A, B)>);

super::probe_steps!(Joining<A, B>: 0 1 2 3 4 5 6 7 8 9 10 11 12 13 14 15);

/// `T` is the common type; `L` and `R` convert the two sides to it.
pub struct Joined<T, L, R>(PhantomData<fn() -> (T, L, R)>);

pub trait Join<'a, P, Q> {
    type Type;
    type Left;
    type Right;

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn ocl_join(&self) -> Joined<Self::Type, Self::Left, Self::Right> {
        Joined(PhantomData)
    }
}

impl<A> Join<'_, (), ()> for Joining<A, A, 0> {
    type Type = A;
    type Left = Same;
    type Right = Same;
}

impl<'a, A: Type + 'a, B: Conforms<'a, A, Q>, Q> Join<'a, (), Q> for Joining<A, B, 2> {
    type Type = A;
    type Left = Same;
    type Right = Widen<Q>;
}

impl<'a, A: Conforms<'a, B, P>, B: Type + 'a, P> Join<'a, P, ()> for Joining<A, B, 3> {
    type Type = B;
    type Left = Widen<P>;
    type Right = Same;
}

// A `#name` that is not in the other side's enumeration is a typo, not an OclAny. These two
// steps choose a conversion that then fails to compile.
impl<A: Type<Leaf = Enumeration<E>>, B: Type<Leaf: Untyped>, E> Join<'_, (), ()>
    for Joining<A, B, 4>
{
    type Type = A;
    type Left = Same;
    type Right = Widen<()>;
}

impl<A: Type<Leaf: Untyped>, B: Type<Leaf = Enumeration<E>>, E> Join<'_, (), ()>
    for Joining<A, B, 5>
{
    type Type = B;
    type Left = Widen<()>;
    type Right = Same;
}

/// `T` with its innermost elements one step more general.
type General<T> = <T as Type>::WithLeaf<<T as Type>::General>;
type Loose<T> = AnyCollection<<T as Type>::Element>;

macro_rules! candidates {
    ($($step:literal $(where [$($bounds:tt)*])? => $candidate:ty;)*) => {$(
        impl<'a, A, B, P, Q> Join<'a, P, Q> for Joining<A, B, $step>
        where
            A: Type + 'a + Conforms<'a, $candidate, P>,
            B: Type + 'a + Conforms<'a, $candidate, Q>,
            $($($bounds)*)?
        {
            type Type = $candidate;
            type Left = Widen<P>;
            type Right = Widen<Q>;
        }
    )*};
}

candidates! {
    1 where [<A as Type>::Leaf: Untyped, <B as Type>::Leaf: Untyped]
        => <A as Type>::WithLeaf<Literals<<A as Type>::Leaf, <B as Type>::Leaf>>;
    6 where [A: Common<B>] => <A as Common<B>>::Type;
    7 => General<A>;
    8 => General<General<A>>;
    9 => General<General<General<A>>>;
    10 => General<General<General<General<General<A>>>>>;
    11 => Loose<A>;
    12 => Loose<B>;
    13 => Loose<General<A>>;
    14 => Loose<General<General<General<A>>>>;
    15 => OclAny;
}

/// The probe for the two branches of an `if`, of which one has been evaluated.
#[cfg_attr(not(debug_assertions), inline(always))]
pub fn join_branches<'a, A: Expr<'a>, B: Expr<'a>>(
    _: &Branch<A, B>,
) -> Joining<A::Type, B::Type, 0> {
    Joining(PhantomData)
}

/// The probe for the elements of `all` and one more.
#[cfg_attr(not(debug_assertions), inline(always))]
pub fn join_element<'a, A: Expr<'a>, B: Expr<'a>>(
    _all: &A,
    _one: &B,
) -> Joining<ElementOf<'a, A>, B::Type, 0> {
    Joining(PhantomData)
}

/// The probe for the elements of two collections.
#[cfg_attr(not(debug_assertions), inline(always))]
pub fn join_elements<'a, A: Expr<'a>, B: Expr<'a>>(
    _: &A,
    _: &B,
) -> Joining<ElementOf<'a, A>, ElementOf<'a, B>, 0> {
    Joining(PhantomData)
}

/// The branch of an `if` that was taken.
pub enum Branch<A, B> {
    Then(A),
    Else(B),
    Neither(crate::Reason),
}

impl<T: Type, L, R> Joined<T, L, R> {
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn taken<'a, A: Expr<'a>, B: Expr<'a>>(self, branch: Branch<A, B>) -> Val<'a, T>
    where
        T: 'a,
        L: Conversion<'a, A::Type, T>,
        R: Conversion<'a, B::Type, T>,
    {
        Val(match branch {
            Branch::Then(value) => value.value().map(L::one),
            Branch::Else(value) => value.value().map(R::one),
            Branch::Neither(reason) => Err(reason.into()),
        })
    }
}
