//! Computing once what a loop does not change, what only the scope decides, and what is written twice.

use super::{
    Rewriter,
    shape::{self, Uses},
    wrap,
};
use crate::lower::tree::{ContractOp, Expr, Op, Rewritten, Var};

impl Rewriter {
    /// Rewrites a node. `tried` counts the places, from the outermost, where it has a cell on trial:
    /// the scope, then each frame.
    pub(super) fn hoist(&mut self, mut expr: Expr, tried: usize) -> Expr {
        if !is_movable(&expr) {
            return self.operands(expr);
        }
        let uses = Uses::of(&expr);
        let by_scope =
            uses.certain.is_empty() && !expr.operands.is_empty() && shape::reads_scope(&expr);
        if by_scope && tried == 0 && !self.once_per_scope && !has_range(&expr) {
            let cell = self.cell(0);
            let value = if uses.possible.is_empty() {
                self.once_per_scope = true;
                let value = self.alone(expr);
                self.once_per_scope = false;
                value
            } else {
                watch(&mut expr, cell, &|variable| uses.possible.contains(&variable));
                self.hoist(expr, 1)
            };
            return wrap(Rewritten::Once { cell, per_scope: true }, value);
        }

        let certain = self.deepest(&uses.certain);
        let levels = uses.possible.iter().map(|variable| self.level(*variable)).chain([certain]);
        let level = levels.filter(|level| *level >= certain && level + 1 >= tried).min();
        if let Some(level) = level.filter(|level| self.repeats_in(*level)) {
            let changing: Vec<_> =
                uses.possible.iter().copied().filter(|it| self.level(*it) > level).collect();
            let is_read =
                matches!(expr.op, Op::Property { .. } | Op::Bare(_)) && shape::is_path(&expr);
            let is_worth = match changing.is_empty() {
                true => shape::is_costly(&expr) && !has_range(&expr),
                false => shape::has_loop(&expr) && !shape::may_be_lazy(&expr),
            };
            if is_read || is_worth {
                let cell = self.cell(level);
                watch(&mut expr, cell, &|variable| changing.contains(&variable));
                let once = Rewritten::Once { cell, per_scope: false };
                return match (is_read, changing.is_empty()) {
                    (true, _) => wrap(Rewritten::ReadOnce(cell), self.operands(expr)),
                    (false, true) => wrap(once, self.alone(expr)),
                    (false, false) => wrap(once, self.hoist(expr, level + 2)),
                };
            }
        }
        self.share(expr, self.deepest(uses.all()))
    }

    /// Rewrites a node that is evaluated once, as if no loop were around it.
    fn alone(&mut self, expr: Expr) -> Expr {
        let loops: Vec<_> =
            self.frames.iter_mut().map(|frame| std::mem::take(&mut frame.is_loop)).collect();
        let expr = self.in_place(expr);
        self.frames.iter_mut().zip(loops).for_each(|(frame, is_loop)| frame.is_loop = is_loop);
        expr
    }

    fn share(&mut self, expr: Expr, level: usize) -> Expr {
        let wanted = !self.repeated.is_empty() && shape::is_shareable(&expr);
        let text = wanted.then(|| shape::fingerprint(&expr, None)).flatten();
        let Some(text) = text.filter(|text| self.repeated.contains(text)) else {
            return self.in_place(expr);
        };
        let cell =
            self.frames[level].shared.get(&text).copied().unwrap_or_else(|| self.cell(level));
        self.frames[level].shared.insert(text, cell);
        wrap(Rewritten::Once { cell, per_scope: false }, self.in_place(expr))
    }
}

/// False for what only checks types, moves a variable, or has been placed already.
fn is_movable(expr: &Expr) -> bool {
    match expr.op {
        Op::Rewritten(_) | Op::Variable(_) | Op::Take(_) | Op::Constant(_) => false,
        Op::Contract(ContractOp::Old(_) | ContractOp::OldOf { .. } | ContractOp::Moved { .. }) => {
            true
        }
        Op::Contract(_) => false,
        _ => true,
    }
}

/// A pipeline over a range may be too long to build.
fn has_range(expr: &Expr) -> bool {
    shape::may_be_lazy(expr) && expr.any(&mut |node| matches!(node.op, Op::Range(_)))
}

/// Makes the bare names that turn out to belong to a `changing` variable say so to the cell.
pub(super) fn watch(expr: &mut Expr, cell: Var, changing: &dyn Fn(Var) -> bool) {
    expr.for_each_mut(&mut |node| {
        if matches!(node.op, Op::Variable(variable) if changing(variable)) {
            *node = wrap(Rewritten::Watched(cell), node.clone());
        }
    });
}

/// Replaces a variable that holds `allInstances`, which is cached anyway, so that what uses it is
/// seen to depend on the scope alone.
pub(super) fn inline_extents(expr: &mut Expr) {
    expr.for_each_mut(&mut |node| {
        if let (Op::Let(variable), [all, body]) = (&node.op, node.operands.as_mut_slice())
            && matches!(all.op, Op::AllInstances(_))
            && body.free_variables().iter().any(|other| other != variable)
        {
            body.for_each_mut(&mut |inner| {
                if matches!(inner.op, Op::Variable(used) if used == *variable) {
                    inner.op = all.op.clone();
                }
            });
            *node = body.clone();
        }
    });
}
