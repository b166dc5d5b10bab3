//! Keeping the addresses of shared objects from being reused during a call, so that they can serve
//! as identities. Its `unsafe` code erases the types of `Weak` pointers.
#![allow(unsafe_code)]

use alloc::{rc, rc::Rc, sync, sync::Arc, vec::Vec};

use super::Cx;

impl Cx<'_> {
    /// Reserves the address of `pointer` if the state before a call is being recorded.
    /// False if it cannot be reserved, so that the address must not serve as an identity.
    pub(crate) fn reserve_rc<T: ?Sized>(self, pointer: &Rc<T>) -> bool {
        match &mut *self.heap().pins.borrow_mut() {
            Some(pins) if pins.sendable => return false,
            Some(pins) => {
                pins.reserved.list().push(Reserved::new::<rc::Weak<T>>(Rc::downgrade(pointer)))
            }
            None => {}
        }
        true
    }

    pub(crate) fn reserve_arc<T: ?Sized>(self, pointer: &Arc<T>) {
        if let Some(pins) = &mut *self.heap().pins.borrow_mut() {
            pins.reserved.list().push(Reserved::new::<sync::Weak<T>>(Arc::downgrade(pointer)));
        }
    }

    /// Runs `f`, and reserves in `pins` the address behind every shared pointer that it follows.
    pub(crate) fn reserving<R>(self, pins: &mut Pins, f: impl FnOnce() -> R) -> R {
        let slot = &self.heap().pins;
        slot.replace(Some(core::mem::replace(pins, Pins::new(pins.sendable))));
        let result = f();
        if let Some(extended) = slot.take() {
            *pins = extended;
        }
        result
    }
}

/// `Weak` pointers that keep freed memory from being reused during a call, which would make a
/// new object look like an old one.
pub struct Pins {
    reserved: Reservations,
    /// Whether only `sync::Weak`s are taken, as the pins live in a future.
    sendable: bool,
}

impl Pins {
    /// With `sendable` false, the pins must stay on the thread that makes them.
    #[inline]
    pub(crate) fn new(sendable: bool) -> Self {
        Self { reserved: Reservations(None), sendable }
    }
}

/// One word, which is dropped with one test: most contracts reserve nothing.
#[expect(clippy::box_collection, reason = "see above")]
struct Reservations(Option<alloc::boxed::Box<Vec<Reserved>>>);

impl Reservations {
    fn list(&mut self) -> &mut Vec<Reserved> {
        self.0.get_or_insert_default()
    }
}

impl Drop for Reservations {
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn drop(&mut self) {
        if let Some(list) = self.0.take() {
            super::rare::free(list);
        }
    }
}

/// A boxed `Weak<T>` without its type. Dropping a `Weak` never touches a `T`, so the lifetimes in
/// `T` do not matter, nor does whether `T` is `Send`.
struct Reserved {
    weak: *mut (),
    free: unsafe fn(*mut ()),
}

// SAFETY: an `rc::Weak` is only ever put in `Pins` that stay in one stack frame, or in a
// future that `contract/threads.rs` keeps from being `Send`. Dropping a `sync::Weak` only changes
// an atomic count and frees memory. A `&Reserved` offers nothing.
unsafe impl Send for Reserved {}
// SAFETY: as above.
unsafe impl Sync for Reserved {}

impl Reserved {
    fn new<W>(weak: W) -> Self {
        unsafe fn free<W>(weak: *mut ()) {
            // SAFETY: `weak` is the box made below, and is freed once.
            drop(unsafe { alloc::boxed::Box::from_raw(weak.cast::<W>()) });
        }
        Self {
            weak: alloc::boxed::Box::into_raw(alloc::boxed::Box::new(weak)).cast(),
            free: free::<W>,
        }
    }
}

impl Drop for Reserved {
    fn drop(&mut self) {
        // SAFETY: `free` was made for this pointer.
        unsafe { (self.free)(self.weak) }
    }
}
