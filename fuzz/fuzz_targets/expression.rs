//! Any text, as a string and as tokens, gets a tree or a syntax error.
//!
//! `cargo fuzz run --sanitizer none expression -- -dict=fuzz/ocl.dict`

#![no_main]

// A proc-macro crate exports only macros, so its parser is compiled in.
#[allow(dead_code)]
#[path = "../../ocl-macros/src/syntax/mod.rs"]
mod syntax;

use proc_macro2::Span;
use syntax::{Dialect, Source};

libfuzzer_sys::fuzz_target!(|text: &str| {
    let span = Span::call_site();
    let tokens = text.parse().ok().map(|tokens| Source::new(tokens, span));
    for source in tokens.into_iter().chain([Source::from_text(text, span)]).filter_map(accepted) {
        accepted(syntax::parse_definition(&source, Dialect::Ocl13));
        accepted(syntax::parse_messages(&source, Dialect::Amsterdam));
        if let Some(expr) = accepted(syntax::parse_expression(&source, Dialect::Ocl24)) {
            source.excerpt(&expr.at);
            assert!(!source.text(&expr.at).contains('\n'));
        }
    }
});

fn accepted<T>(result: syn::Result<T>) -> Option<T> {
    result.inspect_err(|error| assert!(error.to_string().starts_with("OCL syntax error: "))).ok()
}
