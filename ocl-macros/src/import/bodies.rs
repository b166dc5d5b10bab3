//! What becomes of the operations and derived properties that have no body in OCL.
//!
//! Each is listed as unchecked. An operation is declared all the same where OCL calls it, or a
//! subclass or superclass gives it a body; a call that reaches it is invalid.

use std::{collections::BTreeSet, mem};

use super::uml::{Form, Format, Model, Operation};
use crate::{clause::Quoted, derive::Body};

fn words((source, expr): &Quoted) -> Vec<String> {
    source
        .text(&expr.at)
        .split(|c: char| !c.is_alphanumeric() && c != '_')
        .map(String::from)
        .collect()
}

pub fn needs_states(body: &Quoted) -> bool {
    words(body).iter().any(|word| word == "oclInState" || word == "oclIsInState")
}

/// What an operation shares with those that it redefines, beside its name.
pub fn signature(model: &Model, operation: &Operation) -> String {
    match model.format {
        Format::Use => operation.parameters.len().to_string(),
        Format::Ecore => {
            format!("{:?}", operation.parameters.iter().map(|it| &it.1).collect::<Vec<_>>())
        }
    }
}

/// All OCL in the model.
pub fn all(model: &Model) -> impl Iterator<Item = &Quoted> {
    let properties = model.classes.iter().flat_map(|it| &it.properties);
    let derived = properties
        .filter_map(|it| if let Form::Derived(body) = &it.form { Some(body) } else { None });
    let bodies =
        derived.chain(model.classes.iter().flat_map(|it| &it.operations).map(|it| &it.body));
    let rules = model
        .classes
        .iter()
        .flat_map(|it| &it.rules)
        .chain(model.existential.iter().map(|it| &it.1));
    let of_rules = rules
        .flat_map(|it| it.options.message.iter().filter_map(|it| it.value()).chain([&it.body]));
    bodies
        .filter_map(|it| if let Body::Ocl(text, ..) = it { Some(&**text) } else { None })
        .chain(of_rules)
}

pub fn settle(model: &mut Model) {
    for class in &mut model.classes {
        let derived = class.properties.iter_mut().filter_map(|it| {
            if let Form::Derived(body) = &mut it.form { Some(body) } else { None }
        });
        for body in derived.chain(class.operations.iter_mut().map(|it| &mut it.body)) {
            if matches!(body, Body::Ocl(text, ..) if needs_states(text)) {
                *body = Body::Missing;
            }
        }
    }
    let mentioned: BTreeSet<_> = all(model).flat_map(words).collect();
    for at in model.properties() {
        if let Form::Derived(Body::Missing) = model[at].form {
            let what = format!(
                "`{}::{}`, which is derived, but not in OCL",
                model.classes[at.0].name, model[at].name
            );
            model.leave_unchecked(what, &model[at].place.clone());
        }
    }
    for class in 0..model.classes.len() {
        let mut operations = mem::take(&mut model.classes[class].operations);
        operations.retain(|it| {
            !matches!(it.body, Body::Missing)
                || is_declared(model, class, it, mentioned.contains(&it.name))
        });
        model.classes[class].operations = operations;
    }
}

/// Whether an operation without a body is declared. It is listed unless a subclass has one.
fn is_declared(model: &mut Model, class: usize, operation: &Operation, is_called: bool) -> bool {
    let has_body = |class: usize| {
        model.classes[class].operations.iter().any(|it| {
            it.name == operation.name
                && signature(model, it) == signature(model, operation)
                && !matches!(it.body, Body::Missing)
        })
    };
    let is_inherited = model.classes[class].lineage.iter().any(|it| has_body(*it));
    // A subclass may also inherit the body from another of its superclasses.
    let brings_body = |below: usize| {
        model.classes[below].lineage.iter().any(|it| !model.extends(class, *it) && has_body(*it))
    };
    let is_redefined = model.family(class).any(brings_body);
    if !is_redefined {
        let what = format!(
            "the operation `{}::{}`, which has no body in OCL",
            model.classes[class].name, operation.name
        );
        model.leave_unchecked(what, &operation.place);
    }
    operation.result.is_some() && (is_called || is_inherited || is_redefined)
}
