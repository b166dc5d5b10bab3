//! The dialect of USE, in which null and invalid are one value that most operations tolerate.

use super::{
    library::{self, Operation},
    tree::{Constant, Expr, Op, TypeOp, Var},
};

/// Gives a tree USE's meaning. `this` is the one variable that is never undefined.
pub(super) fn adapt(expr: &mut Expr, this: Option<Var>) {
    expr.for_each_mut(&mut |node| match &node.op {
        Op::Property { .. } | Op::Dot { .. } => {
            node.is_lenient = this.is_none() || node.operands[0].as_variable() != this;
        }
        Op::Iterator { iterator, .. } if iterator.tests() => make_total(&mut node.operands[1]),
        Op::Iterator { iterator, .. } if **iterator == library::COLLECT => {
            soften(&mut node.operands[1]);
            if let Op::Iterator { iterator, .. } = &mut node.op {
                *iterator = &library::COLLECT_NESTED;
            }
            wrap(node, &library::FLATTEN_ONCE);
        }
        Op::Iterator { .. } => soften(&mut node.operands[1]),
        Op::Tuple(_) => node.operands.iter_mut().for_each(soften),
        Op::Typed(TypeOp::IsKindOf, _) => wrap(node, &library::OR_TRUE),
        Op::Typed(TypeOp::IsTypeOf, _) => wrap(node, &library::OR_FALSE),
        Op::Call { name, .. } if name.text == "substring" => wrap(node, &library::OR_EMPTY),
        Op::Library(operation) => adapt_operation(node, operation),
        _ => {}
    });
}

fn adapt_operation(node: &mut Expr, operation: &'static Operation) {
    let takes_element =
        ["includes", "excludes", "count", "including", "excluding", "append", "prepend", "indexOf"];
    if takes_element.contains(&operation.name) && !operation.is(library::OF_STRING) {
        node.operands.iter_mut().skip(1).for_each(soften);
    }
    match operation.name {
        "includes" | "excludes" => wrap(node, &library::OR_FALSE),
        "count" => wrap(node, &library::OR_ZERO),
        "substring" => wrap(node, &library::OR_EMPTY),
        "flatten" => node.op = Op::Library(&library::FLATTEN_ONCE),
        "size" if !operation.is(library::OF_STRING) => {
            node.op = Op::Library(&library::SIZE_OR_LENGTH);
            node.operands[0].origin.arrow = None;
        }
        _ => {}
    }
}

/// Applies an operation to the node, which then stands for what was written.
fn wrap(node: &mut Expr, operation: &'static Operation) {
    let origin = node.origin.clone();
    let mut inner = std::mem::replace(node, Expr::library(operation, Vec::new(), &origin));
    if !operation.is(library::SCALAR) {
        inner.origin = origin.unwritten();
    }
    node.origin.warning = None;
    node.operands.push(inner);
}

pub(super) fn soften(operand: &mut Expr) {
    if !matches!(operand.op, Op::Constant(_)) && !operand.is_lenient {
        wrap(operand, &library::AS_UNDEFINED);
    }
}

/// Makes a condition false where it is undefined. It keeps the shapes that `rewrite` looks for.
fn make_total(condition: &mut Expr) {
    match &condition.op {
        _ if is_total(condition) => {}
        Op::Junction { .. } => condition.operands.iter_mut().for_each(make_total),
        Op::Let(_) if condition.origin.text.is_empty() => make_total(&mut condition.operands[1]),
        _ => wrap(condition, &library::OR_FALSE),
    }
}

fn is_total(condition: &Expr) -> bool {
    match condition.op {
        Op::Constant(Constant::Boolean(_)) => true,
        Op::Junction { .. } => condition.operands.iter().all(is_total),
        Op::Library(it) if *it == library::NOT => is_total(&condition.operands[0]),
        Op::Library(it) => {
            [&library::EQUAL, &library::NOT_EQUAL, &library::OR_FALSE, &library::OR_TRUE]
                .contains(&it)
        }
        // An inner loop over a variable is one over the same collection as the loop around it.
        Op::Iterator { iterator, .. } => {
            [&library::FOR_ALL, &library::EXISTS].contains(&iterator)
                && (matches!(condition.operands[0].op, Op::AllInstances(_))
                    || condition.origin.text.is_empty())
        }
        _ => false,
    }
}
