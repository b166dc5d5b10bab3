//! Classes, as the derive describes them, and what follows from their superclasses.

use alloc::string::String;
use core::marker::PhantomData;

use super::{
    Flag, No, Obj, OclAny, OclObject, Type,
    compare::{Descendants, Mixed, Related},
    names::{List, Up},
};
use crate::{
    Reason,
    context::Cx,
    memory::Tagged,
    meta,
    outcome::Res,
    value::{Any, Arguments, Duplicate, Instance},
    walk::{Field, Walkable},
};

/// # Safety
///
/// Only the derive implements it. Its items are generated code, which keeps the `Promise`, and each
/// entry of its table has the type of its field.
#[diagnostic::on_unimplemented(
    message = "OCL model error: `{Self}` is not a class",
    label = "expected a struct that derives `OclModel`"
)]
#[expect(unsafe_code, reason = "an impl is given a `Cx`; see `memory`")]
pub unsafe trait Class: Sized {
    /// The Rust type that holds the fields: `Self`, or for a variant its enum.
    type Data;
    /// `(Link, (Link, … ()))`.
    type Supertypes: Supertypes<Self>;
    /// Whether the class itself has an id or is a value.
    type Identified: Flag;
    /// Whether it has generic parameters.
    type Generic: Flag;
    /// Where `Class::NAME` looks for a Rust constant: in `Self`, unless that may name a variant.
    type Constants;
    /// Tells it from other classes; see `serial`.
    type Serial;
    type Table<D, Outer>;
    type Aliases<D, Outer>;

    const CLASS: &'static meta::Class;

    fn field(_: &Self::Data, _index: usize) -> Option<Field<'_>> {
        None
    }

    /// For an enum, the object as its variant.
    #[inline]
    fn variant(_: &Self::Data) -> Option<Whole<'_>> {
        None
    }

    /// The first of the class's own invariants that is not true, or just invariant `only`.
    #[inline]
    fn invariants<'a>(
        _: &'a Self::Data,
        _: Obj<'a, Self>,
        _only: Option<usize>,
        _: Cx<'a>,
    ) -> Res<bool> {
        Ok(true)
    }

    fn message<'a>(
        _: &'a Self::Data,
        _: Obj<'a, Self>,
        _invariant: usize,
        _: &mut String,
        _: Cx<'a>,
    ) {
    }

    /// Runs the body of a definition.
    fn define<'a>(_: Instance<'a>, _index: usize, _: &dyn Arguments<'a>, _: Cx<'a>) -> Res<Any<'a>>
    where
        Self: 'a,
    {
        Err(Reason::WrongType.into())
    }

    /// For a value that is `Clone + Send + Sync`, a clone.
    fn copy(_: &Self::Data) -> Option<Duplicate> {
        None
    }
}

/// The metadata of a class, for a constant that must not need it yet.
pub fn class<C: Class>() -> &'static meta::Class {
    C::CLASS
}

/// A class without generic parameters, so that its objects can be told at run time.
pub trait Concrete: Class + 'static {}

impl<C: Class<Generic = No> + 'static> Concrete for C {}

/// An object as one of its classes, which has been forgotten.
#[derive(Clone, Copy)]
pub struct Whole<'a>(pub(crate) &'a dyn Walkable);

impl<'a> Whole<'a> {
    /// As exactly a `C`.
    #[inline]
    pub fn of<C: Class + 'a>(data: &'a C::Data) -> Self {
        Self(Tagged::<C::Data, C>::of(data))
    }

    /// As its most specific class.
    #[inline]
    pub(crate) fn new<C: Class + 'a>(data: &'a C::Data) -> Self {
        if const { !C::CLASS.__parts.variants.is_empty() }
            && let Some(variant) = C::variant(data)
        {
            return variant;
        }
        Self::of::<C>(data)
    }
}

/// The direct way from a class to one of its superclasses.
pub trait Link {
    type Child: Class;
    type Parent: Class;

    /// Whether the child is a variant of the parent.
    const IS_VARIANT: bool;

    /// Absent if the object has the superclass along another way.
    fn up(data: &<Self::Child as Class>::Data) -> Option<&<Self::Parent as Class>::Data>;
}

/// The `N`th `#[ocl(extends)]` field of a struct, which is a `P`.
pub trait Embeds<const N: usize, P> {
    fn embedded(&self) -> Option<&P>;
}

pub struct Embedded<C, const N: usize, P>(PhantomData<fn() -> (C, P)>);

impl<C: Class<Data = C> + Embeds<N, P>, const N: usize, P: Class<Data = P>> Link
    for Embedded<C, N, P>
{
    type Child = C;
    type Parent = P;

    const IS_VARIANT: bool = false;

    #[inline]
    fn up(data: &C) -> Option<&P> {
        data.embedded()
    }
}

/// From variant `V` to its enum `E`.
pub struct VariantOf<V, E>(PhantomData<fn() -> (V, E)>);

impl<V: Class<Data = E::Data>, E: Class> Link for VariantOf<V, E> {
    type Child = V;
    type Parent = E;

    const IS_VARIANT: bool = true;

    #[inline]
    fn up(data: &E::Data) -> Option<&E::Data> {
        Some(data)
    }
}

/// The links from class `C` to its direct superclasses.
pub trait Supertypes<C: Class> {
    type Identified: Flag;
    /// The topmost class along the first links.
    type Root: Class;
    type Family: Related<Self::Family>;
    /// The family of a class with these links after a first one to family `F`.
    type After<F: Related<F>>: Related<Self::After<F>>;
    type General: Type;
    /// The tables of the superclasses of what `D` selects.
    type Names<D, Outer>;
    type Aliases<D, Outer>;
    type Receivers<D, Tail: List>: List;
    /// `C` and those of its superclasses that have superclasses, and so may override something.
    type Overriding<Tail: List>: List;
    /// The same, without `C`.
    type OverridingAbove<Tail: List>: List;

    /// The object as superclass `index`.
    fn base<'a>(data: &'a C::Data, index: usize) -> Option<Whole<'a>>
    where
        Self: 'a;
}

type Above<C> = <C as Class>::Supertypes;
pub type IdentifiedOf<C> =
    <<C as Class>::Identified as Flag>::Or<<Above<C> as Supertypes<C>>::Identified>;
pub type RootOf<C> = <Above<C> as Supertypes<C>>::Root;
pub type FamilyOf<C> = <Above<C> as Supertypes<C>>::Family;
pub type OverridingOf<C, Tail> = <Above<C> as Supertypes<C>>::Overriding<Tail>;
pub type NamesOf<C, D, Outer> =
    <C as Class>::Table<D, <Above<C> as Supertypes<C>>::Names<D, Outer>>;
pub type AliasesOf<C, D, Outer> =
    <C as Class>::Aliases<D, <Above<C> as Supertypes<C>>::Aliases<D, Outer>>;

impl<C: Class> Supertypes<C> for () {
    type Identified = No;
    type Root = C;
    type Family = Descendants<C>;
    type After<F: Related<F>> = F;
    type General = OclAny;
    type Names<D, Outer> = Outer;
    type Aliases<D, Outer> = Outer;
    type Receivers<D, Tail: List> = Tail;
    type Overriding<Tail: List> = Tail;
    type OverridingAbove<Tail: List> = Tail;

    #[inline]
    fn base<'a>(_: &'a C::Data, _: usize) -> Option<Whole<'a>>
    where
        Self: 'a,
    {
        None
    }
}

impl<C: Class, L: Link<Child = C>, Rest: Supertypes<C>> Supertypes<C> for (L, Rest) {
    type Identified = <IdentifiedOf<L::Parent> as Flag>::Or<Rest::Identified>;
    type Root = RootOf<L::Parent>;
    type Family = Rest::After<FamilyOf<L::Parent>>;
    type After<F: Related<F>> = Mixed;
    type General = OclObject<L::Parent>;
    type Names<D, Outer> = NamesOf<L::Parent, Up<D, L>, Rest::Names<D, Outer>>;
    type Aliases<D, Outer> = AliasesOf<L::Parent, Up<D, L>, Rest::Aliases<D, Outer>>;
    type Receivers<D, Tail: List> = (
        Up<D, L>,
        <Above<L::Parent> as Supertypes<L::Parent>>::Receivers<Up<D, L>, Rest::Receivers<D, Tail>>,
    );
    type Overriding<Tail: List> = (OclObject<C>, Self::OverridingAbove<Tail>);
    type OverridingAbove<Tail: List> = OverridingOf<L::Parent, Rest::OverridingAbove<Tail>>;

    #[inline]
    fn base<'a>(data: &'a C::Data, index: usize) -> Option<Whole<'a>>
    where
        Self: 'a,
    {
        match index {
            0 if L::IS_VARIANT => Some(Whole::of::<L::Parent>(L::up(data)?)),
            0 => Some(Whole::new::<L::Parent>(L::up(data)?)),
            _ => Rest::base(data, index - 1),
        }
    }
}
