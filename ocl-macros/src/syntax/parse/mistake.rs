//! What to say when the next token does not fit.

use super::Parser;
use crate::syntax::Dialect;
use crate::syntax::error::{Result, SyntaxError};
use crate::syntax::token::{Token, TokenKind};

/// The most characters of a token that a message quotes.
const QUOTED: usize = 40;

impl Parser<'_> {
    /// The error for finding the next token in place of `what`.
    pub fn expected(&self, what: &str) -> SyntaxError {
        let message = match self.foreign_syntax() {
            Some(advice) => advice.to_owned(),
            None if self.at_end() => format!("expected {what}, but the text ends here"),
            None => format!("expected {what}, found `{}`", self.found()),
        };
        SyntaxError::new(&self.peek().at, message)
    }

    /// Takes the bracket or keyword that has to follow `opener`.
    pub(super) fn close(&mut self, opener: &Token, closing: &str) -> Result<()> {
        if self.eat(closing) {
            return Ok(());
        }
        let opening = opener.kind.spelling();
        let form = match opening {
            "if" | "elseif" => "; write `if … then … else … endif`",
            "let" => "; write `let name = … in …`",
            _ => "",
        };
        if self.at_end() {
            let message = format!("this `{opening}` has no `{closing}`{form}");
            return Err(SyntaxError::new(&opener.at, message));
        }
        let mut error = self.expected(&format!("the `{closing}` that belongs to `{opening}`"));
        if self.foreign_syntax().is_none() {
            error.message.push_str(form);
        }
        Err(error)
    }

    fn found(&self) -> String {
        let text = self.source.text(&self.peek().at);
        match text.char_indices().nth(QUOTED) {
            Some((cut, _)) => format!("{}…", &text[..cut]),
            None => text,
        }
    }

    /// Advice, if the next token is how another language says something.
    fn foreign_syntax(&self) -> Option<&'static str> {
        let TokenKind::Symbol(symbol) = self.peek().kind else { return None };
        Some(match symbol {
            "==" if self.dialect != Dialect::Amsterdam => "write `=` instead of `==`",
            "!=" => "write `<>` instead of `!=`",
            "&&" => "write `and` instead of `&&`",
            "||" => "write `or` instead of `||`",
            "!" => "write `not` instead of `!`",
            "%" => "write `mod` instead of `%`",
            "=>" => "write `implies` instead of `=>`, or `>=` to compare",
            "&" => "OCL has no `&`; write `and` for a conjunction, and an object without it",
            "..=" => "write `..` instead of `..=`; an OCL range includes both ends",
            "^^" => "`^^` is not supported; write `target^message(…)` to test that it was sent",
            _ => return None,
        })
    }
}
