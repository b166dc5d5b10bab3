//! The constant that describes a class at run time. It names only what differs from the default.

use proc_macro2::TokenStream;
use quote::quote_spanned;
use syn::spanned::Spanned;

use super::{
    Derive,
    class::Kind,
    input::{Declaration, Field},
    members::Members,
    multiplicity,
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
        let stored = fields.iter().enumerate().map(|(index, field)| self.property(field, index));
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
            ("is_abstract", declaration.options.is_abstract.is_some()),
            ("is_auxiliary", self.imported.is_auxiliary),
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

impl Derive {
    fn property(&self, field: &Field, index: usize) -> TokenStream {
        let (Field { name, options, .. }, ty) = (field, field.stored_type());
        let (key, reader) = (self.key(name), field.reader(&code!(Self), index));
        let plain =
            quote_spanned!(generated(ty.span())=> __ocl::property::<#reader, #ty>(#name, #key));
        let mut parts = switched_on([
            ("id", options.id),
            ("sensitive", options.sensitive),
            ("constant", options.constant),
        ]);
        match &field.role {
            _ if self.imported.is_auxiliary => parts.extend(code!(holding: __ocl::Holding::None,)),
            Some(_) => parts.extend(multiplicity::member(options.multiplicity.as_ref())),
            None => parts.extend(field.association_parts()),
        }
        if !matches!(field.steps.as_slice(), [Step::Field(only)] if only == name) {
            let steps = steps(&field.steps);
            parts.extend(code!(steps: __ocl::Some(#steps),));
        }
        with_parts(plain, &parts)
    }
}

impl Field {
    /// The members of the runtime's `PropertyParts` for the property that leads to its objects.
    pub(super) fn association_parts(&self) -> TokenStream {
        let multiplicity = multiplicity::member(self.options.multiplicity.as_ref());
        let composite = self.options.composite.then(|| code!(holding: __ocl::Holding::Composite,));
        let holding =
            composite.or(self.options.aggregate.then(|| code!(holding: __ocl::Holding::Shared,)));
        code!(#multiplicity #holding)
    }
}

/// A `meta::Property` with some members changed.
pub(super) fn with_parts(plain: TokenStream, parts: &TokenStream) -> TokenStream {
    if parts.is_empty() {
        plain
    } else {
        code!(__ocl::meta::Property { __parts: __ocl::PropertyParts { #parts ..#plain.__parts } })
    }
}
