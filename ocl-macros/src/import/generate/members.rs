//! The features that an imported class computes, as the derive takes them.

use std::mem;

use proc_macro2::TokenStream;

use super::Generator;
use crate::{
    code::code,
    derive::{Body, Computed, Imported, Parameters, expand_imported},
    import::{
        bodies::signature,
        uml::{At, Form, Model, Operation, Ty},
    },
    lower::StaticDefinition,
    names,
};

/// Names a struct for the `static def`s of each class that has any.
pub fn statics(model: &Model) -> Vec<StaticDefinition> {
    let all = model.classes.iter().flat_map(|class| {
        class.operations.iter().filter(|it| it.is_static).map(move |it| (class, it))
    });
    let each = all.map(|(class, it)| StaticDefinition {
        class: class.name.clone(),
        name: names::canonical(&it.name),
        holder: holder(&class.ident),
    });
    each.collect()
}

fn holder(class: &proc_macro2::Ident) -> proc_macro2::Ident {
    quote::format_ident!("__{}Statics", class)
}

impl Generator {
    /// Takes them from the model, and gives the items for the static ones too.
    pub(super) fn computed(&mut self, class: usize) -> (Vec<Computed>, Option<TokenStream>) {
        let count = self.model.classes[class].properties.len();
        let mut all: Vec<_> = (0..count).filter_map(|it| self.property(At(class, it))).collect();
        let (statics, own): (Vec<_>, Vec<_>) = mem::take(&mut self.model.classes[class].operations)
            .into_iter()
            .partition(|it| it.is_static);
        all.extend(own.into_iter().map(|it| self.operation(it)));
        let statics = (!statics.is_empty()).then(|| {
            let ident = holder(&self.model.classes[class].ident);
            let computed = statics.into_iter().map(|it| self.operation(it)).collect();
            let imported = Imported {
                environment: self.environment_of(class),
                computed,
                is_auxiliary: true,
                ..Imported::default()
            };
            let derived = expand_imported(code!(pub struct #ident;), imported);
            code!(#[doc(hidden)] pub struct #ident; #derived)
        });
        (all, statics)
    }

    fn property(&mut self, at: At) -> Option<Computed> {
        let body = match &mut self.model[at].form {
            Form::Derived(body) => mem::replace(body, Body::Missing),
            &mut Form::Opposite(other) => Body::Opposite(self.name(&self.model[other].name)),
            _ => return None,
        };
        let property = &self.model[at];
        Some(Computed {
            is_listed: !property.is_hidden,
            multiplicity: property.multiplicity.clone(),
            signature: property.stands_apart.then(|| names::signature(&format!("class {}", at.0))),
            ..Computed::property(self.name(&property.name), self.ocl_type(&property.ty), body)
        })
    }

    fn operation(&self, operation: Operation) -> Computed {
        let result = operation.result.as_ref().unwrap_or(&Ty::Any);
        let parameters = operation.has_parentheses.then(|| Parameters {
            each: operation
                .parameters
                .iter()
                .map(|(name, ty)| (name.clone(), self.ocl_type(ty)))
                .collect(),
            types: format!("{:?}", operation.parameters.iter().map(|it| &it.1).collect::<Vec<_>>()),
            heading: format!(
                "{}({}) : {}",
                operation.name,
                self.model.listed(&operation.parameters),
                self.model.shown(result)
            ),
        });
        Computed {
            signature: parameters
                .is_some()
                .then(|| names::signature(&signature(&self.model, &operation))),
            parameters,
            is_listed: !operation.is_hidden,
            ..Computed::property(self.name(&operation.name), self.ocl_type(result), operation.body)
        }
    }
}
