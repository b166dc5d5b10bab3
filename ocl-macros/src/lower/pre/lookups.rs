//! Old values that depend on something known only at exit: an object, or the key of a map.

use super::{Splitter, TOO_MANY, owners};
use crate::lower::{
    Role, library,
    tree::{Constant, Expr, Name, Op, Origin, Sample},
};

impl Splitter<'_, '_> {
    /// Applies `old` to each object of `source`, as the collect shorthand does.
    fn for_each_object(
        &mut self,
        source: Expr,
        safe: bool,
        origin: &Origin,
        old: impl FnOnce(Expr) -> Expr,
    ) -> syn::Result<Expr> {
        let variable = self.lowering.fresh(Role::Local);
        self.ranges.insert(variable, (Sample::Leaf, source.clone()));
        let body = self.by_object(variable, old(Expr::variable(variable, origin)), None)?;
        let body = Expr { origin: origin.unwritten(), ..body };
        Ok(Expr::new(
            Op::Dot { variable, safe, is_divided: false },
            vec![self.split(source)?, body],
            origin,
        ))
    }

    /// `a.b.c@pre`: the old `c` of whatever `a.b` is now.
    pub(super) fn old_property(&mut self, mut expr: Expr) -> syn::Result<Expr> {
        let (source, origin) = (expr.operands.remove(0), expr.origin.clone());
        let safe = matches!(expr.op, Op::Property { safe: true, .. });
        self.for_each_object(source, safe, &origin, |each| Expr { operands: vec![each], ..expr })
    }

    pub(super) fn is_new(&mut self, mut expr: Expr) -> syn::Result<Expr> {
        let (object, origin) = (expr.operands.remove(0), expr.origin);
        let existed = Expr::constant(Constant::Boolean(true), &origin.unwritten());
        let old = match object.op {
            Op::Variable(variable) if self.role(variable) == Role::Local => {
                self.by_object(variable, existed, None)?
            }
            _ => self.for_each_object(object, false, &origin.unwritten(), |_| existed)?,
        };
        Ok(Expr { origin, ..old })
    }

    /// `balance@pre` under implicit iterators, any of which, or `self`, may have the name.
    pub(super) fn old_bare_name(&mut self, expr: Expr) -> syn::Result<Expr> {
        let (Op::Bare(name) | Op::Call { name, .. }) = &expr.op else { return Ok(expr) };
        let (scopes, arguments) = expr.operands.split_at(owners(&expr));
        let known_at_entry = |argument: &Expr| {
            let reads = self.reads(argument, false);
            !reads.new
                && !reads.exit
                && argument
                    .free_variables()
                    .iter()
                    .all(|&variable| self.role(variable) != Role::Local)
        };
        if !arguments.iter().all(known_at_entry) {
            return Err(expr.origin.error(TOO_MANY));
        }
        let elements: Vec<_> = scopes
            .iter()
            .filter_map(|scope| scope.op.used())
            .filter(|&v| self.role(v) == Role::Local)
            .collect();
        let mut lookups = Vec::new();
        for &subject in &elements {
            let mut value = expr.clone();
            for &other in elements.iter().filter(|&&other| other != subject) {
                value = Expr::new(
                    Op::Let(other),
                    vec![self.sample(other, &expr.origin)?, value],
                    &expr.origin.unwritten(),
                );
            }
            lookups.push(Expr {
                origin: expr.origin.unwritten(),
                ..self.by_object(subject, value, Some(name))?
            });
        }
        let first = lookups.into_iter().reduce(|a, b| {
            Expr::library(&library::FIRST_CAPTURED, vec![a, b], &expr.origin.unwritten())
        });
        Ok(Expr {
            origin: expr.origin.clone(),
            ..first.ok_or_else(|| expr.origin.error(TOO_MANY))?
        })
    }

    /// `rates@pre[key]` with a key that is known only at exit: a search of the old entries.
    pub(super) fn old_entry(&mut self, mut expr: Expr) -> syn::Result<Expr> {
        let (map, origin) = (expr.operands.remove(0), expr.origin.unwritten());
        let entries = self.split(Expr::library(&library::ENTRIES, vec![map], &origin))?;
        let wanted = self.split(expr.operands.remove(0))?;
        let (key, entry, found) = (
            self.lowering.fresh(Role::Local),
            self.lowering.fresh(Role::Local),
            self.lowering.fresh(Role::Local),
        );
        let part = |name: &str, of, safe| {
            let name = Name { text: name.into(), span: origin.span };
            Expr::new(Op::Property { name, safe }, vec![Expr::variable(of, &origin)], &origin)
        };
        let matches = Expr::library(
            &library::EQUAL,
            vec![part("first", entry, false), Expr::variable(key, &origin)],
            &origin,
        );
        let select =
            Op::Iterator { iterator: &library::SELECT, variable: entry, label: "entry".into() };
        let only = Expr::library(
            &library::AT_MOST_ONE,
            vec![Expr::new(select, vec![entries, matches], &origin)],
            &origin,
        );
        let value = Expr::new(Op::Let(found), vec![only, part("second", found, true)], &origin);
        Ok(Expr::new(Op::Let(key), vec![wanted, value], &expr.origin))
    }
}
