//! Building the report, for the objects that are known to fail.

use alloc::{format, string::String, vec::Vec};

use super::{Options, Rules, decide::Suspects};
use crate::{
    ConstraintKind, Reason, Report, Violation,
    call::forget_recursions,
    context::{Cx, HashMap, HashSet},
    meta,
    notes::{CHARACTERS, Note},
    outcome::{Res, Stop, Try},
    report::{Path, Trail},
    scope::Scope,
    value::{Brief, Instance, Location, Shown, Task},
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
    let mut on_event = |event, course: &mut Course| {
        match event {
            Event::Unreadable(reason) => {
                findings.add(false, || Violation::unreadable(reason, course.trail.path()))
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
            Event::Object(..) => {}
        }
        Ok(())
    };
    let sought = addresses(suspects.objects.keys().filter(|_| !suspects.ids && !suspects.copies));
    let _ = Walker::new(cx, Wants::PATHS, &mut on_event).seeking(&sought).run(start);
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

/// The violations found so far.
pub(crate) struct Findings<'a> {
    cx: Cx<'a>,
    violations: Vec<Violation>,
    /// The positions of those that only follow from a key that leads nowhere.
    consequences: Vec<usize>,
    /// The invariants that the object at hand breaks.
    broken: Vec<(&'static meta::Class, usize)>,
    room: usize,
    omitted: usize,
}

impl<'a> Findings<'a> {
    pub(crate) fn new(cx: Cx<'a>, room: usize) -> Self {
        cx.state().explaining.set(true);

        Self {
            cx,
            violations: Vec::new(),
            consequences: Vec::new(),
            broken: Vec::new(),
            room: room.max(1),
            omitted: 0,
        }
    }

    pub(crate) fn is_empty(&self) -> bool {
        self.violations.is_empty()
    }

    /// In a full report, a key that leads nowhere takes the place of one of its consequences.
    pub(crate) fn add(&mut self, is_dangling_key: bool, violation: impl FnOnce() -> Violation) {
        if self.violations.len() == self.room {
            self.omitted += 1;
            let Some(at) = self.consequences.pop_if(|_| is_dangling_key) else { return };
            self.violations.remove(at);
        }
        self.violations.push(violation());
    }

    /// Adds the invariants that `object` breaks; with `local`, only those that need no scope.
    pub(crate) fn object(
        &mut self,
        object: Instance<'a>,
        rules: Rules,
        trail: &Trail,
        local: bool,
    ) {
        let cx = self.cx;
        self.broken.clear();
        object.all_parts(&mut |part| {
            let class = part.class();
            for (index, invariant) in class.invariants().iter().enumerate() {
                let check = |cx| part.check(object, Some(index), cx);
                let message =
                    |text: &mut String| drop(part.run(object, Task::Message(index, text), cx));
                // A class that is inherited twice is embedded twice, and each copy must hold.
                if !self.broken.contains(&(class, index))
                    && let Some(verdict) = self.violation(&check, local)
                {
                    self.broken.push((class, index));
                    self.explained(class, invariant, verdict, (&check, &message), trail);
                }
            }
            true
        });
        for rule in rules.of(object) {
            let at = |cx: Cx<'a>| cx.at(object.way.loose()).noting(cx.is_noting());
            let check = |cx| (rule.check)(object, at(cx)).0;
            if let Some(verdict) = self.violation(&check, local) {
                self.explained(
                    rule.class,
                    &rule.invariant,
                    verdict,
                    (&check, &|text| (rule.message)(object, text, at(cx))),
                    trail,
                );
            }
        }
    }

    /// The verdict, unless it is true.
    fn violation(&self, check: &dyn Fn(Cx<'a>) -> Res<bool>, local: bool) -> Option<Res<bool>> {
        let cx = self.cx;
        if local {
            forget_recursions(cx);
        }
        let verdict =
            if local { cx.without_scope(|| decide(check, cx))? } else { decide(check, cx) };
        (verdict != Ok(true)).then_some(verdict)
    }

    fn explained(
        &mut self,
        owner: &meta::Class,
        constraint: &'static meta::Invariant,
        verdict: Res<bool>,
        (check, message): (&dyn Fn(Cx<'a>) -> Res<bool>, &dyn Fn(&mut String)),
        trail: &Trail,
    ) {
        let (cx, before) = (self.cx, self.violations.len());
        self.add(constraint.kind() == ConstraintKind::Reference, || {
            let (notes, tainted) = cx.noted(|cx| _ = decide(check, cx));
            let mut text = String::new();
            cx.set_secret(trail.is_secret());
            cx.scoped(|| message(&mut text));
            let _ = cx.take_failure();
            let facts = notes.into_iter().map(|note| note.into_fact(trail.is_secret(), tainted));
            Violation::new(owner.name(), constraint, verdict, trail.path())
                .with(text, facts.collect())
        });
        if verdict == Err(Reason::DanglingKey.into()) && self.violations.len() > before {
            self.consequences.push(before);
        }
    }

    /// Adds that `object` has the id of `twin`, or that its id cannot be checked.
    fn duplicate(&mut self, object: Instance<'a>, twin: Try<Instance<'a>>, trail: &Trail) {
        let cx = self.cx;
        let Some(class) = object.class().with_id() else { return };
        // What keeps the scope from being known has its own violation.
        if matches!(twin, Err(Reason::Borrowed | Reason::Locked)) && Scope::of(cx).is_err() {
            return;
        }
        self.add(false, || {
            let names = class
                .properties()
                .iter()
                .filter(|property| property.is_id())
                .map(meta::Property::name);
            let name = names.collect::<Vec<_>>().join(", ");
            let (id, tainted) =
                cx.watching(|| object.id(cx).map(|id| Brief::of(Shown(&id.value, cx), CHARACTERS)));
            let _ = cx.take_failure();
            let note = |text, value, object| Note { text, value, object, harmless: false };
            let id = id.map(|id| note("id", id, None));
            let first = twin.ok().map(|twin| {
                note("first with it", twin.class().name().into(), Some(twin.location()))
            });
            let facts =
                id.into_iter().chain(first).map(|note| note.into_fact(trail.is_secret(), tainted));
            let text = format!("{}.allInstances()->isUnique({name})", class.name());
            let verdict = twin.map(|_| false).map_err(Into::into);
            Violation::implied(class, &name, ConstraintKind::Id, text, verdict, trail.path())
                .with(String::new(), facts.collect())
        });
    }

    /// Finds the path of each object that a fact shows.
    pub(crate) fn into_report(mut self, start: &'a dyn Root) -> Report {
        let facts = self.violations.iter_mut().flat_map(Violation::facts_mut);
        let objects: Vec<_> = facts.filter_map(|fact| fact.object).collect();
        let mut paths: HashMap<_, Option<Path>> =
            objects.into_iter().map(|object| (object, None)).collect();
        let mut missing = paths.len();
        if missing > 0 {
            let sought = addresses(paths.keys());
            let mut on_event = |event, course: &mut Course| {
                if let Event::Object(object, _) = event
                    && let Some(path @ None) = paths.get_mut(&object.location())
                {
                    *path = Some(course.trail.path());
                    missing -= 1;
                }
                if missing == 0 { Err(Stop::Done) } else { Ok(()) }
            };
            let _ = Walker::new(self.cx, Wants::PATHS, &mut on_event).seeking(&sought).run(start);
        }
        for fact in self.violations.iter_mut().flat_map(Violation::facts_mut) {
            fact.path = fact.object.take().and_then(|object| paths.get(&object).cloned().flatten());
        }
        Report::new(self.violations, self.omitted)
    }
}

fn decide<'a>(check: &dyn Fn(Cx<'a>) -> Res<bool>, cx: Cx<'a>) -> Res<bool> {
    let verdict = cx.scoped(|| check(cx));
    cx.take_failure().map_err(Into::into).and(verdict)
}

fn addresses<'l>(locations: impl Iterator<Item = &'l Location>) -> Vec<usize> {
    let mut addresses: Vec<_> = locations.map(|(address, _)| *address).collect();
    addresses.sort_unstable();
    addresses
}
