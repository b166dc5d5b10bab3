//! The elements of a slice without their type, in the room of one.

use core::{any::TypeId, marker::PhantomData, ptr::NonNull};

use super::{Tagged, Typed, erased::id_of};

/// A slice whose elements are each seen as a `T`, which is a trait object.
pub struct Strip<'a, T: ?Sized> {
    /// It comes from the whole slice, and so may be moved to any element.
    first: *const T,
    stride: usize,
    id: fn() -> TypeId,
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
        Self { first, stride: size_of::<D>(), id: id_of::<D>, len: all.len(), life: PhantomData }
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

    /// The element as a `D`, if that can be told without a call. What [`Erased`](super::Erased) says
    /// of lifetimes holds here too.
    #[inline]
    pub(crate) fn typed<D>(&self, index: usize) -> Option<Typed<'a, D>> {
        let wanted: fn() -> TypeId = id_of::<D>;
        if self.id as usize != wanted as usize || index >= self.len {
            return None;
        }
        // SAFETY: this is an element of a slice of that type, which is borrowed for `'a`.
        Some(Typed(
            unsafe { NonNull::new_unchecked(self.first.cast::<D>().add(index).cast_mut()) },
            PhantomData,
        ))
    }

    /// The elements from `start` on.
    pub(crate) fn skip(self, start: usize) -> Self {
        let start = start.min(self.len);
        let first = self.first.wrapping_byte_add(start * self.stride);
        Self { first, len: self.len - start, ..self }
    }
}
