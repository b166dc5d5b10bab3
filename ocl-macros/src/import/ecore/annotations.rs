//! The OCL in the annotations of an Ecore model.

use super::{Reader, builtin};
use crate::{
    clause::Quoted,
    import::{files::Place, rules::with_status},
    model::Rule,
};

/// An entry of an annotation.
struct Detail {
    key: String,
    value: String,
    place: Place,
}

/// Whether an annotation holds OCL: its source ends in `OCL`, perhaps with the name of an engine.
fn is_ocl(source: &str) -> bool {
    let source = ["/Pivot", "/LPG", "/Debug"]
        .iter()
        .find_map(|it| source.strip_suffix(it))
        .unwrap_or(source);
    source.rsplit('/').next().is_some_and(|last| last.eq_ignore_ascii_case("OCL"))
}

impl Reader<'_> {
    fn details(&self, element: usize, is_wanted: fn(&str) -> bool) -> Vec<Detail> {
        let documents = &self.documents;
        let annotations = documents
            .children(element, "eAnnotations")
            .into_iter()
            .filter(|it| documents[*it].get("source").is_some_and(is_wanted));
        let each = annotations.flat_map(|it| documents.children(it, "details")).map(|it| {
            let part = |name| {
                documents[it]
                    .get(name)
                    .or_else(|| Some(&documents[*documents.children(it, name).first()?].text))
                    .unwrap_or_default()
                    .to_owned()
            };
            Detail { key: part("key"), value: part("value"), place: documents[it].place.clone() }
        });
        each.filter(|it| !it.value.trim().is_empty()).collect()
    }

    /// The names of all constraints of a classifier, whether OCL or Java checks them.
    fn announced(&self, element: usize) -> Vec<(String, Place)> {
        let lists = self
            .details(element, |it| it == builtin::NAMESPACE)
            .into_iter()
            .filter(|it| it.key == "constraints");
        lists
            .flat_map(|it| {
                it.value
                    .split_whitespace()
                    .map(|name| (name.into(), it.place.clone()))
                    .collect::<Vec<_>>()
            })
            .collect()
    }

    pub(super) fn invariants(&mut self, element: usize, class: usize) -> syn::Result<()> {
        let (details, dialect) = (self.details(element, is_ocl), self.model.dialect);
        for Detail { key, value, place } in
            details.iter().filter(|it| !it.key.ends_with("$message"))
        {
            let message = details.iter().find(|it| it.key == format!("{key}$message"));
            let message = message.map(|it| it.place.ocl(&it.value, dialect)).transpose()?;
            self.invariant(class, key, place.ocl(value, dialect)?, message, place);
        }
        for (name, place) in self.announced(element) {
            if details.iter().all(|it| it.key != name) {
                let what = format!(
                    "the constraint `{}::{name}`, which is not in OCL",
                    self.model.classes[class].name
                );
                self.model.leave_unchecked(what, &place);
            }
        }
        Ok(())
    }

    pub(super) fn invariant(
        &mut self,
        class: usize,
        name: &str,
        body: Quoted,
        message: Option<Quoted>,
        place: &Place,
    ) {
        let name = if name.is_empty() {
            format!("inv{}", self.model.classes[class].rules.len() + 1)
        } else {
            name.into()
        };
        let mut rule = Rule::new(name, body, place.tokens(), self.model.dialect);
        message.inspect(|(source, message)| rule.options.set_message(source, message));
        self.model.add_invariant(class, with_status(rule), false, place);
    }

    /// Lists the constraints of a data type or an enumeration.
    pub(super) fn constraints_of_values(&mut self, element: usize) {
        if !self.announced(element).is_empty() || !self.details(element, is_ocl).is_empty() {
            let what =
                format!("the constraints of the data type `{}`", self.documents[element].name());
            self.model.leave_unchecked(what, &self.documents[element].place);
        }
    }

    /// The OCL that a feature has under one of these keys. Any other is listed as unchecked.
    pub(super) fn body(
        &mut self,
        element: usize,
        keys: &[&str],
        feature: &str,
    ) -> syn::Result<Option<Quoted>> {
        let mut body = None;
        for Detail { key, value, place } in self.details(element, is_ocl) {
            if body.is_none() && keys.contains(&key.as_str()) {
                // UML writes a body as a condition on the result.
                let result = value
                    .trim_start()
                    .strip_prefix("result")
                    .and_then(|it| it.trim_start().strip_prefix('='));
                body =
                    Some(place.ocl(
                        result.filter(|_| key == "body").unwrap_or(&value),
                        self.model.dialect,
                    )?);
            } else if !key.ends_with("$message") {
                self.model.leave_unchecked(format!("the `{key}` of `{feature}`"), &place);
            }
        }
        Ok(body)
    }
}
