//! The associations of a USE model with their names resolved, and what all kinds of them share.

use super::{File, binary, links, relations::Relations};
use crate::{
    derive::Body,
    import::{
        files::Place,
        uml::{self, At, Form, Links, Model, Property, Sort, Ty},
    },
    names,
    syntax::{
        Dialect,
        ast::{CollectionKind, Multiplicity},
        spec::ast::{self, Kind},
    },
};

#[derive(Clone)]
pub struct Association<'f> {
    pub(super) file: &'f File,
    pub name: &'f str,
    pub kind: Kind,
    pub class: Option<usize>,
    pub ends: Vec<End<'f>>,
    pub place: Place,
}

#[derive(Clone)]
pub struct End<'f> {
    pub written: &'f ast::End,
    pub class: usize,
    pub role: String,
    /// It allows any number where the association is not a part of the model.
    pub multiplicity: Multiplicity,
    pub place: Place,
}

pub(super) fn add(model: &mut Model, files: &[File]) -> syn::Result<()> {
    let mut all = Vec::new();
    for file in files {
        for association in &file.spec.associations {
            all.push(Association::new(model, file, association)?);
        }
    }
    // An association class comes after those that it extends.
    all.sort_by_key(|it| it.class.map(|class| model.classes[class].lineage.len()));
    for number in 0..all.len() {
        if all[number].ends.is_empty() {
            let parent = all[number].parent(model).ok_or_else(|| {
                all[number].place.error("an association class needs `between` and its ends")
            })?;
            let ends = all
                .iter()
                .find(|it| it.class == Some(parent))
                .map(|it| it.ends.clone())
                .unwrap_or_default();
            all[number].ends = ends
                .into_iter()
                .map(|it| End { multiplicity: any_number_like(&it), ..it })
                .collect();
        }
        if let Some(class) = all[number].class {
            model.classes[class].sort = Sort::Link(number);
        }
    }
    let relations = Relations::of(model, &all)?;
    for (number, association) in all.iter().enumerate() {
        let links = match association.is_plain() {
            true => binary::add(model, association, &relations, number)?,
            false => links::add(model, &all, number)?,
        };
        let ends = association.ends.iter().map(|it| it.class).collect();
        model.associations.push(uml::Association { name: association.name.into(), ends, links });
    }
    relations.add_rules(model)
}

/// A multiplicity without a lower bound that gives an end the same type.
fn any_number_like(end: &End<'_>) -> Multiplicity {
    Multiplicity(vec![(0, (!end.is_many()).then_some(1))])
}

/// The name of a class as that of a role.
pub fn as_role(class: &str) -> String {
    let mut letters = class.chars();
    letters.next().into_iter().flat_map(char::to_lowercase).chain(letters).collect()
}

impl<'f> Association<'f> {
    fn new(model: &mut Model, file: &'f File, written: &'f ast::Association) -> syn::Result<Self> {
        let (name, place, mut ends) = (&written.name.text, file.place(&written.name), Vec::new());
        let is_imported = file.imported.as_ref().is_none_or(|it| it.contains(name));
        for end in &written.ends {
            let (class, place) = (file.class(model, &end.class)?, Place::of(&file.source, &end.at));
            if model.classes[class].is_data() {
                return Err(place.error(format!(
                    "`{}` is a data type, which has no objects to link",
                    model.classes[class].name
                )));
            }
            let role = end
                .role
                .as_ref()
                .map_or_else(|| as_role(&model.classes[class].name), |it| it.text.clone());
            model.reserve(&role);
            let end =
                End { written: end, class, role, multiplicity: end.multiplicity.clone(), place };
            ends.push(if is_imported {
                end
            } else {
                End { multiplicity: any_number_like(&end), ..end }
            });
        }
        // As in USE, an attribute hides a role of its name.
        for at in (0..2).filter(|_| written.ends.len() == 2 && !written.has_class) {
            if model.property(ends[1 - at].class, &ends[at].role).is_some() {
                ends[at].role = model.fresh(&format!("{}End", ends[at].role));
            }
        }
        if !is_imported && ends.iter().any(|it| it.written.multiplicity.lower() > 0) {
            model.leave_unchecked(
                format!("the association `{name}`, which is not imported"),
                &place,
            );
        }
        let class = written
            .has_class
            .then(|| file.class(model, std::slice::from_ref(&written.name)))
            .transpose()?;
        Ok(Self { file, name, kind: written.kind, class, ends, place })
    }

    /// Whether a link is no more than two objects.
    pub fn is_plain(&self) -> bool {
        self.class.is_none()
            && self.ends.len() == 2
            && self.ends.iter().all(|it| it.written.qualifiers.is_empty())
    }

    pub fn is_union(&self) -> bool {
        self.ends.iter().any(|it| it.written.is_union)
    }

    pub fn derived_end(&self) -> Option<usize> {
        self.ends.iter().position(|it| it.written.derive.is_some())
    }

    /// The association class that its own extends, once that has been told its association.
    pub fn parent(&self, model: &Model) -> Option<usize> {
        let above = &model.classes[self.class?].lineage[1..];
        above.iter().copied().find(|it| matches!(model.classes[*it].sort, Sort::Link(_)))
    }
}

impl End<'_> {
    pub fn is_many(&self) -> bool {
        self.multiplicity.upper().is_none_or(|upper| upper > 1)
    }

    pub fn is_ordered(&self) -> bool {
        self.written.is_ordered && self.is_many()
    }

    /// The kind of collection for the objects at this end.
    pub fn set(&self) -> CollectionKind {
        if self.is_ordered() { CollectionKind::OrderedSet } else { CollectionKind::Set }
    }

    /// The type of a navigation to this end, if it gave objects of `class`.
    pub fn ty_of(&self, class: usize) -> Ty {
        Ty::Class(class).within(self.is_many().then(|| self.set()))
    }

    /// The role as OCL text.
    pub fn spelt(&self) -> String {
        names::written(&self.role)
    }

    /// A property that leads to this end, or on the way to it.
    pub fn property(&self, name: &str, ty: Ty, form: Form) -> Property {
        let multiplicity = (name == self.role).then(|| self.multiplicity.clone());
        Property { multiplicity, stands_apart: true, ..Property::new(name, ty, form, &self.place) }
    }

    /// A body of type `ty` that has the elements of a collection, or its only one.
    pub fn body(&self, ty: &Ty, collection: &str) -> syn::Result<Body> {
        let text = self.place.ocl(collection, Dialect::default())?.into();
        Ok(if ty.kind().is_some() {
            Body::Ocl(text, Dialect::default(), None)
        } else {
            Body::Only(text)
        })
    }

    /// Adds a property with such a body to a class.
    pub fn define(
        &self,
        model: &mut Model,
        (class, name): (usize, &str),
        ty: Ty,
        collection: &str,
    ) -> syn::Result<At> {
        let form = Form::Derived(self.body(&ty, collection)?);
        model.add_property(class, self.property(name, ty, form))
    }
}

impl Links {
    pub(super) fn stored(&self) -> Option<(usize, At)> {
        if let Self::Stored { end, feature } = self { Some((*end, *feature)) } else { None }
    }
}
