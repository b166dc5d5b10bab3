//! The dialect of USE, which has one undefined value where OCL 2 has null and invalid.
//!
//! A failure that says nothing of the data, such as a limit that was reached, stays invalid.

use alloc::vec::Vec;
use core::marker::PhantomData;

use super::{
    OrderedCollection, size,
    strings::{Regex, of_strings},
};
use crate::{
    Reason,
    context::Cx,
    expr::{Body, ElementOf, Expr, KindOf, Of, Verdict},
    outcome::{Res, Try, Undefined},
    types::{
        Fallback, Kind, OclAny, OclInteger, OclString, Probe, Type, Val, compare::Comparable,
        names::only_typed,
    },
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
    match E::Type::IS_STRING {
        true => of_strings::size::of(Val::from_any(source.val(cx).into_any()), cx),
        false => size(source, cx),
    }
}

/// The receiver of `toBoolean`, which ignores case. Anything but a string stays as it is.
pub fn lower_case<'a, E: Expr<'a>>(value: E, cx: Cx<'a>) -> Val<'a, E::Type> {
    Val::from_any(match value.val(cx).into_any() {
        Ok(Any::String(text)) if text.eq_ignore_ascii_case("true") => {
            Ok(Any::String(Text::Borrowed("true")))
        }
        other => other,
    })
}

/// `split`, by a regular expression.
pub type Split = Regex<3>;

/// `->at(…)` and `->indexOf(…)`, which of a string are its own.
#[diagnostic::on_unimplemented(
    message = "OCL type error: `{Self}` has no order",
    label = "this operation needs a Sequence, an OrderedSet or a String"
)]
pub trait Positional: Type {
    fn item_at<'a>(
        source: impl Expr<'a, Type = Self>,
        position: Val<'a, OclInteger>,
        cx: Cx<'a>,
    ) -> Val<'a, Self::Element>;

    fn position_of<'a, E: Expr<'a>>(
        source: impl Expr<'a, Type = Self>,
        wanted: E,
        cx: Cx<'a>,
    ) -> Val<'a, OclInteger>
    where
        Self::Element: Comparable<E::Type>;
}

#[diagnostic::do_not_recommend]
impl<T: OrderedCollection> Positional for T {
    #[inline]
    fn item_at<'a>(
        source: impl Expr<'a, Type = Self>,
        position: Val<'a, OclInteger>,
        cx: Cx<'a>,
    ) -> Val<'a, Self::Element> {
        T::at(source, position, cx)
    }

    fn position_of<'a, E: Expr<'a>>(
        source: impl Expr<'a, Type = Self>,
        wanted: E,
        cx: Cx<'a>,
    ) -> Val<'a, OclInteger>
    where
        Self::Element: Comparable<E::Type>,
    {
        T::index_of(source, wanted, cx)
    }
}

#[diagnostic::do_not_recommend]
impl Positional for OclString {
    fn item_at<'a>(
        text: impl Expr<'a, Type = Self>,
        position: Val<'a, OclInteger>,
        cx: Cx<'a>,
    ) -> Val<'a, Self> {
        of_strings::at::of(text.val(cx), position, cx)
    }

    fn position_of<'a, E: Expr<'a>>(
        text: impl Expr<'a, Type = Self>,
        part: E,
        cx: Cx<'a>,
    ) -> Val<'a, OclInteger> {
        of_strings::index_of::of(text.val(cx), Val::checked(part.val(cx).into_any()), cx)
    }
}

/// Finds whether an `A` can equal a `B`. USE compares them even if not.
pub fn comparing<A, B>(_: PhantomData<A>, _: PhantomData<B>) -> Probe<(A, B)> {
    only_typed()
}

impl<A: Comparable<B>, B> Probe<(A, B)> {
    /// The second operand stays as it is.
    pub fn ocl_compare(&self) -> PhantomData<()> {
        PhantomData
    }
}

impl<T> Fallback<T> {
    /// It becomes an OclAny.
    #[deprecated(
        note = "OCL warning: no value has both types, so only two undefined ones are equal"
    )]
    pub fn ocl_compare(&self) -> PhantomData<OclAny> {
        PhantomData
    }
}

/// What that answer does.
pub trait Widening<'a, E> {
    type One: Expr<'a>;
    type All: Expr<'a>;

    fn one(operand: E, cx: Cx<'a>) -> Self::One;
    fn all(operand: E, cx: Cx<'a>) -> Self::All;
}

impl<'a, E: Expr<'a>> Widening<'a, E> for () {
    type One = E;
    type All = E;

    #[inline]
    fn one(operand: E, _: Cx<'a>) -> E {
        operand
    }

    #[inline]
    fn all(operand: E, _: Cx<'a>) -> E {
        operand
    }
}

impl<'a, E: Expr<'a>> Widening<'a, E> for OclAny {
    type One = Val<'a, OclAny>;
    type All = Val<'a, Of<KindOf<'a, E>, OclAny>>;

    fn one(operand: E, cx: Cx<'a>) -> Self::One {
        Val(operand.val(cx).into_any())
    }

    fn all(operand: E, cx: Cx<'a>) -> Self::All {
        Val::of_collection(operand.collection(cx))
    }
}

#[inline]
pub fn compared<'a, How: Widening<'a, E>, E>(
    _: PhantomData<How>,
    operand: E,
    cx: Cx<'a>,
) -> How::One {
    How::one(operand, cx)
}

#[inline]
pub fn all_compared<'a, How: Widening<'a, E>, E>(
    _: PhantomData<How>,
    operand: E,
    cx: Cx<'a>,
) -> How::All {
    How::all(operand, cx)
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
