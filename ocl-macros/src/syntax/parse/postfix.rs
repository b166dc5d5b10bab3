//! What can follow an operand: navigation, calls, qualifiers, `@pre` and messages.

use super::Parser;
use super::operator::unary_op;
use crate::syntax::Dialect;
use crate::syntax::ast::{Access, Call, Expr, ExprKind, Feature, Location, Name};
use crate::syntax::error::{Result, SyntaxError};
use crate::syntax::token::TokenKind;

impl Parser<'_> {
    pub(super) fn postfix(&mut self) -> Result<Expr> {
        let first = &self.peek().at;
        let mut expr = self.primary()?;
        while self.is_postfix(0) {
            expr = match access(self.spelling(0)) {
                Some(access) => self.navigation(expr, access, first)?,
                None if self.at("[") => self.qualified(expr, first)?,
                None if self.at("^") => self.sent(expr, first)?,
                None => {
                    let head = self.pre_marker()?;
                    self.node(ExprKind::AtPre(expr.into()), first, &head)?
                }
            };
        }
        Ok(expr)
    }

    /// Whether the token `distance` ahead would extend an operand before it.
    pub(super) fn is_postfix(&self, distance: usize) -> bool {
        let spelling = self.spelling(distance);
        access(spelling).is_some() || matches!(spelling, "[" | "^") || self.is_pre_marker(distance)
    }

    /// In USE any other word after `@` starts an annotation of what comes next.
    pub(super) fn is_pre_marker(&self, distance: usize) -> bool {
        self.spelling(distance) == "@"
            && (self.dialect != Dialect::Use || self.spelling(distance + 1) == "pre")
    }

    /// Parses the `@pre` and the parentheses that may follow `name`.
    pub(super) fn feature(
        &mut self,
        source: Option<(Box<Expr>, Access)>,
        name: Name,
    ) -> Result<Feature> {
        let at_pre = self.is_pre_marker(0).then(|| self.pre_marker()).transpose()?;
        let call = self.at("(").then(|| self.nested(|p| p.call(&name))).transpose()?;
        Ok(Feature { source, name, at_pre, call })
    }

    pub(super) fn pre_marker(&mut self) -> Result<Location> {
        let first = &self.advance().at;
        let head = &self.peek().at;
        if !self.eat("pre") {
            return Err(self.expected("`pre` after `@`"));
        }
        Ok(self.since(first, head))
    }

    fn navigation(&mut self, mut source: Expr, access: Access, first: &Location) -> Result<Expr> {
        let selector = self.advance().kind.spelling();
        let is_symbol = matches!(self.peek().kind, TokenKind::Symbol(_));
        let mut name = match &self.peek().kind {
            TokenKind::Integer(index) if matches!(access, Access::Dot | Access::SafeDot) => {
                Name { text: format!("_{index}"), at: self.advance().at.clone() }
            }
            &TokenKind::Symbol(symbol)
                if access == Access::Dot
                    && self.binary_op(symbol).is_some()
                    && self.spelling(1) == "(" =>
            {
                Name { text: symbol.to_owned(), at: self.advance().at.clone() }
            }
            _ => self.any_name(&format!("a property or an operation after `{selector}`"))?,
        };
        if access == Access::Dot && self.at("::") {
            (source, name) = self.inherited(source, name, first)?;
        }
        let head = name.at.clone();
        let feature = self.feature(Some((source.into(), access)), name)?;
        let kind = self.as_operator(feature);
        if is_symbol && matches!(kind, ExprKind::Feature(_)) {
            return Err(SyntaxError::new(&head, "an operator takes one argument, as in `a.+(b)`"));
        }
        self.node(kind, first, &head)
    }

    /// Splits `source.Class::name` into `source.oclAsType(Class)` and `name`.
    fn inherited(&mut self, source: Expr, start: Name, first: &Location) -> Result<(Expr, Name)> {
        let head = start.at.clone();
        let mut class = vec![start];
        let name = loop {
            self.expect("::")?;
            let name = self.any_name("a name after `::`")?;
            if !self.at("::") {
                break name;
            }
            class.push(name);
        };
        let mut at = head.clone();
        at.range.end = class[class.len() - 1].at.range.end;
        let kind = match <[Name; 1]>::try_from(class) {
            Ok([name]) => {
                ExprKind::Feature(Feature { source: None, name, at_pre: None, call: None })
            }
            Err(path) => ExprKind::Path(path, None),
        };
        let cast = Feature {
            source: Some((source.into(), Access::Dot)),
            name: Name { text: "oclAsType".to_owned(), at: at.clone() },
            at_pre: None,
            call: Some(Call { arguments: vec![Expr { kind, at }], ..Call::default() }),
        };
        Ok((self.node(ExprKind::Feature(cast), first, &head)?, name))
    }

    /// Reads `a.+(b)` as `a + b` and `a.not()` as `not a`.
    fn as_operator(&self, feature: Feature) -> ExprKind {
        let name = feature.name.text.as_str();
        // These two are ordinary operations, which a collection applies to each element.
        let binary = self.binary_op(name).filter(|_| !matches!(name, "div" | "mod"));
        match (unary_op(name), binary, feature) {
            (
                Some(op),
                _,
                Feature {
                    source: Some((operand, Access::Dot)),
                    at_pre: None,
                    call: Some(call),
                    ..
                },
            ) if has_only_arguments(&call, 0) => ExprKind::Unary(op, operand),
            (
                _,
                Some(op),
                Feature {
                    source: Some((left, Access::Dot)),
                    at_pre: None,
                    call: Some(mut call),
                    ..
                },
            ) if has_only_arguments(&call, 1) => {
                ExprKind::Binary(op, left, call.arguments.remove(0).into())
            }
            (_, _, feature) => ExprKind::Feature(feature),
        }
    }

    fn call(&mut self, name: &Name) -> Result<Call> {
        let opener = self.advance();
        if self.at("|") {
            let message = "OCL has no closures; write `x | …` instead of `|x| …`";
            return Err(SyntaxError::new(&self.peek().at, message));
        }
        let mut call = Call::default();
        if self.at_iterators(name) {
            (call.variables, call.accumulator) = self.iterators()?;
            if self.at(")") {
                return Err(self.expected("an expression after `|`"));
            }
        }
        call.arguments = self.items(opener, ")", Self::expression)?;
        Ok(call)
    }

    /// Whether variables are declared next. Looking ahead, unlike trying, parses nothing twice.
    fn at_iterators(&self, operation: &Name) -> bool {
        let mut distance = 0;
        while self.ahead(distance).kind.name().is_some() {
            match self.spelling(distance + 1) {
                "," => distance += 2,
                "|" | ":" | ";" => return true,
                "=" => return operation.text == "iterate",
                _ => break,
            }
        }
        false
    }

    fn qualified(&mut self, source: Expr, first: &Location) -> Result<Expr> {
        let head = &self.peek().at;
        let qualifiers = self.list("[", "]", Self::expression)?;
        if qualifiers.is_empty() {
            return Err(SyntaxError::new(head, "write a qualifier between `[` and `]`"));
        }
        self.node(ExprKind::Qualified(source.into(), qualifiers), first, head)
    }

    fn sent(&mut self, target: Expr, first: &Location) -> Result<Expr> {
        let caret = &self.advance().at;
        if self.spelling(1) != "(" {
            let advice =
                "`^` sends a message, as in `target^message()`; for exclusive or, write `xor`";
            return Err(SyntaxError::new(caret, advice));
        }
        let message = self.any_name("the name of a message")?;
        let arguments = self.list("(", ")", |parser| {
            if parser.eat("?") {
                parser.annotation().map(|_| None)
            } else {
                parser.expression().map(Some)
            }
        })?;
        let head = message.at.clone();
        self.node(ExprKind::Sent { target: target.into(), message, arguments }, first, &head)
    }
}

fn access(spelling: &str) -> Option<Access> {
    Some(match spelling {
        "." => Access::Dot,
        "?." => Access::SafeDot,
        "->" => Access::Arrow,
        "?->" => Access::SafeArrow,
        "<=>" => Access::Key,
        _ => return None,
    })
}

fn has_only_arguments(call: &Call, count: usize) -> bool {
    call.variables.is_empty() && call.accumulator.is_none() && call.arguments.len() == count
}
