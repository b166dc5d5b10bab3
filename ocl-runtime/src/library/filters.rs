//! `select` and its like, which compute each element when the next operation asks for it.

use core::marker::PhantomData;

use crate::{
    context::Cx,
    expr::{ElementOf, Expr, KindOf, Of, Verdict, has_kind, has_type, kept_as_value},
    meta::CollectionKind,
    outcome::{Drain, Flow, Stop, Undefined},
    types::{Kind, Val, kind::Collected},
    typing::Cast,
};

/// The elements for which the body is `WANTED`.
#[derive(Clone)]
pub struct Selected<S, F, const WANTED: bool>(S, F);

impl<'a, S: Expr<'a>, F: Fn(S::Item, Cx<'a>) -> Verdict<'a> + Clone, const WANTED: bool> Expr<'a>
    for Selected<S, F, WANTED>
{
    type Type = Of<KindOf<'a, S>, ElementOf<'a, S>>;
    type Item = S::Item;
    type StaysPut = S::StaysPut;

    kept_as_value!();

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn each(&self, exact: bool, cx: Cx<'a>, mut f: impl FnMut(S::Item) -> Flow) -> Flow {
        let mut drain = Drain::default();
        let produced = self.0.each(exact, cx, |item| {
            let (guards, mark) = (cx.guards(), cx.mark());
            let verdict = self.1(item.clone(), cx).0;
            cx.arena.release_to(guards);
            match verdict {
                Ok(verdict) => {
                    cx.forget(mark, cx.mark());
                    if verdict == WANTED && !drain.done { drain.fed(f(item)) } else { Ok(()) }
                }
                Err(undefined) => Err(Stop::Failed(undefined.reason())),
            }
        });
        drain.end(produced)
    }

    #[inline]
    fn kind(&self) -> CollectionKind {
        self.0.kind()
    }
}

macro_rules! selections {
    ($($name:ident $wanted:literal),*) => {$(
        #[cfg_attr(not(debug_assertions), inline(always))]
        pub fn $name<'a, S: Expr<'a>, F: Fn(S::Item, Cx<'a>) -> Verdict<'a> + Clone>(source: S, body: F, _: Cx<'a>) -> Selected<S, F, $wanted> {
            Selected(source, body)
        }
    )*};
}

selections!(select true, reject false);

/// The elements that have the type to which `How` casts; with `EXACTLY`, as their most specific one.
pub struct SelectedBy<S, How, const EXACTLY: bool>(S, PhantomData<How>);

impl<S: Clone, How, const EXACTLY: bool> Clone for SelectedBy<S, How, EXACTLY> {
    #[inline]
    fn clone(&self) -> Self {
        Self(self.0.clone(), PhantomData)
    }
}

/// `selectByKind` and `selectByType`.
#[inline]
pub fn select_by<const EXACTLY: bool, S, How>(
    how: PhantomData<How>,
    source: S,
) -> SelectedBy<S, How, EXACTLY> {
    SelectedBy(source, how)
}

impl<'a, S: Expr<'a>, How: Cast<ElementOf<'a, S>, P>, P, const EXACTLY: bool> Expr<'a>
    for SelectedBy<S, (How, P), EXACTLY>
{
    type Type = Of<KindOf<'a, S>, How::To>;
    type Item = Val<'a, How::To>;
    type StaysPut = S::StaysPut;

    kept_as_value!();

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn each(&self, exact: bool, cx: Cx<'a>, mut f: impl FnMut(Self::Item) -> Flow) -> Flow {
        self.0.each(exact, cx, |item| {
            let item = item.val(cx);
            let is_wanted = match &item.0 {
                Ok(value) if const { EXACTLY } => has_type::<How::To, ElementOf<S>>(value),
                Ok(value) => has_kind::<How::To, _>(value),
                Err(_) => false,
            };
            if is_wanted { f(How::narrow(item)) } else { Ok(()) }
        })
    }

    #[inline]
    fn kind(&self) -> CollectionKind {
        self.0.kind()
    }
}

/// The results of the body, as a collection of kind `K`; for a unique kind they are distinct.
pub struct Mapped<K, S, F>(S, F, CollectionKind, PhantomData<K>);

impl<K, S: Clone, F: Clone> Clone for Mapped<K, S, F> {
    #[inline]
    fn clone(&self) -> Self {
        Self(self.0.clone(), self.1.clone(), self.2, self.3)
    }
}

impl<'a, K: Kind, S: Expr<'a>, F: Fn(S::Item, Cx<'a>) -> B + Clone, B: Expr<'a>> Expr<'a>
    for Mapped<K, S, F>
{
    type Type = K::Of<B::Type>;
    type Item = B::Kept;
    type StaysPut = S::StaysPut;

    kept_as_value!();

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn each(&self, exact: bool, cx: Cx<'a>, mut f: impl FnMut(B::Kept) -> Flow) -> Flow {
        let mut drain = Drain::default();
        let produced = self.0.each(exact, cx, |item| {
            let mark = cx.mark();
            let result = self.1(item, cx).keep(cx);
            match result.undefined(cx) {
                Some(Undefined::Invalid(reason)) => return Err(Stop::Failed(reason)),
                Some(_) => {}
                None => cx.forget(mark, cx.mark()),
            }
            if drain.done { Ok(()) } else { drain.fed(f(result)) }
        });
        drain.end(produced)
    }

    #[inline]
    fn kind(&self) -> CollectionKind {
        K::or(self.2)
    }
}

#[inline]
pub fn collect_nested<'a, S: Expr<'a>, F: Fn(S::Item, Cx<'a>) -> B + Clone, B: Expr<'a>>(
    source: S,
    body: F,
    _: Cx<'a>,
) -> Mapped<Collected<KindOf<'a, S>>, S, F> {
    let kind = source.kind().collected();
    Mapped(source, body, kind, PhantomData)
}

/// The same elements in the same kind of collection, with the type that `body` gives them.
#[inline]
pub fn retype<'a, S: Expr<'a>, F: Fn(S::Item, Cx<'a>) -> B + Clone, B: Expr<'a>>(
    source: S,
    body: F,
    _: Cx<'a>,
) -> Mapped<KindOf<'a, S>, S, F> {
    let kind = source.kind();
    Mapped(source, body, kind, PhantomData)
}

/// The source of `?->`.
#[derive(Clone)]
pub struct WithoutNulls<S>(S);

impl<'a, S: Expr<'a>> Expr<'a> for WithoutNulls<S> {
    type Type = Of<KindOf<'a, S>, ElementOf<'a, S>>;
    type Item = S::Item;
    type StaysPut = S::StaysPut;

    kept_as_value!();

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn each(&self, exact: bool, cx: Cx<'a>, mut f: impl FnMut(S::Item) -> Flow) -> Flow {
        if self.0.is_null() {
            return Ok(());
        }
        let mark = cx.mark();
        self.0.each(exact, cx, |item| {
            if item.undefined(cx).is_none() {
                return f(item);
            }
            cx.forget(mark, cx.mark());
            Ok(())
        })
    }

    #[inline]
    fn kind(&self) -> CollectionKind {
        self.0.kind()
    }
}

#[inline]
pub fn without_nulls<'a, S: Expr<'a>>(source: S, _: Cx<'a>) -> WithoutNulls<S> {
    WithoutNulls(source)
}
