//! State that most evaluations never need.

use alloc::boxed::Box;
use core::cell::OnceCell;

/// A `T` that is made on first use. Until then it is one word, and dropping it is one test, which
/// the optimiser removes where it can see that there was no use.
pub(crate) struct Rare<T>(OnceCell<Box<T>>);

impl<T: Default> Rare<T> {
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub const fn new() -> Self {
        Self(OnceCell::new())
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn get(&self) -> Option<&T> {
        self.0.get().map(|value| &**value)
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn made_mut(&mut self) -> &mut T {
        self.made();
        self.0.get_mut().unwrap_or_else(|| unreachable!("just made"))
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn made(&self) -> &T {
        self.0.get_or_init(Box::default)
    }
}

impl<T> Drop for Rare<T> {
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn drop(&mut self) {
        if let Some(value) = self.0.take() {
            free(value);
        }
    }
}

#[cold]
#[inline(never)]
pub(super) fn free<T>(_: Box<T>) {}
