//! Prefix and infix operators, and their precedence.

use std::mem;

use super::Parser;
use crate::syntax::Dialect;
use crate::syntax::ast::{BinaryOp, Expr, ExprKind, Location, UnaryOp};
use crate::syntax::error::Result;
use crate::syntax::token::TokenKind;

/// A left operand and its operator, waiting for the right operand to end.
struct Pending<'a> {
    operand: Box<Expr>,
    first: &'a Location,
    depth: usize,
    op: BinaryOp,
    head: &'a Location,
}

impl Parser<'_> {
    pub fn expression(&mut self) -> Result<Expr> {
        self.subtree(Self::binary)
    }

    /// Parses messages joined by `;`. One more `;` may come before the place that `is_end` accepts.
    pub fn messages(&mut self, is_end: fn(&Self) -> bool) -> Result<Expr> {
        let outer = mem::replace(&mut self.in_messages, true);
        let messages = self.subtree(|parser| {
            let first = &parser.peek().at;
            let mut list = parser.expression()?;
            while parser.at(";") {
                let head = &parser.advance().at;
                if is_end(parser) {
                    break;
                }
                let next = Box::new(parser.expression()?);
                list =
                    parser.node(ExprKind::Binary(BinaryOp::And, list.into(), next), first, head)?;
            }
            Ok(list)
        });
        self.in_messages = outer;
        messages
    }

    /// The infix operator that is written `spelling` in this dialect.
    pub(super) fn binary_op(&self, spelling: &str) -> Option<BinaryOp> {
        Some(match spelling {
            "*" => BinaryOp::Multiply,
            "/" => BinaryOp::Divide,
            "div" => BinaryOp::Div,
            "mod" => BinaryOp::Mod,
            "+" => BinaryOp::Add,
            "-" => BinaryOp::Subtract,
            "<" => BinaryOp::Less,
            ">" => BinaryOp::Greater,
            "<=" => BinaryOp::LessOrEqual,
            ">=" => BinaryOp::GreaterOrEqual,
            "=" => BinaryOp::Equal,
            "<>" => BinaryOp::NotEqual,
            "==" if self.dialect == Dialect::Amsterdam => BinaryOp::StrictEqual,
            "and" => BinaryOp::And,
            "or" => BinaryOp::Or,
            "xor" => BinaryOp::Xor,
            "implies" => BinaryOp::Implies,
            _ => return None,
        })
    }

    /// Higher binds tighter.
    fn precedence(&self, op: BinaryOp) -> u8 {
        use BinaryOp::*;
        match op {
            Multiply | Divide | Div | Mod => 7,
            Add | Subtract => 6,
            Less | Greater | LessOrEqual | GreaterOrEqual => 5,
            Equal | NotEqual | StrictEqual => 4,
            And | Or | Xor if self.dialect.is_old() => 1,
            Or if self.dialect == Dialect::Use => 1,
            Xor if self.dialect == Dialect::Use => 2,
            And => 3,
            Or => 2,
            Xor => 1,
            Implies => 0,
        }
    }

    /// Parses operands joined by infix operators. An explicit stack keeps the levels of precedence
    /// from multiplying the call stack that each level of nesting needs.
    fn binary(&mut self) -> Result<Expr> {
        let mut pending: Vec<Pending> = Vec::new();
        loop {
            let mut first = &self.peek().at;
            let mut operand = self.unary()?;
            let next = self.binary_op(self.spelling(0));
            while let Some(left) = pending.pop_if(|left| {
                next.is_none_or(|next| self.precedence(left.op) >= self.precedence(next))
            }) {
                first = left.first;
                self.depth = self.depth.max(left.depth);
                let kind = ExprKind::Binary(left.op, left.operand, operand.into());
                operand = self.node(kind, first, left.head)?;
            }
            let Some(op) = next else { return Ok(operand) };
            let (depth, head) = (mem::take(&mut self.depth), &self.advance().at);
            pending.push(Pending { operand: operand.into(), first, depth, op, head });
        }
    }

    fn unary(&mut self) -> Result<Expr> {
        while self.dialect == Dialect::Use && self.eat("+") {}
        let Some(op) = unary_op(self.spelling(0)) else { return self.postfix() };
        let head = &self.advance().at;
        // The least Integer is the only one whose magnitude is not an Integer.
        let is_least = op == UnaryOp::Minus
            && self.peek().kind == TokenKind::Integer(i128::MIN.unsigned_abs())
            && !self.is_postfix(1);
        let kind = if is_least {
            self.advance();
            ExprKind::Integer(i128::MIN)
        } else {
            ExprKind::Unary(op, self.nested(Self::unary)?.into())
        };
        self.node(kind, head, head)
    }
}

/// The prefix operator that is written `spelling`.
pub(super) fn unary_op(spelling: &str) -> Option<UnaryOp> {
    match spelling {
        "not" => Some(UnaryOp::Not),
        "-" => Some(UnaryOp::Minus),
        _ => None,
    }
}
