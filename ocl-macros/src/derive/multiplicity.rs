//! How many values a property may have: `1..=4` in Rust's spelling, `[1..3, 5]` in UML's.

use proc_macro2::{Span, TokenStream};
use quote::ToTokens;
use syn::{LitInt, LitStr, Token, parse::ParseStream, token};

use crate::{
    code::code,
    syntax::{Source, ast::Multiplicity, parse_multiplicity},
};

/// Reads what follows `multiplicity =`.
pub fn parse(input: ParseStream<'_>) -> syn::Result<Multiplicity> {
    let span = input.span();
    if let Some(text) = input.parse::<Option<LitStr>>()? {
        return parse_multiplicity(&Source::from_text(&format!("[{}]", text.value()), span)?);
    }
    if input.peek(token::Bracket) {
        let brackets = input.parse::<proc_macro2::Group>()?.into_token_stream();
        return parse_multiplicity(&Source::new(brackets, span)?);
    }
    let mut ranges = vec![range(input, span)?];
    while input.peek(Token![,]) && input.peek2(LitInt) {
        input.parse::<Token![,]>()?;
        ranges.push(range(input, span)?);
    }
    Ok(Multiplicity(ranges))
}

/// `2`, `1..=4`, `1..`, `1..*`, `..=4` or `*`.
fn range(input: ParseStream<'_>, span: Span) -> syn::Result<(usize, Option<usize>)> {
    let number = || {
        input.parse::<Option<LitInt>>()?.map(|number| number.base10_parse::<usize>()).transpose()
    };
    let lower = number()?;
    let bounds = if input.parse::<Option<Token![..=]>>()?.is_some() {
        (lower.unwrap_or(0), Some(input.parse::<LitInt>()?.base10_parse()?))
    } else if input.parse::<Option<Token![..]>>()?.is_some() || lower.is_none() {
        if let Some(upper) = number()? {
            let advice = format!(
                "write `..={upper}` to include it, as UML does, or `..={}` to leave it out, as Rust does",
                upper.saturating_sub(1)
            );
            return Err(syn::Error::new(
                span,
                format!("OCL model error: `..{upper}` is ambiguous; {advice}"),
            ));
        }
        input.parse::<Option<Token![*]>>()?;
        (lower.unwrap_or(0), None)
    } else {
        (lower.unwrap_or(0), lower)
    };
    if bounds.1.is_some_and(|upper| upper < bounds.0) {
        return Err(syn::Error::new(span, "OCL model error: no size is within this multiplicity"));
    }
    Ok(bounds)
}

/// OCL for whether `size` is within it; nothing if every size is.
pub fn condition(Multiplicity(ranges): &Multiplicity, size: &str) -> Option<String> {
    let each = ranges.iter().map(|&(lower, upper)| match upper {
        None if lower == 0 => None,
        None => Some(format!("{size} >= {lower}")),
        Some(upper) if lower == 0 => Some(format!("{size} <= {upper}")),
        Some(upper) if lower == upper && ranges.len() > 1 => Some(format!("{size} = {upper}")),
        Some(upper) => Some(format!("{size} >= {lower} and {size} <= {upper}")),
    });
    Some(each.collect::<Option<Vec<_>>>()?.join(" or "))
}

/// The member of the runtime's `PropertyParts` for its outer bounds.
pub(super) fn member(multiplicity: Option<&Multiplicity>) -> Option<TokenStream> {
    let (lower, upper) = (multiplicity?.lower(), multiplicity?.upper());
    let upper = upper.map_or_else(|| code!(__ocl::None), |upper| code!(__ocl::Some(#upper)));
    Some(code!(multiplicity: __ocl::Some((#lower, #upper)),))
}
