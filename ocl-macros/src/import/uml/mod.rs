//! A class model, whichever format it came from.

mod hierarchy;
mod members;
mod types;

use std::collections::BTreeSet;

use proc_macro2::Ident;

pub use self::{
    members::{At, Form, Holding, Initial, Operation, Property},
    types::Ty,
};
use super::files::Place;
use crate::{derive::Rule, lower::Vocabulary, syntax::Dialect};

/// The class that the import puts above all others. It holds the name of an object.
pub const ROOT: usize = 0;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Format {
    Use,
    Ecore,
}

pub struct Model {
    pub format: Format,
    pub dialect: Dialect,
    pub classes: Vec<Class>,
    pub enumerations: Vec<Enumeration>,
    /// Those into which a USE script can insert links.
    pub associations: Vec<Association>,
    /// Each with the class of which one object must keep it.
    pub existential: Vec<(usize, Rule)>,
    /// What the import leaves out, in words.
    pub unchecked: Vec<(String, Place)>,
    pub vocabulary: Vocabulary,
    /// What each type of the vocabulary is.
    pub named: Vec<Ty>,
    /// The canonical names that a made-up feature must not have.
    taken: BTreeSet<String>,
}

pub struct Class {
    pub name: String,
    pub ident: Ident,
    pub package: String,
    /// The `nsURI` of its Ecore package.
    pub namespace: String,
    pub sort: Sort,
    pub is_abstract: bool,
    pub supertypes: Vec<usize>,
    /// Itself and its superclasses, the more specific first.
    pub lineage: Vec<usize>,
    pub properties: Vec<Property>,
    pub operations: Vec<Operation>,
    pub rules: Vec<Rule>,
    pub place: Place,
}

#[derive(Clone, PartialEq, Eq)]
pub enum Sort {
    Class,
    /// Its objects are the links of this association.
    Link(usize),
    /// A data type, with the attributes that its constructor takes.
    Data(Vec<String>),
}

pub struct Enumeration {
    pub name: String,
    pub ident: Ident,
    /// The name of each, and how XMI spells it.
    pub literals: Vec<(String, String)>,
}

pub struct Association {
    pub name: String,
    /// The class at each end.
    pub ends: Vec<usize>,
    pub links: Links,
}

/// As in the runtime's schema.
#[derive(Clone)]
pub enum Links {
    Stored { end: usize, feature: At },
    Objects { class: usize, named: bool, ends: Vec<At>, qualifiers: Vec<Vec<At>> },
    Derived,
}

impl Model {
    pub fn new(format: Format, dialect: Dialect, place: Place) -> Self {
        let mut model = Self {
            format,
            dialect,
            classes: Vec::new(),
            enumerations: Vec::new(),
            associations: Vec::new(),
            existential: Vec::new(),
            unchecked: Vec::new(),
            vocabulary: Vocabulary::default(),
            named: Vec::new(),
            taken: BTreeSet::new(),
        };
        match format {
            Format::Use => model.add_class("", "AnyObject", Sort::Class, place),
            Format::Ecore => model.add_class("ecore", "EObject", Sort::Class, place),
        };
        model
    }

    pub fn add_class(&mut self, package: &str, name: &str, sort: Sort, place: Place) -> usize {
        let number = self.classes.len();
        let ident = self.declare(package, name, Ty::Class(number));
        if let Some(named) = self.vocabulary.types.last_mut() {
            named.has_constructor = matches!(sort, Sort::Data(_));
        }
        self.classes.push(Class {
            name: name.into(),
            ident,
            package: package.into(),
            namespace: String::new(),
            sort,
            is_abstract: false,
            supertypes: Vec::new(),
            lineage: vec![number],
            properties: Vec::new(),
            operations: Vec::new(),
            rules: Vec::new(),
            place,
        });
        number
    }

    pub fn add_enumeration(
        &mut self,
        package: &str,
        name: &str,
        literals: Vec<(String, String)>,
    ) -> Ty {
        let ty = Ty::Enumeration(self.enumerations.len());
        let ident = self.declare(package, name, ty.clone());
        self.enumerations.push(Enumeration { name: name.into(), ident, literals });
        ty
    }

    pub fn leave_unchecked(&mut self, what: String, place: &Place) {
        self.unchecked.push((what, place.clone()));
    }
}

impl Class {
    pub fn is_data(&self) -> bool {
        matches!(self.sort, Sort::Data(_))
    }
}
