//! Recursion that is memoized, reaches its least fixpoint on cyclic data, continues on the heap
//! when the stack runs short, and ends when it runs away.

use alloc::vec::Vec;
use core::cell::{Cell, RefCell};

use hashbrown::HashTable;

use super::definition::Defined;
use crate::{
    Reason,
    context::{Cx, Seed, stack_position},
    limits,
    memory::{Family, Slot, slot},
    meta::CollectionKind,
    outcome::{Res, Undefined},
    value::{Any, Arguments, Coll, Hashing, Instance, Location},
};

/// What the calls of one recursion may weigh: each its cost, and the [`weight`] of its values.
const WEIGHT: usize = 2 * limits::ELEMENTS;
/// Recursions that may run away in one evaluation before the later ones get smaller limits, so
/// that a runaway in an invariant does not cost its full time for every object.
const RUNAWAYS: usize = 4;
const SMALLER_BY: usize = 100;

#[derive(Clone)]
struct Call<'a> {
    defined: Defined<'a>,
    this: Instance<'a>,
    arguments: Vec<Res<Any<'a>>>,
}

impl<'a> Call<'a> {
    /// The definition and the object. A part can have its owner's address, so its class counts too.
    fn target(&self) -> (usize, u64, Location) {
        (self.defined.class.number(), self.defined.about.key(), self.this.location())
    }

    fn hash(&self, seed: &Seed, cx: Cx<'a>) -> u64 {
        let mut hashing = Hashing::new(seed);
        self.arguments.iter().flatten().fold(hashing.of(self.target()), |hash, value| {
            let one = value.hash(&mut hashing, cx);
            hashing.of((hash, one))
        })
    }

    fn equal(&self, other: &Self, cx: Cx<'a>) -> bool {
        self.target() == other.target()
            && self.arguments.iter().zip(&other.arguments).all(|(a, b)| identical(a, b, cx))
    }

    /// What the first round takes its result for, if it comes upon the call again.
    fn least(&self) -> Res<Any<'a>> {
        match self.defined.about.is_set {
            true => Ok(Any::Collection(Coll::empty(CollectionKind::Set))),
            false => Err(Reason::NoFixpoint.into()),
        }
    }

    fn cost(&self) -> usize {
        if self.arguments.is_empty() { 1 } else { limits::CALL_WITH_ARGUMENTS }
    }
}

/// The elements or bytes of a value, which cost memory to keep and time to compare.
fn weight(value: &Res<Any<'_>>) -> usize {
    match value {
        Ok(Any::Collection(all)) => all.len(),
        Ok(Any::String(text)) => text.len(),
        _ => 0,
    }
}

/// Equal, and for numbers also of one type, as a definition could tell `1` from `1.0`.
fn identical<'a>(a: &Res<Any<'a>>, b: &Res<Any<'a>>, cx: Cx<'a>) -> bool {
    match (a, b) {
        (Ok(Any::Number(x)), Ok(Any::Number(y))) => {
            core::mem::discriminant(x) == core::mem::discriminant(y) && x.compare(*y).is_eq()
        }
        (Ok(a), Ok(b)) => a.equal(b, cx),
        (Err(Undefined::Invalid(_)), Err(Undefined::Invalid(_))) => true,
        (Err(a), Err(b)) => a == b,
        _ => false,
    }
}

struct Entry<'a> {
    call: Call<'a>,
    hash: u64,
    is_final: bool,
    value: Res<Any<'a>>,
    /// The last round in which the body was started.
    round: usize,
    unfinished: bool,
}

#[derive(Default)]
struct Calls<'a> {
    entries: Vec<Entry<'a>>,
    index: HashTable<usize>,
    seed: Seed,
    /// The entries from here on belong to the recursion that is running.
    settled: usize,
    /// The unfinished calls, outermost first. Only the last few are on the real stack.
    stack: Vec<usize>,
    depth: usize,
    /// Of the arguments and results of the recursion that is running.
    weight: usize,
    runaways: usize,
    /// How many targets were known to be recursive when the rounds last started over.
    recursive_targets: usize,
    stack_base: usize,
    round: usize,
    cyclic: bool,
    changed: bool,
    /// The real stack is being unwound, to go on from the innermost call.
    unwinding: bool,
    failure: Option<Reason>,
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
        let outermost = calls.stack.is_empty();
        if !outermost {
            cx.state().provisional_reads.update(|reads| reads.wrapping_add(1));
        }
        if calls.unwinding {
            return Err(Reason::TooDeep.into());
        }
        let at = calls.find_or_add(call, cx);
        let entry = &calls.entries[at];
        if !entry.is_final && outermost {
            drop(calls);
            self.solve(cx, at);
        } else if !entry.is_final && entry.round != calls.round {
            calls.start(at);
            calls.unwinding |= calls.stack_base.abs_diff(stack_position()) > limits::STACK_BYTES;
            let go_on = !calls.unwinding;
            drop(calls);
            if go_on {
                self.run(cx, at);
            }
        } else {
            calls.cyclic |= entry.unfinished;
            drop(calls);
        }
        self.calls.borrow().entries[at].value.clone()
    }

    /// Evaluates the call and all that it makes, round after round, until no result changes.
    fn solve(&self, cx: Cx<'a>, root: usize) {
        let known = self.calls.borrow().entries.len();
        let mut round = 0;
        loop {
            self.calls.borrow_mut().begin_round(root, stack_position());
            while let Some(innermost) = self.resume() {
                self.run(cx, innermost);
            }
            let mut calls = self.calls.borrow_mut();
            if calls.starts_over(self.recursive.borrow().len()) {
                round = 0;
            } else if calls.end_round(round, known) {
                return;
            } else {
                round += 1;
            }
        }
    }

    fn resume(&self) -> Option<usize> {
        let mut calls = self.calls.borrow_mut();
        calls.unwinding = false;
        calls.stack.last().copied().filter(|_| calls.failure.is_none())
    }

    fn run(&self, cx: Cx<'a>, at: usize) {
        let Call { defined, this, arguments } = self.calls.borrow().entries[at].call.clone();
        let (value, tainted) = cx.watching(|| defined.run(this, &arguments, cx));
        self.tainted.update(|known| known || tainted);
        cx.arena.keep_guards();
        let mut calls = self.calls.borrow_mut();
        if !calls.unwinding {
            calls.finish(at, value, cx);
        }
    }
}

impl<'a> Calls<'a> {
    fn find_or_add(&mut self, call: Call<'a>, cx: Cx<'a>) -> usize {
        let Self { entries, index, seed, .. } = self;
        let hash = call.hash(seed, cx);
        if let Some(&at) = index.find(hash, |&at| entries[at].call.equal(&call, cx)) {
            return at;
        }
        self.weight += call.cost() + call.arguments.iter().map(weight).sum::<usize>();
        let value = call.least();
        entries.push(Entry { call, hash, is_final: false, value, round: 0, unfinished: false });
        *index.insert_unique(hash, entries.len() - 1, |&at| entries[at].hash).get()
    }

    fn begin_round(&mut self, root: usize, stack_base: usize) {
        (self.cyclic, self.changed, self.stack_base) = (false, false, stack_base);
        self.round += 1;
        self.start(root);
    }

    fn start(&mut self, at: usize) {
        let entry = &mut self.entries[at];
        (entry.round, entry.unfinished) = (self.round, true);
        self.depth += entry.call.cost();
        self.stack.push(at);
        let share = if self.runaways < RUNAWAYS { 1 } else { SMALLER_BY };
        if self.depth > limits::CALL_DEPTH / share
            || self.entries.len() - self.settled > limits::CALLS / share
            || self.weight > WEIGHT / share
        {
            (self.failure, self.unwinding) = (Some(Reason::TooDeep), true);
        }
    }

    fn finish(&mut self, at: usize, value: Res<Any<'a>>, cx: Cx<'a>) {
        let entry = &mut self.entries[at];
        if let (Ok(Any::Collection(old)), Ok(Any::Collection(new))) = (&entry.value, &value)
            && new.len() < old.len()
        {
            (self.failure, self.unwinding) = (Some(Reason::NoFixpoint), true);
        }
        self.changed = self.changed || !identical(&entry.value, &value, cx);
        self.weight = (self.weight + weight(&value)).saturating_sub(weight(&entry.value));
        if self.weight > WEIGHT {
            (self.failure, self.unwinding) = (Some(Reason::TooLarge), true);
        }
        (entry.value, entry.unfinished) = (value, false);
        self.depth -= entry.call.cost();
        self.stack.pop();
    }

    /// A Set may have shrunk only because a plain call of one round is a recursive one in the next,
    /// and starts from nothing there. So the rounds start over if there are new `recursive_targets`.
    fn starts_over(&mut self, recursive_targets: usize) -> bool {
        if self.failure != Some(Reason::NoFixpoint) || self.recursive_targets == recursive_targets {
            return false;
        }
        for entry in self.entries[self.settled..].iter_mut().filter(|entry| !entry.is_final) {
            self.weight = self.weight.saturating_sub(weight(&entry.value));
            (entry.value, entry.unfinished) = (entry.call.least(), false);
        }
        self.stack.clear();
        (self.depth, self.failure, self.recursive_targets) = (0, None, recursive_targets);
        true
    }

    /// Whether the results are final. The first `known` entries were there before the first round.
    fn end_round(&mut self, round: usize, known: usize) -> bool {
        if self.failure.is_none() && self.cyclic && self.changed {
            if round <= limits::ROUNDS + self.entries.len() - self.settled {
                return false;
            }
            self.failure = Some(Reason::NoFixpoint);
        }
        let (failure, cyclic) = (self.failure.take(), self.cyclic);
        for entry in &mut self.entries[self.settled..] {
            // A call that the last round did not reach is solved when it is next needed.
            if entry.round == self.round || failure.is_some() {
                entry.is_final = true;
            }
            if let Some(reason) = failure.filter(|_| entry.unfinished || cyclic) {
                entry.value = Err(reason.into());
            }
            entry.unfinished = false;
        }
        if matches!(failure, Some(Reason::TooDeep | Reason::TooLarge)) {
            self.forget_runaway(known);
        }
        let open = self.entries[self.settled..].iter().position(|entry| !entry.is_final);
        self.settled = open.map_or(self.entries.len(), |first| self.settled + first);
        self.stack.clear();
        (self.depth, self.weight) = (0, 0);
        true
    }

    /// Drops the calls with arguments after the first `known`. They fill memory, and `sum(10)` is
    /// not too deep just because it was under way when `sum(1000000)` proved to be.
    fn forget_runaway(&mut self, known: usize) {
        self.runaways += 1;
        let Self { entries, index, .. } = self;
        index.retain(|at| *at < known);
        for entry in entries.split_off(known) {
            if entry.call.arguments.is_empty() {
                let hash = entry.hash;
                entries.push(entry);
                index.insert_unique(hash, entries.len() - 1, |&at| entries[at].hash);
            }
        }
    }
}
