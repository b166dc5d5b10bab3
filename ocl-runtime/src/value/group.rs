//! The elements of a built collection of objects, which may be known only by their numbers.

use alloc::vec::Vec;
use core::cell::RefCell;

use super::{Handle, Hashes, Hashing, Linked, store::ElementIndex};
use crate::{
    context::{Cx, Way},
    meta::Class,
};

/// Objects in order, with a hash index that is made when it is first needed.
#[derive(Clone, Default)]
pub struct Group<'a> {
    pub(super) handles: Vec<Handle<'a>>,
    index: RefCell<Index>,
}

#[derive(Clone, Default)]
struct Index {
    /// How many of the objects it has.
    count: usize,
    identity: Identity,
    /// For each object, a hash that only equal ones have.
    marks: Hashes,
    /// Takes the place of those with `Identity::Other`.
    positions: ElementIndex,
}

/// What tells the objects of a group apart.
#[derive(Clone, Copy, Default)]
enum Identity {
    /// Their numbers in the scope. That takes all but one to be `DISTINCT`.
    Number { all_distinct: bool },
    /// Their addresses, as they are of this class, which has no key.
    Address(&'static Class),
    #[default]
    Other,
}

impl Identity {
    fn of(first: Handle<'_>) -> Self {
        match first.class() {
            class if !class.has_key() && !first.way.is(Way::DISTINCT) => Self::Address(class),
            _ => Self::Number { all_distinct: true },
        }
    }

    /// The mark of one more object, unless that needs another identity.
    #[inline(always)]
    fn mark(&mut self, object: Handle<'_>) -> Option<u64> {
        let way = object.way;
        let unmixed = match self {
            Self::Number { .. } if way.is(Way::LISTED) && way.is(Way::DISTINCT) => way.number(),
            Self::Number { all_distinct: all @ true } if way.is(Way::LISTED) => {
                *all = false;
                way.number()
            }
            Self::Address(class) if !way.is(Way::TRACKING | Way::OLD) => {
                Some(object.instance_inline()).filter(|it| it.class() == *class)?.address()
            }
            _ => return None,
        };
        // Both steps can be undone, so no two objects share a mark.
        let mixed = (unmixed as u64).wrapping_mul(0x9e37_79b9_7f4a_7c15);
        Some(mixed ^ mixed >> 32)
    }
}

impl<'a> Group<'a> {
    pub(super) fn of(handles: Vec<Handle<'a>>) -> Self {
        Self { handles, ..Self::default() }
    }

    pub(super) fn clear(&mut self) {
        self.handles.clear();
        self.index.get_mut().count = 0;
    }

    pub(super) fn includes(&self, wanted: Handle<'a>, cx: Cx<'a>) -> bool {
        match self.handles.len() > Linked::SHORT {
            true => self.index.borrow_mut().has(&self.handles, wanted, false, cx),
            false => self.handles.iter().any(|it| it.equal(wanted, cx)),
        }
    }

    /// Tells whether the object is none of these. If so, it must be added next.
    #[inline(always)]
    pub(super) fn is_new(&mut self, object: Handle<'a>, cx: Cx<'a>) -> bool {
        if self.handles.len() <= 8 && object.way.is(Way::LISTED) {
            return !self.handles.iter().any(|it| it.equal(object, cx));
        }
        let index = self.index.get_mut();
        if index.count == self.handles.len()
            && let Some(mark) = index.identity.mark(object)
        {
            let is_new = index.marks.insert(mark);
            index.count += usize::from(is_new);
            return is_new;
        }
        !index.has(&self.handles, object.aside(), true, cx)
    }
}

impl Index {
    /// Whether `wanted` is among `all`, which are not empty. If not, `adds` takes it for the next.
    #[inline(never)]
    fn has<'a>(&mut self, all: &[Handle<'a>], wanted: Handle<'a>, adds: bool, cx: Cx<'a>) -> bool {
        if self.count == 0 {
            self.identity = Identity::of(all[0]);
            self.marks.clear();
        }
        let found =
            self.has_mark(all, wanted, adds).or_else(|| self.has_equal(all, wanted, adds, cx));
        let found = found.unwrap_or_else(|| all.iter().any(|it| it.equal(wanted, cx)));
        self.count = all.len() + usize::from(adds && !found);
        found
    }

    fn has_mark(&mut self, all: &[Handle<'_>], wanted: Handle<'_>, adds: bool) -> Option<bool> {
        for object in &all[self.count..] {
            self.marks.insert(self.identity.mark(*object)?);
        }
        Some(match adds {
            true => !self.marks.insert(self.identity.mark(wanted)?),
            false => self.marks.contains({ self.identity }.mark(wanted)?),
        })
    }

    /// `None` if the hashes could mislead.
    fn has_equal<'a>(
        &mut self,
        all: &[Handle<'a>],
        wanted: Handle<'a>,
        adds: bool,
        cx: Cx<'a>,
    ) -> Option<bool> {
        if !matches!(core::mem::take(&mut self.identity), Identity::Other) {
            self.positions.reset(all.len());
            self.count = 0;
        }
        let hash =
            |it: Handle<'a>| move |hashing: &mut Hashing<'_>| it.instance().hash(hashing, cx);
        let is_equal = |it: Handle<'a>| move |at: usize| all[at].equal(it, cx);
        for (position, &object) in all.iter().enumerate().skip(self.count) {
            self.positions.add(position, hash(object), is_equal(object))?;
        }
        let found = match adds {
            true => self.positions.add(all.len(), hash(wanted), is_equal(wanted)),
            false => self.positions.find(hash(wanted), is_equal(wanted)),
        };
        Some(found?.is_some())
    }
}
