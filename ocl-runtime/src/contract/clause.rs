//! Checking a precondition, a postcondition, or the invariants of a receiver or result.

use alloc::{string::String, vec::Vec};
use core::{hint::black_box, marker::PhantomData, num::NonZeroUsize, panic::Location};

use super::ContractViolation;
use crate::{
    Options, Violation,
    context::{self, Cx},
    expr::Verdict,
    memory::{Promise, Within},
    meta::{self, parts::Site},
    model::{Model, OclModel, OnObject, Reader},
    notes::Note,
    outcome::Res,
    report::{Path, Trail},
    validate::{Findings, Rank, Rules, Validation},
    walk::{Root, evaluate, root_of},
};

/// One call of a function that has a contract.
#[derive(Clone, Copy)]
pub struct Call {
    /// The type or trait that the function belongs to; empty for none.
    pub owner: fn() -> &'static str,
    pub function: &'static str,
    pub caller: Option<&'static Location<'static>>,
    pub site: &'static Site,
    /// The address of the receiver, or zero.
    pub receiver: usize,
}

impl Call {
    /// A copy for a failing branch. Were the original passed on, every call would store it in memory.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn again(self) -> Self {
        black_box(self)
    }

    pub(super) fn name(self) -> String {
        match (self.owner)() {
            "" => self.function.into(),
            owner => alloc::format!("{owner}::{}", self.function),
        }
    }

    #[inline]
    pub(super) fn key(self) -> Option<context::ClauseKey> {
        Some((NonZeroUsize::new(self.site.number())?, self.receiver))
    }
}

/// Runs an evaluation for the contract of the call with this key.
#[cfg_attr(not(debug_assertions), inline(always))]
pub(super) fn for_call<'model, R>(
    key: Option<context::ClauseKey>,
    roots: &dyn Root,
    body: impl for<'a> FnOnce(Cx<'a>, Within<'a, 'model>) -> R,
) -> R {
    evaluate(
        roots,
        #[cfg_attr(not(debug_assertions), inline(always))]
        |cx, within| {
            cx.state().partial.set(true);
            cx.state().clause.set(key);
            body(cx, within)
        },
    )
}

pub type Checked = Result<(), ContractViolation>;

/// A precondition or postcondition that reads what lives for `'model`.
#[derive(Clone, Copy)]
pub struct Clause<'model, F>(F, PhantomData<fn(&'model ()) -> &'model ()>);

#[inline]
pub fn clause<'model, F: for<'a> Fn(Cx<'a>, Within<'a, 'model>) -> Verdict<'a>>(
    _: Promise,
    body: F,
) -> Clause<'model, F> {
    Clause(body, PhantomData)
}

/// A clause that has led back to its own function is left to the check that is under way there.
#[inline]
fn conclude(verdict: Res<bool>, cx: Cx<'_>) -> Res<bool> {
    if cx.state().reentered.get() {
        return Ok(true);
    }
    cx.take_failure()?;
    verdict
}

impl<'model, F: for<'a> Fn(Cx<'a>, Within<'a, 'model>) -> Verdict<'a>> Clause<'model, F> {
    /// Its scope is `roots`.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn verdict(&self, call: Call, roots: impl Root) -> Res<bool> {
        for_call(call.key(), &roots, |cx, within| conclude(self.0(cx, within).0, cx))
    }

    /// Explains a verdict other than true, by evaluating the clause again with notes.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn explain(
        self,
        call: Call,
        clause: &'static meta::Invariant,
        verdict: Res<bool>,
        roots: impl Root,
    ) -> ContractViolation {
        // As in `Call::again`.
        let (broken, roots, body) = black_box((Broken { call, clause, verdict }, roots, self.0));
        broken.explain(&roots, &body)
    }
}

/// Adds the message of its clause to a violation.
#[cold]
pub fn with_message<'model>(
    _: Promise,
    mut violation: ContractViolation,
    (call, roots): (Call, &dyn Root),
    tell: impl for<'a> FnOnce(&mut String, Cx<'a>, Within<'a, 'model>),
) -> ContractViolation {
    for_call(call.key(), roots, |cx, within| {
        cx.state().explaining.set(true);
        tell(violation.message_mut(), cx, within);
    });
    violation
}

/// A clause whose verdict is not true.
struct Broken {
    call: Call,
    clause: &'static meta::Invariant,
    verdict: Res<bool>,
}

impl Broken {
    #[cold]
    #[inline(never)]
    fn explain<'model>(
        &self,
        roots: &dyn Root,
        body: &dyn for<'a> Fn(Cx<'a>, Within<'a, 'model>) -> Verdict<'a>,
    ) -> ContractViolation {
        for_call(self.call.key(), roots, |cx, within| {
            cx.state().explaining.set(true);
            self.with_notes(cx.noted(|cx| _ = conclude(body(cx, within).0, cx)), cx)
        })
    }

    fn with_notes<'a>(&self, (notes, tainted): (Vec<Note>, bool), cx: Cx<'a>) -> ContractViolation {
        let mut findings = Findings::new(cx, 1);
        let facts = notes.into_iter().map(|note| note.into_fact(false, tainted)).collect();
        let violation =
            Violation::new(&self.call.name(), self.clause, self.verdict, Path::default());
        findings.add(Rank::Error, || {
            violation.with(String::new(), facts).lacking(cx.lacking_context())
        });
        ContractViolation::new(self.call, findings.into_report(root_of(cx)))
    }
}

/// Checks the invariants of `value` itself that need no scope; for a root, the whole model.
#[inline]
pub fn check_invariants<T: OclModel + ?Sized>(call: Call, value: &T, rules: Rules) -> Checked {
    if const { T::Reader::IS_ROOT } {
        let report =
            Validation::of(&Model::<T>(value), rules).run(Options::new().without_contexts());
        return report.map_err(|report| ContractViolation::new(call.again(), report));
    }
    let holds = for_call(call.key(), &Model::<T>(value), |cx, _| {
        let keeps_rules = || {
            let mut all_hold = true;
            if !rules.is_empty() {
                T::Reader::own(value, cx, &mut |own, _| all_hold &= rules.hold_for(own, cx));
            }
            all_hold
        };
        cx.without_scope(|| T::Reader::holds(value, cx) && keeps_rules()) == Some(true)
            || cx.state().reentered.get()
    });
    if holds {
        Ok(())
    } else {
        check_each_invariant(
            call.again(),
            &Model::<T>(value),
            &|cx, _, f| T::Reader::own(value, cx, f),
            rules,
        )
    }
}

/// Tells a broken invariant from one that needs a scope.
#[cold]
fn check_each_invariant<'model>(
    call: Call,
    root: &dyn Root,
    own: &dyn for<'a> Fn(Cx<'a>, Within<'a, 'model>, OnObject<'_, 'a>),
    rules: Rules,
) -> Checked {
    for_call(call.key(), root, |cx, within| {
        let mut findings = Findings::new(cx, usize::MAX);
        own(cx, within, &mut |own, is_secret| {
            findings.object(own, rules, &Trail::at_start(is_secret), true)
        });
        if findings.is_empty() {
            Ok(())
        } else {
            Err(ContractViolation::new(call, findings.into_report(root_of(cx))))
        }
    })
}

/// Marks the `#[contract] impl` of the trait whose name has this hash, with its type arguments.
#[diagnostic::on_unimplemented(
    message = "OCL contract error: nothing would check this trait's contracts for `{Self}`",
    label = "the trait has contracts",
    note = "put `#[contract]` on this `impl`, which must be for a type of this crate and use the trait's own name"
)]
pub trait Contracted<const TRAIT: u64, Arguments: ?Sized> {}

/// Type parameter `N` of a derived type, if its fields need that in the model; else `()`.
#[diagnostic::on_unimplemented(
    message = "OCL contract error: `{Self}` does not derive `OclModel`",
    label = "its invariants cannot be checked",
    note = "derive it, or mark each method that takes `&mut self` or returns `Self` `#[ocl(no_invariants)]`"
)]
pub trait Needs<const N: usize> {
    type Model: ?Sized;
}
