//! Splitting a postcondition into what is evaluated at entry and what is evaluated at exit.
//!
//! The largest parts that read only the old state become snapshots, so that `items@pre->size()`
//! keeps one integer. A part that also depends on an object found at exit, such as an iterator
//! variable, is evaluated at entry for every object of its class, and looked up by identity.

use std::collections::{BTreeSet, HashMap};

use super::{
    Lowering, Role, library,
    tree::{Constant, ContractOp, Expr, Name, Op, Origin, Sample, Var},
};

pub enum Snapshot {
    Value(Expr),
    /// What is read of a parameter that the body may move, unless that is a pointer.
    Moved {
        parameter: Var,
        value: Expr,
    },
    /// `value` for each object that `subject` can be. `sample` only has the type of those objects.
    ByObject {
        subject: Var,
        sample: Expr,
        value: Expr,
        bare_name: bool,
    },
}

/// The expression with every read in it made at entry.
pub(super) fn at_entry(mut expr: Expr) -> Expr {
    expr.for_each_mut(&mut |node| {
        node.at_pre |= node.op.reads_state() || matches!(node.op, Op::Variable(_))
    });
    expr
}

pub(super) fn split(lowering: &mut Lowering<'_>, postcondition: Expr) -> syn::Result<Expr> {
    let mut splitter = Splitter { lowering, ranges: HashMap::new() };
    splitter.learn_ranges(&postcondition);
    splitter.split(postcondition)
}

struct Splitter<'s, 'e> {
    lowering: &'s mut Lowering<'e>,
    /// What each local variable stands for: an expression, its elements or its leaves.
    ranges: HashMap<Var, (Sample, Expr)>,
}

/// Which states an expression reads.
#[derive(Clone, Copy, Default)]
struct Reads {
    old: bool,
    new: bool,
    /// Something that exists only at exit, whatever `@pre` says.
    exit: bool,
}

const TOO_MANY: &str = "OCL contract error: this old value depends on something that is known only after the call; \
    apply `@pre` to a property of one object, or to a collection, and use the rest outside it";

impl Splitter<'_, '_> {
    fn learn_ranges(&mut self, postcondition: &Expr) {
        postcondition.any(&mut |node| {
            let mut range = |variable: &Var, sample, at: usize| {
                drop(self.ranges.insert(*variable, (sample, node.operands[at].clone())))
            };
            match &node.op {
                Op::Let(variable) => range(variable, Sample::Value, 0),
                Op::Dot { variable, .. } => range(variable, Sample::Leaf, 0),
                Op::Iterator { variable, .. } => range(variable, Sample::Element, 0),
                Op::Iterate { element, accumulator } => {
                    range(element, Sample::Element, 0);
                    range(accumulator, Sample::Value, 1);
                }
                _ => {}
            }
            false
        });
    }

    fn role(&self, variable: Var) -> Role {
        self.lowering.roles[variable.0]
    }

    /// `as_owner` is for the source of a read: a reference to an object is that object at any time.
    /// With `@pre` it may be a string or number instead, and a by-value parameter may lead to a cell.
    fn reads(&self, expr: &Expr, as_owner: bool) -> Reads {
        let role = expr.op.used().map(|variable| self.role(variable));
        let timed = expr.op.reads_state()
            || role == Some(Role::Container)
            || (role == Some(Role::Object) && !as_owner)
            || (matches!(role, Some(Role::Object | Role::Moved)) && expr.at_pre);
        let exit = role == Some(Role::Result)
            || matches!(expr.op, Op::Contract(ContractOp::IsNew | ContractOp::Sent { .. }));
        let own = Reads { old: timed && expr.at_pre, new: timed && !expr.at_pre, exit };
        expr.operands.iter().enumerate().fold(own, |all, (at, operand)| {
            let one = self.reads(operand, at < owners(expr));
            Reads { old: all.old || one.old, new: all.new || one.new, exit: all.exit || one.exit }
        })
    }

    fn split(&mut self, mut expr: Expr) -> syn::Result<Expr> {
        let (reads, free) = (self.reads(&expr, false), expr.free_variables());
        let with_role = |role| {
            free.iter().copied().filter(|&variable| self.role(variable) == role).collect::<Vec<_>>()
        };
        let (locals, moved) = (with_role(Role::Local), with_role(Role::Moved));
        if !is_scalar_operator(&expr) && !reads.exit {
            let global = expr.any(&mut |node| matches!(node.op, Op::AllInstances(_)));
            match (reads.old, reads.new, locals.as_slice(), moved.as_slice()) {
                (true, false, [], _) => return Ok(self.value(expr)),
                (true, false, &[subject], _) if self.is_subject(&expr, subject) => {
                    return self.by_object(subject, expr, None);
                }
                (false, _, _, &[parameter]) if free.len() == 1 && !global => {
                    return Ok(self.moved(parameter, expr));
                }
                _ => {}
            }
        }
        match &expr.op {
            Op::Contract(ContractOp::IsNew) => return self.is_new(expr),
            Op::Qualified if self.reads(&expr.operands[0], false).old => {
                return self.old_entry(expr);
            }
            Op::Property { .. } | Op::InState(_) if expr.at_pre => return self.old_property(expr),
            Op::Bare(_) | Op::Call { .. } if expr.at_pre => return self.old_bare_name(expr),
            op if op.reads_state() && expr.at_pre => return Err(expr.origin.error(TOO_MANY)),
            _ => {}
        }
        let owners = owners(&expr);
        for (at, operand) in std::mem::take(&mut expr.operands).into_iter().enumerate() {
            let stays = at < owners
                && !operand.at_pre
                && operand.op.used().is_some_and(|variable| self.role(variable) == Role::Object);
            expr.operands.push(if stays { operand } else { self.split(operand)? });
        }
        Ok(expr)
    }

    /// Whether `variable` is an element that the expression only reads from, or asks a query about.
    fn is_subject(&self, expr: &Expr, variable: Var) -> bool {
        let is = |operand: &Expr| operand.op.used() == Some(variable);
        let misused = |node: &Expr| match node.op {
            Op::Bare(_) | Op::NamedQualifier { .. } if owners(node) > 1 => {
                node.operands.iter().any(is)
            }
            Op::Call { receivers, .. } if receivers > 1 => node.operands.iter().any(is),
            // `rate@pre(a)` can be asked at no other time.
            Op::Call { .. } | Op::Rust { .. } if node.at_pre => false,
            _ => node.operands.iter().skip(owners(node)).any(is),
        };
        matches!(self.ranges.get(&variable), Some((Sample::Element | Sample::Leaf, _)))
            && !expr.any(&mut { misused })
    }

    fn add(&mut self, snapshot: Snapshot) -> usize {
        self.lowering.snapshots.push(snapshot);
        self.lowering.snapshots.len() - 1
    }

    fn value(&mut self, expr: Expr) -> Expr {
        let origin = expr.origin.clone();
        Expr::contract(
            ContractOp::Old(self.add(Snapshot::Value(lasting(expr, None)))),
            Vec::new(),
            &origin,
        )
    }

    fn moved(&mut self, parameter: Var, expr: Expr) -> Expr {
        let origin = expr.origin.clone();
        let snapshot = self.add(Snapshot::Moved { parameter, value: expr.clone() });
        Expr::contract(ContractOp::Moved { snapshot, parameter }, vec![expr], &origin)
    }

    /// With `bare_name`, the subject need not be what has that name.
    fn by_object(
        &mut self,
        subject: Var,
        value: Expr,
        bare_name: Option<&Name>,
    ) -> syn::Result<Expr> {
        let origin = value.origin.clone();
        let mut sample = self.sample(subject, &origin)?;
        if let (Op::Contract(ContractOp::Sample(Sample::Element | Sample::Leaf)), [source]) =
            (&sample.op, sample.operands.as_mut_slice())
        {
            *source = lasting(source.clone(), bare_name.cloned());
        }
        if bare_name.is_none() {
            sample = Expr::library(&library::FOLLOWED, vec![sample], &origin.unwritten());
        }
        let snapshot = self.add(Snapshot::ByObject {
            subject,
            sample,
            value: lasting(value, None),
            bare_name: bare_name.is_some(),
        });
        Ok(Expr::contract(
            ContractOp::OldOf(snapshot),
            vec![Expr::variable(subject, &origin)],
            &origin,
        ))
    }

    /// An expression that has the type of `variable`, and no local variable.
    fn sample(&self, variable: Var, origin: &Origin) -> syn::Result<Expr> {
        let (sample, range) = self.ranges.get(&variable).ok_or_else(|| origin.error(TOO_MANY))?;
        let mut range = range.clone();
        let locals: BTreeSet<_> = range
            .free_variables()
            .into_iter()
            .filter(|&other| self.role(other) == Role::Local)
            .collect();
        range.for_each_mut(&mut |node| {
            if matches!(node.op, Op::Contract(ContractOp::IsNew | ContractOp::Sent { .. })) {
                *node = Expr::constant(Constant::Boolean(true), origin);
            }
        });
        let mut closed =
            Expr::contract(ContractOp::Sample(*sample), vec![range], &origin.unwritten());
        for local in locals {
            let range = closed.operands.remove(0);
            closed.operands.push(Expr::new(
                Op::Let(local),
                vec![self.sample(local, origin)?, range],
                &origin.unwritten(),
            ));
        }
        Ok(closed)
    }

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
        Ok(Expr::new(Op::Dot { variable, safe }, vec![self.split(source)?, body], origin))
    }

    /// `a.b.c@pre`: the old `c` of whatever `a.b` is now.
    fn old_property(&mut self, mut expr: Expr) -> syn::Result<Expr> {
        let (source, origin) = (expr.operands.remove(0), expr.origin.clone());
        let safe = matches!(expr.op, Op::Property { safe: true, .. });
        self.for_each_object(source, safe, &origin, |each| Expr { operands: vec![each], ..expr })
    }

    fn is_new(&mut self, mut expr: Expr) -> syn::Result<Expr> {
        let (object, origin) = (expr.operands.remove(0), expr.origin);
        let existed = Expr::constant(Constant::Boolean(true), &origin.unwritten());
        let old = match object.op {
            Op::Variable(variable) if self.role(variable) == Role::Local => {
                self.by_object(variable, existed, None)?
            }
            _ => self.for_each_object(object, false, &origin.unwritten(), |_| existed)?,
        };
        Ok(Expr::library(&library::IS_NEW, vec![old], &origin))
    }

    /// `balance@pre` under implicit iterators, any of which, or `self`, may have the name.
    fn old_bare_name(&mut self, expr: Expr) -> syn::Result<Expr> {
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
    fn old_entry(&mut self, mut expr: Expr) -> syn::Result<Expr> {
        let (map, origin) = (expr.operands.remove(0), expr.origin.unwritten());
        let entries = self.split(Expr::library(&library::ENTRIES, vec![map], &origin))?;
        let wanted = self.split(Expr::new(Op::Qualifiers, expr.operands, &origin))?;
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

/// How many of a node's first operands it reads from.
fn owners(expr: &Expr) -> usize {
    match expr.op {
        Op::Property { .. } | Op::Dot { .. } | Op::InState(_) => 1,
        Op::Call { receivers, .. } => receivers,
        Op::Bare(_) | Op::NamedQualifier { .. } => expr.operands.len(),
        _ => 0,
    }
}

/// Splitting below these costs nothing, and lets a violation show each old value.
fn is_scalar_operator(expr: &Expr) -> bool {
    match expr.op {
        Op::Library(operation) => operation.is(library::SCALAR),
        Op::Junction { .. } | Op::If => true,
        _ => false,
    }
}

fn lasting(expr: Expr, property: Option<Name>) -> Expr {
    let origin = expr.origin.unwritten();
    Expr::contract(ContractOp::LastingIdentity(property), vec![expr], &origin)
}
