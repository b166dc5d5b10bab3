//! The bounds that `#[contract] impl<T> Stack<T>` needs, which only the derive of `Stack` knows.

use proc_macro2::TokenStream;
use quote::ToTokens;
use syn::{DeriveInput, GenericArgument, GenericParam, Generics, ItemImpl, WherePredicate};

use crate::{
    emit::code,
    tokens::{is_word, last_segment, mentions},
};

fn names_model(bounds: &impl ToTokens) -> bool {
    mentions(bounds.to_token_stream(), &|token| is_word(token, "OclModel"))
}

/// For the derive: tells which type parameters `bounded` requires to be in the model.
pub fn declare(input: &DeriveInput, bounded: &Generics) -> TokenStream {
    let (name, (generics, arguments, predicates)) = (&input.ident, input.generics.split_for_impl());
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
    let has_constants = matches!(&input.data, syn::Data::Struct(data) if data.fields.iter().flat_map(|it| &it.attrs).any(|it| {
        it.path().is_ident("ocl") && mentions(it.to_token_stream(), &|token| is_word(token, "constant"))
    }));
    let constants = (has_constants && !input.generics.params.is_empty()).then(|| {
        code!(#[automatically_derived] impl #generics __ocl::DeclaresConstants for #name #arguments #predicates {})
    });
    each.chain(constants).collect()
}

/// Requires each type parameter of `Self` to be in the model, if its derive does.
pub fn require(item: &mut ItemImpl) {
    let arguments = last_segment(&item.self_ty).map(|last| &last.arguments);
    let Some(syn::PathArguments::AngleBracketed(given)) = arguments else { return };
    let (ty, runtime) = (&item.self_ty, crate::runtime_path::runtime());
    let arguments = given.args.iter().filter(|it| !matches!(it, GenericArgument::Lifetime(_)));
    let bounds = arguments.enumerate().filter_map(|(at, argument)| -> Option<WherePredicate> {
        let name = argument.to_token_stream().to_string();
        item.generics.type_params().find(|it| it.ident == name && !names_model(&it.bounds))?;
        Some(syn::parse_quote!(<#ty as #runtime::__private::Needs<#at>>::Model: #runtime::OclModel))
    });
    let bounds: Vec<_> = bounds.collect();
    item.generics.make_where_clause().predicates.extend(bounds);
}
