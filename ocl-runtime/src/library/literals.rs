//! Literals, of which ranges and collections of constants are never built.

use core::marker::PhantomData;

use crate::{
    Reason,
    context::Cx,
    expr::{Expr, Verdict, kept_as_value},
    limits,
    meta::CollectionKind,
    outcome::{Flow, Stop, Try, Undefined},
    types::{Kind, OclInteger, OclReal, OclString, OclVoid, Repr, Type, Val, Yes},
    value::{Any, Coll, Number, RealLiteral, Text},
};

#[inline]
pub fn truth<'a>(value: bool) -> Verdict<'a> {
    Val(Ok(value))
}

#[inline]
pub fn integer<'a>(value: i128) -> Val<'a, OclInteger> {
    Val(Ok(value))
}

#[inline]
pub fn real<'a>(literal: &'static RealLiteral) -> Val<'a, OclReal> {
    Val(Ok(Number::Literal(literal)))
}

/// `*`.
pub fn unlimited<'a>() -> Val<'a, OclReal> {
    Val(Ok(Number::Double(f64::INFINITY)))
}

#[inline]
pub fn string<'a>(text: &'static str) -> Val<'a, OclString> {
    Val(Ok(Text::Borrowed(text)))
}

#[inline]
pub fn null<'a>() -> Val<'a, OclVoid> {
    Val(Err(Undefined::Null))
}

#[inline]
pub fn invalid<'a>() -> Val<'a, OclVoid> {
    Val::invalid(Reason::Literal)
}

/// `Set{}`, from which other literals are built with `including`.
pub fn empty<'a, K: Kind>() -> Val<'a, K::Of<OclVoid>> {
    Val::of_collection(Ok(Coll::empty(K::EMPTY)))
}

/// A literal of kind `K` whose elements are distinct constants.
pub struct Constants<'a, K, T: Type, const N: usize>([Val<'a, T>; N], PhantomData<K>);

impl<K, T: Type, const N: usize> Clone for Constants<'_, K, T, N> {
    #[inline]
    fn clone(&self) -> Self {
        Self(self.0.clone(), PhantomData)
    }
}

#[inline]
pub fn constants<K, T: Type, const N: usize>(elements: [Val<'_, T>; N]) -> Constants<'_, K, T, N> {
    Constants(elements, PhantomData)
}

impl<'a, K: Kind, T: Type, const N: usize> Expr<'a> for Constants<'a, K, T, N> {
    type Type = K::Of<T>;
    type Item = Val<'a, T>;
    type StaysPut = Yes;

    kept_as_value!();

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn each(&self, _: bool, _: Cx<'a>, mut f: impl FnMut(Val<'a, T>) -> Flow) -> Flow {
        for element in &self.0 {
            f(element.clone())?;
        }
        Ok(())
    }

    #[inline]
    fn known_size(&self) -> Option<u128> {
        Some(N as u128)
    }
}

/// `Sequence{first..last}`, or the same in another kind.
pub struct Range<K> {
    bounds: Try<(i128, i128)>,
    kind: PhantomData<K>,
}

impl<K> Clone for Range<K> {
    #[inline]
    fn clone(&self) -> Self {
        Self { bounds: self.bounds, kind: PhantomData }
    }
}

#[inline]
pub fn range<K>(first: Val<'_, OclInteger>, last: Val<'_, OclInteger>) -> Range<K> {
    let bounds = first.strict().and_then(|first| Ok((first, last.strict()?)));
    let countable =
        |(first, last): &(i128, i128)| first > last || last.abs_diff(*first) < i128::MAX as u128;
    Range {
        bounds: bounds.and_then(|bounds| Some(bounds).filter(countable).ok_or(Reason::TooLarge)),
        kind: PhantomData,
    }
}

impl<'a, K: Kind> Expr<'a> for Range<K> {
    type Type = K::Of<OclInteger>;
    type Item = Val<'a, OclInteger>;
    type Kept = Self;
    type StaysPut = Yes;

    /// Nested ranges share one budget of steps, so that no expression runs for hours.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn each(&self, _: bool, cx: Cx<'a>, mut f: impl FnMut(Self::Item) -> Flow) -> Flow {
        let ((first, last), steps) = (self.bounds?, &cx.state().range_steps);
        let is_outermost = steps.get() == 0;
        steps.set(steps.get().max(1));
        let (mut next, mut flow) = (Some(first), Ok(()));
        while let (Some(n), Ok(())) = (next, flow)
            && n <= last
        {
            flow = if steps.get() > limits::RANGE_STEPS {
                Err(Stop::Failed(Reason::TooLarge))
            } else {
                steps.set(steps.get() + 1);
                f(Val(Ok(n)))
            };
            next = n.checked_add(1);
        }
        if is_outermost {
            steps.set(0);
        }
        flow
    }

    #[inline]
    fn keep(self, _: Cx<'a>) -> Self {
        self
    }

    #[inline]
    fn kind(&self) -> CollectionKind {
        K::EMPTY
    }

    #[inline]
    fn known_size(&self) -> Option<u128> {
        self.bounds
            .ok()
            .map(|(first, last)| if first > last { 0 } else { last.abs_diff(first) + 1 })
    }

    fn nth(&self, position: u128, _: Cx<'a>) -> Try<Option<Self::Item>> {
        let (first, last) = self.bounds?;
        Ok(first.checked_add_unsigned(position).filter(|&n| n <= last).map(|n| Val(Ok(n))))
    }

    #[inline]
    fn look_up<W: Repr<'a>>(&self, wanted: Option<&W>, _: Cx<'a>) -> Option<bool> {
        let (first, last) = self.bounds.ok()?;
        Some(match wanted.cloned().map(W::into_any) {
            Some(Any::Number(Number::Integer(n))) => (first..=last).contains(&n),
            Some(Any::Number(real)) => real.whole().is_some_and(|n| (first..=last).contains(&n)),
            _ => false,
        })
    }
}
