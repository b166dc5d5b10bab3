//! `source.name` and `collect`. On a collection they compute each element when the next operation
//! asks for it, so that a pipeline is one loop.

use super::{
    Expr, Feature, KindOf, LeafOf, Of, Select, TypeOf,
    expression::{as_leaf, is_leaf},
    kept_as_value,
};
use crate::{
    Reason,
    context::{Cx, Way},
    meta::CollectionKind,
    outcome::{Drain, Flow, Stop, Undefined},
    types::{Flag, Kind, No, Repr, Type, Val, Yes, kind::Collected, names::Found},
    value::Handle,
};

/// What is evaluated for each element `In`: a closure, or a property that a table has found.
pub trait Body<'a, In>: Clone {
    type Out: Expr<'a>;

    fn apply(&self, element: In, cx: Cx<'a>) -> Self::Out;
}

impl<'a, In, Out: Expr<'a>, F: Fn(In, Cx<'a>) -> Out + Clone> Body<'a, In> for F {
    type Out = Out;

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn apply(&self, element: In, cx: Cx<'a>) -> Out {
        self(element, cx)
    }
}

impl<'a, T: Type, D, F: Feature<'a>, C> Body<'a, Val<'a, T>> for Found<D, F, C>
where
    D: Select<'a, (Val<'a, T>, ()), Type = F::Owner>,
{
    type Out = F::Out;

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn apply(&self, owner: Val<'a, T>, cx: Cx<'a>) -> F::Out {
        F::apply(D::select(&(owner, ()), cx), (), cx)
    }
}

/// Gives a closure the type of its argument, for [`navigate`].
#[inline]
pub fn for_each_of<'a, E: Expr<'a>, R, F: Fn(Val<'a, LeafOf<'a, E>>, Cx<'a>) -> R>(
    _: &E,
    body: F,
) -> F {
    body
}

/// Whether a source is one value or many, which decides what `.` does.
pub trait Shape<'a, E, B> {
    type Dot: Expr<'a>;
    type SafeDot: Expr<'a>;

    fn dot(source: E, body: B, cx: Cx<'a>) -> Self::Dot;
    fn safe_dot(source: E, body: B, cx: Cx<'a>) -> Self::SafeDot;
}

type ShapeOf<'a, E> = <KindOf<'a, E> as Kind>::Many;

impl<'a, E: Expr<'a>, B: Body<'a, Val<'a, LeafOf<'a, E>>>> Shape<'a, E, B> for No {
    type Dot = B::Out;
    type SafeDot = Val<'a, TypeOf<'a, B::Out>>;

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn dot(source: E, body: B, cx: Cx<'a>) -> B::Out {
        body.apply(as_leaf(source.val(cx)), cx)
    }

    #[inline]
    fn safe_dot(source: E, body: B, cx: Cx<'a>) -> Self::SafeDot {
        match as_leaf(source.val(cx)) {
            Val(Err(Undefined::Null | Undefined::Absent)) => Val(Err(Undefined::Absent)),
            leaf => body.apply(leaf, cx).val(cx),
        }
    }
}

impl<'a, E: Expr<'a>, B: Body<'a, Val<'a, LeafOf<'a, E>>>> Shape<'a, E, B> for Yes {
    type Dot = Dot<E, B, false>;
    type SafeDot = Dot<E, B, true>;

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn dot(source: E, body: B, _: Cx<'a>) -> Self::Dot {
        Dot(source, body)
    }

    #[inline]
    fn safe_dot(source: E, body: B, _: Cx<'a>) -> Self::SafeDot {
        Dot(source, body)
    }
}

/// Reads `source.name`; for a collection, of each element.
#[cfg_attr(not(debug_assertions), inline(always))]
pub fn navigate<'a, E: Expr<'a>, B>(
    body: B,
    source: E,
    cx: Cx<'a>,
) -> <ShapeOf<'a, E> as Shape<'a, E, B>>::Dot
where
    ShapeOf<'a, E>: Shape<'a, E, B>,
{
    ShapeOf::<E>::dot(source, body, cx)
}

/// `source?.name`: null for a null source, and without the nulls of a collection.
#[inline]
pub fn navigate_safely<'a, E: Expr<'a>, B>(
    body: B,
    source: E,
    cx: Cx<'a>,
) -> <ShapeOf<'a, E> as Shape<'a, E, B>>::SafeDot
where
    ShapeOf<'a, E>: Shape<'a, E, B>,
{
    ShapeOf::<E>::safe_dot(source, body, cx)
}

/// The results of the body for the innermost elements of `S`, flattened; with `SAFE`, not for nulls.
#[derive(Clone)]
pub struct Dot<S, B, const SAFE: bool>(S, B);

/// The results of the body for the elements of `S`, flattened.
#[derive(Clone)]
pub struct Collect<S, B>(S, B);

#[inline]
pub fn collect<'a, S: Expr<'a>, F: Fn(S::Item, Cx<'a>) -> B + Clone, B: Expr<'a>>(
    source: S,
    body: F,
    _: Cx<'a>,
) -> Collect<S, F> {
    Collect(source, body)
}

/// The items of `Expr` that the two share.
macro_rules! flattening {
    () => {
        type Type = Of<Collected<KindOf<'a, S>>, LeafOf<'a, B::Out>>;
        type Item = Val<'a, LeafOf<'a, B::Out>>;
        type StaysPut = <B::Out as Expr<'a>>::StaysPut;

        kept_as_value!();

        #[cfg_attr(not(debug_assertions), inline(always))]
        fn leaves(
            &self,
            exact: bool,
            _: bool,
            cx: Cx<'a>,
            f: impl FnMut(Self::Item) -> Flow,
        ) -> Flow {
            self.each(exact, cx, f)
        }

        #[inline]
        fn kind(&self) -> CollectionKind {
            self.0.kind().collected()
        }
    };
}

impl<'a, S: Expr<'a>, B: Body<'a, Val<'a, LeafOf<'a, S>>>, const SAFE: bool> Expr<'a>
    for Dot<S, B, SAFE>
{
    flattening!();

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn each(&self, exact: bool, cx: Cx<'a>, mut f: impl FnMut(Self::Item) -> Flow) -> Flow {
        if self.0.is_null() {
            return if SAFE { Ok(()) } else { Err(Stop::Failed(Reason::NullOperand)) };
        }
        let (mut drain, ordered) = (Drain::default(), exact && self.0.kind().is_ordered());
        let mut latest = Way::default();
        let produced = self.0.leaves(exact, ordered, cx, |leaf| {
            // Several steps in a row often lead to one object many times over.
            let is_repeat =
                !exact && matches!(&leaf.0, Ok(leaf) if repeats(leaf.as_object(), &mut latest));
            if is_repeat || (SAFE && leaf.0.is_err()) {
                return Ok(());
            }
            let mark = cx.mark();
            spread::<KindOf<S>, _>(
                self.1.apply(leaf, cx),
                (exact, ordered, mark),
                &mut drain,
                cx,
                &mut f,
            )
        });
        drain.end(produced)
    }
}

impl<'a, S: Expr<'a>, B: Body<'a, S::Item>> Expr<'a> for Collect<S, B> {
    flattening!();

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn each(&self, exact: bool, cx: Cx<'a>, mut f: impl FnMut(Self::Item) -> Flow) -> Flow {
        let (mut drain, ordered) = (Drain::default(), exact && self.0.kind().is_ordered());
        let produced = self.0.each(exact, cx, |item| {
            let mark = cx.mark();
            spread::<KindOf<S>, _>(
                self.1.apply(item, cx),
                (exact, ordered, mark),
                &mut drain,
                cx,
                &mut f,
            )
        });
        drain.end(produced)
    }
}

#[inline]
fn repeats(object: Option<Handle<'_>>, latest: &mut Way) -> bool {
    object.is_some_and(|it| it.way.is(Way::LISTED) && core::mem::replace(latest, it.way) == it.way)
}

/// Feeds `f` the leaves of one result of the body, for a source of kind `K`. The notes from `mark`
/// on are that result's, and explain nothing unless it is undefined.
#[cfg_attr(not(debug_assertions), inline(always))]
fn spread<'a, K: Kind, E: Expr<'a>>(
    result: E,
    (exact, ordered, mark): (bool, bool, u8),
    drain: &mut Drain,
    cx: Cx<'a>,
    f: &mut impl FnMut(Val<'a, LeafOf<'a, E>>) -> Flow,
) -> Flow {
    if const { is_leaf::<E::Type>() } {
        let leaf = as_leaf(result.val(cx));
        match leaf.0 {
            Err(Undefined::Invalid(reason)) => return Err(Stop::Failed(reason)),
            Err(_) => {}
            Ok(_) => cx.forget(mark, cx.mark()),
        }
        return if drain.done { Ok(()) } else { drain.fed(f(leaf)) };
    }
    let feed = |leaf| if drain.done { Ok(()) } else { drain.fed(f(leaf)) };
    each_leaf::<K, E>(result, exact, ordered, cx, feed)?;
    cx.forget(mark, cx.mark());
    Ok(())
}

/// Visits the leaves of a value for a collection of kind `K`, which shows their order if `ordered`.
#[cfg_attr(not(debug_assertions), inline(always))]
pub fn each_leaf<'a, K: Kind, E: Expr<'a>>(
    value: E,
    exact: bool,
    ordered: bool,
    cx: Cx<'a>,
    f: impl FnMut(Val<'a, LeafOf<'a, E>>) -> Flow,
) -> Flow {
    if const { !KindOf::<E>::MANY } {
        value.val(cx).leaves(exact, ordered, cx, f)
    } else if const { (K::Ordered::VALUE || K::Abstract::VALUE) && !<KindOf<E> as Kind>::Ordered::VALUE }
    {
        if const { E::CAN_ARRANGE } {
            (if ordered { value.arranged(cx) } else { value }).leaves(exact, ordered, cx, f)
        } else {
            each_leaf::<K, _>(value.val(cx), exact, ordered, cx, f)
        }
    } else {
        value.leaves(exact, ordered, cx, f)
    }
}
