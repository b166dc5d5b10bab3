//! `Weak` pointers that last from the entry of a call to its exit.
//!
//! They keep the addresses of shared objects from being reused, and lead to objects that the call
//! has let go of. They outlast the borrow of the parameters that they were found through, as the
//! body takes those over, so generic code can store them under no lifetime.

use alloc::{boxed::Box, vec::Vec};
use core::mem;

use super::{Erasable, Erased};

/// How a pointer may cross threads.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Pointer {
    /// A `sync::Weak` that is only ever dropped, which touches no `T`. Or one that was reached
    /// through nothing but the fields of a parameter: a future that holds both is `Send` only if
    /// that parameter is, and then so is the pointer.
    Travels,
    /// Any other. On another thread it is neither used nor dropped.
    Stays,
}

#[derive(Default)]
pub struct WeakPointers {
    pointers: Vec<(Box<dyn Erasable>, Pointer)>,
    #[cfg(feature = "std")]
    thread: Option<std::thread::ThreadId>,
}

// SAFETY: see `Pointer`.
unsafe impl Send for WeakPointers {}
// SAFETY: as above.
unsafe impl Sync for WeakPointers {}

impl WeakPointers {
    /// Keeps `weak`, unless it must stay on this thread, `may_travel` says that this list need
    /// not, and no thread can be told from another.
    ///
    /// The destructor of `weak` must touch nothing that it borrows. It may be read back only if
    /// its type is a part of a parameter's, so that every lifetime in it outlasts the call.
    pub(crate) fn push<'a>(
        &mut self,
        weak: Box<dyn Erasable + 'a>,
        pointer: Pointer,
        may_travel: bool,
    ) -> bool {
        if pointer == Pointer::Stays && may_travel {
            #[cfg(not(feature = "std"))]
            return false;
            #[cfg(feature = "std")]
            self.thread.get_or_insert_with(|| std::thread::current().id());
        }
        // SAFETY: only the lifetime changes; see above.
        let weak = unsafe { mem::transmute::<Box<dyn Erasable + 'a>, Box<dyn Erasable>>(weak) };
        self.pointers.push((weak, pointer));
        true
    }

    fn is_at_home(&self) -> bool {
        #[cfg(feature = "std")]
        return self.thread.is_none_or(|home| home == std::thread::current().id());
        #[cfg(not(feature = "std"))]
        true
    }

    /// The pointers that this thread may use.
    pub(crate) fn usable(&self) -> impl Iterator<Item = Erased<'_>> {
        let at_home = self.is_at_home();
        let usable = self.pointers.iter().filter(move |it| at_home || it.1 == Pointer::Travels);
        usable.map(|(weak, _)| Erasable::erased(&**weak))
    }
}

impl Drop for WeakPointers {
    fn drop(&mut self) {
        if !self.is_at_home() {
            self.pointers.extract_if(.., |it| it.1 == Pointer::Stays).for_each(mem::forget);
        }
    }
}
