//! Adding, removing and combining elements. Each operation is linear, as lookups hash.

use crate::{
    Reason,
    context::Cx,
    expr::{ElementOf, Expr, KindOf, Of},
    limits,
    meta::CollectionKind,
    outcome::{Try, nullable},
    types::{
        Kind, OclSet, OclVoid, Type, Val, collection::CollectionType, kind::United, tuple::Pair,
    },
    typing::{Conversion, Unified},
    value::{self, Any, Builder, Coll, Element},
};

/// The elements of `S`, with the common type `T`.
pub(super) type Widened<'a, S, T> = Val<'a, Of<KindOf<'a, S>, T>>;

/// The elements of an argument; unlike a source, a null one is not empty.
pub(super) fn argument<'a, E: Expr<'a>>(all: E, cx: Cx<'a>) -> Try<Coll<'a>> {
    if const { KindOf::<E>::MANY } {
        all.collection(cx)
    } else {
        Err(all.undefined(cx).map_or(Reason::NullOperand, |it| it.reason()))
    }
}

/// A collection and one element, both with their common type.
pub(super) fn with_one<
    'a,
    S: Expr<'a>,
    E: Expr<'a>,
    T: Type,
    L: Conversion<ElementOf<'a, S>, T>,
    R: Conversion<E::Type, T>,
>(
    _: Unified<T, L, R>,
    source: S,
    element: E,
    cx: Cx<'a>,
) -> Try<(Coll<'a>, Element<'a>)> {
    // The element may read the same collection; it must be done with it before that grows.
    let element = nullable(R::one(element.val(cx)).into_any());
    Ok((L::all(source.collection(cx)?)?, element?))
}

/// Two collections, both with their common element type.
pub(super) fn with_all<
    'a,
    S: Expr<'a>,
    E: Expr<'a>,
    T: Type,
    L: Conversion<ElementOf<'a, S>, T>,
    R: Conversion<ElementOf<'a, E>, T>,
>(
    _: Unified<T, L, R>,
    source: S,
    others: E,
    cx: Cx<'a>,
) -> Try<(Coll<'a>, Coll<'a>)> {
    Ok((L::all(source.collection(cx)?)?, R::all(argument(others, cx)?)?))
}

pub fn including<
    'a,
    S: Expr<'a>,
    E: Expr<'a>,
    T: Type,
    L: Conversion<ElementOf<'a, S>, T>,
    R: Conversion<E::Type, T>,
>(
    unified: Unified<T, L, R>,
    source: S,
    element: E,
    cx: Cx<'a>,
) -> Widened<'a, S, T> {
    Val::of_collection(
        with_one(unified, source, element, cx).and_then(|(all, element)| all.extend([element], cx)),
    )
}

/// Declares operations on two collections, whose result has the common type of their elements.
macro_rules! unifying {
    ($(fn $name:ident<$S:ident $(= $source:ty)?, $E:ident $(= $argument:ty)?>($all:ident, $others:ident, $cx:ident) -> $result:ty $body:block)*) => {$(
        fn $name<'a, $S, $E, T: Type, L, R>(unified: Unified<T, L, R>, source: $S, others: $E, $cx: Cx<'a>) -> $result
        where
            $S: Expr<'a $(, Type = $source)?>,
            $E: Expr<'a $(, Type = $argument)? >,
            $E::Type: CollectionArgument,
            L: Conversion<ElementOf<'a, $S>, T>,
            R: Conversion<ElementOf<'a, $E>, T>,
        {
            Val::of_collection(with_all(unified, source, others, $cx).and_then(|($all, $others)| $body))
        }
    )*};
}

pub(super) use unifying;

/// The type of an argument that must be a collection, and the operations that ask no more of it.
#[diagnostic::on_unimplemented(
    message = "OCL type error: expected a collection, found `{Self}`",
    label = "this operation takes a collection",
    note = "for one element there are `includes`, `excludes`, `including` and `excluding`"
)]
pub trait CollectionArgument: Type {
    unifying! {
        fn including_all<S, E = Self>(all, others, cx) -> Widened<'a, S, T> {
            let others = if all.kind().is_ordered() { others.arranged(cx) } else { others };
            add_all(all, &others, cx)
        }

        fn union<S, E = Self>(all, others, cx) -> Val<'a, Of<United<KindOf<'a, S>, Self::Kind>, T>> {
            let kind = United::<KindOf<S>, Self::Kind>::or(all.kind().united(others.kind()));
            add_all(all.into_kind(kind, cx)?, &others, cx)
        }

        fn symmetric_difference<S, E = Self>(all, others, cx) -> Val<'a, OclSet<T>> {
            add_all(without(&all, &others, cx)?.into_kind(CollectionKind::Set, cx)?, &without(&others, &all, cx)?, cx)
        }
    }

    fn product<'a, S: Expr<'a>>(
        source: S,
        others: impl Expr<'a, Type = Self>,
        cx: Cx<'a>,
    ) -> Val<'a, OclSet<Pair<ElementOf<'a, S>, Self::Element>>> {
        Val::of(source.collection(cx).and_then(|all| product(all, argument(others, cx)?, cx)))
    }
}

#[diagnostic::do_not_recommend]
impl<T: CollectionType> CollectionArgument for T {}

#[diagnostic::do_not_recommend]
impl CollectionArgument for OclVoid {}

fn add_all<'a>(all: Coll<'a>, others: &Coll<'a>, cx: Cx<'a>) -> Try<Coll<'a>> {
    all.extend(others.iter(), cx)
}

fn product<'a>(firsts: Coll<'a>, seconds: Coll<'a>, cx: Cx<'a>) -> Try<Coll<'a>> {
    let (firsts, seconds) =
        (firsts.into_kind(CollectionKind::Set, cx)?, seconds.into_kind(CollectionKind::Set, cx)?);
    if firsts.len().saturating_mul(seconds.len()) > limits::ELEMENTS {
        return Err(Reason::TooLarge);
    }
    let mut pairs = Builder::new(cx);
    for first in firsts.iter() {
        for second in seconds.iter() {
            let parts: value::Parts<'a> =
                alloc::vec![("first", first.clone()), ("second", second)].into();
            pairs.add(Some(Any::Tuple(parts)), false)?;
        }
    }
    Ok(pairs.finish(CollectionKind::Set))
}

pub(super) fn retain<'a>(
    all: &Coll<'a>,
    kind: CollectionKind,
    keep: &mut dyn FnMut(&Element<'a>) -> bool,
    cx: Cx<'a>,
) -> Try<Coll<'a>> {
    let mut kept = Builder::new(cx);
    for element in all.iter().filter(keep) {
        kept.add(element, false)?;
    }
    Ok(kept.finish(kind))
}

/// The elements of `all` that are not among `others`.
pub(super) fn without<'a>(all: &Coll<'a>, others: &Coll<'a>, cx: Cx<'a>) -> Try<Coll<'a>> {
    all.among(others, false, all.kind(), cx)
}

pub(super) fn intersection<'a>(all: &Coll<'a>, others: &Coll<'a>, cx: Cx<'a>) -> Try<Coll<'a>> {
    let kind = all.kind().intersected(others.kind());
    if all.kind().is_unique() && all.is_of_objects() {
        return all.among(others, true, kind, cx);
    }
    let store = others.store();
    let mut left = store.counts(cx);
    let is_left = &mut |element: &_| {
        store.find(element, cx).filter(|&at| left[at] > 0).map(|at| left[at] -= 1).is_some()
    };
    retain(all, kind, is_left, cx)
}
