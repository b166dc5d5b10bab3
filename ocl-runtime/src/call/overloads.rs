//! Choosing among the operations of a class that have one name and as many parameters.

use core::marker::PhantomData;

use super::search::{Bound, Callee, Candidate, Declared, Hit};
use crate::{
    context::Cx,
    expr::{Entry, Feature, Parameters, Pass, Select, Typed},
    meta::parts::Spelling,
    types::{
        Type, Val,
        names::{End, Found, Missing, only_typed},
    },
};

/// Stands in a table for `Callable`, where the feature is a list of `Exactly` and `Conforming`.
pub struct Several;

/// The feature `F`, if the arguments have the very types `A`.
pub struct Exactly<F, A>(PhantomData<(F, A)>);

/// The feature `F`, if the arguments conform to `A`.
pub struct Conforming<F, A>(PhantomData<(F, A)>);

impl<D, L> Entry for Found<D, L, Several> {
    const CALLABLE: Option<bool> = Some(true);
    type Or<Next> = Self;
    type Property = Missing;
}

/// Such a list, with the receiver.
pub struct Overloaded<'a, T: Type, L>(Val<'a, T>, PhantomData<L>);

impl<'a, S, D: Select<'a, S>, L> Candidate<'a, S, true> for Found<D, L, Several> {
    type Search = Hit<Overloaded<'a, D::Type, L>>;

    #[inline]
    fn search(scopes: &S, cx: Cx<'a>) -> Self::Search {
        Hit(Overloaded(D::select(scopes, cx), PhantomData))
    }
}

impl<'a, T: Type, L: Choices> Bound<'a> for Overloaded<'a, T, L> {
    type Owner = T;
    type Overloads = L;

    fn owner(&self) -> &Val<'a, T> {
        &self.0
    }
}

/// Where none takes the arguments, the first words the error.
impl<'a, T: Type, F: Feature<'a, A, P, Owner = T>, Types, Rest, A, P> Callee<'a, A, P>
    for Overloaded<'a, T, (Exactly<F, Types>, Rest)>
{
    type Out = F::Out;

    fn call(self, _: Spelling, arguments: A, cx: Cx<'a>) -> F::Out {
        F::apply(self.0, arguments, cx)
    }
}

/// Tries the head of `L` with the arguments `A`, and derefs to its tail.
pub struct Choosing<L, A>(PhantomData<(L, A)>);

pub fn choosing<'a, C: Bound<'a>, A>(_: &C, _: &A) -> <C::Overloads as Choices>::Probe<A> {
    only_typed()
}

/// A list of operations. One whose type is in error has no probe, which rustc would deref without end.
pub trait Choices {
    type Probe<A>;
}

impl Choices for End {
    type Probe<A> = Choosing<Self, A>;
}

impl<Head, Tail> Choices for (Head, Tail) {
    type Probe<A> = Choosing<Self, A>;
}

impl<Head, Tail, A> core::ops::Deref for Choosing<(Head, Tail), A> {
    type Target = Choosing<Tail, A>;

    fn deref(&self) -> &Self::Target {
        only_typed()
    }
}

/// A step of `Choosing` that applies.
pub trait Chooses<'a, P> {
    type Choice;

    fn ocl_choose(&self) -> PhantomData<Self::Choice> {
        PhantomData
    }
}

impl<A> Chooses<'_, ()> for Choosing<End, A> {
    type Choice = End;
}

impl<'a, F, Types, Rest, A: Typed<'a, Types = Types>> Chooses<'a, ()>
    for Choosing<(Exactly<F, Types>, Rest), A>
{
    type Choice = (F,);
}

impl<'a, F, Types: Parameters, Rest, A: Pass<'a, Types, P>, P> Chooses<'a, P>
    for Choosing<(Conforming<F, Types>, Rest), A>
{
    type Choice = (F,);
}

/// What a choice makes of the callee `C`.
pub trait Choice<C> {
    type Callee;

    fn of(callee: C) -> Self::Callee;
}

impl<C> Choice<C> for End {
    type Callee = C;

    #[inline(always)]
    fn of(callee: C) -> C {
        callee
    }
}

impl<'a, T: Type, L, F> Choice<Overloaded<'a, T, L>> for (F,) {
    type Callee = Declared<'a, T, F>;

    #[inline]
    fn of(callee: Overloaded<'a, T, L>) -> Self::Callee {
        Declared(callee.0, PhantomData)
    }
}

#[inline(always)]
pub fn chosen<How: Choice<C>, C>(_: PhantomData<How>, callee: C) -> How::Callee {
    How::of(callee)
}
