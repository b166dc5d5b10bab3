//! Keeping cells borrowed, locks locked and pointers alive while an evaluation reads through them.
//!
//! All the crate's `unsafe` code is in this file, `cache.rs`, `pins.rs` and `contract/survivors.rs`.
//!
//! # The need
//!
//! `team.members->select(pay > 0).name` yields `&str`s that live behind two `RefCell`s. In safe
//! Rust they cannot outlive the block that holds the `Ref`s, so every object in a built collection
//! would be a boxed accessor and every string a copy: an allocation for each element, where
//! hand-written code has none. Instead the evaluation owns the guards, and hands out references
//! with its own lifetime `'a`.
//!
//! # The proof
//!
//! Such a reference, and `Cx<'a>` itself, is in truth good only until its guard is dropped. That
//! happens in two places, and no reference is used after either:
//!
//! 1. At the end of [`evaluate`]. Its callers, the runtime and generated code, return only owned
//!    data from the closure, except for the result of `ocl!`. There `Type::export` copies what may
//!    be guarded, or refuses it: every reference that comes from this file travels with
//!    `Cx::guarded`, which its parts inherit. User code gets references only as arguments of Rust
//!    methods and trait impls that are generic in the lifetime, and so cannot store them.
//! 2. At the end of [`Cx::scoped`], or of an invariant, for the guards taken there. Both give only values
//!    that borrow nothing. Whatever else outlives the closure (the scope, memo tables, cached
//!    values, deferred walks) is stored only after a call of [`Cx::pin`], which exempts every guard
//!    held at that moment. A value that is hoisted out of a loop exempts them with
//!    [`Cx::move_floor`] until it is dropped, unless they were all taken before the block that
//!    owns it, and so are dropped after that block.
//!
//! Guards drop in reverse order, so one that borrows from another goes first. The data that they
//! point to does not move when the list grows: it is in the user's cell or behind an `Rc`.
#![allow(unsafe_code)]

use alloc::{rc::Rc, sync::Arc, vec::Vec};
use core::cell::{Cell, Ref, RefCell};

use super::{Cx, Root, State, Try};
use crate::{Reason, data::HashMap};

/// Any value, kept only to be dropped.
pub trait Erased {}
impl<T: ?Sized> Erased for T {}

/// Runs an evaluation whose scope is `root`.
///
/// Not for hand-written code: nothing that `body` gets from its `Cx` may leave it.
#[cfg_attr(not(debug_assertions), inline(always))]
pub fn evaluate<'a, R>(root: impl Root<'a> + 'a, body: impl FnOnce(Cx<'a>) -> R) -> R {
    let state = State::new();
    // SAFETY: both live until `body` has returned; see 1 in the module's proof.
    let (state_ref, root_ref) = unsafe { (extend(&state), extend(&root)) };
    state.root.set(Some(root_ref));
    body(Cx::new(state_ref))
}

/// # Safety
///
/// The caller must not use the result after `value` is gone.
#[cfg_attr(not(debug_assertions), inline(always))]
unsafe fn extend<'a, T: ?Sized + 'a>(value: &T) -> &'a T {
    // SAFETY: the caller's promise.
    unsafe { &*core::ptr::from_ref(value) }
}

#[expect(dead_code, reason = "guards are only ever dropped")]
enum Guard<'a> {
    Borrow(Ref<'a, ()>),
    Rc(Rc<dyn Erased + 'a>),
    Arc(Arc<dyn Erased + 'a>),
    /// With its entry in `Guards::opened`.
    Opened(Rc<dyn Erased + 'a>, Container),
}

impl Guard<'_> {
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn is_inert(&self) -> bool {
        match self {
            Self::Borrow(_) => true,
            Self::Rc(pointer) => Rc::strong_count(pointer) > 1,
            Self::Arc(_) | Self::Opened(..) => false,
        }
    }
}

/// The address and type name of a lock or `Cell`.
type Container = (usize, &'static str);

#[derive(Default)]
pub(super) struct Guards<'a> {
    held: RefCell<Vec<Guard<'a>>>,
    /// The guards below this index stay until the evaluation ends.
    pinned: Cell<usize>,
    /// So do those below each of these, ascending, while a hoisted value needs them.
    floors: RefCell<Vec<usize>>,
    /// The content of each container that must not be opened twice; null if it could not be.
    opened: RefCell<HashMap<Container, *const ()>>,
    #[cfg(feature = "std")]
    timeouts: Cell<usize>,
    refuses_locks: Cell<bool>,
    has_locked: Cell<bool>,
}

impl Guards<'_> {
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn release(&self, length: usize) {
        // Most guards run no code of the user's as they go.
        let mut held = self.held.borrow_mut();
        while held.len() > length && held.last().is_some_and(Guard::is_inert) {
            held.pop();
        }
        if held.len() > length {
            drop(held);
            self.release_owners(length);
        }
    }

    fn release_owners(&self, length: usize) {
        // A guard may own a user's value, whose `Drop` runs with nothing borrowed here.
        while let Some(guard) = self.pop_above(length) {
            if let Guard::Opened(_, container) = &guard {
                self.opened.borrow_mut().remove(container);
            }
        }
    }

    #[inline]
    fn pop_above(&self, length: usize) -> Option<Guard<'_>> {
        let mut held = self.held.borrow_mut();
        if held.len() > length { held.pop() } else { None }
    }
}

impl Drop for Guards<'_> {
    fn drop(&mut self) {
        self.release(0);
    }
}

impl<'a> Cx<'a> {
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn hold(self, guard: Guard<'a>) {
        self.heap().guards.held.borrow_mut().push(guard);
        self.state.guards.set(self.state.guards.get() + 1);
    }

    /// Whether any value in this evaluation could be guarded.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(crate) fn has_guards(self) -> bool {
        self.state.guards.get() != 0
    }

    /// Runs `f`, whose result borrows nothing, then drops the guards that it took.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(crate) fn scoped<R>(self, f: impl FnOnce() -> R) -> R {
        let before = self.state.guards.get();
        let result = f();
        self.release_to(before);
        result
    }

    /// Drops the guards taken since there were `length`, as `scoped` does at its end.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(crate) fn release_to(self, length: usize) {
        if self.state.guards.get() != length {
            self.release(length);
        }
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(crate) fn guards(self) -> usize {
        self.state.guards.get()
    }

    fn release(self, length: usize) {
        let guards = &self.heap().guards;
        let length = length
            .max(guards.pinned.get())
            .max(guards.floors.borrow().last().copied().unwrap_or(0));
        guards.release(length);
        self.state.guards.set(length);
    }

    /// Keeps the guards now held until the evaluation ends.
    #[inline]
    pub(crate) fn pin(self) {
        if self.has_guards() {
            self.heap().guards.pinned.set(self.state.guards.get());
        }
    }

    /// Keeps the first `new` guards, which are all that are held, instead of the first `old`.
    pub(super) fn move_floor(self, old: usize, new: usize) {
        let mut floors = self.heap().guards.floors.borrow_mut();
        if let Some(at) = floors.iter().rposition(|&floor| floor == old) {
            floors.remove(at);
        }
        floors.extend((new != 0).then_some(new));
    }

    /// Whether a lock has been taken since there were `length` guards.
    pub(super) fn has_locks_above(self, length: usize) -> bool {
        let held = self.heap().guards.held.borrow();
        held.iter().skip(length).any(|guard| matches!(guard, Guard::Opened(..)))
    }

    /// Gives a computed value a home.
    pub(crate) fn keep<T: 'a>(self, value: T) -> &'a T {
        self.keep_rc(Rc::new(value))
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(crate) fn keep_rc<T: 'a>(self, pointer: Rc<T>) -> &'a T {
        // SAFETY: the guard keeps the allocation alive; see the module's proof.
        let target = unsafe { extend(&*pointer) };
        self.hold(Guard::Rc(pointer));
        target
    }

    #[inline]
    pub(crate) fn keep_arc<T: 'a>(self, pointer: Arc<T>) -> &'a T {
        // SAFETY: as in `keep_rc`.
        let target = unsafe { extend(&*pointer) };
        self.hold(Guard::Arc(pointer));
        target
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(crate) fn borrow<T>(self, cell: &'a RefCell<T>) -> Try<&'a T> {
        let guard = cell.try_borrow().map_err(|_| Reason::Borrowed)?;
        // SAFETY: the guard keeps the cell borrowed; see the module's proof.
        let content = unsafe { extend(&*guard) };
        self.hold(Guard::Borrow(Ref::map(guard, |_| &())));
        Ok(content)
    }

    pub(crate) fn has_taken_locks(self) -> bool {
        self.heap().guards.has_locked.get()
    }

    /// Makes whatever needs a lock fail, in a way that no expression can catch.
    pub(crate) fn refuse_locks(self) {
        self.heap().guards.refuses_locks.set(true);
    }

    /// Opens `container` unless this evaluation has it open, or has failed to open it.
    pub(crate) fn open<C, G: core::ops::Deref<Target: Sized> + 'a>(
        self,
        container: &'a C,
        open: impl FnOnce(&'a C) -> Option<G>,
    ) -> Try<&'a G::Target> {
        let key = (core::ptr::from_ref(container).addr(), core::any::type_name::<(C, G)>());
        if self.heap().guards.refuses_locks.get() {
            self.fail(Reason::Locked);
            return Err(Reason::Locked);
        }
        let opened = &self.heap().guards.opened;
        if let Some(content) = opened.borrow().get(&key) {
            // SAFETY: an entry goes with its guard. It was made for a container that is still
            // alive at this address and has this type's name, so for this very container.
            return unsafe { content.cast::<G::Target>().as_ref() }.ok_or(Reason::Locked);
        }
        let Some(guard) = open(container).map(Rc::new) else {
            opened.borrow_mut().insert(key, core::ptr::null());
            return Err(Reason::Locked);
        };
        // SAFETY: the guard keeps the container open; see the module's proof.
        let content = unsafe { extend(&**guard) };
        opened.borrow_mut().insert(key, core::ptr::from_ref(content).cast());
        self.hold(Guard::Opened(guard, key));
        Ok(content)
    }

    /// Tries `lock` for a short while. It never blocks, so it cannot deadlock.
    #[cfg(feature = "std")]
    pub(crate) fn wait_for<G>(self, lock: impl Fn() -> std::sync::TryLockResult<G>) -> Option<G> {
        use std::{sync::TryLockError, time};

        self.heap().guards.has_locked.set(true);
        let timeouts = &self.heap().guards.timeouts;
        let mut start = None;
        loop {
            match lock() {
                Ok(guard) => return Some(guard),
                Err(TryLockError::Poisoned(poisoned)) => return Some(poisoned.into_inner()),
                Err(TryLockError::WouldBlock) => {}
            }
            let waited = start.get_or_insert_with(time::Instant::now).elapsed();
            if timeouts.get() >= crate::limits::LOCK_TIMEOUTS
                || waited >= time::Duration::from_millis(crate::limits::LOCK_WAIT_MS)
            {
                timeouts.set(timeouts.get() + 1);
                return None;
            }
            std::thread::sleep(time::Duration::from_micros(50));
        }
    }
}
