//! `=`, and the operations that look for an element.

use super::{
    CollectionArgument, not,
    sets::{argument, intersection, retain, without},
};
use crate::{
    context::Cx,
    expr::{AnyElements, ElementOf, Expr, KindOf, Of, Verdict},
    meta::CollectionKind,
    outcome::{Stop, Try, Undefined, finish, nullable},
    types::{OclInteger, Type, Val, compare::Comparable, kind::Intersected},
    value::{Any, Builder, Coll, same},
};

/// The operations that compare a `Self` with a `B`. For a collection, `Self` is its elements' type.
#[diagnostic::on_unimplemented(
    message = "OCL type error: cannot compare `{Self}` with `{B}`",
    label = "no value has both types, or a Rust type lacks `PartialEq`"
)]
pub trait Equality<B: Type>: Type + Comparable<B> {
    #[inline]
    fn equals<'a>(
        a: impl Expr<'a, Type = Self>,
        b: impl Expr<'a, Type = B>,
        cx: Cx<'a>,
    ) -> Verdict<'a> {
        Val(match (a.val(cx).0, b.val(cx).0) {
            (Ok(a), Ok(b)) => Ok(<Self as Comparable<B>>::equal(&a, &b, cx)),
            (Err(invalid @ Undefined::Invalid(_)), _)
            | (_, Err(invalid @ Undefined::Invalid(_))) => Err(invalid),
            (a, b) => Ok(a.is_err() && b.is_err()),
        })
    }

    #[inline]
    fn differs<'a>(
        a: impl Expr<'a, Type = Self>,
        b: impl Expr<'a, Type = B>,
        cx: Cx<'a>,
    ) -> Verdict<'a> {
        not(Self::equals(a, b, cx), cx)
    }

    /// USE's `=`, which allows two Reals the errors of their arithmetic.
    #[inline]
    fn nearly_equals<'a>(
        a: impl Expr<'a, Type = Self>,
        b: impl Expr<'a, Type = B>,
        cx: Cx<'a>,
    ) -> Verdict<'a> {
        let (a, b) = (a.val(cx), b.val(cx));
        if const { (Self::IS_REAL || Self::IS_ANY) && (B::IS_REAL || B::IS_ANY) }
            && let (Ok(Any::Number(a)), Ok(Any::Number(b))) =
                (a.clone().into_any(), b.clone().into_any())
            && a.is_near(b)
        {
            return Val(Ok(true));
        }
        Self::equals(a, b, cx)
    }

    #[inline]
    fn nearly_differs<'a>(
        a: impl Expr<'a, Type = Self>,
        b: impl Expr<'a, Type = B>,
        cx: Cx<'a>,
    ) -> Verdict<'a> {
        not(Self::nearly_equals(a, b, cx), cx)
    }

    #[inline]
    fn includes<'a>(
        source: impl Expr<'a, Type: Type<Element = Self>>,
        element: impl Expr<'a, Type = B>,
        cx: Cx<'a>,
    ) -> Verdict<'a> {
        let wanted = match nullable(element.val(cx).0) {
            Ok(wanted) => wanted,
            Err(reason) => return Val::invalid(reason),
        };
        if let Some(known) = source.look_up(wanted.as_ref(), cx) {
            return Val(Ok(known));
        }
        let mut found = 0;
        Val::of(find::<_, B>(&source, &wanted, Sought::Any, &mut found, cx).map(|()| found != 0))
    }

    #[inline]
    fn excludes<'a>(
        source: impl Expr<'a, Type: Type<Element = Self>>,
        element: impl Expr<'a, Type = B>,
        cx: Cx<'a>,
    ) -> Verdict<'a> {
        not(Self::includes(source, element, cx), cx)
    }

    fn count<'a>(
        source: impl Expr<'a, Type: Type<Element = Self>>,
        element: impl Expr<'a, Type = B>,
        cx: Cx<'a>,
    ) -> Val<'a, OclInteger> {
        let mut count = 0;
        let counted = nullable(element.val(cx).0)
            .and_then(|wanted| find::<_, B>(&source, &wanted, Sought::Count, &mut count, cx));
        Val::of(counted.map(|()| count.into()))
    }

    fn excluding<'a, S: Expr<'a, Type: Type<Element = Self>>>(
        source: S,
        element: impl Expr<'a, Type = B>,
        cx: Cx<'a>,
    ) -> Val<'a, Of<KindOf<'a, S>, Self>> {
        Val::of_collection(source.collection(cx).and_then(|all| {
            let unwanted = nullable(element.val(cx).into_any())?;
            retain(&all, all.kind(), &mut |element| !same(element, &unwanted, cx), cx)
        }))
    }

    fn includes_all<'a, S, E>(source: S, others: E, cx: Cx<'a>) -> Verdict<'a>
    where
        S: Expr<'a, Type: Type<Element = Self>>,
        E: Expr<'a, Type: CollectionArgument<Element = B>>,
    {
        Val::of(has_each(source, argument(others, cx), true, cx))
    }

    fn excludes_all<'a, S, E>(source: S, others: E, cx: Cx<'a>) -> Verdict<'a>
    where
        S: Expr<'a, Type: Type<Element = Self>>,
        E: Expr<'a, Type: CollectionArgument<Element = B>>,
    {
        Val::of(has_each(source, argument(others, cx), false, cx))
    }

    fn excluding_all<'a, S, E>(source: S, others: E, cx: Cx<'a>) -> Val<'a, Of<KindOf<'a, S>, Self>>
    where
        S: Expr<'a, Type: Type<Element = Self>>,
        E: Expr<'a, Type: CollectionArgument<Element = B>>,
    {
        Val::of_collection(
            source.collection(cx).and_then(|all| without(&all, &argument(others, cx)?, cx)),
        )
    }

    /// Each element as often as both collections have it.
    fn intersection<'a, S, E>(
        source: S,
        others: E,
        cx: Cx<'a>,
    ) -> Val<'a, Of<Intersected<KindOf<'a, S>, KindOf<'a, E>>, Self>>
    where
        S: Expr<'a, Type: Type<Element = Self>>,
        E: Expr<'a, Type: CollectionArgument<Element = B>>,
    {
        Val::of_collection(
            source.collection(cx).and_then(|all| intersection(&all, &argument(others, cx)?, cx)),
        )
    }
}

#[diagnostic::do_not_recommend]
impl<A: Type + Comparable<B>, B: Type> Equality<B> for A {}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Sought {
    Any,
    Position,
    Count,
}

/// Sets `found` to the number of elements that equal `wanted`, or to the position of the first.
#[inline]
pub(super) fn find<'a, S: Expr<'a>, T: Type>(
    source: &S,
    wanted: &Option<T::Value<'a>>,
    search: Sought,
    found: &mut u64,
    cx: Cx<'a>,
) -> Try<()>
where
    ElementOf<'a, S>: Comparable<T>,
{
    let mut position = 0;
    finish(source.each(search != Sought::Any, cx, |item| {
        position += 1;
        let is_equal = match (&nullable(item.val(cx).0)?, wanted) {
            (Some(element), Some(wanted)) => {
                <ElementOf<S> as Comparable<T>>::equal(element, wanted, cx)
            }
            (element, wanted) => element.is_none() && wanted.is_none(),
        };
        match search {
            _ if !is_equal => {}
            Sought::Count => *found += 1,
            Sought::Any | Sought::Position => {
                *found = position;
                return Err(Stop::Done);
            }
        }
        Ok(())
    }))
}

/// Whether for each of `others` it is `wanted` that `source` has it.
fn has_each<'a, S: Expr<'a>>(
    source: S,
    others: Try<Coll<'a>>,
    wanted: bool,
    cx: Cx<'a>,
) -> Try<bool> {
    let others = others?;
    if const { S::IS_PIPELINE } {
        return yields_each(&source, &others, wanted, cx);
    }
    // A range answers without being built.
    if !source.has_direct_access() && source.look_up::<i128>(None, cx).is_some() {
        return Ok(others.iter().all(|other| source.look_up(other.as_ref(), cx) == Some(wanted)));
    }
    let all = source.collection(cx)?.indexed(others.len());
    Ok(others.iter().all(|other| all.includes(&other, cx) == wanted))
}

/// As `has_each`, in one pass that neither keeps the elements nor puts them in order.
fn yields_each<'a>(
    source: &dyn AnyElements<'a>,
    others: &Coll<'a>,
    wanted: bool,
    cx: Cx<'a>,
) -> Try<bool> {
    let mut met = Builder::new(cx);
    let others = others.clone().indexed(usize::MAX);
    finish(source.each_any(false, cx, &mut |element| {
        let element = nullable(element)?;
        if others.includes(&element, cx) {
            met.add(element, true)?;
        }
        Ok(())
    }))?;
    let met = met.finish(CollectionKind::Set);
    Ok(if wanted { others.iter().all(|it| met.includes(&it, cx)) } else { met.is_empty() })
}

/// `x = null`, which need not read a collection's elements.
#[inline]
pub fn is_null<'a, E: Expr<'a>>(operand: E, cx: Cx<'a>) -> Verdict<'a> {
    Val(match operand.undefined(cx) {
        Some(invalid @ Undefined::Invalid(_)) => Err(invalid),
        undefined => Ok(undefined.is_some()),
    })
}

/// An operand of OCL 1.3's `=`, to which null is as undefined as invalid.
#[inline]
pub fn null_as_invalid<'a, E: Expr<'a>>(operand: E, cx: Cx<'a>) -> Val<'a, E::Type> {
    Val::of(operand.val(cx).strict())
}

/// An operand of the Amsterdam dialect's strong `=`, to which invalid is the same as null.
#[inline]
pub fn invalid_as_null<'a, E: Expr<'a>>(operand: E, cx: Cx<'a>) -> Val<'a, E::Type> {
    Val(operand.val(cx).0.map_err(|_| Undefined::Null))
}
