//! The tokens that both lexers produce.

use super::ast::Location;

#[derive(Clone, Debug)]
pub struct Token {
    pub kind: TokenKind,
    pub at: Location,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum TokenKind {
    /// A name or a keyword; its position decides which.
    Word(String),
    /// `_'name'` or `r#name`, which is never a keyword.
    Escaped(String),
    /// Unsigned, to hold the magnitude of `i128::MIN`.
    Integer(u128),
    /// Digits that parse as a finite `f64`.
    Real(String),
    String(String),
    /// One of [`SYMBOLS`].
    Symbol(&'static str),
    /// Follows the last token.
    End,
}

/// All punctuation, longest first. Rust's operators are here so that the parser can name OCL's.
pub const SYMBOLS: &[&str] = &[
    "<=>", "?->", "...", "..=", "->", "?.", "..", "::", "<>", "<=", ">=", "==", "!=", "&&", "||",
    "=>", "^^", "(", ")", "[", "]", "{", "}", ".", ",", ":", ";", "|", "=", "<", ">", "+", "-",
    "*", "/", "@", "#", "^", "?", "!", "%", "&",
];

/// The keywords that stand before or between operands. They are names only after `.` and its kin.
const CONNECTIVES: &[&str] =
    &["and", "or", "xor", "implies", "not", "if", "then", "else", "elseif", "endif", "let", "in"];

impl TokenKind {
    /// The text of a symbol or of a word that could be a keyword; otherwise empty.
    pub fn spelling(&self) -> &str {
        match self {
            Self::Word(word) => word,
            Self::Symbol(symbol) => symbol,
            _ => "",
        }
    }

    /// Whether this is a keyword that cannot name a variable.
    pub fn is_reserved(&self) -> bool {
        matches!(self, Self::Word(word) if CONNECTIVES.contains(&word.as_str()))
    }

    /// The name that this spells, reserved or not.
    pub fn name(&self) -> Option<&str> {
        match self {
            Self::Word(name) | Self::Escaped(name) => Some(name),
            _ => None,
        }
    }
}
