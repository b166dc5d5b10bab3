//! Classes, as the derive describes them, and what follows from their superclasses.

use core::{any, marker::PhantomData};

use crate::{
    ConstraintKind,
    data::{Any, Key, Obj, Reflect},
    eval::{Cx, Flow, List, Message, Res, Site, Stop, Table, Up},
    meta,
    rules::{Descendants, Mixed, Related},
    types::{Flag, No, Object, OclAny, Type},
    validate::{Visitor, Walker},
};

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

    #[inline(always)]
    fn upcast(_: &Self::Data) -> Option<&dyn any::Any> {
        None
    }

    #[inline(always)]
    fn downcast(_: &dyn any::Any) -> Option<&Self::Data> {
        None
    }

    /// For an enum, the class of the variant.
    #[inline(always)]
    fn class_of(_: &Self::Data) -> &'static meta::Class {
        Self::CLASS
    }

    /// For an enum, visits the class of the variant.
    #[inline(always)]
    fn variant<'a>(_: Obj<'a, Self>, _: &mut impl ClassVisitor<'a>) -> Flow {
        Ok(())
    }

    #[inline(always)]
    fn own_id<'a>(_: &'a Self::Data, _: Cx<'a>) -> Option<Any<'a>>
    where
        Self: 'a,
    {
        None
    }

    /// For a value with no superclass, compares the fields.
    #[inline(always)]
    fn equal_fields<'a>(_: &'a Self::Data, _: &'a Self::Data, _: Cx<'a>) -> Option<bool>
    where
        Self: 'a,
    {
        None
    }

    /// The first of the class's own invariants that is not true, or just invariant `only`.
    #[inline(always)]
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
    #[inline(always)]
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

    #[inline(always)]
    fn up(data: &C) -> &P {
        data.embedded()
    }
}

/// From variant `V` to its enum `E`.
pub struct VariantOf<V, E>(PhantomData<fn() -> (V, E)>);

impl<V: Class<Data = E>, E: Class<Data = E>> Link for VariantOf<V, E> {
    type Child = V;
    type Parent = E;

    #[inline(always)]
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
    const IDS: usize = 0;

    #[inline(always)]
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
    type Overriding<Tail: List> =
        (Object<C>, <Above<L::Parent> as Supertypes<L::Parent>>::Overriding<Tail>);
    const IDS: usize =
        L::Parent::CLASS.__parts.has_id as usize + Above::<L::Parent>::IDS + Rest::IDS;

    #[inline(always)]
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
pub trait ListedClass {
    type Then<Tail: List>: List;
}

impl<C: Class> ListedClass for Object<C> {
    type Then<Tail: List> = <Above<C> as Supertypes<C>>::Overriding<Tail>;
}

/// Something to do for each class of an object.
pub trait ClassVisitor<'a> {
    fn visit<C: Class + 'a>(&mut self, this: Obj<'a, C>) -> Flow;
}

/// Visits the classes of an object, the most general first.
#[inline(always)]
fn each_class<'a, C: Class>(this: Obj<'a, C>, visitor: &mut impl ClassVisitor<'a>) -> Flow {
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
#[inline(always)]
pub(crate) const fn is_plain<C: Class>() -> bool {
    let class = &C::CLASS.__parts;
    class.supertypes.is_empty() && class.variants.is_empty() && !class.value
}

/// Whether every invariant of every class of the object is true.
#[inline(always)]
pub fn holds<C: Class>(this: Obj<'_, C>) -> bool {
    struct Holds;

    impl<'a> ClassVisitor<'a> for Holds {
        #[inline(always)]
        fn visit<C: Class + 'a>(&mut self, this: Obj<'a, C>) -> Flow {
            if C::invariants::<false>(this, None) == Ok(true) { Ok(()) } else { Err(Stop::Done) }
        }
    }

    let all_true = each_class(this, &mut Holds).is_ok();
    this.cx().take_failure().is_ok() && all_true
}

/// What `Reflect::run` can ask of a class.
pub enum Task<'a, 't> {
    Field(usize),
    Define(u64, &'t [Res<Any<'a>>]),
    Invariant(usize),
    Message(usize, &'t mut Message<'a>),
}

impl<C: Class<Data = C>> Reflect for C {
    #[inline(always)]
    fn class(&self) -> &'static meta::Class {
        C::class_of(self)
    }

    #[inline]
    fn view<'a>(&'a self, cx: Cx<'a>, class: &meta::Class) -> Option<&'a dyn any::Any> {
        struct View<'a, 'c>(&'c meta::Class, Option<&'a dyn any::Any>);

        impl<'a> ClassVisitor<'a> for View<'a, '_> {
            #[inline(always)]
            fn visit<C: Class + 'a>(&mut self, this: Obj<'a, C>) -> Flow {
                if C::CLASS != self.0 {
                    return Ok(());
                }
                self.1 = this.data.and_then(C::upcast);
                Err(Stop::Done)
            }
        }

        let mut view = View(class, None);
        let _ = each_class(Obj::at(self, cx), &mut view);
        view.1
    }

    #[inline(always)]
    fn id<'a>(&'a self, cx: Cx<'a>) -> Option<Key<'a>> {
        struct Id<'a>(Option<Key<'a>>);

        impl<'a> ClassVisitor<'a> for Id<'a> {
            #[inline(always)]
            fn visit<C: Class + 'a>(&mut self, this: Obj<'a, C>) -> Flow {
                if let Some(value) = this.data.and_then(|data| C::own_id(data, this.cx())) {
                    self.0 = Some(Key { class: C::CLASS, value });
                }
                Ok(())
            }
        }

        let mut id = Id(None);
        let _ = each_class(Obj::at(self, cx), &mut id);
        id.0
    }

    fn run<'a>(
        &'a self,
        cx: Cx<'a>,
        class: &meta::Class,
        task: Task<'a, '_>,
    ) -> Option<Res<Any<'a>>> {
        struct Run<'a, 'c, 't>(&'c meta::Class, Task<'a, 't>, Option<Res<Any<'a>>>);

        impl<'a> ClassVisitor<'a> for Run<'a, '_, '_> {
            fn visit<C: Class + 'a>(&mut self, this: Obj<'a, C>) -> Flow {
                if C::CLASS != self.0 {
                    return Ok(());
                }
                self.2 = match &mut self.1 {
                    Task::Field(index) => C::field(this, *index),
                    Task::Define(name, arguments) => C::define(this, *name, arguments),
                    Task::Invariant(index) => {
                        Some(C::invariants::<true>(this, Some(*index)).map(Any::Boolean))
                    }
                    Task::Message(index, message) => {
                        C::message(this, *index, message);
                        None
                    }
                };
                Err(Stop::Done)
            }
        }

        let mut run = Run(class, task, None);
        let _ = each_class(Obj::at(self, cx), &mut run);
        run.2
    }

    #[inline]
    fn holds<'a>(&'a self, cx: Cx<'a>) -> bool {
        holds(Obj::at(self, cx))
    }
}

/// The contents of a `meta::Class`.
pub struct ClassParts {
    pub site: &'static Site,
    pub name: &'static str,
    /// The hash of the name, by which a variant equals a `#literal`.
    pub key: u64,
    pub package: &'static str,
    /// The file and line of the declaration.
    pub place: (&'static str, u32),
    /// For a generic class, the name of this instance of it.
    pub generic: Option<fn() -> &'static str>,
    pub supertypes: &'static [fn() -> &'static meta::Class],
    pub variants: &'static [fn() -> &'static meta::Class],
    /// The fields first, in the order of `Class::field`.
    pub properties: &'static [meta::Property],
    pub operations: &'static [meta::Operation],
    pub invariants: &'static [meta::Invariant],
    pub has_id: bool,
    pub value: bool,
    /// A newtype or an enumeration, which is a class only to carry invariants.
    pub transparent: bool,
}

/// The contents of a `meta::Property`.
pub struct PropertyParts {
    pub name: &'static str,
    /// The canonical spelling of the name.
    pub key: &'static str,
    pub ty: fn() -> meta::Type,
    pub multiplicity: Option<(usize, Option<usize>)>,
    pub optional: bool,
    pub derived: bool,
    pub id: bool,
    pub sensitive: bool,
    pub constant: bool,
}

impl PropertyParts {
    /// A plain field that is an `F`, read with `R`.
    pub const fn field<F, R: super::Reader<F>>(name: &'static str, key: &'static str) -> Self {
        Self { derived: false, optional: R::OPTIONAL, ..Self::derived::<R::Type>(name, key) }
    }

    pub const fn derived<T: Type>(name: &'static str, key: &'static str) -> Self {
        let (id, sensitive, constant) = (false, false, false);
        Self {
            name,
            key,
            ty: T::describe,
            multiplicity: None,
            optional: true,
            derived: true,
            id,
            sensitive,
            constant,
        }
    }
}

pub fn class<C: Class>() -> &'static meta::Class {
    C::CLASS
}

pub const fn operation(name: &'static str, signature: &'static str) -> meta::Operation {
    meta::Operation { name, signature }
}

pub const fn invariant(
    name: &'static str,
    kind: ConstraintKind,
    text: &'static str,
    file: &'static str,
    line: u32,
) -> meta::Invariant {
    meta::Invariant { name, kind, text, file, line }
}

pub const fn enumeration(
    name: &'static str,
    package: &'static str,
    literals: &'static [&'static str],
) -> meta::Enumeration {
    meta::Enumeration { name, package, literals }
}
