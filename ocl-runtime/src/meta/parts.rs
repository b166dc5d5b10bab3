//! What the derive fills metadata with.

use core::any::TypeId;

use super::{
    Class, CollectionKind, ConstraintKind, Enumeration, Invariant, Operation, Property, Severity,
    Type,
};

/// A place in generated code; its address is its identity.
pub struct Site(pub u8);

impl Site {
    #[inline]
    pub(crate) fn number(&'static self) -> usize {
        core::ptr::from_ref(self).addr()
    }
}

/// The contents of a `Class`.
pub struct ClassParts {
    pub site: &'static Site,
    pub name: &'static str,
    /// The hash of the name, by which a variant equals a `#literal`.
    pub key: u64,
    pub package: &'static str,
    /// The file and line of the declaration.
    pub place: (&'static str, u32),
    /// For a generic class, the Rust type of this instance of it.
    pub generic: Option<fn() -> TypeId>,
    pub supertypes: &'static [&'static Class],
    /// The way to each `extends` field.
    pub embedded: &'static [&'static [Step]],
    pub variants: &'static [fn() -> &'static Class],
    /// The fields first, in the order of `Class::field`.
    pub properties: &'static [Property],
    pub operations: &'static [Operation],
    /// In the order of `Class::define`.
    pub definitions: &'static [Definition],
    pub invariants: &'static [Invariant],
    /// The fields that are marked `id`.
    pub id: &'static [usize],
    pub value: bool,
    pub is_variant: bool,
    pub is_abstract: bool,
    /// Whether an import has made it up, and its file does not declare it.
    pub is_auxiliary: bool,
    pub root: bool,
    /// Whether an invariant has a message.
    pub messages: bool,
    /// Whether a field of it, or of a variant, is marked `constant`.
    pub constants: bool,
    /// A newtype or an enumeration, which is a class only to carry invariants.
    pub transparent: bool,
}

impl ClassParts {
    /// What a class has unless the derive says otherwise.
    pub const NONE: Self = Self {
        site: &Site(0),
        name: "",
        key: 0,
        package: "",
        place: ("", 0),
        generic: None,
        supertypes: &[],
        embedded: &[],
        variants: &[],
        properties: &[],
        operations: &[],
        definitions: &[],
        invariants: &[],
        id: &[],
        value: false,
        is_variant: false,
        is_abstract: false,
        is_auxiliary: false,
        root: false,
        messages: false,
        constants: false,
        transparent: false,
    };
}

/// Calls its argument for each class that a Rust type can hold without a step through a field.
pub type Classes = fn(&mut dyn FnMut(&'static Class));

/// The contents of a `Property`.
#[derive(Clone, Copy)]
pub struct PropertyParts {
    pub name: &'static str,
    /// The hash of the name's canonical spelling.
    pub key: u64,
    pub ty: fn() -> Type,
    /// Present for a field in which a walk can find objects.
    pub classes: Option<Classes>,
    /// The way to a field in serde's names, if that is not just its own.
    pub steps: Option<&'static [Step]>,
    pub multiplicity: Option<(usize, Option<usize>)>,
    /// Present for what the keys in a field lead to.
    pub role: Option<fn() -> &'static Role>,
    pub holding: Holding,
    pub optional: bool,
    pub derived: bool,

    pub id: bool,
    pub sensitive: bool,
    /// Whether it is that, or holds a newtype whose field is.
    pub has_secret: bool,
    pub constant: bool,
    /// As that of `Traits`.
    pub wrapped: bool,
}

impl PropertyParts {
    pub const fn derived(name: &'static str, key: u64, ty: fn() -> Type) -> Self {
        Self {
            name,
            key,
            ty,
            classes: None,
            steps: None,
            multiplicity: None,
            role: None,
            holding: Holding::None,
            optional: true,
            derived: true,

            id: false,
            sensitive: false,
            has_secret: false,
            constant: false,
            wrapped: false,
        }
    }
}

/// Whether a property leads from a whole to its parts.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Holding {
    None,
    /// Other wholes may have the same part.
    Shared,
    Composite,
}

/// A field that is marked `refs`.
pub struct Role {
    pub class: &'static Class,
    pub field: usize,
    pub target: &'static Class,
    /// Absent for a single key.
    pub kind: Option<CollectionKind>,
    /// Whether a cell, lock or atomic lets the keys change behind a shared reference.
    pub changes: bool,
    pub sensitive: bool,
}

/// A step of the path to a field, as serde names it.
#[derive(Clone, Copy)]
pub enum Step {
    Field(&'static str),
    Index(usize),
}

/// What dynamic binding and recursion need to know of a `def`.
#[derive(Clone, Copy)]
pub struct Definition {
    pub name: Spelling,
    pub parameters: usize,
    /// A hash of the types of the parameters; 0 for a property.
    pub signature: u64,
    /// Whether it redefines, and is redefined by, only what has the same `signature`.
    pub is_strict: bool,
    /// Whether the result is a Set, which on cyclic data is a least fixpoint.
    pub is_set: bool,
    /// Whether its parameters and result have types that can be told at run time.
    pub memoized: bool,
    /// The routes to what its body reads, as `report::Fields` reads them.
    pub reads: &'static str,
}

impl Definition {
    /// Tells it from the other definitions of its class.
    pub(crate) const fn key(&self) -> u64 {
        self.name.1 ^ self.signature
    }
}

/// A name as it is written, with the hash of its canonical spelling.
#[derive(Clone, Copy)]
pub struct Spelling(pub &'static str, pub u64);

impl Spelling {
    /// Whether a feature of this name redefines one of the other. Conventions differ inside a name;
    /// an underscore at its edge is there to make another.
    #[inline]
    pub(crate) fn redefines(self, other: Self) -> bool {
        let edges = |name: &str| {
            (
                name.len() - name.trim_start_matches('_').len(),
                name.len() - name.trim_end_matches('_').len(),
            )
        };
        self.1 == other.1 && edges(self.0) == edges(other.0)
    }
}

pub const fn operation(name: &'static str, signature: &'static str) -> Operation {
    Operation { name, signature }
}

pub const fn invariant(
    name: &'static str,
    kind: ConstraintKind,
    text: &'static str,
    file: &'static str,
    line: u32,
) -> Invariant {
    Invariant { name, kind, text, file, line, options: &RuleOptions::NONE }
}

pub const fn with_options(invariant: Invariant, options: &'static RuleOptions) -> Invariant {
    Invariant { options, ..invariant }
}

/// What may follow the body of a constraint.
#[derive(Debug)]
pub struct RuleOptions {
    /// The class that a violation names, if not the one that has the rule.
    pub context: Option<&'static str>,
    pub code: Option<&'static str>,
    pub severity: Severity,
    /// The routes to the fields that it is about, as `report::Fields` reads them.
    pub at: &'static str,
    /// Whether it stands on that field, and so may be about a part of it.
    pub on_field: bool,
    /// The routes to what its quantifiers read, for when the facts name no field.
    pub quantified: &'static str,
}

impl RuleOptions {
    pub const NONE: Self = Self {
        context: None,
        code: None,
        severity: Severity::Error,
        at: "",
        on_field: false,
        quantified: "",
    };
}

/// `keys` are the hashes of the literals' names, and `serialized` is how serde spells them.
pub const fn enumeration(
    name: &'static str,
    package: &'static str,
    literals: &'static [&'static str],
    keys: &'static [u64],
    serialized: &'static [&'static str],
) -> Enumeration {
    Enumeration { name, package, literals, keys, serialized }
}

/// FNV-1a, as the compiler hashes a name in its canonical spelling.
pub const fn name_key(name: &str) -> u64 {
    let (mut hash, mut rest) = (0xcbf2_9ce4_8422_2325_u64, name.as_bytes());
    while let [byte, tail @ ..] = rest {
        hash = (hash ^ *byte as u64).wrapping_mul(0x0100_0000_01b3);
        rest = tail;
    }
    hash
}

/// The name of a type without its module path.
pub fn short_name<T: ?Sized>() -> &'static str {
    last_segment(core::any::type_name::<T>())
}

fn last_segment(name: &str) -> &str {
    let head = name.split('<').next().unwrap_or(name);
    head.rsplit("::").next().unwrap_or(head)
}
