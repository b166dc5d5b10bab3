//! The objects that a step along a link leads to. They are a row of a table, read where it lies.

use alloc::vec::Vec;
use core::marker::PhantomData;

use crate::{
    context::Cx,
    expr::{Expr, empty_if_allowed},
    meta::CollectionKind,
    outcome::{Flow, Res, Try, Undefined, finish},
    report::Segment,
    types::{Kind, Repr, Type, Val, Yes},
    value::{Coll, Linked},
};

/// A collection of type `T`, whose elements are objects.
pub struct Links<'a, T>(Res<Linked<'a>>, PhantomData<T>);

impl<T> Clone for Links<'_, T> {
    #[inline]
    fn clone(&self) -> Self {
        Self::new(self.0)
    }
}

impl<'a, T> Links<'a, T> {
    #[inline]
    pub(crate) fn new(linked: Res<Linked<'a>>) -> Self {
        Self(linked, PhantomData)
    }
}

#[inline]
fn element<'a, T: Type>(linked: Linked<'a>, number: u32) -> Val<'a, T> {
    match linked.object(number) {
        Some(object) => Val::of_object(object),
        None => Val(Err(Undefined::Null)),
    }
}

impl<'a, T: Type> Expr<'a> for Links<'a, T> {
    type Type = T;
    type Item = Val<'a, T::Element>;
    type Kept = Self;
    type StaysPut = Yes;
    const CAN_ARRANGE: bool = true;
    /// A Bag of keys may be a map.
    const HAS_SEGMENTS: bool = !matches!(T::Kind::KIND, CollectionKind::Bag);

    fn segments(&self, positions: &[usize], _: Cx<'a>) -> Vec<Segment> {
        Segment::indices(positions)
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn each(&self, _: bool, _: Cx<'a>, mut f: impl FnMut(Self::Item) -> Flow) -> Flow {
        let (linked, mut rest) = match self.0 {
            Ok(linked) => (linked, linked.numbers),
            Err(undefined) => return empty_if_allowed(undefined, true),
        };
        while let [number, others @ ..] = rest {
            f(element(linked, *number))?;
            rest = others;
        }
        Ok(())
    }

    #[inline]
    fn keep(self, _: Cx<'a>) -> Self {
        self
    }

    #[inline]
    fn known_size(&self) -> Option<u128> {
        Some(self.0.ok()?.numbers.len() as u128)
    }

    #[inline]
    fn has_direct_access(&self) -> bool {
        self.0.is_ok()
    }

    fn nth(&self, position: u128, _: Cx<'a>) -> Try<Option<Self::Item>> {
        match self.0 {
            Ok(linked) => Ok(usize::try_from(position)
                .ok()
                .and_then(|at| linked.numbers.get(at))
                .map(|it| element(linked, *it))),
            Err(undefined) => finish(empty_if_allowed(undefined, true)).map(|()| None),
        }
    }

    #[inline]
    fn look_up<W: Repr<'a>>(&self, wanted: Option<&W>, cx: Cx<'a>) -> Option<bool> {
        self.0.ok()?.includes(wanted?.as_object()?, cx)
    }

    #[inline]
    fn scans_to_look_up(&self) -> bool {
        self.0.is_ok_and(|linked| linked.numbers.len() > Linked::SHORT)
    }

    #[inline]
    fn arranged(self, cx: Cx<'a>) -> Self {
        match self.0 {
            Ok(linked) if linked.numbers.len() > 1 => {
                Self::new(Ok(Coll::linked(T::Kind::KIND, linked).arranged(cx).to_linked(cx)))
            }
            _ => self,
        }
    }

    #[inline]
    fn is_null(&self) -> bool {
        matches!(self.0, Err(Undefined::Null))
    }

    #[inline]
    fn undefined(&self, _: Cx<'a>) -> Option<Undefined> {
        self.0.err()
    }

    #[inline]
    fn collection(self, cx: Cx<'a>) -> Try<Coll<'a>> {
        self.val(cx).collection(cx)
    }

    #[inline]
    fn val(self, _: Cx<'a>) -> Val<'a, T> {
        match self.0 {
            Ok(linked) => Val::of_collection(Ok(Coll::linked(T::Kind::KIND, linked))),
            Err(undefined) => Val(Err(undefined)),
        }
    }
}
