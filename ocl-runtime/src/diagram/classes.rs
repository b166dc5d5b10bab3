//! The class diagram, from the metadata.

use alloc::{format, string::String, vec::Vec};

use super::{Edge, EdgeKind, Graph, Node, graphviz, mermaid};
use crate::{
    ConstraintKind, OclModel,
    meta::{Class, Enumeration, Property, Type},
    model::ModelType,
    types::Type as _,
};

/// Classes with their attributes, associations, generalisations and invariants.
///
/// ```
/// use ocl_runtime::{diagram::ClassDiagram, prelude::*};
///
/// #[derive(OclModel)]
/// struct Vehicle { wheels: u8 }
///
/// #[derive(OclModel)]
/// struct Car { #[ocl(extends)] vehicle: Vehicle }
///
/// #[derive(OclModel)]
/// struct Garage { parked: Vec<Vehicle> }
///
/// let diagram = ClassDiagram::of::<Garage>();
/// assert!(diagram.mermaid().contains("Vehicle") && !diagram.mermaid().contains("Car"));
/// assert!(diagram.with::<Car>().graphviz().contains("Car"));
/// ```
#[derive(Clone, Debug)]
#[must_use]
pub struct ClassDiagram {
    classes: Vec<&'static Class>,
    enumerations: Vec<&'static Enumeration>,
}

impl ClassDiagram {
    /// The class that `T` is or holds, and each that its properties, superclasses and variants lead to.
    pub fn of<T: OclModel + ?Sized>() -> Self {
        Self { classes: Vec::new(), enumerations: Vec::new() }.with::<T>()
    }

    /// Adds what [`of`](Self::of) shows for `T`. A class does not know the structs that extend it,
    /// so this is how they come in.
    pub fn with<T: OclModel + ?Sized>(mut self) -> Self {
        let mut next = self.classes.len();
        self.add(&ModelType::<T>::describe());
        while let Some(&class) = self.classes.get(next) {
            let variants = class.__parts.variants.iter().map(|variant| variant());
            let relatives = class.supertypes().chain(variants).map(Type::Class);
            relatives
                .chain(class.properties().iter().map(Property::ty))
                .for_each(|it| self.add(&it));
            next += 1;
        }
        self.classes.retain(|class| !class.__parts.is_auxiliary);
        self
    }

    /// The diagram as a Mermaid `classDiagram`.
    #[must_use]
    pub fn mermaid(&self) -> String {
        mermaid::classes(&self.graph())
    }

    /// The diagram in Graphviz's DOT language.
    #[must_use]
    pub fn graphviz(&self) -> String {
        graphviz::render(&self.graph())
    }

    fn add(&mut self, ty: &Type) {
        match ty {
            Type::Class(class) if !self.classes.contains(class) => self.classes.push(class),
            Type::Enumeration(it) if !self.enumerations.contains(it) => self.enumerations.push(it),
            Type::Collection(_, element) => self.add(element),
            Type::Tuple(parts) => parts.iter().for_each(|(_, part)| self.add(part)),
            _ => {}
        }
    }

    fn graph(&self) -> Graph {
        let mut graph = Graph::default();
        let number = |class| self.classes.iter().position(|other| *other == class);
        for (from, class) in self.classes.iter().enumerate() {
            graph.nodes.push(node(class));
            graph.edges.extend(class.supertypes().filter_map(|parent| {
                let (to, kind) = (number(parent)?, EdgeKind::Generalisation);
                Some(Edge { from, to, kind, label: String::new() })
            }));
            graph.edges.extend(class.association_ends().filter_map(|end| {
                let kind = if end.is_derived() { EdgeKind::Derived } else { EdgeKind::Stored };
                let label = format!("{} {}", end.name(), end.multiplicity());
                Some(Edge { from, to: number(end.ty().class()?)?, kind, label })
            }));
        }
        graph.nodes.extend(self.enumerations.iter().map(|enumeration| Node {
            title: enumeration.name().into(),
            stereotype: Some("enumeration"),
            attributes: enumeration.literals().iter().map(|&literal| literal.into()).collect(),
            ..Node::default()
        }));
        graph
    }
}

fn node(class: &Class) -> Node {
    let written = class.invariants().iter().filter(|it| it.kind() == ConstraintKind::Invariant);
    let stereotype = if class.is_abstract() {
        Some("abstract")
    } else {
        class.__parts.value.then_some("dataType")
    };
    Node {
        title: class.name().into(),
        stereotype,
        attributes: class.attributes().map(attribute).collect(),
        operations: class.operations().iter().map(|it| it.signature().into()).collect(),
        constraints: written.map(|it| format!("{}: {}", it.name(), it.text())).collect(),
        violating: false,
    }
}

/// As UML writes it: `/income : Integer`, `nickname : String [0..1]`, `code : String {id}`.
fn attribute(property: &Property) -> String {
    let (ty, bounds) = (property.ty(), property.multiplicity());
    let usual = if matches!(ty, Type::Collection(..)) { (0, None) } else { (1, Some(1)) };
    let slash = if property.is_derived() { "/" } else { "" };
    let mut text = format!("{slash}{} : {ty}", property.name());
    if !property.is_derived() && (bounds.lower, bounds.upper) != usual {
        text += &format!(" [{bounds}]");
    }
    text.extend(property.is_id().then_some(" {id}"));
    text.extend(property.is_sensitive().then_some(" {sensitive}"));
    text
}
