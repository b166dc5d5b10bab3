//! Deciding whether a model is valid: statically dispatched, without paths, and up to the first failure.

use super::{Visitor, Walker};
use crate::{
    OclModel, Reason,
    data::{Any, Instance, Key, Number, Obj, Reflect},
    eval::{Cx, Flow, Stop, Try, evaluate},
    model::{Class, holds},
    report::Trail,
};

#[inline]
pub(crate) fn is_valid<T: OclModel + ?Sized>(root: &T) -> bool {
    evaluate(root, |cx| {
        let mut walker = Walker::new(cx, Verdict { ids: Ids::default() });
        walker.root(root).and_then(|()| walker.finish()).is_ok()
    })
}

struct Verdict {
    ids: Ids,
}

impl<'a> Visitor<'a> for Verdict {
    #[inline(always)]
    fn object<C: Class<Data = C>>(&mut self, object: Obj<'a, C>, _: &mut Trail) -> Flow {
        let cx = object.cx();
        let valid = cx.scoped(|| {
            holds(object)
                && object
                    .data()
                    .and_then(|data| data.id(cx))
                    .is_none_or(|id| self.ids.are_unique(&id, cx))
        });
        if valid && cx.take_failure().is_ok() { Ok(()) } else { Err(Stop::Done) }
    }

    fn unreadable(&mut self, _: Reason, _: &mut Trail) -> Flow {
        Err(Stop::Done)
    }
}

/// What is known about the ids of a few classes. One object, or ids that ascend, need no index.
#[derive(Default)]
pub(super) struct Ids([(usize, Known); 8]);

#[derive(Clone, Copy, Default)]
enum Known {
    #[default]
    Nothing,
    AscendingTo(i128),
    One,
    Unique,
}

impl Ids {
    /// False if some id of the key's class, not necessarily this one, occurs twice.
    #[inline(always)]
    pub(super) fn are_unique<'a>(&mut self, id: &Key<'a>, cx: Cx<'a>) -> bool {
        let class = id.class.number();
        let slot = self.0.iter_mut().find(|slot| slot.0 == class || slot.0 == 0);
        let Some(slot) = slot.filter(|_| id.class.__parts.generic.is_none()) else {
            return by_index(id, cx);
        };
        let known = match (slot.1, &id.value) {
            (Known::Unique, _) => return true,
            (Known::AscendingTo(last), &Any::Number(Number::Integer(n))) if last < n => {
                Known::AscendingTo(n)
            }
            (Known::Nothing, &Any::Number(Number::Integer(n))) => Known::AscendingTo(n),
            (Known::Nothing, _) => Known::One,
            _ if by_index(id, cx) => Known::Unique,
            _ => return false,
        };
        *slot = (class, known);
        true
    }
}

fn by_index<'a>(id: &Key<'a>, cx: Cx<'a>) -> bool {
    cx.scope()
        .is_ok_and(|scope| scope.extent(id.class).is_none_or(|extent| !extent.has_duplicate_ids()))
}

/// The object that had this one's id first, if that is another.
pub(super) fn earlier_with_id<'a>(
    instance: Instance<'a>,
    id: &Key<'a>,
) -> Try<Option<Instance<'a>>> {
    let first = instance.cx.scope()?.extent(id.class).and_then(|extent| extent.with_id(&id.value));
    Ok(first.filter(|first| first.location() != instance.location()))
}
