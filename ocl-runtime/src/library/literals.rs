//! Literals, of which ranges and collections of constants are never built.

use core::marker::PhantomData;

use crate::{
    Reason,
    data::{Any, Coll, Data, Number, RealLiteral, Store, Text},
    eval::{Cx, Expr, Flow, Stop, Try, Undefined, Val},
    limits,
    types::{Boolean, Integer, Kind, OclString, OclVoid, Real, Type, Yes},
};

#[cfg_attr(not(debug_assertions), inline(always))]
pub fn truth<'a>(value: bool) -> Val<'a, Boolean> {
    Val::new(value)
}

#[cfg_attr(not(debug_assertions), inline(always))]
pub fn integer<'a>(value: i128) -> Val<'a, Integer> {
    Val::new(value)
}

#[cfg_attr(not(debug_assertions), inline(always))]
pub fn real<'a>(literal: &'static RealLiteral) -> Val<'a, Real> {
    Val::new(Number::Literal(literal))
}

/// `*`.
pub fn unlimited<'a>() -> Val<'a, Real> {
    Val::new(Number::Double(f64::INFINITY))
}

#[cfg_attr(not(debug_assertions), inline(always))]
pub fn string<'a>(text: &'static str) -> Val<'a, OclString> {
    Val::new(Text::Borrowed(text))
}

#[cfg_attr(not(debug_assertions), inline(always))]
pub fn null<'a>() -> Val<'a, OclVoid> {
    Val(Err(Undefined::Null))
}

#[cfg_attr(not(debug_assertions), inline(always))]
pub fn invalid<'a>() -> Val<'a, OclVoid> {
    Val(Err(Reason::Literal.into()))
}

/// `Set{}`, from which other literals are built with `including`.
pub fn empty<'a, K: Kind>() -> Val<'a, K::Of<OclVoid>> {
    Val::of_collection(Ok(Coll::new(K::EMPTY, Store::default())))
}

/// A literal of kind `K` whose elements are distinct constants.
pub struct Constants<'a, K, T: Type, const N: usize>([Val<'a, T>; N], PhantomData<K>);

impl<K, T: Type, const N: usize> Clone for Constants<'_, K, T, N> {
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn clone(&self) -> Self {
        Self(self.0.clone(), PhantomData)
    }
}

#[cfg_attr(not(debug_assertions), inline(always))]
pub fn constants<K, T: Type, const N: usize>(elements: [Val<'_, T>; N]) -> Constants<'_, K, T, N> {
    Constants(elements, PhantomData)
}

impl<'a, K: Kind, T: Type, const N: usize> Expr<'a> for Constants<'a, K, T, N> {
    type Type = K::Of<T>;
    type Item = Val<'a, T>;
    type Kept = Val<'a, Self::Type>;
    type Anchored = Yes;

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn each<const EXACT: bool>(&self, f: impl FnMut(Val<'a, T>) -> Flow) -> Flow {
        self.0.iter().cloned().try_for_each(f)
    }

    fn keep(self) -> Self::Kept {
        self.into_val()
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn known_size(&self) -> Option<u128> {
        Some(N as u128)
    }
}

/// `Sequence{first..last}`, or the same in another kind.
pub struct Range<'a, K> {
    bounds: Try<(i128, i128)>,
    cx: Cx<'a>,
    kind: PhantomData<K>,
}

impl<K> Clone for Range<'_, K> {
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn clone(&self) -> Self {
        Self { bounds: self.bounds, cx: self.cx, kind: PhantomData }
    }
}

#[cfg_attr(not(debug_assertions), inline(always))]
pub fn range<'a, K>(first: Val<'a, Integer>, last: Val<'a, Integer>, cx: Cx<'a>) -> Range<'a, K> {
    let bounds = first.strict().and_then(|first| Ok((first, last.strict()?)));
    let countable =
        |(first, last): &(i128, i128)| first > last || last.abs_diff(*first) < i128::MAX as u128;
    let bounds = bounds.and_then(|bounds| Some(bounds).filter(countable).ok_or(Reason::TooLarge));
    Range { bounds, cx, kind: PhantomData }
}

impl<'a, K: Kind> Expr<'a> for Range<'a, K> {
    type Type = K::Of<Integer>;
    type Item = Val<'a, Integer>;
    type Kept = Self;
    type Anchored = Yes;

    /// Nested ranges share one budget of steps, so that no expression runs for hours.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn each<const EXACT: bool>(&self, mut f: impl FnMut(Self::Item) -> Flow) -> Flow {
        let ((first, last), budget) = (self.bounds?, &self.cx.state.range_steps);
        let outer = budget.get();
        budget.set(outer.or(Some(limits::RANGE_STEPS)));
        let flow = (first..=last).try_for_each(|n| {
            let left = budget.get().and_then(|left| left.checked_sub(1));
            budget.set(Some(left.ok_or(Stop::Failed(Reason::TooLarge))?));
            f(Val::new(n))
        });
        if outer.is_none() {
            budget.set(None);
        }
        flow
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn keep(self) -> Self {
        self
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn kind(&self) -> crate::meta::CollectionKind {
        K::EMPTY
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn known_size(&self) -> Option<u128> {
        self.bounds
            .ok()
            .map(|(first, last)| if first > last { 0 } else { last.abs_diff(first) + 1 })
    }

    #[inline]
    fn nth(&self, position: u128) -> Try<Option<Self::Item>> {
        let (first, last) = self.bounds?;
        Ok(first.checked_add_unsigned(position).filter(|&n| n <= last).map(Val::new))
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn look_up<W: Data<'a>>(
        &self,
        wanted: Option<&W>,
        equal: impl Fn(&i128, &W) -> bool,
    ) -> Option<bool> {
        let (first, last) = self.bounds.ok()?;
        let Some(Any::Number(number)) = wanted.cloned().map(W::into_any) else {
            return Some(false);
        };
        Some(
            number
                .floor()
                .is_ok_and(|n| (first..=last).contains(&n) && wanted.is_some_and(|w| equal(&n, w))),
        )
    }
}
