//! State that most evaluations never need.

use alloc::boxed::Box;
use core::cell::OnceCell;

/// A `T` that is made on first use. Until then it is one word, and dropping it is one test, which
/// the optimiser removes where it can see that there was no use.
pub struct Rare<T>(OnceCell<Box<T>>);

impl<T: Default> Rare<T> {
    #[inline]
    pub(crate) const fn new() -> Self {
        Self(OnceCell::new())
    }

    #[inline]
    pub(crate) fn get(&self) -> Option<&T> {
        self.0.get().map(|value| &**value)
    }

    #[inline]
    pub(crate) fn made(&self) -> &T {
        self.0.get_or_init(Box::default)
    }

    #[inline]
    pub(crate) fn made_mut(&mut self) -> &mut T {
        self.made();
        self.0.get_mut().unwrap_or_else(|| unreachable!("just made"))
    }
}

impl<T> Drop for Rare<T> {
    #[inline]
    fn drop(&mut self) {
        #[cold]
        #[inline(never)]
        fn free<T>(_: Box<T>) {}

        if let Some(value) = self.0.take() {
            free(value);
        }
    }
}
