//! Messages, as pieces of text and of OCL.

use proc_macro2::TokenStream;
use quote::ToTokens;
use syn::LitStr;

use crate::syntax::{
    Dialect, Source,
    ast::{BinaryOp, Expr, ExprKind},
    parse_expression,
};

/// An expression with the text that it is from.
pub type Quoted = (Source, Expr);

/// A piece of a message.
#[derive(Clone)]
pub enum Piece<E> {
    /// A Rust `&str`.
    Text(TokenStream),
    Value(E),
}

impl<E> Piece<E> {
    fn text(text: &str) -> Self {
        Self::Text(text.to_token_stream())
    }

    pub fn value(&self) -> Option<&E> {
        if let Self::Value(value) = self { Some(value) } else { None }
    }

    /// The same pieces, with each value converted.
    pub fn map<T>(
        pieces: &[Self],
        mut convert: impl FnMut(&E) -> syn::Result<T>,
    ) -> syn::Result<Vec<Piece<T>>> {
        let each = pieces.iter().map(|piece| match piece {
            Self::Text(text) => Ok(Piece::Text(text.clone())),
            Self::Value(value) => convert(value).map(Piece::Value),
        });
        each.collect()
    }
}

/// Each term of `'text' + value + …` is a piece of its own, so that one that is sensitive,
/// undefined or long does not take the others with it.
pub(super) fn pieces_of_sum(source: &Source, message: &Expr) -> Vec<Piece<Quoted>> {
    match &message.kind {
        ExprKind::String(text) => return vec![Piece::text(text)],
        ExprKind::Binary(BinaryOp::Add, left, right) => {
            let mut all = pieces_of_sum(source, left);
            all.push(match &right.kind {
                ExprKind::String(text) => Piece::text(text),
                _ => Piece::Value((source.clone(), (**right).clone())),
            });
            if all.iter().any(|piece| piece.value().is_none()) {
                return all;
            }
        }
        _ => {}
    }
    vec![Piece::Value((source.clone(), message.clone()))]
}

/// Splits a message at its `{…}`. `{{` and `}}` are braces.
pub(super) fn pieces_of_template(
    message: &LitStr,
    dialect: Dialect,
) -> syn::Result<Vec<Piece<Quoted>>> {
    let (text, mut pieces, mut plain) = (message.value(), Vec::new(), String::new());
    let mut characters = text.chars().peekable();
    let unbalanced = || {
        syn::Error::new(
            message.span(),
            "OCL syntax error: unbalanced brace in the message; write `{{` or `}}` for a brace",
        )
    };
    while let Some(c) = characters.next() {
        match c {
            '{' | '}' if characters.next_if_eq(&c).is_some() => plain.push(c),
            '{' => {
                pieces.push(Piece::text(&std::mem::take(&mut plain)));
                let text = until_closing_brace(&mut characters).ok_or_else(unbalanced)?;
                if text.trim().is_empty() {
                    let advice = "put an expression between the braces, as in `{age}`, or write `{{}}` for the braces themselves";
                    return Err(syn::Error::new(
                        message.span(),
                        format!("OCL syntax error: {advice}"),
                    ));
                }
                let source = Source::from_text(&text, message.span())?;
                let value = parse_expression(&source, dialect)?;
                pieces.push(Piece::Value((source, value)));
            }
            '}' => return Err(unbalanced()),
            c => plain.push(c),
        }
    }
    pieces.push(Piece::text(&plain));
    Ok(pieces)
}

fn until_closing_brace(characters: &mut impl Iterator<Item = char>) -> Option<String> {
    let (mut text, mut depth, mut quoted) = (String::new(), 0, false);
    loop {
        let c = characters.next()?;
        match c {
            '\\' if quoted => {
                text.extend([c, characters.next()?]);
                continue;
            }
            '\'' => quoted = !quoted,
            '{' if !quoted => depth += 1,
            '}' if !quoted && depth == 0 => return Some(text),
            '}' if !quoted => depth -= 1,
            _ => {}
        }
        text.push(c);
    }
}
