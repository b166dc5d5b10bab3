//! `@pre`: what a postcondition keeps of the state at entry.

use alloc::boxed::Box;
use core::marker::PhantomData;

use super::{Call, clause::for_call};
use crate::{
    Reason,
    context::{Clause, Cx, Seed},
    expr::{ElementOf, Expr, LeafOf, Verdict},
    memory::{Promise, WeakPointers, Within},
    outcome::{Res, Try, Undefined},
    scope::{Recording, Survivors},
    types::{Flag, Type, Val, ValueOf, definition::Keeps},
    value::Capture,
    walk::Root,
};

/// What the snapshots of one call share.
pub struct AtEntry {
    enabled: bool,
    may_travel: bool,
    key: Option<Clause>,
    /// Present once a snapshot has needed the places of objects.
    pub(super) seed: Option<Seed>,
    reserved: Option<Box<WeakPointers>>,
}

/// A value of OCL type `Type` as it lasts across a call.
pub trait Kept: Sized {
    type Type: Type;

    fn keep<'a>(value: ValueOf<'a, Self::Type>, capture: Capture, cx: Cx<'a>) -> Try<Self>;
    fn restore<'a>(&'a self, cx: Cx<'a>) -> Try<ValueOf<'a, Self::Type>>;
}

/// Kept as its OCL type says.
pub struct Plain<T: Type>(T::Old);

impl<T: Type> Clone for Plain<T> {
    #[inline]
    fn clone(&self) -> Self {
        Self(self.0.clone())
    }
}

impl<T: Type> Kept for Plain<T> {
    type Type = T;

    #[inline]
    fn keep<'a>(value: T::Value<'a>, capture: Capture, cx: Cx<'a>) -> Try<Self> {
        T::Old::freeze(value, capture, cx).map(Self)
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn restore<'a>(&'a self, cx: Cx<'a>) -> Try<T::Value<'a>> {
        self.0.thaw(cx)
    }
}

#[inline]
pub fn keep_as<'a, K: Kept>(
    _: PhantomData<K>,
    expr: impl Expr<'a, Type = K::Type>,
    capture: Capture,
    cx: Cx<'a>,
) -> Res<K> {
    let kept = match expr.val(cx).0 {
        Ok(value) => K::keep(value, capture, cx).map_err(Undefined::from),
        Err(undefined) => Err(undefined),
    };
    cx.take_failure()?;
    kept
}

#[inline]
pub fn freeze<'a, E: Expr<'a>>(expr: E, capture: Capture, cx: Cx<'a>) -> Res<Plain<E::Type>> {
    keep_as(PhantomData, expr, capture, cx)
}

/// The value of an expression at entry.
pub struct Old<K> {
    value: Res<K>,
    taint: Taint,
}

/// What an old value was computed from.
#[derive(Clone, Copy, Default)]
pub(super) struct Taint {
    read_secret: bool,
    asked_rust: bool,
}

impl Taint {
    #[inline]
    pub(super) fn of(read_secret: bool, cx: Cx<'_>) -> Self {
        Self { read_secret, asked_rust: cx.state().asked_rust.get() }
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn thaw<'a, K: Kept>(self, old: &'a Res<K>, cx: Cx<'a>) -> Val<'a, K::Type> {
        if self.read_secret {
            cx.taint();
        } else if self.asked_rust && cx.state().explaining.get() {
            cx.asked_of_scope();
        }
        match old {
            Ok(old) => Val::of(old.restore(cx)),
            Err(undefined) => Val(Err(*undefined)),
        }
    }
}

/// Whether the objects in a value of the type are followed to their new state.
pub(super) const fn has_objects<T: Type>() -> bool {
    !T::NEVER_OBJECTS && !matches!(<T::Leaf as Type>::CLASS, Some(class) if class.__parts.value)
}

impl AtEntry {
    /// `may_travel` is for an `async fn` that must stay `Send`.
    #[inline]
    pub fn new(_: Promise, call: Call, enabled: bool, may_travel: bool) -> Self {
        Self { enabled, may_travel, key: call.key(), seed: None, reserved: None }
    }

    /// Whether postconditions are checked. They are not if a snapshot has led back to its own function.
    #[inline]
    pub fn is_enabled(&self) -> bool {
        self.enabled
    }

    /// The context for a postcondition.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn at_exit<'a>(&self, cx: Cx<'a>) -> Cx<'a> {
        match &self.seed {
            Some(seed) => cx.tracking(seed),
            None => cx,
        }
    }

    /// Evaluates `take`; with `tracks`, so that objects can be told again by their places.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn evaluate<'model, R>(
        &mut self,
        tracks: bool,
        roots: &dyn Root,
        take: impl for<'a> FnOnce(Cx<'a>, Within<'a, 'model>) -> R,
    ) -> (R, Taint) {
        for_call(self.key, roots, |cx, within| {
            let (value, read_secret) = cx.watching(|| match tracks {
                true => {
                    let cx = cx.tracking(self.seed.get_or_insert_default());
                    Recording::of(cx)
                        .reserving(&mut self.reserved, self.may_travel, || take(cx, within))
                }
                false => take(cx, within),
            });
            self.enabled &= !cx.state().reentered.get();
            (value, Taint::of(read_secret, cx))
        })
    }

    /// Keeps what `take` gives, if it is `wanted`. Of the objects in it, `names` are the fields to keep
    /// besides their identity.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn value<'model, K: Kept>(
        &mut self,
        wanted: bool,
        roots: impl Root,
        names: &'static [u64],
        take: impl for<'a> FnOnce(Cx<'a>, Within<'a, 'model>, Capture) -> Res<K>,
    ) -> Old<K> {
        if !(self.enabled && wanted) {
            return Old { value: Err(Reason::NotCaptured.into()), taint: Taint::default() };
        }
        let capture = if names.is_empty() { Capture::Identity } else { Capture::Named(names) };
        let plain =
            K::Type::NEVER_OBJECTS || (<K::Type as Type>::Identified::VALUE && names.is_empty());
        let (value, taint) = self.evaluate(!plain, &roots, |cx, within| take(cx, within, capture));
        Old { value, taint }
    }

    /// The objects that the call may let go of, if a postcondition has `wanted` their new state.
    #[inline]
    pub fn survivors(&self, wanted: bool, roots: impl Root) -> Survivors {
        if self.enabled && wanted {
            for_call(None, &roots, |cx, _| Survivors::find(cx, self.may_travel))
        } else {
            Survivors::default()
        }
    }
}

/// By value, so that a call that reserves nothing need not keep the entry in memory.
impl Drop for AtEntry {
    #[inline(always)]
    fn drop(&mut self) {
        #[cold]
        #[inline(never)]
        fn free(_: Box<WeakPointers>) {}

        if let Some(reserved) = self.reserved.take() {
            free(reserved);
        }
    }
}

impl<K: Kept> Old<K> {
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn get<'a>(&'a self, cx: Cx<'a>) -> Val<'a, K::Type> {
        self.taint.thaw(&self.value, cx)
    }

    #[inline]
    pub fn has_objects(&self) -> bool {
        const { has_objects::<K::Type>() }
    }
}

/// `oclIsNew`, from the old value of `true` for the object. Null is not new.
pub fn is_new<'a>(old: Verdict<'a>, _: Cx<'a>) -> Verdict<'a> {
    Val(match old.0 {
        Err(Undefined::Invalid(Reason::Created)) => Ok(true),
        Err(invalid @ Undefined::Invalid(_)) => Err(invalid),
        _ => Ok(false),
    })
}

/// A stand-in for an element of `source`, to give `by_object` its types.
pub fn any_element<'a, E: Expr<'a>>(_source: impl FnOnce() -> E) -> Val<'a, ElementOf<'a, E>> {
    Val::invalid(Reason::NotCaptured)
}

/// A stand-in for an element of `source` after flattening.
pub fn any_leaf<'a, E: Expr<'a>>(_source: impl FnOnce() -> E) -> Val<'a, LeafOf<'a, E>> {
    Val::invalid(Reason::NotCaptured)
}

/// A stand-in for the value of `expr`.
pub fn any_value<'a, E: Expr<'a>>(_expr: impl FnOnce() -> E) -> Val<'a, E::Type> {
    Val::invalid(Reason::NotCaptured)
}

/// The first of two lookups of a bare name that was made for the name's owner.
pub fn first_captured<'a, T: Type>(a: Val<'a, T>, b: Val<'a, T>, _: Cx<'a>) -> Val<'a, T> {
    if matches!(a.0, Err(Undefined::Invalid(Reason::NotCaptured))) { b } else { a }
}
