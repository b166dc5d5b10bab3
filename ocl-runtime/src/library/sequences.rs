//! The operations of Sequence and OrderedSet. Positions count from 1.
//!
//! Adding an element that an OrderedSet already has moves it to the place asked for. USE's
//! `append_new` and `prepend_new` leave it where it is.

use super::{
    CollectionArgument,
    equality::{Sought, find},
    sets::{Widened, unifying, with_all, with_one, without},
    size,
};
use crate::{
    Reason,
    context::Cx,
    expr::{ElementOf, Expr},
    meta::CollectionKind,
    outcome::{Try, nullable},
    types::{OclInteger, OclOrderedSet, OclSequence, OclVoid, Type, Val, compare::Comparable},
    typing::{Conversion, Unified},
    value::{Coll, Element},
};

type Position<'a> = Val<'a, OclInteger>;

macro_rules! adding {
    ($(fn $name:ident($all:ident, $($position:ident,)? |$element:ident, $cx:ident| $body:expr);)*) => {$(
        fn $name<'a, S: Expr<'a, Type = Self>, E: Expr<'a>, T: Type, L: Conversion<Self::Element, T>, R: Conversion<E::Type, T>>(
            unified: Unified<T, L, R>,
            source: S,
            $($position: Position<'a>,)?
            element: E,
            $cx: Cx<'a>,
        ) -> Widened<'a, S, T> {
            Val::of_collection(with_one(unified, source, element, $cx).and_then(|($all, $element)| $body))
        }
    )*};
}

#[diagnostic::on_unimplemented(
    message = "OCL type error: `{Self}` has no order",
    label = "this operation needs a Sequence or an OrderedSet",
    note = "`->asSequence()` and `->sortedBy(…)` give one; `->any(…)` picks an element"
)]
pub trait OrderedCollection: Type {
    adding! {
        fn append(all, |element, cx| insert(all, usize::MAX, element, cx));
        fn prepend(all, |element, cx| insert(all, 0, element, cx));
        fn prepend_new(all, |element, cx| {
            let is_there = all.kind().is_unique() && all.includes(&element, cx);
            if is_there { Ok(all) } else { insert(all, 0, element, cx) }
        });
        fn append_new(all, |element, cx| all.extend([element], cx));
        fn insert_at(all, position, |element, cx| {
            let at = index(position, all.len() + 1)?;
            insert(all, at, element, cx)
        });
    }

    unifying! {
        fn append_all<S = Self, E>(all, others, cx) -> Widened<'a, S, T> {
            splice(all, usize::MAX, others, cx)
        }

        fn prepend_all<S = Self, E>(all, others, cx) -> Widened<'a, S, T> {
            splice(all, 0, others, cx)
        }
    }

    #[inline]
    fn at<'a>(
        source: impl Expr<'a, Type = Self>,
        position: Position<'a>,
        cx: Cx<'a>,
    ) -> Val<'a, Self::Element> {
        let index = position.strict().and_then(|it| {
            u128::try_from(it.saturating_sub(1)).map_err(|_| Reason::IndexOutOfRange)
        });
        element(&source, index, Reason::IndexOutOfRange, cx)
    }

    #[inline]
    fn first<'a>(source: impl Expr<'a, Type = Self>, cx: Cx<'a>) -> Val<'a, Self::Element> {
        element(&source, Ok(0), Reason::NoSuchElement, cx)
    }

    #[inline]
    fn last<'a>(source: impl Expr<'a, Type = Self>, cx: Cx<'a>) -> Val<'a, Self::Element> {
        let source = source.keep(cx);
        let index = size(source.clone(), cx).strict().map(|size| (size - 1).max(0) as u128);
        element(&source, index, Reason::NoSuchElement, cx)
    }

    fn index_of<'a, E: Expr<'a>>(
        source: impl Expr<'a, Type = Self>,
        element: E,
        cx: Cx<'a>,
    ) -> Position<'a>
    where
        Self::Element: Comparable<E::Type>,
    {
        let mut position = 0;
        let searched = nullable(element.val(cx).0)
            .and_then(|it| find::<_, E::Type>(&source, &it, Sought::Position, &mut position, cx));
        Val::of(searched.and(if position == 0 {
            Err(Reason::NoSuchElement)
        } else {
            Ok(position.into())
        }))
    }

    fn reverse<'a, S: Expr<'a, Type = Self>>(
        source: S,
        cx: Cx<'a>,
    ) -> Widened<'a, S, Self::Element> {
        Val::of_collection(source.collection(cx).and_then(|all| reversed(&all, cx)))
    }

    /// `subSequence` and `subOrderedSet`.
    fn sub_sequence<'a, S: Expr<'a, Type = Self>>(
        source: S,
        first: Position<'a>,
        last: Position<'a>,
        cx: Cx<'a>,
    ) -> Widened<'a, S, Self::Element> {
        Val::of_collection(source.collection(cx).and_then(|all| slice(&all, first, last, cx)))
    }
}

#[diagnostic::do_not_recommend]
impl<T: Type> OrderedCollection for OclSequence<T> {}

#[diagnostic::do_not_recommend]
impl<T: Type> OrderedCollection for OclOrderedSet<T> {}

#[diagnostic::do_not_recommend]
impl OrderedCollection for OclVoid {}

fn insert<'a>(all: Coll<'a>, at: usize, element: Element<'a>, cx: Cx<'a>) -> Try<Coll<'a>> {
    splice(all, at, Coll::of(CollectionKind::Sequence, [element], cx)?, cx)
}

/// Puts `new` so that it starts at index `at`, or else at the end.
fn splice<'a>(all: Coll<'a>, at: usize, new: Coll<'a>, cx: Cx<'a>) -> Try<Coll<'a>> {
    let (new, all) = (new.arranged(cx), all.indexed(usize::MAX));
    let moves = all.kind().is_unique() && new.iter().any(|element| all.includes(&element, cx));
    let rest = if moves { without(&all, &new, cx)? } else { all };
    if at >= rest.len() {
        return rest.extend(new.iter(), cx);
    }
    Coll::of(
        rest.kind(),
        rest.iter().take(at).chain(new.iter()).chain((at..rest.len()).map(|it| rest.at(it))),
        cx,
    )
}

fn reversed<'a>(all: &Coll<'a>, cx: Cx<'a>) -> Try<Coll<'a>> {
    Coll::of(all.kind(), all.iter().rev(), cx)
}

fn slice<'a>(all: &Coll<'a>, first: Position<'a>, last: Position<'a>, cx: Cx<'a>) -> Try<Coll<'a>> {
    let last = index(last, all.len())?;
    Coll::of(all.kind(), (index(first, last + 1)?..=last).map(|it| all.at(it)), cx)
}

/// The index of a position that is at most `last`.
fn index(position: Position<'_>, last: usize) -> Try<usize> {
    let position = usize::try_from(position.strict()?).ok();
    position
        .filter(|position| (1..=last).contains(position))
        .map(|position| position - 1)
        .ok_or(Reason::IndexOutOfRange)
}

#[inline]
fn element<'a, S: Expr<'a>>(
    source: &S,
    index: Try<u128>,
    missing: Reason,
    cx: Cx<'a>,
) -> Val<'a, ElementOf<'a, S>> {
    match index.and_then(|index| source.nth(index, cx)?.ok_or(missing)) {
        Ok(item) => item.val(cx),
        Err(reason) => Val::invalid(reason),
    }
}
