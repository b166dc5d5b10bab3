//! The objects in a value, the links between them, and which of them a report is about.

use alloc::vec::Vec;

use super::EdgeKind;
use crate::{
    Path, Report, Violation,
    context::{Cx, HashMap},
    meta::Class,
    scope::follow,
    value::{Any, Instance},
    walk::{Course, Event, Root, Walker, Wants},
};

/// How many steps above a violation its object may be. A newtype or a cell is no object here.
const STEPS_TO_OWNER: usize = 8;

pub(super) struct Surveyed<'a> {
    pub instance: Instance<'a>,
    pub path: Path,
    /// Whether it lies in a sensitive field.
    pub secret: bool,
}

pub(super) struct Link {
    pub to: usize,
    pub name: &'static str,
    pub kind: EdgeKind,
}

pub(super) struct Survey<'a> {
    /// In the order of a walk; an object's number is its position.
    pub objects: Vec<Surveyed<'a>>,
    numbers: HashMap<(usize, &'static Class), usize>,
    /// By the length of the JSON Pointer, as spelling out every path of a long chain takes too long.
    by_length: HashMap<usize, Vec<usize>>,
    pub cx: Cx<'a>,
}

impl<'a> Survey<'a> {
    pub fn of(root: &'a dyn Root, cx: Cx<'a>) -> Self {
        let (mut objects, mut numbers) = (Vec::new(), HashMap::default());
        let mut by_length = HashMap::<_, Vec<_>>::default();
        let mut on_event = |event, Course { trail, .. }: &mut Course| {
            if let Event::Object(instance, _) = event
                && !instance.class().__parts.transparent
                && *numbers.entry(instance.location()).or_insert(objects.len()) == objects.len()
            {
                // The object is read again after the walk has left its cell.
                cx.arena.keep_guards();
                let path = trail.path();
                by_length.entry(path.pointer_length()).or_default().push(objects.len());
                objects.push(Surveyed { instance, path, secret: trail.is_secret() });
            }
            Ok(())
        };
        let _ = Walker::new(cx, Wants::PATHS, &mut on_event).run(root);
        Self { objects, numbers, by_length, cx }
    }

    /// The objects with violations, each with its own.
    pub fn violating<'r>(&self, report: &'r Report) -> Vec<(usize, Vec<&'r Violation>)> {
        let mut violating = Vec::<(usize, Vec<&Violation>)>::new();
        let (mut pointers, mut positions) = (HashMap::default(), HashMap::default());
        for violation in report.violations() {
            let class = violation.constraint().split("::").next();
            let Some(object) = self.find(violation.path(), class, &mut pointers) else { continue };
            let at = *positions.entry(object).or_insert_with(|| {
                violating.push((object, Vec::new()));
                violating.len() - 1
            });
            violating[at].1.push(violation);
        }
        violating
    }

    /// The objects that the facts of these violations name.
    pub fn witnesses<'r>(&self, violations: impl Iterator<Item = &'r Violation>) -> Vec<usize> {
        let mut pointers = HashMap::default();
        let paths = violations.flat_map(Violation::facts).filter_map(|fact| fact.path());
        paths.filter_map(|path| self.find(path, None, &mut pointers)).collect()
    }

    /// The object at `path`, or else its owner. `serde(flatten)` gives several one path, and then
    /// `class` decides.
    fn find(&self, path: &Path, class: Option<&str>, spelt: &mut Pointers) -> Option<usize> {
        let whole = path.pointer();
        let shorter = whole.rmatch_indices('/').map(|(at, _)| &whole[..at]).take(STEPS_TO_OWNER);
        [whole.as_str()].into_iter().chain(shorter).find_map(|pointer| {
            let of_length = spelt.entry(pointer.len()).or_insert_with(|| {
                let mut by_pointer = HashMap::<_, Vec<_>>::default();
                for &number in self.by_length.get(&pointer.len()).into_iter().flatten() {
                    by_pointer.entry(self.objects[number].path.pointer()).or_default().push(number);
                }
                by_pointer
            });
            let candidates = of_length.get(pointer)?;
            let is_of_class = |number: &&usize| {
                let lineage = self.objects[**number].instance.class().lineage();
                lineage.iter().any(|it| Some(it.name()) == class)
            };
            candidates.iter().find(is_of_class).or(candidates.first()).copied()
        })
    }

    /// Where the fields and keys of an object lead, unless that is sensitive.
    pub fn links(&self, from: usize) -> Vec<Link> {
        let Surveyed { instance, secret, .. } = self.objects[from];
        let (cx, mut links) = (self.cx, Vec::new());
        for class in instance.class().lineage().into_iter().filter(|_| !secret) {
            for (index, property) in class.properties().iter().enumerate() {
                let read = || match property.__parts.role.map(|role| role()) {
                    _ if property.ty().class().is_none() => None,
                    Some(role) => Some((follow(instance, role, cx), EdgeKind::Derived)),
                    None => (!property.is_derived())
                        .then(|| (instance.field(class, index, cx), EdgeKind::Stored)),
                };
                if let (Some((Ok(value), kind)), false) = cx.watching(read) {
                    let (name, mut targets) = (property.name(), Vec::new());
                    self.objects_in(&value, &mut targets);
                    targets.sort_unstable();
                    targets.dedup();
                    links.extend(targets.into_iter().map(|to| Link { to, name, kind }));
                }
            }
        }
        links
    }

    fn objects_in(&self, value: &Any<'a>, found: &mut Vec<usize>) {
        match value {
            Any::Object(object) => found.extend(self.numbers.get(&object.location())),
            Any::Collection(all) => {
                all.iter().flatten().for_each(|it| self.objects_in(&it, found));
            }
            Any::Tuple(parts) => {
                parts
                    .iter()
                    .filter_map(|it| it.1.as_ref())
                    .for_each(|it| self.objects_in(it, found));
            }
            _ => {}
        }
    }
}

/// The objects at each pointer, for the lengths that have been asked for.
type Pointers = HashMap<usize, HashMap<alloc::string::String, Vec<usize>>>;
