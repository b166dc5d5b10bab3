//! Building the report, for the objects that are known to fail.

use super::{
    Options, Rules,
    decide::Suspects,
    findings::{Findings, Rank, addresses},
};
use crate::{
    Report, Violation,
    context::{Cx, HashMap, HashSet},
    outcome::Try,
    scope::Scope,
    value::{Instance, Location},
    walk::{Course, Event, Root, Walker, Wants, root_of},
};

#[cold]
pub(super) fn report<'a>(
    start: &'a dyn Root,
    rules: Rules,
    options: Options,
    suspects: &Suspects,
    cx: Cx<'a>,
) -> Result<(), Report> {
    let (mut findings, mut reported) = (
        Findings::new(cx, options.max_violations),
        HashSet::with_capacity_and_hasher(suspects.objects.len(), Default::default()),
    );
    cx.state().warns.set(options.warnings);
    cx.state().has_secrets.set(suspects.secrets);
    findings.expect(suspects.objects.len());
    findings.without_contexts = options.without_contexts;
    let mut twins = Twins::default();
    let mut on_event = |event, course: &mut Course| {
        match event {
            Event::Unreadable(reason) => {
                findings.add(Rank::Error, || Violation::unreadable(reason, course.trail.path()))
            }
            Event::Object(object, _) if suspects.ids || suspects.has(object) => cx.scoped(|| {
                let twin = suspects.ids.then(|| twins.of(object, cx).transpose()).flatten();
                if (twin.is_some() || suspects.has(object)) && reported.insert(object.location()) {
                    // Keeps the address from being reused for another object, but no lock from a later object's queries.
                    if !cx.state().has_locked.get() {
                        cx.arena.keep_guards();
                    }
                    twin.inspect(|twin| findings.duplicate(object, *twin, &course.trail));
                    if suspects.has(object) {
                        findings.object(suspects.listed(object, cx), rules, &course.trail, false);
                    }
                }
            }),
            Event::Object(..) | Event::Objects(..) => {}
        }
        Ok(())
    };
    let sought = addresses(suspects.objects.keys().filter(|_| !suspects.ids && !suspects.copies));
    let _ = Walker::new(cx, Wants::PATHS, &mut on_event).seeking(&sought).run(start);
    findings.existential(rules);
    if findings.is_empty() { Ok(()) } else { Err(findings.into_report(start)) }
}

/// Finds the objects that repeat an id. A report has hash maps in another order than the scope.
#[derive(Default)]
struct Twins<'a> {
    /// For each id that several have, by its first object in the scope: the first in the report.
    firsts: HashMap<Location, Instance<'a>>,
}

impl<'a> Twins<'a> {
    /// The object that had this one's id first, if that is another; within an `Index`, any other that has it.
    fn of(&mut self, object: Instance<'a>, cx: Cx<'a>) -> Try<Option<Instance<'a>>> {
        let id = object.id(cx);
        cx.take_failure()?;
        let Some(id) = id else { return Ok(None) };
        let found = Scope::of(cx)?.first_two_with(&id, cx);
        // Another id that cannot be read has its own violation.
        let _ = cx.take_failure();
        let twin = match found {
            Some((first, second)) if root_of(cx).index().is_some() => {
                second.filter(|_| first.is_at(object)).unwrap_or(first)
            }
            Some((first, Some(_))) => {
                // It is kept beyond the cell that it may be in.
                cx.arena.keep_guards();
                *self.firsts.entry(first.location()).or_insert(object)
            }
            _ => return Ok(None),
        };
        Ok(Some(twin).filter(|twin| !twin.is_at(object)))
    }
}
