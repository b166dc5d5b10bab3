//! Any bytes get clauses or an error. Imports are not followed, so no file is opened.
//!
//! `cargo fuzz run --sanitizer none rule_file -- -dict=fuzz/ocl.dict`

#![no_main]

// A proc-macro crate exports only macros, so its parser is compiled in.
#[allow(dead_code)]
#[path = "../../ocl-macros/src/syntax/mod.rs"]
mod syntax;

use proc_macro2::Span;
use syntax::Dialect;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    match syntax::file::parse_rules("fuzz.ocl", bytes, Span::call_site(), Dialect::Ocl24) {
        Ok((source, document)) => {
            for clause in &document.clauses {
                assert!(!clause.context.class.is_empty());
                assert!(source.text(&clause.context.at).starts_with("context"));
                assert!(source.excerpt(&clause.at).starts_with("fuzz.ocl:"));
            }
        }
        Err(error) => assert!(error.to_string().starts_with("OCL ")),
    }
});
