//! `@pre`: what a postcondition keeps of the state at entry.

mod by_object;

pub use self::by_object::OldByObject;
use crate::{
    Reason,
    data::{Capture, Seed},
    eval::{Cx, Expr, LeafOf, Pins, Res, Root, Undefined, Val, evaluate},
    types::{Boolean, Flag, Type},
};

/// What the snapshots of one call share.
pub struct AtEntry {
    enabled: bool,
    /// Present once a snapshot has needed the places of objects.
    seed: Option<Seed>,
    pins: Pins,
}

/// The value of an expression at entry.
pub struct Old<T: Type> {
    value: Res<T::Old>,
    taint: Taint,
}

/// What an old value was computed from.
#[derive(Clone, Copy, Default)]
pub(super) struct Taint {
    read_secret: bool,
    asked_rust: bool,
}

impl Taint {
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn of(read_secret: bool, cx: Cx<'_>) -> Self {
        Self { read_secret, asked_rust: cx.has_asked_rust() }
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn pass_on(self, cx: Cx<'_>) {
        if self.read_secret {
            cx.taint();
        } else if self.asked_rust {
            cx.asked_of_scope();
        }
    }
}

#[cfg_attr(not(debug_assertions), inline(always))]
fn freeze<'a, E: Expr<'a>>(expr: E, capture: Capture, cx: Cx<'a>) -> Res<<E::Type as Type>::Old> {
    let old = expr.value().and_then(|value| Ok(E::Type::freeze(value, capture)?));
    cx.take_failure()?;
    old
}

#[cfg_attr(not(debug_assertions), inline(always))]
fn thaw<'a, T: Type>(old: &'a Res<T::Old>, taint: Taint, cx: Cx<'a>) -> Val<'a, T> {
    taint.pass_on(cx);
    match old {
        Ok(old) => Val::of_try(T::thaw(old, cx)),
        Err(undefined) => Val(Err(*undefined)),
    }
}

impl AtEntry {
    /// `may_travel` is for an `async fn` that must stay `Send`.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn new(enabled: bool, may_travel: bool) -> Self {
        Self { enabled, seed: None, pins: Pins::new(may_travel) }
    }

    /// A copy to explain a failure with, so that the original can stay in registers.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn again(&self) -> Self {
        Self { enabled: self.enabled, seed: self.seed.clone(), pins: Pins::new(true) }
    }

    /// The context for a postcondition.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn at_exit<'a>(&self, cx: Cx<'a>) -> Cx<'a> {
        match &self.seed {
            Some(seed) => cx.tracking(seed),
            None => cx,
        }
    }

    pub(super) fn tracking<'a, R>(&mut self, cx: Cx<'a>, f: impl FnOnce(Cx<'a>) -> R) -> R {
        let cx = cx.tracking(self.seed.get_or_insert_default());
        cx.reserving(&mut self.pins, || f(cx))
    }

    /// Keeps the value of `expr` if it is `wanted`. Of the objects in it, `names` are the fields
    /// to keep besides their identity.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn value<'a, E: Expr<'a>>(
        &mut self,
        wanted: bool,
        roots: impl Root<'a> + 'a,
        names: &'static [&'static str],
        expr: impl FnOnce(Cx<'a>) -> E,
    ) -> Old<E::Type> {
        if !(self.enabled && wanted) {
            return Old { value: Err(Reason::NotCaptured.into()), taint: Taint::default() };
        }
        evaluate(
            roots,
            #[cfg_attr(not(debug_assertions), inline(always))]
            |cx| {
                let capture =
                    if names.is_empty() { Capture::Identity } else { Capture::Named(names) };
                let take = |cx| freeze(expr(cx), capture, cx);
                let plain = E::Type::NEVER_OBJECTS
                    || (<E::Type as Type>::Identified::VALUE && names.is_empty());
                let (value, tainted) =
                    cx.watching(|| if plain { take(cx) } else { self.tracking(cx, take) });
                Old { value, taint: Taint::of(tainted, cx) }
            },
        )
    }

    /// Keeps the value of `body` for each object in scope that has the type of `subject`, which
    /// is never called. If `body` only reads a bare name, that may not belong to the subject.
    pub fn by_object<'a, S: Expr<'a>, E: Expr<'a>>(
        &mut self,
        bare_name: bool,
        roots: impl Root<'a> + 'a,
        _subject: impl FnOnce(Cx<'a>) -> S,
        body: impl Fn(Val<'a, S::Type>, Cx<'a>) -> E,
    ) -> OldByObject<E::Type> {
        let mut old = OldByObject::default();
        if self.enabled {
            old.taint = evaluate(roots, |cx| {
                let fill = |cx| old.fill::<S::Type, E>(bare_name, cx, body);
                Taint::of(cx.watching(|| self.tracking(cx, fill)).1, cx)
            });
        }
        old
    }
}

impl<T: Type> Old<T> {
    /// As [`AtEntry::again`].
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn again(&self) -> Self {
        Self { value: self.value.clone(), taint: self.taint }
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn get<'a>(&'a self, cx: Cx<'a>) -> Val<'a, T> {
        thaw(&self.value, self.taint, cx)
    }
}

/// `oclIsNew`, from the old value of `true` for the object.
pub fn is_new(old: Val<'_, Boolean>) -> Val<'_, Boolean> {
    Val(match old.0 {
        Err(Undefined::Invalid(Reason::Created)) => Ok(true),
        old => old.map(|_| false),
    })
}

/// A stand-in for an element of `source`, to give `by_object` its types.
pub fn any_element<'a, E: Expr<'a>>(
    _source: impl FnOnce() -> E,
) -> Val<'a, crate::eval::ElementOf<'a, E>> {
    Val(Err(Reason::NotCaptured.into()))
}

/// A stand-in for an element of `source` after flattening.
pub fn any_leaf<'a, E: Expr<'a>>(_source: impl FnOnce() -> E) -> Val<'a, LeafOf<'a, E>> {
    Val(Err(Reason::NotCaptured.into()))
}

/// A stand-in for the value of `expr`.
pub fn any_value<'a, E: Expr<'a>>(_expr: impl FnOnce() -> E) -> Val<'a, E::Type> {
    Val(Err(Reason::NotCaptured.into()))
}

/// The first of two lookups of a bare name that was made for the name's owner.
pub fn first_captured<'a, T: Type>(a: Val<'a, T>, b: Val<'a, T>) -> Val<'a, T> {
    if matches!(a.0, Err(Undefined::Invalid(Reason::NotCaptured))) { b } else { a }
}
