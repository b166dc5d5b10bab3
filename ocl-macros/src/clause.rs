//! The arguments of `#[invariant]`, `#[pre]`, `#[post]` and `#[called]`: `name: body, message = "…"`.

use proc_macro2::{Spacing, Span, TokenStream, TokenTree};
use syn::{Attribute, LitStr, spanned::Spanned};

use crate::{
    names,
    syntax::{Dialect, Source, ast, parse_expression},
    tokens::{is_punct, is_word},
};

pub struct Clause {
    pub name: Option<String>,
    pub body: TokenStream,
    pub message: Option<LitStr>,
    /// The attribute, which gives the clause its line.
    pub span: Span,
}

impl Clause {
    pub fn of(attribute: &Attribute) -> syn::Result<Self> {
        let syn::Meta::List(list) = &attribute.meta else {
            let name = attribute
                .path()
                .segments
                .last()
                .map(|last| last.ident.to_string())
                .unwrap_or_default();
            return Err(syn::Error::new_spanned(
                attribute,
                format!("OCL syntax error: write `#[{name}(name: expression)]`"),
            ));
        };
        Ok(Self::new(list.tokens.clone(), attribute.path().span()))
    }

    pub fn new(tokens: TokenStream, span: Span) -> Self {
        let mut tokens: Vec<_> = tokens.into_iter().collect();
        if is_punct(tokens.last(), ',') {
            tokens.pop();
        }
        let mut message = None;
        if let [.., comma, TokenTree::Ident(word), equals, text] = tokens.as_slice()
            && is_punct(Some(comma), ',')
            && word == "message"
            && is_punct(Some(equals), '=')
            && let Ok(text) = syn::parse2::<LitStr>(text.clone().into())
        {
            message = Some(text);
            tokens.truncate(tokens.len() - 4);
        }
        let mut name = None;
        if let [first, TokenTree::Punct(colon), rest @ ..] = tokens.as_slice()
            && colon.as_char() == ':'
            && !(colon.spacing() == Spacing::Joint && is_punct(rest.first(), ':'))
            && let Ok(word) = syn::parse::Parser::parse2(
                <syn::Ident as syn::ext::IdentExt>::parse_any,
                first.clone().into(),
            )
        {
            name = Some(names::unraw(&word));
            tokens.drain(..2);
        }
        Self { name, body: tokens.into_iter().collect(), message, span }
    }

    pub fn parse(&self, dialect: Dialect) -> syn::Result<(Source, ast::Expr)> {
        self.refuse_options()?;
        let source = Source::new(self.body.clone(), self.span)?;
        let body = parse_expression(&source, dialect)?;
        Ok((source, body))
    }

    /// Refuses `, word = "…"` at the end, unless it is the last variable of a `let` that lacks its body.
    fn refuse_options(&self) -> syn::Result<()> {
        let tokens: Vec<_> = self.body.clone().into_iter().collect();
        let at = tokens.iter().position(|token| is_punct(Some(token), ',')).unwrap_or(tokens.len());
        match &tokens[at..] {
            [_, TokenTree::Ident(word), equals, ..]
                if is_punct(Some(equals), '=') && !tokens.iter().any(|it| is_word(it, "let")) =>
            {
                let advice = if word == "message" {
                    "takes one string literal, and comes last"
                } else {
                    "is not an option; there is `message = \"…\"`"
                };
                Err(syn::Error::new(word.span(), format!("OCL syntax error: `{word}` {advice}")))
            }
            _ => Ok(()),
        }
    }
}

/// A piece of a message.
pub enum Piece<E> {
    Text(String),
    Value(E),
}

/// Splits a message at its `{…}`. `{{` and `}}` are braces.
pub fn message_pieces(message: &LitStr) -> syn::Result<Vec<Piece<String>>> {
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
                pieces.push(Piece::Text(std::mem::take(&mut plain)));
                let text = until_closing_brace(&mut characters).ok_or_else(unbalanced)?;
                if text.trim().is_empty() {
                    let advice = "put an expression between the braces, as in `{age}`, or write `{{}}` for the braces themselves";
                    return Err(syn::Error::new(
                        message.span(),
                        format!("OCL syntax error: {advice}"),
                    ));
                }
                pieces.push(Piece::Value(text));
            }
            '}' => return Err(unbalanced()),
            c => plain.push(c),
        }
    }
    pieces.push(Piece::Text(plain));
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
