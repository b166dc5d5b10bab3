//! Finding objects by id.

use alloc::vec::Vec;
use core::hash::BuildHasher;

use super::{NONE, extent::Extent, integers::Integers};
use crate::{
    context::{Cx, Seed},
    meta::Class,
    value::{Any, Batch, Hashing, Instance, Met, Plain, Positions, Roster},
};

/// For each id, the number of the first object that has it.
#[derive(Default)]
pub(super) struct Ids {
    /// The class that declares them.
    class: Option<&'static Class>,
    integers: Integers,
    seed: Seed,
    /// The numbers of the objects with any other id.
    others: Positions,
    met: Met,
    pub has_duplicates: bool,
    pub has_unreadable: bool,
}

impl Ids {
    pub fn of<'a>(extent: &Extent, objects: &Roster<'a>, cx: Cx<'a>) -> Self {
        let Some(class) = extent.class.with_id() else { return Self::default() };
        let mut ids = Self { class: Some(class), ..Self::default() };
        for run in &extent.runs {
            for number in run.clone() {
                match objects.at(number).plain_id(class) {
                    Some(Plain::Integer(id)) if ids.integers.takes(id) => {
                        ids.integers.add(id, number, extent.count)
                    }
                    Some(id) => ids.add(&id.into(), number, extent.count, objects, cx),
                    None => cx.scoped(|| {
                        let add = |id: &Any<'a>| ids.add(id, number, extent.count, objects, cx);
                        objects.at(number).with_id(class, cx, add);
                    }),
                }
            }
        }
        ids.has_unreadable = cx.state().failure.get().is_some();
        ids.integers.finish();
        ids.has_duplicates |= ids.integers.has_duplicates;
        ids
    }

    /// Adds the id of the object with this number, which is one of `count`.
    #[inline(never)]
    fn add<'a>(
        &mut self,
        id: &Any<'a>,
        number: u32,
        count: usize,
        objects: &Roster<'a>,
        cx: Cx<'a>,
    ) {
        if let Some(small) = id.small_integer().filter(|id| self.integers.takes(*id)) {
            return self.integers.add(small, number, count);
        }
        let (hash, met) = self.hash(id, cx);
        if self.others.is_empty() {
            self.others = Positions::with_capacity(count);
        }
        let is_equal = |at| has_id(objects.at(at), self.class, id, cx);
        self.has_duplicates |= self.others.insert(hash, number, is_equal).is_some();
        self.met = self.met.and(met);
    }

    fn hash<'a>(&self, id: &Any<'a>, cx: Cx<'a>) -> (u64, Met) {
        let mut hashing = Hashing::new(&self.seed);
        (id.hash(&mut hashing, cx), hashing.met)
    }

    pub fn find<'a>(&self, id: &Any<'a>, objects: &Roster<'a>, cx: Cx<'a>) -> Option<u32> {
        if let Some(id) = id.small_integer().filter(|id| self.integers.takes(*id)) {
            let mut found = [NONE];
            self.integers.find(&[id], &mut found);
            return Some(found[0]).filter(|number| *number != NONE);
        }
        let (hash, met) = self.hash(id, cx);
        let is_equal = |at: u32| cx.unwatched(|| has_id(objects.at(at), self.class, id, cx));
        // A key and an id that both lack a hash lack it in the same part.
        let lack_alike = met.has(Met::UNHASHED) == self.met.has(Met::UNHASHED);
        if lack_alike && met.and(self.met).without(Met::UNHASHED).agree() {
            return self.others.find(hash, is_equal);
        }
        self.others.iter().filter(|at| is_equal(*at)).min()
    }

    /// Empties the batch, and adds to `found` the number for each id, or `NONE`. Each loop is short,
    /// so that the processor waits for the memory of several ids at once.
    pub fn find_all<'a>(
        &self,
        Batch { integers, texts, .. }: &mut Batch<'a>,
        found: &mut Vec<u32>,
        objects: &Roster<'a>,
        cx: Cx<'a>,
    ) {
        let first = found.len();
        found.resize(first + integers.len(), NONE);
        self.integers.find(integers, &mut found[first..]);
        for (&id, found) in integers.iter().zip(&mut found[first..]) {
            if !self.integers.takes(id) {
                *found = self.find(&Plain::Integer(id).into(), objects, cx).unwrap_or(NONE);
            }
        }
        integers.clear();
        let first = found.len();
        for texts in texts.chunks(64) {
            let mut hashes = [0; 64];
            hashes.iter_mut().zip(texts).for_each(|(hash, id)| *hash = self.seed.hash_one(id));
            let candidate = |hash: &u64| self.others.find(*hash, |_| true).unwrap_or(NONE);
            found.extend(hashes[..texts.len()].iter().map(candidate));
        }
        let mut latest = (NONE, None);
        for (id, found) in texts.iter().zip(&mut found[first..]) {
            if *found != latest.0 {
                latest = (*found, None);
                if let (Some(object), Some(class)) = (objects.get(*found), self.class)
                    && let Some(Plain::Text(own)) = object.plain_id(class)
                {
                    latest.1 = Some(own);
                }
            }
            if latest.1 != Some(id) {
                *found = self.find(&Plain::Text(id).into(), objects, cx).unwrap_or(NONE);
            }
        }
        texts.clear();
    }
}

fn has_id<'a>(object: Instance<'a>, class: Option<&Class>, id: &Any<'a>, cx: Cx<'a>) -> bool {
    let is_equal = |own: &Any<'a>| {
        if let (Any::String(a), Any::String(b)) = (own, id) {
            **a == **b
        } else {
            own.equal(id, cx)
        }
    };
    class.and_then(|class| object.with_id(class, cx, is_equal)) == Some(true)
}
