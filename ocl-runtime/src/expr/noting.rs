//! Noting the value of an expression. Unless the context asks for notes, each is one test of a bit.

use alloc::string::String;

use super::{AnyElements, Expr, KindOf};
use crate::{
    context::Cx,
    meta::{self, CollectionKind},
    notes::Excerpt,
    outcome::{Res, Undefined},
    types::{Kind, Type},
    value::Any,
};

/// Records the value of `text`.
#[inline]
pub fn note<'a, E: Expr<'a>>(text: &'static str, value: E, cx: Cx<'a>) -> E {
    if cx.is_noting() {
        record(cx.mark(), text, value.clone(), false, cx);
    }
    value
}

/// Starts the read that `note_own` ends.
#[inline]
pub fn before_own(cx: Cx<'_>) {
    if cx.is_noting() {
        cx.state().just_tainted.set(false);
    }
}

/// Records a value that was read straight from `self`, and so from nothing sensitive but itself.
#[inline]
pub fn note_own<'a, E: Expr<'a>>((): (), text: &'static str, value: E, cx: Cx<'a>) -> E {
    if cx.is_noting() {
        record(cx.mark(), text, value.clone(), !cx.state().just_tainted.get(), cx);
    }
    value
}

/// Records the value of `text` only if it is a single value that is null or invalid.
#[inline]
pub fn note_undefined<'a, E: Expr<'a>>(text: &'static str, value: E, cx: Cx<'a>) -> E {
    if const { !KindOf::<E>::MANY }
        && let Some(undefined) = value.undefined(cx)
        && cx.is_noting()
    {
        record_undefined(text, undefined, cx);
    }
    value
}

/// The same for a call. A collection is not passed on, as copying one that was just written stalls
/// the processor.
#[cfg_attr(not(debug_assertions), inline(always))]
pub fn note_undefined_result<'a, E: Expr<'a>>(
    text: &'static str,
    call: impl FnOnce() -> E,
    cx: Cx<'a>,
) -> E {
    if const { KindOf::<E>::MANY } { call() } else { note_undefined(text, call(), cx) }
}

#[cold]
fn record_undefined(text: &'static str, undefined: Undefined, cx: Cx<'_>) {
    record_value(cx.mark(), text, Err(undefined), false, cx);
}

/// For the `result` of a function, which its body may have computed from any field in scope.
/// Objects keep their own secrets, and a Boolean tells no more than the verdict does.
#[inline]
pub fn noted_result<'a, E: Expr<'a>>(value: E, cx: Cx<'a>) -> E {
    #[cold]
    fn taint(ty: fn() -> meta::Type, cx: Cx<'_>) {
        if ty().class().is_none() && ty() != meta::Type::Named("Boolean") {
            cx.asked_of_scope();
        }
    }
    if cx.state().explaining.get() {
        taint(E::Type::describe, cx);
    }
    value
}

/// Records the element that decided an iteration, before the notes of its body at `mark`.
pub fn witness<'a, E: Expr<'a>>(mark: u8, text: &'static str, element: E, cx: Cx<'a>) {
    record(mark, text, element, false, cx);
}

#[cold]
#[inline(never)]
fn record<'a, E: Expr<'a>>(mark: u8, text: &'static str, value: E, harmless: bool, cx: Cx<'a>) {
    if const { KindOf::<E>::MANY } {
        record_all(mark, text, (&value, value.kind(), value.undefined(cx.quiet())), harmless, cx);
    } else {
        record_value(mark, text, value.val(cx).into_any(), harmless, cx);
    }
}

fn record_value<'a>(mark: u8, text: &'static str, value: Res<Any<'a>>, harmless: bool, cx: Cx<'a>) {
    cx.note_at(mark, text, harmless, &|_| Excerpt::whole(value.clone()));
}

type Elements<'e, 'a> = (&'e dyn AnyElements<'a>, CollectionKind, Option<Undefined>);

fn record_all<'a>(mark: u8, text: &'static str, all: Elements<'_, 'a>, harmless: bool, cx: Cx<'a>) {
    cx.note_at(mark, text, harmless, &|cx| excerpt(all, cx));
}

fn excerpt<'a>((all, kind, undefined): Elements<'_, 'a>, cx: Cx<'a>) -> Excerpt<'a> {
    match undefined {
        Some(undefined) => Excerpt::whole(Err(undefined)),
        None => Excerpt::of_elements(kind, cx, &|f| all.each_any(true, cx, f)),
    }
}

/// Adds the value of a `{…}` to a message.
pub fn message_value<'a, E: Expr<'a>>(message: &mut String, cx: Cx<'a>, value: impl Fn() -> E) {
    cx.tell(message, &|cx| {
        let value = value().val(cx);
        if const { KindOf::<E>::MANY } {
            excerpt((&value, value.kind(), value.undefined(cx)), cx)
        } else {
            Excerpt::whole(value.into_any())
        }
    });
}
