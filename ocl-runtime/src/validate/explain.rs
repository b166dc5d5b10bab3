//! Building the report, for the objects that are known to fail.

use super::{
    Options, Rules,
    decide::Suspects,
    findings::{Findings, Rank, addresses},
};
use crate::{
    Report, Violation,
    context::{Cx, HashSet},
    outcome::Try,
    scope::Scope,
    value::Instance,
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
    findings.expect(suspects.objects.len());
    findings.without_contexts = options.without_contexts;
    let mut on_event = |event, course: &mut Course| {
        match event {
            Event::Unreadable(reason) => {
                findings.add(Rank::Error, || Violation::unreadable(reason, course.trail.path()))
            }
            Event::Object(object, _) if suspects.ids || suspects.has(object) => cx.scoped(|| {
                let twin = suspects.ids.then(|| other_with_id(object, cx).transpose()).flatten();
                if (twin.is_some() || suspects.has(object)) && reported.insert(object.location()) {
                    // Keeps the address from being reused for another object, but no lock from a later object's queries.
                    if !cx.state().has_locked.get() {
                        cx.arena.pin();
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

/// The object that had this one's id first, if that is another; within an `Index`, any other that has it.
fn other_with_id<'a>(object: Instance<'a>, cx: Cx<'a>) -> Try<Option<Instance<'a>>> {
    let id = object.id(cx);
    cx.take_failure()?;
    let Some(id) = id else { return Ok(None) };
    let scope = Scope::of(cx)?;
    let first = scope
        .with_id(id.class, &id.value, cx)
        .filter(|first| first.location() != object.location());
    Ok(if first.is_none() && root_of(cx).index().is_some() {
        scope.later_with_id(object, &id, cx)
    } else {
        first
    })
}
