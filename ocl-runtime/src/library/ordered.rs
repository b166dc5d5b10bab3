//! The operations of Sequence and OrderedSet. Positions count from 1.
//!
//! Adding an element that an OrderedSet already has moves it to the place asked for.

use super::{Widened, find, joining, without};
use crate::{
    Reason,
    data::Coll,
    eval::{ElementOf, Expr, Operand, Try, Val},
    meta::CollectionKind,
    rules::{Comparable, Conversion, Joined},
    types::{Integer, OclVoid, OrderedSet, Sequence, Type},
};

#[diagnostic::on_unimplemented(
    message = "OCL type error: `{Self}` has no order",
    label = "this operation needs a Sequence or an OrderedSet",
    note = "`->asSequence()` and `->sortedBy(…)` give one; `->any(…)` picks an element"
)]
pub trait OrderedCollection: Type {}

#[diagnostic::do_not_recommend]
impl<T: Type> OrderedCollection for Sequence<T> {}
#[diagnostic::do_not_recommend]
impl<T: Type> OrderedCollection for OrderedSet<T> {}
#[diagnostic::do_not_recommend]
impl OrderedCollection for OclVoid {}

/// Puts `new` before the element at index `at`.
fn splice<'a, T: Type + 'a>(
    mut all: Coll<T::Value<'a>>,
    at: usize,
    new: Coll<T::Value<'a>>,
) -> Try<Coll<T::Value<'a>>> {
    let (kind, new) = (all.kind(), new.arranged());
    let known = |element: &Option<_>| {
        all.store().find(element.as_ref(), <T as Comparable<T>>::equal).is_some()
    };
    let moves = kind.is_unique() && new.items().iter().any(known);
    if at == all.items().len() && !moves {
        return all.extend(new.into_items()).map(|()| all);
    }
    let mut head = all.into_items();
    let tail = head.split_off(at);
    let rest = |part| {
        let part = Coll::of(CollectionKind::Sequence, part)?;
        Ok(if moves { without::<T, T>(part, &new)? } else { part }.into_items())
    };
    let (head, tail): (Try<_>, Try<_>) = (rest(head), rest(tail));
    Coll::of(kind, head?.into_iter().chain(new.into_items()).chain(tail?))
}

fn just<'a, V: crate::data::Data<'a>>(element: Option<V>) -> Try<Coll<V>> {
    Coll::of(CollectionKind::Sequence, [element])
}

/// The index of a position that is at most `last`.
fn index(position: Val<'_, Integer>, last: usize) -> Try<usize> {
    let position = usize::try_from(position.strict()?).ok();
    position
        .filter(|position| (1..=last).contains(position))
        .map(|position| position - 1)
        .ok_or(Reason::IndexOutOfRange)
}

joining! {
    fn append(all, element: with_one) where S: OrderedCollection -> Widened<'a, S, T> {
        let end = all.items().len();
        splice::<T>(all, end, just(element)?)
    }

    fn prepend(all, element: with_one) where S: OrderedCollection -> Widened<'a, S, T> {
        splice::<T>(all, 0, just(element)?)
    }

    fn insert_at(all, element, position: with_one) where S: OrderedCollection -> Widened<'a, S, T> {
        let at = index(position, all.items().len() + 1)?;
        splice::<T>(all, at, just(element)?)
    }

    fn append_all(all, others: with_all) where S: OrderedCollection -> Widened<'a, S, T> {
        let end = all.items().len();
        splice::<T>(all, end, others)
    }

    fn prepend_all(all, others: with_all) where S: OrderedCollection -> Widened<'a, S, T> {
        splice::<T>(all, 0, others)
    }
}

#[cfg_attr(not(debug_assertions), inline(always))]
fn element<'a, S: Expr<'a>>(
    source: &S,
    index: Try<u128>,
    missing: Reason,
) -> Val<'a, ElementOf<'a, S>> {
    match index.and_then(|index| source.nth(index)?.ok_or(missing)) {
        Ok(item) => item.into_val(),
        Err(reason) => Val(Err(reason.into())),
    }
}

#[cfg_attr(not(debug_assertions), inline(always))]
pub fn at<'a, S: Expr<'a, Type: OrderedCollection>>(
    source: S,
    position: Val<'a, Integer>,
) -> Val<'a, ElementOf<'a, S>> {
    let index = position.strict().and_then(|position| {
        u128::try_from(position.saturating_sub(1)).map_err(|_| Reason::IndexOutOfRange)
    });
    element(&source, index, Reason::IndexOutOfRange)
}

#[cfg_attr(not(debug_assertions), inline(always))]
pub fn first<'a, S: Expr<'a, Type: OrderedCollection>>(source: S) -> Val<'a, ElementOf<'a, S>> {
    element(&source, Ok(0), Reason::NoSuchElement)
}

#[cfg_attr(not(debug_assertions), inline(always))]
pub fn last<'a, S: Expr<'a, Type: OrderedCollection>>(source: S) -> Val<'a, ElementOf<'a, S>> {
    let source = source.keep();
    let index = super::size(source.clone()).strict().map(|size| (size - 1).max(0) as u128);
    element(&source, index, Reason::NoSuchElement)
}

#[inline]
pub fn index_of<'a, S: Expr<'a, Type: OrderedCollection>, E: Expr<'a>>(
    source: S,
    element: E,
) -> Val<'a, Integer>
where
    ElementOf<'a, S>: Comparable<E::Type>,
{
    Val::attempt(|| {
        let mut first = None;
        find::<true, S, E::Type>(&source, element.value().nullable()?.as_ref(), |position| {
            first = Some(position);
            false
        })?;
        first.ok_or(Reason::NoSuchElement)
    })
}

pub fn reverse<'a, S: Expr<'a, Type: OrderedCollection>>(
    source: S,
) -> Widened<'a, S, ElementOf<'a, S>> {
    let kind = source.kind();
    Val::of_collection(
        source.collection().and_then(|all| Coll::of(kind, all.into_items().into_iter().rev())),
    )
}

/// `subSequence` and `subOrderedSet`.
pub fn sub_sequence<'a, S: Expr<'a, Type: OrderedCollection>>(
    source: S,
    first: Val<'a, Integer>,
    last: Val<'a, Integer>,
) -> Widened<'a, S, ElementOf<'a, S>> {
    let part = || {
        let all = source.collection()?;
        let last = index(last, all.items().len())?;
        Coll::of(all.kind(), all.items()[index(first, last + 1)?..=last].iter().cloned())
    };
    Val::of_collection(part())
}
