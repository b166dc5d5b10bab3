//! The iterators that give one value, or that need all elements at once.

use alloc::vec::Vec;
use core::{cell::Cell, cmp::Ordering, convert::identity, hint::black_box};

use super::{Ordered, keys::hashes_differ, logic::outweighs, select, size};
use crate::{
    Reason,
    context::Cx,
    expr::{ElementOf, Expr, KindOf, Of, Verdict, witness},
    limits,
    meta::CollectionKind,
    model::Distinct,
    outcome::{Flow, Res, Stop, Try, Undefined, finish, nullable, strict},
    types::{Flag, Kind, OclCollection, Type, Val, Yes, kind::Sorted},
    value::{Any, Coll, Store, order_elements, sort},
};

macro_rules! quantifiers {
    ($($name:ident $decisive:literal),*) => {$(
        /// With `Explains`, `variable` names the element that decides, and the body takes notes for it.
        #[cfg_attr(not(debug_assertions), inline(always))]
        pub fn $name<'a, S: Expr<'a>, F: Fn(S::Item, Cx<'a>) -> Verdict<'a>, Explains: Flag>(
            source: S,
            body: F,
            (_, variable): (Explains, &'static str),
            cx: Cx<'a>,
        ) -> Verdict<'a> {
            let (invalid, mut undefined, mut decided_by) = (Cell::new(false), None, None);
            let visit = identity(#[cfg_attr(not(debug_assertions), inline(always))] |item: S::Item| {
                let guards = cx.guards();
                let verdict = body(item.clone(), cx.quiet()).0;
                cx.arena.release_to(guards);
                match verdict {
                    Ok($decisive) => {}
                    Err(it) if outweighs(it, undefined) => {
                        undefined = Some(it);
                        invalid.set(matches!(it, Undefined::Invalid(_)));
                    }
                    _ => return Ok(()),
                }
                if const { Explains::VALUE } && cx.is_noting() {
                    // In memory it takes no registers from the loop.
                    *black_box(&mut decided_by) = Some(item);
                }
                if verdict.is_ok() { Err(Stop::Done) } else { Ok(()) }
            });
            let flow = if const { S::IS_INDEXED } { source.each_quantified(&invalid, cx, visit) } else { source.each(false, cx, visit) };
            if let Err(Stop::Failed(reason)) = flow {
                return Val::invalid(reason);
            }
            if const { Explains::VALUE }
                && cx.is_noting()
                && let Some(item) = decided_by
            {
                if const { S::HAS_SEGMENTS && !$decisive } {
                    explain_each(source, item, body, variable, cx);
                } else {
                    explain(item, body, variable, cx);
                }
            }
            Val(match (flow, undefined) {
                (Err(_), _) => Ok($decisive),
                (Ok(()), Some(undefined)) => Err(undefined),
                (Ok(()), None) => Ok(!$decisive),
            })
        }
    )*};
}

quantifiers!(for_all false, exists true);

/// Takes the notes of the element that decided.
#[cold]
#[inline(never)]
fn explain<'a, T: Expr<'a>, B: Expr<'a>>(
    item: T,
    body: impl Fn(T, Cx<'a>) -> B,
    variable: &'static str,
    cx: Cx<'a>,
) {
    let (guards, mark) = (cx.guards(), cx.mark());
    drop(body(item.clone(), cx).val(cx));
    cx.arena.release_to(guards);
    witness(mark, variable, item, cx);
}

/// As `explain`. Where the label has a `*`, the source is a field, and each failing element is noted.
#[cold]
#[inline(never)]
fn explain_each<'a, S: Expr<'a>>(
    source: S,
    item: S::Item,
    body: impl Fn(S::Item, Cx<'a>) -> Verdict<'a>,
    label: &'static str,
    cx: Cx<'a>,
) {
    /// A vtable would hold several copies of a body that is always inlined.
    #[inline(never)]
    fn once<'a, T>(body: &impl Fn(T, Cx<'a>) -> Verdict<'a>, item: T, cx: Cx<'a>) -> Verdict<'a> {
        body(item, cx)
    }
    explain_erased(source, item, &|item, cx| once(&body, item, cx), label, cx);
}

fn explain_erased<'a, S: Expr<'a>>(
    source: S,
    item: S::Item,
    body: &dyn Fn(S::Item, Cx<'a>) -> Verdict<'a>,
    label: &'static str,
    cx: Cx<'a>,
) {
    let mark = cx.mark();
    explain(item, body, label, cx);
    if names_each(label) {
        let each = &|judge: &mut dyn FnMut(Res<bool>) -> Flow| {
            source.each(false, cx.quiet(), |item| judge(body(item, cx.quiet()).0))
        };
        cx.note_elements(mark, source.segments(&failing(each, cx), cx));
    }
}

/// It is not generic, as the search would be much code in each crate.
fn names_each(label: &str) -> bool {
    label.contains("\0*")
}

/// The positions of the verdicts that are not true, with hash tables in the order that serde sees.
fn failing(each: &dyn Fn(&mut dyn FnMut(Res<bool>) -> Flow) -> Flow, cx: Cx<'_>) -> Vec<usize> {
    let (explaining, mut positions, mut next) =
        (cx.state().explaining.replace(false), Vec::new(), 0);
    let _ = cx.unwatched(|| {
        cx.scoped(|| {
            each(&mut |verdict| {
                positions.extend((verdict != Ok(true)).then_some(next));
                next += 1;
                if positions.len() < limits::FIELDS { Ok(()) } else { Err(Stop::Done) }
            })
        })
    });
    cx.state().explaining.set(explaining);
    positions
}

/// Whether no two elements give the same result. An explanation names the first two that do.
#[inline]
pub fn is_unique<'a, S: Expr<'a>, F: Fn(S::Item, Cx<'a>) -> B, B: Expr<'a>, Explains: Flag>(
    source: S,
    body: F,
    (_, variable): (Explains, &'static str),
    cx: Cx<'a>,
) -> Verdict<'a> {
    if hashes_differ(&source, cx.quiet(), |item| Some((body(item, cx.quiet()), ()))) {
        return Val(Ok(true));
    }
    find_repeat(source, body, Some(variable).filter(|_| Explains::VALUE && cx.is_noting()), cx)
}

#[inline(never)]
fn find_repeat<'a, S: Expr<'a>, B: Expr<'a>>(
    source: S,
    body: impl Fn(S::Item, Cx<'a>) -> B,
    variable: Option<&'static str>,
    cx: Cx<'a>,
) -> Verdict<'a> {
    let (mut repeats, mut items, mut decided_by) = (Repeats::default(), Vec::new(), None);
    let flow = source.each(true, cx, |item| {
        if repeats.add(body(item.clone(), cx.quiet()).val(cx.quiet()).into_any(), cx) {
            decided_by = Some(item);
        } else if variable.is_some() && decided_by.is_none() {
            items.push(item);
        }
        if repeats.failure.is_some() { Err(Stop::Done) } else { Ok(()) }
    });
    if let (Ok(()), Some(variable), Some(item)) = (finish(flow), variable, decided_by) {
        if let Some(first) = repeats.first.filter(|_| repeats.failure.is_none()) {
            witness(cx.mark(), variable, items.swap_remove(first), cx);
        }
        explain(item, body, variable, cx);
    }
    Val::of(finish(flow).and(repeats.failure.map_or(Ok(repeats.first.is_none()), Err)))
}

#[derive(Default)]
struct Repeats<'a> {
    seen: Store<'a>,
    /// The position of the first key that came again.
    first: Option<usize>,
    failure: Option<Reason>,
}

impl<'a> Repeats<'a> {
    /// Tells whether the key changes the verdict. After a repeat, only an invalid one does.
    fn add(&mut self, key: Res<Any<'a>>, cx: Cx<'a>) -> bool {
        match nullable(key)
            .and_then(|key| if self.first.is_none() { self.seen.insert(key, cx) } else { Ok(None) })
        {
            Ok(None) => return false,
            Ok(earlier) => self.first = earlier,
            Err(reason) => self.failure = Some(reason),
        }
        true
    }
}

/// Whether a field that is declared a set holds no element twice.
pub fn has_no_duplicates<'a, K: Kind, E: Expr<'a>>(
    field: Distinct<K, E>,
    cx: Cx<'a>,
) -> Verdict<'a> {
    is_unique(field.0, |element, _| element, (Yes, "element"), cx)
}

#[inline]
pub fn one<'a, S: Expr<'a>, F: Fn(S::Item, Cx<'a>) -> Verdict<'a> + Clone>(
    source: S,
    body: F,
    cx: Cx<'a>,
) -> Verdict<'a> {
    Val(size(select(source, body, cx), cx).0.map(|size| size == 1))
}

/// The first match in the order in which the elements show.
#[inline]
pub fn any<'a, S: Expr<'a>, F: Fn(S::Item, Cx<'a>) -> Verdict<'a> + Clone>(
    source: S,
    body: F,
    cx: Cx<'a>,
) -> Val<'a, ElementOf<'a, S>> {
    let (ordered, mut first) = (source.kind().is_ordered(), None::<Val<'a, ElementOf<'a, S>>>);
    let flow = select(source, body, cx).each(ordered, cx, |item| {
        let item = item.val(cx);
        let shows_before = |first: &Val<'a, _>| {
            order_elements(&item.clone().into_any().ok(), &first.clone().into_any().ok(), cx)
                .is_lt()
        };
        if first.as_ref().is_none_or(shows_before) {
            first = Some(Val(item.0.map_err(|_| Undefined::Null)));
        }
        if ordered { Err(Stop::Done) } else { Ok(()) }
    });
    finish(flow).and(first.ok_or(Reason::NoSuchElement)).unwrap_or_else(Val::invalid)
}

macro_rules! sortings {
    ($($name:ident $takes_null:literal),*) => {$(
        pub fn $name<'a, S: Expr<'a>, B: Expr<'a, Type: Ordered>>(
            source: S,
            body: impl Fn(Val<'a, ElementOf<'a, S>>, Cx<'a>) -> B,
            cx: Cx<'a>,
        ) -> Val<'a, Of<Sorted<KindOf<'a, S>>, ElementOf<'a, S>>> {
            // An explanation has the first key that fails in the order in which the elements show.
            let all = source.collection(cx).map(|all| if cx.is_noting() { all.arranged(cx) } else { all });
            let mut keys = Vec::with_capacity(all.as_ref().map_or(0, Coll::len));
            let flow = Val::<OclCollection<ElementOf<S>>>::of(all.clone()).each(true, cx, |element| {
                let mark = cx.mark();
                let key = body(element, cx).val(cx).0;
                keys.push(if $takes_null { nullable(key)? } else { Some(strict(key)?) });
                cx.forget(mark, cx.mark());
                Ok(())
            });
            Val::of_collection(sorted::<B::Type>(finish(flow).and(all), Sorted::<KindOf<S>>::KIND, &keys, cx))
        }
    )*};
}

sortings!(sorted_by false, sorted_with_null true);

/// A null key is less than any other. Elements with equal keys stay in the order in which they show.
fn sorted<'a, T: Ordered>(
    all: Try<Coll<'a>>,
    kind: CollectionKind,
    keys: &[Option<T::Value<'a>>],
    cx: Cx<'a>,
) -> Try<Coll<'a>> {
    let (all, failure) = (all?, Cell::new(Ok(())));
    let compare = |a: usize, b: usize| match (&keys[a], &keys[b]) {
        (Some(a), Some(b)) => T::compare(a, b, cx).inspect_err(|reason| failure.set(Err(*reason))),
        (a, b) => Ok(a.is_some().cmp(&b.is_some())),
    };
    let order = sort(keys.len(), &|a, b| match compare(a, b) {
        Ok(Ordering::Equal) if !all.kind().is_ordered() => {
            order_elements(&all.at(a), &all.at(b), cx)
        }
        order => order.unwrap_or(Ordering::Equal),
    });
    failure.get()?;
    all.reordered(kind, &order, cx)
}

/// Folds the elements into `start`. The body sees an undefined accumulator like any other.
#[inline]
pub fn iterate<'a, S: Expr<'a>, T: Type>(
    source: S,
    start: Val<'a, T>,
    body: impl Fn(Val<'a, ElementOf<'a, S>>, Val<'a, T>, Cx<'a>) -> Val<'a, T>,
    cx: Cx<'a>,
) -> Val<'a, T> {
    let mut accumulator = start;
    let mut step = |element| {
        let mark = cx.mark();
        accumulator =
            body(element, core::mem::replace(&mut accumulator, Val(Err(Undefined::Null))), cx);
        if accumulator.0.is_ok() {
            cx.forget(mark, cx.mark());
        }
        Ok(())
    };
    let flow = if const { <KindOf<S> as Kind>::Ordered::VALUE } {
        source.each(true, cx, |item| step(item.val(cx)))
    } else {
        let all = source.collection(cx).map(|all| all.arranged(cx));
        Val::<OclCollection<ElementOf<S>>>::of(all).each(true, cx, step)
    };
    match finish(flow) {
        Ok(()) => accumulator,
        Err(reason) => Val::invalid(reason),
    }
}
