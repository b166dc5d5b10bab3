//! The syntax tree of a USE model.

use crate::syntax::ast::{Expr, Location, Multiplicity, Name, Type, Variable};

/// One `.use` file.
#[derive(Debug, Default)]
pub struct Spec {
    pub name: String,
    pub imports: Vec<Import>,
    /// Each with its literals.
    pub enumerations: Vec<(Name, Vec<Name>)>,
    pub classes: Vec<Class>,
    pub associations: Vec<Association>,
    /// Those inside classes, and then the others, which is the order in which USE numbers them.
    pub invariants: Vec<Invariant>,
    pub signals: Vec<String>,
    /// What has nothing to run on, in words.
    pub unchecked: Vec<(String, Location)>,
}

impl Spec {
    /// Whether it has a type or an association of this name.
    pub fn declares(&self, name: &str) -> bool {
        let types =
            self.classes.iter().map(|it| &it.name).chain(self.enumerations.iter().map(|it| &it.0));
        types.chain(self.associations.iter().map(|it| &it.name)).any(|it| it.text == name)
            || self.signals.iter().any(|it| it == name)
    }
}

#[derive(Debug)]
pub struct Import {
    /// Absent for `*`.
    pub names: Option<Vec<Name>>,
    pub path: Name,
}

#[derive(Debug)]
pub struct Class {
    pub name: Name,
    pub is_abstract: bool,
    pub is_data_type: bool,
    pub supertypes: Vec<Vec<Name>>,
    pub attributes: Vec<Attribute>,
    pub operations: Vec<Operation>,
}

#[derive(Debug)]
pub struct Attribute {
    pub name: Name,
    pub ty: Type,
    pub init: Option<Expr>,
    pub derive: Option<Expr>,
}

#[derive(Debug)]
pub struct Operation {
    pub name: Name,
    pub parameters: Vec<Variable>,
    pub result: Option<Type>,
    /// Absent also where it is a block of statements.
    pub body: Option<Expr>,
}

#[derive(Debug)]
pub struct Association {
    pub name: Name,
    pub kind: Kind,
    /// Whether the class with the same name belongs to it.
    pub has_class: bool,
    /// Empty for an association class that inherits them.
    pub ends: Vec<End>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    Association,
    Aggregation,
    Composition,
}

#[derive(Clone, Debug)]
pub struct End {
    pub class: Vec<Name>,
    pub multiplicity: Multiplicity,
    pub role: Option<Name>,
    pub is_ordered: bool,
    pub is_union: bool,
    pub subsets: Vec<Name>,
    pub redefines: Vec<Name>,
    pub qualifiers: Vec<Variable>,
    /// With more than two ends, it has a parameter for each of the others.
    pub derive: Option<(Vec<Variable>, Expr)>,
    pub at: Location,
}

#[derive(Debug)]
pub struct Invariant {
    pub class: Vec<Name>,
    pub variables: Vec<Name>,
    pub name: Option<Name>,
    pub is_existential: bool,
    pub body: Expr,
    pub at: Location,
}
