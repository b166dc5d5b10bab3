//! The lexer for OCL in a string or a file.

use std::ops::Range;

use proc_macro2::Span;

use super::escape::unescape;
use crate::syntax::ast::Location;
use crate::syntax::error::{Result, SyntaxError};
use crate::syntax::token::{SYMBOLS, Token, TokenKind};

/// Splits `text` into tokens, all with the given `span`.
pub fn lex(text: &str, span: Span) -> Result<Vec<Token>> {
    let mut lexer = Lexer { text, span, offset: 0, tokens: Vec::new() };
    while let Some(first) = lexer.skip_trivia()? {
        let start = lexer.offset;
        let kind = lexer.token(first)?;
        lexer.tokens.push(Token { kind, at: lexer.location(start..lexer.offset) });
    }
    // Right after the last token is where something is missing, not after the last comment.
    let end = lexer.tokens.last().map_or(0, |token| token.at.range.end);
    lexer.tokens.push(Token { kind: TokenKind::End, at: lexer.location(end..end) });
    Ok(lexer.tokens)
}

struct Lexer<'a> {
    text: &'a str,
    span: Span,
    offset: usize,
    tokens: Vec<Token>,
}

impl<'a> Lexer<'a> {
    /// Skips white space and comments, and gives the character after them.
    fn skip_trivia(&mut self) -> Result<Option<char>> {
        loop {
            self.take_while(is_space);
            let rest = self.rest();
            if rest.starts_with("--") || rest.starts_with("//") {
                self.take_while(|c| c != '\n' && c != '\r');
            } else if let Some(comment) = rest.strip_prefix("/*") {
                let Some(length) = comment_length(comment) else {
                    let opening = self.offset..self.offset + 2;
                    return Err(self.error(opening, "this comment is not closed; end it with `*/`"));
                };
                self.offset += length + "/**/".len();
            } else {
                return Ok(rest.chars().next());
            }
        }
    }

    fn token(&mut self, first: char) -> Result<TokenKind> {
        let rest = self.rest();
        if rest.starts_with("_'") {
            self.offset += 1;
            self.string('\'').map(TokenKind::Escaped)
        } else if matches!(first, '\'' | '"') {
            self.string(first).map(TokenKind::String)
        } else if first.is_ascii_digit() {
            self.number()
        } else if first.is_alphabetic() || matches!(first, '_' | '$') {
            Ok(TokenKind::Word(self.take_while(continues_name).to_owned()))
        } else if let Some(symbol) = SYMBOLS.iter().find(|&symbol| rest.starts_with(symbol)) {
            self.offset += symbol.len();
            Ok(TokenKind::Symbol(symbol))
        } else {
            Err(self.error(self.offset..self.offset + first.len_utf8(), stray(first)))
        }
    }

    fn number(&mut self) -> Result<TokenKind> {
        let start = self.offset;
        self.digits_after("");
        // `pair.0.1` is two fields.
        let is_field = self.tokens.last().is_some_and(|t| matches!(t.kind.spelling(), "." | "?."));
        let is_real = !is_field && {
            let fraction = self.digits_after(".");
            let exponent = ["e", "E", "e+", "E+", "e-", "E-"].iter().any(|e| self.digits_after(e));
            fraction || exponent
        };
        let digits = self.text[start..self.offset].replace('_', "");
        let kind = if is_real { super::real(digits) } else { super::integer(&digits) };
        kind.map_err(|message| self.error(start..self.offset, message))
    }

    /// Takes `prefix` and the digits after it, if there are any.
    fn digits_after(&mut self, prefix: &str) -> bool {
        let rest = self.rest().strip_prefix(prefix);
        let found = rest.is_some_and(|rest| rest.starts_with(|c: char| c.is_ascii_digit()));
        if found {
            self.offset += prefix.len();
            self.take_while(|c| c.is_ascii_digit() || c == '_');
        }
        found
    }

    fn string(&mut self, quote: char) -> Result<String> {
        let start = self.offset;
        self.offset += 1;
        let mut value = String::new();
        loop {
            value.push_str(self.take_while(|c| c != quote && c != '\\'));
            if self.rest().starts_with(quote) {
                self.offset += 1;
                return Ok(value);
            }
            let Some(escape) = self.rest().strip_prefix('\\') else {
                return Err(self.unclosed(start));
            };
            let (c, length) = unescape(escape).map_err(|message| {
                let end = self.text.ceil_char_boundary(self.offset + 2);
                self.error(self.offset..end, message)
            })?;
            value.push(c);
            self.offset += 1 + length;
        }
    }

    /// A missing quote pairs all later quotes wrongly, so the first string that runs past the end
    /// of its line is likelier to be at fault than the last, which starts at `last`.
    fn unclosed(&self, last: usize) -> SyntaxError {
        let start = (self.tokens.iter())
            .filter(|token| matches!(token.kind, TokenKind::String(_)))
            .find(|token| self.text[token.at.range.clone()].contains('\n'))
            .map_or(last, |token| token.at.range.start);
        let line = self.text[start..].lines().next().unwrap_or_default();
        let cause = if line.contains(['’', '”']) {
            ", not with a typographic quote as pasted from a PDF or a word processor"
        } else {
            ""
        };
        let message = format!("this string is not closed; end it with `{}`{cause}", &line[..1]);
        self.error(start..start + line.len(), message)
    }

    fn rest(&self) -> &'a str {
        &self.text[self.offset..]
    }

    fn take_while(&mut self, accept: impl Fn(char) -> bool) -> &'a str {
        let rest = self.rest();
        let length = rest.find(|c| !accept(c)).unwrap_or(rest.len());
        self.offset += length;
        &rest[..length]
    }

    fn location(&self, range: Range<usize>) -> Location {
        Location { span: self.span, range }
    }

    fn error(&self, range: Range<usize>, message: impl Into<String>) -> SyntaxError {
        SyntaxError::new(&self.location(range), message)
    }
}

/// Unicode's white space, and the invisible characters that pasting or joining files leaves.
fn is_space(c: char) -> bool {
    c.is_whitespace() || matches!(c, '\u{200B}' | '\u{FEFF}')
}

fn continues_name(c: char) -> bool {
    let is_combining_accent = matches!(c, '\u{300}'..='\u{36F}');
    c.is_alphanumeric() || matches!(c, '_' | '$') || is_combining_accent
}

/// What to say about a character that starts no token.
fn stray(c: char) -> String {
    let (what, plain) = match c {
        '‘' | '’' | '‚' | '‛' | '“' | '”' | '„' | '«' | '»' | '´' | '′' => {
            ("quote", "`'`")
        }
        '‐' | '‑' | '‒' | '–' | '—' | '―' | '−' => {
            ("dash", "`-`, or `--` to start a comment")
        }
        '→' => ("arrow", "`->`"),
        '≤' => ("sign", "`<=`"),
        '≥' => ("sign", "`>=`"),
        '≠' => ("sign", "`<>`"),
        '×' | '∗' => ("sign", "`*`"),
        '…' => ("ellipsis", "`..`"),
        '`' => return "a backtick is not a quote; write `'`".to_owned(),
        _ => {
            let (shown, code) = (c.escape_debug(), u32::from(c));
            return format!("`{shown}` (U+{code:04X}) can stand only in a string or a comment");
        }
    };
    format!(
        "`{c}` is a typographic {what}, as pasted from a PDF or a word processor; write {plain}"
    )
}

/// The bytes before the `*/` that closes a comment. Comments nest, as Rust's do; one that never
/// closes that way ends at its first `*/`.
fn comment_length(comment: &str) -> Option<usize> {
    let (mut depth, mut at) = (0_usize, 0);
    while let Some(pair) = comment.as_bytes().get(at..at + 2) {
        match pair {
            b"*/" if depth == 0 => return Some(at),
            b"*/" => (depth, at) = (depth - 1, at + 2),
            b"/*" => (depth, at) = (depth + 1, at + 2),
            _ => at += 1,
        }
    }
    comment.find("*/")
}
