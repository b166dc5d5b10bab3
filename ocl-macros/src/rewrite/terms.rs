//! The terms of a loop's body, each of which alone can make an element count for nothing.

use super::shape::Uses;
use crate::{
    lower::may_run_rust,
    lower::{
        library,
        tree::{Constant, Expr, Op, Var},
    },
};

/// The equalities that a body needs, and what else rules an element out.
#[derive(Default)]
pub struct Terms {
    /// For each equality, the side that reads the element and the side that does not. The first
    /// may be a search instead: `MEMBERS` of a collection, and what is sought in it.
    pub equalities: Vec<(Expr, Expr)>,
    /// Terms that rule out by being true: about the element alone, and not about it.
    pub element_guards: Vec<Expr>,
    pub probe_guards: Vec<Expr>,
}

/// The value of the body for an element that the iterator could as well skip.
pub fn neutral(op: &Op) -> Option<(Var, bool)> {
    let Op::Iterator { iterator, variable, .. } = op else { return None };
    let searches = [&library::EXISTS, &library::SELECT, &library::ONE, &library::ANY];
    (*iterator == &library::FOR_ALL || searches.contains(iterator))
        .then(|| (*variable, *iterator == &library::FOR_ALL))
}

impl Terms {
    /// Where an equality is false the body is `neutral`; where it is invalid, `neutral` or invalid.
    /// `is_fixed` says which other variables an index of the elements may depend on.
    pub fn of(body: &Expr, element: Var, neutral: bool, is_fixed: &dyn Fn(Var) -> bool) -> Self {
        let mut leaves = Vec::new();
        deciding(body, neutral, &mut Vec::new(), &mut leaves);
        let of_element = |expr: &Expr| {
            let uses = Uses::of(expr);
            uses.has(element)
                && uses.certain.iter().all(|&other| other == element || is_fixed(other))
        };
        let of_probe = |expr: &Expr| !Uses::of(expr).has(element);
        let (mut terms, mut guarded) = (Self::default(), false);
        for Leaf { term, value, lets } in leaves {
            let whole = with_lets(term.clone(), &lets);
            // Rust code must not run ahead of a term that may be there to protect it.
            if guarded && whole.any(&mut may_run_rust) {
                continue;
            }
            let sides =
                equated(term, value).map(|sides| sides.map(|side| with_lets(side.clone(), &lets)));
            let guard = || {
                if value {
                    whole.clone()
                } else {
                    Expr::library(&library::NOT, vec![whole.clone()], &whole.origin)
                }
            };
            match sides {
                Some([key, probe] | [probe, key])
                    if of_element(&key)
                        && of_probe(&probe)
                        && Uses::of(&probe).all().next().is_some() =>
                {
                    terms.equalities.push((key, probe));
                    guarded = true;
                }
                _ if let Some([all, probe]) = searched(term, value)
                    .map(|sides| sides.map(|side| with_lets(side.clone(), &lets)))
                    && of_element(&all)
                    && of_probe(&probe)
                    && Uses::of(&probe).all().next().is_some()
                    && !terms.equalities.iter().any(|(key, _)| is_members(key)) =>
                {
                    let origin = all.origin.unwritten();
                    terms
                        .equalities
                        .insert(0, (Expr::library(&library::MEMBERS, vec![all], &origin), probe));
                    guarded = true;
                }
                _ if whole.has_iterator() => guarded = true,
                _ if of_element(&whole) => terms.element_guards.push(guard()),
                _ if of_probe(&whole) => terms.probe_guards.push(guard()),
                _ => {
                    guarded |=
                        !term.operands.iter().all(|operand| matches!(operand.op, Op::Variable(_)))
                }
            }
        }
        terms
    }
}

/// A term that decides the body when it has `value`, with the `let`s around it.
struct Leaf<'e> {
    term: &'e Expr,
    value: bool,
    lets: Vec<&'e Expr>,
}

/// Finds the terms that make `expr` equal `value`.
fn deciding<'e>(expr: &'e Expr, value: bool, lets: &mut Vec<&'e Expr>, found: &mut Vec<Leaf<'e>>) {
    let gives =
        |branch: &Expr| matches!(branch.op, Op::Constant(Constant::Boolean(it)) if it == value);
    match (&expr.op, expr.operands.as_slice()) {
        (Op::Library(operation), [operand]) if *operation == &library::NOT => {
            deciding(operand, !value, lets, found)
        }
        (Op::Junction { decisive }, terms) if *decisive == value => {
            terms.iter().for_each(|term| deciding(term, value, lets, found));
        }
        (Op::If, [condition, then, _]) if gives(then) => deciding(condition, true, lets, found),
        (Op::If, [condition, _, otherwise]) if gives(otherwise) => {
            deciding(condition, false, lets, found)
        }
        (Op::Let(_), [_, body]) => {
            lets.push(expr);
            deciding(body, value, lets, found);
            lets.pop();
        }
        _ => found.push(Leaf { term: expr, value, lets: lets.clone() }),
    }
}

/// The sides of a term that has `value` exactly when they differ.
fn equated(term: &Expr, value: bool) -> Option<[&Expr; 2]> {
    let wanted = if value { &library::NOT_EQUAL } else { &library::EQUAL };
    match (&term.op, term.operands.as_slice()) {
        (Op::Library(operation), [left, right]) if *operation == wanted => Some([left, right]),
        _ => None,
    }
}

/// `expr` inside those of the `lets` that it needs.
pub fn with_lets(expr: Expr, lets: &[&Expr]) -> Expr {
    lets.iter().rfold(expr, |expr, outer| match outer.op {
        Op::Let(variable) if expr.uses(variable) => {
            let origin = expr.origin.unwritten();
            Expr::new(Op::Let(variable), vec![outer.operands[0].clone(), expr], &origin)
        }
        _ => expr,
    })
}

/// The collection and the element of a term that has `value` exactly when one lacks the other.
fn searched(term: &Expr, value: bool) -> Option<[&Expr; 2]> {
    let wanted = library::arrow(if value { "excludes" } else { "includes" });
    let has_range = |all: &Expr| all.any(&mut |node| matches!(node.op, Op::Range(_)));
    match (&term.op, term.operands.as_slice()) {
        (Op::Library(operation), [all, one]) if *operation == wanted && !has_range(all) => {
            Some([all, one])
        }
        _ => None,
    }
}

fn is_members(key: &Expr) -> bool {
    matches!(key.op, Op::Library(operation) if *operation == library::MEMBERS)
}
