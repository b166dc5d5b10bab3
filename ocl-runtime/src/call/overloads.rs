//! Choosing among the operations of a class that have one name and as many parameters.

use core::marker::PhantomData;

use super::search::{Bound, Candidate, Declared, Hit};
use crate::{
    context::Cx,
    expr::{Entry, Operands, Parameters, Pass, Select},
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

impl<'a, T: Type, F, Types, Rest> Bound<'a> for Overloaded<'a, T, (Exactly<F, Types>, Rest)> {
    type Owner = T;
    type Choosing<A> = Choosing<(Exactly<F, Types>, Rest), A, F>;
    type Chosen<Choice> = Declared<'a, T, Choice>;

    fn owner(&self) -> &Val<'a, T> {
        &self.0
    }

    #[inline]
    fn chosen<Choice>(self) -> Declared<'a, T, Choice> {
        Declared(self.0, PhantomData)
    }
}

/// Tries the head of `L` with the arguments `A`, and derefs to its tail. Where none takes them, the
/// choice is `First`, which words the error.
pub struct Choosing<L, A, First = ()>(PhantomData<(L, A, First)>);

pub fn choosing<'a, C: Bound<'a>, A>(_: &C, _: &A) -> C::Choosing<A> {
    only_typed()
}

impl<Head, Tail, A, First> core::ops::Deref for Choosing<(Head, Tail), A, First> {
    type Target = Choosing<Tail, A, First>;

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

impl<A, First> Chooses<'_, ()> for Choosing<End, A, First> {
    type Choice = First;
}

impl<'a, F, Types, Rest, A: Operands<'a, Types = Types>, First> Chooses<'a, ()>
    for Choosing<(Exactly<F, Types>, Rest), A, First>
{
    type Choice = F;
}

impl<'a, F, Types: Parameters, Rest, A: Pass<'a, Types, P>, P, First> Chooses<'a, P>
    for Choosing<(Conforming<F, Types>, Rest), A, First>
{
    type Choice = F;
}

#[inline(always)]
pub fn chosen<'a, Choice, C: Bound<'a>>(_: PhantomData<Choice>, callee: C) -> C::Chosen<Choice> {
    callee.chosen()
}

/// The items of `Bound` for an operation that is the only one of its name.
macro_rules! not_overloaded {
    () => {
        type Choosing<A> = $crate::call::overloads::Choosing<$crate::types::names::End, A>;
        type Chosen<Choice> = Self;

        #[inline(always)]
        fn chosen<Choice>(self) -> Self {
            self
        }
    };
}

pub(super) use not_overloaded;
