//! Rebuilds the text of the token form, whose white space a macro cannot see.

use proc_macro2::Span;

use crate::syntax::ast::Location;
use crate::syntax::token::{Token, TokenKind};

/// Collects tokens and writes them as a person would space them.
#[derive(Default)]
pub struct Writer {
    text: String,
    tokens: Vec<Token>,
    last: Role,
}

/// What a token does to the space after it.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
enum Role {
    /// An opening bracket or a sign, which its operand touches.
    #[default]
    Prefix,
    /// `.` and its kin, after which even a keyword or an operator is a name.
    Selector,
    /// An operator, keyword or separator, which a space follows.
    Infix,
    /// The end of an operand, which its brackets touch.
    Operand,
}

impl Writer {
    /// Appends a token that is written `text`.
    pub fn push(&mut self, kind: TokenKind, text: &str, span: Span) {
        if self.needs_space(&kind) {
            self.text.push(' ');
        }
        self.last = self.role(&kind);
        let start = self.text.len();
        self.text.push_str(text);
        self.tokens.push(Token { kind, at: Location { span, range: start..self.text.len() } });
    }

    pub fn symbol(&mut self, symbol: &'static str, span: Span) {
        self.push(TokenKind::Symbol(symbol), symbol, span);
    }

    /// Whether the next token names a feature.
    pub fn expects_feature(&self) -> bool {
        self.last == Role::Selector
    }

    /// Adds the end, which has the span of the last token, or `fallback` if there is none.
    pub fn finish(mut self, fallback: Span) -> (String, Vec<Token>) {
        let span = self.tokens.last().map_or(fallback, |token| token.at.span);
        let range = self.text.len()..self.text.len();
        self.tokens.push(Token { kind: TokenKind::End, at: Location { span, range } });
        (self.text, self.tokens)
    }

    fn needs_space(&self, next: &TokenKind) -> bool {
        match (self.last, next.spelling()) {
            // Two minus signs that touch would read as a comment.
            (Role::Prefix, "-") => self.text.ends_with('-'),
            (Role::Prefix | Role::Selector, _) | (_, ")" | "]" | "}" | "," | ";") => false,
            (Role::Operand, "(" | "[" | "{" | "@" | ".." | "...") => false,
            (Role::Operand, symbol) => !is_selector(symbol),
            (Role::Infix, _) => true,
        }
    }

    fn role(&self, kind: &TokenKind) -> Role {
        let follows_operand = self.last == Role::Operand;
        match kind.spelling() {
            _ if self.expects_feature() => Role::Operand,
            symbol if is_selector(symbol) => Role::Selector,
            "#" | "@" => Role::Selector,
            "(" | "[" | "{" | ".." | "..." => Role::Prefix,
            "-" if !follows_operand => Role::Prefix,
            "*" if !follows_operand => Role::Operand,
            "div" | "mod" if follows_operand => Role::Infix,
            ")" | "]" | "}" | "?" | "endif" => Role::Operand,
            _ if kind.is_reserved() || matches!(kind, TokenKind::Symbol(_)) => Role::Infix,
            _ => Role::Operand,
        }
    }
}

fn is_selector(symbol: &str) -> bool {
    matches!(symbol, "." | "?." | "->" | "?->" | "<=>" | "::" | "^")
}
