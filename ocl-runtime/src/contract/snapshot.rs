//! `@pre`: what a postcondition keeps of the state at entry.

use alloc::boxed::Box;
use core::marker::PhantomData;

use super::{Call, clause::for_call};
use crate::{
    Reason,
    context::{ClauseKey, Cx, Seed},
    expr::{ElementOf, Expr, LeafOf},
    memory::{Promise, WeakPointers, Within},
    outcome::{Res, Undefined},
    scope::{Recording, Survivors},
    types::{Flag, Type, Val, ocl_type::Keeps},
    value::Capture,
    walk::Root,
};

/// What the snapshots of one call share.
pub struct AtEntry {
    enabled: bool,
    may_travel: bool,
    key: Option<ClauseKey>,
    /// Present once a snapshot has needed the places of objects.
    seed: Option<Seed>,
    reserved: Option<Box<WeakPointers>>,
}

/// All that a postcondition needs of the entry, which then need not be in memory.
#[derive(Clone, Copy)]
pub struct Places<'e>(Option<&'e Seed>);

impl Places<'_> {
    /// The context for a postcondition.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn at_exit(self, cx: Cx<'_>) -> Cx<'_> {
        match self.0 {
            Some(seed) => cx.tracking(seed),
            None => cx,
        }
    }
}

/// A value of type `T` in the form `K`, or null, or invalid.
pub struct Kept<T: Type, K = <T as Type>::Old>(pub(super) Res<K>, PhantomData<fn() -> T>);

impl<T: Type, K> Kept<T, K> {
    #[inline]
    pub(super) fn new(value: Res<K>) -> Self {
        Self(value, PhantomData)
    }
}

#[inline]
pub fn keep_as<'a, K: Keeps<E::Type>, E: Expr<'a>>(
    _: PhantomData<K>,
    expr: E,
    capture: Capture,
    cx: Cx<'a>,
) -> Kept<E::Type, K> {
    let kept = match expr.val(cx).0 {
        Ok(value) => K::freeze(value, capture, cx).map_err(Undefined::from),
        Err(undefined) => Err(undefined),
    };
    Kept::new(match cx.take_failure() {
        Ok(()) => kept,
        Err(reason) => Err(reason.into()),
    })
}

#[inline]
pub fn freeze<'a, E: Expr<'a>>(expr: E, capture: Capture, cx: Cx<'a>) -> Kept<E::Type> {
    keep_as(PhantomData, expr, capture, cx)
}

/// The value of an expression at entry.
pub struct Old<T: Type, K> {
    value: Kept<T, K>,
    taint: Taint,
}

/// The same, as a postcondition holds it.
pub struct Lent<'k, T: Type, K: Keeps<T> + 'k>(Res<K::Lent<'k>>, Taint);

impl<T: Type, K: Keeps<T>> Clone for Lent<'_, T, K> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<T: Type, K: Keeps<T>> Copy for Lent<'_, T, K> {}

impl<'k, T: Type, K: Keeps<T>> Lent<'k, T, K> {
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn of(old: &'k Res<K>, taint: Taint) -> Self {
        Self(
            match old {
                Ok(old) => Ok(old.lend()),
                Err(undefined) => Err(*undefined),
            },
            taint,
        )
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn get<'a>(self, cx: Cx<'a>) -> Val<'a, T>
    where
        'k: 'a,
    {
        if self.1.read_secret {
            cx.taint();
        } else if self.1.asked_rust && cx.state().explaining.get() {
            cx.asked_of_scope();
        }
        match self.0 {
            Ok(old) => Val::of(K::thaw(old, cx)),
            Err(undefined) => Val(Err(undefined)),
        }
    }
}

/// What an old value was computed from.
#[derive(Clone, Copy, Default)]
pub(super) struct Taint {
    read_secret: bool,
    asked_rust: bool,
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

    #[inline]
    pub fn places(&self) -> Places<'_> {
        Places(self.seed.as_ref())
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
            (value, Taint { read_secret, asked_rust: cx.state().asked_rust.get() })
        })
    }

    /// Keeps what `take` gives, if it is `wanted`. Of the objects in it, `names` are the fields to keep
    /// besides their identity.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn value<'model, T: Type, K>(
        &mut self,
        wanted: bool,
        roots: impl Root,
        names: &'static [u64],
        take: impl for<'a> FnOnce(Cx<'a>, Within<'a, 'model>, Capture) -> Kept<T, K>,
    ) -> Old<T, K> {
        if !(self.enabled && wanted) {
            return Old {
                value: Kept::new(Err(Reason::NotCaptured.into())),
                taint: Taint::default(),
            };
        }
        let capture = if names.is_empty() { Capture::Identity } else { Capture::Named(names) };
        let plain = T::NEVER_OBJECTS || (T::Identified::VALUE && names.is_empty());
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

impl<T: Type, K: Keeps<T>> Old<T, K> {
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn lend(&self) -> Lent<'_, T, K> {
        Lent::of(&self.value.0, self.taint)
    }

    #[inline]
    pub fn has_objects(&self) -> bool {
        const { has_objects::<T>() }
    }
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
