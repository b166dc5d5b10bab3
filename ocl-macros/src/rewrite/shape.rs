//! What can be told of an expression without its types.

use std::{collections::BTreeSet, fmt::Write};

use crate::lower::{
    library::{self, IteratorKind},
    tree::{ContractOp, Expr, Op, Rewritten, Type, Var},
};

/// The variables from outside that an expression reads.
#[derive(Default)]
pub struct Uses {
    pub certain: BTreeSet<Var>,
    /// Those that are only among the scopes of a bare name, which rustc may find in another.
    pub possible: BTreeSet<Var>,
}

impl Uses {
    pub fn of(expr: &Expr) -> Self {
        let mut uses = Self::default();
        uses.add(expr, false);
        uses.possible = &uses.possible - &uses.certain;
        uses
    }

    fn add(&mut self, expr: &Expr, as_scope: bool) {
        let bound = expr.op.bound();
        let mut inner = Self::default();
        let within = if bound.is_empty() { &mut *self } else { &mut inner };
        let scopes = match expr.op {
            Op::Bare(_) => expr.operands.len() > 1,
            Op::Rewritten(Rewritten::Watched(_)) => as_scope,
            _ => false,
        };
        let preferred = if matches!(expr.op, Op::Prefer(_)) { expr.operands.len() - 1 } else { 0 };
        for (at, operand) in expr.operands.iter().enumerate() {
            within.add(operand, scopes || at < preferred);
        }
        self.certain.extend(inner.certain.iter().filter(|used| !bound.contains(used)));
        self.possible.extend(inner.possible.iter().filter(|used| !bound.contains(used)));
        if !matches!(expr.op, Op::Rewritten(_)) {
            if as_scope { &mut self.possible } else { &mut self.certain }.extend(expr.op.used());
        }
    }

    pub fn has(&self, variable: Var) -> bool {
        self.certain.contains(&variable) || self.possible.contains(&variable)
    }

    pub fn all(&self) -> impl Iterator<Item = &Var> {
        self.certain.iter().chain(&self.possible)
    }
}

/// Whether the node itself may go through a collection.
fn is_loop(expr: &Expr) -> bool {
    match &expr.op {
        Op::Iterator { .. } | Op::Iterate { .. } | Op::SelectBy { .. } => true,
        Op::Library(operation) => library::ARROW.contains(operation),
        _ => false,
    }
}

pub fn has_loop(expr: &Expr) -> bool {
    expr.any(&mut is_loop)
}

/// Whether it is worth a cell, whatever its properties turn out to be.
pub fn is_costly(expr: &Expr) -> bool {
    expr.any(&mut |node| {
        is_loop(node)
            || matches!(node.op, Op::Library(it) if it.is(library::OF_STRING))
            || matches!(
                node.op,
                Op::Call { .. }
                    | Op::CallFunction(_)
                    | Op::Rust { parentheses: true, .. }
                    | Op::AllInstances(_)
                    | Op::Contract(
                        ContractOp::Old(_) | ContractOp::OldOf { .. } | ContractOp::Moved { .. }
                    )
            )
    })
}

/// Whether the value may be a pipeline, which a cell would have to build.
pub fn may_be_lazy(expr: &Expr) -> bool {
    match &expr.op {
        Op::Iterator { iterator, .. } => iterator.kind == IteratorKind::Lazy,
        Op::Library(operation) => {
            !operation.is(library::SCALAR | library::PREDICATE)
                && !library::ARROW.contains(operation)
                || operation.function() == "keys"
        }
        Op::Let(_) | Op::LetFunction { .. } => may_be_lazy(&expr.operands[1]),
        Op::Junction { .. } | Op::Iterate { .. } => false,
        _ => true,
    }
}

/// Whether it only follows properties from a variable.
pub fn is_path(expr: &Expr) -> bool {
    match expr.op {
        Op::Variable(_) | Op::Bare(_) | Op::Field(_) => true,
        Op::Property { .. } => is_path(&expr.operands[0]),
        _ => false,
    }
}

/// Whether the first operand is a map, and not just its values.
pub fn reads_keys(op: &Op) -> bool {
    matches!(op, Op::Qualified)
        || matches!(op, Op::Library(operation) if matches!(operation.function(), "keys" | "entries"))
}

/// Whether it reads the scope, and nothing that belongs to one call.
pub fn reads_scope(expr: &Expr) -> bool {
    expr.any(&mut |node| matches!(node.op, Op::AllInstances(_))) && !in_contract(expr)
}

pub fn in_contract(expr: &Expr) -> bool {
    expr.any(&mut |node| matches!(node.op, Op::Contract(_)))
}

/// A text that two expressions share only if they have one value, where each calls `subject` by
/// its own name. `None` for what is not worth comparing.
pub fn fingerprint(expr: &Expr, subject: Option<Var>) -> Option<String> {
    let mut text = String::new();
    print(expr, &mut subject.into_iter().collect(), &mut text).map(|()| text)
}

fn print(expr: &Expr, bound: &mut Vec<Var>, text: &mut String) -> Option<()> {
    match &expr.op {
        Op::Variable(variable) => match bound.iter().rposition(|other| other == variable) {
            Some(at) => write!(text, "#{at}"),
            None => write!(text, "{variable:?}"),
        },
        Op::Property { name, safe } => write!(text, ".{safe} {:?}", name.text),
        Op::Bare(name) => write!(text, "bare {:?}", name.text),
        Op::Field(field) => write!(text, "field {:?}", field.name),
        Op::Prefer(name) => write!(text, "prefer {:?}", name.text),
        Op::SelectBy { ty, exactly } => write!(text, "select {exactly} {}", type_text(ty)?),
        Op::Call { name, receivers, parentheses } => {
            write!(text, "call {:?} {receivers} {parentheses}", name.text)
        }
        Op::Rust { path, parentheses } => write!(text, "rust {path} {parentheses}"),
        Op::Library(operation) => write!(text, "{}", operation.path),
        Op::Iterator { iterator, .. } => write!(text, "{}", iterator.function),
        Op::Dot { safe, is_divided, .. } => write!(text, "dot {safe} {is_divided}"),
        Op::Let(_) => write!(text, "let"),
        Op::Tuple(parts) => {
            write!(text, "{:?}", parts.iter().map(|part| &part.text).collect::<Vec<_>>())
        }
        Op::Typed(op, ty) => write!(text, "{op:?} {}", type_text(ty)?),
        Op::AllInstances(ty) => write!(text, "all {}", type_text(ty)?),
        op @ (Op::Constant(_)
        | Op::Junction { .. }
        | Op::If
        | Op::Empty(_)
        | Op::Constants(_)
        | Op::Range(_)
        | Op::Qualified
        | Op::Contract(ContractOp::Old(_))) => write!(text, "{op:?}"),
        _ => return None,
    }
    .ok()?;
    let outer = bound.len();
    bound.extend(expr.op.bound());
    text.push('(');
    for operand in &expr.operands {
        print(operand, bound, text)?;
        text.push(',');
    }
    text.push(')');
    bound.truncate(outer);
    Some(())
}

fn type_text(ty: &Type) -> Option<String> {
    match ty {
        Type::Basic(name) => Some((*name).into()),
        Type::Rust(path, _) => Some(format!("rust {path}")),
        Type::Variant(path, name) => Some(format!("variant {path} {}", name.text)),
        Type::Collection(..) | Type::Tuple(_) => None,
    }
}

/// Whether it is one value that takes a loop to compute, and so is worth sharing.
pub fn is_shareable(expr: &Expr) -> bool {
    let sums = |node: &Expr| matches!(node.op, Op::Library(it) if matches!(it.function(), "sum" | "min" | "max"));
    is_loop(expr) && !may_be_lazy(expr) && (sums(expr) || expr.has_iterator())
}

/// The fingerprints of the shareable subexpressions that occur more than once.
pub fn repeated(expr: &Expr) -> BTreeSet<String> {
    let (mut seen, mut repeated) = (BTreeSet::new(), BTreeSet::new());
    expr.any(&mut |node| {
        if let Some(text) = is_shareable(node).then(|| fingerprint(node, None)).flatten() {
            repeated.extend(seen.replace(text));
        }
        false
    });
    repeated
}
