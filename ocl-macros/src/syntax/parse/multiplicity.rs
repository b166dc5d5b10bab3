//! UML's multiplicities, and Eclipse's after a type.

use super::Parser;
use crate::syntax::ast::Multiplicity;
use crate::syntax::error::{Result, SyntaxError};
use crate::syntax::token::TokenKind;

impl Parser<'_> {
    /// Parses `[1]`, `[0..*]`, `[1..3, 5]`, `[?]`, `[+]` or `[*|1]`.
    pub fn multiplicity(&mut self) -> Result<Multiplicity> {
        let opener = self.peek();
        self.expect("[")?;
        let mut ranges = vec![self.range()?];
        while self.eat(",") {
            ranges.push(self.range()?);
        }
        // What follows a bar says whether the elements may be null.
        if self.eat("|") {
            self.range()?;
        }
        self.close(opener, "]")?;
        Ok(Multiplicity(ranges))
    }

    fn range(&mut self) -> Result<(usize, Option<usize>)> {
        let first = &self.peek().at;
        for (sign, range) in [("?", (0, Some(1))), ("+", (1, None)), ("*", (0, None))] {
            if self.eat(sign) {
                return Ok(range);
            }
        }
        let lower = self.bound()?;
        if !self.eat("..") && !self.eat("..=") {
            return Ok((lower, Some(lower)));
        }
        let upper = (!self.eat("*")).then(|| self.bound()).transpose()?;
        if upper.is_some_and(|upper| upper < lower) {
            return Err(SyntaxError::new(
                &self.since(first, first),
                "no size is within this multiplicity",
            ));
        }
        Ok((lower, upper))
    }

    fn bound(&mut self) -> Result<usize> {
        match self.peek().kind {
            TokenKind::Integer(n) if let Ok(n) = usize::try_from(n) => {
                self.advance();
                Ok(n)
            }
            _ => Err(self.expected("a multiplicity, such as `1`, `0..1` or `*`")),
        }
    }
}
