//! The elements of slices without their type.

use alloc::vec::Vec;
use core::{
    any::TypeId,
    hint::cold_path,
    marker::PhantomData,
    ptr::{self, NonNull},
};

use foldhash::fast::FixedState;
use hashbrown::HashMap;

use super::{Erased, Tagged, Typed, erased::id_of};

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
    pub(crate) fn one(only: &'a T) -> Self {
        Self { first: only, stride: size_of_val(only), len: 1, life: PhantomData }
    }

    #[inline]
    pub(crate) fn len(self) -> usize {
        self.len
    }

    #[inline]
    pub(crate) fn get(self, index: usize) -> Option<&'a T> {
        // SAFETY: this is an element of a slice that is borrowed for `'a`. All elements have the
        // type that the pointer was coerced from, as `Tagged` is transparent.
        (index < self.len).then(|| unsafe { &*self.first.byte_add(index * self.stride) })
    }
}

/// The elements of many strips, numbered in one sequence. A strip takes 12 bytes and an element 3,
/// and each element is found in constant time.
pub struct Strips<'a, T: ?Sized, Label> {
    entries: Vec<Entry>,
    /// Two for each vtable, of which the second hides the type.
    sorts: Vec<Sort<T, Label>>,
    /// The position of the first of those, and the latest that was asked for.
    by_vtable: HashMap<*const T, u16, FixedState>,
    latest: u16,
    /// For each `BLOCK` numbers, the entry of the first.
    blocks: Vec<u32>,
    elements: Vec<Element>,
    life: PhantomData<&'a T>,
}

const BLOCK: usize = u8::MAX as usize + 1;

/// The most elements in all strips.
const LIMIT: usize = i32::MAX as usize;

/// A strip, by its first element and the number of that.
#[derive(Clone, Copy)]
#[repr(Rust, packed(4))]
struct Entry {
    first: *const (),
    number: u32,
}

#[derive(Clone, Copy)]
#[repr(Rust, packed)]
struct Element {
    sort: u16,
    /// How far its entry is from that of its block.
    distance: u8,
}

/// What the strips with one vtable share.
struct Sort<T: ?Sized, Label> {
    /// Its address is null.
    vtable: *const T,
    stride: usize,
    label: Label,
    /// The type that the elements can be read as, if any.
    id: Option<fn() -> TypeId>,
}

/// The pointer with the vtable of `wide`, and the address and provenance of `thin`. Rust has no stable
/// function for that, so `sort_of` checks where a wide pointer has its address.
#[inline]
fn moved<T: ?Sized>(mut wide: *const T, thin: *const ()) -> *const T {
    // SAFETY: a pointer has room for a thin one, and the same alignment.
    unsafe { *(&raw mut wide).cast::<*const ()>() = thin };
    wide
}

impl<'a, T: ?Sized, Label: Copy> Strips<'a, T, Label> {
    pub const EMPTY: Self = Self {
        entries: Vec::new(),
        sorts: Vec::new(),
        by_vtable: HashMap::with_hasher(FixedState::with_seed(0)),
        latest: 0,
        blocks: Vec::new(),
        elements: Vec::new(),
        life: PhantomData,
    };

    /// The number of elements.
    #[inline]
    pub(crate) fn len(&self) -> usize {
        self.elements.len()
    }

    /// The number of strips.
    #[inline]
    pub(crate) fn count(&self) -> usize {
        self.entries.len()
    }

    /// Adds a strip unless it is empty or has no room, and gives a number that goes by its vtable.
    ///
    /// `describe` gives the label for that, and an element as a Rust value, which must be its very
    /// bytes. With `is_typed`, `typed` can read the elements so.
    #[inline(always)]
    pub(crate) fn push(
        &mut self,
        strip: Strip<'a, T>,
        is_typed: bool,
        describe: fn(&'a T) -> (Label, Option<Erased<'a>>),
    ) -> Option<usize> {
        let (number, entry) = (self.len(), self.entries.len() as u32);
        let (first, vtable) = (strip.get(0)?, strip.first.with_addr(0));
        if strip.len > LIMIT - number {
            return None;
        }
        if self.sorts.get(usize::from(self.latest)).is_none_or(|it| !ptr::eq(it.vtable, vtable)) {
            self.latest = self.sort_of(first, describe)?;
        }
        let sort = self.latest | u16::from(!is_typed);
        self.entries.push(Entry { first: strip.first.cast(), number: number as u32 });
        match self.blocks.get(number / BLOCK) {
            Some(first) if strip.len == 1 => {
                self.elements.push(Element { sort, distance: (entry - first) as u8 })
            }
            _ => self.add_elements(entry, sort, number + strip.len),
        }
        Some(usize::from(sort / 2))
    }

    #[inline(never)]
    fn sort_of(
        &mut self,
        element: &'a T,
        describe: fn(&'a T) -> (Label, Option<Erased<'a>>),
    ) -> Option<u16> {
        let vtable = ptr::from_ref(element).with_addr(0);
        if let Some(known) = self.by_vtable.get(&vtable) {
            return Some(*known);
        }
        let (sort, thin) = (u16::try_from(self.sorts.len()).ok()?, ptr::from_ref(element).cast());
        // SAFETY: a pointer starts with a word that is initialised.
        let first_word = unsafe { *(&raw const element).cast::<*const ()>() };
        assert_eq!(first_word, thin, "a wide pointer starts with its address");
        let ((label, value), stride) = (describe(element), size_of_val(element));
        self.sorts.extend([value.map(|it| it.id), None].map(|id| Sort {
            vtable,
            stride,
            label,
            id,
        }));
        self.by_vtable.insert(vtable, sort);
        Some(sort)
    }

    /// Lets the numbers up to `end` lead to this entry.
    #[inline(never)]
    fn add_elements(&mut self, entry: u32, sort: u16, end: usize) {
        let distance = (entry - self.blocks.last().unwrap_or(&0)) as u8;
        self.elements.resize(end.min(self.blocks.len() * BLOCK), Element { sort, distance });
        if end > self.len() {
            self.blocks.resize(end.div_ceil(BLOCK), entry);
            self.elements.resize(end, Element { sort, distance: 0 });
        }
    }

    pub(crate) fn shrink_to_fit(&mut self) {
        self.entries.shrink_to_fit();
        self.elements.shrink_to_fit();
    }

    /// The position of the strip that has this number.
    #[inline]
    pub(crate) fn position(&self, number: usize) -> Option<usize> {
        if number >= self.len() {
            cold_path();
            return None;
        }
        // SAFETY: `push` adds a block for each number.
        let first = unsafe { *self.blocks.get_unchecked(number / BLOCK) };
        Some(first as usize + usize::from(self.elements[number].distance))
    }

    /// The first element of the strip that has this number, the index in that, and its sort.
    #[inline]
    fn locate(&self, number: usize) -> Option<(*const (), usize, &Sort<T, Label>)> {
        // SAFETY: `push` adds the entry that a number leads to, and its sort.
        unsafe {
            let entry = self.entries.get_unchecked(self.position(number)?);
            let sort = self.sorts.get_unchecked(usize::from(self.elements[number].sort));
            Some((entry.first, number - entry.number as usize, sort))
        }
    }

    #[inline]
    pub(crate) fn label(&self, number: usize) -> Option<Label> {
        Some(self.locate(number)?.2.label)
    }

    #[inline]
    pub(crate) fn get(&self, number: usize) -> Option<&'a T> {
        let (first, index, sort) = self.locate(number)?;
        // SAFETY: as in `Strip::get`. The vtable is the one that the strip had.
        Some(unsafe { &*moved(sort.vtable, first.byte_add(index * sort.stride)) })
    }

    /// The element as a `D`, if that can be told without a call. What [`Erased`] says of lifetimes
    /// holds here too.
    #[inline]
    pub(crate) fn typed<D>(&self, number: usize) -> Option<Typed<'a, D>> {
        let ((first, index, sort), wanted) = (self.locate(number)?, id_of::<D> as fn() -> TypeId);
        if !matches!(sort.id, Some(id) if id as usize == wanted as usize) {
            cold_path();
            return None;
        }
        // SAFETY: this is an element of a slice of that type, which is borrowed for `'a`.
        let element = unsafe { NonNull::new_unchecked(first.cast::<D>().add(index).cast_mut()) };
        Some(Typed(element, PhantomData))
    }

    /// Where the strip at this position starts.
    pub(crate) fn address(&self, position: usize) -> usize {
        { self.entries[position].first }.addr()
    }

    /// The number and label of the element at `address`, if that is in the strip at this position
    /// and the first of `count` there. Elements without a size are in none.
    #[inline(always)]
    pub(crate) fn find(
        &self,
        position: usize,
        address: usize,
        count: usize,
    ) -> Option<(u32, Label)> {
        let Entry { first, number } = *self.entries.get(position)?;
        let sort = usize::from(self.elements[number as usize].sort);
        let end = self.entries.get(position + 1).map_or(self.len(), |next| next.number as usize);
        let (&Sort { stride, label, .. }, len) = (&self.sorts[sort], end - number as usize);
        let index = match address.wrapping_sub(first.addr()) {
            offset if offset >= len * stride => return None,
            0 => 0,
            offset => Some(offset / stride).filter(|index| index * stride == offset)?,
        };
        (count <= len - index).then_some((number + index as u32, label))
    }
}
