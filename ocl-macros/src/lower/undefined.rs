//! The dialect of USE, in which null and invalid are one value that most operations tolerate.

use super::{
    library::{self, Operation},
    tree::{Constant, Expr, Op, TypeOp, Var},
};

/// Gives a tree USE's meaning. `this` is `self`, which may be undefined unless it `is_object`.
pub(super) fn adapt(expr: &mut Expr, this: Option<Var>, is_object: bool) {
    expr.for_each_mut(&mut |node| match &node.op {
        Op::Property { .. } | Op::Dot { .. } | Op::Bare(_) => {
            let is_own = this.is_some() && node.operands[0].as_variable() == this;
            node.is_lenient = !(is_own && (is_object || matches!(node.op, Op::Bare(_))));
        }
        Op::Iterator { iterator, .. } if iterator.tests() => make_total(&mut node.operands[1]),
        Op::Iterator { .. } => adapt_iterator(node),
        Op::Tuple(_) | Op::Rust { .. } => node.operands.iter_mut().for_each(soften),
        Op::Qualified => keep_keys(&mut node.operands[0]),
        Op::Typed(TypeOp::IsKindOf, _) => wrap(node, &library::OR_TRUE),
        Op::Typed(TypeOp::IsTypeOf, _) => wrap(node, &library::OR_FALSE),
        Op::Call { name, receivers, .. } => {
            let (receivers, arguments) = node.operands.split_at_mut(*receivers);
            match name.text.as_str() {
                "substring" => wrap(node, &library::OR_EMPTY),
                "toBoolean" => receivers.iter_mut().for_each(|it| wrap(it, &library::LOWER_CASE)),
                name if super::is_library(name) => {}
                _ => arguments.iter_mut().for_each(soften),
            }
        }
        Op::Library(operation) => adapt_operation(node, operation),
        _ => {}
    });
}

fn adapt_iterator(node: &mut Expr) {
    soften(&mut node.operands[1]);
    let Op::Iterator { iterator, .. } = &mut node.op else { return };
    if **iterator == library::CLOSURE {
        *iterator = &library::CLOSURE_WITH_NULL;
    } else if **iterator == library::SORTED_BY {
        *iterator = &library::SORTED_WITH_NULL;
    } else if **iterator == library::COLLECT {
        *iterator = &library::COLLECT_NESTED;
        wrap(node, &library::FLATTEN_ONCE);
    }
}

fn adapt_operation(node: &mut Expr, operation: &'static Operation) {
    let takes_element =
        ["includes", "excludes", "count", "including", "excluding", "append", "prepend", "indexOf"];
    if takes_element.contains(&operation.name) && !operation.is(library::OF_STRING) {
        node.operands.iter_mut().skip(1).for_each(soften);
    }
    compare_anything(node);
    match operation.name {
        "keys" | "[…]" => keep_keys(&mut node.operands[0]),
        "insertAt" => wrap(&mut node.operands[2], &library::NULL_AS_FAILURE),
        "append" => node.op = Op::Library(&library::APPEND_NEW),
        "prepend" => node.op = Op::Library(&library::PREPEND_NEW),
        "at" => node.op = Op::Library(&library::AT_OR_CHARACTER),
        "indexOf" if !operation.is(library::OF_STRING) => {
            node.op = Op::Library(&library::INDEX_OR_POSITION);
        }
        "includes" | "excludes" => wrap(node, &library::OR_FALSE),
        "count" => wrap(node, &library::OR_ZERO),
        "substring" => wrap(node, &library::OR_EMPTY),
        "flatten" => node.op = Op::Library(&library::FLATTEN_ONCE),
        "size" if !operation.is(library::OF_STRING) => {
            node.op = Op::Library(&library::SIZE_OR_LENGTH);
        }
        _ => {}
    }
    if ["size", "at", "indexOf"].contains(&operation.name) {
        node.operands[0].origin.arrow = None;
    }
}

/// Lets a comparison take types that have no value in common, as USE and Eclipse do.
pub(super) fn compare_anything(node: &mut Expr) {
    if let Op::Library(operation) = node.op {
        node.is_lenient =
            operation.path.starts_with("Equality::") && !node.operands.iter().any(is_name_or_null);
    }
}

/// Null equals some value of each type, and a `#literal` that equals none is misspelt.
fn is_name_or_null(operand: &Expr) -> bool {
    match &operand.op {
        Op::Library(it) if it.softens() => is_name_or_null(&operand.operands[0]),
        op => matches!(op, Op::Constant(Constant::Null | Constant::Literal(_))),
    }
}

/// A lenient step gives a plain collection, which has no keys.
fn keep_keys(map: &mut Expr) {
    map.is_lenient = false;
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
    let is_soft = operand.is_lenient && !matches!(operand.op, Op::Library(_));
    if !matches!(operand.op, Op::Constant(_)) && !is_soft {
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
