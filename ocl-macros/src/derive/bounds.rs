//! The bounds on a generic type's parameters under which its fields can be read.
//!
//! A bound on a whole field type would hide its OCL type from rustc, so the parameters are bounded.

use proc_macro2::{Ident, TokenStream, TokenTree};
use quote::{ToTokens, quote};
use syn::{DeriveInput, GenericParam, Generics, Type, WherePredicate, parse_quote};

use super::input::{Field, opaque_core};
use crate::{
    code::{adopted, code},
    tokens::{is_word, mentions},
};

/// The generics with the bounds that reading `fields` needs, and without defaults.
pub fn bounded<'f>(generics: &Generics, fields: impl Iterator<Item = &'f Field>) -> Generics {
    let parameters = generics.type_params().map(|parameter| &parameter.ident).collect();
    let mut bounds = Bounds { parameters, predicates: Vec::new() };
    for Field { ty, options, .. } in fields {
        if options.opaque {
            let core = opaque_core(ty).0;
            bounds.require(core, parse_quote!(#core: __ocl::Equatable));
        } else if options.with.is_some() {
            continue;
        } else if options.extends && bounds.is_open(ty) {
            bounds.require(ty, parse_quote!(#ty: __ocl::OclModel + __ocl::Class<Data = #ty>));
        } else {
            bounds.readable(ty);
        }
    }
    let mut bounded = generics.clone();
    bounded.make_where_clause().predicates.extend(bounds.predicates);
    let (parameters, _, _) = bounded.split_for_impl();
    Generics {
        where_clause: bounded.where_clause.clone(),
        ..syn::parse2(quote!(#parameters)).unwrap_or_default()
    }
}

struct Bounds<'g> {
    parameters: Vec<&'g Ident>,
    predicates: Vec<WherePredicate>,
}

impl Bounds<'_> {
    /// Adds a predicate about `ty`, unless rustc can decide it here and now.
    fn require(&mut self, ty: &Type, predicate: WherePredicate) {
        let is_parameter = |token: &TokenTree| matches!(token, TokenTree::Ident(it) if self.parameters.contains(&it));
        if mentions(ty.to_token_stream(), &is_parameter) {
            self.predicates.push(predicate);
        }
    }

    /// Whether `ty` is a parameter, or an associated type.
    fn is_open(&self, ty: &Type) -> bool {
        matches!(ty, Type::Path(path) if path.qself.is_some()
            || path.path.segments.first().is_some_and(|first| self.parameters.contains(&&first.ident)))
    }

    fn readable(&mut self, ty: &Type) {
        match ty {
            Type::Array(it) => self.readable(&it.elem),
            Type::Slice(it) => self.readable(&it.elem),
            Type::Reference(it) => self.readable(&it.elem),
            Type::Group(it) => self.readable(&it.elem),
            Type::Paren(it) => self.readable(&it.elem),
            Type::Tuple(it) => it.elems.iter().for_each(|part| self.readable(part)),
            Type::Path(it) if !self.is_open(ty) => {
                it.path.segments.last().into_iter().for_each(|last| self.applied(last));
            }
            _ => self.require(ty, parse_quote!(#ty: __ocl::OclModel)),
        }
    }

    /// `Name<arguments>`. Rust's own containers ask more of some arguments, and nothing of others.
    fn applied(&mut self, segment: &syn::PathSegment) {
        let syn::PathArguments::AngleBracketed(given) = &segment.arguments else { return };
        let arguments = given.args.iter().filter_map(|argument| match argument {
            syn::GenericArgument::Type(ty) => Some(ty),
            _ => None,
        });
        let name = segment.ident.to_string();
        for (position, ty) in arguments.enumerate() {
            let more = match (name.as_str(), position) {
                ("HashSet" | "IndexSet", 1) => continue,
                ("HashMap" | "IndexMap", 2) => {
                    self.require(ty, parse_quote!(#ty: ::core::hash::BuildHasher));
                    continue;
                }
                ("HashMap" | "IndexMap", 0) => Some(quote!(::core::cmp::Eq + ::core::hash::Hash)),
                ("BTreeMap", 0) => Some(quote!(::core::cmp::Ord)),
                ("Cell", 0) => Some(quote!(::core::marker::Copy)),
                _ => None,
            };
            if let Some(more) = more {
                self.require(ty, parse_quote!(#ty: #more));
            }
            self.readable(ty);
        }
    }
}

/// Tells `#[contract]` which type parameters `bounded` requires to be in the model.
pub fn declare(input: &DeriveInput, bounded: &Generics) -> TokenStream {
    let (name, (generics, arguments, predicates)) = (&input.ident, input.generics.split_for_impl());
    let name = adopted(name.to_token_stream());
    let parameters = input.generics.params.iter();
    let parameters = parameters.filter(|it| !matches!(it, GenericParam::Lifetime(_)));
    let each = parameters.enumerate().filter_map(|(at, parameter)| {
        let GenericParam::Type(syn::TypeParam { ident, .. }) = parameter else { return None };
        let is_needed = bounded.where_clause.iter().flat_map(|it| &it.predicates).any(|it| {
            matches!(it, WherePredicate::Type(it) if *ident == it.bounded_ty.to_token_stream().to_string() && names_model(&it.bounds))
        });
        let model = if is_needed { code!(#ident) } else { code!(()) };
        Some(code! {
            #[automatically_derived]
            impl #generics __ocl::Needs<#at> for #name #arguments #predicates { type Model = #model; }
        })
    });
    let has_constants = super::input::inner_attributes(&input.data).any(|it| {
        it.path().is_ident("ocl")
            && mentions(it.to_token_stream(), &|token| is_word(token, "constant"))
    });
    let constants = (has_constants && !input.generics.params.is_empty()).then(|| {
        code!(#[automatically_derived] impl #generics __ocl::DeclaresConstants for #name #arguments #predicates {})
    });
    each.chain(constants).collect()
}

/// Whether `OclModel` is among the bounds.
pub fn names_model(bounds: &impl ToTokens) -> bool {
    mentions(bounds.to_token_stream(), &|token| is_word(token, "OclModel"))
}
