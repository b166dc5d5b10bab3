//! The clauses under a context.
//!
//! Their keywords are not reserved, since `body`, `init` and `action` are common properties. An
//! expression simply ends at a word that is no operator.

use super::ast::{Clause, ClauseKind, Context, Options};
use crate::syntax::ast::{Expr, Name};
use crate::syntax::error::{Result, SyntaxError};
use crate::syntax::parse::Parser;
use crate::syntax::token::TokenKind;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Keyword {
    Invariant,
    Definition,
    Body,
    Derive,
    Init,
    Pre,
    Post,
    Called,
    Action,
    Constant,
}

impl Parser<'_> {
    pub(super) fn at_clause_keyword(&self) -> bool {
        self.keyword(0).is_some()
    }

    /// Whether a clause starts `distance` ahead, in a place where a name could stand too.
    pub(super) fn is_clause(&self, distance: usize) -> bool {
        self.keyword(distance).is_some()
            && (self.spelling(distance + 1) == ":"
                || self.is_plain_name(distance + 1)
                || self.has_options(distance + 1))
    }

    /// Parses what one keyword introduces: one clause, but none for an empty `pre:` or `post:`,
    /// and perhaps several for `def:`.
    pub(super) fn clauses(&mut self, package: &[Name], context: &Context) -> Result<Vec<Clause>> {
        let mut first = &self.peek().at;
        let keyword = self.keyword(0).ok_or_else(|| self.expected("a clause such as `inv:`"))?;
        let (is_static, is_existential) = (self.eat("static"), self.eat("existential"));
        let (name, message, mut options) =
            if keyword == Keyword::Constant { Default::default() } else { self.heading(keyword)? };
        options.is_existential = is_existential;
        if keyword != Keyword::Constant && !self.at_constant() && self.at_boundary() {
            if matches!(keyword, Keyword::Pre | Keyword::Post) {
                return Ok(Vec::new());
            }
            let message = "this clause is empty; write an expression after the `:`, or remove it";
            return Err(SyntaxError::new(&self.since(first, first), message));
        }

        let mut clauses = Vec::new();
        loop {
            let kind = self.clause_body(keyword, is_static)?;
            clauses.push(Clause {
                package: package.to_vec(),
                context: context.clone(),
                name: name.clone(),
                message: message.clone(),
                options: options.clone(),
                kind,
                at: self.since(first, first),
            });
            if keyword != Keyword::Definition || !(self.eat(",") || self.at_definition_prefix()) {
                return Ok(clauses);
            }
            first = &self.peek().at;
        }
    }

    fn keyword(&self, distance: usize) -> Option<Keyword> {
        Some(match self.spelling(distance) {
            "inv" | "invariant" => Keyword::Invariant,
            "def" => Keyword::Definition,
            "existential" if self.spelling(distance + 1) == "inv" => Keyword::Invariant,
            "static" if self.spelling(distance + 1) == "def" => Keyword::Definition,
            "body" => Keyword::Body,
            "derive" | "der" => Keyword::Derive,
            "init" => Keyword::Init,
            "pre" => Keyword::Pre,
            "post" => Keyword::Post,
            "called" => Keyword::Called,
            "action" => Keyword::Action,
            "constant" => Keyword::Constant,
            _ => return None,
        })
    }

    /// Parses `keyword name(message) [options]:`, where all but the keyword is optional.
    fn heading(&mut self, keyword: Keyword) -> Result<(Option<Name>, Option<Expr>, Options)> {
        let word = self.advance().kind.spelling();
        let name = match &self.peek().kind {
            TokenKind::Word(text) | TokenKind::Escaped(text) | TokenKind::String(text) => {
                Some(Name { text: text.clone(), at: self.advance().at.clone() })
            }
            _ => None,
        };
        let takes_message = matches!(keyword, Keyword::Invariant | Keyword::Pre | Keyword::Post);
        let message = (takes_message && self.at("(")).then(|| self.parenthesized()).transpose()?;
        let options =
            if takes_message && self.eat("[") { self.options()? } else { Options::default() };
        if !self.eat(":") {
            return Err(self.expected(&format!("`:`, as in `{word}: …` or `{word} name: …`")));
        }
        Ok((name, message, options))
    }

    /// Parses what follows the `[` of a heading.
    fn options(&mut self) -> Result<Options> {
        let mut options = Options::default();
        while !self.eat("]") {
            let word = self.spelling(0);
            if !matches!(word, "code" | "severity" | "at") {
                return Err(self.expected("`code`, `severity`, `at` or `]`"));
            }
            self.advance();
            self.expect("=")?;
            match (word, &self.peek().kind) {
                ("at", _) => options.at.push(self.expression()?),
                ("code", TokenKind::String(code)) => {
                    options.code = Some(code.clone());
                    self.advance();
                }
                ("code", _) => return Err(self.expected("a code in quotes")),
                _ if self.at("warning") => options.warning = Some(self.advance().at.clone()),
                _ if self.eat("error") => options.warning = None,
                _ => return Err(self.expected("`error` or `warning`")),
            }
            self.eat(",");
        }
        Ok(options)
    }

    fn clause_body(&mut self, keyword: Keyword, is_static: bool) -> Result<ClauseKind> {
        Ok(match keyword {
            Keyword::Constant => self.constant()?,
            Keyword::Invariant if self.at_constant() => self.constant()?,
            Keyword::Invariant => ClauseKind::Invariant(self.expression()?),
            Keyword::Definition => {
                if self.at_definition_prefix() {
                    self.advance();
                }
                ClauseKind::Definition { is_static, definition: self.definition()?.into() }
            }
            Keyword::Body => ClauseKind::Body(self.expression()?),
            Keyword::Derive => ClauseKind::Derive(self.expression()?),
            Keyword::Init => ClauseKind::Init(self.expression()?),
            Keyword::Pre => ClauseKind::Pre(self.expression()?),
            Keyword::Post => ClauseKind::Post(self.expression()?),
            Keyword::Called => ClauseKind::Called(self.messages(Self::at_boundary)?),
            Keyword::Action => {
                self.expect("on")?;
                let condition = self.expression()?.into();
                self.expect("do")?;
                ClauseKind::Action { condition, messages: self.messages(Self::at_boundary)? }
            }
        })
    }

    fn constant(&mut self) -> Result<ClauseKind> {
        self.advance();
        if self.at("self") && self.spelling(1) == "." {
            self.advance();
            self.advance();
        }
        let feature = self.name("the name of a property or a query")?;
        let is_query = self.eat("(");
        if is_query {
            self.expect(")")?;
        }
        Ok(ClauseKind::Constant { feature, is_query })
    }

    fn has_options(&self, distance: usize) -> bool {
        self.spelling(distance) == "["
            && matches!(self.spelling(distance + 1), "code" | "severity" | "at")
            && self.spelling(distance + 2) == "="
    }

    fn at_constant(&self) -> bool {
        self.at("constant") && self.is_plain_name(1) && self.has_operand()
    }

    /// Whether one of the words with which OCL 1.4 and 1.5 start a definition is next.
    fn at_definition_prefix(&self) -> bool {
        matches!(self.spelling(0), "let" | "attr" | "oper") && self.is_plain_name(1)
    }

    /// Whether the current clause has ended, in a place where an expression could start.
    fn at_boundary(&self) -> bool {
        self.at_end() || self.at("endpackage") || (self.is_heading(0) && self.has_operand())
    }

    /// Whether the next word has what follows to itself. In `pre: body post: …` it has not, so
    /// `body` is a property.
    fn has_operand(&self) -> bool {
        !self.is_heading(1)
    }

    fn is_heading(&self, distance: usize) -> bool {
        match self.spelling(distance) {
            "context" | "package" => self.is_plain_name(distance + 1),
            word => word == "endpackage" || self.is_clause(distance),
        }
    }
}
