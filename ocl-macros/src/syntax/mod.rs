//! From tokens, a string or a file to a syntax tree. This stage knows no Rust types.
//!
//! A [`Source`] is lexed when it is made, to one kind of token whichever form it has, so there is
//! one parser.

pub mod ast;
mod dialect;
mod error;
mod excerpt;
pub mod file;
mod lex;
mod parse;
mod source;
#[cfg(feature = "import")]
pub mod spec;
#[cfg(test)]
mod tests;
mod token;

pub use dialect::Dialect;
pub use source::Source;

use ast::{Definition, Expr};
use parse::Parser;

/// Parses all of `source` as an expression.
pub fn parse_expression(source: &Source, dialect: Dialect) -> syn::Result<Expr> {
    Parser::run(source, dialect, "an operator or the end of the expression", Parser::expression)
}

/// Parses all of `source` as `name : Type = body` or `name(parameters) : Type = body`.
pub fn parse_definition(source: &Source, dialect: Dialect) -> syn::Result<Definition> {
    Parser::run(source, dialect, "an operator or the end of the definition", Parser::definition)
}

/// Parses all of `source` as a multiplicity in brackets.
pub fn parse_multiplicity(source: &Source) -> syn::Result<ast::Multiplicity> {
    Parser::run(source, Dialect::default(), "the end of the multiplicity", Parser::multiplicity)
}

/// Parses all of `source` as a type.
#[cfg(test)]
pub fn parse_type(source: &Source, dialect: Dialect) -> syn::Result<ast::Type> {
    Parser::run(source, dialect, "the end of the type", Parser::ty)
}

/// Parses all of `source` as a list of messages: an expression in which `;` means `and`, and `if`
/// needs no `else`.
pub fn parse_messages(source: &Source, dialect: Dialect) -> syn::Result<Expr> {
    Parser::run(source, dialect, "`;` or the end of the messages", |parser| {
        parser.messages(Parser::at_end)
    })
}
