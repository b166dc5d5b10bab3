//! What an object of the old state is at exit, which `a.b@pre.c` reads.
//!
//! Mostly it is still in scope. But a method may drop its `Rc` to an object that its caller also
//! holds; that object is not destroyed, and only a `Weak` taken at entry still leads to it.
//!
//! # The need for `unsafe`
//!
//! The `Weak<T>`s outlast the borrow of the parameters that they were found through, as the body
//! takes those over. Generic code can store them under no lifetime but that of this borrow.
//!
//! # The proof
//!
//! They are found by a walk from the parameters, which follows fields and calls no query. So each
//! `T` is a part of a parameter's type, and every lifetime in it outlasts the call. [`Survivors`]
//! is a local of that call. It lends the objects only to an evaluation, which ends before it does.
//!
//! It leaves its thread only inside a future that `may_travel`, and then holds only `Arc`s. That
//! future also has the parameter in its type, so it is `Send` only if the `Arc<T>` in that is.
#![allow(unsafe_code)]

use alloc::{boxed::Box, rc, rc::Rc, sync, sync::Arc, vec::Vec};
use core::{
    any,
    cell::{Cell, OnceCell, RefCell},
    mem::transmute,
};

use hashbrown::HashTable;

use super::{Old, OldByObject};
use crate::{
    OclModel, Reason,
    data::{Data, Instance, Seed},
    eval::{Cx, Flow, Root, Try, evaluate, finish},
    types::Type,
    validate::{Dynamic, Event, Walker},
};

/// The shared pointers that the parameters led to at entry, and that something else holds too.
pub struct Survivors {
    pointers: Vec<Box<dyn Root<'static>>>,
    may_travel: bool,
}

// SAFETY: see the module's proof.
unsafe impl Send for Survivors {}
// SAFETY: as above.
unsafe impl Sync for Survivors {}

/// The part of an evaluation that finds survivors at entry, or searches them at exit.
#[derive(Default)]
pub(crate) struct Survival<'a> {
    found: RefCell<Option<Survivors>>,
    known: Cell<Option<&'a Survivors>>,
    objects: OnceCell<Try<(Seed, HashTable<Instance<'a>>)>>,
}

impl Survivors {
    /// The result must stay in the call whose parameters are `roots`.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn of<'a>(wanted: bool, may_travel: bool, roots: impl Root<'a> + 'a) -> Self {
        let none = || Self { pointers: Vec::new(), may_travel };
        if !wanted {
            return none();
        }
        evaluate(roots, |cx| {
            let found = &cx.survival().found;
            found.replace(Some(none()));
            // What lies behind a cell that cannot be read is later invalid, as it should be.
            let _ = cx.tracking(&Seed::default()).each_in_scope(&mut |_| {});
            found.take().unwrap_or_else(none)
        })
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn offer<'a>(&'a self, cx: Cx<'a>) {
        if !self.pointers.is_empty() {
            cx.survival().known.set(Some(self));
        }
    }

    fn objects<'a>(&'a self, cx: Cx<'a>) -> Try<(Seed, HashTable<Instance<'a>>)> {
        let (seed, mut objects) = (Seed::default(), HashTable::new());
        let mut on_event = |event: Event<'a>, _: &mut _| match event {
            Event::Object(object) => {
                objects.insert_unique(object.hash(&seed), object, |it| Data::hash(it, &seed));
                Ok(())
            }
            Event::Unreadable(reason) => Err(reason.into()),
        };
        let mut walker = Walker::new(cx.loose(), Dynamic::keeping(&mut on_event));
        let flow = self.pointers.iter().try_for_each(|pointer| {
            // SAFETY: only lifetimes change; see the module's proof.
            unsafe { transmute::<&dyn Root<'static>, &dyn Root<'a>>(&**pointer) }.walk(&mut walker)
        });
        let flow = flow.and_then(|()| walker.finish());
        drop(walker);
        cx.pin();
        finish(flow).map(|()| (seed, objects))
    }
}

struct Lingering<W>(W);

macro_rules! pointers {
    ($($note:ident $module:ident $pointer:ident, sendable: $sendable:literal;)*) => {$(
        impl<'a, T: OclModel + ?Sized + 'a> Root<'a> for Lingering<$module::Weak<T>> {
            fn walk(&self, walker: &mut Walker<'a, Dynamic<'a, '_>>) -> Flow {
                let (Some(pointer), cx) = (self.0.upgrade(), walker.cx()) else { return Ok(()) };
                cx.keep(pointer).ocl_walk(cx.guarded(), walker)
            }

            fn each_receiver(&self, _: &mut dyn FnMut(&'a dyn any::Any)) {}
        }

        impl<'a> Cx<'a> {
            /// A `Weak` to a pointer that is not shared would only make `get_mut` fail in the body.
            #[cfg_attr(not(debug_assertions), inline(always))]
            pub(crate) fn $note<T: OclModel + ?Sized + 'a>(self, pointer: &$pointer<T>) {
                if self.is_tracking()
                    && $pointer::strong_count(pointer) > 1
                    && let Some(found) = &mut *self.survival().found.borrow_mut()
                    && ($sendable || !found.may_travel)
                {
                    let weak: Box<dyn Root<'a> + 'a> = Box::new(Lingering($pointer::downgrade(pointer)));
                    // SAFETY: only lifetimes change; see the module's proof.
                    found.pointers.push(unsafe { transmute::<Box<dyn Root<'a> + 'a>, Box<dyn Root<'static>>>(weak) });
                }
            }
        }
    )*};
}

pointers! {
    note_rc rc Rc, sendable: false;
    note_arc sync Arc, sendable: true;
}

/// What an object of the old state has become. A value stays what it was.
pub(crate) fn successor(old: Instance<'_>) -> Try<Instance<'_>> {
    let cx = old.cx;
    if old.is_value() && old.whole.id(cx).is_none() {
        let copy = old.whole.as_ghost().and_then(|ghost| ghost.copy.as_deref());
        return copy.map(|whole| Instance { whole, cx: cx.loose() }).ok_or(Reason::NotCaptured);
    }
    match (cx.scope()?.successor(old), cx.survival().known.get()) {
        (Err(Reason::Destroyed), Some(survivors)) => {
            let objects = cx.survival().objects.get_or_init(|| survivors.objects(cx));
            let (seed, objects) = objects.as_ref().map_err(|reason| *reason)?;
            objects.find(old.hash(seed), |now| now.equal(&old)).copied().ok_or(Reason::Destroyed)
        }
        (found, _) => found,
    }
}

/// A snapshot, which may hold objects that have a new state.
pub trait Snapshot {
    type Type: Type;

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn ocl_has_objects(&self) -> bool {
        let is_value = <<Self::Type as Type>::Leaf>::CLASS.is_some_and(|class| class.__parts.value);
        !Self::Type::NEVER_OBJECTS && !is_value
    }
}

impl<T: Type> Snapshot for Old<T> {
    type Type = T;
}

impl<T: Type> Snapshot for OldByObject<T> {
    type Type = T;
}

impl<T: super::KeptByClone> Snapshot for super::OldClones<T> {
    type Type = T;
}
