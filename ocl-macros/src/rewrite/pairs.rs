//! Pairwise uniqueness: a loop over all pairs of one collection, whose body needs equal keys.
//!
//! If one pass finds all keys different, only the pair of an element and itself is left to check.
//! Otherwise the loop runs, as a join, so that it decides and explains as written.

use super::{
    made,
    shape::fingerprint,
    terms::{Terms, neutral, with_lets},
};
use crate::lower::{
    library,
    tree::{Expr, Op, Rewritten},
};

/// An expression that is true only if the loop comes to its neutral value.
pub fn proof(outer: &Expr) -> Option<Expr> {
    let (Op::Iterator { iterator, variable: first, .. }, [source, body]) =
        (&outer.op, outer.operands.as_slice())
    else {
        return None;
    };
    let (mut inner, mut lets) = (body, Vec::new());
    while let Op::Let(_) = inner.op {
        lets.push(inner);
        inner = &inner.operands[1];
    }
    let (second, neutral) = neutral(&inner.op)?;
    let quantifies = [&library::FOR_ALL, &library::EXISTS].contains(iterator);
    if !(quantifies && matches!(inner.op, Op::Iterator { iterator: same, .. } if same == *iterator))
        || fingerprint(source, None)? != fingerprint(&inner.operands[0], None)?
    {
        return None;
    }
    let pair = with_lets(inner.operands[1].clone(), &lets);
    let terms = Terms::of(&pair, second, neutral, &|variable| variable != *first);
    let is_symmetric = |(key, probe): &(Expr, Expr)| {
        fingerprint(key, Some(second))
            .is_some_and(|key| Some(key) == fingerprint(probe, Some(*first)))
    };
    let keys: Vec<_> =
        terms.equalities.into_iter().filter(is_symmetric).map(|(key, _)| key).collect();
    // Guards are there because some keys are null or invalid; the join leaves those out.
    if keys.is_empty() || !terms.element_guards.is_empty() || !terms.probe_guards.is_empty() {
        return None;
    }
    let origin = outer.origin.unwritten();
    let alone = Expr::new(Op::Let(*first), vec![Expr::variable(second, &origin), pair], &origin);
    let operands = [vec![source.clone(), alone], keys].concat();
    Some(made(Rewritten::PairsDiffer { variable: second, neutral }, operands, &origin))
}

pub fn unless_proven(proof: Expr, all_pairs: Expr) -> Expr {
    let origin = all_pairs.origin.unwritten();
    let decisive = matches!(proof.op, Op::Rewritten(Rewritten::PairsDiffer { neutral: true, .. }));
    let proof = if decisive { proof } else { Expr::library(&library::NOT, vec![proof], &origin) };
    Expr::new(Op::Junction { decisive }, vec![proof, all_pairs], &origin)
}
