//! Which fields of `self` each subexpression reads, for a violation to name.
//!
//! A route is canonical names joined by dots. The runtime's `report::Fields` follows them.

use std::collections::{BTreeSet, HashMap};

use super::Extension;
use crate::{
    lower::{
        is_library,
        library::{self, IteratorKind},
        tree::{Expr, Op, TypeOp, Var},
    },
    names,
};

#[derive(Clone, Default)]
pub struct Routes {
    /// The route that the value is, if it is one; empty for `self`.
    pub exact: Option<String>,
    pub all: BTreeSet<String>,
}

impl Routes {
    fn exactly(route: String) -> Self {
        Self { all: BTreeSet::from([route.clone()]), exact: Some(route) }
    }

    pub fn text(&self) -> String {
        self.all.iter().map(String::as_str).collect::<Vec<_>>().join(" ")
    }

    /// The features of `self` at which they start.
    pub fn starts(&self) -> impl Iterator<Item = &str> {
        self.all.iter().filter_map(|route| route.rsplit('?').next()?.split('.').next())
    }
}

pub struct Router<'r> {
    variables: HashMap<Var, Routes>,
    /// For the variable of an iterator over a route, that route.
    sources: HashMap<Var, String>,
    /// What a rule file defines, which the runtime's metadata lacks.
    extensions: &'r [Extension],
    /// What the quantifiers read. One that no element decides leaves no fact.
    pub quantified: Routes,
}

impl<'r> Router<'r> {
    pub fn new(this: Var, extensions: &'r [Extension]) -> Self {
        let variables =
            HashMap::from([(this, Routes { exact: Some(String::new()), ..Routes::default() })]);
        Self { variables, sources: HashMap::new(), extensions, quantified: Routes::default() }
    }

    /// Writes the routes of each node in its origin, and gives those of the whole.
    pub fn visit(&mut self, expr: &mut Expr) -> Routes {
        let mut operands = Vec::<Routes>::new();
        for operand in &mut expr.operands {
            match (&expr.op, operands.as_slice()) {
                (Op::Let(variable) | Op::Dot { variable, .. }, [value]) => {
                    self.variables.insert(*variable, value.clone());
                }
                (Op::Iterator { variable, .. }, [Routes { exact: Some(source), .. }]) => {
                    self.sources.insert(*variable, source.clone());
                }
                _ => {}
            }
            operands.push(self.visit(operand));
        }
        let routes = self.of_node(expr, &operands);
        let mut reads = routes.text();
        if let Op::Iterator { iterator, .. } = expr.op
            && iterator.kind == IteratorKind::Deciding
        {
            self.quantified.all.extend(routes.all.iter().cloned());
            let each = operands[0].exact.is_some() && *iterator == library::FOR_ALL;
            reads = format!("{}{}", if each { "*" } else { "" }, operands[0].text());
        }
        expr.origin.reads = reads.into();
        routes
    }

    fn of_node(&self, expr: &Expr, operands: &[Routes]) -> Routes {
        let together = |operands: &[Routes]| Routes {
            exact: None,
            all: operands.iter().flat_map(|it| it.all.iter().cloned()).collect(),
        };
        match (&expr.op, operands) {
            (Op::Variable(variable), _) => {
                self.variables.get(variable).cloned().unwrap_or_default()
            }
            (Op::Field(field), _) => Routes::exactly(names::canonical(&field.name)),
            (Op::Property { name, .. } | Op::Bare(name), _) => {
                self.feature(&name.text, &expr.operands, operands)
            }
            (Op::NamedQualifier { name, qualifier, owners }, _) => together(&[
                self.feature(&name.text, &expr.operands[..*owners], &operands[..*owners]),
                self.feature(&qualifier.text, &expr.operands[*owners..], &operands[*owners..]),
            ]),
            (Op::Call { name, receivers, .. }, _) if !is_library(&name.text) => {
                let called =
                    self.feature(&name.text, &expr.operands[..*receivers], &operands[..*receivers]);
                match &operands[*receivers..] {
                    [] => called,
                    arguments => together(&[&[called], arguments].concat()),
                }
            }
            (Op::Typed(TypeOp::AsType | TypeOp::AsSuperclass, _), [this])
                if this.exact.as_deref() == Some("") =>
            {
                this.clone()
            }
            (Op::Let(_), [_, body])
            | (Op::Dot { .. }, [_, body @ Routes { exact: Some(_), .. }]) => body.clone(),
            _ => together(operands),
        }
    }

    /// For the feature of the first of `owners` that has it.
    fn feature(&self, name: &str, owners: &[Expr], routes: &[Routes]) -> Routes {
        let name = names::canonical(name);
        let source = || self.sources.get(&owners.first()?.op.used()?);
        match routes {
            [Routes { exact: Some(owner), .. }] if owner.is_empty() => self.own(name),
            [Routes { exact: Some(owner), .. }] => Routes::exactly(format!("{owner}.{name}")),
            [only] => only.clone(),
            [_, Routes { exact: Some(_), .. }] if let Some(source) = source() => {
                Routes { exact: None, all: BTreeSet::from([format!("{source}?{name}")]) }
            }
            _ => Routes::default(),
        }
    }

    /// A feature of `self`, with what the rule file's definitions of it read.
    fn own(&self, name: String) -> Routes {
        let mut routes = Routes::exactly(name.clone());
        let mut pending = vec![name];
        while let Some(name) = pending.pop() {
            let defined = self.extensions.iter().filter(|it| names::canonical(&it.name) == name);
            for route in defined.flat_map(|it| &it.reads.all) {
                routes.exact = None;
                pending.extend(routes.all.insert(route.clone()).then(|| route.clone()));
            }
        }
        routes
    }
}
