//! Telling whether ids are unique. One object, or ids that ascend, need no index.

use crate::{context::Cx, meta, scope::Scope, value::Instance};

/// How many classes are followed without an index.
const CLASSES: usize = 8;

/// What is known about the ids that a walk has met.
#[derive(Default)]
pub(super) struct IdOrder {
    /// For each class, its latest id; absent if that was its first and no small integer.
    classes: [Option<(&'static meta::Class, Option<i64>)>; CLASSES],
    /// Whether only an index can tell.
    pub unsure: bool,
}

impl IdOrder {
    #[inline]
    pub fn note<'a>(&mut self, object: Instance<'a>, cx: Cx<'a>) {
        let any = || object.id(cx).map(|id| (id.class, None));
        let id =
            cx.scoped(|| object.small_id(cx).map(|(class, id)| (class, Some(id))).or_else(any));
        self.unsure |= cx.take_failure().is_err();
        let Some((class, small)) = id else { return };
        match self.classes.iter_mut().find(|slot| slot.is_none_or(|(own, _)| own == class)) {
            Some(slot @ None) => *slot = Some((class, small)),
            Some(Some((_, latest @ Some(_)))) if *latest < small => *latest = small,
            _ => self.unsure = true,
        }
    }

    /// An index keeps every lock in scope, so this is for when no query will run any more.
    pub fn are_unique(&self, cx: Cx<'_>) -> bool {
        !self.unsure || Scope::of(cx).is_ok_and(|scope| scope.has_sound_ids(cx))
    }
}
