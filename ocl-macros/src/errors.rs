//! Collecting errors and warnings, so that one build shows every mistake.

use proc_macro2::{Span, TokenStream};

#[derive(Default)]
pub struct Errors {
    errors: Vec<syn::Error>,
    warnings: TokenStream,
}

impl Errors {
    pub fn push(&mut self, error: syn::Error) {
        self.errors.push(error);
    }

    pub fn warn(&mut self, span: Span, text: &str) {
        self.warnings.extend(crate::code::warning(span, text));
    }

    pub fn at(&mut self, tokens: impl quote::ToTokens, message: impl std::fmt::Display) {
        self.push(syn::Error::new_spanned(tokens, message));
    }

    /// The value, or `None` with the error kept.
    pub fn check<T>(&mut self, result: syn::Result<T>) -> Option<T> {
        result.map_err(|error| self.push(error)).ok()
    }

    pub fn into_tokens(self) -> TokenStream {
        self.errors.into_iter().map(syn::Error::into_compile_error).chain([self.warnings]).collect()
    }
}
