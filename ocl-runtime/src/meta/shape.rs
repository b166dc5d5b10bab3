//! What follows from the fields and superclasses of a class, for code that is chosen at compile time.

use super::{Class, ConstraintKind, Invariant};

/// The first of the class's own fields, from `index` on, that may hold objects.
#[cfg_attr(not(debug_assertions), inline)]
pub const fn next_part(class: &Class, mut index: usize) -> Option<usize> {
    while index < class.__parts.properties.len() {
        if class.__parts.properties[index].__parts.classes.is_some() {
            return Some(index);
        }
        index += 1;
    }
    None
}

/// Whether an object of the class may hold other objects.
pub const fn may_own(class: &Class) -> bool {
    next_part(class, 0).is_some() || !class.__parts.variants.is_empty() || inherits_parts(class)
}

pub const fn last_part(class: &Class) -> Option<usize> {
    let (mut last, mut next) = (None, next_part(class, 0));
    while let Some(index) = next {
        (last, next) = (next, next_part(class, index + 1));
    }
    last
}

/// Whether an `extends` field may hold objects.
pub const fn inherits_parts(class: &Class) -> bool {
    let mut rest = if class.__parts.is_variant { &[] } else { class.__parts.supertypes };
    while let [base, others @ ..] = rest {
        if may_own(base) {
            return true;
        }
        rest = others;
    }
    false
}

/// The first of the class and its superclasses that declares an id.
pub const fn id_owner(class: &Class) -> Option<&Class> {
    let mut rest = class.__parts.supertypes;
    while let [base, others @ ..] = rest {
        if let Some(owner) = id_owner(base) {
            return Some(owner);
        }
        rest = others;
    }
    if class.__parts.id.is_empty() { None } else { Some(class) }
}

/// Whether no other class than `owner` declares an id for `class`.
pub const fn has_only_id_of(class: &Class, owner: &Class) -> bool {
    let mut rest = class.__parts.supertypes;
    while let [base, others @ ..] = rest {
        if !has_only_id_of(base, owner) {
            return false;
        }
        rest = others;
    }
    class.__parts.id.is_empty() || class.is_declared_as(owner)
}

/// Whether the superclasses have no invariants but those that `refs` implies.
pub const fn inherits_only_keys(class: &Class) -> bool {
    let mut rest = class.__parts.supertypes;
    while let [base, others @ ..] = rest {
        let mut invariants = base.__parts.invariants;
        while let [Invariant { kind: ConstraintKind::Reference, .. }, others @ ..] = invariants {
            invariants = others;
        }
        if !invariants.is_empty() || !inherits_only_keys(base) {
            return false;
        }
        rest = others;
    }
    true
}

/// Whether an object of the class has no other class.
pub const fn stands_alone(class: &Class) -> bool {
    class.__parts.supertypes.is_empty() && class.__parts.variants.is_empty()
}

pub const fn has_constants(class: &Class) -> bool {
    let mut rest = class.__parts.supertypes;
    while let [base, others @ ..] = rest {
        if has_constants(base) {
            return true;
        }
        rest = others;
    }
    class.__parts.constants
}

/// Whether a step may start at an object of the class: it has keys, or what may be an opposite end.
pub const fn has_links(class: &Class) -> bool {
    let (mut bases, mut properties) = (class.__parts.supertypes, class.__parts.properties);
    while let [base, others @ ..] = bases {
        if has_links(base) {
            return true;
        }
        bases = others;
    }
    while let [property, others @ ..] = properties {
        if property.__parts.derived {
            return true;
        }
        properties = others;
    }
    false
}
