//! Two lexers with one output: one for OCL text, one for OCL that Rust has already lexed.

mod escape;
mod rust;
mod spacing;
mod text;

pub use rust::lex as rust_tokens;
pub use text::lex as text;

use super::token::TokenKind;

/// The message for an Integer literal that `i128` cannot hold.
pub const INTEGER_TOO_LARGE: &str =
    "this Integer does not fit in 128 bits; for an approximate value write a Real, such as `1e40`";

fn integer(digits: &str) -> Result<TokenKind, &'static str> {
    digits.parse().map(TokenKind::Integer).map_err(|_| INTEGER_TOO_LARGE)
}

fn real(digits: String) -> Result<TokenKind, &'static str> {
    if digits.parse().is_ok_and(f64::is_finite) {
        Ok(TokenKind::Real(digits))
    } else {
        Err("this Real is too large; write one below `1.79e308`")
    }
}
