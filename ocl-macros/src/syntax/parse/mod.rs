//! A recursive-descent parser. This file has the cursor and the limits; the others, the grammar.

mod declaration;
mod mistake;
mod multiplicity;
mod operator;
mod postfix;
mod primary;
mod types;

use std::mem;

use super::ast::{Expr, ExprKind, Location, Name};
use super::error::{Result, SyntaxError};
use super::token::{Token, TokenKind};
use super::{Dialect, Source};

/// How deeply brackets, `if`, `let` and unary operators may nest. It bounds the parser's stack.
pub const MAX_NESTING: usize = 64;

/// How many levels a tree may have. A chain such as `a + b + c` deepens the tree without nesting,
/// and every later stage, `Drop` included, recurses over it.
pub const MAX_DEPTH: usize = 256;

pub struct Parser<'a> {
    source: &'a Source,
    pub dialect: Dialect,
    /// The index of the next token. It never passes the end token.
    position: usize,
    nesting: usize,
    /// The depth of the deepest expression finished within the innermost [`Self::subtree`].
    depth: usize,
    in_messages: bool,
}

impl<'a> Parser<'a> {
    /// Applies `rule` to all of `source`. If tokens remain, the error says that `next` was expected.
    pub fn run<T>(
        source: &'a Source,
        dialect: Dialect,
        next: &str,
        rule: impl FnOnce(&mut Self) -> Result<T>,
    ) -> syn::Result<T> {
        let mut parser =
            Self { source, dialect, position: 0, nesting: 0, depth: 0, in_messages: false };
        match rule(&mut parser) {
            Ok(parsed) if parser.at_end() => Ok(parsed),
            Ok(_) => Err(source.report(&parser.expected(next))),
            Err(error) => Err(source.report(&error)),
        }
    }

    /// The token `distance` after the next one, or the end.
    pub fn ahead(&self, distance: usize) -> &'a Token {
        let tokens = self.source.tokens();
        &tokens[(self.position + distance).min(tokens.len() - 1)]
    }

    /// The next token.
    pub fn peek(&self) -> &'a Token {
        self.ahead(0)
    }

    /// The symbol or word `distance` after the next token; empty for any other token.
    pub fn spelling(&self, distance: usize) -> &'a str {
        self.ahead(distance).kind.spelling()
    }

    /// Whether the next token is this symbol or keyword.
    pub fn at(&self, spelling: &str) -> bool {
        self.spelling(0) == spelling
    }

    pub fn at_end(&self) -> bool {
        self.peek().kind == TokenKind::End
    }

    /// Takes the next token.
    pub fn advance(&mut self) -> &'a Token {
        let token = self.peek();
        self.position += usize::from(!self.at_end());
        token
    }

    /// Takes the next token if it is this symbol or keyword.
    pub fn eat(&mut self, spelling: &str) -> bool {
        let found = self.at(spelling);
        if found {
            self.advance();
        }
        found
    }

    /// Takes the next token, which must be this symbol or keyword.
    pub fn expect(&mut self, spelling: &str) -> Result<()> {
        if self.eat(spelling) { Ok(()) } else { Err(self.expected(&format!("`{spelling}`"))) }
    }

    /// Takes a name that is not reserved. `what` describes it in an error.
    pub fn name(&mut self, what: &str) -> Result<Name> {
        if self.peek().kind.is_reserved() { Err(self.expected(what)) } else { self.any_name(what) }
    }

    /// Takes a name, in a place where no keyword could stand.
    pub fn any_name(&mut self, what: &str) -> Result<Name> {
        let text = self.peek().kind.name().ok_or_else(|| self.expected(what))?;
        Ok(Name { text: text.to_owned(), at: self.advance().at.clone() })
    }

    /// Whether a path goes on after the name that was taken last. USE writes `Model#Class`.
    pub fn at_path(&self) -> bool {
        let touches =
            || self.since(&self.peek().at, &self.peek().at).range.end == self.peek().at.range.start;
        self.at("::") || (self.dialect == Dialect::Use && self.at("#") && touches())
    }

    /// Extends `first` with the names that `::` joins to it.
    pub fn path(&mut self, first: Name) -> Result<Vec<Name>> {
        let mut path = vec![first];
        while self.at_path() {
            self.advance();
            path.push(self.any_name("a name after `::`")?);
        }
        Ok(path)
    }

    /// Everything from `first` to the last token taken, with the span of `head`.
    pub fn since(&self, first: &Location, head: &Location) -> Location {
        let last = &self.source.tokens()[self.position.saturating_sub(1)];
        Location { span: head.span, range: first.range.start..last.at.range.end }
    }

    /// Parses `opening item, item, … closing`.
    fn list<T>(
        &mut self,
        opening: &str,
        closing: &str,
        item: impl FnMut(&mut Self) -> Result<T>,
    ) -> Result<Vec<T>> {
        let opener = self.peek();
        self.expect(opening)?;
        self.nested(|parser| parser.items(opener, closing, item))
    }

    /// Parses `item, item, … closing`, which ends what `opener` began.
    fn items<T>(
        &mut self,
        opener: &Token,
        closing: &str,
        mut item: impl FnMut(&mut Self) -> Result<T>,
    ) -> Result<Vec<T>> {
        let mut items = Vec::new();
        while !self.at(closing) && !self.at_end() {
            items.push(item(self)?);
            if !self.eat(",") {
                break;
            }
        }
        self.close(opener, closing)?;
        Ok(items)
    }

    /// Applies `rule` one level of nesting further in. All recursion passes through here.
    fn nested<T>(&mut self, rule: impl FnOnce(&mut Self) -> Result<T>) -> Result<T> {
        if self.nesting == MAX_NESTING {
            let message = format!(
                "this is nested more than {MAX_NESTING} levels deep; move a part of it to a `def`"
            );
            return Err(SyntaxError::new(&self.peek().at, message));
        }
        self.nesting += 1;
        let parsed = rule(self);
        self.nesting -= 1;
        parsed
    }

    /// Applies `rule`, measuring the depth of its expression apart from that of its siblings.
    fn subtree(&mut self, rule: impl FnOnce(&mut Self) -> Result<Expr>) -> Result<Expr> {
        let siblings = mem::take(&mut self.depth);
        let parsed = rule(self);
        self.depth = self.depth.max(siblings);
        parsed
    }

    /// Makes the parent of all that the current subtree holds so far. It starts at `first`.
    fn node(&mut self, kind: ExprKind, first: &Location, head: &Location) -> Result<Expr> {
        self.depth += 1;
        if self.depth > MAX_DEPTH {
            let message = format!(
                "this chain of operations is more than {MAX_DEPTH} levels deep; \
                 group its parts in parentheses or move some to a `def`"
            );
            return Err(SyntaxError::new(head, message));
        }
        Ok(Expr { kind, at: self.since(first, head) })
    }
}
