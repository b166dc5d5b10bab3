//! Counting the elements of a collection, and the conversions between kinds.

use super::not;
use crate::{
    context::Cx,
    expr::{AnyElements, ElementOf, Expr, KindOf, LeafOf, Of, Verdict},
    meta::CollectionKind,
    outcome::{Stop, Try, finish, nullable},
    types::{self, OclInteger, Type, Val},
    value::{Builder, Coll},
};

#[inline]
pub fn size<'a, S: Expr<'a>>(source: S, cx: Cx<'a>) -> Val<'a, OclInteger> {
    if let Some(size) = source.known_size() {
        return Val(Ok(size as i128));
    }
    let mut size = 0_u64;
    let flow = source.each(true, cx, |_| {
        size += 1;
        Ok(())
    });
    match finish(flow) {
        Ok(()) => Val(Ok(size.into())),
        Err(reason) => Val::invalid(reason),
    }
}

#[inline]
pub fn not_empty<'a, S: Expr<'a>>(source: S, cx: Cx<'a>) -> Verdict<'a> {
    match source.each(false, cx, |_| Err(Stop::Done)) {
        Err(Stop::Failed(reason)) => Val::invalid(reason),
        flow => Val(Ok(flow.is_err())),
    }
}

#[inline]
pub fn is_empty<'a, S: Expr<'a>>(source: S, cx: Cx<'a>) -> Verdict<'a> {
    not(not_empty(source, cx), cx)
}

macro_rules! conversions {
    ($($name:ident $ocl:ident $kind:ident),*) => {$(
        #[inline]
        pub fn $name<'a, S: Expr<'a>>(source: S, cx: Cx<'a>) -> Val<'a, types::$ocl<ElementOf<'a, S>>> {
            let kind = CollectionKind::$kind;
            if const { matches!(CollectionKind::$kind, CollectionKind::Set) && S::IS_PIPELINE && ElementOf::<S>::NEVER_OBJECTS } {
                return Val::of(distinct(&source, cx));
            }
            Val::of(converted(source.collection(cx), kind, cx))
        }
    )*};
}

conversions!(as_set OclSet Set, as_bag OclBag Bag, as_sequence OclSequence Sequence, as_ordered_set OclOrderedSet OrderedSet);

#[cfg_attr(not(debug_assertions), inline)]
fn converted<'a>(all: Try<Coll<'a>>, kind: CollectionKind, cx: Cx<'a>) -> Try<Coll<'a>> {
    all?.into_kind(kind, cx)
}

/// The Set of the elements, which are not first gathered with their repeats.
fn distinct<'a>(source: &dyn AnyElements<'a>, cx: Cx<'a>) -> Try<Coll<'a>> {
    let mut built = Builder::new(cx);
    finish(source.each_any(false, cx, &mut |it| Ok(built.add(nullable(it)?, true).map(drop)?)))?;
    Ok(built.finish(CollectionKind::Set))
}

pub fn flatten<'a, S: Expr<'a>>(
    source: S,
    cx: Cx<'a>,
) -> Val<'a, Of<KindOf<'a, S>, LeafOf<'a, S>>> {
    Val::of_collection(flattened(source.collection(cx), cx))
}

fn flattened<'a>(all: Try<Coll<'a>>, cx: Cx<'a>) -> Try<Coll<'a>> {
    let (all, mut leaves) = (all?, Builder::new(cx));
    let kind = all.kind();
    finish(all.leaves(kind.is_ordered(), cx, &mut |leaf| {
        Ok(leaves.add(leaf, kind.is_unique()).map(drop)?)
    }))?;
    Ok(leaves.finish(kind))
}
