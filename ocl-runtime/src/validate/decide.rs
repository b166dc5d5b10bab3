//! The one pass that checks every object, and remembers those that fail.

use super::{Options, Rules, explain, ids::IdOrder};
use crate::{
    Report,
    call::forget_recursions,
    context::{Cx, Way},
    outcome::Stop,
    scope::Scope,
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
    /// Which, unless the pass has stopped at the first, with the hints at their numbers.
    /// It has no seed, as the first of a process allocates, and nobody chooses the keys.
    pub objects: hashbrown::HashMap<Location, usize, foldhash::quality::FixedState>,
    /// Whether objects that were copied out of a `Cell` are among them, whose addresses do not last.
    pub copies: bool,
    pub unreadable: bool,
    pub ids: bool,
    /// Whether the pass has met objects in a sensitive field.
    pub secrets: bool,
}

impl Suspects {
    pub fn is_empty(&self) -> bool {
        !self.any_object && !self.unreadable && !self.ids
    }

    /// The object as the scope lists it, from which each step is short.
    pub fn listed<'a>(&self, object: Instance<'a>, cx: Cx<'a>) -> Instance<'a> {
        let hint = self.objects.get(&object.location());
        let hinted = hint.map(|number| Instance { way: object.way.numbered(*number), ..object });
        hinted
            .zip(Scope::if_built(cx))
            .and_then(|(hinted, scope)| scope.listed(hinted))
            .unwrap_or(object)
    }

    pub fn has(&self, object: Instance<'_>) -> bool {
        self.objects.contains_key(&object.location())
            || (self.copies && object.way.is(Way::GUARDED))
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
            cx.state().warns.set(options.warnings);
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
        let (mut suspects, mut ids, rules) = (Suspects::default(), IdOrder::default(), self.rules);
        let (stops, checks_ids) = (share.stops, share.ids);
        let has_rules = !rules.is_empty();
        let sees_all = has_rules || share.claims.is_some();
        // What is checked alone may have the id of any other object in the scope.
        ids.unsure = share.ids && self.scope.index().is_some();
        let wants = Wants {
            all: sees_all,
            with_id: sees_all || share.ids,
            broken: share.claims.is_none(),
            scope: core::ptr::addr_eq(start, self.scope) && self.scope.index().is_none(),
            ..Wants::ALL
        };
        let mut judge = |object: Instance<'a>,
                         holds: Option<bool>,
                         suspects: &mut Suspects,
                         ids: &mut IdOrder| {
            let holds = match &mut share.claims {
                Some(claims) => !claims(object) || object.holds(cx),
                None => holds.unwrap_or_else(|| object.holds(cx)),
            };
            if !holds || (has_rules && !rules.hold_for(object, cx)) {
                suspects.any_object = true;
                suspects
                    .objects
                    .extend((!share.stops).then(|| (object.location(), object.way.number())));
                suspects.copies |= cx.state().has_copied.get() && object.way.is(Way::GUARDED);
            }
            if share.ids && !ids.unsure {
                ids.note(object, cx);
            }
            if share.stops && !suspects.is_empty() { Err(Stop::Done) } else { Ok(()) }
        };
        // Once the scope lists the objects, going through that list costs less than the walk.
        let mut rest = None;
        let mut on_event = |event, course: &mut Course| {
            let Event::Object(object, holds) = event else {
                suspects.unreadable = true;
                return if stops { Err(Stop::Done) } else { Ok(()) };
            };
            judge(object, Some(holds), &mut suspects, &mut ids)?;
            course.wants.with_id = sees_all || (checks_ids && !ids.unsure);
            if course.wants.scope && cx.state().has_scope.get() {
                course.wants.scope = false;
                rest = Scope::if_built(cx).and_then(|scope| scope.after(object));
            }
            if rest.is_some() { Err(Stop::Done) } else { Ok(()) }
        };
        let mut flow = Walker::new(cx, wants, &mut on_event).run(start);
        if let Some(mut rest) = rest {
            let scope = Scope::if_built(cx);
            // The scope tells of all ids at once. It does so before the links take more memory.
            if let Some(scope) = scope.filter(|_| checks_ids) {
                scope.has_sound_ids(cx);
                ids.unsure = true;
            }
            let are_sound = scope.is_some_and(|scope| scope.has_sound_keys(cx));
            // What could not be read fails again, for the object that it belongs to.
            cx.state().keys_are_sound.set(cx.take_failure().is_ok() && are_sound);
            flow = rest.try_for_each(|object| match (!sees_all).then(|| object.holds(cx)) {
                Some(true) => Ok(()),
                holds => judge(object, holds, &mut suspects, &mut ids),
            });
        }
        if flow.is_ok() {
            suspects.any_object |= has_rules && !rules.hold_for_scope(cx);
            suspects.ids = !ids.are_unique(cx) | cx.take_failure().is_err();
        }
        suspects.secrets = cx.state().has_secrets.get();
        suspects
    }
}
