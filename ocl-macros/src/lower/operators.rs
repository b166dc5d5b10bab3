//! Unary and binary operators, where the dialects differ.

use super::{
    Pass, Role,
    library::{self, Operation},
    tree::{Constant, ContractOp, Expr, Op, Origin, Var},
};
use crate::{
    names,
    syntax::{
        Dialect,
        ast::{self, BinaryOp, UnaryOp},
    },
};

impl Pass<'_, '_> {
    pub(super) fn unary(
        &mut self,
        op: UnaryOp,
        operand: &ast::Expr,
        origin: &Origin,
    ) -> syn::Result<Expr> {
        let operand = self.lower(operand)?;
        Ok(match (op, &operand.op) {
            (UnaryOp::Not, _) => not(operand, origin),
            (UnaryOp::Minus, Op::Constant(Constant::Integer(n))) if *n >= 0 => {
                Expr::constant(Constant::Integer(-n), origin)
            }
            // A negative literal is still a literal, and takes the precision of what it meets.
            (UnaryOp::Minus, Op::Constant(Constant::Real(digits))) if !digits.starts_with('-') => {
                Expr::constant(Constant::Real(format!("-{digits}")), origin)
            }
            (UnaryOp::Minus, _) => Expr::library(&library::NEGATE, vec![operand], origin),
        })
    }

    pub(super) fn binary(
        &mut self,
        op: BinaryOp,
        left: &ast::Expr,
        right: &ast::Expr,
        origin: &Origin,
    ) -> syn::Result<Expr> {
        // An imported model has no `Decimal`.
        let is_imported = self.vocabulary().is_some();
        let (mut left, right) = (self.operand(left, right)?, self.operand(right, left)?);
        if op == BinaryOp::Divide && !is_imported {
            keep_decimal(&mut left);
        }
        let origin = &Origin {
            warning: compared_with_itself(op, &left, &right, is_imported).map(Into::into),
            ..origin.clone()
        };
        let operation = match op {
            BinaryOp::And => return Ok(junction(false, left, right, origin)),
            BinaryOp::Or => return Ok(junction(true, left, right, origin)),
            BinaryOp::Implies => return Ok(implies(left, right, origin)),
            BinaryOp::Equal | BinaryOp::NotEqual | BinaryOp::StrictEqual => {
                return Ok(self.equality(op, left, right, origin));
            }
            BinaryOp::Xor => &library::XOR,
            BinaryOp::Add => &library::ADD,
            BinaryOp::Subtract => &library::SUBTRACT,
            BinaryOp::Multiply => &library::MULTIPLY,
            BinaryOp::Divide => &library::DIVIDE,
            BinaryOp::Div => &library::DIV,
            BinaryOp::Mod => &library::MOD,
            BinaryOp::Less => &library::LESS,
            BinaryOp::Greater => &library::GREATER,
            BinaryOp::LessOrEqual => &library::LESS_OR_EQUAL,
            BinaryOp::GreaterOrEqual => &library::GREATER_OR_EQUAL,
        };
        Ok(Expr::library(operation, vec![left, right], origin))
    }

    /// Opposite `x.oclType()`, a class name is a type.
    fn operand(&mut self, operand: &ast::Expr, other: &ast::Expr) -> syn::Result<Expr> {
        if matches!(&other.kind, ast::ExprKind::Feature(feature) if names::same_word(&feature.name.text, "oclType"))
            && let Some(ty) = self.as_class(operand)?
        {
            return Ok(Expr::new(Op::TypeValue(ty), Vec::new(), &self.origin(&operand.at)));
        }
        let value = self.lower(operand)?;
        Ok(match &operand.kind {
            ast::ExprKind::Feature(ast::Feature { source: None, name, .. }) => {
                self.variable_or_property(name, value, true)
            }
            _ => value,
        })
    }

    fn equality(&self, op: BinaryOp, left: Expr, right: Expr, origin: &Origin) -> Expr {
        let undefined = match (self.dialect(), op) {
            (Dialect::Ocl13, _) | (_, BinaryOp::StrictEqual) => Some(&library::NULL_AS_INVALID),
            (Dialect::Amsterdam, _) => Some(&library::INVALID_AS_NULL),
            (Dialect::Use, _) => Some(&library::AS_COMPARED),
            (Dialect::Ocl24 | Dialect::Classic, _) => None,
        };
        let is_null = |operand: &Expr| matches!(operand.op, Op::Constant(Constant::Null));
        let with_null = is_null(&left) || is_null(&right);
        if with_null && undefined.is_none() {
            let test = Expr::library(
                &library::IS_NULL,
                vec![if is_null(&left) { right } else { left }],
                origin,
            );
            return if op == BinaryOp::NotEqual { not(test, origin) } else { test };
        }
        let operation =
            if op == BinaryOp::NotEqual { &library::NOT_EQUAL } else { &library::EQUAL };
        let operands = [left, right].map(|operand| {
            let operand = if with_null { operand } else { self.identified(operand) };
            let origin = operand.origin.unwritten();
            match undefined {
                Some(rule) => Expr::library(rule, vec![operand], &origin),
                None => operand,
            }
        });
        Expr::library(operation, operands.into(), origin)
    }

    pub(super) fn operation(
        &self,
        operation: &'static Operation,
        mut operands: Vec<Expr>,
        origin: &Origin,
    ) -> Expr {
        let with_null =
            operands.iter().any(|operand| matches!(operand.op, Op::Constant(Constant::Null)));
        if operation.is(library::IDENTITY) && !with_null {
            operands = operands.into_iter().map(|operand| self.identified(operand)).collect();
        }
        Expr::library(operation, operands, origin)
    }

    /// Marks a parameter or result whose objects are about to be told from others.
    pub(super) fn identified(&self, operand: Expr) -> Expr {
        match operand.op {
            Op::Variable(variable)
                if matches!(self.lowering.roles[variable.0], Role::Moved | Role::Result) =>
            {
                let origin = operand.origin.clone();
                Expr::contract(ContractOp::MovedIdentity(variable), vec![operand], &origin)
            }
            _ => operand,
        }
    }
}

pub(super) fn not(operand: Expr, origin: &Origin) -> Expr {
    Expr::library(&library::NOT, vec![operand], origin)
}

pub(super) fn implies(premise: Expr, conclusion: Expr, origin: &Origin) -> Expr {
    let denied = premise.origin.unwritten();
    junction(true, not(premise, &denied), conclusion, origin)
}

/// A chain is one node, so that fifty terms nest no deeper than two.
pub(super) fn junction(decisive: bool, left: Expr, right: Expr, origin: &Origin) -> Expr {
    let terms = |operand: Expr| match operand.op {
        Op::Junction { decisive: same } if same == decisive => operand.operands,
        _ => vec![operand],
    };
    let mut operands = terms(left);
    operands.extend(terms(right));
    Expr::new(Op::Junction { decisive }, operands, origin)
}

/// The warning for a comparison whose sides are the same. `is_exact` is said of names.
fn compared_with_itself(op: BinaryOp, left: &Expr, right: &Expr, is_exact: bool) -> Option<String> {
    use BinaryOp::{Equal, Greater, GreaterOrEqual, Less, LessOrEqual, NotEqual};
    let property = |expr: &Expr| -> Option<(u64, Var, bool)> {
        let name = match &expr.op {
            Op::Field(field) => &field.name,
            Op::Bare(name) | Op::Property { name, .. } => &name.text,
            _ => return None,
        };
        let [owner] = expr.operands.as_slice() else { return None };
        Some((
            if is_exact { names::hash(name) } else { names::key(name) },
            owner.op.used()?,
            expr.at_pre,
        ))
    };
    if !matches!(op, Equal | NotEqual | Less | Greater | LessOrEqual | GreaterOrEqual) {
        return None;
    }
    let text = &left.origin.text;
    let is_same =
        *text == right.origin.text || property(left).is_some_and(|it| Some(it) == property(right));
    let varies = || left.any(&mut |node| node.op.reads_state() || node.op.used().is_some());
    (is_same && varies()).then(|| {
        format!("`{text}` is compared with itself; a bare name means the innermost variable or element that has it, and `self.` comes before a property of the object")
    })
}

/// `(price * 100).round() / 100` is an amount again, though `round` gives an Integer.
fn keep_decimal(dividend: &mut Expr) {
    let is_rounding = |call: &Expr| matches!(&call.op, Op::Call { name, .. } if name.text == "round" || name.text == "floor");
    match &mut dividend.op {
        Op::Dot { is_divided, .. } => *is_divided = is_rounding(&dividend.operands[1]),
        Op::Library(it) if [&library::ADD, &library::SUBTRACT, &library::MULTIPLY].contains(it) => {
            dividend.operands.iter_mut().for_each(keep_decimal);
        }
        _ => {}
    }
}
