//! Cuts long pipelines. Each lazy stage wraps the type of the one before, and rustc's time about
//! doubles with each: it does not finish a chain of fifteen.

use crate::lower::{
    library::{self, IteratorKind},
    tree::{Expr, Op},
};

/// The most stages that fuse into one loop.
const FUSED: usize = 6;

/// Builds the source of each stage that would be one too many. Gives the stages that end in `expr`.
pub fn cut(expr: &mut Expr) -> usize {
    let stages: Vec<_> = expr.operands.iter_mut().map(cut).collect();
    match (&expr.op, stages.as_slice()) {
        (op, [FUSED, ..]) if is_stage(op) => {
            let (source, origin) = (expr.operands.remove(0), expr.origin.unwritten());
            expr.operands.insert(0, Expr::library(&library::KEEP, vec![source], &origin));
            1
        }
        (op, [source, ..]) if is_stage(op) => source + 1,
        (Op::Let(_) | Op::LetFunction { .. } | Op::Typed(..) | Op::Rewritten(_), [.., last]) => {
            *last
        }
        _ => 0,
    }
}

fn is_stage(op: &Op) -> bool {
    match op {
        Op::Iterator { iterator, .. } => iterator.kind == IteratorKind::Lazy,
        Op::Library(operation) => **operation == library::WITHOUT_NULLS,
        op => matches!(op, Op::Dot { .. } | Op::Property { .. } | Op::SelectBy { .. }),
    }
}
