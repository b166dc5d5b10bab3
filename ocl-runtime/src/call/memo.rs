//! Recursion that is memoized, reaches its least fixpoint on cyclic data, continues on the heap
//! when the stack runs short, and ends when it runs away.

use alloc::vec::Vec;
use core::{
    cell::{Cell, RefCell},
    mem::discriminant,
};

use super::{
    cycles::{Calls, Progress},
    definition::Defined,
};
use crate::{
    Reason,
    context::{Cx, Seed, stack_position},
    limits,
    memory::{Family, Slot, slot},
    meta::CollectionKind,
    outcome::{Res, Undefined},
    value::{Any, Arguments, Coll, Element, Hashing, Instance, Location},
};

#[derive(Clone)]
pub(super) struct Call<'a> {
    defined: Defined<'a>,
    this: Instance<'a>,
    pub arguments: Vec<Res<Any<'a>>>,
}

impl<'a> Call<'a> {
    /// The definition and the object. A part can have its owner's address, so its class counts too.
    fn target(&self) -> (usize, u64, Location) {
        (self.defined.class.number(), self.defined.about.key(), self.this.location())
    }

    pub fn hash(&self, seed: &Seed, cx: Cx<'a>) -> u64 {
        let mut hashing = Hashing::new(seed);
        self.arguments.iter().flatten().fold(hashing.of(self.target()), |hash, value| {
            let one = exact_hash(value, &mut hashing, cx);
            hashing.of((hash, one))
        })
    }

    pub fn equal(&self, other: &Self, cx: Cx<'a>) -> bool {
        self.target() == other.target()
            && self.arguments.iter().zip(&other.arguments).all(|(a, b)| are_alike(a, b, cx))
    }

    /// What the first round takes its result for, if it comes upon the call again.
    pub fn least(&self) -> Res<Any<'a>> {
        match self.defined.about.is_set {
            true => Ok(Any::Collection(Coll::empty(CollectionKind::Set))),
            false => Err(Reason::NoFixpoint.into()),
        }
    }

    pub fn cost(&self) -> usize {
        if self.arguments.is_empty() { 1 } else { limits::CALL_WITH_ARGUMENTS }
    }
}

/// A hash that also differs for equal values that a definition could tell apart: `1` and `1.0`, or
/// two objects with one id, however deep in a collection or tuple.
fn exact_hash<'a>(value: &Any<'a>, hashing: &mut Hashing<'_>, cx: Cx<'a>) -> u64 {
    let mut add = |all: u64, element: &Element<'a>, is_ordered: bool| {
        let one = element.as_ref().map_or(0, |it| exact_hash(it, hashing, cx));
        if is_ordered { hashing.of((all, one)) } else { all.wrapping_add(hashing.of(one)) }
    };
    match value {
        Any::Collection(all) => {
            all.iter().fold(0, |sum, it| add(sum, &it, all.kind().is_ordered()))
        }
        Any::Tuple(parts) => parts.iter().fold(0, |sum, (_, part)| add(sum, part, true)),
        Any::Object(object) if !object.class().is_value() => hashing.of(object.location()),
        Any::Number(number) => {
            let hash = number.hash(hashing);
            hashing.of((hash, discriminant(number)))
        }
        other => other.hash(hashing, cx),
    }
}

/// Equal, or undefined in the same way.
pub(super) fn are_alike<'a>(a: &Res<Any<'a>>, b: &Res<Any<'a>>, cx: Cx<'a>) -> bool {
    match (a, b) {
        (Ok(a), Ok(b)) => a.equal(b, cx),
        (Err(Undefined::Invalid(_)), Err(Undefined::Invalid(_))) => true,
        (Err(a), Err(b)) => a == b,
        _ => false,
    }
}

/// A definition, by its class and name, and the class of the object.
type Target = (usize, u64, usize);

/// The results of recursive calls in one evaluation.
#[derive(Default)]
pub(crate) struct Memo<'a> {
    calls: RefCell<Calls<'a>>,
    /// The definitions that are running on suspicion, and those that have then called themselves.
    suspects: RefCell<Vec<Target>>,
    recursive: RefCell<Vec<Target>>,
    /// Whether a sensitive value has gone into any of the results.
    tainted: Cell<bool>,
    stack_base: Cell<usize>,
    /// The real stack is being unwound, to go on from the innermost call.
    is_unwinding: Cell<bool>,
}

impl Family for Slot<{ slot::MEMO }> {
    type Member<'a> = Memo<'a>;
}

/// Calls a definition whose `bit` is in use. Several share a bit, so it may yet be a plain call.
pub(super) fn call<'a>(
    defined: Defined<'a>,
    (this, bit): (Instance<'a>, u64),
    arguments: &dyn Arguments<'a>,
    cx: Cx<'a>,
) -> Res<Any<'a>> {
    let memo = cx.arena.slot::<{ slot::MEMO }>();
    let target = (defined.class.number(), defined.about.key(), this.class().number());
    if !memo.recursive.borrow().contains(&target) {
        if !memo.suspects.borrow().contains(&target) {
            memo.suspects.borrow_mut().push(target);
            let result = defined.run(this, arguments, cx);
            memo.suspects.borrow_mut().pop();
            return result;
        }
        memo.recursive.borrow_mut().push(target);
        cx.state().recursive.update(|bits| bits | bit);
    }
    let arguments = (0..arguments.count()).map(|index| arguments.get(index, cx)).collect();
    memo.call(cx, Call { defined, this, arguments })
}

/// Drops the results, which do not say what they were computed from.
pub(crate) fn forget_recursions(cx: Cx<'_>) {
    if cx.state().recursive.get() != 0 {
        let memo = cx.arena.slot::<{ slot::MEMO }>();
        memo.calls.take();
        memo.tainted.set(false);
    }
}

impl<'a> Memo<'a> {
    fn call(&self, cx: Cx<'a>, call: Call<'a>) -> Res<Any<'a>> {
        if self.tainted.get() {
            cx.taint();
        }
        cx.arena.keep_guards();
        let mut calls = self.calls.borrow_mut();
        let is_outermost = calls.innermost().is_none();
        if !is_outermost {
            cx.state().provisional_reads.update(|reads| reads.wrapping_add(1));
        }
        if self.is_unwinding.get() {
            return Err(Reason::TooDeep.into());
        }
        calls.recursive = self.recursive.borrow().len();
        let at = calls.find_or_add(call, cx);
        match calls.entries[at].progress {
            Progress::Final => drop(calls),
            Progress::Open(number) => { calls }.read(number),
            Progress::Due => {
                { calls }.start(at);
                if is_outermost { self.solve(cx) } else { self.run(cx, at) }
            }
        }
        self.calls.borrow().entries[at].value.clone()
    }

    /// Runs the innermost call until there is none.
    fn solve(&self, cx: Cx<'a>) {
        self.stack_base.set(stack_position());
        let next = |calls: &Calls<'a>| calls.innermost().filter(|_| calls.failure.is_none());
        while let Some(innermost) = { next(&self.calls.borrow()) } {
            self.run(cx, innermost);
            self.is_unwinding.set(false);
        }
        self.calls.borrow_mut().end();
    }

    /// Runs the innermost call, or leaves it to `solve` if the stack is used up.
    fn run(&self, cx: Cx<'a>, at: usize) {
        let has_failed = || self.calls.borrow().failure.is_some();
        if has_failed() || self.stack_base.get().abs_diff(stack_position()) > limits::STACK_BYTES {
            return self.is_unwinding.set(true);
        }
        let mut next = Some(at);
        while let Some(at) = next {
            let Call { defined, this, arguments } = self.calls.borrow().entries[at].call.clone();
            let (value, tainted) = cx.watching(|| defined.run(this, &arguments, cx));
            self.tainted.update(|known| known || tainted);
            cx.arena.keep_guards();
            if self.is_unwinding.get() {
                return;
            }
            next = self.calls.borrow_mut().finish(value, cx);
        }
        self.is_unwinding.set(has_failed());
    }
}
