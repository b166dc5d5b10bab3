//! The one pass that checks every object, and remembers those that fail.

use super::{Options, Rules, explain, ids::Ids};
use crate::{
    Report,
    call::forget_recursions,
    context::{Cx, HashSet, Way},
    outcome::Stop,
    value::{Instance, Location},
    walk::{Course, Event, Root, Walker, Wants, evaluate},
};

/// A validation: of the objects under `start`, within `scope`.
#[derive(Clone, Copy)]
pub(crate) struct Validation<'v> {
    pub scope: &'v dyn Root,
    pub start: &'v dyn Root,
    pub rules: Rules,
}

/// What the pass could not show to be valid.
#[derive(Default)]
pub(super) struct Suspects {
    pub any_object: bool,
    /// Which, unless the pass has stopped at the first.
    pub objects: HashSet<Location>,
    /// Whether objects that were copied out of a `Cell` are among them, whose addresses do not last.
    pub copies: bool,
    pub unreadable: bool,
    pub ids: bool,
}

impl Suspects {
    pub fn is_empty(&self) -> bool {
        !self.any_object && !self.unreadable && !self.ids
    }

    pub fn has(&self, object: Instance<'_>) -> bool {
        self.objects.contains(&object.location()) || (self.copies && object.way.is(Way::GUARDED))
    }
}

/// Which objects a pass checks.
pub(super) struct Share<'s> {
    /// Absent for all.
    pub claims: Option<&'s mut dyn FnMut(Instance<'_>) -> bool>,
    pub ids: bool,
    /// Whether it ends at the first failure.
    pub stops: bool,
}

impl<'v> Validation<'v> {
    pub fn of(root: &'v dyn Root, rules: Rules) -> Self {
        Self { scope: root, start: root, rules }
    }

    pub fn is_valid(self) -> bool {
        evaluate(self.scope, |cx, _| {
            self.decide(self.start, Share { claims: None, ids: true, stops: true }, cx).is_empty()
        })
    }

    pub fn run(self, options: Options) -> Result<(), Report> {
        let outcome = evaluate(self.scope, |cx, _| {
            let suspects =
                self.decide(self.start, Share { claims: None, ids: true, stops: false }, cx);
            if suspects.is_empty() {
                return Ok(Ok(()));
            }
            // The locks that are still held must go before a query runs again.
            if cx.state().has_locked.get() {
                return Err(suspects);
            }
            forget_recursions(cx);
            Ok(explain::report(self.start, self.rules, options, &suspects, cx))
        });
        outcome.unwrap_or_else(|suspects| self.explain(options, &suspects))
    }

    pub(super) fn explain(self, options: Options, suspects: &Suspects) -> Result<(), Report> {
        evaluate(self.scope, |cx, _| explain::report(self.start, self.rules, options, suspects, cx))
    }

    pub(super) fn decide<'a>(
        &self,
        start: &'a dyn Root,
        mut share: Share<'_>,
        cx: Cx<'a>,
    ) -> Suspects {
        let (mut suspects, mut ids, rules) = (Suspects::default(), Ids::default(), self.rules);
        let sees_all = !rules.is_empty() || share.claims.is_some();
        // What is checked alone may have the id of any other object in the scope.
        ids.unsure = share.ids && self.scope.index().is_some();
        let wants = Wants {
            all: sees_all,
            with_id: sees_all || share.ids,
            broken: share.claims.is_none(),
            paths: false,
            keeps: false,
        };
        let mut on_event = |event, course: &mut Course| {
            match event {
                Event::Unreadable(_) => suspects.unreadable = true,
                Event::Object(object, mut holds) => {
                    if let Some(claims) = &mut share.claims {
                        holds = !claims(object) || object.holds(cx);
                    }
                    if !holds || (!rules.is_empty() && !rules.hold_for(object, cx)) {
                        suspects.any_object = true;
                        suspects.objects.extend((!share.stops).then(|| object.location()));
                        suspects.copies |=
                            cx.state().has_copied.get() && object.way.is(Way::GUARDED);
                    }
                    if share.ids && !ids.unsure {
                        ids.note(object, cx);
                    }
                    course.wants.with_id = sees_all || (share.ids && !ids.unsure);
                }
            }
            if share.stops && !suspects.is_empty() { Err(Stop::Done) } else { Ok(()) }
        };
        if Walker::new(cx, wants, &mut on_event).run(start).is_ok() {
            suspects.ids = !ids.are_unique(cx) || cx.take_failure().is_err();
        }
        suspects
    }
}
