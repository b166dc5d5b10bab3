//! References that have lost their type, or the demand that it outlives them.

use core::{
    any::TypeId,
    marker::PhantomData,
    mem::{ManuallyDrop, MaybeUninit},
    ptr::{self, NonNull},
};

/// A `&'a T` for any `T`, even one that borrows.
///
/// A `TypeId` does not tell lifetimes apart. So a value whose type may borrow must be read back
/// only as the static type that it had; casts and dynamic binding refuse such types.
#[derive(Clone, Copy)]
pub struct Erased<'a> {
    pointer: MaybeUninit<[*const (); 2]>,
    pub(super) id: fn() -> TypeId,
    life: PhantomData<&'a ()>,
}

impl<'a> Erased<'a> {
    #[inline]
    pub(crate) fn new<T: ?Sized>(value: &'a T) -> Self {
        const { assert!(size_of::<&T>() <= size_of::<[*const (); 2]>()) };
        let mut pointer = MaybeUninit::<[*const (); 2]>::uninit();
        // SAFETY: there is room, and every pointer has the same alignment.
        unsafe { *(&raw mut pointer as *mut *const T) = value };
        Self { pointer, id: id_of::<T>, life: PhantomData }
    }

    #[inline]
    fn has_type(&self, wanted: fn() -> TypeId) -> bool {
        // Functions with one address have one result, and the optimiser sees that without a call.
        self.id as usize == wanted as usize || same_type(self.id, wanted)
    }

    #[inline]
    pub(crate) fn typed<T: ?Sized>(self) -> Option<Typed<'a, T>> {
        if !self.has_type(id_of::<T>) {
            return None;
        }
        // SAFETY: `new` wrote a reference to this type.
        Some(Typed(unsafe { *(&raw const self.pointer as *const NonNull<T>) }, PhantomData))
    }

    /// It does not go through `typed`, which would be two more functions to compile for each type.
    #[inline]
    pub(crate) fn get<T: ?Sized>(self) -> Option<&'a T> {
        if !self.has_type(id_of::<T>) {
            return None;
        }
        // SAFETY: `new` wrote a `&'a T`.
        Some(unsafe { *(&raw const self.pointer as *const &'a T) })
    }

    /// As `get`, where rustc does not know that `T` outlives `'a`.
    pub(crate) fn peek<T: ?Sized>(&self) -> Option<&T> {
        self.get()
    }

    pub(crate) fn type_id(self) -> TypeId {
        (self.id)()
    }
}

fn same_type(a: fn() -> TypeId, b: fn() -> TypeId) -> bool {
    a() == b()
}

/// Any value, behind a pointer that has lost its type.
pub trait Erasable {
    fn erased(&self) -> Erased<'_>;
}

impl<T> Erasable for T {
    fn erased(&self) -> Erased<'_> {
        Erased::new(self)
    }
}

/// A `&'a T` that can be named without the bound `T: 'a`, which would spread to every signature.
pub struct Typed<'a, T: ?Sized>(pub(super) NonNull<T>, pub(super) PhantomData<&'a ()>);

impl<T: ?Sized> Clone for Typed<'_, T> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<T: ?Sized> Copy for Typed<'_, T> {}

impl<'a, T: ?Sized> Typed<'a, T> {
    #[inline]
    pub(crate) fn new(value: &'a T) -> Self {
        Self(NonNull::from_ref(value), PhantomData)
    }

    #[inline]
    pub(crate) fn get(self) -> &'a T {
        // SAFETY: it was a `&'a T`.
        unsafe { self.0.as_ref() }
    }

    #[inline]
    pub(crate) fn peek(&self) -> &T {
        self.get()
    }

    #[inline]
    pub(crate) fn map<U>(self, part: fn(&T) -> Option<&U>) -> Option<Typed<'a, U>> {
        match part(self.peek()) {
            Some(part) => Some(Typed(NonNull::from_ref(part), PhantomData)),
            None => None,
        }
    }
}

/// A `T` that has the trait impls of `Tag`, and no destructor for a vtable to list.
#[repr(transparent)]
pub struct Tagged<T, Tag>(ManuallyDrop<T>, PhantomData<fn() -> Tag>);

impl<T, Tag> Tagged<T, Tag> {
    #[inline]
    pub(crate) fn get(&self) -> &T {
        &self.0
    }

    #[inline]
    pub(crate) fn of(value: &T) -> &Self {
        // SAFETY: both layers are transparent.
        unsafe { &*ptr::from_ref(value).cast() }
    }
}

/// Never inlined, so that a crate has it at one address.
#[inline(never)]
pub(super) fn id_of<T: ?Sized>() -> TypeId {
    typeid::of::<T>()
}
