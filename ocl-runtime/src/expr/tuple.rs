//! Making a tuple, and reading its parts.

use alloc::vec::Vec;
use core::marker::PhantomData;

use super::{Expr, Feature};
use crate::{
    context::Cx,
    outcome::{Try, Undefined, nullable},
    types::{
        OclTuple, Part, Type, Val,
        tuple::{PartName, PartOf, Parts},
    },
    value::{self, Element},
};

/// The value `E` of the part with name `N`.
pub struct PartValue<N, E>(E, PhantomData<N>);

#[inline]
pub fn part<N, E>(value: E) -> PartValue<N, E> {
    PartValue(value, PhantomData)
}

/// `(first part, (second part, … ()))`, in the order of their names.
pub trait TupleParts<'a> {
    type Parts: Parts;

    fn add_to(&self, parts: &mut Vec<(&'static str, Element<'a>)>, cx: Cx<'a>) -> Try<()>;
}

impl<'a> TupleParts<'a> for () {
    type Parts = ();

    fn add_to(&self, _: &mut Vec<(&'static str, Element<'a>)>, _: Cx<'a>) -> Try<()> {
        Ok(())
    }
}

impl<'a, N: PartName, E: Expr<'a>, Rest: TupleParts<'a>> TupleParts<'a>
    for (PartValue<N, E>, Rest)
{
    type Parts = (Part<N, E::Type>, Rest::Parts);

    fn add_to(&self, parts: &mut Vec<(&'static str, Element<'a>)>, cx: Cx<'a>) -> Try<()> {
        parts.push((N::TEXT, nullable(self.0.0.clone().val(cx).into_any())?));
        self.1.add_to(parts, cx)
    }
}

pub fn tuple<'a, P: TupleParts<'a>>(parts: P, cx: Cx<'a>) -> Val<'a, OclTuple<P::Parts>> {
    Val::of(value::tuple(cx, &mut |into| parts.add_to(into, cx)))
}

impl<'a, Whole: Parts, T: Type, After: Parts> Feature<'a> for PartOf<Whole, T, After> {
    type Owner = OclTuple<Whole>;
    type Out = Val<'a, T>;

    const IS_FIELD: bool = true;

    #[inline]
    fn apply(owner: Val<'a, Self::Owner>, (): (), _: Cx<'a>) -> Val<'a, T> {
        match owner.strict() {
            Ok(parts) => match parts.get(Whole::COUNT - After::COUNT - 1) {
                Some((_, Some(part))) => Val::from_any(Ok(part.clone())),
                _ => Val(Err(Undefined::Null)),
            },
            Err(reason) => Val::invalid(reason),
        }
    }
}
