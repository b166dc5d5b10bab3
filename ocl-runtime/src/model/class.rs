//! Classes, as the derive describes them, and what follows from their superclasses.

use core::{any, marker::PhantomData};

use crate::{
    data::{Any, Obj},
    eval::{Cx, Flow, List, Message, Res, Stop, Table, Up},
    meta,
    rules::{Descendants, Mixed, Related},
    types::{Flag, No, Object, OclAny, Type},
    validate::{Visitor, Walker},
};

#[diagnostic::on_unimplemented(
    message = "OCL model error: `{Self}` is not a class",
    label = "expected a struct that derives `OclModel`"
)]
pub trait Class: Sized {
    /// The Rust type that holds the fields: `Self`, or for a variant its enum.
    type Data;
    /// `(Link, (Link, … ()))`.
    type Supertypes: Supertypes<Self>;
    /// Whether the class itself has an id or is a value.
    type Identified: Flag;
    type Table<D, Outer: Table>: Table;
    const CLASS: &'static meta::Class;
    /// Whether `parts` can find anything.
    const HAS_PARTS: bool = false;

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn upcast(_: &Self::Data) -> Option<&dyn any::Any> {
        None
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn downcast(_: &dyn any::Any) -> Option<&Self::Data> {
        None
    }

    /// For an enum, the class of the variant.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn class_of(_: &Self::Data) -> &'static meta::Class {
        Self::CLASS
    }

    /// For an enum, visits the class of the variant.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn variant<'a>(_: Obj<'a, Self>, _: &mut impl ClassVisitor<'a>) -> Flow {
        Ok(())
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn own_id<'a>(_: &'a Self::Data, _: Cx<'a>) -> Option<Any<'a>>
    where
        Self: 'a,
    {
        None
    }

    /// For a value with no superclass, compares the fields.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn equal_fields<'a>(_: &'a Self::Data, _: &'a Self::Data, _: Cx<'a>) -> Option<bool>
    where
        Self: 'a,
    {
        None
    }

    /// The first of the class's own invariants that is not true, or just invariant `only`.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn invariants<const TRACE: bool>(_: Obj<'_, Self>, _only: Option<usize>) -> Res<bool> {
        Ok(true)
    }

    fn message<'a>(_: Obj<'a, Self>, _invariant: usize, _: &mut Message<'a>) {}

    /// A snapshot of the field with this index.
    fn field(_: Obj<'_, Self>, _index: usize) -> Option<Res<Any<'_>>> {
        None
    }

    /// Calls the class's own definition of the name with this hash.
    fn define<'a>(_: Obj<'a, Self>, _name: u64, _: &[Res<Any<'a>>]) -> Option<Res<Any<'a>>> {
        None
    }

    /// Walks the fields, inherited ones included.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn parts<'a, V: Visitor<'a>>(_: &'a Self::Data, _: Cx<'a>, _: &mut Walker<'a, V>) -> Flow
    where
        Self: 'a,
    {
        Ok(())
    }
}

/// The direct way from a class to one of its superclasses.
pub trait Link {
    type Child: Class;
    type Parent: Class;

    fn up(data: &<Self::Child as Class>::Data) -> &<Self::Parent as Class>::Data;
}

/// The `N`th `#[ocl(extends)]` field of a struct, which is a `P`.
pub trait Embeds<const N: usize, P> {
    fn embedded(&self) -> &P;
}

pub struct Embedded<C, const N: usize, P>(PhantomData<fn() -> (C, P)>);

impl<C: Class<Data = C> + Embeds<N, P>, const N: usize, P: Class<Data = P>> Link
    for Embedded<C, N, P>
{
    type Child = C;
    type Parent = P;

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn up(data: &C) -> &P {
        data.embedded()
    }
}

/// From variant `V` to its enum `E`.
pub struct VariantOf<V, E>(PhantomData<fn() -> (V, E)>);

impl<V: Class<Data = E>, E: Class<Data = E>> Link for VariantOf<V, E> {
    type Child = V;
    type Parent = E;

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn up(data: &E) -> &E {
        data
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
    type Names<D, Outer: Table>: Table;
    type Receivers<D, Tail: List>: List;
    /// `C` and those of its superclasses that have superclasses, and so may override something.
    type Overriding<Tail: List>: List;
    /// The same, without `C`.
    type OverridingAbove<Tail: List>: List;
    /// How many superclasses declare an id.
    const IDS: usize;

    fn each<'a>(this: Obj<'a, C>, visitor: &mut impl ClassVisitor<'a>) -> Flow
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

impl<C: Class> Supertypes<C> for () {
    type Identified = No;
    type Root = C;
    type Family = Descendants<C>;
    type After<F: Related<F>> = F;
    type General = OclAny;
    type Names<D, Outer: Table> = Outer;
    type Receivers<D, Tail: List> = Tail;
    type Overriding<Tail: List> = Tail;
    type OverridingAbove<Tail: List> = Tail;
    const IDS: usize = 0;

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn each<'a>(_: Obj<'a, C>, _: &mut impl ClassVisitor<'a>) -> Flow
    where
        Self: 'a,
    {
        Ok(())
    }
}

impl<C: Class, L: Link<Child = C>, Rest: Supertypes<C>> Supertypes<C> for (L, Rest) {
    type Identified = <IdentifiedOf<L::Parent> as Flag>::Or<Rest::Identified>;
    type Root = RootOf<L::Parent>;
    type Family = Rest::After<FamilyOf<L::Parent>>;
    type After<F: Related<F>> = Mixed;
    type General = Object<L::Parent>;
    type Names<D, Outer: Table> = NamesOf<L::Parent, Up<D, L>, Rest::Names<D, Outer>>;
    type Receivers<D, Tail: List> = (
        Up<D, L>,
        <Above<L::Parent> as Supertypes<L::Parent>>::Receivers<Up<D, L>, Rest::Receivers<D, Tail>>,
    );
    type Overriding<Tail: List> = (Object<C>, Self::OverridingAbove<Tail>);
    type OverridingAbove<Tail: List> = OverridingOf<L::Parent, Rest::OverridingAbove<Tail>>;
    const IDS: usize =
        L::Parent::CLASS.__parts.has_id as usize + Above::<L::Parent>::IDS + Rest::IDS;

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn each<'a>(this: Obj<'a, C>, visitor: &mut impl ClassVisitor<'a>) -> Flow
    where
        Self: 'a,
    {
        each_class(this.view::<L::Parent>(L::up), visitor)?;
        Rest::each(this, visitor)
    }
}

/// `Enum`, marked `subclasses_of`, lists subclasses of `Self`.
pub trait Subclasses<Enum> {
    type List: List;
}

/// The type of a variant of an enum that is marked `subclasses_of`.
#[diagnostic::on_unimplemented(
    message = "OCL model error: `{Self}` is not a class",
    label = "each variant of an enum with `subclasses_of` holds one object"
)]
pub trait HoldsObject {
    /// The classes in which the object may override a Rust method, then `Tail`.
    type Classes<Tail: List>: List;
}

/// Something to do for each class of an object.
pub trait ClassVisitor<'a> {
    fn visit<C: Class + 'a>(&mut self, this: Obj<'a, C>) -> Flow;
}

/// Visits the classes of an object, the most general first.
#[cfg_attr(not(debug_assertions), inline(always))]
pub(super) fn each_class<'a, C: Class>(
    this: Obj<'a, C>,
    visitor: &mut impl ClassVisitor<'a>,
) -> Flow {
    const {
        let ids = C::CLASS.__parts.has_id as usize + Above::<C>::IDS;
        assert!(
            ids <= 1,
            "OCL model error: a class that inherits an `#[ocl(id)]` cannot have another"
        );
    }
    Above::<C>::each(this, visitor)?;
    visitor.visit(this)?;
    C::variant(this, visitor)
}

/// Whether an object that is exactly a `C` is identified by its own id or else its address.
#[cfg_attr(not(debug_assertions), inline(always))]
pub(crate) const fn is_plain<C: Class>() -> bool {
    let class = &C::CLASS.__parts;
    class.supertypes.is_empty() && class.variants.is_empty() && !class.value
}

/// Whether every invariant of every class of the object is true.
#[cfg_attr(not(debug_assertions), inline(always))]
pub fn holds<C: Class>(this: Obj<'_, C>) -> bool {
    struct Holds;

    impl<'a> ClassVisitor<'a> for Holds {
        #[cfg_attr(not(debug_assertions), inline(always))]
        fn visit<C: Class + 'a>(&mut self, this: Obj<'a, C>) -> Flow {
            if C::invariants::<false>(this, None) == Ok(true) { Ok(()) } else { Err(Stop::Done) }
        }
    }

    let all_true = each_class(this, &mut Holds).is_ok();
    this.cx().take_failure().is_ok() && all_true
}
