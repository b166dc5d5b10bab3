//! The operations of every collection that give one value, and the conversions between kinds.

use core::cmp::Ordering;

use super::Summable;
use crate::{
    Reason,
    data::{Coll, Store, same},
    eval::{Cx, ElementOf, Expr, Operand, Stop, Try, Val, finish},
    meta::CollectionKind,
    model::Pair,
    rules::{Comparable, Ordered},
    types::{self, Boolean, CollectionType, Integer, OclVoid, Set, Type},
};

/// The type of an argument that must be a collection.
#[diagnostic::on_unimplemented(
    message = "OCL type error: expected a collection, found `{Self}`",
    label = "this operation takes a collection",
    note = "for one element there are `includes`, `excludes`, `including` and `excluding`"
)]
pub trait CollectionArgument: Type {}

#[diagnostic::do_not_recommend]
impl<T: CollectionType> CollectionArgument for T {}

#[diagnostic::do_not_recommend]
impl CollectionArgument for OclVoid {}

/// The elements of an argument; unlike a source, a null one is not empty.
pub(super) fn argument<'a, E: Expr<'a, Type: CollectionArgument>>(
    all: E,
) -> Try<Coll<crate::eval::ValueOf<'a, ElementOf<'a, E>>>> {
    if <crate::eval::KindOf<E> as types::Kind>::MANY {
        all.collection()
    } else {
        Err(all.undefined().map_or(Reason::NullOperand, |u| u.reason()))
    }
}

#[cfg_attr(not(debug_assertions), inline(always))]
pub fn size<'a, S: Expr<'a>>(source: S) -> Val<'a, Integer> {
    Val::attempt(
        #[cfg_attr(not(debug_assertions), inline(always))]
        || {
            if let Some(size) = source.known_size() {
                return Ok(size as i128);
            }
            let mut size = 0_u64;
            finish(source.each::<true>(
                #[cfg_attr(not(debug_assertions), inline(always))]
                |_| {
                    size += 1;
                    Ok(())
                },
            ))?;
            Ok(size.into())
        },
    )
}

#[cfg_attr(not(debug_assertions), inline(always))]
pub fn not_empty<'a, S: Expr<'a>>(source: S) -> Val<'a, Boolean> {
    Val::attempt(
        #[cfg_attr(not(debug_assertions), inline(always))]
        || match source.each::<false>(
            #[cfg_attr(not(debug_assertions), inline(always))]
            |_| Err(Stop::Done),
        ) {
            Err(Stop::Failed(reason)) => Err(reason),
            flow => Ok(flow.is_err()),
        },
    )
}

#[cfg_attr(not(debug_assertions), inline(always))]
pub fn is_empty<'a, S: Expr<'a>>(source: S) -> Val<'a, Boolean> {
    super::not(not_empty(source).0)
}

/// Calls `found` with the position of each element that equals `wanted`, until it returns false.
#[cfg_attr(not(debug_assertions), inline(always))]
pub(super) fn find<'a, const EXACT: bool, S: Expr<'a>, T: Type + 'a>(
    source: &S,
    wanted: Option<&T::Value<'a>>,
    mut found: impl FnMut(i128) -> bool,
) -> Try<()>
where
    ElementOf<'a, S>: Comparable<T>,
{
    let mut position = 0_u64;
    finish(source.each::<EXACT>(
        #[cfg_attr(not(debug_assertions), inline(always))]
        |item| {
            position += 1;
            let equal = same(
                item.value().nullable()?.as_ref(),
                wanted,
                <ElementOf<S> as Comparable<T>>::equal,
            );
            if equal && !found(position.into()) { Err(Stop::Done) } else { Ok(()) }
        },
    ))
}

#[cfg_attr(not(debug_assertions), inline(always))]
pub fn includes<'a, S: Expr<'a>, E: Expr<'a>>(source: S, element: E) -> Val<'a, Boolean>
where
    ElementOf<'a, S>: Comparable<E::Type>,
{
    Val::attempt(
        #[cfg_attr(not(debug_assertions), inline(always))]
        || {
            let wanted = element.value().nullable()?;
            if let Some(known) =
                source.look_up(wanted.as_ref(), <ElementOf<S> as Comparable<E::Type>>::equal)
            {
                return Ok(known);
            }
            let mut included = false;
            find::<false, S, E::Type>(&source, wanted.as_ref(), |_| {
                included = true;
                false
            })?;
            Ok(included)
        },
    )
}

#[cfg_attr(not(debug_assertions), inline(always))]
pub fn excludes<'a, S: Expr<'a>, E: Expr<'a>>(source: S, element: E) -> Val<'a, Boolean>
where
    ElementOf<'a, S>: Comparable<E::Type>,
{
    super::not(includes(source, element).0)
}

#[inline]
pub fn count<'a, S: Expr<'a>, E: Expr<'a>>(source: S, element: E) -> Val<'a, Integer>
where
    ElementOf<'a, S>: Comparable<E::Type>,
{
    let mut count = 0;
    Val::attempt(|| {
        find::<true, S, E::Type>(&source, element.value().nullable()?.as_ref(), |_| {
            count += 1;
            true
        })?;
        Ok(count)
    })
}

macro_rules! inclusions {
    ($($name:ident $wanted:literal),*) => {$(
        pub fn $name<'a, S: Expr<'a>, E: Expr<'a, Type: CollectionArgument>>(source: S, others: E) -> Val<'a, Boolean>
        where
            ElementOf<'a, S>: Comparable<ElementOf<'a, E>>,
        {
            Val::attempt(|| {
                let equal = <ElementOf<S> as Comparable<ElementOf<E>>>::equal;
                let others = argument(others)?;
                let mut wanted = others.items().iter().map(Option::as_ref);
                // A range answers without being built.
                if source.look_up(None, equal).is_some() {
                    return Ok(wanted.all(|other| source.look_up(other, equal) == Some($wanted)));
                }
                let all = source.collection()?;
                Ok(wanted.all(|other| all.store().find(other, equal).is_some() == $wanted))
            })
        }
    )*};
}

inclusions!(includes_all true, excludes_all false);

#[cfg_attr(not(debug_assertions), inline(always))]
pub fn sum<'a, S: Expr<'a>>(
    source: S,
    cx: Cx<'a>,
) -> Val<'a, <ElementOf<'a, S> as Summable<'a>>::Sum>
where
    ElementOf<'a, S>: Summable<'a>,
{
    Val::attempt(
        #[cfg_attr(not(debug_assertions), inline(always))]
        || {
            let mut sum = Default::default();
            finish(source.each::<true>(
                #[cfg_attr(not(debug_assertions), inline(always))]
                |item| {
                    sum = ElementOf::<S>::add(core::mem::take(&mut sum), item.value().strict()?)?;
                    Ok(())
                },
            ))?;
            ElementOf::<S>::total(sum, cx)
        },
    )
}

macro_rules! extremes {
    ($($name:ident $better:ident),*) => {$(
        #[inline]
        pub fn $name<'a, S: Expr<'a>>(source: S) -> Val<'a, ElementOf<'a, S>>
        where
            ElementOf<'a, S>: Ordered<'a, ElementOf<'a, S>>,
        {
            Val::attempt(|| {
                let mut best = None;
                finish(source.each::<false>(|item| {
                    let value = item.value().strict()?;
                    match &best {
                        Some(best) if ElementOf::<S>::compare(&value, best)? != Ordering::$better => {}
                        _ => best = Some(value),
                    }
                    Ok(())
                }))?;
                best.ok_or(Reason::NoSuchElement)
            })
        }
    )*};
}

extremes!(max Greater, min Less);

pub fn product<'a, S: Expr<'a>, E: Expr<'a, Type: CollectionArgument>>(
    source: S,
    others: E,
) -> Val<'a, Set<Pair<ElementOf<'a, S>, ElementOf<'a, E>>>> {
    Val::attempt(|| {
        let firsts = source.collection()?.into_kind(CollectionKind::Set)?;
        let seconds = argument(others)?.into_kind(CollectionKind::Set)?;
        if firsts.items().len().saturating_mul(seconds.items().len()) > crate::limits::ELEMENTS {
            return Err(Reason::TooLarge);
        }
        let mut pairs = Store::default();
        for first in firsts.items() {
            for second in seconds.items() {
                pairs.push(Some(types::Values::new(
                    first.clone(),
                    types::Values::new(second.clone(), ()),
                )))?;
            }
        }
        Ok(Coll::new(CollectionKind::Set, pairs))
    })
}

macro_rules! conversions {
    ($($name:ident $kind:ident),*) => {$(
        pub fn $name<'a, S: Expr<'a>>(source: S) -> Val<'a, types::$kind<ElementOf<'a, S>>> {
            Val::attempt(|| source.collection()?.into_kind(CollectionKind::$kind))
        }
    )*};
}

conversions!(as_set Set, as_bag Bag, as_sequence Sequence, as_ordered_set OrderedSet);
