//! Binding a call to the Rust method of the object's own class.

use alloc::vec::Vec;
use core::marker::PhantomData;

use super::{Answer, Bound, Callee, List, NoMethods, ask};
use crate::{
    Reason,
    data::{Any, Instance, Obj},
    eval::{Arguments, End, Expr, Name, Res, Try, Val, redefinition},
    meta,
    model::{Class, RootOf, Subclasses},
    types::{Object, Type},
};

/// Finds the subclasses that an enum with `subclasses_of` lists for a `T`. It derefs from the root
/// of the hierarchy to the class itself, then to none.
pub struct SubclassProbe<T, const STEP: u8>(PhantomData<fn() -> T>);

#[cfg_attr(not(debug_assertions), inline(always))]
pub fn subclass_probe<'a, B: Bound<'a>>(_: &B) -> SubclassProbe<B::Owner, 0> {
    SubclassProbe(PhantomData)
}

crate::rules::probe_steps!(SubclassProbe<T>: 0 1 2);

pub trait ListsSubclasses<Enum> {
    type List: List;

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn ocl_subclasses(&self) -> PhantomData<Self::List> {
        PhantomData
    }
}

impl<C: Class, Enum> ListsSubclasses<Enum> for SubclassProbe<Object<C>, 0>
where
    RootOf<C>: Subclasses<Enum>,
{
    type List = <RootOf<C> as Subclasses<Enum>>::List;
}

impl<C: Class + Subclasses<Enum>, Enum> ListsSubclasses<Enum> for SubclassProbe<Object<C>, 1> {
    type List = C::List;
}

impl<T> ListsSubclasses<End> for SubclassProbe<T, 2> {
    type List = End;
}

/// The most specific Rust method found so far among the subclasses, of which `L` are left.
pub struct Overrides<'a, L> {
    /// The object, if it is of a subclass, and the class whose operation applies so far.
    receiver: Option<(Instance<'a>, &'static meta::Class)>,
    result: Option<Res<Any<'a>>>,
    classes: PhantomData<L>,
}

#[cfg_attr(not(debug_assertions), inline(always))]
pub fn overrides<'a, B: Bound<'a>, L>(callee: &B, classes: PhantomData<L>) -> Overrides<'a, L> {
    let receiver = callee.owner().0.as_ref().ok().and_then(B::Owner::dynamic);
    Overrides { receiver, result: None, classes }
}

/// An entry of a list of subclasses.
pub trait Subclass<'a> {
    type Rust: 'a;

    /// The object as this class, if that is more specific than `best`.
    fn view(
        instance: Instance<'a>,
        best: &meta::Class,
    ) -> Option<(&'a Self::Rust, &'static meta::Class)>;
}

impl<'a> Subclass<'a> for End {
    type Rust = NoMethods;

    fn view(_: Instance<'a>, _: &meta::Class) -> Option<(&'a NoMethods, &'static meta::Class)> {
        None
    }
}

impl<'a, C: Class + 'a> Subclass<'a> for Object<C> {
    type Rust = C::Data;

    fn view(
        instance: Instance<'a>,
        best: &meta::Class,
    ) -> Option<(&'a C::Data, &'static meta::Class)> {
        let object = Obj::<C>::recover(instance)
            .filter(|_| C::CLASS != best && C::CLASS.conforms_to(best))?;
        Some((object.live().ok()?.0, C::CLASS))
    }
}

/// Whether an object is of a class that the list names.
pub trait Lists<'a> {
    fn lists(instance: Instance<'a>, best: &meta::Class) -> bool;
}

impl<'a> Lists<'a> for End {
    fn lists(_: Instance<'a>, _: &meta::Class) -> bool {
        false
    }
}

impl<'a, Head: Subclass<'a>, Tail: Lists<'a>> Lists<'a> for (Head, Tail) {
    fn lists(instance: Instance<'a>, best: &meta::Class) -> bool {
        Head::view(instance, best).is_some() || Tail::lists(instance, best)
    }
}

impl<'a, L: List<Head: Subclass<'a>>> Overrides<'a, L> {
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn offer<F, R>(mut self, call: F) -> Overrides<'a, L::Tail>
    where
        F: FnOnce(&'a <L::Head as Subclass<'a>>::Rust) -> Try<R>,
        R: Answer<'a>,
    {
        if R::EXISTS
            && let Some((instance, best)) = self.receiver
            && let Some((data, class)) = L::Head::view(instance, best)
        {
            instance.cx.asked_of(class);
            self.receiver = Some((instance, class));
            self.result = Some(ask(instance.cx, || call(data)).into_any());
        }
        Overrides { receiver: self.receiver, result: self.result, classes: PhantomData }
    }
}

impl<'a, L: List + Lists<'a>> Overrides<'a, L> {
    /// Calls the operation `N`, unless a subclass has already answered.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn or_call<N: Name, C, A, P>(
        self,
        callee: C,
        arguments: A,
    ) -> Val<'a, <C::Out as Expr<'a>>::Type>
    where
        C: Bound<'a> + Callee<'a, A, P>,
        A: Arguments<'a>,
    {
        let unbound = |(instance, best)| C::RUST && !L::EMPTY && L::lists(instance, best);
        // The result goes first, so that no path of a plain call has an `Any` to drop.
        let Self { receiver, result, .. } = self;
        match result {
            None if !receiver.is_some_and(unbound) => callee.call(N::KEY, arguments).into_val(),
            None => Val(Err(Reason::NotBound.into())),
            Some(result) => match receiver.filter(|receiver| !unbound(*receiver)) {
                Some((instance, best)) => {
                    let mut values = Vec::new();
                    arguments.into_any(&mut values);
                    Val::recover(redefinition(instance, best, N::KEY, &values).unwrap_or(result))
                }
                None => Val(Err(Reason::NotBound.into())),
            },
        }
    }
}
