//! Which parameters have a type that borrows nothing, as only those can meet opaque fields.
//!
//! rustc picks a method before it looks at lifetimes, so no probe can tell; the spelling must.

use proc_macro2::{Ident, TokenStream, TokenTree};
use quote::ToTokens;
use syn::{Generics, WherePredicate};

use super::signature::Signature;
use crate::{
    code::{code, flag},
    emit::Emitter,
    lower::tree::Var,
    tokens::{is_word, mentions},
};

/// Declares `Emitter::owns` for the parameters and the result. `generics` are those that the macro can see.
pub fn declare(
    signature: &Signature,
    result: Option<Var>,
    generics: [&Generics; 2],
) -> TokenStream {
    let parameters = signature.numbered().map(|(variable, it)| (variable, it.pointee.clone()));
    let each =
        parameters.chain(result.map(|it| (it, signature.result_type()))).map(|(variable, ty)| {
            let may_borrow = mentions(ty, &|token| match token {
                TokenTree::Punct(punct) => matches!(punct.as_char(), '&' | '\''),
                TokenTree::Ident(name) => is_open(name, generics),
                _ => false,
            });
            let (alias, flag) = (Emitter::owns(variable), flag(!may_borrow));
            code!(#[allow(dead_code)] type #alias = #flag;)
        });
    each.collect()
}

/// Whether a name in a type may stand for something that borrows.
fn is_open(name: &Ident, generics: [&Generics; 2]) -> bool {
    let has_static =
        |bounds: &dyn ToTokens| mentions(bounds.to_token_stream(), &|it| is_word(it, "static"));
    let Some(declared) =
        generics.iter().flat_map(|it| it.type_params()).find(|it| it.ident == *name)
    else {
        // A parameter of an `impl` without `#[contract]` is known only by the custom of its name.
        let name = name.to_string();
        return ["Self", "impl", "dyn", "_"].contains(&name.as_str())
            || (name.starts_with(char::is_uppercase)
                && name.chars().skip(1).all(|it| it.is_ascii_digit()));
    };
    let mut predicates =
        generics.iter().flat_map(|it| &it.where_clause).flat_map(|it| &it.predicates);
    !has_static(&declared.bounds)
        && !predicates.any(|it| {
            matches!(it, WherePredicate::Type(it) if *name == it.bounded_ty.to_token_stream().to_string() && has_static(&it.bounds))
        })
}
