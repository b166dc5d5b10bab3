//! Questions about Rust tokens and types, as far as their spelling tells.

use proc_macro2::{TokenStream, TokenTree};

pub fn is_punct(token: Option<&TokenTree>, wanted: char) -> bool {
    matches!(token, Some(TokenTree::Punct(punct)) if punct.as_char() == wanted)
}

pub fn is_word(token: &TokenTree, word: &str) -> bool {
    matches!(token, TokenTree::Ident(ident) if ident == word)
}

pub fn mentions(tokens: TokenStream, test: &impl Fn(&TokenTree) -> bool) -> bool {
    tokens.into_iter().any(|token| {
        test(&token) || matches!(&token, TokenTree::Group(group) if mentions(group.stream(), test))
    })
}

pub fn peeled(ty: &syn::Type) -> &syn::Type {
    match ty {
        syn::Type::Group(group) => peeled(&group.elem),
        syn::Type::Paren(paren) => peeled(&paren.elem),
        other => other,
    }
}

pub fn last_segment(ty: &syn::Type) -> Option<&syn::PathSegment> {
    match ty {
        syn::Type::Path(path) => path.path.segments.last(),
        syn::Type::Group(group) => last_segment(&group.elem),
        syn::Type::Paren(paren) => last_segment(&paren.elem),
        _ => None,
    }
}

/// The `T` of `Wrapper<T>`, with the wrapper's name.
pub fn first_argument(ty: &syn::Type) -> Option<(String, &syn::Type)> {
    let last = last_segment(ty)?;
    let syn::PathArguments::AngleBracketed(arguments) = &last.arguments else { return None };
    let syn::GenericArgument::Type(first) = arguments.args.first()? else { return None };
    Some((last.ident.to_string(), first))
}
