//! The state of one evaluation, and the handle through which everything reaches it.

use core::{
    any,
    cell::{Cell, OnceCell},
    hash::BuildHasher,
    ops::Range,
};

use super::{Cache, Memo, Pins, Rare, Root, Scope, Trace, Try, guards::Guards, into_small_integer};
use crate::{
    Reason,
    data::{Data, Key, Seed, hash_key},
    limits,
};

/// Everything that an evaluation owns. It allocates only when it needs its `Heap`.
pub struct State<'a> {
    pub(super) root: Cell<Option<&'a dyn Root<'a>>>,
    /// Whether the root only resolves borrowed cells, and is no scope.
    pub(super) unscoped: Cell<bool>,
    pub(super) wanted_scope: Cell<bool>,
    failure: Cell<Option<Reason>>,
    tainted: Cell<bool>,
    ever_tainted: Cell<bool>,
    last_read_tainted: Cell<bool>,
    /// Whether values may end up in a report, so that taint is worth following into Rust methods.
    explaining: Cell<bool>,
    pub(super) asked_rust: Cell<bool>,
    /// The number of guards, kept here so that checking it does not touch the heap.
    pub(super) guards: Cell<usize>,
    /// One bit for each `def` that is running, and for each that has proved recursive.
    pub(super) running: Cell<u64>,
    pub(super) recursive: Cell<u64>,
    /// Where on the stack the outermost recursion began, or zero.
    stack_base: Cell<usize>,
    /// What the ranges that are being iterated may still yield.
    pub(crate) range_steps: Cell<Option<u64>>,
    pub(super) heap: Rare<Heap<'a>>,
}

/// Fields drop in order: whatever borrows from a guard goes before the guards.
#[derive(Default)]
pub(super) struct Heap<'a> {
    pub scope: OnceCell<Try<Scope<'a>>>,
    pub memo: Memo<'a>,
    pub cache: Cache<'a>,
    pub trace: Trace,
    pub place_seed: OnceCell<Seed>,
    pub pins: core::cell::RefCell<Option<Pins>>,
    pub survival: crate::contract::Survival<'a>,
    pub guards: Guards<'a>,
}

impl State<'_> {
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn new() -> Self {
        Self {
            root: Cell::new(None),
            unscoped: Cell::new(false),
            wanted_scope: Cell::new(false),
            failure: Cell::new(None),
            tainted: Cell::new(false),
            ever_tainted: Cell::new(false),
            last_read_tainted: Cell::new(false),
            explaining: Cell::new(false),
            asked_rust: Cell::new(false),
            guards: Cell::new(0),
            running: Cell::new(0),
            recursive: Cell::new(0),
            stack_base: Cell::new(0),
            range_steps: Cell::new(None),
            heap: Rare::new(),
        }
    }
}

/// A handle on the evaluation, with how the value at hand was reached.
#[derive(Clone, Copy)]
pub struct Cx<'a> {
    pub(crate) state: &'a State<'a>,
    /// The place, above the flags: two words travel in registers.
    ///
    /// A place names a position that lasts across a call: behind an `Rc`, or a part of something
    /// that has a place. It is zero for none, and unless `TRACKING` is set.
    bits: u64,
}

/// The value lives only as long as the evaluation.
const GUARDED: u64 = 1;
/// Places are computed.
const TRACKING: u64 = 2;
/// The value is directly behind a shared pointer.
const SHARED: u64 = 4;
const FLAG_BITS: u32 = 3;

impl<'a> Cx<'a> {
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn new(state: &'a State<'a>) -> Self {
        Self { state, bits: 0 }
    }

    #[inline]
    pub(super) fn heap(self) -> &'a Heap<'a> {
        self.state.heap.made()
    }

    #[inline]
    pub(crate) fn survival(self) -> &'a crate::contract::Survival<'a> {
        &self.heap().survival
    }

    /// Makes the whole evaluation invalid, for code that has no result to say so in.
    #[cold]
    pub fn fail(self, reason: Reason) {
        self.state.failure.set(Some(reason));
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn take_failure(self) -> Try<()> {
        match self.state.failure.get() {
            None => Ok(()),
            Some(reason) => {
                self.state.failure.set(None);
                Err(reason)
            }
        }
    }

    #[inline]
    pub(super) fn has_failed(self) -> bool {
        self.state.failure.get().is_some()
    }

    /// Notes that a sensitive value was read.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn taint(self) {
        self.state.tainted.set(true);
        self.state.ever_tainted.set(true);
        self.state.last_read_tainted.set(true);
    }

    /// Whether a sensitive value was read since the last call.
    pub(super) fn take_last_read_taint(self) -> bool {
        self.state.last_read_tainted.replace(false)
    }

    pub(crate) fn start_explaining(self) {
        self.state.explaining.set(true);
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(crate) fn is_explaining(self) -> bool {
        self.state.explaining.get()
    }

    /// Runs `f`, and tells whether it read a sensitive value.
    #[inline]
    pub fn watching<R>(self, f: impl FnOnce() -> R) -> (R, bool) {
        let before = self.state.tainted.replace(false);
        let result = f();
        let tainted = self.state.tainted.get();
        self.state.tainted.set(before || tainted);
        (result, tainted)
    }

    /// For a value that was computed earlier, from what is no longer known.
    #[inline]
    pub(crate) fn inherit_taint(self) {
        if self.state.ever_tainted.get() {
            self.taint();
        }
    }

    /// Runs a step of a recursion over data, unless the stack is used up, which fails the evaluation.
    pub(crate) fn nested<R>(self, f: impl FnOnce() -> R) -> Option<R> {
        let here = stack_position();
        let base = self.state.stack_base.get();
        if base != 0
            && (self.state.failure.get().is_some() || base.abs_diff(here) > limits::STACK_BYTES)
        {
            self.fail(self.state.failure.get().unwrap_or(Reason::TooDeep));
            return None;
        }
        self.state.stack_base.set(if base == 0 { here } else { base });
        let result = f();
        self.state.stack_base.set(base);
        Some(result)
    }

    /// The receiver of the running contract, or a `&mut` argument, that lies in `addresses`.
    pub(crate) fn receiver<T>(
        self,
        addresses: Range<usize>,
        recover: fn(&'a dyn any::Any) -> Option<&'a T>,
    ) -> Option<&'a T> {
        let mut found = None;
        self.state.root.get()?.each_receiver(&mut |receiver| {
            if addresses.contains(&core::ptr::from_ref(receiver).addr()) {
                found = found.or(recover(receiver));
            }
        });
        found
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(crate) fn is_guarded(self) -> bool {
        self.bits & GUARDED != 0
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(crate) fn guarded(self) -> Self {
        Self { bits: self.bits | GUARDED, ..self }
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(crate) fn is_tracking(self) -> bool {
        self.bits & TRACKING != 0
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(crate) fn is_shared(self) -> bool {
        self.bits & SHARED != 0
    }

    /// Starts computing places. `seed` must be the same before and after the call.
    #[inline]
    pub(crate) fn tracking(self, seed: &Seed) -> Self {
        self.heap().place_seed.get_or_init(|| seed.clone());
        Self { bits: self.bits | TRACKING, ..self }
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(crate) fn place(self) -> u64 {
        self.bits >> FLAG_BITS
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(crate) fn at_place(self, place: u64) -> Self {
        let place = if self.is_tracking() { place << FLAG_BITS } else { 0 };
        Self { bits: place | self.bits & (GUARDED | TRACKING), ..self }
    }

    /// For a root of the scope, which owes nothing to the value at hand.
    pub(super) fn at_root(self) -> Self {
        Self { bits: self.bits & TRACKING, ..self }
    }

    /// For an element of a collection, whose position means nothing after a call.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(crate) fn loose(self) -> Self {
        self.at_place(0)
    }

    /// For what a shared pointer leads to.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn at_address<T: ?Sized>(self, target: &T) -> Self {
        let cx = self.at_place(core::ptr::from_ref(target).addr() as u64);
        Self { bits: cx.bits | SHARED, ..cx }
    }

    /// For the content of a cell. It gets the place that it has as the receiver of a method.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(crate) fn inside<T>(self, content: &T) -> Self {
        let cx = self.guarded();
        if self.is_shared() && self.place() != 0 { cx.at_address(content) } else { cx }
    }

    /// For field `index` of the class with this number.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(crate) fn at_field(self, class: usize, index: usize) -> Self {
        if self.is_tracking() && self.place() != 0 {
            self.at_place(self.place_seed().hash_one((self.place(), class, index)) | 1)
        } else {
            self.loose()
        }
    }

    /// For an object whose parts follow its id wherever it moves.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(crate) fn at_key(self, key: Option<Key<'a>>) -> Self {
        let Some(Key { value, .. }) = key else { return self };
        let place = 1 | match into_small_integer(value) {
            Ok(id) => i128::from(id).hash(self.place_seed()),
            Err(id) => hash_key(&id, self.place_seed()),
        };
        Self { bits: place << FLAG_BITS | self.bits & (GUARDED | TRACKING | SHARED), ..self }
    }

    #[inline]
    fn place_seed(self) -> &'a Seed {
        self.heap().place_seed.get_or_init(Seed::default)
    }
}

#[cfg_attr(not(debug_assertions), inline(always))]
pub(super) fn stack_position() -> usize {
    let marker = 0_u8;
    core::ptr::from_ref(core::hint::black_box(&marker)).addr()
}
