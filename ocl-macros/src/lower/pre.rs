//! Splitting a postcondition into what is evaluated at entry and what is evaluated at exit.
//!
//! The largest parts that read only the old state become snapshots, so that `items@pre->size()`
//! keeps one integer. A part that also depends on an object found at exit, such as an iterator
//! variable, is evaluated at entry for every object of its class, and looked up by identity.

mod lookups;

use std::collections::{BTreeSet, HashMap};

use super::{
    Lowering, Role, is_library, library,
    tree::{Constant, ContractOp, Expr, Name, Op, Origin, Sample, TypeOp, Var},
};

#[allow(clippy::large_enum_variant, reason = "a function has only a few")]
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
        node.at_pre |=
            node.op.reads_state() || matches!(node.op, Op::Variable(_) | Op::CallFunction(_))
    });
    expr
}

/// Replaces each call of a `let` function that is made at entry by a body that reads there.
fn inline_old_calls(expr: &mut Expr, functions: &mut Vec<Expr>, lowering: &mut Lowering<'_>) {
    let defines =
        |it: &Expr, called| matches!(it.op, Op::LetFunction { function, .. } if function == called);
    while let (Op::CallFunction(called), true) = (&expr.op, expr.at_pre)
        && let Some(Expr { op: Op::LetFunction { parameters, .. }, operands, .. }) =
            functions.iter().rfind(|it| defines(it, *called))
    {
        let (mut body, origin) = (at_entry(operands[0].clone()), expr.origin.unwritten());
        for ((parameter, ty), argument) in parameters.iter().zip(&expr.operands).rev() {
            // An argument may hold another call of the same function.
            let variable = lowering.fresh(Role::Local);
            body.for_each_mut(&mut |node| {
                if node.op.used() == Some(*parameter) {
                    node.op = Op::Variable(variable);
                }
            });
            let declared = Op::Typed(TypeOp::Declared, ty.clone());
            let value = Expr::new(declared, vec![argument.clone()], &origin);
            body = Expr::new(Op::Let(variable), vec![value, body], &origin);
        }
        *expr = Expr { origin: expr.origin.clone(), ..body };
    }
    let is_function = matches!(expr.op, Op::LetFunction { .. });
    functions.extend(is_function.then(|| expr.clone()));
    expr.operands.iter_mut().for_each(|operand| inline_old_calls(operand, functions, lowering));
    functions.truncate(functions.len() - usize::from(is_function));
}

pub(super) fn split(lowering: &mut Lowering<'_>, mut postcondition: Expr) -> syn::Result<Expr> {
    inline_old_calls(&mut postcondition, &mut Vec::new(), lowering);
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

    fn split(&mut self, expr: Expr) -> syn::Result<Expr> {
        let (reads, free) = (self.reads(&expr, false), expr.free_variables());
        let with_role = |role| {
            free.iter().copied().filter(|&variable| self.role(variable) == role).collect::<Vec<_>>()
        };
        let (locals, moved) = (with_role(Role::Local), with_role(Role::Moved));
        let global = expr.any(&mut |node| matches!(node.op, Op::AllInstances(_)));
        if !is_scalar_operator(&expr) && !reads.exit {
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
        let only_moved = moved.len() == free.len() && !reads.exit && !global;
        match self.moved_owner(&expr).filter(|_| only_moved) {
            // Unless it is a pointer, it has only the state at entry, and can be asked only then.
            Some(parameter) => {
                let (snapshot, origin) =
                    (Snapshot::Moved { parameter, value: expr.clone() }, expr.origin.clone());
                let op = ContractOp::Moved { snapshot: self.add(snapshot), parameter };
                let mut at_exit = self.split_below(expr)?;
                at_exit.origin = origin.unwritten();
                Ok(Expr::contract(op, vec![at_exit], &origin))
            }
            None => self.split_below(expr),
        }
    }

    /// The by-value parameter from which a path leads to an old property, or to a query.
    fn moved_owner(&self, expr: &Expr) -> Option<Var> {
        let is_query =
            |call: &Expr| matches!(&call.op, Op::Call { name, .. } if !is_library(&name.text));
        let asks = match expr.op {
            Op::Property { .. } => expr.at_pre,
            Op::Dot { .. } => is_query(&expr.operands[1]),
            _ => is_query(expr) && owners(expr) == 1,
        };
        let owner = expr.operands.first().filter(|_| asks)?.free_variables();
        owner.first().copied().filter(|_| owner.len() == 1)
    }

    fn split_below(&mut self, mut expr: Expr) -> syn::Result<Expr> {
        match &expr.op {
            Op::Contract(ContractOp::IsNew) => return self.is_new(expr),
            Op::Qualified if self.is_kept(&expr.operands[0]) => {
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

    /// Whether the value comes from a snapshot, in which a map has lost its keys.
    fn is_kept(&self, expr: &Expr) -> bool {
        let free = expr.free_variables();
        self.reads(expr, false).old
            || (free.len() == 1 && free.iter().all(|&variable| self.role(variable) == Role::Moved))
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
        let origin = as_old(&expr.origin);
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
        // `oclIsNew` keeps `true` for each object.
        let (origin, asks_if_new) = (as_old(&value.origin), matches!(value.op, Op::Constant(_)));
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
            ContractOp::OldOf { snapshot, asks_if_new },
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
}

/// How many of a node's first operands it reads from.
fn owners(expr: &Expr) -> usize {
    match expr.op {
        Op::Property { .. } | Op::Dot { .. } | Op::InState(_) => 1,
        Op::Call { receivers, .. } => receivers,
        Op::Bare(_) | Op::NamedQualifier { .. } => expr.operands.len(),
        Op::Prefer(_) => expr.operands.len() - 1,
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

/// A part of `(…)@pre` must not show in a violation as if it were the new value.
fn as_old(origin: &Origin) -> Origin {
    let text = &origin.text;
    let text = match text.chars().all(|it| it.is_alphanumeric() || it == '_') {
        _ if text.is_empty() || text.contains("@pre") => return origin.clone(),
        true => format!("{text}@pre"),
        false => format!("({text})@pre"),
    };
    Origin { text: text.into(), ..origin.clone() }
}

/// Whether the result is made of elements of the first operand.
pub fn passes_elements(expr: &Expr) -> bool {
    const OTHERS: [&str; 7] = ["size", "count", "sum", "indexOf", "product", "keys", "toString"];
    match expr.op {
        Op::Library(operation) => {
            library::ARROW.contains(operation)
                && !operation.is(library::PREDICATE)
                && !OTHERS.contains(&operation.name)
        }
        Op::Iterator { iterator, .. } => {
            ["select", "reject", "any", "sortedBy"].contains(&iterator.name)
        }
        Op::Qualified | Op::SelectBy { .. } => true,
        _ => false,
    }
}

/// Requires the objects of a value to keep their identity. Only the collection that they are taken
/// from knows whether they lie in it or behind pointers.
fn lasting(mut expr: Expr, property: Option<Name>) -> Expr {
    if passes_elements(&expr) {
        let source = expr.operands.remove(0);
        expr.operands.insert(0, lasting(source, property));
        return expr;
    }
    let origin = expr.origin.unwritten();
    Expr::contract(ContractOp::LastingIdentity(property), vec![expr], &origin)
}
