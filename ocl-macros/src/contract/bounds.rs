//! The bounds that `#[contract] impl<T> Stack<T>` needs, which only the derive of `Stack` knows.

use quote::ToTokens;
use syn::{GenericArgument, ItemImpl, WherePredicate};

use crate::{derive::names_model, tokens::last_segment};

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
