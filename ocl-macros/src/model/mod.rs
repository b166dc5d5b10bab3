//! `#[derive(OclModel)]`: describes a Rust type to the type system and to the runtime.
//!
//! Generated code never writes `Self::Out` or `Self::Data`, as an enum may have such a variant.

mod accessors;
mod bounds;
mod class;
mod definitions;
mod enums;
mod input;
mod members;
mod options;
mod quoted;
mod serde;
mod table;
mod wrappers;

use proc_macro2::{Ident, TokenStream};
use quote::quote;
use syn::{Data, DeriveInput, Generics};

pub use self::members::{directed, followed_key};
use self::{
    input::{Declaration, Layout},
    options::Shape,
    serde::Serde,
};
use crate::{
    emit::{Emitter, code},
    errors::Errors,
    lower::Environment,
    names,
};

/// What all the code for one derive shares.
struct Derive {
    /// The Rust type, with its generic arguments.
    ty: TokenStream,
    generics: Generics,
    visibility: syn::Visibility,
    environment: Environment,
    emitter: Emitter,
    errors: Errors,
}

pub fn expand(input: TokenStream) -> TokenStream {
    let input: DeriveInput = match syn::parse2(input) {
        Ok(input) => input,
        Err(error) => return error.into_compile_error(),
    };
    let mut errors = Errors::default();
    let declaration = Declaration::new(&input.ident, &input.attrs, &mut errors);
    let (ident, (_, arguments, _)) = (&input.ident, input.generics.split_for_impl());
    let ty = quote!(#ident #arguments);
    let environment = Environment {
        dialect: declaration.options.dialect,
        own_class: Some((names::unraw(ident), ty.clone())),
        ..Environment::default()
    };
    let mut derive = Derive {
        ty,
        generics: input.generics.clone(),
        visibility: input.vis.clone(),
        environment,
        emitter: Emitter::default(),
        errors,
    };
    let items = derive.items(declaration, &input);
    let needs = crate::contract::bounds::declare(&input, &derive.generics);
    let (prelude, errors) = (derive.emitter.names.prelude(), derive.errors.into_tokens());
    code! {
        #errors
        #[allow(private_interfaces, non_camel_case_types, clippy::pub_underscore_fields)]
        const _: () = { #prelude #items #needs };
    }
}

impl Derive {
    fn items(&mut self, declaration: Declaration, input: &DeriveInput) -> TokenStream {
        let serde = Serde::of(&input.attrs);
        match (&declaration.options.shape, &input.data) {
            (Some((Shape::Scalar | Shape::Collection, _)), _) => self.delegated(&declaration),
            (None | Some((Shape::Transparent, _)), Data::Struct(data)) => {
                let layout = Layout {
                    rename_all: serde.get("rename_all"),
                    transparent: serde.has("transparent"),
                    before: Vec::new(),
                };
                let declaration =
                    declaration.with_fields(&data.fields, &self.ty, &layout, &mut self.errors);
                self.generics = bounds::bounded(
                    &self.generics,
                    declaration.fields.iter().chain(&declaration.supertypes),
                );
                if declaration.options.shape.is_some() {
                    self.newtype(&declaration)
                } else {
                    self.structure(&declaration)
                }
            }
            (None | Some((Shape::SubclassesOf(_), _)), Data::Enum(data)) => {
                self.enumerated(&declaration, data, &serde)
            }
            (shape, _) => {
                let message = match shape {
                    Some((Shape::Transparent, _)) => {
                        "`transparent` goes on a struct with one field"
                    }
                    Some(_) => "`subclasses_of` goes on an enum",
                    None => "OCL cannot tell which field of a union to read",
                };
                let span = shape.as_ref().map_or(input.ident.span(), |(_, span)| *span);
                self.errors.push(syn::Error::new(span, format!("OCL model error: {message}")));
                TokenStream::new()
            }
        }
    }

    /// `impl<…, extra> header where …, bounds { items }`, with the type's generics.
    fn implement(
        &self,
        extra: &[TokenStream],
        header: &TokenStream,
        bounds: &TokenStream,
        items: &TokenStream,
    ) -> TokenStream {
        let (lifetimes, types): (Vec<_>, Vec<_>) =
            extra.iter().partition(|parameter| parameter.to_string().starts_with('\''));
        let own = self.generics.params.iter();
        let predicates = self.generics.where_clause.iter().flat_map(|clause| &clause.predicates);
        code! {
            #[automatically_derived]
            impl<#(#lifetimes,)* #(#own,)* #(#types,)*> #header where #(#predicates,)* #bounds { #items }
        }
    }

    fn implement_plainly(&self, header: &TokenStream, items: &TokenStream) -> TokenStream {
        self.implement(&[], header, &TokenStream::new(), items)
    }

    /// `impl OclModel`, which no error should offer as an alternative.
    fn model_impl(&self, items: &TokenStream) -> TokenStream {
        let ty = &self.ty;
        let implementation = self.implement_plainly(&code!(__ocl::OclModel for #ty), items);
        code!(#[diagnostic::do_not_recommend] #implementation)
    }

    /// The type's generic arguments, each followed by a comma.
    fn arguments(&self) -> TokenStream {
        let each = self.generics.params.iter().map(|parameter| match parameter {
            syn::GenericParam::Lifetime(it) => quote::ToTokens::to_token_stream(&it.lifetime),
            syn::GenericParam::Type(syn::TypeParam { ident, .. })
            | syn::GenericParam::Const(syn::ConstParam { ident, .. }) => quote!(#ident),
        });
        quote!(#(#each,)*)
    }

    fn is_generic(&self) -> bool {
        !self.generics.params.is_empty()
    }
}

/// `a || b || …`, or false.
fn any_of(terms: impl Iterator<Item = TokenStream>) -> TokenStream {
    code!(false #(|| #terms)*)
}

fn generated_ident(name: &str) -> Ident {
    Ident::new(name, proc_macro2::Span::mixed_site())
}
