//! The iterators that give one value, or that need all elements at once.

use alloc::vec::Vec;
use core::cell::Cell;

use super::{Junction, boolean, keys::hashes_differ};
use crate::{
    Reason,
    data::{Coll, Store, order_elements, sort},
    eval::{
        Cx, ElementOf, Expr, KindOf, LeafOf, Of, Operand, Stop, Tracer, Try, Undefined, Val, finish,
    },
    rules::{Conforms, Ordered},
    types::{Boolean, Closed, Kind, Sorted, Type},
};

macro_rules! quantifiers {
    ($($name:ident $decisive:literal),*) => {$(
        /// `variable` names the element that decides. Only for that one does the body take notes.
        #[cfg_attr(not(debug_assertions), inline(always))]
        pub fn $name<'a, S: Expr<'a>, B, const ON: bool>(
            source: S,
            body: impl Fn(S::Item) -> B,
            tracer: Tracer<'a, ON>,
            variable: &'static str,
        ) -> Val<'a, Boolean>
        where
            B: Expr<'a, Type: Conforms<'a, Boolean, ()>>,
        {
            let mut junction = Junction::new($decisive, Tracer::<false>(tracer.0));
            let (invalid, mut witness) = (Cell::new(false), None);
            let flow = tracer.quietly(#[cfg_attr(not(debug_assertions), inline(always))] || source.each_quantified(&invalid, #[inline(always)] |item| {
                let verdict = tracer.0.scoped(#[cfg_attr(not(debug_assertions), inline(always))] || boolean(body(item.clone())));
                if verdict == Ok(!$decisive) {
                    return Ok(());
                }
                if ON && junction.is_changed_by(verdict) {
                    witness = Some(item);
                }
                invalid.set(invalid.get() || matches!(verdict, Err(Undefined::Invalid(_))));
                if junction.add(verdict) { Ok(()) } else { Err(Stop::Done) }
            }));
            let valid = finish(flow);
            if ON {
                explain(&source, valid, witness, |item| _ = boolean(body(item)), tracer, variable);
            }
            valid.map_or_else(|reason| Val(Err(reason.into())), |()| junction.end())
        }
    )*};
}

quantifiers!(for_all false, exists true);

/// Takes the notes of the element that decided, or else those of a source that is not `valid`.
#[cfg_attr(not(debug_assertions), inline(always))]
fn explain<'a, S: Expr<'a>, const ON: bool>(
    source: &S,
    valid: Try<()>,
    witness: Option<S::Item>,
    body: impl Fn(S::Item),
    tracer: Tracer<'a, ON>,
    variable: &'static str,
) {
    match witness {
        _ if !tracer.is_active() => {}
        _ if valid.is_err() => _ = source.undefined(),
        Some(item) => {
            let mark = tracer.mark();
            tracer.0.scoped(|| body(item.clone()));
            tracer.witness(mark, variable, &item);
        }
        None => {}
    }
}

/// Whether no two elements give the same result. An explanation names the first two that do.
#[inline]
pub fn is_unique<'a, S: Expr<'a>, B: Expr<'a>, const ON: bool>(
    source: S,
    body: impl Fn(S::Item) -> B,
    tracer: Tracer<'a, ON>,
    variable: &'static str,
) -> Val<'a, Boolean> {
    if !ON && hashes_differ(&source, tracer.0, |item| Some((body(item), ()))) {
        return Val::new(true);
    }
    let (mut seen, mut verdict) = (Store::with_room(source.known_size()), Ok(true));
    let (mut first, mut witness) = (None, None);
    let flow = tracer.quietly(|| {
        source.each::<true>(|item| {
            let key = body(item.clone()).value().nullable();
            match if verdict == Ok(true) {
                key.and_then(|key| seen.insert(key))
            } else {
                key.map(|_| None)
            } {
                Ok(None) => return Ok(()),
                earlier => (first, verdict) = (earlier.ok().flatten(), earlier.map(|_| false)),
            }
            witness = ON.then_some(item);
            if verdict.is_ok() { Ok(()) } else { Err(Stop::Done) }
        })
    });
    let valid = finish(flow);
    if tracer.is_active() {
        if let Some(Ok(Some(first))) = first.map(|at| tracer.quietly(|| source.nth(at as u128))) {
            tracer.witness(tracer.mark(), variable, &first);
        }
        explain(&source, valid, witness, |item| drop(body(item).value()), tracer, variable);
    }
    Val::of_try(valid.and(verdict))
}

#[cfg_attr(not(debug_assertions), inline(always))]
pub fn one<'a, S: Expr<'a>, F: Fn(S::Item) -> B + Clone, B>(
    source: S,
    body: F,
    cx: Cx<'a>,
) -> Val<'a, Boolean>
where
    B: Expr<'a, Type: Conforms<'a, Boolean, ()>>,
{
    Val::attempt(
        #[cfg_attr(not(debug_assertions), inline(always))]
        || Ok(super::size(super::select(source, body, cx)).strict()? == 1),
    )
}

/// The first match in the order in which the elements show.
#[cfg_attr(not(debug_assertions), inline(always))]
pub fn any<'a, S: Expr<'a>, F: Fn(S::Item) -> B + Clone, B>(
    source: S,
    body: F,
    cx: Cx<'a>,
) -> Val<'a, ElementOf<'a, S>>
where
    B: Expr<'a, Type: Conforms<'a, Boolean, ()>>,
{
    let (ordered, mut first) = (source.kind().is_ordered(), None::<Option<_>>);
    let flow = super::select(source, body, cx).each::<false>(
        #[cfg_attr(not(debug_assertions), inline(always))]
        |item| {
            let element = item.value().nullable()?;
            if first
                .as_ref()
                .is_none_or(|first| order_elements(element.as_ref(), first.as_ref()).is_lt())
            {
                first = Some(element);
            }
            if ordered { Err(Stop::Done) } else { Ok(()) }
        },
    );
    match finish(flow).and(first.ok_or(Reason::NoSuchElement)) {
        Ok(element) => Val::of_element(element),
        Err(reason) => Val(Err(reason.into())),
    }
}

/// The elements as values, in the order in which they show.
fn arranged<'a, S: Expr<'a>>(source: S) -> Try<impl Iterator<Item = Val<'a, ElementOf<'a, S>>>> {
    Ok(source.collection()?.arranged().into_items().into_iter().map(Val::of_element))
}

pub fn sorted_by<'a, S: Expr<'a>, B: Expr<'a, Type: Ordered<'a, B::Type>>>(
    source: S,
    body: impl Fn(Val<'a, ElementOf<'a, S>>) -> B,
    _: Cx<'a>,
) -> Val<'a, Of<Sorted<KindOf<'a, S>>, ElementOf<'a, S>>> {
    let sorted = || {
        let keyed =
            arranged(source)?.map(|element| Ok((body(element.clone()).value().strict()?, element)));
        let failure = Cell::new(Ok(()));
        let sorted = sort(keyed.collect::<Try<Vec<_>>>()?, &|a, b| {
            B::Type::compare(&a.0, &b.0)
                .inspect_err(|reason| failure.set(Err(*reason)))
                .unwrap_or(core::cmp::Ordering::Equal)
        });
        failure.get()?;
        Coll::of(Sorted::<KindOf<S>>::KIND, sorted.into_iter().map(|(_, element)| element.0.ok()))
    };
    Val::of_collection(sorted())
}

/// The source and all that the body leads to, depth first.
pub fn closure<'a, S: Expr<'a>, B: Expr<'a>, P>(
    source: S,
    body: impl Fn(Val<'a, ElementOf<'a, S>>) -> B,
    _: Cx<'a>,
) -> Val<'a, Of<Closed<KindOf<'a, S>>, ElementOf<'a, S>>>
where
    LeafOf<'a, B>: Conforms<'a, ElementOf<'a, S>, P>,
{
    let kind = Closed::<KindOf<S>>::KIND;
    let reached = || {
        let (mut reached, mut pending) = (Store::default(), source.collection()?.into_items());
        pending.reverse();
        while let Some(element) = pending.pop() {
            if reached.insert(element.clone())?.is_some() {
                continue;
            }
            let before = pending.len();
            finish(body(Val::of_element(element)).leaves(kind.is_ordered(), &mut |next| {
                pending.extend(next.0.ok().map(|next| Some(LeafOf::<B>::convert(next))));
                if pending.len() > crate::limits::ELEMENTS {
                    Err(Reason::TooLarge.into())
                } else {
                    Ok(())
                }
            }))?;
            pending[before..].reverse();
        }
        Ok(Coll::new(kind, reached))
    };
    Val::of_collection(reached())
}

/// Folds the elements into `start`. The body sees an undefined accumulator like any other.
#[inline]
pub fn iterate<'a, S: Expr<'a>, T: Type>(
    source: S,
    start: Val<'a, T>,
    body: impl Fn(Val<'a, ElementOf<'a, S>>, Val<'a, T>) -> Val<'a, T>,
) -> Val<'a, T> {
    let mut accumulator = start;
    let mut step = |element| {
        accumulator = body(element, core::mem::replace(&mut accumulator, Val::of_element(None)));
    };
    let folded = if source.kind().is_ordered() {
        finish(source.each::<true>(|item| {
            step(item.into_val());
            Ok(())
        }))
    } else {
        arranged(source).map(|elements| elements.for_each(step))
    };
    folded.map_or_else(|reason| Val(Err(reason.into())), |()| accumulator)
}
