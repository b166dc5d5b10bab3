//! The class model at run time.
//!
//! ```
//! use ocl_runtime::{meta::Class, prelude::*};
//!
//! #[derive(OclModel)]
//! #[invariant(adult: age >= 18)]
//! struct Person { age: u8, children: Vec<Person> }
//!
//! let person = Class::of::<Person>().unwrap();
//! assert_eq!(person.attributes().map(|p| p.name()).collect::<Vec<_>>(), ["age"]);
//! assert_eq!(person.association_ends().next().unwrap().multiplicity().to_string(), "0..*");
//! assert_eq!(person.invariants()[0].text(), "age >= 18");
//! ```

pub(crate) mod kind;
pub(crate) mod parts;
pub(crate) mod shape;

use alloc::{boxed::Box, vec::Vec};
use core::fmt;

use derive_more::Display;

pub(crate) use self::kind::{ConstraintKind, Severity};
use self::parts::{ClassParts, PropertyParts};

/// A class: a struct, an enum with data, or a variant of one.
pub struct Class {
    #[doc(hidden)]
    pub __parts: ClassParts,
}

impl Class {
    /// The name, without its package.
    pub fn name(&self) -> &'static str {
        self.__parts.name
    }

    /// The path of the module that declares the class.
    pub fn package(&self) -> &'static str {
        self.__parts.package
    }

    /// The properties that the class itself declares.
    pub fn properties(&self) -> &'static [Property] {
        self.__parts.properties
    }

    /// The declared properties that hold no objects.
    pub fn attributes(&self) -> impl Iterator<Item = &'static Property> + use<> {
        self.properties().iter().filter(|property| property.ty().class().is_none())
    }

    /// The declared properties that lead to objects.
    pub fn association_ends(&self) -> impl Iterator<Item = &'static Property> + use<> {
        self.properties().iter().filter(|property| property.ty().class().is_some())
    }

    /// The operations that the class itself declares with `#[def]`. A derive cannot see Rust methods.
    pub fn operations(&self) -> &'static [Operation] {
        self.__parts.operations
    }

    /// The invariants that the options of the class's own fields imply, then those that it declares.
    pub fn invariants(&self) -> &'static [Invariant] {
        self.__parts.invariants
    }

    /// The direct superclasses.
    pub fn supertypes(&self) -> impl Iterator<Item = &'static Self> + use<> {
        self.__parts.supertypes.iter().copied()
    }

    /// Every superclass once, each after its own superclasses.
    pub fn all_supertypes(&self) -> Vec<&'static Self> {
        let mut all = Vec::new();
        for direct in self.supertypes() {
            for class in direct.lineage() {
                if !all.contains(&class) {
                    all.push(class);
                }
            }
        }
        all
    }

    /// Whether every object of it is of a subclass: it is an enum, or is marked `abstract`.
    pub fn is_abstract(&self) -> bool {
        self.__parts.is_abstract || !self.__parts.variants.is_empty()
    }

    /// As `==`, for a constant, which cannot compare addresses.
    pub(crate) const fn is_declared_as(&self, other: &Self) -> bool {
        let (own, other) = (&self.__parts, &other.__parts);
        own.key == other.key
            && own.place.1 == other.place.1
            && parts::name_key(own.package) == parts::name_key(other.package)
    }

    /// Whether this is `other` or one of its subclasses.
    #[inline]
    pub fn conforms_to(&self, other: &Self) -> bool {
        self == other || self.inherits(other)
    }

    fn inherits(&self, other: &Self) -> bool {
        match self.__parts.supertypes {
            [] => false,
            [only] => only.conforms_to(other),
            all => all.iter().any(|class| class.conforms_to(other)),
        }
    }

    /// The class that declares the id of this one's objects.
    #[inline]
    pub(crate) fn with_id(&'static self) -> Option<&'static Self> {
        match (self.__parts.id, self.__parts.supertypes) {
            ([], []) => None,
            ([], supertypes) => supertypes.iter().find_map(|class| class.with_id()),
            _ => Some(self),
        }
    }

    pub(crate) const fn is_value(&self) -> bool {
        let mut rest = self.__parts.supertypes;
        while let [class, others @ ..] = rest {
            if class.is_value() {
                return true;
            }
            rest = others;
        }
        self.__parts.value
    }

    /// Whether its objects may be identified by an id or by their fields.
    #[cfg_attr(not(debug_assertions), inline)]
    pub(crate) fn has_key(&self) -> bool {
        let ClassParts { id, value, supertypes, .. } = self.__parts;
        !id.is_empty() || value || (!supertypes.is_empty() && self.supertypes().any(Self::has_key))
    }

    /// Whether a class from this one up to, but without, `above` has a feature whose name has this key.
    pub(crate) fn may_redefine(&self, above: &Self, key: u64) -> bool {
        self != above
            && (self.__parts.definitions.iter().any(|it| it.name.1 == key)
                || self.properties().iter().any(|it| it.__parts.key == key)
                || self.supertypes().any(|parent| parent.may_redefine(above, key)))
    }

    /// The class's own fields.
    pub(crate) fn stored(&self) -> impl Iterator<Item = &'static Property> + use<> {
        self.properties().iter().take_while(|property| !property.is_derived())
    }

    /// Every field, inherited ones first, with its class and its index there.
    pub(crate) fn fields(&'static self) -> impl Iterator<Item = (&'static Self, usize)> {
        self.lineage()
            .into_iter()
            .flat_map(|class| (0..class.stored().count()).map(move |at| (class, at)))
    }

    /// Whether `test` holds for all `fields`. It allocates nothing, and may meet a field twice.
    pub(crate) fn all_fields(
        &'static self,
        test: &mut dyn FnMut(&'static Self, usize) -> bool,
    ) -> bool {
        self.supertypes().all(|class| class.all_fields(test))
            && (0..self.stored().count()).all(|at| test(self, at))
    }

    /// Every superclass, then the class itself.
    pub(crate) fn lineage(&'static self) -> Vec<&'static Self> {
        let mut all = self.all_supertypes();
        all.push(self);
        all
    }

    /// A number that no other declaration has; the instances of a generic class share it.
    #[inline]
    pub(crate) fn number(&self) -> usize {
        self.__parts.site.number()
    }
}

impl Class {
    #[cold]
    fn is_same_instance(&self, other: &Self) -> bool {
        self.__parts.generic.map(|id| id()) == other.__parts.generic.map(|id| id())
    }
}

impl PartialEq for Class {
    #[inline]
    fn eq(&self, other: &Self) -> bool {
        self.number() == other.number()
            && (self.__parts.generic.is_none()
                || other.__parts.generic.is_none()
                || self.is_same_instance(other))
    }
}

impl Eq for Class {}

impl core::hash::Hash for Class {
    fn hash<H: core::hash::Hasher>(&self, state: &mut H) {
        state.write_usize(self.number());
    }
}

impl fmt::Debug for Class {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Class").field(&self.name()).finish()
    }
}

/// An attribute or association end.
pub struct Property {
    #[doc(hidden)]
    pub __parts: PropertyParts,
}

impl Property {
    /// The name as declared, or as `#[ocl(rename)]` gives it.
    pub fn name(&self) -> &'static str {
        self.__parts.name
    }

    /// The OCL type.
    pub fn ty(&self) -> Type {
        (self.__parts.ty)()
    }

    /// How many values it holds: as `#[ocl(multiplicity)]` says, or else as its Rust type allows.
    /// Of a list such as `1..3, 5` it gives the outer bounds.
    pub fn multiplicity(&self) -> Multiplicity {
        let (lower, upper) = self.__parts.multiplicity.unwrap_or_else(|| match self.ty() {
            Type::Collection(..) => (0, None),
            _ => (usize::from(!self.__parts.optional), Some(1)),
        });
        Multiplicity { lower, upper }
    }

    /// Whether it is computed, by `refs`, `opposite` or `#[def]`, and not stored in a field.
    pub fn is_derived(&self) -> bool {
        self.__parts.derived
    }

    /// Whether it contains its objects: it holds them by value, or is marked `#[ocl(composite)]`.
    pub fn is_composite(&self) -> bool {
        self.__parts.holding == parts::Holding::Composite
            && self.ty().class().is_some_and(|it| !it.is_value())
    }

    /// Whether it is marked `#[ocl(id)]`.
    pub fn is_id(&self) -> bool {
        self.__parts.id
    }

    /// Whether it is marked `#[ocl(sensitive)]`.
    pub fn is_sensitive(&self) -> bool {
        self.__parts.sensitive
    }
}

impl fmt::Debug for Property {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} : {} [{}]", self.name(), self.ty(), self.multiplicity())
    }
}

/// The bounds on the number of a property's values.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Multiplicity {
    /// The least number.
    pub lower: usize,
    /// The greatest number, if there is one.
    pub upper: Option<usize>,
}

impl fmt::Display for Multiplicity {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.upper {
            Some(upper) if upper == self.lower => write!(f, "{upper}"),
            Some(upper) => write!(f, "{}..{upper}", self.lower),
            None => write!(f, "{}..*", self.lower),
        }
    }
}

/// An operation that `#[def]` declares.
#[derive(Debug)]
pub struct Operation {
    pub(crate) name: &'static str,
    pub(crate) signature: &'static str,
}

impl Operation {
    /// The name as declared.
    pub fn name(&self) -> &'static str {
        self.name
    }

    /// The name, parameters and result type: `fac(n : Integer) : Integer`.
    pub fn signature(&self) -> &'static str {
        self.signature
    }
}

/// An invariant of a class.
#[derive(Debug)]
pub struct Invariant {
    pub(crate) name: &'static str,
    pub(crate) kind: ConstraintKind,
    pub(crate) text: &'static str,
    pub(crate) file: &'static str,
    pub(crate) line: u32,
    pub(crate) options: &'static parts::RuleOptions,
}

impl Invariant {
    /// The name as declared. Unnamed invariants are numbered: `inv1`, `inv2`.
    pub fn name(&self) -> &'static str {
        self.name
    }

    /// Whether it was written out, or which attribute implies it.
    pub fn kind(&self) -> ConstraintKind {
        self.kind
    }

    /// The OCL text, on one line.
    pub fn text(&self) -> &'static str {
        self.text
    }

    /// What `code = "…"` says.
    pub fn code(&self) -> Option<&'static str> {
        self.options.code
    }

    /// What `severity = …` says.
    pub fn severity(&self) -> Severity {
        self.options.severity
    }
}

/// An enum without data.
#[derive(Debug)]
pub struct Enumeration {
    pub(crate) name: &'static str,
    pub(crate) package: &'static str,
    pub(crate) literals: &'static [&'static str],
    pub(crate) keys: &'static [u64],
    pub(crate) serialized: &'static [&'static str],
}

impl Enumeration {
    /// The name, without its package.
    pub fn name(&self) -> &'static str {
        self.name
    }

    /// The literals in the order of their declaration, as OCL prints them after `#`.
    pub fn literals(&self) -> &'static [&'static str] {
        self.literals
    }
}

impl PartialEq for Enumeration {
    fn eq(&self, other: &Self) -> bool {
        (self.name, self.package, self.literals) == (other.name, other.package, other.literals)
    }
}

impl Eq for Enumeration {}

/// An OCL type. It displays as OCL writes it.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Type {
    /// `Boolean`, `Integer`, `Real`, `String`, `OclAny`, `OclVoid`, `OclType`, or a Rust scalar.
    Named(&'static str),
    /// An enumeration.
    Enumeration(&'static Enumeration),
    /// A class.
    Class(&'static Class),
    /// A collection, with the type of its elements.
    Collection(CollectionKind, Box<Type>),
    /// A tuple, with its parts in the order of their names.
    Tuple(Vec<(&'static str, Type)>),
}

impl Type {
    /// This class, or the class of this collection's innermost elements.
    pub fn class(&self) -> Option<&'static Class> {
        match self {
            Self::Class(class) => Some(class),
            Self::Collection(_, element) => element.class(),
            _ => None,
        }
    }
}

impl fmt::Display for Type {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Named(name) => f.write_str(name),
            Self::Enumeration(enumeration) => f.write_str(enumeration.name),
            Self::Class(class) => f.write_str(class.name()),
            Self::Collection(kind, element) => write!(f, "{kind}({element})"),
            Self::Tuple(parts) => {
                f.write_str("Tuple(")?;
                for (index, (name, ty)) in parts.iter().enumerate() {
                    write!(f, "{}{name} : {ty}", if index == 0 { "" } else { ", " })?;
                }
                f.write_str(")")
            }
        }
    }
}

/// The kind of a collection or collection type.
#[derive(Clone, Copy, Debug, Display, PartialEq, Eq, Hash)]
pub enum CollectionKind {
    /// Unordered, without duplicates.
    Set,
    /// Unordered, with duplicates.
    Bag,
    /// Ordered, with duplicates.
    Sequence,
    /// Ordered, without duplicates.
    OrderedSet,
    /// Any of the four; only a type has this kind, never a value.
    Collection,
}

impl CollectionKind {
    #[inline]
    pub(crate) const fn is_unique(self) -> bool {
        matches!(self, Self::Set | Self::OrderedSet)
    }

    #[inline]
    pub(crate) const fn is_ordered(self) -> bool {
        matches!(self, Self::Sequence | Self::OrderedSet)
    }
}
