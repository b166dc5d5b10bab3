//! Lets the body of an `iterate` change its accumulator in place.

use super::{
    library,
    tree::{Expr, Op, TypeOp, Var},
};

/// Turns `text.concat(a).concat(b)` into `text + a + b`, which can append in place where a call,
/// which keeps a copy of its receiver, cannot. Tells whether `expr` starts with the String `text`.
pub(super) fn concat_as_plus(expr: &mut Expr, text: Var) -> bool {
    let starts: Vec<_> = expr.operands.iter_mut().map(|it| concat_as_plus(it, text)).collect();
    match (&expr.op, expr.operands.as_slice()) {
        (Op::Variable(variable), _) => *variable == text,
        (Op::Library(operation), _) => **operation == library::ADD && starts[0],
        (Op::Dot { safe: false, .. }, [source, call]) if starts[0] => {
            match (&call.op, call.operands.as_slice()) {
                (Op::Call { name, .. }, [_, tail]) if name.text == "concat" && !call.at_pre => {
                    *expr = Expr::library(
                        &library::ADD,
                        vec![source.clone(), tail.clone()],
                        &expr.origin,
                    );
                    true
                }
                _ => false,
            }
        }
        _ => false,
    }
}

/// Lets the last use of an accumulator move it, so that `acc->including(x)` can add in place.
pub(super) fn take_last_use(expr: &mut Expr, accumulator: Var) {
    let others_use = |operands: &[Expr]| operands.iter().any(|operand| operand.uses(accumulator));
    match (&expr.op, expr.operands.as_mut_slice()) {
        (Op::Variable(variable), _) if *variable == accumulator => expr.op = Op::Take(accumulator),
        (Op::If, [_, branches @ ..]) | (Op::Let(_), [_, branches @ ..]) => {
            branches.iter_mut().for_each(|branch| take_last_use(branch, accumulator));
        }
        // These evaluate their arguments before their source.
        (Op::Library(operation), [source, ..]) if operation.signature.ends_with(['e', 'c']) => {
            take_last_use(source, accumulator)
        }
        (Op::Library(_) | Op::Typed(TypeOp::Declared, _), [source, rest @ ..])
            if !others_use(rest) =>
        {
            take_last_use(source, accumulator)
        }
        (Op::Iterate { .. }, [_, start, body]) if !body.uses(accumulator) => {
            take_last_use(start, accumulator)
        }
        _ => {}
    }
}
