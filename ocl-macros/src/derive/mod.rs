//! `#[derive(OclModel)]`: describes a Rust type to the type system and to the runtime.
//!
//! Generated code never writes `Self::Reader` or `Self::Data`, as an enum may have such a variant.

mod accessors;
mod bounds;
mod class;
mod computed;
mod definitions;
mod enums;
mod input;
mod invariants;
mod members;
mod metadata;
pub mod multiplicity;
mod options;
mod quoted;
mod remote;
mod serde;
mod structure;
mod table;
mod wrappers;

use std::rc::Rc;

use proc_macro2::{Ident, TokenStream};
use quote::{ToTokens, quote};
use syn::{Data, DeriveInput, Generics};

#[cfg(feature = "import")]
pub use self::computed::{Body, Parameters};
pub use self::{bounds::names_model, computed::Computed, invariants::Rule};
use self::{
    input::{Declaration, Field, Layout},
    options::Shape,
    serde::Serde,
};
use crate::{
    code::{adopted, code},
    emit::Emitter,
    errors::Errors,
    lower::{
        Environment,
        tree::{OwnField, Type},
    },
    names,
    tokens::{is_word, mentions},
};

/// What all the code for one derive shares.
struct Derive {
    /// The Rust type, with its generic arguments.
    ty: TokenStream,
    /// The type that holds the fields: the same, or the one that it describes.
    data: TokenStream,
    remote: Option<syn::Path>,
    /// Whether it is `#[non_exhaustive]`.
    is_open: bool,
    generics: Generics,
    visibility: syn::Visibility,
    environment: Environment,
    /// The fields of the class at hand, as its invariants read them.
    fields: Vec<Rc<OwnField>>,
    imported: Imported,
    emitter: Emitter,
    errors: Errors,
}

/// What an import knows of a type, beyond what its attributes say.
#[derive(Default)]
pub struct Imported {
    pub environment: Environment,
    pub computed: Vec<Computed>,
    pub rules: Vec<Rule>,
    /// All its superclasses, the more specific first.
    pub ancestors: Vec<TokenStream>,
    pub fields: Vec<Reading>,
    /// Whether the import has made it up.
    pub is_auxiliary: bool,
}

/// What an import knows of a field.
pub struct Reading {
    pub field: Ident,
    /// The runtime's `Reader`, unless it is that of the Rust type, and an OCL type to give it.
    pub reader: Option<(TokenStream, Option<Type>)>,
    /// Whether it leads to parts that others may share.
    pub is_aggregate: bool,
    /// The file and line, as two arguments.
    pub place: TokenStream,
}

pub fn expand(input: TokenStream) -> TokenStream {
    expand_imported(input, Imported::default())
}

pub fn expand_imported(input: TokenStream, imported: Imported) -> TokenStream {
    let input: DeriveInput = match syn::parse2(input) {
        Ok(input) => input,
        Err(error) => return error.into_compile_error(),
    };
    let mut errors = Errors::default();
    let declaration = Declaration::new(&input.ident, &input.attrs, &mut errors);
    let (ident, (_, arguments, _)) = (&input.ident, input.generics.split_for_impl());
    let ty = adopted(quote!(#ident #arguments));
    let environment = Environment {
        own_class: Some((names::unraw(ident), ty.clone())),
        ..imported.environment.clone()
    }
    .with_constants([&input.generics]);
    let remote = declaration.options.remote.clone();
    let mut derive = Derive {
        data: remote.as_ref().map_or_else(|| ty.clone(), |remote| adopted(quote!(#remote))),
        remote,
        is_open: input.attrs.iter().any(|it| it.path().is_ident("non_exhaustive")),
        ty,
        generics: adopted_generics(&input.generics),
        visibility: input.vis.clone(),
        environment,
        fields: Vec::new(),
        imported,
        emitter: Emitter::default(),
        errors,
    };
    derive.emitter.vocabulary = derive.environment.vocabulary.clone();
    if derive.remote.is_some() {
        derive.generics.type_params_mut().for_each(|it| it.bounds.push(syn::parse_quote!('static)));
    }
    let (items, remote) = (derive.items(declaration, &input), derive.remote_functions(&input));
    let needs = bounds::declare(&input, &derive.generics);
    let (prelude, errors) = (derive.emitter.names.prelude(), derive.errors.into_tokens());
    let allowed = input.attrs.iter().filter(|it| it.path().is_ident("allow"));
    code! { #errors
        #(#allowed)*
        #[allow(private_interfaces, non_camel_case_types, non_snake_case, clippy::pub_underscore_fields)]
        const _: () = { #prelude #items #remote #needs };
    }
}

fn adopted_generics(generics: &Generics) -> Generics {
    let predicates =
        generics.where_clause.as_ref().and_then(|it| syn::parse2(adopted(quote!(#it))).ok());
    Generics {
        where_clause: predicates,
        ..syn::parse2(adopted(quote!(#generics))).unwrap_or_else(|_| generics.clone())
    }
}

impl Derive {
    fn items(&mut self, declaration: Declaration, input: &DeriveInput) -> TokenStream {
        let serde = Serde::of(&input.attrs);
        let is_packed = |it: &&syn::Attribute| {
            it.path().is_ident("repr")
                && mentions(it.to_token_stream(), &|it| is_word(it, "packed"))
        };
        let packed = input.attrs.iter().find(is_packed).filter(|_| self.remote.is_none());
        match (&declaration.options.shape, &input.data) {
            (Some((Shape::Scalar | Shape::Collection, _)), _) => {
                self.delegated(&declaration, &input.data)
            }
            (None | Some((Shape::Transparent, _)), Data::Struct(data)) => {
                let layout = Layout {
                    rename_all: serde.get("rename_all"),
                    transparent: serde.has("transparent"),
                    before: Vec::new(),
                };
                let mut declaration = declaration.with_fields(
                    &data.fields,
                    (&self.ty, &self.data),
                    &layout,
                    &mut self.errors,
                );
                declaration.fields.iter_mut().for_each(|field| self.complete(field));
                self.check_remote(&declaration, false);
                if let Some(packed) = packed.filter(|_| !declaration.is_byte_aligned()) {
                    let advice = "OCL borrows fields, which `repr(packed)` forbids; describe the struct with `#[ocl(remote = …)]`, and give each field a `getter` that copies it";
                    self.errors.at(packed, format!("OCL model error: {advice}"));
                    return TokenStream::new();
                }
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

    /// Adds to a field what an import knows of it.
    fn complete(&mut self, field: &mut Field) {
        let is_named = |name| matches!(&field.member, syn::Member::Named(it) if it == name);
        let Some(known) = self.imported.fields.iter().find(|it| is_named(&it.field)) else {
            return;
        };
        (field.options.aggregate, field.place) = (known.is_aggregate, known.place.clone());
        field.options.reader = known.reader.as_ref().map(|(reader, ty)| {
            let ty = ty.as_ref().map(|ty| self.emitter.names.ty(ty)).map(|ty| code!(<#ty>));
            code!(#reader #ty)
        });
    }

    /// `impl<…, extra> header where …, bounds { items }`, with the type's generics.
    fn implement(
        &self,
        extra: &[TokenStream],
        header: &TokenStream,
        bounds: &TokenStream,
        items: &TokenStream,
    ) -> TokenStream {
        let implementation = self.bare_impl(extra, header, bounds, items);
        code!(#[automatically_derived] #implementation)
    }

    fn bare_impl(
        &self,
        extra: &[TokenStream],
        header: &TokenStream,
        bounds: &TokenStream,
        items: &TokenStream,
    ) -> TokenStream {
        let own = self.generics.params.iter();
        let predicates = self.generics.where_clause.iter().flat_map(|clause| &clause.predicates);
        code!(impl<#(#own,)* #(#extra,)*> #header where #(#predicates,)* #bounds { #items })
    }

    fn implement_plainly(&self, header: &TokenStream, items: &TokenStream) -> TokenStream {
        self.implement(&[], header, &TokenStream::new(), items)
    }

    /// For a trait that only generated code may implement.
    fn implement_unsafely(&self, header: &TokenStream, items: &TokenStream) -> TokenStream {
        let implementation = self.bare_impl(&[], header, &TokenStream::new(), items);
        code!(#[automatically_derived] #[diagnostic::do_not_recommend] unsafe #implementation)
    }

    /// `impl OclModel`, which no error should offer as an alternative.
    fn model_impl(&self, reader: &TokenStream) -> TokenStream {
        let ty = &self.ty;
        let implementation =
            self.implement_plainly(&code!(__ocl::OclModel for #ty), &code!(type Reader = #reader;));
        code!(#[diagnostic::do_not_recommend] #implementation)
    }

    /// As `model_impl`, for a class.
    fn class_impl(&self) -> TokenStream {
        let ty = &self.ty;
        if self.remote.is_none() {
            return self.model_impl(&code!(__ocl::Objects));
        }
        let (named, read) = (
            code!(__ocl::Describing<__ocl::types::OclObject<#ty>>),
            code!(__ocl::RemoteObjects<#ty>),
        );
        [self.model_impl(&named), self.describing(&read)].into_iter().collect()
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

    /// The hash by which a feature of this name is told from others.
    fn key(&self, name: &str) -> u64 {
        self.environment.vocabulary.as_ref().map_or_else(|| names::key(name), |it| it.key(name))
    }

    fn is_generic(&self) -> bool {
        !self.generics.params.is_empty()
    }
}

fn generated_ident(name: &str) -> Ident {
    Ident::new(name, proc_macro2::Span::mixed_site())
}
