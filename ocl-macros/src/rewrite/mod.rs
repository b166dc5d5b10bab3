//! From a tree to an equal, cheaper tree.
//!
//! One pass from the root down knows the loops around each node. `hoist` gives what they do not
//! change a cell outside them, `join` puts an index in such a cell, and `pairs` decides pairwise
//! uniqueness in one pass. Pipelines need no rewriting: the runtime's lazy types fuse them.

mod hoist;
mod join;
mod pairs;
mod shape;
mod stages;
mod terms;

use std::collections::{BTreeSet, HashMap};

use crate::lower::tree::{ContractOp, Expr, Op, Origin, Rewritten, Var};

/// Cells are numbered from here, beyond the variables that lowering makes.
const FIRST_CELL: usize = 1 << 30;

pub fn rewrite(expr: &Expr) -> Expr {
    let mut rewriter = Rewriter {
        frames: Vec::new(),
        cells: FIRST_CELL,
        repeated: shape::repeated(expr),
        once_per_scope: false,
    };
    let mut expr = expr.clone();
    hoist::inline_extents(&mut expr);
    let mut expr = rewriter.root(expr);
    stages::cut(&mut expr);
    expr
}

struct Rewriter {
    /// The bodies around the node at hand, the whole expression first.
    frames: Vec<Frame>,
    cells: usize,
    /// The fingerprints of the loops that are written more than once.
    repeated: BTreeSet<String>,
    /// Whether the node at hand is already evaluated only once for each scope.
    once_per_scope: bool,
}

/// The body of an iterator, a `let` or a function.
#[derive(Default)]
struct Frame {
    variables: Vec<Var>,
    is_loop: bool,
    cells: Vec<Var>,
    /// The cells of repeated subexpressions, by fingerprint.
    shared: HashMap<String, Var>,
}

impl Rewriter {
    /// Rewrites an expression from which nothing can be hoisted.
    fn root(&mut self, expr: Expr) -> Expr {
        let outer = std::mem::take(&mut self.frames);
        let expr = self.body(Vec::new(), false, expr);
        self.frames = outer;
        expr
    }

    fn body(&mut self, variables: Vec<Var>, is_loop: bool, body: Expr) -> Expr {
        self.frames.push(Frame { variables, is_loop, ..Frame::default() });
        let body = self.visit(body);
        match self.frames.pop() {
            Some(Frame { cells, .. }) if !cells.is_empty() => wrap(Rewritten::Cells(cells), body),
            _ => body,
        }
    }

    fn visit(&mut self, expr: Expr) -> Expr {
        self.hoist(expr, 0)
    }

    /// Rewrites a node that stays where it is.
    fn in_place(&mut self, mut expr: Expr) -> Expr {
        let proof = pairs::proof(&expr).map(|proof| self.operands(proof));
        self.join(&mut expr);
        let expr = self.operands(expr);
        match proof {
            Some(proof) => pairs::unless_proven(proof, expr),
            None => expr,
        }
    }

    fn operands(&mut self, mut expr: Expr) -> Expr {
        let (bound, count) = (expr.op.bound(), expr.operands.len());
        for (at, operand) in std::mem::take(&mut expr.operands).into_iter().enumerate() {
            let operand = match (&expr.op, at) {
                (Op::Contract(ContractOp::Moved { .. }) | Op::LetFunction { .. }, 0) => {
                    self.root(operand)
                }
                (Op::Contract(ContractOp::LastingIdentity(_)), _) => self.visit(operand),
                (Op::Contract(_) | Op::Rewritten(Rewritten::Watched(_)), _) => operand,
                (Op::Let(_) | Op::LetFunction { .. } | Op::Dot { .. }, 1) => {
                    self.body(bound.clone(), false, operand)
                }
                (Op::Iterator { .. } | Op::Rewritten(Rewritten::PairsDiffer { .. }), 1..)
                | (Op::Iterate { .. }, 2) => self.body(bound.clone(), true, operand),
                (Op::Rewritten(Rewritten::Matching { .. }), 1..) if at <= count / 2 => {
                    self.body(bound.clone(), true, operand)
                }
                // A value that is kept for the scope is a plain collection, which has no keys.
                (op, 0) if shape::reads_keys(op) => self.in_place(operand),
                _ => self.visit(operand),
            };
            expr.operands.push(operand);
        }
        expr
    }

    /// The frame that binds the variable; the first for one from outside.
    fn level(&self, variable: Var) -> usize {
        self.frames.iter().rposition(|frame| frame.variables.contains(&variable)).unwrap_or(0)
    }

    fn deepest<'v>(&self, variables: impl IntoIterator<Item = &'v Var>) -> usize {
        variables.into_iter().map(|variable| self.level(*variable)).max().unwrap_or(0)
    }

    /// Whether the node at hand is in a loop inside that frame.
    fn repeats_in(&self, level: usize) -> bool {
        self.frames.iter().skip(level + 1).any(|frame| frame.is_loop)
    }

    fn cell(&mut self, level: usize) -> Var {
        self.cells += 1;
        self.frames[level].cells.push(Var(self.cells));
        Var(self.cells)
    }
}

fn wrap(op: Rewritten, operand: Expr) -> Expr {
    let origin = operand.origin.clone();
    made(op, vec![operand], &origin)
}

fn made(op: Rewritten, operands: Vec<Expr>, origin: &Origin) -> Expr {
    Expr::new(Op::Rewritten(op), operands, &origin.unwritten())
}
