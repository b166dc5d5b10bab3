//! Checking a precondition, a postcondition, or the invariants of a receiver or result.

use alloc::string::String;
use core::{hint::black_box, panic::Location};

use super::ContractViolation;
use crate::{
    OclModel, Options, Violation,
    eval::{Cx, Res, Root, evaluate},
    meta,
    report::{Path, Trail},
    validate::{Findings, Rule, validate_by},
};

/// One call of a function that has a contract.
#[derive(Clone, Copy)]
pub struct Call {
    /// The type or trait that the function belongs to; empty for none.
    pub owner: fn() -> &'static str,
    pub function: &'static str,
    pub caller: Option<&'static Location<'static>>,
}

impl Call {
    /// A copy for a failing branch. Were the original passed on, every call would store it in memory.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn again(self) -> Self {
        black_box(self)
    }

    pub(super) fn name(self) -> String {
        match (self.owner)() {
            "" => self.function.into(),
            owner => alloc::format!("{owner}::{}", self.function),
        }
    }
}

pub type Checked = Result<(), ContractViolation>;

#[cfg_attr(not(debug_assertions), inline(always))]
fn decide<'a>(cx: Cx<'a>, clause: impl FnOnce(Cx<'a>) -> Res<bool>) -> Res<bool> {
    let verdict = clause(cx);
    cx.take_failure()?;
    verdict
}

/// The verdict of a clause, whose scope is `roots`.
#[cfg_attr(not(debug_assertions), inline(always))]
pub fn verdict<'a>(
    roots: impl Root<'a> + 'a,
    clause: impl FnOnce(Cx<'a>) -> Res<bool>,
) -> Res<bool> {
    evaluate(
        roots,
        #[cfg_attr(not(debug_assertions), inline(always))]
        |cx| decide(cx, clause),
    )
}

/// Explains a verdict other than true, by evaluating the clause again with notes.
#[cfg_attr(not(debug_assertions), inline(always))]
pub fn explain<'a>(
    call: Call,
    clause: &'static meta::Invariant,
    verdict: Res<bool>,
    roots: impl Root<'a> + Copy + 'a,
    with_notes: impl FnOnce(Cx<'a>) -> Res<bool>,
) -> ContractViolation {
    explain_apart(call.again(), clause, verdict, black_box(roots), with_notes)
}

#[cold]
#[inline(never)]
fn explain_apart<'a>(
    call: Call,
    clause: &'static meta::Invariant,
    verdict: Res<bool>,
    roots: impl Root<'a> + Copy + 'a,
    with_notes: impl FnOnce(Cx<'a>) -> Res<bool>,
) -> ContractViolation {
    evaluate(roots, |cx| {
        let mut findings = Findings::new(cx, 1);
        let (_, notes, tainted) = cx.traced(|| decide(cx, with_notes));
        let facts = notes.into_iter().map(|note| note.into_fact(false, tainted)).collect();
        let violation = Violation::new(&call.name(), clause, verdict, Path::default())
            .with(String::new(), facts);
        findings.add(|| violation);
        ContractViolation::new(call, findings.into_report(&roots))
    })
}

/// Checks the invariants of `value` itself that need no scope; for a root, the whole model.
#[cfg_attr(not(debug_assertions), inline(always))]
pub fn check_invariants<T: OclModel + ?Sized>(
    call: Call,
    value: &T,
    rules: &'static [Rule],
) -> Checked {
    if T::ROOT {
        return validate_by(value, rules, Options::new())
            .map_err(|report| ContractViolation::new(call.again(), report));
    }
    let holds = evaluate(
        value,
        #[cfg_attr(not(debug_assertions), inline(always))]
        |cx| {
            let Some(own) = value.ocl_own(cx) else { return true };
            cx.without_scope(
                #[cfg_attr(not(debug_assertions), inline(always))]
                || own.whole.holds(own.cx) && rules.iter().all(|rule| rule.holds_for(own)),
            ) == Some(true)
        },
    );
    if holds { Ok(()) } else { check_each_invariant(call.again(), value, rules) }
}

/// Tells a broken invariant from one that needs a scope.
#[cold]
fn check_each_invariant<T: OclModel + ?Sized>(
    call: Call,
    value: &T,
    rules: &'static [Rule],
) -> Checked {
    evaluate(value, |cx| {
        let mut findings = Findings::new(cx, usize::MAX);
        if let Some(own) = value.ocl_own(cx) {
            findings.object(own, rules, &mut Trail::default(), true);
        }
        if findings.is_empty() {
            Ok(())
        } else {
            Err(ContractViolation::new(call, findings.into_report(&value)))
        }
    })
}

/// Marks the `#[contract] impl` of the trait whose name has this hash, with its type arguments.
#[diagnostic::on_unimplemented(
    message = "OCL contract error: nothing would check this trait's contracts for `{Self}`",
    label = "the trait has contracts",
    note = "put `#[contract]` on this `impl`"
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
