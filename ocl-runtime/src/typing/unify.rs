//! The least common type of two types, for `if`, literals and operations that add elements.

use core::marker::PhantomData;

use super::{
    Conforms,
    common::Common,
    conform::{Same, Widen},
};
use crate::types::{
    OclAny, OclCollection, OclEnum, OclLiterals, Type,
    lineage::Ancestor,
    literals::Untyped,
    names::{Here, Outer},
    probe::probe_steps,
};

/// Tries one candidate for the common type of `A` and `B` at each step.
pub struct Unifying<A, B, const STEP: u8>(PhantomData<fn() -> (A, B)>);

probe_steps!(Unifying<A, B>: 0 1 2 3 4 5 6 7 8 9 10 11 12 13 14 15 16 17 18 19 20 21 22 23 24 25 26 27 28 29 30 31 32 33 34 35);

/// `T` is the common type; `L` and `R` convert the two sides to it.
pub type Unified<T, L, R> = PhantomData<fn() -> (T, L, R)>;

/// A step of `Unifying` that applies.
pub trait Unifies<P, Q> {
    type Type;
    type Left;
    type Right;

    fn ocl_unify(&self) -> Unified<Self::Type, Self::Left, Self::Right> {
        PhantomData
    }
}

macro_rules! one_side {
    ($($(#[$doc:meta])* [$($generics:tt)*] $p:ty, $q:ty, $b:ty, $step:literal => $common:ty, $left:ty, $right:ty;)*) => {$(
        $(#[$doc])*
        impl<$($generics)*> Unifies<$p, $q> for Unifying<A, $b, $step> {
            type Type = $common;
            type Left = $left;
            type Right = $right;
        }
    )*};
}

one_side! {
    [A] (), (), A, 0 => A, Same, Same;
    [A: Type, B: Conforms<A, Q>, Q] (), Q, B, 2 => A, Same, Widen<Q>;
    [A: Conforms<B, P>, B: Type, P] P, (), B, 3 => B, Widen<P>, Same;
    /// A `#name` that is not in the other side's enumeration is a typo, not an OclAny. These two
    /// steps choose a conversion that then fails to compile.
    [A: Type<Leaf = OclEnum<E>>, B: Type<Leaf: Untyped>, E] (), (), B, 4 => A, Same, Widen<()>;
    [A: Type<Leaf: Untyped>, B: Type<Leaf = OclEnum<E>>, E] (), (), B, 5 => B, Widen<()>, Same;
}

/// `T` with its innermost elements one step more general.
type General<T> = <T as Type>::WithLeaf<<T as Type>::General>;
type Loose<T> = OclCollection<<T as Type>::Element>;

macro_rules! candidates {
    ($($step:literal $(where [$($bounds:tt)*])? => $candidate:ty;)*) => {$(
        impl<A, B, P, Q> Unifies<P, Q> for Unifying<A, B, $step>
        where
            A: Type + Conforms<$candidate, P>,
            B: Type + Conforms<$candidate, Q>,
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
        => <A as Type>::WithLeaf<OclLiterals<<A as Type>::Leaf, <B as Type>::Leaf>>;
    6 where [A: Common<B>] => <A as Common<B>>::Type;
    27 => General<A>;
    28 => General<General<A>>;
    29 => General<General<General<A>>>;
    30 => General<General<General<General<General<A>>>>>;
    31 => Loose<A>;
    32 => Loose<B>;
    33 => Loose<General<A>>;
    34 => Loose<General<General<General<A>>>>;
    35 => OclAny;
}

/// For an imported class, which may have several superclasses at each level, each is tried.
macro_rules! ancestors {
    ($place:ty;) => {};
    ($place:ty; $step:literal $($later:literal)*) => {
        candidates! {
            $step where [<A as Type>::Leaf: Ancestor<$place>]
                => <A as Type>::WithLeaf<<<A as Type>::Leaf as Ancestor<$place>>::Type>;
        }
        ancestors!(Outer<$place>; $($later)*);
    };
}

ancestors!(Here; 7 8 9 10 11 12 13 14 15 16 17 18 19 20 21 22 23 24 25 26);
