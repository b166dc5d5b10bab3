//! What the derive fills metadata with.

use super::Class;
use crate::{ConstraintKind, eval::Site, meta, types::Type};

/// The contents of a `meta::Class`.
pub struct ClassParts {
    pub site: &'static Site,
    pub name: &'static str,
    /// The hash of the name, by which a variant equals a `#literal`.
    pub key: u64,
    pub package: &'static str,
    /// The file and line of the declaration.
    pub place: (&'static str, u32),
    /// For a generic class, the name of this instance of it.
    pub generic: Option<fn() -> &'static str>,
    pub supertypes: &'static [fn() -> &'static meta::Class],
    pub variants: &'static [fn() -> &'static meta::Class],
    /// The fields first, in the order of `Class::field`.
    pub properties: &'static [meta::Property],
    pub operations: &'static [meta::Operation],
    pub invariants: &'static [meta::Invariant],
    pub has_id: bool,
    pub value: bool,
    /// Clones an object, so that Rust queries can run on an old value.
    pub copy: Option<crate::contract::Copier>,
    /// A newtype or an enumeration, which is a class only to carry invariants.
    pub transparent: bool,
}

/// The contents of a `meta::Property`.
pub struct PropertyParts {
    pub name: &'static str,
    /// The canonical spelling of the name.
    pub key: &'static str,
    pub ty: fn() -> meta::Type,
    pub multiplicity: Option<(usize, Option<usize>)>,
    pub optional: bool,
    pub derived: bool,
    pub id: bool,
    pub sensitive: bool,
    pub constant: bool,
}

impl PropertyParts {
    /// A plain field that is an `F`, read with `R`.
    pub const fn field<F: ?Sized, R: super::Reader<F>>(
        name: &'static str,
        key: &'static str,
    ) -> Self {
        Self { derived: false, optional: R::OPTIONAL, ..Self::derived::<R::Type>(name, key) }
    }

    pub const fn derived<T: Type>(name: &'static str, key: &'static str) -> Self {
        let (id, sensitive, constant) = (false, false, false);
        Self {
            name,
            key,
            ty: T::describe,
            multiplicity: None,
            optional: true,
            derived: true,
            id,
            sensitive,
            constant,
        }
    }
}

pub fn class<C: Class>() -> &'static meta::Class {
    C::CLASS
}

pub const fn operation(name: &'static str, signature: &'static str) -> meta::Operation {
    meta::Operation { name, signature }
}

pub const fn invariant(
    name: &'static str,
    kind: ConstraintKind,
    text: &'static str,
    file: &'static str,
    line: u32,
) -> meta::Invariant {
    meta::Invariant { name, kind, text, file, line }
}

pub const fn enumeration(
    name: &'static str,
    package: &'static str,
    literals: &'static [&'static str],
) -> meta::Enumeration {
    meta::Enumeration { name, package, literals }
}
