//! The properties, operations and rules of an imported class.

use std::ops::{Index, IndexMut};

use super::{Model, Ty};
use crate::{
    derive::{Body, Rule, multiplicity},
    import::files::Place,
    names,
    syntax::{Dialect, ast::Multiplicity},
};

/// A class, and a position among its own properties.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct At(pub usize, pub usize);

pub struct Property {
    /// In OCL.
    pub name: String,
    /// In a state and in Rust. It differs where the name in OCL is made up.
    pub stated: String,
    pub ty: Ty,
    pub form: Form,
    pub multiplicity: Option<Multiplicity>,
    /// Whether its Rust type has no place for null.
    pub is_required: bool,
    /// Whether the import has made it up.
    pub is_hidden: bool,
    /// Whether it stands beside a property of the same name in a superclass, and redefines none.
    pub stands_apart: bool,
    pub place: Place,
}

pub enum Form {
    /// With `identifies`, XMI may refer to the object by it.
    Attribute {
        initial: Initial,
        identifies: bool,
    },
    /// It holds the names of objects. `reverse` holds the same links the other way.
    End {
        reverse: Option<At>,
        holding: Holding,
    },
    /// The objects whose property leads here.
    Opposite(At),
    Derived(Body),
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Holding {
    None,
    Shared,
    Composite,
}

/// As in the runtime's schema.
pub enum Initial {
    Nothing,
    Ocl(String),
    Xmi(String),
}

pub struct Operation {
    pub name: String,
    pub parameters: Vec<(String, Ty)>,
    pub result: Option<Ty>,
    pub body: Body,
    /// A rule file's `static def`; without parentheses, that is a property.
    pub is_static: bool,
    pub has_parentheses: bool,
    pub is_hidden: bool,
    pub place: Place,
}

impl Property {
    pub fn new(name: &str, ty: Ty, form: Form, place: &Place) -> Self {
        Self {
            name: name.into(),
            stated: name.into(),
            ty,
            form,
            multiplicity: None,
            is_required: false,
            is_hidden: false,
            stands_apart: false,
            place: place.clone(),
        }
    }

    pub fn is_stored(&self) -> bool {
        matches!(self.form, Form::Attribute { .. } | Form::End { .. })
    }
}

impl Operation {
    pub fn new(
        name: &str,
        parameters: Vec<(String, Ty)>,
        result: Option<Ty>,
        body: Body,
        place: &Place,
    ) -> Self {
        let (name, place) = (name.into(), place.clone());
        Self {
            name,
            parameters,
            result,
            body,
            is_static: false,
            has_parentheses: true,
            is_hidden: false,
            place,
        }
    }

    pub fn takes_the_same(&self, parameters: &[(String, Ty)]) -> bool {
        self.parameters.iter().map(|it| &it.1).eq(parameters.iter().map(|it| &it.1))
    }
}

impl Index<At> for Model {
    type Output = Property;

    fn index(&self, At(class, position): At) -> &Property {
        &self.classes[class].properties[position]
    }
}

impl IndexMut<At> for Model {
    fn index_mut(&mut self, At(class, position): At) -> &mut Property {
        &mut self.classes[class].properties[position]
    }
}

impl Model {
    pub fn add_property(&mut self, class: usize, property: Property) -> syn::Result<At> {
        if let Some(other) = self.own_property(class, &property.name) {
            let (class, name, other) =
                (&self.classes[class].name, &property.name, &self[other].place);
            return Err(property
                .place
                .error(format!("`{class}` already has a property `{name}`, from {other}")));
        }
        self.reserve(&property.name);
        self.classes[class].properties.push(property);
        Ok(At(class, self.classes[class].properties.len() - 1))
    }

    pub fn add_operation(&mut self, class: usize, operation: Operation) -> syn::Result<()> {
        let own = &mut self.classes[class];
        match own
            .operations
            .iter()
            .find(|it| it.name == operation.name && it.takes_the_same(&operation.parameters))
        {
            // Java tells apart types that are one in OCL.
            Some(_) if matches!(operation.body, Body::Missing) => {}
            Some(Operation { name, place, .. }) => {
                return Err(operation.place.error(format!(
                    "`{}` already has this operation `{name}`, from {place}",
                    own.name
                )));
            }
            None => own.operations.push(operation),
        }
        Ok(())
    }

    pub fn own_property(&self, class: usize, name: &str) -> Option<At> {
        self.classes[class].properties.iter().position(|it| it.name == name).map(|it| At(class, it))
    }

    /// The class's own, or one that it inherits.
    pub fn property(&self, class: usize, name: &str) -> Option<At> {
        self.classes[class].lineage.iter().find_map(|above| self.own_property(*above, name))
    }

    /// Those of all classes.
    pub fn properties(&self) -> Vec<At> {
        let classes = self.classes.iter().enumerate();
        classes
            .flat_map(|(class, it)| (0..it.properties.len()).map(move |at| At(class, at)))
            .collect()
    }

    /// Whether the objects that `end` leads to are just those that have `other`, and the reverse.
    pub fn are_opposite(&self, end: At, other: At) -> bool {
        self[end].ty.class() == Some(other.0) && self[other].ty.class() == Some(end.0)
    }

    /// Whether a property is stored as the names of objects: an end, or an attribute for one object.
    pub fn holds_keys(&self, at: At) -> bool {
        match (&self[at].form, &self[at].ty) {
            (Form::Attribute { .. }, Ty::Class(class)) => !self.classes[*class].is_data(),
            (form, _) => matches!(form, Form::End { .. }),
        }
    }

    /// Keeps a name from being made up.
    pub fn reserve(&mut self, name: &str) {
        self.taken.insert(names::canonical(name));
    }

    /// A name for a feature that the import makes up.
    pub fn fresh(&mut self, stem: &str) -> String {
        let name = names::numbered(stem, |it| !self.taken.contains(&names::canonical(it)));
        self.reserve(&name);
        name
    }

    /// Adds a rule that the structure of the model implies. `kind` is its `ConstraintKind`.
    pub fn require(
        &mut self,
        class: usize,
        (name, kind): (&str, &'static str),
        text: &str,
        place: &Place,
    ) -> syn::Result<()> {
        let dialect = Dialect::default();
        let rule = Rule::new(name.into(), place.ocl(text, dialect)?, place.tokens(), dialect);
        self.classes[class].rules.push(Rule { kind, ..rule });
        Ok(())
    }

    /// Requires that the size of a collection is within a multiplicity.
    pub fn bound(
        &mut self,
        (class, name): (usize, &str),
        collection: &str,
        bounds: &Multiplicity,
        place: &Place,
    ) -> syn::Result<()> {
        Self::within(collection, bounds)
            .map_or(Ok(()), |text| self.require(class, (name, "Multiplicity"), &text, place))
    }

    /// The condition for that, unless it always holds.
    pub fn within(collection: &str, bounds: &Multiplicity) -> Option<String> {
        match bounds.0[..] {
            [(lower, Some(upper))] if lower == upper => {
                Some(format!("{collection}->size() = {lower}"))
            }
            _ => multiplicity::condition(bounds, &format!("{collection}->size()")),
        }
    }

    /// Adds a written invariant.
    pub fn add_invariant(&mut self, class: usize, rule: Rule, is_existential: bool, place: &Place) {
        let name = format!("{}::{}", self.classes[class].name, rule.name);
        if crate::import::bodies::needs_states(&rule.body) {
            self.leave_unchecked(
                format!("the invariant `{name}`, which asks for the state of a state machine"),
                place,
            );
        } else if is_existential {
            self.existential.push((class, rule));
        } else {
            self.classes[class].rules.push(rule);
        }
    }
}
