//! What an object of the old state is at exit, which `a.b@pre.c` reads.
//!
//! Mostly it is still in scope. But a method may drop its `Rc` to an object that its caller also
//! holds; that object is not destroyed, and only a `Weak` taken at entry still leads to it.

use alloc::boxed::Box;
use core::cell::{Cell, OnceCell, RefCell};

use super::Scope;
use crate::{
    Reason,
    context::{Cx, Seed, Way},
    memory::{Family, Pointer, Slot, WeakPointers, slot},
    meta::Class,
    outcome::{Flow, Try},
    value::Instance,
    walk::{Root, Walker, each_in_scope, root_of},
};

/// The part of an evaluation at entry that takes `Weak`s to the shared pointers that it follows.
#[derive(Default)]
pub struct Recording {
    /// Those that keep freed memory from being reused during the call, which would make a new
    /// object look like an old one.
    reserved: RefCell<Option<Box<WeakPointers>>>,
    /// Those to objects that something else holds too.
    survivors: RefCell<Option<WeakPointers>>,
    may_travel: Cell<bool>,
    reserves: Cell<bool>,
}

impl Family for Slot<{ slot::RECORDING }> {
    type Member<'a> = Recording;
}

impl Recording {
    pub fn of(cx: Cx<'_>) -> &Self {
        cx.arena.slot::<{ slot::RECORDING }>()
    }

    /// Runs `f`, and adds to `reserved`. `may_travel` is for a future that may be `Send`.
    pub fn reserving<R>(
        &self,
        reserved: &mut Option<Box<WeakPointers>>,
        may_travel: bool,
        f: impl FnOnce() -> R,
    ) -> R {
        self.may_travel.set(may_travel);
        self.reserves.set(true);
        self.reserved.replace(reserved.take());
        let result = f();
        self.reserves.set(false);
        *reserved = self.reserved.take();
        result
    }

    /// False if the address cannot be reserved, and so must not serve as an identity.
    pub fn reserve<W>(&self, weak: impl FnOnce() -> W, pointer: Pointer) -> bool {
        !self.reserves.get() || {
            let mut reserved = self.reserved.borrow_mut();
            reserved.get_or_insert_default().push(Box::new(weak()), pointer, self.may_travel.get())
        }
    }

    /// `weak` leads to an object that may survive the call.
    pub fn may_survive<'a>(&self, weak: impl FnOnce() -> Box<dyn Root + 'a>, pointer: Pointer) {
        if let Some(survivors) = &mut *self.survivors.borrow_mut() {
            survivors.push(Box::new(weak()), pointer, self.may_travel.get());
        }
    }
}

/// The shared pointers that the parameters led to at entry, and that something else holds too.
///
/// They are found by a walk, which follows fields and calls no query. So the type behind each is a
/// part of a parameter's.
#[derive(Default)]
pub struct Survivors(WeakPointers);

#[derive(Default)]
pub(crate) struct Known<'a> {
    survivors: Cell<Option<&'a Survivors>>,
    objects: OnceCell<Try<Scope<'a>>>,
}

impl Family for Slot<{ slot::SURVIVORS }> {
    type Member<'a> = Known<'a>;
}

impl Survivors {
    pub(crate) fn find(cx: Cx<'_>, may_travel: bool) -> Self {
        let recording = Recording::of(cx);
        recording.may_travel.set(may_travel);
        recording.survivors.replace(Some(WeakPointers::default()));
        // What lies behind a cell that cannot be read is later invalid, as it should be.
        let _ = each_in_scope(root_of(cx), cx.tracking(&Seed::default()), |_| {});
        Self(recording.survivors.take().unwrap_or_default())
    }

    /// Lets a postcondition find them.
    pub fn offer<'a>(&'a self, cx: Cx<'a>) {
        if self.0.usable().next().is_some() {
            cx.arena.slot::<{ slot::SURVIVORS }>().survivors.set(Some(self));
        }
    }
}

impl Root for Survivors {
    fn walk<'a>(&'a self, walker: &mut Walker<'a, '_>) -> Flow {
        let mut pointers = self.0.usable().filter_map(|weak| weak.get::<Box<dyn Root>>());
        pointers.try_for_each(|weak| weak.walk(walker))
    }
}

impl<'a> Scope<'a> {
    fn successor(&self, old: Instance<'a>, cx: Cx<'a>) -> Try<Instance<'a>> {
        let found = match old.id(cx) {
            Some(id) => self.with_id(id.class, &id.value, cx),
            None if old.way.place() == 0 => return Err(Reason::NoIdentity),
            None => self.extent(old.class()).and_then(|it| it.at_place(old.way.place(), self)),
        };
        found.inspect(|now| cx.looked_up(now.class())).ok_or(Reason::Destroyed)
    }
}

/// The object whose class decides which operation a call means. For one of the old state that is
/// what it has become, if it is still of the `class` that declares the operation.
#[inline]
pub fn as_receiver<'a>(object: Instance<'a>, class: &Class, cx: Cx<'a>) -> Instance<'a> {
    #[cold]
    fn present<'a>(old: Instance<'a>, class: &Class, cx: Cx<'a>) -> Option<Instance<'a>> {
        // The search is by class, which would confuse two that differ only in a lifetime.
        old.as_old().filter(|it| it.is_bare && class.__parts.generic.is_none())?;
        let now = successor(old, cx).ok().filter(|now| now.class().conforms_to(class))?;
        Some(Instance { way: now.way.with(old.way.only(Way::UPCAST)), ..now })
    }
    if object.way.is(Way::OLD) { present(object, class, cx).unwrap_or(object) } else { object }
}

/// What an object is now. One of the old state has become another; an old value stays what it was.
#[cold]
pub fn successor<'a>(object: Instance<'a>, cx: Cx<'a>) -> Try<Instance<'a>> {
    let Some(old) = object.as_old() else { return Ok(object) };
    let cx = cx.at(object.way.loose());
    if old.class.is_value() && old.id(cx).is_none() {
        return old.copy(cx).ok_or(Reason::NotCaptured);
    }
    let known = cx.arena.slot::<{ slot::SURVIVORS }>();
    match (Scope::of(cx)?.successor(object, cx), known.survivors.get()) {
        (Err(Reason::Destroyed), Some(survivors)) => {
            let objects = known.objects.get_or_init(|| Scope::build(survivors, false, cx));
            objects.as_ref().map_err(|reason| *reason)?.successor(object, cx)
        }
        (found, _) => found,
    }
}
