//! A collection that is declared as another kind than its Rust type has.

use alloc::vec::Vec;
use core::marker::PhantomData;

use crate::{
    context::Cx,
    expr::{ElementOf, Expr, Stored},
    meta::CollectionKind,
    outcome::{Flow, Res, Undefined, nullable},
    report::Segment,
    types::{Flag, Kind, Val},
    value::{Any, Builder},
};

/// The elements of `E` as a collection of kind `K`, each once if that kind asks for it.
pub struct Distinct<K, E>(pub(crate) E, PhantomData<K>);

impl<K, E: Clone> Clone for Distinct<K, E> {
    #[inline]
    fn clone(&self) -> Self {
        Self::new(self.0.clone())
    }
}

impl<K, E> Distinct<K, E> {
    #[inline]
    pub(super) fn new(elements: E) -> Self {
        Self(elements, PhantomData)
    }
}

impl<'a, K: Kind, E: Expr<'a>> Expr<'a> for Distinct<K, E> {
    type Type = K::Of<ElementOf<'a, E>>;
    type Item = E::Item;
    type Kept = Self;
    type StaysPut = E::StaysPut;
    const HAS_SEGMENTS: bool = E::HAS_SEGMENTS;

    fn segments(&self, positions: &[usize], cx: Cx<'a>) -> Vec<Segment> {
        self.0.segments(positions, cx)
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn each(&self, exact: bool, cx: Cx<'a>, mut f: impl FnMut(E::Item) -> Flow) -> Flow {
        let filters = exact && K::Unique::VALUE && self.known_size().is_none();
        let mut seen = Builder::new(cx);
        let flow = self.0.each(exact, cx, |item| {
            if filters && !seen.add(nullable(item.clone().val(cx).into_any())?, true)? {
                return Ok(());
            }
            f(item)
        });
        if filters {
            seen.finish(CollectionKind::Set);
        }
        flow
    }

    #[inline]
    fn keep(self, _: Cx<'a>) -> Self {
        self
    }

    #[inline]
    fn known_size(&self) -> Option<u128> {
        self.0.known_size().filter(|&size| size < 2 || !K::Unique::VALUE)
    }

    #[inline]
    fn undefined(&self, cx: Cx<'a>) -> Option<Undefined> {
        self.0.undefined(cx)
    }

    fn val(self, cx: Cx<'a>) -> Val<'a, Self::Type> {
        match self.undefined(cx) {
            Some(undefined) => Val(Err(undefined)),
            None => Val::of_collection(self.collection(cx)),
        }
    }
}

impl<'a, K: Kind, E: Stored<'a>> Stored<'a> for Distinct<K, E> {
    #[inline]
    fn lacking(undefined: Undefined) -> Self {
        Self::new(E::lacking(undefined))
    }

    fn snapshot(self, cx: Cx<'a>) -> Res<Any<'a>> {
        as_kind(self.0.snapshot(cx), K::KIND, cx)
    }

    fn restore(snapshot: Res<Any<'a>>, cx: Cx<'a>) -> Self {
        Self::new(E::restore(snapshot, cx))
    }
}

fn as_kind<'a>(snapshot: Res<Any<'a>>, kind: CollectionKind, cx: Cx<'a>) -> Res<Any<'a>> {
    match snapshot? {
        Any::Collection(all) => {
            Ok(Any::Collection(all.into_kind(CollectionKind::Sequence, cx)?.into_kind(kind, cx)?))
        }
        other => Ok(other),
    }
}
