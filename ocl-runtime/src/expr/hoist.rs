//! Values that a loop, or a whole evaluation, computes once. Each is computed when it is first
//! needed, so code that a condition guards is still not run.

use alloc::vec::Vec;
use core::{
    cell::{Cell, OnceCell},
    hash::BuildHasher,
};

use super::{Expr, Feature, KindOf};
use crate::{
    context::Cx,
    memory::Family,
    meta::parts::Site,
    notes::Note,
    outcome::{Flow, Res},
    types::{Kind, Repr, Val, ValueOf, names::Found},
    value::Any,
};

/// How often an explanation computes a value again, to see the notes that explain it.
const RETRACES: u8 = 4;

/// A place for a value, outside the loops that do not change it.
pub struct Hoisted<'a, T> {
    pub(crate) value: OnceCell<T>,
    pub holder: Holder<'a>,
}

/// What decides whether a hoisted value may be kept, and keeps what it borrows from.
pub struct Holder<'a> {
    cx: Cx<'a>,
    /// The guards that were there before, and so outlast the value.
    guards: usize,
    /// The guards that are retained for the value, or zero.
    retained: Cell<usize>,
    /// Whether the loop may run a Rust method, which may want a lock that the value would hold.
    yields_locks: bool,
    /// Whether a bare name has turned out to belong to a variable that changes.
    varies: Cell<bool>,
    retraces: Cell<u8>,
    provisional_reads: u32,
}

impl<'a, T> Hoisted<'a, T> {
    #[inline]
    pub fn new(cx: Cx<'a>, yields_locks: bool) -> Self {
        Self { value: OnceCell::new(), holder: Holder::new(cx, yields_locks) }
    }
}

impl<'a> Holder<'a> {
    #[inline]
    fn new(cx: Cx<'a>, yields_locks: bool) -> Self {
        Self {
            cx,
            guards: cx.guards(),
            retained: Cell::new(0),
            yields_locks,
            varies: Cell::new(false),
            retraces: Cell::new(0),
            provisional_reads: cx.state().provisional_reads.get(),
        }
    }

    #[inline]
    pub(crate) fn varies(&self) -> bool {
        self.varies.get()
    }

    /// Whether all that was computed since the holder was made holds for the whole evaluation.
    pub(crate) fn is_final(&self) -> bool {
        !self.varies() && self.cx.is_settled_since(self.provisional_reads)
    }

    /// Keeps the guards now held for as long as the holder lives; false if they must go.
    #[inline]
    pub(crate) fn retain(&self) -> bool {
        self.cx.guards() == self.guards || self.retain_guards()
    }

    fn retain_guards(&self) -> bool {
        let arena = self.cx.arena;
        if self.yields_locks && arena.has_locks_above(self.guards) {
            return false;
        }
        arena.move_floor(self.retained.replace(arena.held()), arena.held());
        true
    }

    /// Whether a value that is known is to be computed again, for its notes.
    #[inline]
    fn retraces(&self, cx: Cx<'a>) -> bool {
        cx.is_noting() && self.retraces.get() < RETRACES && {
            self.retraces.set(self.retraces.get() + 1);
            true
        }
    }
}

impl Drop for Holder<'_> {
    #[inline]
    fn drop(&mut self) {
        if self.retained.get() != 0 {
            self.cx.arena.move_floor(self.retained.get(), 0);
        }
    }
}

impl<'a, E: Expr<'a>> Hoisted<'a, E> {
    #[inline]
    fn remember(&self, value: E) -> E {
        let detached = const { !KindOf::<E>::MANY && ValueOf::<E::Type>::DETACHED };
        if !self.holder.varies() && (detached || self.holder.retain()) {
            let _ = self.value.set(value.clone());
        }
        value
    }
}

/// The value of `compute`, which is the same each time unless it reads a [`watched`] variable.
#[inline]
pub fn once<'a, E: Expr<'a>>(cell: &Hoisted<'a, E>, cx: Cx<'a>, compute: impl FnOnce() -> E) -> E {
    match cell.value.get() {
        Some(value) if !cell.holder.retraces(cx) => value.clone(),
        _ => cell.remember(compute()),
    }
}

/// As [`once`], for the property `F`.
#[inline]
pub fn read_once<'a, D, F: Feature<'a>, C, E: Expr<'a>>(
    cell: &Hoisted<'a, E>,
    _: Found<D, F, C>,
    read: impl FnOnce() -> E,
) -> E {
    if const { F::IS_FIELD } {
        read()
    } else {
        match cell.value.get() {
            Some(value) => value.clone(),
            None => cell.remember(read()),
        }
    }
}

/// Tells apart the instances of a generic function, which share their sites, by a closure in it;
/// and what was computed while deciding from what was while explaining.
pub fn variant_of<Closure>(cx: Cx<'_>) -> usize {
    fn variant(closure: core::any::TypeId, cx: Cx<'_>) -> usize {
        let hash = foldhash::quality::FixedState::default().hash_one(closure) as usize;
        hash << 2 | usize::from(cx.is_noting()) << 1 | usize::from(cx.state().explaining.get())
    }
    variant(typeid::of::<Closure>(), cx)
}

/// A value, its notes, and whether a sensitive one went into it.
struct Explained;

impl Family for Explained {
    type Member<'a> = OnceCell<(Res<Any<'a>>, Vec<Note>, bool)>;
}

/// An expression that depends on nothing but the scope. Its notes are kept with it, so that
/// explaining each of many violations does not evaluate it again.
pub fn once_per_scope<'a, F: Fn() -> E, E: Expr<'a>>(
    site: &'static Site,
    holder: &Holder<'a>,
    cx: Cx<'a>,
    expr: F,
) -> Val<'a, E::Type> {
    let key = (site.number(), variant_of::<F>(cx));
    Val::from_any(per_scope(key, holder, cx, &|| expr().val(cx).into_any()))
}

fn per_scope<'a>(
    key: (usize, usize),
    holder: &Holder<'a>,
    cx: Cx<'a>,
    expr: &dyn Fn() -> Res<Any<'a>>,
) -> Res<Any<'a>> {
    let cell = cx.arena.cached::<Explained>(key);
    if let Some((value, notes, tainted)) = cell.get() {
        if *tainted {
            cx.taint();
        }
        cx.replay(notes);
        return value.clone();
    }
    let mark = cx.mark();
    let (value, tainted) = cx.watching(expr);
    if holder.is_final() {
        let notes = if cx.is_noting() { cx.take_notes(mark, u8::MAX) } else { Vec::new() };
        cx.replay(&notes);
        cx.arena.keep_guards();
        let _ = cell.set((value.clone(), notes, tainted));
    }
    value
}

/// A variable among those in which rustc looks up a bare name. The compiler cannot know which has
/// the name, so it hoists on trial, and reading this one calls the trial off.
#[derive(Clone)]
pub struct Watched<'w, E>(E, &'w Cell<bool>);

#[inline]
pub fn watched<'w, E>(holder: &'w Holder<'_>, variable: E) -> Watched<'w, E> {
    Watched(variable, &holder.varies)
}

impl<'a, E: Expr<'a>> Expr<'a> for Watched<'_, E> {
    type Type = E::Type;
    type Item = E::Item;
    type Kept = Self;
    type StaysPut = E::StaysPut;

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn each(&self, exact: bool, cx: Cx<'a>, f: impl FnMut(E::Item) -> Flow) -> Flow {
        self.1.set(true);
        self.0.each(exact, cx, f)
    }

    #[inline]
    fn keep(self, _: Cx<'a>) -> Self {
        self
    }

    #[inline]
    fn val(self, cx: Cx<'a>) -> Val<'a, E::Type> {
        self.1.set(true);
        self.0.val(cx)
    }
}
