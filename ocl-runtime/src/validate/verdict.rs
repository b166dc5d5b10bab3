//! Deciding whether a model is valid: statically dispatched, without paths, and up to the first failure.

use core::hint::black_box;

use super::{Event, Visitor, Walker};
use crate::{
    OclModel, Reason,
    data::{Instance, Key, Obj, Reflect},
    eval::{Cx, Flow, Root, Stop, Try, evaluate, into_small_integer, small_integer},
    meta,
    model::{Class, holds},
};

#[cfg_attr(not(debug_assertions), inline(always))]
pub(crate) fn is_valid<T: OclModel + ?Sized>(root: &T) -> bool {
    decide(root, Everything)
}

/// Which of the objects on a walk have their invariants checked.
pub(super) trait Share {
    const TAKES_LOCKS: bool = true;

    fn holds<C: Class>(&mut self, object: Obj<'_, C>) -> bool;

    /// Whether ids are compared as well.
    fn has_ids(&self) -> bool {
        true
    }
}

struct Everything;

impl Share for Everything {
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn holds<C: Class>(&mut self, object: Obj<'_, C>) -> bool {
        holds(object)
    }
}

#[cfg_attr(not(debug_assertions), inline(always))]
pub(super) fn decide<T: OclModel + ?Sized, S: Share>(root: &T, share: S) -> bool {
    evaluate(
        root,
        #[cfg_attr(not(debug_assertions), inline(always))]
        |cx| {
            if !S::TAKES_LOCKS {
                cx.refuse_locks();
            }
            let mut others = Ids::default();
            let mut walker =
                Walker::new(cx, Verdict { share, first: Slot::default(), others: &mut others });
            if walker.root(root).is_err() {
                return false;
            }
            // Rare work gets a copy, so that a flat value's walker never has to be in memory.
            if walker.has_put_off()
                || walker.visitor.first.known == Known::Unsure
                || walker.visitor.others.unsure
            {
                return conclude(black_box(walker));
            }
            cx.take_failure().is_ok()
        },
    )
}

/// An index of ids keeps every lock in scope, so it is made when no query will run any more.
#[inline(never)]
fn conclude<S: Share>(mut walker: Walker<'_, Verdict<'_, S>>) -> bool {
    let cx = walker.cx();
    walker.finish().is_ok()
        && walker.visitor.first.is_indexed(cx)
        && walker.visitor.others.are_indexed(cx)
        && cx.take_failure().is_ok()
}

struct Verdict<'i, S> {
    share: S,
    /// The ids of the first class that has any. The rest lie apart, which keeps the walker small.
    first: Slot,
    others: &'i mut Ids,
}

impl<'a, S: Share> Visitor<'a> for Verdict<'_, S> {
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn object<C: Class<Data = C>>(&mut self, object: Obj<'a, C>) -> Flow {
        let cx = object.cx();
        if !self.share.holds(object) {
            return Err(Stop::Done);
        }
        let guards = cx.guards();
        if let Some(data) = object.data().filter(|_| self.share.has_ids())
            && let Some(Key { class, value }) = data.id(cx)
        {
            #[expect(
                clippy::manual_ok_err,
                reason = "here the optimiser sees that no `Any` is dropped"
            )]
            let small = match into_small_integer(value) {
                Ok(id) => Some(id),
                Err(_other) => None,
            };
            if self.first.suits(class) {
                self.first.note(class, small);
            } else {
                self.others.note(class, small);
            }
        }
        cx.release_to(guards);
        Ok(())
    }

    fn unreadable(&mut self, _: Reason) -> Flow {
        Err(Stop::Done)
    }
}

/// What is known about the ids of a few classes. One object, or ids that ascend, need no index.
#[derive(Default)]
pub(super) struct Ids {
    classes: Option<[Slot; 8]>,
    /// Whether an index is needed for some class, and whether for one that is not listed.
    unsure: bool,
    unlisted: bool,
}

#[derive(Clone, Copy, Default, PartialEq)]
enum Known {
    #[default]
    Nothing,
    AscendingTo(i64),
    One,
    Unsure,
}

#[derive(Clone, Copy, Default)]
struct Slot {
    class: Option<&'static meta::Class>,
    known: Known,
}

impl Slot {
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn suits(&self, class: &'static meta::Class) -> bool {
        self.class.is_none_or(|own| core::ptr::eq(own, class) || own == class)
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn note(&mut self, class: &'static meta::Class, small: Option<i64>) {
        self.class = Some(class);
        self.known = match (self.known, small) {
            (Known::AscendingTo(last), Some(n)) if last < n => Known::AscendingTo(n),
            (Known::Nothing, n) => n.map_or(Known::One, Known::AscendingTo),
            _ => Known::Unsure,
        };
    }

    fn is_indexed(&self, cx: Cx<'_>) -> bool {
        self.known != Known::Unsure || self.class.is_none_or(|class| by_index(class, cx))
    }
}

impl Ids {
    /// False if only an index can tell whether this id has occurred before.
    #[inline]
    fn note(&mut self, class: &'static meta::Class, small: Option<i64>) -> bool {
        let slots = self.classes.get_or_insert_default();
        let Some(slot) = slots.iter_mut().find(|slot| slot.suits(class)) else {
            (self.unsure, self.unlisted) = (true, true);
            return false;
        };
        slot.note(class, small);
        self.unsure |= slot.known == Known::Unsure;
        slot.known != Known::Unsure
    }

    /// False if some id of the key's class, not necessarily this one, occurs twice.
    pub(super) fn are_unique<'a>(&mut self, id: &Key<'a>, cx: Cx<'a>) -> bool {
        self.note(id.class, small_integer(&id.value)) || by_index(id.class, cx)
    }

    /// Whether all ids that were noted are unique.
    fn are_indexed(&self, cx: Cx<'_>) -> bool {
        if self.unlisted {
            return cx.scope().is_ok_and(|scope| !scope.has_duplicate_ids());
        }
        self.classes.iter().flatten().all(|slot| slot.is_indexed(cx))
    }
}

/// Whether no id occurs twice. It is an evaluation of its own, so that its locks go with it.
pub(super) fn ids_are_unique<'a>(root: impl Root<'a> + Copy + 'a) -> bool {
    evaluate(root, |cx| {
        let mut ids = Ids::default();
        let walked = super::walk(&root, cx, false, &mut |event, _| {
            let Event::Object(Instance { whole, cx }) = event else { return Err(Stop::Done) };
            cx.scoped(|| whole.id(cx).map(|id| ids.note(id.class, small_integer(&id.value))));
            Ok(())
        });
        walked.is_ok() && ids.are_indexed(cx) && cx.take_failure().is_ok()
    })
}

fn by_index(class: &'static meta::Class, cx: Cx<'_>) -> bool {
    cx.scope()
        .is_ok_and(|scope| scope.extent(class).is_none_or(|extent| !extent.has_duplicate_ids()))
}

/// The object that had this one's id first, if that is another.
pub(super) fn earlier_with_id<'a>(
    instance: Instance<'a>,
    id: &Key<'a>,
) -> Try<Option<Instance<'a>>> {
    let first = instance.cx.scope()?.extent(id.class).and_then(|extent| extent.with_id(&id.value));
    Ok(first.filter(|first| first.location() != instance.location()))
}
