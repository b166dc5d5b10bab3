//! What must be unique in an Ecore model: ids, the `eKeys` of a reference, and the keys of a map.

use super::{Reader, documents::Target};
use crate::{
    derive::Body,
    import::uml::{At, Form, Initial, Model, Ty},
    names::written,
};

impl Reader<'_> {
    /// Adds the rules, once each class knows its superclasses.
    pub(super) fn require_keys(&mut self) -> syn::Result<()> {
        let features: Vec<_> = self.features.iter().map(|(element, it)| (*element, it.0)).collect();
        for (element, at) in features {
            let (kind, text) = match self.model[at].form {
                Form::Attribute { identifies: true, .. } => ("Id", unique_id(self.model, at)),
                Form::End { .. } => match self.keys(element, at) {
                    Some(keys) if keys.is_empty() => continue,
                    keys => ("Set", keys.map(|keys| unique_keys(self.model, at, &keys))),
                },
                _ => continue,
            };
            let (name, place) = (self.model[at].name.clone(), self.model[at].place.clone());
            match text {
                Some(text) => self.model.require(at.0, (&name, kind), &text, &place)?,
                None => {
                    let what = format!(
                        "that `{}::{name}` is unique by its id or keys",
                        self.model.classes[at.0].name
                    );
                    self.model.leave_unchecked(what, &place);
                }
            }
        }
        Ok(())
    }

    /// The features that tell the objects of a reference apart, unless a state does not have one.
    fn keys(&mut self, element: usize, at: At) -> Option<Vec<At>> {
        let ty = &self.model[at].ty;
        let Some(class) = ty.kind().and(ty.class()) else { return Some(Vec::new()) };
        let is_map = self.classes.iter().any(|&(element, number)| {
            number == class
                && self.documents[element].get("instanceClassName") == Some("java.util.Map$Entry")
        });
        if is_map {
            return Some(Vec::from_iter(self.model.property(class, "key")));
        }
        let each = self.documents.targets(element, "eKeys").ok()?.into_iter().map(|target| {
            let Target::Element(element) = target else { return None };
            let key = self.features.get(&element)?.0;
            let is_known = match self.model[key].form {
                Form::Derived(ref body) => !matches!(body, Body::Missing),
                _ => !self.documents[element].flag("transient", false),
            };
            (is_known && self.model.extends(class, key.0)).then_some(key)
        });
        each.collect()
    }
}

fn unique_keys(model: &Model, at: At, keys: &[At]) -> String {
    let part =
        |(number, key): (usize, &At)| format!("key{number} = it.{}", written(&model[*key].name));
    let parts: Vec<_> = keys.iter().enumerate().map(part).collect();
    format!("self.{}->isUnique(it | Tuple{{{}}})", written(&model[at].name), parts.join(", "))
}

/// As in EMF, an object whose attribute has its default has no id.
fn unique_id(model: &Model, at: At) -> Option<String> {
    let Form::Attribute { initial, .. } = &model[at].form else { return None };
    let unset = match (initial, &model[at].ty) {
        (Initial::Nothing, ty) if ty.kind().is_none() => "null".into(),
        (Initial::Xmi(number), Ty::Integer) => number.parse::<i64>().ok()?.to_string(),
        (Initial::Xmi(text), Ty::String) if !text.contains(|c: char| c.is_control()) => {
            format!("'{}'", text.replace('\\', r"\\").replace('\'', r"\'"))
        }
        _ => return None,
    };
    let (id, class) = (written(&model[at].name), model.spelt(at.0));
    Some(format!(
        "self.{id} <> {unset} implies {class}.allInstances()->forAll(other | other <> self implies other.{id} <> self.{id})"
    ))
}
