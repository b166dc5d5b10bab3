//! A `def` whose body is one string literal, which is either OCL text or a String.

use proc_macro2::{TokenStream, TokenTree};
use quote::quote_spanned;
use syn::LitStr;

use super::input::Declaration;
use crate::{
    code::generated,
    names,
    syntax::{Dialect, Source, parse_expression},
    tokens::is_punct,
};

const ADVICE: &str = "OCL syntax error: this could be a String or OCL text; for a String put it in \
    parentheses, and for OCL put the whole definition in the quotes";

/// `name: Type = "body"` as `"name: Type = body"`, if the body is OCL text.
///
/// It is OCL text where no String could stand. Where one could, it is a String, and an error if
/// it would make sense as OCL too.
pub fn as_one_text(
    tokens: &TokenStream,
    class: &Declaration,
    dialect: Dialect,
) -> syn::Result<Option<LitStr>> {
    let mut trees: Vec<_> = tokens.clone().into_iter().collect();
    trees.pop_if(|last| is_punct(Some(last), ','));
    let Some(equals) = trees.iter().position(|tree| is_punct(Some(tree), '=')) else {
        return Ok(None);
    };
    let Ok(body) = syn::parse2::<LitStr>(trees.split_off(equals + 1).into_iter().collect()) else {
        return Ok(None);
    };
    let takes_strings =
        matches!(&trees[..equals], [.., TokenTree::Ident(ty)] if ty == "String" || ty == "OclAny");
    if !takes_strings {
        let head: TokenStream = trees.into_iter().collect();
        return Ok(Some(LitStr::new(&format!("{head} {}", body.value()), body.span())));
    }
    if reads_as_ocl(&body, class, dialect) {
        return Err(syn::Error::new(body.span(), ADVICE));
    }
    Ok(None)
}

/// Whether the text parses, and is more than words that happen to: `"N/A"`, `"example.org"`.
fn reads_as_ocl(body: &LitStr, class: &Declaration, dialect: Dialect) -> bool {
    let text = body.value();
    let parses = Source::from_text(&text, body.span())
        .is_ok_and(|source| parse_expression(&source, dialect).is_ok());
    let first = text.trim_start().split(|c: char| !c.is_alphanumeric() && c != '_').next();
    let first = first.unwrap_or_default();
    let mut features = class.feature_names().into_iter();
    parses
        && (matches!(first, "self" | "if" | "let")
            || ["'", "(", "->"].iter().any(|mark| text.contains(mark))
            || (!names::is_capitalised(first)
                && features.any(|name| names::canonical(&name) == names::canonical(first))))
}

/// `body`, which was read as OCL text, and an error if `ty` is an alias or newtype of String.
pub fn unless_string(ty: &TokenStream, text: &LitStr, body: &TokenStream) -> TokenStream {
    quote_spanned!(generated(text.span())=> {
        const { ::core::assert!(!<#ty as __ocl::Type>::IS_STRING, #ADVICE) }
        #body
    })
}
