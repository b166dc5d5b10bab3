//! Finding objects by id.

use alloc::vec::Vec;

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
        let mut parts = Vec::new();
        for run in &extent.runs {
            for number in run.clone() {
                let object = objects.at(number);
                match object.plain_id(class) {
                    Some(Plain::Integer(id)) if ids.integers.takes(id) => {
                        ids.integers.add(id, number, extent.count)
                    }
                    Some(id @ Plain::Text(_)) => {
                        let hash =
                            (Plain::hash(&[id], &mut Hashing::new(&ids.seed)), Met::default());
                        ids.add_other(hash, (number, extent.count), |at| {
                            objects.at(at).has_parts(class, &[id], cx)
                        });
                    }
                    Some(id) => ids.add(&id.into(), number, extent.count, objects, cx),
                    None if object.plain_parts(class, &mut parts) => {
                        let mut hashing = Hashing::new(&ids.seed);
                        let hash = (Plain::hash(&parts, &mut hashing), hashing.met);
                        let is_equal =
                            |at| has_id(objects.at(at), Some(class), &Plain::whole(&parts), cx);
                        ids.add_other(hash, (number, extent.count), is_equal);
                    }
                    None => cx.scoped(|| {
                        let add = |id: &Any<'a>| ids.add(id, number, extent.count, objects, cx);
                        object.with_id(class, cx, add);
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
        let class = self.class;
        self.add_other(self.hash(id, cx), (number, count), |at| {
            has_id(objects.at(at), class, id, cx)
        });
    }

    #[inline]
    fn add_other(
        &mut self,
        (hash, met): (u64, Met),
        (number, count): (u32, usize),
        is_equal: impl Fn(u32) -> bool,
    ) {
        if self.others.is_empty() {
            self.others = Positions::with_capacity(count);
        }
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
            self.integers.find(&[id as u64], &mut found);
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
        Batch { integers, is_signed, parts, width, .. }: &mut Batch<'a>,
        found: &mut Vec<u32>,
        objects: &Roster<'a>,
        cx: Cx<'a>,
    ) {
        let first = found.len();
        found.resize(first + integers.len(), NONE);
        self.integers.find(integers, &mut found[first..]);
        if !self.integers.takes_all(*is_signed) {
            for (&bits, found) in integers.iter().zip(&mut found[first..]) {
                let id = if *is_signed { i128::from(bits as i64) } else { bits.into() };
                if !self.integers.takes(id) {
                    *found = self.find(&Plain::Integer(id).into(), objects, cx).unwrap_or(NONE);
                }
            }
        }
        integers.clear();
        match parts.first() {
            None => {}
            // Each call is compiled for its case.
            Some(Plain::Text(_)) if *width == 1 => self.find_keys(parts, 1, found, objects, cx),
            _ if *width == 2 => self.find_keys(parts, 2, found, objects, cx),
            _ => self.find_keys(parts, *width, found, objects, cx),
        }
        parts.clear();
    }

    #[inline(always)]
    fn find_keys<'a>(
        &self,
        parts: &[Plain<'a>],
        width: usize,
        found: &mut Vec<u32>,
        objects: &Roster<'a>,
        cx: Cx<'a>,
    ) {
        let (mut hashing, mut latest) = (Hashing::new(&self.seed), (NONE, &parts[..width]));
        for parts in parts.chunks(64 * width) {
            let (keys, mut hashes, first) = (parts.chunks_exact(width), [0; 64], found.len());
            for (hash, key) in hashes.iter_mut().zip(keys.clone()) {
                *hash = Plain::hash(key, &mut hashing);
            }
            found.resize(first + keys.len(), NONE);
            let mut before = None;
            for (hash, found) in hashes.into_iter().zip(&mut found[first..]) {
                *found = match before {
                    Some((same, number)) if same == hash => number,
                    _ => self.others.find(hash, |_| true).unwrap_or(NONE),
                };
                before = Some((hash, *found));
            }
            for (key, found) in keys.zip(&mut found[first..]) {
                let is_right = if latest.0 == *found && *found != NONE {
                    key.iter().zip(latest.1).all(|(a, b)| a.is(b, cx))
                } else {
                    let known = objects.get(*found).zip(self.class);
                    known.is_some_and(|(object, class)| object.has_parts(class, key, cx))
                };
                if is_right {
                    latest = (*found, key);
                } else {
                    *found = self.find(&Plain::whole(key), objects, cx).unwrap_or(NONE);
                }
            }
        }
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
