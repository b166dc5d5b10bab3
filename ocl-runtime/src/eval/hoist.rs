//! Values that a loop computes once. Each is computed when it is first needed, so code that a
//! condition guards is still not run.

use core::cell::{Cell, OnceCell};

use super::{Cx, Expr, Flow, Found, KindOf, Res, Tracer, ValueOf};
use crate::{data::Data, model::Attribute, types::Kind};

/// How often an explanation computes a value again, to see the notes that explain it.
const RETRACES: u8 = 4;

/// A place for a value, outside the loops that do not change it.
pub struct Hoisted<'a, T> {
    pub(crate) value: OnceCell<T>,
    pub anchor: Anchor<'a>,
}

/// What decides whether a hoisted value may be kept, and keeps what it borrows from.
pub struct Anchor<'a> {
    pub(crate) cx: Cx<'a>,
    /// The guards that were there before, and so outlast the value.
    guards: usize,
    /// The guards that are retained for the value, or zero.
    retained: Cell<usize>,
    /// Whether the loop may run a Rust method, which may want a lock that the value would hold.
    yields_locks: bool,
    /// Whether a bare name has turned out to belong to a variable that changes.
    varies: Cell<bool>,
    retraces: Cell<u8>,
    provisional_reads: usize,
}

impl<'a, T> Hoisted<'a, T> {
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn new(cx: Cx<'a>, yields_locks: bool) -> Self {
        let anchor = Anchor {
            cx,
            guards: cx.guards(),
            retained: Cell::new(0),
            yields_locks,
            varies: Cell::new(false),
            retraces: Cell::new(0),
            provisional_reads: cx.provisional_reads(),
        };
        Self { value: OnceCell::new(), anchor }
    }
}

impl Anchor<'_> {
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(crate) fn varies(&self) -> bool {
        self.varies.get()
    }

    /// Whether all that was computed since the anchor was made holds for the whole evaluation.
    pub(crate) fn is_final(&self) -> bool {
        !self.varies() && self.cx.is_settled_since(self.provisional_reads)
    }

    /// Keeps the guards now held for as long as the anchor lives; false if they must go.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(crate) fn retain(&self) -> bool {
        self.cx.guards() == self.guards || self.retain_guards()
    }

    fn retain_guards(&self) -> bool {
        if self.yields_locks && self.cx.has_locks_above(self.guards) {
            return false;
        }
        self.cx.move_floor(self.retained.replace(self.cx.guards()), self.cx.guards());
        true
    }
}

impl Drop for Anchor<'_> {
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn drop(&mut self) {
        if self.retained.get() != 0 {
            self.cx.move_floor(self.retained.get(), 0);
        }
    }
}

/// The value of `compute`, which is the same each time unless it reads a [`watched`] variable.
#[cfg_attr(not(debug_assertions), inline(always))]
pub fn once<'a, E: Expr<'a>, const ON: bool>(
    cell: &Hoisted<'a, E>,
    tracer: Tracer<'a, ON>,
    compute: impl FnOnce() -> E,
) -> E {
    let Hoisted { value: known, anchor } = cell;
    if let Some(value) = known.get() {
        if !tracer.is_active() || anchor.retraces.get() == RETRACES {
            return value.clone();
        }
        anchor.retraces.set(anchor.retraces.get() + 1);
    }
    let value = compute();
    let detached = !KindOf::<E>::MANY && ValueOf::<E::Type>::DETACHED;
    if !anchor.varies() && (detached || anchor.retain()) {
        known.get_or_init(|| value.clone());
    }
    value
}

/// As [`once`], for a property. Reading a field again costs less than remembering it.
#[cfg_attr(not(debug_assertions), inline(always))]
pub fn read_once<'a, E: Expr<'a>>(
    cell: &Hoisted<'a, E>,
    is_field: bool,
    read: impl FnOnce() -> E,
) -> E {
    if is_field { read() } else { once(cell, Tracer::<false>(cell.anchor.cx), read) }
}

impl<D, C, const N: usize, F, R, Callable> Found<D, Attribute<C, N, F, R>, Callable> {
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn ocl_is_field(&self) -> bool {
        true
    }
}

/// Answers for every entry of a table that has no answer of its own.
pub trait NoField {
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn ocl_is_field(&self) -> bool {
        false
    }
}

impl<T> NoField for T {}

/// A variable among those in which rustc looks up a bare name. The compiler cannot know which
/// has the name, so it hoists on trial, and reading this one calls the trial off.
#[derive(Clone)]
pub struct Watched<'w, E>(E, &'w Cell<bool>);

#[cfg_attr(not(debug_assertions), inline(always))]
pub fn watched<'w, E>(anchor: &'w Anchor<'_>, variable: E) -> Watched<'w, E> {
    Watched(variable, &anchor.varies)
}

impl<'a, E: Expr<'a>> Expr<'a> for Watched<'_, E> {
    type Type = E::Type;
    type Item = E::Item;
    type Kept = Self;
    type Anchored = E::Anchored;

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn each<const EXACT: bool>(&self, f: impl FnMut(E::Item) -> Flow) -> Flow {
        self.1.set(true);
        self.0.each::<EXACT>(f)
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn keep(self) -> Self {
        self
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn value(self) -> Res<ValueOf<'a, E::Type>> {
        self.1.set(true);
        self.0.value()
    }
}
