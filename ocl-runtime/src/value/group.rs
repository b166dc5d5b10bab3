//! The elements of a built collection of objects, which may be known only by their numbers.

use alloc::vec::Vec;
use core::cell::OnceCell;

use super::{Any, Handle, Linked, store::ElementIndex};
use crate::context::Cx;

/// Objects in order, with a hash index that is made when it is first needed.
#[derive(Clone, Default)]
pub struct Group<'a> {
    pub(super) handles: Vec<Handle<'a>>,
    index: OnceCell<ElementIndex>,
}

impl<'a> Group<'a> {
    pub(super) fn of(handles: Vec<Handle<'a>>) -> Self {
        Self { handles, index: OnceCell::new() }
    }

    pub(super) fn clear(&mut self) {
        self.handles.clear();
        self.index.take();
    }

    pub(super) fn includes(&self, wanted: Handle<'a>, cx: Cx<'a>) -> bool {
        let (all, any) = (&self.handles, |it: Handle<'a>| Some(Any::Object(it.instance())));
        let build = || {
            let mut index = ElementIndex::with_capacity(all.len());
            for (position, object) in all.iter().enumerate() {
                index.add(position, &any(*object), |at| all[at].equal(*object, cx), cx);
            }
            index
        };
        if all.len() > Linked::SHORT
            && let index = self.index.get_or_init(build)
            && let Some(found) = index.find(&any(wanted), |at| all[at].equal(wanted, cx), cx)
        {
            return found.is_some();
        }
        all.iter().any(|it| it.equal(wanted, cx))
    }
}
