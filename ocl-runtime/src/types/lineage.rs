//! The superclasses of an imported class, each once.
//!
//! Following the links meets a superclass once for each way to it, which in a metamodel is more
//! often than rustc will step from table to table. An import knows them all, and lists them.

use core::marker::PhantomData;

use super::{
    Class, OclObject, Type,
    class::{Link, Supertypes, Whole},
    compare::Related,
    names::{Here, List, Outer, Up},
};

/// The `Direct` links of a class, and a list of `All` its superclasses, the more specific first.
pub struct Lineage<Direct, All>(PhantomData<(Direct, All)>);

/// From `C` to its superclass `P`, which is looked for when it is read.
pub struct Far<C, P>(PhantomData<fn() -> (C, P)>);

impl<C: Class, P: Class> Link for Far<C, P> {
    type Child = C;
    type Parent = P;
    const IS_VARIANT: bool = false;

    fn up(_: &C::Data) -> Option<&P::Data> {
        None
    }
}

/// A list of superclasses of `C`.
pub trait Ancestors<C> {
    type Names<D, Outer>;
    type Aliases<D, Outer>;
    type Receivers<D, Tail: List>: List;
}

impl<C> Ancestors<C> for () {
    type Names<D, Outer> = Outer;
    type Aliases<D, Outer> = Outer;
    type Receivers<D, Tail: List> = Tail;
}

impl<C, P: Class, Rest: Ancestors<C>> Ancestors<C> for (P, Rest) {
    type Names<D, Outer> = P::Table<Up<D, Far<C, P>>, Rest::Names<D, Outer>>;
    type Aliases<D, Outer> = P::Aliases<Up<D, Far<C, P>>, Rest::Aliases<D, Outer>>;
    type Receivers<D, Tail: List> = (Up<D, Far<C, P>>, Rest::Receivers<D, Tail>);
}

impl<C: Class, Direct: Supertypes<C>, All: Ancestors<C>> Supertypes<C> for Lineage<Direct, All> {
    type Identified = Direct::Identified;
    type Root = Direct::Root;
    type Family = Direct::Family;
    type After<F: Related<F>> = Direct::After<F>;
    type General = Direct::General;
    type Names<D, Outer> = All::Names<D, Outer>;
    type Aliases<D, Outer> = All::Aliases<D, Outer>;
    type Receivers<D, Tail: List> = All::Receivers<D, Tail>;
    type Overriding<Tail: List> = Direct::Overriding<Tail>;
    type OverridingAbove<Tail: List> = Direct::OverridingAbove<Tail>;

    #[inline]
    fn base<'a>(data: &'a C::Data, index: usize) -> Option<Whole<'a>>
    where
        Self: 'a,
    {
        Direct::base(data, index)
    }
}

/// An imported class.
pub trait Descends {
    /// All its superclasses, the more specific first.
    type From;
}

/// The type of an object, or a list of classes, with a superclass at the place `P`.
pub trait Ancestor<P> {
    type Type: Type;
}

impl<C: Descends<From: Ancestor<P>>, P> Ancestor<P> for OclObject<C> {
    type Type = <C::From as Ancestor<P>>::Type;
}

impl<C: Class, Rest> Ancestor<Here> for (C, Rest) {
    type Type = OclObject<C>;
}

impl<C, Rest: Ancestor<P>, P> Ancestor<Outer<P>> for (C, Rest) {
    type Type = Rest::Type;
}
