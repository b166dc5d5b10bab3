//! The way from a class up to one of its superclasses. Of several, it is the first.

use crate::types::{
    Class, No, Obj, Yes,
    class::Link,
    lineage::Lineage,
    names::{Here, Outer},
    serial::{Bits, Differs},
};

/// `Self` is `B`, or a subclass of it by the way `P`.
#[diagnostic::on_unimplemented(
    message = "OCL type error: `{Self}` is not `{B}`, nor a subclass of it",
    label = "expected an object of class `{B}`"
)]
pub trait Extends<B: Class, P>: Class {
    fn up(object: Obj<'_, Self>) -> Obj<'_, B>;
}

/// The way through one of the direct superclasses.
pub struct Through<P>(P);

#[diagnostic::do_not_recommend]
impl<C: Class> Extends<C, Here> for C {
    #[inline]
    fn up(object: Obj<'_, C>) -> Obj<'_, C> {
        object
    }
}

#[diagnostic::do_not_recommend]
impl<C: Class<Supertypes: Reaches<C, B, P>>, B: Class, P> Extends<B, Through<P>> for C {
    #[inline]
    fn up(object: Obj<'_, C>) -> Obj<'_, B> {
        C::Supertypes::up(object)
    }
}

/// A list of links from `C`, of which one leads to `B`.
pub trait Reaches<C: Class, B: Class, P> {
    fn up(object: Obj<'_, C>) -> Obj<'_, B>;
}

impl<C: Class, L, Rest, B: Class, P> Reaches<C, B, Through<P>> for (L, Rest)
where
    L: Link<Child = C, Parent: Extends<B, P>>,
{
    #[inline]
    fn up(object: Obj<'_, C>) -> Obj<'_, B> {
        L::Parent::up(object.view(L::up))
    }
}

impl<C: Class, L, Next, Rest, B: Class, P> Reaches<C, B, Outer<P>> for (L, (Next, Rest))
where
    (Next, Rest): Reaches<C, B, P>,
    (C::Generic, B::Generic): Passes<L, B>,
{
    #[inline]
    fn up(object: Obj<'_, C>) -> Obj<'_, B> {
        <(Next, Rest)>::up(object)
    }
}

impl<C: Class, Direct, All: Lists<B, P>, B: Class, P> Reaches<C, B, P> for Lineage<Direct, All> {
    #[inline]
    fn up(object: Obj<'_, C>) -> Obj<'_, B> {
        Obj::of(object.handle)
    }
}

/// A list of classes that has `B` at the place `P`.
pub trait Lists<B, P> {}

impl<B, Rest> Lists<B, Here> for (B, Rest) {}
impl<A, Rest: Lists<B, P>, B, P> Lists<B, Outer<P>> for (A, Rest) {}

/// The link `L` may be passed over on the way to `B`. `Self` says which of the two ends are
/// generic: the instances of such a class share its number, so that shows nothing.
pub trait Passes<L, B> {}

impl<L, B, Any> Passes<L, B> for (Yes, Any) {}
impl<L, B> Passes<L, B> for (No, Yes) {}
impl<L, B: Class<Serial: Bits>> Passes<L, B> for (No, No) where (L, ()): Avoids<BitsOf<B>> {}

type BitsOf<C> = <<C as Class>::Serial as Bits>::Before<()>;

/// A list of links of which none leads to the class with the number `N`.
pub trait Avoids<N> {}

impl<N> Avoids<N> for () {}
impl<N, Direct: Avoids<N>, All> Avoids<N> for Lineage<Direct, All> {}
impl<N, L, Rest: Avoids<N>> Avoids<N> for (L, Rest)
where
    L: Link<Parent: Class<Serial: Bits, Supertypes: Avoids<N>>>,
    BitsOf<L::Parent>: Differs<N>,
{
}
