//! Binding a call to the Rust method of the object's own class.

use core::marker::PhantomData;

use super::{
    methods::{Answer, ask, lend},
    redefinition::{Redefinable, redefinition},
    search::{Bound, Callee},
};
use crate::{
    Reason,
    context::Cx,
    expr::TypeOf,
    meta::{self, parts::Spelling},
    model::Subclasses,
    outcome::{Res, Try},
    types::{
        Class, Obj, OclObject, Type, Val,
        class::RootOf,
        names::{End, Joined, List, only_typed},
        ocl_type::NoMethods,
        probe::probe_steps,
    },
    value::{Any, Arguments, Instance},
};

/// Finds the subclasses that an enum with `subclasses_of` lists for a `T`. It derefs from the root
/// of the hierarchy to the class itself, then to none.
pub struct SubclassProbe<T, const STEP: u8>(PhantomData<fn() -> T>);

pub fn subclass_probe<'a, B: Bound<'a>>(_: &B) -> SubclassProbe<B::Owner, 0> {
    only_typed()
}

probe_steps!(SubclassProbe<T>: 0 1 2);

pub trait ListsSubclasses<Enum> {
    type List: List;

    fn ocl_subclasses(&self) -> PhantomData<Self::List> {
        PhantomData
    }
}

impl<C: Class, Enum> ListsSubclasses<Enum> for SubclassProbe<OclObject<C>, 0>
where
    RootOf<C>: Subclasses<Enum>,
{
    type List = <RootOf<C> as Subclasses<Enum>>::List;
}

impl<C: Class + Subclasses<Enum>, Enum> ListsSubclasses<Enum> for SubclassProbe<OclObject<C>, 1> {
    type List = C::List;
}

impl<T> ListsSubclasses<End> for SubclassProbe<T, 2> {
    type List = End;
}

/// The search for the most specific Rust method among the subclasses, of which `L` are left.
pub struct Overrides<'s, 'a, L>(&'s mut Best<'a>, PhantomData<L>);

struct Best<'a> {
    object: Instance<'a>,
    /// The class whose operation applies so far.
    class: &'static meta::Class,
    result: Option<Res<Any<'a>>>,
    cx: Cx<'a>,
}

impl Best<'_> {
    /// Whether the object is of this class, and that is more specific.
    fn is_beaten_by(&self, class: Option<&'static meta::Class>) -> bool {
        class.is_some_and(|it| {
            it != self.class && it.conforms_to(self.class) && self.object.class().conforms_to(it)
        })
    }
}

/// An entry of a list of subclasses.
pub trait Subclass<'a> {
    type Rust: 'a;

    /// Absent for a generic class, which cannot be told at run time.
    const CLASS: Option<&'static meta::Class> = None;

    fn view(_: Instance<'a>, _: Cx<'a>) -> Try<&'a Self::Rust> {
        Err(Reason::WrongType)
    }
}

impl Subclass<'_> for End {
    type Rust = NoMethods;
}

impl<'a, C: Class<Data: 'a>> Subclass<'a> for OclObject<C> {
    type Rust = C::Data;

    const CLASS: Option<&'static meta::Class> =
        if Self::RECOVERABLE { Some(C::CLASS) } else { None };

    fn view(object: Instance<'a>, cx: Cx<'a>) -> Try<&'a C::Data> {
        lend::<Self>(cx);
        Ok(Obj::<C>::of(object).live(cx)?.0.get())
    }
}

/// A list of subclasses.
pub trait SubclassList<'a>: List {
    fn any(_test: &dyn Fn(Option<&'static meta::Class>) -> bool) -> bool {
        false
    }
}

impl SubclassList<'_> for End {}

impl<'a, A: SubclassList<'a>, B: SubclassList<'a>> SubclassList<'a> for Joined<A, B> {
    fn any(test: &dyn Fn(Option<&'static meta::Class>) -> bool) -> bool {
        A::any(test) || B::any(test)
    }
}

impl<'a, Head: Subclass<'a>, Tail: SubclassList<'a>> SubclassList<'a> for (Head, Tail) {
    fn any(test: &dyn Fn(Option<&'static meta::Class>) -> bool) -> bool {
        test(Head::CLASS) || Tail::any(test)
    }
}

impl<'s, 'a, L: List<Head: Subclass<'a>>> Overrides<'s, 'a, L> {
    #[inline]
    pub fn offer<F, R: Answer<'a>>(self, call: F) -> Overrides<'s, 'a, L::Tail>
    where
        F: FnOnce(&'a <L::Head as Subclass<'a>>::Rust) -> Try<R>,
    {
        if const { R::EXISTS }
            && self.0.is_beaten_by(L::Head::CLASS)
            && let (Some(class), Ok(data)) =
                (L::Head::CLASS, L::Head::view(self.0.object, self.0.cx))
        {
            (self.0.class, self.0.result) = (class, Some(ask(self.0.cx, || call(data)).into_any()));
        }
        Overrides(self.0, PhantomData)
    }

    #[inline]
    pub fn rest(self) -> PhantomData<L> {
        PhantomData
    }
}

/// For the name of a library operation, which is too common to offer to each subclass.
pub fn no_offers<L>(_: Overrides<'_, '_, L>) -> PhantomData<L> {
    PhantomData
}

/// Calls the operation, unless a subclass among `L` answers. `offers` leaves the classes `Rest` unasked.
#[cfg_attr(not(debug_assertions), inline(always))]
pub fn or_call<
    'a,
    C: Bound<'a> + Callee<'a, A, P>,
    A: Arguments<'a>,
    P,
    L: List,
    Rest: SubclassList<'a>,
>(
    callee: C,
    _: PhantomData<L>,
    offers: impl FnOnce(Overrides<'_, 'a, L>) -> PhantomData<Rest>,
    (name, arguments): (Spelling, A),
    cx: Cx<'a>,
) -> Val<'a, TypeOf<'a, C::Out>> {
    if const { !L::EMPTY }
        && let (Ok(owner), Some(class)) = (&callee.owner().0, C::Owner::CLASS)
        && let Some(object) = C::Owner::dynamic(owner, cx)
        && object.class() != class
    {
        let mut best = Best { object, class, result: None, cx };
        offers(Overrides(&mut best, PhantomData));
        if const { C::RUST && !Rest::EMPTY } && Rest::any(&|class| best.is_beaten_by(class)) {
            return Val::invalid(Reason::NotBound);
        }
        if let Some(result) = best.result {
            return Val::checked(
                redefinition(object, &Redefinable::method(best.class, name), &arguments, cx)
                    .unwrap_or(result),
            );
        }
    }
    callee.value(name, arguments, cx)
}
