//! All the crate's `unsafe` code: references that outlive their guards' blocks, and references
//! without their types.
//!
//! # The need
//!
//! `team.members->select(pay > 0).name` yields `&str`s that live behind two `RefCell`s. In safe
//! Rust they cannot outlive the block that holds the `Ref`s, so every object in a built collection
//! would be a boxed accessor and every string a copy. Instead an [`Arena`] owns the guards, and
//! hands out references with its own lifetime.
//!
//! # Who is trusted
//!
//! Nothing here can be called from outside the crate but [`Promise::by`], which needs an `unsafe impl`.
//! Everything that leads here needs a `Cx`, and only three kinds of code get one:
//!
//! | Code | Kept right by |
//! |---|---|
//! | This crate | The rules that each function here states |
//! | What the macros write | The same rules, which it vouches for with a [`Promise`] or an `unsafe impl Class` |
//! | Nobody else | A user's function gets only references. Their lifetime is the arena's, which the user cannot name; see [`Arena::retaining`] for where they can still be stored. |
#![allow(unsafe_code)]

mod arena;
mod erased;
mod rare;
mod strips;
mod weak;

use core::marker::PhantomData;

pub(crate) use self::arena::{Slot, slot};
pub use self::{
    arena::{Arena, Family, Lasting, Opened, with_arena},
    erased::{Erasable, Erased, Tagged, Typed},
    rare::Rare,
    strips::{Strip, Strips},
    weak::{Pointer, WeakPointers},
};

/// Shows that the caller is code that this crate's macros wrote.
#[derive(Clone, Copy)]
pub struct Promise(());

/// A type that stands for some generated code.
///
/// # Safety
///
/// That code keeps no value from the body of a loop, or from an operand that is `released`, after
/// that has ended. It keeps the state at entry only for the call that it belongs to.
pub unsafe trait Vouches {}

impl Promise {
    pub const fn by<Code: Vouches>() -> Self {
        Self(())
    }
}

/// Tells rustc that whatever lives for `'model` outlives the evaluation `'a`.
#[derive(Clone, Copy)]
pub struct Within<'a, 'model>(PhantomData<&'a &'model ()>);

impl<'a, 'model> Within<'a, 'model> {
    /// Lets a part of the model leave the evaluation. `part` must not be guarded.
    pub(crate) fn of_model<T: ?Sized>(self, part: &'a T) -> &'model T {
        // SAFETY: `'a` is chosen by `with_arena` and may be as long as `'model`, so a reference
        // that does not come from the arena comes from something that lives for `'model`.
        unsafe { &*core::ptr::from_ref(part) }
    }
}
