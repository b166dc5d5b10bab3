//! Tests of the whole stage, from input to tree or message.

mod errors;
mod files;
mod grammar;
mod limits;
mod locations;
mod print;
mod properties;
mod rules;
mod tokens;

use proc_macro2::Span;

use super::ast::Expr;
use super::{Dialect, Source, parse_expression};

fn string(ocl: &str) -> syn::Result<Source> {
    Source::from_text(ocl, Span::call_site())
}

fn tokens(ocl: &str) -> syn::Result<Source> {
    Source::new(ocl.parse().expect("Rust tokens"), Span::call_site())
}

fn parse(source: syn::Result<Source>) -> syn::Result<Expr> {
    parse_expression(&source?, Dialect::default())
}

/// The tree with all its parentheses, or the error.
fn outcome(parsed: syn::Result<Expr>) -> String {
    parsed.map_or_else(|error| error.to_string(), |expr| print::expr(&expr))
}

#[track_caller]
fn assert_syntax_error<T>(input: &str, result: syn::Result<T>, expected: &str) {
    let Err(error) = result else { panic!("`{input}` was accepted") };
    let error = error.to_string();
    let message = error.lines().next().unwrap_or_default();
    assert!(
        message.starts_with("OCL syntax error: ") && message.contains(expected),
        "`{input}` should say {expected:?}, but gave\n{error}"
    );
}
