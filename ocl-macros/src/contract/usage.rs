//! What the postconditions of a function do with its parameters and with old values, which
//! decides what has to be kept of them.

use std::collections::BTreeSet;

use crate::{
    lower::{
        is_library, passes_elements,
        tree::{ContractOp, Expr, Op, Var},
    },
    names,
};

/// Whether the value is that of a variable or holds its elements, and is not just a fact about it.
pub fn holds_variable(expr: &Expr) -> bool {
    let expr = expr.unwrapped();
    matches!(expr.op, Op::Variable(_))
        || (passes_elements(expr) && holds_variable(&expr.operands[0]))
}

/// Whether the node may run a Rust query or function.
pub fn calls_rust(expr: &Expr) -> bool {
    match &expr.op {
        Op::Call { name, parentheses, .. } => *parentheses && !is_library(&name.text),
        op => matches!(op, Op::Rust { parentheses: true, .. }),
    }
}

/// Whether Rust code gets the by-value `parameter` itself, at a time that matters.
pub fn is_passed_to_rust(expr: &Expr, parameter: Var) -> bool {
    let is = |operand: &Expr| operand.as_variable() == Some(parameter);
    match &expr.op {
        // A method of the parameter alone can be asked at entry; a function may read any state.
        Op::Contract(ContractOp::Moved { parameter: moved, .. }) if *moved == parameter => {
            expr.any(&mut |node| matches!(node.op, Op::Rust { parentheses: true, .. }))
        }
        Op::Dot { .. } if calls_rust(&expr.operands[1]) && is(&expr.operands[0]) => true,
        _ if calls_rust(expr) && expr.operands.iter().any(is) => true,
        _ => expr.operands.iter().any(|operand| is_passed_to_rust(operand, parameter)),
    }
}

pub fn lists_instances(expr: &Expr) -> bool {
    expr.any(&mut |node| matches!(node.op, Op::AllInstances(_)))
}

/// Adds the snapshots whose objects are asked for their new state, as in `boss@pre.age`.
pub fn navigated(expr: &Expr, is_read: bool, found: &mut BTreeSet<usize>) {
    if let (
        true,
        Op::Contract(ContractOp::Old(index) | ContractOp::OldOf { snapshot: index, .. }),
    ) = (is_read, &expr.op)
    {
        found.insert(*index);
    }
    for (at, operand) in expr.operands.iter().enumerate() {
        let reads = match &expr.op {
            Op::Dot { .. } => at == 0 && expr.operands[1].op.reads_state(),
            Op::Iterator { .. } | Op::Iterate { .. } | Op::Let(_) => at == 0,
            Op::CallFunction(_) | Op::Typed(..) | Op::SelectBy { .. } => true,
            op => op.reads_state(),
        };
        navigated(operand, is_read || reads, found);
    }
}

/// Adds the keys of the properties and operations that are read at exit, perhaps of an object that was moved in.
pub fn properties_read(expr: &Expr, found: &mut BTreeSet<u64>) {
    match &expr.op {
        Op::Contract(ContractOp::Moved { .. }) => return,
        Op::Property { name, .. } | Op::Bare(name) | Op::Prefer(name) | Op::Call { name, .. } => {
            found.extend([names::key(&name.text)])
        }
        Op::NamedQualifier { name, qualifier, .. } => {
            found.extend([name, qualifier].map(|name| names::key(&name.text)));
        }
        _ => {}
    }
    expr.operands.iter().for_each(|operand| properties_read(operand, found));
}

/// Whether a property of `this` is read, for which its type must be in the model.
pub fn reads_property_of(expr: &Expr, this: Var) -> bool {
    expr.any(&mut |node| match (&node.op, node.operands.as_slice()) {
        (Op::Property { .. } | Op::Bare(_), [only]) => only.as_variable() == Some(this),
        _ => false,
    })
}
