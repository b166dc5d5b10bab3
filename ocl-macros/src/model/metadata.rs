//! The constant that describes a class at run time. It names only what differs from the default.

use proc_macro2::TokenStream;
use quote::quote_spanned;
use syn::spanned::Spanned;

use super::{
    Derive,
    class::Kind,
    input::{Declaration, Field},
    members::Members,
    serde::{Step, steps},
};
use crate::{
    code::{code, generated, place, site},
    names,
};

impl Derive {
    pub(super) fn metadata(
        &self,
        declaration: &Declaration,
        kind: &Kind,
        members: &Members,
    ) -> TokenStream {
        let (name, key, ty) = (&declaration.name, names::key(&declaration.name), &self.ty);
        let (fields, inherited) = (&declaration.fields, &declaration.supertypes);
        let stored = fields.iter().enumerate().map(|(index, field)| property(field, index));
        let bases = inherited.iter().map(
            |Field { ty, .. }| quote_spanned!(generated(ty.span())=> <#ty as __ocl::Class>::CLASS),
        );
        let ids = fields
            .iter()
            .enumerate()
            .filter(|(_, field)| field.options.id)
            .map(|(index, _)| code!(#index));
        let lists = [
            listed(
                "supertypes",
                kind.variant.iter().map(|_| code!(<#ty as __ocl::Class>::CLASS)).chain(bases),
            ),
            listed("embedded", inherited.iter().map(|field| steps(&field.steps))),
            listed(
                "variants",
                kind.variants.iter().map(|(marker, _)| code!(__ocl::class::<#marker>)),
            ),
            listed("properties", stored.chain(members.properties.iter().cloned())),
            listed("operations", members.operations.iter().cloned()),
            listed("definitions", members.definitions.iter().cloned()),
            listed("invariants", members.invariants.iter().cloned()),
            listed("id", ids),
        ];
        let flags = switched_on([
            ("value", kind.is_value),
            ("is_variant", kind.variant.is_some()),
            ("root", declaration.options.root.is_some()),
            ("messages", !members.messages.is_empty()),
            ("constants", kind.constants || fields.iter().any(|field| field.options.constant)),
            ("transparent", kind.transparent.is_some()),
        ]);
        let generic =
            self.is_generic().then(|| code!(generic: __ocl::Some(__ocl::type_id::<#ty>),));
        let (site, place) = (site(), place(declaration.ident.span()));
        code!(&__ocl::meta::Class {
            __parts: __ocl::ClassParts {
                site: #site, name: #name, key: #key, package: ::core::module_path!(), place: (#place),
                #generic #(#lists)* #flags
                ..__ocl::ClassParts::NONE
            },
        })
    }
}

fn listed(name: &str, items: impl Iterator<Item = TokenStream>) -> Option<TokenStream> {
    let (name, mut items) = (super::generated_ident(name), items.peekable());
    items.peek().is_some().then(|| code!(#name: &[#(#items),*],))
}

fn switched_on<const N: usize>(flags: [(&str, bool); N]) -> TokenStream {
    let names =
        flags.into_iter().filter(|(_, on)| *on).map(|(name, _)| super::generated_ident(name));
    code!(#(#names: true,)*)
}

fn property(field: &Field, index: usize) -> TokenStream {
    let (Field { name, options, .. }, ty) = (field, field.stored_type());
    let (key, reader) = (names::key(name), field.reader(&code!(Self), index));
    let plain = quote_spanned!(generated(ty.span())=> __ocl::property::<#reader, #ty>(#name, #key));
    let mut parts = switched_on([
        ("id", options.id),
        ("sensitive", options.sensitive),
        ("constant", options.constant),
    ]);
    if options.multiplicity.is_some() {
        let multiplicity = multiplicity(field);
        parts.extend(code!(multiplicity: #multiplicity,));
    }
    if !matches!(field.steps.as_slice(), [Step::Field(only)] if only == name) {
        let steps = steps(&field.steps);
        parts.extend(code!(steps: __ocl::Some(#steps),));
    }
    if parts.is_empty() {
        plain
    } else {
        code!(__ocl::meta::Property { __parts: __ocl::PropertyParts { #parts ..#plain.__parts } })
    }
}

pub(super) fn multiplicity(field: &Field) -> TokenStream {
    match field.options.multiplicity {
        Some((lower, Some(upper))) => code!(__ocl::Some((#lower, __ocl::Some(#upper)))),
        Some((lower, None)) => code!(__ocl::Some((#lower, __ocl::None))),
        None => code!(__ocl::None),
    }
}
