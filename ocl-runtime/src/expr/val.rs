//! A value as an expression.

use super::{
    Expr, Stored,
    expression::{as_leaf, empty_if_allowed, is_leaf, nth_by_visiting},
};
use crate::{
    context::Cx,
    meta::CollectionKind,
    outcome::{Flow, Res, Stop, Try, Undefined, finish},
    types::{Kind, Repr, Type, Val, Yes},
    value::{Any, Coll},
};

impl<'a, T: Type> Val<'a, T> {
    /// Visits the elements of a collection of `T`s.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn each_of(all: &Coll<'a>, mut f: impl FnMut(Self) -> Flow) -> Flow {
        let mut cursor = all.cursor();
        while let Some(element) = Repr::next(&mut cursor) {
            f(Self(match element {
                Some(value) => Ok(value),
                None => Err(Undefined::Null),
            }))?;
        }
        Ok(())
    }

    #[inline]
    fn elements(&self) -> Option<&Coll<'a>> {
        match &self.0 {
            Ok(value) => value.as_collection(),
            Err(_) => None,
        }
    }
}

impl<'a, T: Type> Expr<'a> for Val<'a, T> {
    type Type = T;
    type Item = Val<'a, T::Element>;
    type Kept = Self;
    type StaysPut = Yes;
    const CAN_ARRANGE: bool = true;

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn each(&self, _: bool, _: Cx<'a>, mut f: impl FnMut(Self::Item) -> Flow) -> Flow {
        let value = match &self.0 {
            Ok(value) => value,
            Err(undefined) => return empty_if_allowed(*undefined, T::Kind::MANY),
        };
        if const { T::Kind::MANY } {
            match value.as_collection() {
                Some(all) => Val::each_of(all, f),
                None => Ok(()),
            }
        } else {
            match T::into_element(value.clone()) {
                Some(only) => f(Val(Ok(only))),
                None => Ok(()),
            }
        }
    }

    #[inline]
    fn keep(self, _: Cx<'a>) -> Self {
        self
    }

    #[inline]
    fn kind(&self) -> CollectionKind {
        match self.elements() {
            Some(all) => T::Kind::or(all.kind()),
            None => T::Kind::EMPTY,
        }
    }

    #[inline]
    fn known_size(&self) -> Option<u128> {
        Some(self.elements()?.len() as u128)
    }

    #[inline]
    fn has_direct_access(&self) -> bool {
        self.elements().is_some()
    }

    #[inline]
    fn nth(&self, position: u128, cx: Cx<'a>) -> Try<Option<Self::Item>> {
        match self.elements() {
            Some(all) => {
                let mut rest = all.cursor().skip(usize::try_from(position).unwrap_or(usize::MAX));
                Ok(Repr::next(&mut rest).map(|element| Val(element.ok_or(Undefined::Null))))
            }
            None => nth_by_visiting(self, position, cx),
        }
    }

    #[inline]
    fn look_up<W: Repr<'a>>(&self, wanted: Option<&W>, cx: Cx<'a>) -> Option<bool> {
        let all = self.elements()?;
        if let Some(wanted) = wanted
            && let Some(object) = wanted.as_object()
        {
            return Some(all.includes_object(object, cx));
        }
        Some(all.includes(&wanted.cloned().map(W::into_any), cx))
    }

    #[inline]
    fn scans_to_look_up(&self) -> bool {
        self.elements().is_some_and(|all| !all.is_indexed())
    }

    /// A null is one leaf, whatever its type.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn leaves(
        &self,
        _: bool,
        ordered: bool,
        cx: Cx<'a>,
        mut f: impl FnMut(Val<'a, T::Leaf>) -> Flow,
    ) -> Flow {
        match self.0 {
            Err(Undefined::Invalid(reason)) => return Err(Stop::Failed(reason)),
            Err(Undefined::Absent) if T::Kind::MANY => return Ok(()),
            _ => {}
        }
        if const { is_leaf::<T>() } {
            f(as_leaf(self.clone()))
        } else if const { is_leaf::<T::Element>() } {
            let null;
            let all = match self.elements() {
                Some(all) => all,
                None => {
                    null = one_null(cx)?;
                    &null
                }
            };
            Val::each_of(all, f)
        } else {
            nested_leaves(self.clone().into_any(), ordered, cx, &mut |leaf| f(Val::from_any(leaf)))
        }
    }

    fn arranged(self, cx: Cx<'a>) -> Self {
        match self.into_any() {
            Ok(Any::Collection(all)) => Self::of_collection(Ok(all.arranged(cx))),
            other => Self::from_any(other),
        }
    }

    #[inline]
    fn is_null(&self) -> bool {
        matches!(self.0, Err(Undefined::Null))
    }

    #[inline]
    fn undefined(&self, _: Cx<'a>) -> Option<Undefined> {
        match self.0 {
            Ok(_) => None,
            Err(undefined) => Some(undefined),
        }
    }

    #[inline]
    fn collection(self, cx: Cx<'a>) -> Try<Coll<'a>> {
        match self.into_any() {
            Ok(Any::Collection(all)) if T::Kind::MANY => Ok(all),
            other => as_collection(other, T::Kind::MANY, T::Kind::EMPTY, cx),
        }
    }

    #[inline]
    fn val(self, _: Cx<'a>) -> Self {
        self
    }
}

#[cold]
fn one_null(cx: Cx<'_>) -> Try<Coll<'_>> {
    Coll::of(CollectionKind::Bag, [None], cx)
}

fn nested_leaves<'a>(
    value: Res<Any<'a>>,
    ordered: bool,
    cx: Cx<'a>,
    f: &mut dyn FnMut(Res<Any<'a>>) -> Flow,
) -> Flow {
    match value {
        Ok(Any::Collection(all)) => {
            all.leaves(ordered, cx, &mut |leaf| f(leaf.ok_or(Undefined::Null)))
        }
        leaf => f(leaf),
    }
}

fn as_collection<'a>(
    value: Res<Any<'a>>,
    is_collection: bool,
    empty: CollectionKind,
    cx: Cx<'a>,
) -> Try<Coll<'a>> {
    match value {
        Ok(only) => Coll::of(CollectionKind::Set, [Some(only)], cx),
        Err(undefined) => {
            finish(empty_if_allowed(undefined, is_collection)).map(|()| Coll::empty(empty))
        }
    }
}

impl<'a, T: Type> Stored<'a> for Val<'a, T> {
    #[inline]
    fn lacking(undefined: Undefined) -> Self {
        Self(Err(undefined))
    }

    #[inline]
    fn restore(snapshot: Res<Any<'a>>, _: Cx<'a>) -> Self {
        Self::from_any(snapshot)
    }
}
