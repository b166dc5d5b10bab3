//! The lexer for OCL written as Rust tokens.

use proc_macro2::{Delimiter, Group, Literal, Punct, Spacing, Span, TokenStream, TokenTree};
use syn::Lit;

use super::spacing::Writer;
use crate::syntax::ast::Location;
use crate::syntax::error::{Result, SyntaxError};
use crate::syntax::token::{SYMBOLS, Token, TokenKind};

/// Symbols that are two tokens to Rust. `macro_rules!` forgets that they touched, and apart they
/// mean nothing in OCL, so they are joined whatever their spacing.
const ALWAYS_JOINED: &[&str] = &["<>", "<=>", "?.", "?->"];

const INTEGER_SUFFIXES: &[&str] =
    &["", "i8", "i16", "i32", "i64", "i128", "isize", "u8", "u16", "u32", "u64", "u128", "usize"];

/// Translates `input`, and writes the text that the tokens' ranges refer to.
pub fn lex(input: TokenStream, fallback: Span) -> Result<(String, Vec<Token>)> {
    let mut out = Writer::default();
    // An explicit stack, because the limit on nesting is the parser's and does not yet apply.
    let mut levels = vec![Level::new(input, None)];
    while let Some(level) = levels.last_mut() {
        let Some(tree) = level.trees.get(level.next) else {
            if let Some((symbol, span)) = level.closing {
                out.symbol(symbol, span);
            }
            levels.pop();
            continue;
        };
        let rest = &level.trees[level.next..];
        let mut inner = None;
        level.next += match tree {
            TokenTree::Group(group) => {
                inner = Some(open(group, &rest[1..], &mut out));
                1
            }
            TokenTree::Ident(ident) => {
                let text = ident.to_string();
                match text.strip_prefix("r#") {
                    Some(name) => out.push(TokenKind::Escaped(name.into()), name, ident.span()),
                    None => out.push(TokenKind::Word(text.clone()), &text, ident.span()),
                }
                1
            }
            TokenTree::Literal(token) => literal(token, &rest[1..], &mut out).map(|()| 1)?,
            TokenTree::Punct(first) => match doc_comment(rest) {
                Some(length) => length,
                None => punctuation(first, rest, &mut out)?,
            },
        };
        levels.extend(inner);
    }
    Ok(out.finish(fallback))
}

/// A group that is being read.
struct Level {
    trees: Vec<TokenTree>,
    next: usize,
    closing: Option<(&'static str, Span)>,
}

impl Level {
    fn new(stream: TokenStream, closing: Option<(&'static str, Span)>) -> Self {
        Self { trees: stream.into_iter().collect(), next: 0, closing }
    }
}

fn open(group: &Group, following: &[TokenTree], out: &mut Writer) -> Level {
    let level = Level::new(group.stream(), None);
    // `a.b@pre` is not `(a.b)@pre`.
    let could_split =
        || level.trees.iter().any(is_operator) || (level.trees.len() > 1 && spells(following, "@"));
    let (opening, closing) = match group.delimiter() {
        // Parentheses around a name or a type would turn it into an expression.
        Delimiter::None if !could_split() => return level,
        Delimiter::None | Delimiter::Parenthesis => ("(", ")"),
        Delimiter::Bracket => ("[", "]"),
        Delimiter::Brace => ("{", "}"),
    };
    out.symbol(opening, group.span_open());
    Level { closing: Some((closing, group.span_close())), ..level }
}

/// Whether `tree` could bind less tightly than what surrounds its `macro_rules!` fragment.
fn is_operator(tree: &TokenTree) -> bool {
    match tree {
        TokenTree::Punct(punct) => !matches!(punct.as_char(), '.' | ':' | '#'),
        TokenTree::Ident(ident) => {
            ident == "div" || ident == "mod" || TokenKind::Word(ident.to_string()).is_reserved()
        }
        TokenTree::Literal(_) | TokenTree::Group(_) => false,
    }
}

/// The number of trees in the `#[doc = "…"]` or `#![doc = "…"]` that starts `trees`.
fn doc_comment(trees: &[TokenTree]) -> Option<usize> {
    let is = |index, c| matches!(trees.get(index), Some(TokenTree::Punct(p)) if p.as_char() == c);
    let brackets = if is(1, '!') { 2 } else { 1 };
    match trees.get(brackets)? {
        TokenTree::Group(group) if is(0, '#') && group.delimiter() == Delimiter::Bracket => {
            let first = group.stream().into_iter().next()?;
            matches!(first, TokenTree::Ident(name) if name == "doc").then_some(brackets + 1)
        }
        _ => None,
    }
}

/// Writes the longest symbol that starts `trees`, and gives the number of trees in it.
fn punctuation(first: &Punct, trees: &[TokenTree], out: &mut Writer) -> Result<usize> {
    let span = first.span();
    if spells(trees, "--") {
        let message = "`--` starts a comment only inside a string; write `//` for a comment, \
                       or `- -` for two minus signs";
        return Err(error(span, message));
    }
    match (SYMBOLS.iter().find(|symbol| spells(trees, symbol)), first.as_char()) {
        (Some(symbol), _) => {
            out.symbol(symbol, span);
            Ok(symbol.len())
        }
        (None, '\'') => Err(error(span, "outside a string literal, write text in double quotes")),
        (None, c) => Err(error(span, format!("`{c}` can stand only in a string or a comment"))),
    }
}

fn spells(trees: &[TokenTree], symbol: &str) -> bool {
    symbol.char_indices().all(|(index, c)| match trees.get(index) {
        Some(TokenTree::Punct(punct)) if punct.as_char() == c => {
            index + 1 == symbol.len()
                || punct.spacing() == Spacing::Joint
                || ALWAYS_JOINED.contains(&symbol)
        }
        _ => false,
    })
}

fn literal(token: &Literal, following: &[TokenTree], out: &mut Writer) -> Result<()> {
    let (text, span) = (token.to_string(), token.span());
    let (digits, suffix) = match &Lit::new(token.clone()) {
        Lit::Str(string) if string.suffix().is_empty() => {
            out.push(TokenKind::String(string.value()), &text, span);
            return Ok(());
        }
        Lit::Char(c) if c.suffix().is_empty() => {
            out.push(TokenKind::String(c.value().into()), &text, span);
            return Ok(());
        }
        Lit::Int(n) => (n.base10_digits().to_owned(), n.suffix().to_owned()),
        Lit::Float(n) => (n.base10_digits().to_owned(), n.suffix().to_owned()),
        _ => return Err(error(span, "write a plain string or number instead of this literal")),
    };
    if digits.ends_with('.') && !out.expects_feature() && is_operator_call(following) {
        let whole = digits.trim_end_matches('.');
        let message = format!("`{digits}` is ambiguous here; write `{whole}.0` or `({whole}).`");
        return Err(error(span, message));
    }
    number(&text, &digits, &suffix, span, out).map_err(|message| error(span, message))
}

/// Whether `trees` start like `+(2)`, which after `1.` is a call in OCL but a sum of Reals in Rust.
fn is_operator_call(trees: &[TokenTree]) -> bool {
    let is_sign = |tree: &&TokenTree| matches!(tree, TokenTree::Punct(punct) if "+-*/<>=".contains(punct.as_char()));
    let signs = trees.iter().take_while(is_sign).count();
    signs > 0
        && matches!(trees.get(signs), Some(TokenTree::Group(group))
            if group.delimiter() == Delimiter::Parenthesis)
}

fn number(
    text: &str,
    digits: &str,
    suffix: &str,
    span: Span,
    out: &mut Writer,
) -> std::result::Result<(), &'static str> {
    let is_whole = |digits: &str| digits.bytes().all(|digit| digit.is_ascii_digit());
    match text.split_once('.') {
        // Rust lexes the fields in `pair.0.1` as one float.
        Some((outer, inner)) if out.expects_feature() && is_whole(outer) && is_whole(inner) => {
            out.push(super::integer(outer)?, outer, span);
            out.symbol(".", span);
            if !inner.is_empty() {
                out.push(super::integer(inner)?, inner, span);
            }
        }
        _ if is_whole(digits) && INTEGER_SUFFIXES.contains(&suffix) => {
            out.push(super::integer(digits)?, text, span);
        }
        _ if matches!(suffix, "" | "f32" | "f64") && !digits.starts_with('-') => {
            let completion = match digits {
                _ if is_whole(digits) => ".0",
                _ if digits.ends_with('.') => "0",
                _ => "",
            };
            out.push(super::real(format!("{digits}{completion}"))?, text, span);
        }
        _ => return Err("write this number as plain digits"),
    }
    Ok(())
}

/// The text is still being written, and in this form the span alone shows the place.
fn error(span: Span, message: impl Into<String>) -> SyntaxError {
    SyntaxError::new(&Location { span, range: 0..0 }, message)
}
