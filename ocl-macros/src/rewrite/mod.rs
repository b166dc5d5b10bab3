//! From a tree to an equal, cheaper tree.

use crate::lower::tree::Expr;

pub fn rewrite(expr: &Expr) -> Expr {
    expr.clone()
}
