//! Turning what is broken into violations, with their facts, messages and fields.

use alloc::{format, string::String, vec::Vec};

use super::{Rules, rule::is_wanted};
use crate::{
    ConstraintKind, Reason, Report, Severity, Violation,
    call::forget_recursions,
    context::{Cx, HashMap},
    meta,
    notes::{CHARACTERS, Note},
    outcome::{Res, Stop, Try},
    report::{Fields, Path, Trail},
    scope::Scope,
    value::{Brief, Instance, Location, Shown, Task},
    walk::{Course, Event, Root, Walker, Wants},
};

/// In a full report, a violation takes the place of one that it says more than.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Rank {
    Warning,
    /// It only follows from a key that leads nowhere.
    Consequence,
    Error,
    DanglingKey,
}

/// The violations found so far.
pub(crate) struct Findings<'a> {
    cx: Cx<'a>,
    /// `None` where one has given up its place.
    violations: Vec<Option<Violation>>,
    /// The positions of those that may give it up.
    warnings: Vec<usize>,
    consequences: Vec<usize>,
    /// The positions of those whose fields the objects in their facts may narrow.
    coarse: Vec<usize>,
    /// As that of `Options`.
    pub without_contexts: bool,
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
            warnings: Vec::new(),
            consequences: Vec::new(),
            coarse: Vec::new(),
            without_contexts: false,
            broken: Vec::new(),
            room: room.max(1),
            omitted: 0,
        }
    }

    /// Makes room for the violations of so many objects, which often have two.
    pub(super) fn expect(&mut self, objects: usize) {
        self.violations.reserve(self.room.min(2 * objects));
    }

    pub(crate) fn is_empty(&self) -> bool {
        self.violations.is_empty()
    }

    pub(crate) fn add(&mut self, rank: Rank, violation: impl FnOnce() -> Violation) {
        if self.room > 0 {
            self.room -= 1;
        } else {
            self.omitted += 1;
            let lesser = self.warnings.pop_if(|_| rank != Rank::Warning);
            let lesser = lesser.or_else(|| self.consequences.pop_if(|_| rank == Rank::DanglingKey));
            let Some(at) = lesser else { return };
            self.violations[at] = None;
        }
        match rank {
            Rank::Warning => self.warnings.push(self.violations.len()),
            Rank::Consequence => self.consequences.push(self.violations.len()),
            Rank::Error | Rank::DanglingKey => {}
        }
        self.violations.push(Some(violation()));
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
                if is_wanted(invariant, cx)
                    && !self.broken.contains(&(class, index))
                    && let Some(verdict) = self.violation(&check, local)
                {
                    self.broken.push((class, index));
                    self.explained((object, class), invariant, verdict, (&check, &message), trail);
                }
            }
            true
        });
        for (rule, check, tell) in rules.of(object, cx) {
            let at = |cx: Cx<'a>| cx.at(object.way.loose()).noting(cx.is_noting());
            let check = |cx| check(object, at(cx)).0;
            if let Some(verdict) = self.violation(&check, local) {
                self.explained(
                    (object, rule.class),
                    &rule.invariant,
                    verdict,
                    (&check, &|text| tell(object, text, at(cx))),
                    trail,
                );
            }
        }
    }

    /// Adds the existential invariants that no object keeps.
    pub(super) fn existential(&mut self, rules: Rules) {
        for (rule, check) in rules.existential(self.cx) {
            if let Some(verdict) = self.violation(&|cx| check(cx).0, false) {
                let rank = if rule.invariant.severity() == Severity::Warning {
                    Rank::Warning
                } else {
                    Rank::Error
                };
                self.add(rank, || {
                    Violation::new(rule.class.name(), &rule.invariant, verdict, Path::default())
                });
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
        let is_excused = self.without_contexts && verdict == Err(Reason::NoContext.into());
        (verdict != Ok(true) && !is_excused).then_some(verdict)
    }

    fn explained(
        &mut self,
        (object, owner): (Instance<'a>, &meta::Class),
        constraint: &'static meta::Invariant,
        verdict: Res<bool>,
        (check, message): (&dyn Fn(Cx<'a>) -> Res<bool>, &dyn Fn(&mut String)),
        trail: &Trail,
    ) {
        let rank = match (constraint.severity(), constraint.kind()) {
            (Severity::Warning, _) => Rank::Warning,
            (_, ConstraintKind::Reference) => Rank::DanglingKey,
            _ if verdict == Err(Reason::DanglingKey.into()) => Rank::Consequence,
            _ => Rank::Error,
        };
        let (cx, mut is_coarse) = (self.cx, false);
        self.add(rank, || {
            let is_secret = trail.is_secret() || cx.is_secret(object);
            let (notes, tainted) = cx.noted(|cx| _ = decide(check, cx));
            let (lacking, path, mut text) = (cx.lacking_context(), trail.path(), String::new());
            // The `self` of a newtype is read before any `{…}`.
            let class = &object.class().__parts;
            let wraps_secret =
                class.transparent && class.properties.iter().any(|it| it.__parts.has_secret);
            cx.set_secret(is_secret || wraps_secret);
            cx.scoped(|| message(&mut text));
            let _ = cx.take_failure();

            let fields;
            (fields, is_coarse) = fields_of(object.class(), constraint, &notes, (&path, is_secret));
            let facts = notes.into_iter().map(|note| note.into_fact(is_secret, tainted));
            Violation::new(owner.name(), constraint, verdict, path)
                .with(text, facts.collect())
                .about(fields)
                .lacking(lacking)
        });
        self.coarse.extend(is_coarse.then(|| self.violations.len() - 1));
    }

    /// Adds that `object` has the id of `twin`, or that its id cannot be checked.
    pub(super) fn duplicate(
        &mut self,
        object: Instance<'a>,
        twin: Try<Instance<'a>>,
        trail: &Trail,
    ) {
        let cx = self.cx;
        let Some(class) = object.class().with_id() else { return };
        // What keeps the scope from being known has its own violation.
        if matches!(twin, Err(Reason::Borrowed | Reason::Locked)) && Scope::of(cx).is_err() {
            return;
        }
        self.add(Rank::Error, || {
            let names = class
                .properties()
                .iter()
                .filter(|property| property.is_id())
                .map(meta::Property::name);
            let names: Vec<_> = names.collect();
            let (name, path) = (names.join(", "), trail.path());
            let fields = Fields::of(object.class(), &path, &names.join(" "));
            let (id, tainted) =
                cx.watching(|| object.id(cx).map(|id| Brief::of(Shown(&id.value, cx), CHARACTERS)));
            let _ = cx.take_failure();
            let note = Note::new;
            let id = id.map(|id| note("id", id, None));
            let first = twin.ok().map(|twin| {
                note("first with it", twin.class().name().into(), Some(twin.location()))
            });
            let is_secret = trail.is_secret() || cx.is_secret(object);
            let facts = id.into_iter().chain(first).map(|note| note.into_fact(is_secret, tainted));
            let text = format!("{}.allInstances()->isUnique({name})", class.name());
            let verdict = twin.map(|_| false).map_err(Into::into);
            Violation::implied(class, &name, ConstraintKind::Id, text, verdict, path)
                .with(String::new(), facts.collect())
                .about(fields)
        });
    }

    /// Finds the path of each object that a fact shows.
    pub(crate) fn into_report(mut self, start: &'a dyn Root) -> Report {
        let facts = self.violations.iter_mut().flatten().flat_map(Violation::facts_mut);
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
        for fact in self.violations.iter_mut().flatten().flat_map(Violation::facts_mut) {
            fact.path = fact.object.take().and_then(|object| paths.get(&object).cloned().flatten());
        }
        for at in self.coarse {
            self.violations[at].iter_mut().for_each(Violation::narrow_fields);
        }
        #[expect(clippy::filter_map_identity, reason = "unlike `flatten`, it collects in place")]
        let mut violations: Vec<_> = self.violations.into_iter().filter_map(|it| it).collect();
        violations.shrink_to_fit();
        Report::new(violations, self.omitted)
    }
}

/// The inputs that a constraint is about, and whether the objects in its facts may narrow them.
fn fields_of(
    class: &'static meta::Class,
    constraint: &meta::Invariant,
    notes: &[Note],
    (path, is_secret): (&Path, bool),
) -> (Fields, bool) {
    let (mut read, options) = (Fields::default(), constraint.options);
    if class.__parts.transparent {
        read.add(path.clone());
        return (read, false);
    }
    let named =
        if constraint.kind() == ConstraintKind::Invariant { options.at } else { constraint.name() };
    if !named.is_empty() && !options.on_field {
        return (Fields::of(class, path, named), false);
    }
    for note in notes {
        read.read(class, path, note.reads, if is_secret { &[] } else { &note.elements });
    }
    if read.is_empty() {
        read.read(class, path, options.quantified, &[]);
    }
    let is_coarse = !read.has_elements && notes.iter().any(|note| note.object.is_some());
    if !options.on_field {
        return (read, is_coarse);
    }
    let mut within = Fields::of(class, path, named);
    within.refine(read.into_paths().iter());
    (within, is_coarse)
}

fn decide<'a>(check: &dyn Fn(Cx<'a>) -> Res<bool>, cx: Cx<'a>) -> Res<bool> {
    let verdict = cx.scoped(|| check(cx));
    cx.take_failure().map_err(Into::into).and(verdict)
}

pub(super) fn addresses<'l>(locations: impl Iterator<Item = &'l Location>) -> Vec<usize> {
    let mut addresses: Vec<_> = locations.map(|(address, _)| *address).collect();
    addresses.sort_unstable();
    addresses
}
