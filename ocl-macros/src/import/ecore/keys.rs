//! What must be unique in an Ecore model: ids, the `eKeys` of a reference, and the keys of a map.

use super::Reader;
use crate::{
    import::uml::{At, Form, Initial, Model, Ty},
    names::written,
};

impl Reader<'_> {
    /// Adds the rules, once each class knows its superclasses.
    pub(super) fn require_keys(&mut self) -> syn::Result<()> {
        let features: Vec<_> =
            self.references.iter().map(|(element, it)| (*element, it.0)).collect();
        for (element, at) in features {
            let (kind, text) = match self.model[at].form {
                Form::Attribute { identifies: true, .. } => ("Id", unique_id(self.model, at)),
                Form::End { .. } => ("Set", self.unique_keys(element, at)),
                _ => continue,
            };
            if let Some(text) = text {
                let (name, place) = (self.model[at].name.clone(), self.model[at].place.clone());
                self.model.require(at.0, (&name, kind), &text, &place)?;
            }
        }
        Ok(())
    }

    fn unique_keys(&self, element: usize, at: At) -> Option<String> {
        let reference = &self.model[at];
        let class = reference.ty.kind().and(reference.ty.class())?;
        let is_map = self.classes.iter().any(|&(element, number)| {
            number == class
                && self.documents[element].get("instanceClassName") == Some("java.util.Map$Entry")
        });
        let keys = self.documents[element].get("eKeys").or(is_map.then_some("key"))?;
        let parts: Vec<_> = keys
            .split_whitespace()
            .filter_map(|key| self.model.property(class, key.rsplit('/').next()?))
            .enumerate()
            .map(|(number, key)| format!("key{number} = it.{}", written(&self.model[key].name)))
            .collect();
        let (name, tuple) = (written(&reference.name), parts.join(", "));
        (!parts.is_empty()).then(|| format!("self.{name}->isUnique(it | Tuple{{{tuple}}})"))
    }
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
