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
    /// Its body has to run. Until that has ended, a cycle takes the value that it has.
    Due,
    /// It has this position in `Calls::open`.
    Open(usize),
    Final,
}

/// A call whose body is running. Its flags are also those of the open calls that it has made.
struct Frame {
    /// Its position in `Calls::open`, and the least of those whose values it has read.
    position: usize,
    lowest: usize,
    has_changed: bool,
    has_shrunk: bool,
    round: usize,
    /// The length of `Calls::earlier` when it began, and `Calls::recursive` when the round did.
    earlier: usize,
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
    /// Those, and the calls whose results rest on one of them, in the order in which they began.
    open: Vec<usize>,
    /// The calls that are due again, with the value of an earlier round.
    earlier: Vec<usize>,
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
        Some(self.open[self.stack.last()?.position])
    }

    /// Notes that the innermost call has read the value of the open one at this position.
    pub fn read(&mut self, position: usize) {
        if let Some(frame) = self.stack.last_mut() {
            frame.lowest = frame.lowest.min(position);
        }
    }

    pub fn start(&mut self, at: usize) {
        if self.stack.is_empty() {
            self.known = self.entries.len();
        }
        self.depth += self.entries[at].call.cost();
        self.begin_round(at, 0, self.earlier.len());
        let share = if self.runaways < RUNAWAYS { 1 } else { SMALLER_BY };
        if self.depth > limits::CALL_DEPTH / share
            || self.entries.len() - self.known > limits::CALLS / share
            || self.weight > WEIGHT / share
        {
            self.failure = Some(Reason::TooDeep);
        }
    }

    fn begin_round(&mut self, at: usize, round: usize, earlier: usize) {
        let (position, recursive) = (self.open.len(), self.recursive);
        self.entries[at].progress = Progress::Open(position);
        self.open.push(at);
        self.stack.push(Frame {
            position,
            lowest: usize::MAX,
            has_changed: false,
            has_shrunk: false,
            round,
            earlier,
            recursive,
        });
    }

    /// Takes the result of the innermost call, and tells whether its body has to run again.
    pub fn finish(&mut self, value: Res<Any<'a>>, cx: Cx<'a>) -> bool {
        let Some(mut frame) = self.stack.pop() else { return false };
        let (at, size) = (self.open[frame.position], self.open.len() - frame.position);
        let entry = &mut self.entries[at];
        frame.has_shrunk |= matches!(
            (&entry.value, &value),
            (Ok(Any::Collection(old)), Ok(Any::Collection(new))) if new.len() < old.len()
        );
        frame.has_changed = frame.has_changed || !are_alike(&entry.value, &value, cx);
        self.weight = (self.weight + weight(&value)).saturating_sub(weight(&entry.value));
        entry.value = value;
        let cost = entry.call.cost();
        if self.weight > WEIGHT {
            self.failure = Some(Reason::TooLarge);
        } else if frame.lowest < frame.position
            && let Some(caller) = self.stack.last_mut()
        {
            caller.lowest = caller.lowest.min(frame.lowest);
            caller.has_changed |= frame.has_changed;
            caller.has_shrunk |= frame.has_shrunk;
        } else if frame.lowest > frame.position || !frame.has_changed {
            self.close(&frame, None);
        } else if frame.recursive != self.recursive {
            // A plain call of this round is on the cycle in the next, and would give less there.
            self.reopen(&frame);
            self.forget_rounds(frame.earlier);
            self.begin_round(at, 0, frame.earlier);
            return true;
        } else if frame.has_shrunk || frame.round > limits::ROUNDS + size {
            self.close(&frame, Some(Reason::NoFixpoint));
        } else {
            self.reopen(&frame);
            self.begin_round(at, frame.round + 1, frame.earlier);
            return true;
        }
        self.depth -= cost;
        false
    }

    /// Makes the calls on the cycle of this one due again.
    fn reopen(&mut self, frame: &Frame) {
        let Self { entries, earlier, open, .. } = self;
        earlier.extract_if(frame.earlier.., |at| entries[*at].progress != Progress::Due).count();
        for at in open.drain(frame.position..) {
            entries[at].progress = Progress::Due;
            earlier.push(at);
        }
    }

    /// Makes the results on the cycle of this call final.
    fn close(&mut self, frame: &Frame, failure: Option<Reason>) {
        self.close_from(frame.position, failure);
        self.forget_rounds(frame.earlier);
    }

    fn close_from(&mut self, position: usize, failure: Option<Reason>) {
        for at in self.open.drain(position..) {
            self.entries[at].progress = Progress::Final;
            if let Some(reason) = failure {
                self.entries[at].value = Err(reason.into());
            }
        }
    }

    /// Lets the calls in `earlier`, from this position on, start from nothing if they are still due.
    fn forget_rounds(&mut self, from: usize) {
        for at in self.earlier.drain(from..) {
            if let entry @ Entry { progress: Progress::Due, .. } = &mut self.entries[at] {
                self.weight = self.weight.saturating_sub(weight(&entry.value));
                entry.value = entry.call.least();
            }
        }
    }

    /// Ends a recursion, whose outermost call has a result unless there is a `failure`.
    pub fn end(&mut self) {
        if let failure @ Some(_) = self.failure.take() {
            self.stack.clear();
            self.close_from(0, failure);
            self.forget_rounds(0);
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
