//! `closure`.

use alloc::vec::Vec;

use crate::{
    Reason,
    context::Cx,
    expr::{ElementOf, Expr, KindOf, LeafOf, Of, each_leaf},
    limits,
    meta::CollectionKind,
    outcome::{Flow, Try, Undefined, finish},
    types::{Kind, Val, kind::Closed},
    typing::Conforms,
    value::{Builder, Coll, Element},
};

/// The source and all that the body leads to, depth first.
pub fn closure<'a, S: Expr<'a>, B: Expr<'a>, P>(
    source: S,
    body: impl Fn(Val<'a, ElementOf<'a, S>>, Cx<'a>) -> B,
    cx: Cx<'a>,
) -> Val<'a, Of<Closed<KindOf<'a, S>>, ElementOf<'a, S>>>
where
    LeafOf<'a, B>: Conforms<ElementOf<'a, S>, P>,
{
    let kind = Closed::<KindOf<S>>::KIND;
    let step = &mut |element: Element<'a>, pending: &mut Vec<Element<'a>>| {
        let next = body(Val::from_any(element.ok_or(Undefined::Null)), cx);
        each_leaf::<Closed<KindOf<S>>, B>(next, true, kind.is_ordered(), cx, |leaf| {
            if let Ok(leaf) = LeafOf::<B>::convert(leaf).into_any() {
                pending.push(Some(leaf));
            }
            if pending.len() > limits::ELEMENTS { Err(Reason::TooLarge.into()) } else { Ok(()) }
        })
    };
    Val::of_collection(reached(source.collection(cx), kind, step, cx))
}

fn reached<'a>(
    source: Try<Coll<'a>>,
    kind: CollectionKind,
    step: &mut dyn FnMut(Element<'a>, &mut Vec<Element<'a>>) -> Flow,
    cx: Cx<'a>,
) -> Try<Coll<'a>> {
    let (mut reached, mut pending) = (Builder::new(cx), source?.iter().rev().collect::<Vec<_>>());
    while let Some(element) = pending.pop() {
        if reached.add(element.clone(), true)? {
            let (before, mark) = (pending.len(), cx.mark());
            finish(step(element, &mut pending))?;
            cx.forget(mark, cx.mark());
            pending[before..].reverse();
        }
    }
    Ok(reached.finish(kind))
}
