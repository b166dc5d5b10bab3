//! Finding the parts of a schema by name. A model is small beside its states, so it has no index.

use alloc::{format, string::String, vec::Vec};

use super::{
    datum::Datum,
    error::{Try, unknown},
    schema::{Class, Enumeration, Feature, Literal, Schema, Sort, Storage, Type},
};

/// A feature as one class has it.
#[derive(Clone, Copy)]
pub struct Slot {
    /// Among the values of an object.
    pub position: usize,
    /// Among the features of the schema.
    pub number: usize,
    pub feature: &'static Feature,
}

impl Schema {
    pub(super) fn class_named(&self, name: &str) -> Try<usize> {
        let names = || self.classes.iter().map(|class| class.name);
        names().position(|it| it == name).ok_or_else(|| unknown("there is no class", name, names()))
    }

    pub(super) fn enumeration_named(&self, name: &str) -> Try<usize> {
        let names = || self.enumerations.iter().map(|enumeration| enumeration.name);
        let found = names().position(|it| it == name);
        found.ok_or_else(|| unknown("there is no enumeration", name, names()))
    }

    pub(super) fn is_kind_of(&self, class: usize, general: usize) -> bool {
        self.classes[class].lineage.contains(&general)
    }

    pub(super) fn slots(&self, class: usize) -> impl Iterator<Item = Slot> + use<> {
        let (features, numbers) = (self.features, self.classes[class].features.iter());
        numbers.enumerate().map(move |(position, &number)| Slot {
            position,
            number,
            feature: &features[number],
        })
    }

    pub(super) fn slot(&self, class: usize, number: usize) -> Try<Slot> {
        self.slots(class).find(|slot| slot.number == number).ok_or_else(|| {
            format!("`{}` has no `{}`", self.classes[class].name, self.features[number].name)
        })
    }

    /// The error calls what it did not find a `noun`.
    pub(super) fn slot_named(&self, class: usize, name: &str, noun: &str) -> Try<Slot> {
        self.slots(class).find(|slot| slot.feature.name == name).ok_or_else(|| {
            let lead = format!("`{}` has no {noun}", self.classes[class].name);
            unknown(&lead, name, self.slots(class).map(|slot| slot.feature.name))
        })
    }

    /// A tuple with these parts. It borrows their names and order from a type in the model.
    pub(super) fn tuple(&self, mut parts: Vec<(&str, Datum)>) -> Try<Datum> {
        let find = |exactly| self.features.iter().find_map(|it| it.ty.tuple_with(&parts, exactly));
        let Some(declared) = find(true).or_else(|| find(false)) else {
            let names: Vec<_> = parts.iter().map(|part| part.0).collect();
            return Err(format!("the model has no tuple of the parts `{}`", names.join("`, `")));
        };
        Ok(Datum::Tuple(declared.iter().map(|it| (it.0, take_part(&mut parts, it.0))).collect()))
    }
}

impl Class {
    /// Whether it may have objects of its own.
    pub(super) fn check_instantiable(&self) -> Try<()> {
        match self.sort {
            Sort::Concrete | Sort::Link(_) => Ok(()),
            Sort::Abstract => Err(format!("`{}` is abstract", self.name)),
            Sort::Data(_) => Err(format!("`{}` is a data type, which has no objects", self.name)),
        }
    }
}

impl Feature {
    pub(super) fn is_stored(&self) -> bool {
        matches!(self.storage, Storage::Attribute | Storage::End(_))
    }

    /// The feature that holds its links the other way.
    pub(super) fn reverse(&self) -> Option<usize> {
        match self.storage {
            Storage::End(reverse) => reverse,
            Storage::Opposite(reverse) => Some(reverse),
            Storage::Attribute | Storage::Derived => None,
        }
    }
}

impl Enumeration {
    pub(super) fn literal(&self, name: &str) -> Try<&'static Literal> {
        self.literals.iter().find(|literal| literal.name == name).ok_or_else(|| {
            let lead = format!("`{}` has no literal", self.name);
            unknown(&lead, name, self.literals.iter().map(|literal| literal.name))
        })
    }

    pub(super) fn has(&self, literal: &Literal) -> bool {
        self.literals.get(literal.index) == Some(literal)
    }
}

impl Type {
    /// The type of the innermost elements, or this one if it is no collection.
    pub(super) fn leaf(self) -> Self {
        match self {
            Self::Collection(_, element) => element.leaf(),
            other => other,
        }
    }

    fn tuple_with(
        self,
        parts: &[(&str, Datum)],
        exactly: bool,
    ) -> Option<&'static [(&'static str, Self)]> {
        let Self::Tuple(declared) = self.leaf() else { return None };
        let has = |name| parts.iter().any(|it| it.0 == name || !exactly && is_alike(it.0, name));
        if declared.len() == parts.len() && declared.iter().all(|part| has(part.0)) {
            return Some(declared);
        }
        declared.iter().find_map(|part| part.1.tuple_with(parts, exactly))
    }
}

/// Whether these are one name in OCL's and Rust's conventions.
pub fn is_alike(a: &str, b: &str) -> bool {
    fn letters(name: &str) -> impl Iterator<Item = u8> {
        name.bytes().filter(|&byte| byte != b'_').map(|byte| byte.to_ascii_lowercase())
    }
    letters(a).eq(letters(b))
}

/// Removes the part of a tuple that is spelt most like `name`.
pub fn take_part<T: Default>(parts: &mut Vec<(impl AsRef<str>, T)>, name: &str) -> T {
    let names = || parts.iter().map(|part| part.0.as_ref());
    let found =
        names().position(|it| it == name).or_else(|| names().position(|it| is_alike(it, name)));
    found.map(|position| parts.swap_remove(position).1).unwrap_or_default()
}

/// Says which feature of which object a cause is about.
pub fn about(owner: &str, feature: &str) -> impl FnOnce(String) -> String {
    move |cause| format!("`{owner}.{feature}`: {cause}")
}
