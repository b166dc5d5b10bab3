//! The elements of a slice without their type, in the room of one.

use core::marker::PhantomData;

use super::Tagged;

/// A slice whose elements are each seen as a `T`, which is a trait object.
pub struct Strip<'a, T: ?Sized> {
    /// It comes from the whole slice, and so may be moved to any element.
    first: *const T,
    stride: usize,
    len: usize,
    life: PhantomData<&'a T>,
}

impl<T: ?Sized> Clone for Strip<'_, T> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<T: ?Sized> Copy for Strip<'_, T> {}

impl<'a, T: ?Sized> Strip<'a, T> {
    /// `coerce` must be an unsizing coercion and nothing else.
    #[inline]
    pub(crate) fn new<D, Tag>(all: &'a [D], coerce: fn(*const Tagged<D, Tag>) -> *const T) -> Self {
        let first = coerce(all.as_ptr().cast());
        Self { first, stride: size_of::<D>(), len: all.len(), life: PhantomData }
    }

    #[inline]
    pub(crate) fn len(self) -> usize {
        self.len
    }

    #[inline]
    pub(crate) fn get(self, index: usize) -> Option<&'a T> {
        if index >= self.len {
            return None;
        }
        // SAFETY: this is an element of a slice that is borrowed for `'a`. All elements have the
        // type that the pointer was coerced from, as `Tagged` is transparent.
        Some(unsafe { &*self.first.byte_add(index * self.stride) })
    }

    /// The elements from `start` on.
    pub(crate) fn skip(self, start: usize) -> Self {
        let start = start.min(self.len);
        let first = self.first.wrapping_byte_add(start * self.stride);
        Self { first, len: self.len - start, ..self }
    }
}
