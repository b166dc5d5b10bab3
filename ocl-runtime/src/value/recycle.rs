//! Using the memory of small collections and tuples again, so that a loop that makes one in each
//! round does not allocate in each.

use alloc::{rc::Rc, vec::Vec};
use core::cell::{Cell, RefCell};

use super::{Element, Handle, Parts, Store, group::Group};
use crate::{
    context::Cx,
    memory::{Family, Slot, slot},
};

/// How many values of each sort are remembered.
const RECENT: usize = 32;

/// The memory of a heavier collection is given back.
pub(super) const RECYCLED_WEIGHT: usize = 1024;

/// The values that were made last. One that nothing else holds any more is free.
pub(super) struct Recent<T>(RefCell<Vec<Rc<T>>>);

impl<T> Default for Recent<T> {
    fn default() -> Self {
        Self(RefCell::default())
    }
}

impl<T: Default> Recent<T> {
    /// A value that has no other owner, and may still have its old content.
    pub fn take(&self) -> Rc<T> {
        let mut recent = self.0.borrow_mut();
        match recent.iter().rposition(|value| Rc::strong_count(value) == 1) {
            Some(at) => recent.swap_remove(at),
            None => Rc::default(),
        }
    }

    pub fn remember(&self, value: &Rc<T>) {
        let mut recent = self.0.borrow_mut();
        if recent.len() == RECENT {
            recent.remove(0);
        }
        recent.push(value.clone());
    }
}

#[derive(Default)]
pub(crate) struct Recycled<'a> {
    pub(super) stores: Recent<Store<'a>>,
    pub(super) groups: Recent<Group<'a>>,
    tuples: Recent<Vec<(&'static str, Element<'a>)>>,
    stack: Cell<Vec<Option<Handle<'a>>>>,
}

impl Family for Slot<{ slot::RECYCLED }> {
    type Member<'a> = Recycled<'a>;
}

#[inline]
pub(super) fn recycled(cx: Cx<'_>) -> &Recycled<'_> {
    cx.arena.slot::<{ slot::RECYCLED }>()
}

/// Lends `f` an empty list.
#[inline]
pub fn with_stack<'a, R>(cx: Cx<'a>, f: impl FnOnce(&mut Vec<Option<Handle<'a>>>) -> R) -> R {
    let home = &recycled(cx).stack;
    let mut stack = home.take();
    stack.clear();
    let result = f(&mut stack);
    if stack.capacity() <= RECYCLED_WEIGHT {
        home.set(stack);
    }
    result
}

/// The tuple whose parts `fill` adds.
pub fn tuple<'a, E>(
    cx: Cx<'a>,
    fill: &mut dyn FnMut(&mut Vec<(&'static str, Element<'a>)>) -> Result<(), E>,
) -> Result<Parts<'a>, E> {
    let mut parts = recycled(cx).tuples.take();
    let own = Rc::make_mut(&mut parts);
    own.clear();
    let filled = fill(own);
    recycled(cx).tuples.remember(&parts);
    filled.map(|()| parts)
}
