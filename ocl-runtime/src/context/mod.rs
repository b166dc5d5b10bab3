//! The state of one evaluation, and the handle through which everything reaches it.

mod way;

use core::{
    cell::{Cell, OnceCell},
    hash::{BuildHasher, Hash},
};

pub use self::way::Way;
use crate::{
    Reason, limits,
    memory::{Arena, Erased, Family, Lasting, Slot, Within, slot, with_arena},
    outcome::Try,
};

pub type HashMap<K, V> = hashbrown::HashMap<K, V, foldhash::quality::RandomState>;
pub type HashSet<K> = hashbrown::HashSet<K, foldhash::quality::RandomState>;

/// Keys the hashes of values, so that nobody can choose values that collide.
#[derive(Clone, Default)]
pub struct Seed(foldhash::fast::RandomState);

impl Seed {
    /// Tables go by the low bits. With an unlucky seed, those of consecutive integers cluster, so the
    /// high bits are mixed in. `foldhash::quality` mixes better still, but adds a tenth to a tight loop.
    #[inline]
    pub fn hash_one(&self, value: impl Hash) -> u64 {
        let hash = self.0.hash_one(value);
        hash ^ hash >> 32
    }
}

/// What every evaluation has. What only some need is in the slots of its arena.
#[derive(Default)]
pub struct State<'a> {
    /// A `dyn Root`: where the scope starts.
    pub root: Option<Erased<'a>>,

    pub failure: Cell<Option<Reason>>,
    /// Whether the scope is only what a contract's receiver and arguments lead to.
    pub partial: Cell<bool>,
    /// Whether the root only resolves borrowed cells, and is no scope.
    pub unscoped: Cell<bool>,
    pub wanted_scope: Cell<bool>,
    /// Whether the scope has been walked, so that its objects are listed.
    pub has_scope: Cell<bool>,
    /// Whether a walk has found objects in a sensitive field.
    pub has_secrets: Cell<bool>,
    /// Whether every key of every listed object is known to lead somewhere.
    pub keys_are_sound: Cell<bool>,
    tainted: Cell<bool>,

    /// Whether a sensitive value was read since this was last cleared.
    pub just_tainted: Cell<bool>,
    /// Whether an `Index` with guards of its own is the scope.
    pub is_indexed: Cell<bool>,
    /// Whether values may end up in a report, so that taint is worth following into Rust methods.
    pub explaining: Cell<bool>,
    pub asked_rust: Cell<bool>,
    /// Whether the invariants that are warnings are checked.
    pub warns: Cell<bool>,
    /// The clause of a contract that is being checked, and whether it has led back to itself.
    pub clause: Cell<Option<ClauseKey>>,
    pub reentered: Cell<bool>,
    /// Whether the running Rust code has been given an object of a generic class.
    pub lent_generic: Cell<bool>,
    pub has_locked: Cell<bool>,
    /// Whether an object has been copied out of a `Cell`, and so has no lasting address.
    pub has_copied: Cell<bool>,
    #[cfg(feature = "std")]
    pub refuses_locks: Cell<bool>,
    #[cfg(feature = "std")]
    pub timeouts: Cell<u8>,
    /// The number of notes.
    pub notes: Cell<u8>,
    /// Grows whenever a result is used that a later round of a recursion may change.
    pub provisional_reads: Cell<u32>,
    /// How many integers the ranges that are being iterated have yielded, plus one; else zero.
    pub range_steps: Cell<u32>,
    /// One bit for each `def` that is running, and for each that has proved recursive.
    pub running: Cell<u64>,
    pub recursive: Cell<u64>,
    /// Where on the stack the outermost recursion began, or zero.
    stack_base: Cell<usize>,
}

impl<'a> State<'a> {
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn of(root: Option<Erased<'a>>) -> Self {
        Self { root, ..Self::default() }
    }
}

/// A clause of a contract and its receiver, by their addresses.
pub type ClauseKey = (core::num::NonZeroUsize, usize);

/// A handle on the evaluation, with how the value at hand was reached.
#[derive(Clone, Copy)]
pub struct Cx<'a> {
    pub(crate) arena: &'a Arena<'a, State<'a>>,
    pub(crate) way: Way,
}

/// Runs an evaluation. Whatever lives for `'model` can be read in it.
#[cfg_attr(not(debug_assertions), inline(always))]
pub fn evaluate<'model, R>(
    root: Option<Erased<'_>>,
    body: impl for<'a> FnOnce(Cx<'a>, Within<'a, 'model>) -> R,
) -> R {
    with_arena(
        State::of(root),
        #[cfg_attr(not(debug_assertions), inline(always))]
        |arena, within| body(Cx { arena, way: Way::NONE }, within),
    )
}

/// Runs an evaluation whose result keeps its cells and locks open.
pub fn evaluate_lasting<'model, F: Family>(
    body: impl for<'a> FnOnce(Cx<'a>, Within<'a, 'model>) -> F::Member<'a>,
) -> Lasting<'model, State<'model>, F> {
    Lasting::new(State::default(), |arena, within| body(Cx { arena, way: Way::NONE }, within))
}

impl Family for Slot<{ slot::PLACES }> {
    type Member<'a> = OnceCell<Seed>;
}

impl<'a> Cx<'a> {
    #[inline]
    pub(crate) fn state(self) -> &'a State<'a> {
        &self.arena.state
    }

    #[inline]
    pub(crate) fn at(self, way: Way) -> Self {
        Self { arena: self.arena, way }
    }

    #[inline]
    pub(crate) fn loose(self) -> Self {
        self.at(self.way.loose())
    }

    #[inline]
    pub(crate) fn guarded(self) -> Self {
        self.at(self.way.with(Way::GUARDED))
    }

    /// For a root of the scope, which owes nothing to the value at hand.
    pub(crate) fn at_root(self) -> Self {
        self.at(Way::NONE.with(self.way.only(Way::TRACKING)))
    }

    /// For what a shared pointer leads to.
    #[inline]
    pub fn at_address<T: ?Sized>(self, target: &T) -> Self {
        let address = core::ptr::from_ref(target).addr();
        self.at(self.way.at_place(address as u64).with(Way::SHARED))
    }

    /// For the content of a cell. It gets the place that it has as the receiver of a method.
    #[inline]
    pub(crate) fn inside<T>(self, content: &T) -> Self {
        let cx = self.guarded();
        if self.way.is(Way::SHARED) && self.way.place() != 0 { cx.at_address(content) } else { cx }
    }

    /// For field `index` of the class with this number.
    #[cfg_attr(not(debug_assertions), inline)]
    pub(crate) fn at_field(self, class: usize, index: usize) -> Self {
        self.at(if self.way.place() == 0 { self.way.inward() } else { self.place_of(class, index) })
    }

    #[inline(never)]
    fn place_of(self, class: usize, index: usize) -> Way {
        self.way.at_place(self.place_seed().hash_one((self.way.place(), class, index)) | 1)
    }

    #[inline]
    pub(crate) fn is_tracking(self) -> bool {
        self.way.is(Way::TRACKING)
    }

    /// Starts computing places. `seed` must be the same before and after the call.
    pub(crate) fn tracking(self, seed: &Seed) -> Self {
        self.arena.slot::<{ slot::PLACES }>().get_or_init(|| seed.clone());
        self.at(self.way.with(Way::TRACKING))
    }

    pub(crate) fn place_seed(self) -> &'a Seed {
        self.arena.slot::<{ slot::PLACES }>().get_or_init(Seed::default)
    }

    #[inline]
    pub(crate) fn is_noting(self) -> bool {
        self.way.is(Way::NOTING)
    }

    pub(crate) fn noting(self, on: bool) -> Self {
        if on { self.at(self.way.with(Way::NOTING)) } else { self.quiet() }
    }

    /// The same, taking no notes.
    #[inline]
    pub fn quiet(self) -> Self {
        self.at(self.way.without(Way::NOTING))
    }

    /// The number of cells and locks that are held open.
    #[inline]
    pub fn guards(self) -> usize {
        self.arena.held()
    }

    /// Runs `f` without a scope. Gives `None` if it wanted one.
    #[inline]
    pub(crate) fn without_scope<R>(self, f: impl FnOnce() -> R) -> Option<R> {
        let state = self.state();
        state.unscoped.set(true);
        state.wanted_scope.set(false);
        let result = f();
        state.unscoped.set(false);
        if state.wanted_scope.get() { None } else { Some(result) }
    }

    /// Makes the whole evaluation invalid, for code that has no result to say so in.
    #[cold]
    pub(crate) fn fail(self, reason: Reason) {
        self.state().failure.set(Some(reason));
    }

    #[cfg_attr(not(debug_assertions), inline)]
    pub(crate) fn take_failure(self) -> Try<()> {
        match self.state().failure.get() {
            None => Ok(()),
            Some(reason) => {
                self.state().failure.set(None);
                Err(reason)
            }
        }
    }

    /// Notes that a sensitive value was read.
    #[inline]
    pub(crate) fn taint(self) {
        self.state().tainted.set(true);

        self.state().just_tainted.set(true);
    }

    /// Runs `f`, and tells whether it read a sensitive value.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(crate) fn watching<R>(self, f: impl FnOnce() -> R) -> (R, bool) {
        let before = self.state().tainted.replace(false);
        let result = f();
        let tainted = self.state().tainted.get();
        self.state().tainted.set(before || tainted);
        (result, tainted)
    }

    /// Runs `f`, whose reads of sensitive values do not show in what is being evaluated.
    pub(crate) fn unwatched<R>(self, f: impl FnOnce() -> R) -> R {
        let before = self.state().tainted.get();
        let result = f();
        self.state().tainted.set(before);
        result
    }

    /// Runs `f`, whose result borrows nothing, then drops the guards that it took.
    #[inline]
    pub(crate) fn scoped<R>(self, f: impl FnOnce() -> R) -> R {
        let before = self.arena.held();
        let result = f();
        self.arena.release_to(before);
        result
    }

    /// Whether what was computed since that count of provisional reads would come out the same later.
    pub(crate) fn is_settled_since(self, provisional_reads: u32) -> bool {
        let state = self.state();
        state.provisional_reads.get() == provisional_reads
            && !state.unscoped.get()
            && state.failure.get().is_none()
    }

    /// Runs a step of a recursion over data, unless the stack is used up, which fails the evaluation.
    pub(crate) fn nested<R>(self, f: impl FnOnce() -> R) -> Option<R> {
        let (state, here) = (self.state(), stack_position());
        let base = state.stack_base.get();
        if base != 0 && (state.failure.get().is_some() || base.abs_diff(here) > limits::STACK_BYTES)
        {
            self.fail(state.failure.get().unwrap_or(Reason::TooDeep));
            return None;
        }
        state.stack_base.set(if base == 0 { here } else { base });
        let result = f();
        state.stack_base.set(base);
        Some(result)
    }
}

pub fn stack_position() -> usize {
    let marker = 0_u8;
    core::ptr::from_ref(core::hint::black_box(&marker)).addr()
}
