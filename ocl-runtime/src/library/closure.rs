//! `closure`.

use alloc::vec::Vec;

use crate::{
    Reason,
    context::{Cx, Way},
    expr::{ElementOf, Expr, KindOf, LeafOf, Of, each_leaf},
    limits,
    meta::CollectionKind,
    outcome::{Flow, Try, Undefined, finish},
    types::{Kind, Repr, Type, Val, kind::Closed},
    typing::Conforms,
    value::{Any, Builder, Coll, Handle, with_stack},
};

macro_rules! closures {
    ($($name:ident $start:ident),*) => {$(
        /// The source and all that the body leads to, depth first.
        pub fn $name<'a, S: Expr<'a>, B: Expr<'a>, P>(
            source: S,
            body: impl Fn(Val<'a, ElementOf<'a, S>>, Cx<'a>) -> B,
            cx: Cx<'a>,
        ) -> Val<'a, Of<Closed<KindOf<'a, S>>, ElementOf<'a, S>>>
        where
            LeafOf<'a, B>: Conforms<ElementOf<'a, S>, P>,
        {
            let (kind, source) = (Closed::<KindOf<S>>::KIND, source.collection(cx));
            Val::of_collection(if const { ElementOf::<S>::CLASS.is_some() } {
                objects_reached(
                    source,
                    (kind, Start::$start),
                    &mut |from, to| step::<KindOf<S>, _, _, _, _>(from, to, (&body, Start::$start == Start::First), cx),
                    cx,
                )
            } else {
                values_reached(
                    source,
                    (kind, Start::$start),
                    &mut |from, to| step::<KindOf<S>, _, _, _, _>(from, to, (&body, Start::$start == Start::First), cx),
                    cx,
                )
            })
        }
    )*};
}

closures!(closure Included, closure_with_null First, closure_beyond LeftOut);

/// Where the source is in the result.
#[derive(Clone, Copy, PartialEq)]
enum Start {
    Included,
    /// Before anything else. That is USE's, which has an undefined result as an element too.
    First,
    /// Only where the body leads to it.
    LeftOut,
}

/// Adds what the body leads to from an element.
type Step<'s, V> = &'s mut dyn FnMut(Option<V>, &mut Vec<Option<V>>) -> Flow;

/// A `Step`. An object is held as a `Handle`, which is smaller than an `Any`.
#[inline]
fn step<'a, K: Kind, V: Repr<'a>, T: Type, B: Expr<'a, Type: Type<Leaf: Conforms<T, P>>>, P>(
    element: Option<V>,
    pending: &mut Vec<Option<V>>,
    (body, keeps_null): (&impl Fn(Val<'a, T>, Cx<'a>) -> B, bool),
    cx: Cx<'a>,
) -> Flow {
    let next = body(Val(element.and_then(recast).ok_or(Undefined::Null)), cx);
    each_leaf::<Closed<K>, B>(next, true, Closed::<K>::KIND.is_ordered(), cx, |leaf| {
        match LeafOf::<B>::convert(leaf).0 {
            Ok(leaf) => pending.push(recast(leaf)),
            Err(_) if keeps_null => pending.push(None),
            Err(_) => {}
        }
        if pending.len() > limits::ELEMENTS { Err(Reason::TooLarge.into()) } else { Ok(()) }
    })
}

#[inline]
fn recast<'a, A: Repr<'a>, B: Repr<'a>>(value: A) -> Option<B> {
    match value.as_object() {
        Some(mut object) => {
            object.way = object.way.without(Way::UPCAST);
            B::from_object(object)
        }
        None => B::from_any(value.into_any()),
    }
}

fn objects_reached<'a>(
    source: Try<Coll<'a>>,
    wanted: (CollectionKind, Start),
    step: Step<'_, Handle<'a>>,
    cx: Cx<'a>,
) -> Try<Coll<'a>> {
    with_stack(cx, |pending| reached(source, wanted, (pending, step), cx))
}

fn values_reached<'a>(
    source: Try<Coll<'a>>,
    wanted: (CollectionKind, Start),
    step: Step<'_, Any<'a>>,
    cx: Cx<'a>,
) -> Try<Coll<'a>> {
    reached(source, wanted, (&mut Vec::new(), step), cx)
}

#[inline]
fn reached<'a, V: Repr<'a>>(
    source: Try<Coll<'a>>,
    (kind, start): (CollectionKind, Start),
    (pending, step): (&mut Vec<Option<V>>, Step<'_, V>),
    cx: Cx<'a>,
) -> Try<Coll<'a>> {
    let (source, mut all) = (source?, Builder::new(cx));

    let mut sources = source.cursor();
    while let Some(element) = V::next(&mut sources) {
        if start == Start::Included {
            pending.push(element);
            continue;
        }
        if start == Start::First {
            all.add(element.clone().map(V::into_any), true)?;
        }
        finish(step(element, pending))?;
    }
    pending.reverse();
    while let Some(element) = pending.pop() {
        let is_new = match element.clone() {
            Some(element) => element.add_to(&mut all, true)?,
            None => all.add(None, true)?,
        };
        if is_new {
            let (before, mark) = (pending.len(), cx.mark());
            finish(step(element, pending))?;
            cx.forget(mark, cx.mark());
            pending[before..].reverse();
        }
    }
    Ok(all.finish(kind))
}
