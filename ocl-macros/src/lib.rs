//! The OCL compiler behind [`ocl-runtime`](https://docs.rs/ocl-runtime), which documents and
//! re-exports these macros. Depend on that crate.
//!
//! ```text
//! tokens, string or file -> syntax -> lower -> rewrite -> emit
//!                                                           ^
//! derive input, function signature -> model, contract ------+
//! ```

mod clause;
mod code;
mod contract;
mod derive;
mod emit;
mod errors;
#[cfg(feature = "import")]
mod import;
mod lower;
mod names;
mod query;
mod rewrite;
mod rule_files;
mod runtime_path;
mod syntax;
mod tokens;

use proc_macro::TokenStream;

use self::runtime_path::for_one_macro;

#[proc_macro_derive(OclModel, attributes(ocl, invariant, def))]
pub fn derive_ocl_model(input: TokenStream) -> TokenStream {
    for_one_macro(|| derive::expand(input.into())).into()
}

/// As `ocl!`, without rewriting, so that tests can compare the two.
#[doc(hidden)]
#[proc_macro]
pub fn __ocl_unrewritten(input: TokenStream) -> TokenStream {
    for_one_macro(|| query::expand(input.into(), false)).into()
}

#[proc_macro]
pub fn ocl(input: TokenStream) -> TokenStream {
    for_one_macro(|| query::expand(input.into(), true)).into()
}

#[proc_macro]
pub fn ocl_rules(input: TokenStream) -> TokenStream {
    for_one_macro(|| rule_files::expand(input.into())).into()
}

#[cfg(feature = "import")]
#[proc_macro]
pub fn ocl_model(input: TokenStream) -> TokenStream {
    for_one_macro(|| import::expand(input.into())).into()
}

#[proc_macro_attribute]
pub fn contract(arguments: TokenStream, item: TokenStream) -> TokenStream {
    for_one_macro(|| contract::expand(arguments.into(), item.into())).into()
}

#[proc_macro_attribute]
pub fn pre(arguments: TokenStream, item: TokenStream) -> TokenStream {
    for_one_macro(|| contract::expand_clause("pre", arguments.into(), item.into())).into()
}

#[proc_macro_attribute]
pub fn post(arguments: TokenStream, item: TokenStream) -> TokenStream {
    for_one_macro(|| contract::expand_clause("post", arguments.into(), item.into())).into()
}

#[proc_macro_attribute]
pub fn called(arguments: TokenStream, item: TokenStream) -> TokenStream {
    for_one_macro(|| contract::expand_clause("called", arguments.into(), item.into())).into()
}

/// Adds to a trait what `#[contract]` has kept from mockall. That crate copies a trait's attributes
/// to its own items, except for a few names, of which this is one.
#[doc(hidden)]
#[proc_macro_attribute]
pub fn instrument(arguments: TokenStream, item: TokenStream) -> TokenStream {
    contract::expand_hooks(arguments.into(), item.into()).into()
}
