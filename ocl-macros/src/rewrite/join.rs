//! An index for a search by equality that a loop, or the validation of each object, repeats.

use super::{
    Rewriter,
    hoist::watch,
    made,
    shape::{self, Uses},
    terms::{Terms, neutral},
};
use crate::{
    lower::may_run_rust,
    lower::{
        library,
        tree::{Constant, Expr, Op, Origin, Rewritten, Var},
    },
};

/// The terms of a search, given the variables that an index may depend on.
type TermsGiven<'t> = dyn Fn(&dyn Fn(Var) -> bool) -> Terms + 't;

impl Rewriter {
    /// Narrows the source of a search to the elements that can match.
    pub(super) fn join(&mut self, expr: &mut Expr) {
        let searches = matches!(expr.op, Op::Library(it) if matches!(it.function(), "includes" | "excludes" | "count"));
        let (quantified, [source, other]) = (neutral(&expr.op), expr.operands.as_mut_slice())
        else {
            return;
        };
        if let Some((element, neutral)) = quantified {
            self.index(source, element, &|is_fixed| Terms::of(other, element, neutral, is_fixed));
        } else if searches && !other.has_iterator() {
            self.cells += 1;
            let element = Var(self.cells);
            let equalities = vec![(Expr::variable(element, &source.origin), other.clone())];
            self.index(source, element, &|_| Terms {
                equalities: equalities.clone(),
                ..Terms::default()
            });
        }
    }

    fn index(&mut self, source: &mut Expr, element: Var, terms: &TermsGiven<'_>) {
        let mut left_out = Vec::new();
        let source = unfiltered(source, &mut left_out);
        if matches!(source.op, Op::Constants(_) | Op::Range(_) | Op::Rewritten(_)) {
            return;
        }
        let certain = Uses::of(source).certain;
        let by_scope = certain.is_empty() && shape::reads_scope(source) && !self.once_per_scope;
        let in_scope = by_scope.then(|| terms(&|_| false)).filter(|terms| {
            let mut indexed =
                terms.equalities.iter().map(|(key, _)| key).chain(&terms.element_guards);
            !terms.equalities.is_empty() && !indexed.any(shape::in_contract)
        });
        let (level, per_scope) = (self.deepest(&certain), in_scope.is_some());
        if !per_scope && !self.repeats_in(level) {
            return;
        }
        let mut terms =
            in_scope.unwrap_or_else(|| terms(&|variable| self.level(variable) <= level));
        let probes = || terms.equalities.iter().map(|(_, probe)| probe);
        let changes = |probe: &Expr| per_scope || self.deepest(Uses::of(probe).all()) > level;
        let needs_guards = !terms.element_guards.is_empty()
            && terms.equalities.iter().any(|(key, _)| key.any(&mut may_run_rust));
        if !probes().any(changes) || (needs_guards && !left_out.is_empty()) {
            return;
        }
        // A filter is invalid if its variable is. As a probe, that keeps every element for it to fail on.
        for variable in left_out {
            terms.equalities.push((
                Expr::constant(Constant::Boolean(true), &source.origin),
                is_valid(variable, &source.origin),
            ));
            // An element that a guard drops would not be there to fail on.
            terms.element_guards.clear();
            if !terms.probe_guards.is_empty() {
                let guards = vec![
                    is_valid(variable, &source.origin),
                    any_of(terms.probe_guards, &source.origin),
                ];
                terms.probe_guards =
                    vec![Expr::new(Op::Junction { decisive: false }, guards, &source.origin)];
            }
        }

        let (cell, origin) = (self.cell(level), source.origin.clone());
        let (keys, probes): (Vec<_>, Vec<_>) = terms.equalities.into_iter().unzip();
        let mut operands =
            [vec![source.clone(), any_of(terms.element_guards, &origin)], keys].concat();
        for indexed in &mut operands {
            let possible = Uses::of(indexed).possible;
            let changes =
                |variable| variable != element && (per_scope || self.level(variable) > level);
            watch(indexed, cell, &|variable| possible.contains(&variable) && changes(variable));
        }
        operands.push(any_of(terms.probe_guards, &origin));
        operands.extend(probes);
        *source =
            made(Rewritten::Matching { cell, variable: element, per_scope }, operands, &origin);
    }
}

/// The source under `excluding(x)`, `select(y | y <> x)` and `reject(y | y = x)`, with each `x`.
fn unfiltered<'e>(source: &'e mut Expr, left_out: &mut Vec<Var>) -> &'e mut Expr {
    let variable =
        |expr: &Expr| if let Op::Variable(variable) = expr.op { Some(variable) } else { None };
    let excluded = match (&source.op, source.operands.as_slice()) {
        (Op::Library(operation), [_, other]) if operation.function() == "excluding" => {
            variable(other)
        }
        (
            Op::Iterator { iterator, variable: element, .. },
            [_, Expr { op: Op::Library(test), operands, .. }],
        ) if [(&library::SELECT, &library::NOT_EQUAL), (&library::REJECT, &library::EQUAL)]
            .contains(&(iterator, test)) =>
        {
            match [variable(&operands[0]), variable(&operands[1])] {
                [Some(a), Some(b)] | [Some(b), Some(a)] if a == *element && b != a => Some(b),
                _ => None,
            }
        }
        _ => None,
    };
    left_out.extend(excluded);
    if excluded.is_some() { unfiltered(&mut source.operands[0], left_out) } else { source }
}

/// True, or invalid if the variable is: `x = null or x <> null`.
fn is_valid(variable: Var, origin: &Origin) -> Expr {
    let null = Expr::library(&library::IS_NULL, vec![Expr::variable(variable, origin)], origin);
    any_of(vec![null.clone(), Expr::library(&library::NOT, vec![null], origin)], origin)
}

fn any_of(terms: Vec<Expr>, origin: &Origin) -> Expr {
    match terms.is_empty() {
        true => Expr::constant(Constant::Boolean(false), origin),
        false => Expr::new(Op::Junction { decisive: true }, terms, origin),
    }
}
