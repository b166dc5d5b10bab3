//! The arguments of `#[invariant]`, `#[pre]`, `#[post]` and `#[called]`: `name: body, options…`.

mod message;
mod options;

use proc_macro2::{Spacing, Span, TokenStream, TokenTree};
use syn::{Attribute, spanned::Spanned};

pub use self::{
    message::{Piece, Quoted},
    options::Options,
};
use crate::{
    names,
    syntax::{Dialect, Source, parse_expression},
    tokens::{is_punct, is_word},
};

#[derive(Clone)]
pub struct Clause {
    pub name: Option<String>,
    pub body: TokenStream,
    /// Each `word = value` after the body.
    options: Vec<(syn::Ident, TokenStream)>,
    /// The attribute, which gives the clause its line.
    pub span: Span,
}

impl Clause {
    pub fn of(attribute: &Attribute) -> syn::Result<Self> {
        let syn::Meta::List(list) = &attribute.meta else {
            let name = attribute.path().segments.last().map(|last| last.ident.to_string());
            return Err(syn::Error::new_spanned(
                attribute,
                format!(
                    "OCL syntax error: write `#[{}(name: expression)]`",
                    name.unwrap_or_default()
                ),
            ));
        };
        Ok(Self::new(list.tokens.clone(), attribute.path().span()))
    }

    pub fn new(tokens: TokenStream, span: Span) -> Self {
        let mut tokens: Vec<_> = tokens.into_iter().collect();
        tokens.pop_if(|last| is_punct(Some(last), ','));

        // Outside brackets OCL has commas only between the variables of a `let`, before its `in`.
        let mut options = Vec::new();
        while let Some(at) = tokens.iter().rposition(|token| is_punct(Some(token), ','))
            && let [TokenTree::Ident(word), equals, value @ ..] = &tokens[at + 1..]
            && is_punct(Some(equals), '=')
            && !value.iter().any(|token| is_word(token, "in"))
            && (Options::WORDS.iter().any(|it| word == it) || !has_open_let(&tokens[..at]))
        {
            options.insert(0, (word.clone(), value.iter().cloned().collect()));
            tokens.truncate(at);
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
        Self { name, body: tokens.into_iter().collect(), options, span }
    }

    pub fn parse(&self, dialect: Dialect) -> syn::Result<Quoted> {
        quoted(self.body.clone(), self.span, dialect)
    }

    pub fn options(&self, dialect: Dialect) -> syn::Result<Options> {
        Options::of(&self.options, dialect)
    }
}

fn quoted(tokens: TokenStream, span: Span, dialect: Dialect) -> syn::Result<Quoted> {
    let source = Source::new(tokens, span)?;
    let body = parse_expression(&source, dialect)?;
    Ok((source, body))
}

fn has_open_let(tokens: &[TokenTree]) -> bool {
    let last = tokens.iter().rfind(|token| is_word(token, "let") || is_word(token, "in"));
    last.is_some_and(|token| is_word(token, "let"))
}
