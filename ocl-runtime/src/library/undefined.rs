//! The dialect of USE, which has one undefined value where OCL 2 has null and invalid.
//!
//! A failure that says nothing of the data, such as a limit that was reached, stays invalid.

use alloc::vec::Vec;

use super::{size, strings::of_strings};
use crate::{
    Reason,
    context::Cx,
    expr::{Body, ElementOf, Expr, KindOf, Of, Verdict},
    outcome::{Res, Try, Undefined},
    types::{Kind, OclInteger, OclString, Type, Val},
    value::{Any, Coll, Text},
};

fn softened<T>(value: Res<T>) -> Res<T> {
    use Reason::{
        DivisionByZero, IndexOutOfRange, Literal, NoSuchElement, NotANumber, NotNumeric,
        NullOperand, WrongType,
    };
    match value {
        Err(Undefined::Invalid(
            Literal | NullOperand | DivisionByZero | NotANumber | NoSuchElement | IndexOutOfRange
            | NotNumeric | WrongType,
        )) => Err(Undefined::Null),
        other => other,
    }
}

/// An operand that may be undefined, as an element or a side of `=` may.
#[inline]
pub fn as_undefined<'a, E: Expr<'a>>(operand: E, cx: Cx<'a>) -> Val<'a, E::Type> {
    Val(softened(operand.val(cx).0))
}

fn or(verdict: Verdict<'_>, otherwise: bool) -> Verdict<'_> {
    Val(match softened(verdict.0) {
        Err(Undefined::Null | Undefined::Absent) => Ok(otherwise),
        other => other,
    })
}

#[inline]
pub fn or_false<'a>(verdict: Verdict<'a>, _: Cx<'a>) -> Verdict<'a> {
    or(verdict, false)
}

#[inline]
pub fn or_true<'a>(verdict: Verdict<'a>, _: Cx<'a>) -> Verdict<'a> {
    or(verdict, true)
}

/// The result of `count`, which is 0 for an undefined collection.
pub fn or_zero<'a>(count: Val<'a, OclInteger>, _: Cx<'a>) -> Val<'a, OclInteger> {
    Val(softened(count.0).or_else(|it| if it == Undefined::Null { Ok(0) } else { Err(it) }))
}

/// The result of `substring`, which is empty where that is out of range.
pub fn or_empty<'a, E: Expr<'a>>(text: E, cx: Cx<'a>) -> Val<'a, E::Type> {
    match text.val(cx) {
        Val(Err(Undefined::Invalid(Reason::IndexOutOfRange))) => {
            Val::checked(Ok(Any::String(Text::Borrowed(""))))
        }
        other => other,
    }
}

/// What follows a dot. Of an undefined element it is undefined, and the others still count.
#[derive(Clone)]
pub struct Lenient<B>(pub B);

impl<'a, In, B: Body<'a, In>> Body<'a, In> for Lenient<B> {
    type Out = Val<'a, <B::Out as Expr<'a>>::Type>;

    #[inline]
    fn apply(&self, element: In, cx: Cx<'a>) -> Self::Out {
        as_undefined(self.0.apply(element, cx), cx)
    }
}

/// `->size()`, which of a string is its length.
#[inline]
pub fn size_or_length<'a, E: Expr<'a>>(source: E, cx: Cx<'a>) -> Val<'a, OclInteger> {
    match typeid::of::<E::Type>() == typeid::of::<OclString>() {
        true => of_strings::size::of(Val::from_any(source.val(cx).into_any()), cx),
        false => size(source, cx),
    }
}

/// `.end->isDefined()`. An object becomes a Set there, which is defined even if it is empty.
pub fn end_is_defined<'a, E: Expr<'a>>(end: E, cx: Cx<'a>) -> Verdict<'a> {
    let is_end = E::Type::CLASS.is_some_and(|class| !class.is_value());
    Val(match softened(end.undefined(cx).map_or(Ok(()), Err)) {
        Err(invalid @ Undefined::Invalid(_)) => Err(invalid),
        value => Ok(is_end || value.is_ok()),
    })
}

/// `->single()`: the only element, or undefined.
pub fn single<'a, E: Expr<'a>>(source: E, cx: Cx<'a>) -> Val<'a, ElementOf<'a, E>> {
    let only = source.collection(cx).map(|all| (all.len() == 1).then(|| all.at(0)).flatten());
    Val::from_any(only.map_err(Into::into).and_then(|only| only.ok_or(Undefined::Null)))
}

/// `flatten`, by one level.
pub fn flatten_once<'a, E: Expr<'a>>(
    source: E,
    cx: Cx<'a>,
) -> Val<'a, Of<KindOf<'a, E>, <ElementOf<'a, E> as Type>::Element>> {
    let all = source.collection(cx);
    let is_nested = <ElementOf<E> as Type>::Kind::MANY;
    Val::of_collection(if is_nested { all.and_then(|all| joined(&all, cx)) } else { all })
}

fn joined<'a>(all: &Coll<'a>, cx: Cx<'a>) -> Try<Coll<'a>> {
    all.iter().try_fold(Coll::empty(all.kind()), |joined, element| match element {
        Some(Any::Collection(inner)) => {
            let inner = if all.kind().is_ordered() { inner.arranged(cx) } else { inner };
            joined.extend(inner.iter().collect::<Vec<_>>(), cx)
        }
        other => joined.extend([other], cx),
    })
}
