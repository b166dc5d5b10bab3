//! The inputs that a violation is about.
//!
//! The compiler says what a fact reads as routes from `self`, with blanks between them:
//! `address.zip tags`. They are followed through the metadata, once a constraint has failed.
//! `guests?age` is `age`, unless that is a feature of the elements of `guests`.

use alloc::vec::Vec;

use super::{Path, Segment};
use crate::{
    limits,
    meta::{
        Class, Property, Type,
        parts::{Definition, Step, name_key},
    },
};

/// What a class has under a name.
enum Feature {
    Stored(&'static Property, Path),
    Defined(&'static Definition),
}

/// The fields found so far. None of them lies inside another.
#[derive(Default)]
pub struct Fields {
    paths: Vec<Path>,
    /// The definitions whose routes have been taken.
    expanded: Vec<(&'static Definition, Path)>,
    /// Whether some are the failing elements of a collection.
    pub has_elements: bool,
}

impl Fields {
    /// Those that `routes` lead to from the object at `path`.
    pub fn of(class: &'static Class, path: &Path, routes: &str) -> Self {
        let mut fields = Self::default();
        fields.read(class, path, routes, &[]);
        fields
    }

    /// Adds what `routes` lead to; for a route to a collection, its `elements` if there are any.
    pub fn read(&mut self, class: &'static Class, path: &Path, routes: &str, elements: &[Segment]) {
        for route in routes.split_ascii_whitespace() {
            match split(route, b'?') {
                Some((source, route)) if !belongs_to(class, source, route) => {
                    self.follow(class, path, route, elements)
                }
                Some(_) => false,
                None => self.follow(class, path, route, elements),
            };
        }
    }

    /// False if the route names no field.
    fn follow(
        &mut self,
        class: &'static Class,
        path: &Path,
        route: &str,
        elements: &[Segment],
    ) -> bool {
        let (name, rest) = split(route, b'.').unwrap_or((route, ""));
        match feature(class, path, name) {
            Some(Feature::Stored(property, field)) => {
                let is_plain = !property.__parts.wrapped;
                // The keys of any map inside a sensitive field are secret.
                let has_keys = !matches!(elements, [Segment::Index(_), ..]);
                let is_secret =
                    property.is_sensitive() || (property.__parts.has_secret && has_keys);
                let elements = if is_secret { &[] } else { elements };
                let inner = (is_plain && !rest.is_empty()).then(|| property.ty());
                if matches!(inner, Some(Type::Class(inner)) if self.follow(inner, &field, rest, elements))
                {
                    return true;
                }
                if is_plain && rest.is_empty() && !elements.is_empty() {
                    self.has_elements = true;
                    elements.iter().for_each(|it| self.add(field.clone().then(it.clone())));
                } else {
                    self.add(field);
                }
                true
            }
            Some(Feature::Defined(definition)) => {
                let is_known = |(other, at): &(&Definition, Path)| {
                    core::ptr::eq(*other, definition) && at.holds(path)
                };
                if self.expanded.iter().any(is_known) {
                    return false;
                }
                self.expanded.push((definition, path.clone()));
                self.read(class, path, definition.reads, &[]);
                !definition.reads.is_empty()
            }
            // `Circle(Disc)` has the properties of a `Disc`.
            None if class.__parts.is_variant && name != "_0" => {
                self.follow(class, path, &["_0.", route].concat(), elements)
            }
            None => false,
        }
    }

    pub fn add(&mut self, path: Path) {
        if !self.paths.iter().any(|known| path.holds(known)) {
            self.paths.retain(|known| !known.holds(&path));
            self.paths.extend((self.paths.len() < limits::FIELDS).then_some(path));
        }
    }

    /// Keeps of `finer` what lies inside these.
    pub fn refine<'p>(&mut self, finer: impl Iterator<Item = &'p Path>) {
        let is_inside = |path: &&Path| self.paths.iter().any(|known| known.holds(path));
        let inside: Vec<_> = finer.filter(is_inside).collect();
        inside.into_iter().for_each(|path| self.add(path.clone()));
    }

    pub fn is_empty(&self) -> bool {
        self.paths.is_empty()
    }

    pub fn from_paths(paths: Vec<Path>) -> Self {
        Self { paths, ..Self::default() }
    }

    pub fn into_paths(self) -> Vec<Path> {
        self.paths
    }
}

/// Whether the first name of `route` is a feature of what `source` leads to.
fn belongs_to(class: &'static Class, source: &str, route: &str) -> bool {
    let step = |class: &'static Class, name| {
        let mut properties = class.lineage().into_iter().rev().flat_map(Class::properties);
        properties.find(|it| it.__parts.key == name_key(name))?.ty().class()
    };
    let name = route.split('.').next().unwrap_or(route);
    let owner = source.split('.').try_fold(class, step);
    owner.is_some_and(|owner| feature(owner, &Path::default(), name).is_some())
}

/// The most specific feature of this name, for an object at `path`. A role stands for its keys.
fn feature(class: &'static Class, path: &Path, name: &str) -> Option<Feature> {
    let (key, properties) = (name_key(name), class.properties());
    let named = properties.iter().find(|it| it.__parts.key == key || it.name() == name);
    let stored = named.and_then(|it| match it.__parts.role {
        Some(role) => properties.get(role().field),
        None => Some(it).filter(|it| !it.is_derived()),
    });
    if let Some(property) = stored {
        let own = [Step::Field(property.name())];
        return Some(Feature::Stored(
            property,
            after(path, property.__parts.steps.unwrap_or(&own)),
        ));
    }
    if let Some(definition) = class.__parts.definitions.iter().find(|it| it.name.1 == key) {
        return Some(Feature::Defined(definition));
    }
    class.supertypes().enumerate().find_map(|(at, parent)| {
        feature(parent, &after(path, class.__parts.embedded.get(at).unwrap_or(&&[][..])), name)
    })
}

fn after(path: &Path, steps: &[Step]) -> Path {
    steps.iter().fold(path.clone(), |path, step| path.then((*step).into()))
}

/// As `split_once`, which takes longer to start than a route takes to read.
fn split(route: &str, separator: u8) -> Option<(&str, &str)> {
    let at = route.bytes().position(|byte| byte == separator)?;
    Some((&route[..at], &route[at + 1..]))
}
