//! The OCL in the annotations of an Ecore model.

use std::collections::BTreeMap;

use super::{Reader, builtin};
use crate::{
    clause::Quoted,
    derive::Rule,
    import::{files::Place, rules::with_status},
    syntax::Dialect,
};

/// An entry of an annotation.
struct Detail {
    key: String,
    value: String,
    place: Place,
    dialect: Dialect,
}

impl Detail {
    fn parse(&self, text: &str) -> syn::Result<Written> {
        Ok((self.place.ocl(text, self.dialect)?, self.dialect))
    }
}

/// OCL from an annotation.
pub type Written = (Quoted, Dialect);

/// The engine for which an annotation holds OCL. Its source ends in `OCL`, or in that and the name
/// of the engine.
fn engine(source: &str) -> Option<Dialect> {
    let (rest, last) = source.rsplit_once('/').unwrap_or(("", source));
    match last {
        "Pivot" | "Debug" if rest.ends_with("/OCL") => Some(Dialect::Ocl24),
        "LPG" if rest.ends_with("/OCL") => Some(Dialect::Classic),
        _ => last.eq_ignore_ascii_case("OCL").then_some(Dialect::Classic),
    }
}

fn is_ocl(source: &str) -> bool {
    engine(source).is_some()
}

/// Whether an annotation seems to hold OCL for an engine that is not known here.
fn is_other_ocl(source: &str) -> bool {
    let mut words = source.split(|c: char| !c.is_alphanumeric());
    !is_ocl(source)
        && !source.starts_with("http://www.eclipse.org/OCL/")
        && words.any(|it| it.eq_ignore_ascii_case("ocl"))
}

/// Whether this part of a type from an XML schema restricts its values.
fn is_facet(key: &str) -> bool {
    ["pattern", "enumeration", "length", "totalDigits", "fractionDigits"].contains(&key)
        || key.starts_with("min")
        || key.starts_with("max")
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
            let source = documents[it].parent.and_then(|it| documents[it].get("source"));
            let dialect = source
                .and_then(engine)
                .filter(|_| self.model.dialect == Dialect::Ocl24)
                .unwrap_or(self.model.dialect);
            Detail {
                key: part("key"),
                value: part("value"),
                place: documents[it].place.clone(),
                dialect,
            }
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

    /// Adds those of a class. `known` are the names of those that it has as operations.
    pub(super) fn invariants(
        &mut self,
        element: usize,
        class: usize,
        known: &[String],
    ) -> syn::Result<()> {
        let details = self.details(element, is_ocl);
        for detail in details.iter().filter(|it| !it.key.ends_with("$message")) {
            let message = details.iter().find(|it| it.key == format!("{}$message", detail.key));
            let message = message.map(|it| it.parse(&it.value)).transpose()?.map(|it| it.0);
            self.invariant(
                class,
                &detail.key,
                detail.parse(&detail.value)?,
                message,
                &detail.place,
            );
        }
        let others = self.details(element, is_other_ocl).into_iter().map(|it| (it.key, it.place));
        for (name, place) in BTreeMap::from_iter(others.chain(self.announced(element))) {
            if details.iter().all(|it| it.key != name) && !known.contains(&name) {
                let what = format!(
                    "the constraint `{}::{name}`, which has no annotation of Eclipse OCL",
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
        (body, dialect): Written,
        message: Option<Quoted>,
        place: &Place,
    ) {
        let name = if name.is_empty() {
            format!("inv{}", self.model.classes[class].rules.len() + 1)
        } else {
            name.into()
        };
        let mut rule = Rule::new(name, body, place.tokens(), dialect);
        message.inspect(|(source, message)| rule.options.set_message(source, message));
        self.model.add_invariant(class, with_status(rule), false, place);
    }

    /// The name that a reference without an `eOpposite` gives to the way back.
    pub(super) fn opposite_role(&self, element: usize) -> Option<String> {
        let mut all = self.details(element, |it| it.contains("emof.xml")).into_iter();
        all.find(|it| it.key == "body" || it.key == "Property.oppositeRoleName").map(|it| it.value)
    }

    /// Lists the constraints of a data type or an enumeration.
    pub(super) fn constraints_of_values(&mut self, element: usize) {
        let facets = self.details(element, |it| it.ends_with("/ExtendedMetaData"));
        if !self.announced(element).is_empty()
            || !self.details(element, is_ocl).is_empty()
            || facets.iter().any(|it| is_facet(&it.key))
        {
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
    ) -> syn::Result<Option<Written>> {
        let mut body = None;
        for detail in self.details(element, is_ocl) {
            let Detail { key, value, place, .. } = &detail;
            if body.is_none() && keys.contains(&key.as_str()) {
                // UML writes a body as a condition on the result.
                let result = value
                    .trim_start()
                    .strip_prefix("result")
                    .and_then(|it| it.trim_start().strip_prefix('='));
                body = Some(detail.parse(result.filter(|_| key == "body").unwrap_or(value))?);
            } else if !key.ends_with("$message") {
                self.model.leave_unchecked(format!("the `{key}` of `{feature}`"), place);
            }
        }
        Ok(body)
    }
}
