//! Building the report, once a model is known to be invalid.

use alloc::{format, string::String, vec::Vec};

use super::{Dynamic, Event, Ids, Options, Walker, earlier_with_id, verdict::ids_are_unique};
use crate::{
    ConstraintKind, Reason, Report, Violation,
    data::{Any, Brief, HashMap, HashSet, Instance},
    eval::{CHARACTERS, Cx, Message, Note, Res, Root, Stop, evaluate},
    meta,
    model::Task,
    report::{Path, Trail},
};

/// An invariant that a rule file adds to a class.
pub struct Rule {
    pub class: fn() -> &'static meta::Class,
    pub invariant: meta::Invariant,
    /// Evaluates it for an object of the class; with `true`, taking notes.
    pub check: for<'a> fn(Instance<'a>, bool) -> Res<bool>,
    pub message: for<'a> fn(Instance<'a>, &mut Message<'a>),
}

impl Rule {
    fn applies_to(&self, instance: Instance<'_>) -> bool {
        instance.class().conforms_to((self.class)())
    }

    pub(crate) fn holds_for(&self, instance: Instance<'_>) -> bool {
        !self.applies_to(instance) || {
            let verdict = instance.cx.scoped(|| (self.check)(instance, false));
            instance.cx.take_failure().is_ok() && verdict == Ok(true)
        }
    }
}

/// Calls `f` for each object under `root` and each cell that cannot be read.
pub(crate) fn walk<'a>(
    root: &dyn Root<'a>,
    cx: Cx<'a>,
    paths: bool,
    f: &mut dyn FnMut(Event<'a>, &mut Trail) -> crate::eval::Flow,
) -> crate::eval::Flow {
    let visitor = Dynamic::new(f);
    let mut walker = Walker::new(cx, if paths { visitor.with_paths() } else { visitor });
    root.walk(&mut walker)?;
    walker.finish()
}

/// Reports on the objects under `root`; only on those that `suspect` picks, if the rest are known to hold.
pub(crate) fn report<'a>(
    root: impl Root<'a> + Copy + 'a,
    rules: &'static [Rule],
    options: Options,
    suspect: &dyn Fn(Instance<'a>) -> bool,
) -> Result<(), Report> {
    let unique = ids_are_unique(root);
    evaluate(root, |cx| report_in(&root, cx, rules, options, suspect, unique))
}

fn report_in<'a>(
    root: &dyn Root<'a>,
    cx: Cx<'a>,
    rules: &'static [Rule],
    options: Options,
    suspect: &dyn Fn(Instance<'a>) -> bool,
    unique: bool,
) -> Result<(), Report> {
    let mut findings = Findings::new(cx, options.max_violations);
    let (mut ids, mut reported) = (Ids::default(), HashSet::default());
    let _ = walk(root, cx, true, &mut |event, trail| {
        match event {
            Event::Unreadable(reason) => {
                findings.add(|| Violation::unreadable(reason, trail.path()))
            }
            Event::Object(instance) => cx.scoped(|| {
                let id =
                    instance.whole.id(instance.cx).filter(|id| !unique && !ids.are_unique(id, cx));
                let twin = id.as_ref().and_then(|id| earlier_with_id(instance, id).transpose());
                let broken_id = cx.take_failure().err().map(Err).or(twin);
                let holds = || {
                    instance.whole.holds(instance.cx)
                        && rules.iter().all(|rule| rule.holds_for(instance))
                };
                let broken = suspect(instance) && !holds();
                if (broken || broken_id.is_some()) && reported.insert(instance.location()) {
                    // Keeps the address from being reused for another object, but no lock
                    // from a later object's queries.
                    if !cx.has_taken_locks() {
                        cx.pin();
                    }
                    broken_id.inspect(|twin| findings.duplicate(instance, *twin, trail));
                    if broken {
                        findings.object(instance, rules, trail, false);
                    }
                }
            }),
        }
        Ok(())
    });
    if findings.is_empty() { Ok(()) } else { Err(findings.into_report(root)) }
}

/// The violations found so far.
pub(crate) struct Findings<'a> {
    cx: Cx<'a>,
    violations: Vec<Violation>,
    room: usize,
    omitted: usize,
}

impl<'a> Findings<'a> {
    pub(crate) fn new(cx: Cx<'a>, room: usize) -> Self {
        cx.start_explaining();
        Self { cx, violations: Vec::new(), room: room.max(1), omitted: 0 }
    }

    pub(crate) fn is_empty(&self) -> bool {
        self.violations.is_empty()
    }

    pub(crate) fn add(&mut self, violation: impl FnOnce() -> Violation) {
        if self.violations.len() < self.room {
            self.violations.push(violation());
        } else {
            self.omitted += 1;
        }
    }

    /// Adds the invariants that `instance` breaks; with `local`, only those that need no scope.
    pub(crate) fn object(
        &mut self,
        instance: Instance<'a>,
        rules: &'static [Rule],
        trail: &mut Trail,
        local: bool,
    ) {
        let Instance { whole, cx } = instance;
        for class in instance.class().lineage() {
            for (index, invariant) in class.invariants().iter().enumerate() {
                let check = |_| match whole.run(cx, class, Task::Invariant(index)) {
                    Some(verdict) => verdict.map(|verdict| matches!(verdict, Any::Boolean(true))),
                    None => Err(Reason::WrongType.into()),
                };
                let message = |message: &mut Message<'a>| {
                    drop(whole.run(cx, class, Task::Message(index, message)))
                };
                self.constraint(class.name(), invariant, &check, &message, trail, local);
            }
        }
        for rule in rules.iter().filter(|rule| rule.applies_to(instance)) {
            let (check, message) =
                (|notes| (rule.check)(instance, notes), |m: &mut _| (rule.message)(instance, m));
            self.constraint((rule.class)().name(), &rule.invariant, &check, &message, trail, local);
        }
    }

    fn constraint(
        &mut self,
        owner: &str,
        constraint: &'static meta::Invariant,
        check: &dyn Fn(bool) -> Res<bool>,
        message: &dyn Fn(&mut Message<'a>),
        trail: &mut Trail,
        local: bool,
    ) {
        let cx = self.cx;
        let decide = |notes| {
            let verdict = cx.scoped(|| check(notes));
            cx.take_failure().map_err(Into::into).and(verdict)
        };
        let verdict = if local { cx.without_scope(|| decide(false)) } else { Some(decide(false)) };
        let Some(verdict) = verdict.filter(|verdict| *verdict != Ok(true)) else { return };
        self.add(|| {
            let (_, notes, tainted) = cx.traced(|| decide(true));
            let mut text = Message { cx, text: String::new(), secret: trail.is_secret() };
            message(&mut text);
            let _ = cx.take_failure();
            let notes = notes.into_iter().map(|note| note.into_fact(trail.is_secret(), tainted));
            Violation::new(owner, constraint, verdict, trail.path())
                .with(text.text, notes.collect())
        });
    }

    /// Adds that `instance` has the id of `twin`, or that its id cannot be checked.
    fn duplicate(
        &mut self,
        instance: Instance<'a>,
        twin: Result<Instance<'a>, Reason>,
        trail: &mut Trail,
    ) {
        let cx = self.cx;
        let Some(class) = instance.class().lineage().into_iter().find(|class| class.__parts.has_id)
        else {
            return;
        };
        // What keeps the scope from being known has its own violation.
        if matches!(twin, Err(Reason::Borrowed | Reason::Locked)) && cx.scope().is_err() {
            return;
        }
        self.add(|| {
            let names = class
                .properties()
                .iter()
                .filter(|property| property.is_id())
                .map(meta::Property::name);
            let name = names.collect::<Vec<_>>().join(", ");
            let (id, tainted) = cx.watching(|| {
                instance.whole.id(instance.cx).map(|id| Brief::of(id.value, CHARACTERS))
            });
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
    pub(crate) fn into_report(mut self, root: &dyn Root<'a>) -> Report {
        let facts = self.violations.iter_mut().flat_map(Violation::facts_mut);
        let mut paths: HashMap<_, Option<Path>> =
            facts.filter_map(|fact| Some((fact.object?, None))).collect();
        let mut missing = paths.len();
        if missing > 0 {
            let _ = walk(root, self.cx, true, &mut |event, trail| {
                if let Event::Object(instance) = event
                    && let Some(path @ None) = paths.get_mut(&instance.location())
                {
                    *path = Some(trail.path());
                    missing -= 1;
                }
                if missing == 0 { Err(Stop::Done) } else { Ok(()) }
            });
        }
        for fact in self.violations.iter_mut().flat_map(Violation::facts_mut) {
            fact.path = fact.object.take().and_then(|object| paths.get(&object).cloned().flatten());
        }
        Report::new(self.violations, self.omitted)
    }
}
