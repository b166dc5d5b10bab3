//! The calls that a recursion has made, and the rounds in which those on a cycle reach their fixpoint.
//!
//! Cycles are found as in Tarjan's search for strongly connected components. Each is solved on its
//! own, so no call outside it ever sees a result that is still to change.

use alloc::vec::Vec;

use hashbrown::HashTable;

use super::memo::{Call, are_alike};
use crate::{
    Reason,
    context::{Cx, Seed},
    limits,
    outcome::Res,
    value::Any,
};

/// What the calls of one recursion may weigh: each its cost, and the [`weight`] of its values.
const WEIGHT: usize = 2 * limits::ELEMENTS;
/// Recursions that may run away in one evaluation before the later ones get smaller limits, so
/// that a runaway in an invariant does not cost its full time for every object.
const RUNAWAYS: usize = 4;
const SMALLER_BY: usize = 100;

/// The elements or bytes of a value, which cost memory to keep and time to compare.
fn weight(value: &Res<Any<'_>>) -> usize {
    match value {
        Ok(Any::Collection(all)) => all.len(),
        Ok(Any::String(text)) => text.len(),
        _ => 0,
    }
}

pub(super) struct Entry<'a> {
    pub call: Call<'a>,
    hash: u64,
    pub value: Res<Any<'a>>,
    pub progress: Progress,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Progress {
    /// Its body has not run.
    Due,
    /// It is running, or its result rests on a call that is. The numbers ascend as calls begin.
    Open(usize),
    Final,
}

/// A call whose body is running, or the calls on whose cycle are running again.
struct Frame {
    /// The entry of the call, and that of the one which is running.
    own: usize,
    running: usize,
    /// Its number, and the least of those whose values have been read while they were open.
    number: usize,
    lowest: usize,
    /// Where the calls on its cycle start in `Calls::provisional`.
    start: usize,
    /// The first round is zero. `step` counts the calls that a later one has run.
    round: usize,
    step: usize,
    /// What has happened to any of their results in this round.
    has_changed: bool,
    has_shrunk: bool,
    /// `Calls::recursive` when the round began.
    recursive: usize,
}

#[derive(Default)]
pub(super) struct Calls<'a> {
    pub entries: Vec<Entry<'a>>,
    index: HashTable<usize>,
    seed: Seed,
    /// The entries from here on belong to the recursion that is running.
    known: usize,
    /// The running calls, outermost first. Only the last few are on the real stack.
    stack: Vec<Frame>,
    /// The open calls that have a result, in the order in which they got their first.
    provisional: Vec<usize>,
    begun: usize,
    /// How many definitions are known to be recursive, for a class each.
    pub recursive: usize,
    depth: usize,
    /// Of the arguments and results of the recursion that is running.
    weight: usize,
    runaways: usize,
    /// Why the recursion that is running has to be given up.
    pub failure: Option<Reason>,
}

impl<'a> Calls<'a> {
    pub fn find_or_add(&mut self, call: Call<'a>, cx: Cx<'a>) -> usize {
        let Self { entries, index, seed, .. } = self;
        let hash = call.hash(seed, cx);
        let is_it = |&at: &usize| entries[at].hash == hash && entries[at].call.equal(&call, cx);
        if let Some(&at) = index.find(hash, is_it) {
            return at;
        }
        self.weight += call.cost() + call.arguments.iter().map(weight).sum::<usize>();
        entries.push(Entry { value: call.least(), call, hash, progress: Progress::Due });
        *index.insert_unique(hash, entries.len() - 1, |&at| entries[at].hash).get()
    }

    /// The entry of the innermost running call.
    pub fn innermost(&self) -> Option<usize> {
        Some(self.stack.last()?.running)
    }

    /// Notes that the innermost call has read the value of the open one with this number.
    pub fn read(&mut self, number: usize) {
        if let Some(frame) = self.stack.last_mut() {
            frame.lowest = frame.lowest.min(number);
        }
    }

    pub fn start(&mut self, at: usize) {
        if self.stack.is_empty() {
            self.known = self.entries.len();
        }
        self.depth += self.entries[at].call.cost();
        self.begun += 1;
        self.entries[at].progress = Progress::Open(self.begun);
        self.stack.push(Frame {
            own: at,
            running: at,
            number: self.begun,
            lowest: usize::MAX,
            start: self.provisional.len(),
            round: 0,
            step: 0,
            has_changed: false,
            has_shrunk: false,
            recursive: self.recursive,
        });
        let share = if self.runaways < RUNAWAYS { 1 } else { SMALLER_BY };
        if self.depth > limits::CALL_DEPTH / share
            || self.entries.len() - self.known > limits::CALLS / share
            || self.weight > WEIGHT / share
        {
            self.failure = Some(Reason::TooDeep);
        }
    }

    /// Takes the result of the innermost call, and gives the entry of the next to run in its place.
    pub fn finish(&mut self, value: Res<Any<'a>>, cx: Cx<'a>) -> Option<usize> {
        let mut frame = self.stack.pop()?;
        let old = &self.entries[frame.running].value;
        frame.has_shrunk |= matches!(
            (old, &value),
            (Ok(Any::Collection(old)), Ok(Any::Collection(new))) if new.len() < old.len()
        );
        frame.has_changed = frame.has_changed || !are_alike(old, &value, cx);
        self.set(frame.running, value);
        self.provisional.extend((frame.round == 0).then_some(frame.own));
        if self.weight > WEIGHT {
            self.failure = Some(Reason::TooLarge);
            return None;
        }
        let is_over = frame.round == 0 || frame.start + frame.step == self.provisional.len();
        if is_over && !self.begin_round(&mut frame) {
            self.depth -= self.entries[frame.own].call.cost();
            return None;
        }
        // Going to and fro takes a change along a whole chain, whichever way that leads.
        let cycle = &self.provisional[frame.start..];
        let at = if frame.round % 2 == 0 { frame.step } else { cycle.len() - 1 - frame.step };
        self.stack.push(Frame { running: cycle[at], step: frame.step + 1, ..frame });
        Some(cycle[at])
    }

    /// Ends a round, and tells whether there is another.
    fn begin_round(&mut self, frame: &mut Frame) -> bool {
        let cycle = frame.start..self.provisional.len();
        if let Some(caller) = self.stack.last_mut().filter(|_| frame.lowest < frame.number) {
            caller.lowest = caller.lowest.min(frame.lowest);
            caller.has_changed |= frame.has_changed;
            caller.has_shrunk |= frame.has_shrunk;
            return false;
        }
        if frame.lowest == usize::MAX || !frame.has_changed {
            self.close(frame.start, None);
            return false;
        }
        if frame.recursive != self.recursive {
            // A plain call of this round is on the cycle in the next, and would give less there.
            for at in cycle {
                self.set(self.provisional[at], self.entries[self.provisional[at]].call.least());
            }
            (frame.round, frame.recursive) = (1, self.recursive);
        } else if frame.has_shrunk || frame.round > limits::ROUNDS + cycle.len() {
            self.close(frame.start, Some(Reason::NoFixpoint));
            return false;
        }
        (frame.round, frame.step) = (frame.round + 1, 0);
        (frame.has_changed, frame.has_shrunk) = (false, false);
        true
    }

    fn set(&mut self, at: usize, value: Res<Any<'a>>) {
        let old = &mut self.entries[at].value;
        self.weight = (self.weight + weight(&value)).saturating_sub(weight(old));
        *old = value;
    }

    /// Makes the provisional results final, from this position on.
    fn close(&mut self, start: usize, failure: Option<Reason>) {
        for at in self.provisional.drain(start..) {
            self.entries[at].progress = Progress::Final;
            if let Some(reason) = failure {
                self.entries[at].value = Err(reason.into());
            }
        }
    }

    /// Ends a recursion, whose outermost call has a result unless there is a `failure`.
    pub fn end(&mut self) {
        if let failure @ Some(_) = self.failure.take() {
            self.provisional.extend(self.stack.drain(..).map(|frame| frame.own));
            self.close(0, failure);
            self.forget_runaway();
        }
        (self.depth, self.weight) = (0, 0);
    }

    /// Drops the calls with arguments that the recursion has made. They fill memory, and `sum(10)`
    /// is not too deep just because it was under way when `sum(1000000)` proved to be.
    fn forget_runaway(&mut self) {
        self.runaways += 1;
        let Self { entries, index, known, .. } = self;
        index.retain(|at| at < known);
        for entry in entries.split_off(*known) {
            if entry.call.arguments.is_empty() {
                let hash = entry.hash;
                entries.push(entry);
                index.insert_unique(hash, entries.len() - 1, |&at| entries[at].hash);
            }
        }
    }
}
