//! Attributes of ours inside `cfg_attr`, on the methods of an `impl` or trait.
//!
//! A macro sees those unexpanded, and cannot tell whether their condition holds. So the item is
//! written twice, under the condition and under its opposite, and rustc expands the one that remains.

use proc_macro2::TokenStream;
use quote::quote;
use syn::{
    Attribute, ImplItem, Item, Meta, Token, TraitItem, parse::ParseStream, punctuated::Punctuated,
};

use super::CLAUSES;
use crate::tokens::is_punct;

/// Both variants of `#[contract(arguments)] item`, if it has such an attribute.
pub fn split(arguments: &TokenStream, item: &TokenStream) -> Option<TokenStream> {
    let mut item: Item = syn::parse2(item.clone()).ok()?;
    let condition =
        attribute_lists(&mut item).into_iter().flatten().find_map(|it| conditional(&it.meta))?.0;
    let runtime = crate::runtime_path::runtime();
    let [with, without] = [true, false].map(|holds| {
        let mut item = item.clone();
        for attributes in attribute_lists(&mut item) {
            *attributes = attributes.iter().flat_map(|it| decided(it, &condition, holds)).collect();
        }
        quote!(#[#runtime::contract(#arguments)] #item)
    });
    Some(quote!(#[cfg(#condition)] #with #[cfg(not(#condition))] #without))
}

fn attribute_lists(item: &mut Item) -> Vec<&mut Vec<Attribute>> {
    match item {
        Item::Impl(block) => block
            .items
            .iter_mut()
            .filter_map(|it| if let ImplItem::Fn(it) = it { Some(&mut it.attrs) } else { None })
            .collect(),
        Item::Trait(declared) => declared
            .items
            .iter_mut()
            .filter_map(|it| if let TraitItem::Fn(it) = it { Some(&mut it.attrs) } else { None })
            .collect(),
        _ => Vec::new(),
    }
}

/// The condition and the content of a `cfg_attr` that holds an attribute of ours.
fn conditional(meta: &Meta) -> Option<(TokenStream, Vec<Meta>)> {
    let list = meta.require_list().ok().filter(|list| list.path.is_ident("cfg_attr"))?;
    let mut tokens = list.tokens.clone().into_iter();
    let condition = tokens.by_ref().take_while(|token| !is_punct(Some(token), ',')).collect();
    let parse = |input: ParseStream<'_>| Punctuated::<Meta, Token![,]>::parse_terminated(input);
    let content: Vec<_> =
        syn::parse::Parser::parse2(parse, tokens.collect()).ok()?.into_iter().collect();
    let is_ours = |meta: &Meta| {
        let name =
            meta.path().segments.last().map(|last| last.ident.to_string()).unwrap_or_default();
        name == "ocl"
            || name == "contract"
            || CLAUSES.contains(&name.as_str())
            || conditional(meta).is_some()
    };
    content.iter().any(is_ours).then_some((condition, content))
}

/// What an attribute comes to, given whether `condition` holds.
fn decided(attribute: &Attribute, condition: &TokenStream, holds: bool) -> Vec<Attribute> {
    match conditional(&attribute.meta) {
        Some((own, content)) if own.to_string() == condition.to_string() => content
            .into_iter()
            .filter(|_| holds)
            .map(|meta| Attribute { meta, ..attribute.clone() })
            .collect(),
        _ => vec![attribute.clone()],
    }
}
