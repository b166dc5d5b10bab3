//! Opening cells and locks.

use alloc::rc::Rc;
use core::{
    cell::{Cell, RefCell},
    ops::{Deref, Range},
    ptr,
};

use super::{
    Behind, OclModel,
    reader::{OnObject, Reader, Traits, stands_for},
};
use crate::{
    Reason,
    context::Cx,
    expr::{Expr, Stored},
    memory::{Erased, Opened},
    outcome::{Flow, Try},
    rust_code::as_query,
    types::Val,
    walk::{Walker, root_of},
};

#[inline]
pub(super) fn read_opened<'a, T, R: Reader<T>>(content: Try<&'a T>, cx: Cx<'a>) -> R::Out<'a> {
    match content {
        Ok(content) => R::read(content, cx.inside(content)),
        Err(reason) => Stored::lacking(reason.into()),
    }
}

/// Walks the content of a cell or lock, which was opened when there were this many guards.
#[inline]
pub(super) fn walk_opened<'a, T, R: Reader<T>>(
    guards: usize,
    content: Try<&'a T>,
    cx: Cx<'a>,
    walker: &mut Walker<'a, '_>,
) -> Flow {
    let flow = match content {
        Ok(content) => R::walk(content, cx.inside(content), walker),
        Err(reason) => walker.unreadable(reason),
    };
    walker.close(guards);
    flow
}

/// Making a lazy value runs the user's code, which may panic.
pub(super) fn forced<'a, T>(lazy: &'a impl Deref<Target = T>, cx: Cx<'a>) -> Try<&'a T> {
    as_query(cx, || Ok(&**lazy))
}

pub(super) fn read_forced<'a, T: 'a, R: Reader<T>>(
    lazy: &'a impl Deref<Target = T>,
    cx: Cx<'a>,
) -> R::Out<'a> {
    match forced(lazy, cx) {
        Ok(value) => R::read(value, cx),
        Err(reason) => Stored::lacking(reason.into()),
    }
}

pub(super) fn walk_forced<'a, T: 'a, R: Reader<T>>(
    lazy: &'a impl Deref<Target = T>,
    cx: Cx<'a>,
    walker: &mut Walker<'a, '_>,
) -> Flow {
    match forced(lazy, cx) {
        Ok(value) => R::walk(value, cx, walker),
        Err(reason) => walker.unreadable(reason),
    }
}

/// The receiver of the running contract, if `container` holds it.
fn receiver_in<'a, C, T>(container: &C, cx: Cx<'a>) -> Option<&'a T> {
    let start = ptr::from_ref(container).addr();
    receiver_at(start..start + size_of::<C>(), typeid::of::<T>(), cx)?.get()
}

fn receiver_at(addresses: Range<usize>, ty: core::any::TypeId, cx: Cx<'_>) -> Option<Erased<'_>> {
    let mut found = None;
    root_of(cx).receivers(&addresses, &mut |receiver| {
        found = found.or(Some(receiver).filter(|it| it.type_id() == ty))
    });
    found
}

#[inline]
pub(super) fn open_cell<'a, T>(cell: &'a RefCell<T>, cx: Cx<'a>) -> Try<&'a T> {
    match cx.arena.borrow(cell) {
        Some(content) => Ok(content),
        None => receiver_in(cell, cx).ok_or(Reason::Borrowed),
    }
}

/// What the `Index` that is the scope holds open.
pub(super) fn opened_by_index(cx: Cx<'_>) -> Option<&Opened> {
    Some(root_of(cx).index()?.1)
}

#[cfg(feature = "std")]
mod locks {
    use std::{
        ops::Deref,
        sync::{Mutex, RwLock, TryLockError, TryLockResult},
        time::{Duration, Instant},
    };

    use super::{opened_by_index, receiver_in};
    use crate::{Reason, context::Cx, limits, outcome::Try};

    pub fn open_mutex<'a, T>(lock: &'a Mutex<T>, cx: Cx<'a>) -> Try<&'a T> {
        open(lock, Mutex::try_lock, cx)
    }

    pub fn open_rw_lock<'a, T>(lock: &'a RwLock<T>, cx: Cx<'a>) -> Try<&'a T> {
        open(lock, RwLock::try_read, cx)
    }

    fn open<'a, L, T, G: Deref<Target = T> + 'a>(
        lock: &'a L,
        try_lock: fn(&'a L) -> TryLockResult<G>,
        cx: Cx<'a>,
    ) -> Try<&'a T> {
        if let Some(receiver) = receiver_in(lock, cx) {
            return Ok(receiver);
        }
        let wait = |lock| {
            let mut guard = None;
            wait_until(cx, &mut || {
                guard = match try_lock(lock) {
                    Ok(guard) => Some(guard),
                    Err(TryLockError::Poisoned(poisoned)) => Some(poisoned.into_inner()),
                    Err(TryLockError::WouldBlock) => None,
                };
                guard.is_some()
            });
            guard
        };
        cx.arena.open(lock, (opened_by_index(cx), true), wait).ok_or(Reason::Locked)
    }

    fn wait_until(cx: Cx<'_>, is_locked: &mut dyn FnMut() -> bool) {
        let (state, mut start) = (cx.state(), None);
        state.has_locked.set(true);
        while !state.refuses_locks.get() && !is_locked() {
            let (waited, timeouts) =
                (start.get_or_insert_with(Instant::now).elapsed(), state.timeouts.get());
            if timeouts >= limits::LOCK_TIMEOUTS
                || waited >= Duration::from_millis(limits::LOCK_WAIT_MS)
            {
                return state.timeouts.set(timeouts.saturating_add(1));
            }
            std::thread::sleep(Duration::from_micros(50));
        }
    }
}

#[cfg(feature = "std")]
pub(super) use self::locks::{open_mutex, open_rw_lock};

#[diagnostic::do_not_recommend]
impl<T: OclModel + Copy> OclModel for Cell<T> {
    type Reader = Behind<T::Reader>;
}

impl<T: Copy, R: Reader<T>> Reader<Cell<T>> for Behind<R> {
    type Type = R::Type;
    type Out<'a>
        = Val<'a, R::Type>
    where
        T: 'a;
    type Shared = R::Shared;

    const TRAITS: Traits = Traits { changes: true, ..R::TRAITS };
    stands_for!(R);

    #[inline]
    fn read<'a>(cell: &'a Cell<T>, cx: Cx<'a>) -> Self::Out<'a> {
        if const { R::TRAITS.objects } {
            read_opened::<T, R>(copy_once(cell, cx), cx).val(cx)
        } else {
            R::read_owned(cell.get(), cx)
        }
    }

    fn walk<'a>(cell: &'a Cell<T>, cx: Cx<'a>, walker: &mut Walker<'a, '_>) -> Flow {
        if const { R::TRAITS.objects } {
            walk_opened::<T, R>(cx.guards(), copy_once(cell, cx), cx, walker)
        } else {
            Ok(())
        }
    }

    fn own<'a>(cell: &'a Cell<T>, cx: Cx<'a>, f: OnObject<'_, 'a>) {
        if const { R::TRAITS.objects }
            && let Ok(content) = copy_once(cell, cx)
        {
            R::own(content, cx, f);
        }
    }
}

/// One copy for the evaluation, so that the objects in the cell equal themselves.
fn copy_once<'a, T: Copy>(cell: &'a Cell<T>, cx: Cx<'a>) -> Try<&'a T> {
    cx.state().has_copied.set(true);
    cx.arena
        .open(cell, (opened_by_index(cx), true), |cell| Some(Rc::new(cell.get())))
        .ok_or(Reason::Locked)
}
