//! Operands: literals, names, parentheses, `if` and `let`.

use super::Parser;
use super::types::collection_kind;
use crate::syntax::Dialect;
use crate::syntax::ast::{CollectionKind, Expr, ExprKind, Part, Type, TypeKind};
use crate::syntax::error::{Result, SyntaxError};
use crate::syntax::lex::INTEGER_TOO_LARGE;
use crate::syntax::token::TokenKind;

impl Parser<'_> {
    pub(super) fn primary(&mut self) -> Result<Expr> {
        let first = &self.peek().at;
        let kind = match (self.spelling(0), self.spelling(1)) {
            ("(", _) => return self.nested(Self::parenthesized),
            ("null", "(") if self.dialect == Dialect::Use => return self.named(),
            ("if", _) => return self.nested(Self::conditional),
            ("let", _) => return self.nested(Self::let_in),
            ("#", _) => {
                self.advance();
                let name = self.any_name("an enumeration literal after `#`")?;
                let head = name.at.clone();
                return self.node(ExprKind::Literal(name), first, &head);
            }
            ("[" | "{", _) => {
                return Err(self.expected("an expression, such as the collection `Sequence{1, 2}`"));
            }
            ("Tuple", "{") => {
                self.advance();
                ExprKind::Tuple(self.list("{", "}", Self::tuple_part)?)
            }
            (word, "{") if let Some(kind) = collection_kind(word) => {
                self.advance();
                self.collection(kind, None)?
            }
            _ if self.at_compound_type() => match self.ty()? {
                Type { kind: TypeKind::Collection(kind, element), .. } if self.at("{") => {
                    self.collection(kind, Some(*element))?
                }
                ty => ExprKind::Type(ty),
            },
            _ => match self.literal()? {
                Some(literal) => literal,
                None => return self.named(),
            },
        };
        self.node(kind, first, first)
    }

    /// Takes a literal without parts, if one is next.
    fn literal(&mut self) -> Result<Option<ExprKind>> {
        let token = self.peek();
        let literal = match &token.kind {
            &TokenKind::Integer(magnitude) => match i128::try_from(magnitude) {
                Ok(value) => ExprKind::Integer(value),
                Err(_) => return Err(SyntaxError::new(&token.at, INTEGER_TOO_LARGE)),
            },
            TokenKind::Real(digits) => ExprKind::Real(digits.clone()),
            TokenKind::String(_) => {
                let mut value = String::new();
                while let TokenKind::String(piece) = &self.peek().kind {
                    value.push_str(piece);
                    self.advance();
                }
                return Ok(Some(ExprKind::String(value)));
            }
            other => match other.spelling() {
                _ if self.spelling(1) == "::" => return Ok(None),
                "true" => ExprKind::Boolean(true),
                "false" => ExprKind::Boolean(false),
                "null" | "Undefined" => ExprKind::Null,
                "invalid" if self.dialect == Dialect::Use => return Ok(None),
                "invalid" | "OclUndefined" => ExprKind::Invalid,
                "*" => ExprKind::Unlimited,
                _ => return Ok(None),
            },
        };
        self.advance();
        Ok(Some(literal))
    }

    /// Parses a variable, a feature of an implicit source, or a path.
    fn named(&mut self) -> Result<Expr> {
        let first = &self.peek().at;
        let name = self.name("an expression")?;
        if !self.at_path() {
            let feature = self.feature(None, name)?;
            return self.node(ExprKind::Feature(feature), first, first);
        }
        let path = self.path(name)?;
        let head = path[path.len() - 1].at.clone();
        let at_pre = self.is_pre_marker(0).then(|| self.pre_marker()).transpose()?;
        let arguments = self.at("(").then(|| self.list("(", ")", Self::expression)).transpose()?;
        let path = self.node(ExprKind::Path(path, arguments), first, &head)?;
        match at_pre {
            Some(marker) => self.node(ExprKind::AtPre(path.into()), first, &marker),
            None => Ok(path),
        }
    }

    /// Parses the `(expression)` that is next.
    pub fn parenthesized(&mut self) -> Result<Expr> {
        let opener = self.advance();
        let inner = self.expression()?;
        self.close(opener, ")")?;
        Ok(inner)
    }

    fn collection(&mut self, kind: CollectionKind, element: Option<Type>) -> Result<ExprKind> {
        let parts = self.list("{", "}", |parser| {
            let item = parser.expression()?;
            Ok(if parser.eat("..") || parser.eat("...") {
                Part::Range(item, parser.expression()?)
            } else {
                Part::Item(item)
            })
        })?;
        Ok(ExprKind::Collection { kind, element, parts })
    }

    /// Parses `if … endif`. Each `elseif` is an `if` in the `else` branch of the one before.
    fn conditional(&mut self) -> Result<Expr> {
        let opener = self.peek();
        let mut arms = Vec::new();
        while arms.is_empty() || self.at("elseif") {
            let keyword = self.advance();
            let condition = self.expression()?;
            self.close(keyword, "then")?;
            arms.push((&keyword.at, condition, self.branch()?));
        }
        let mut otherwise = if self.in_messages && !self.at("else") {
            None
        } else {
            self.close(opener, "else")?;
            Some(self.branch()?)
        };
        self.close(opener, "endif")?;
        for (head, condition, then) in arms.into_iter().rev() {
            let kind = ExprKind::If {
                condition: condition.into(),
                then: then.into(),
                otherwise: otherwise.map(Box::new),
            };
            otherwise = Some(self.node(kind, head, head)?);
        }
        Ok(otherwise.expect("an `if` has at least one arm"))
    }

    fn branch(&mut self) -> Result<Expr> {
        if self.in_messages {
            self.messages(|parser| matches!(parser.spelling(0), "else" | "elseif" | "endif"))
        } else {
            self.expression()
        }
    }

    fn let_in(&mut self) -> Result<Expr> {
        let opener = self.advance();
        let mut definitions = vec![(&opener.at, self.definition()?)];
        // OCL 1.4 repeats `let` where later versions write a comma.
        while self.eat(",") || self.eat("let") {
            definitions.push((&self.peek().at, self.definition()?));
        }
        self.close(opener, "in")?;
        let body = self.expression()?;
        definitions.into_iter().rev().try_fold(body, |body, (head, definition)| {
            self.node(ExprKind::Let(definition.into(), body.into()), head, head)
        })
    }
}
