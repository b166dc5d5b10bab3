//! Finding objects by id.

use alloc::{vec, vec::Vec};
use core::hash::BuildHasher;

use hashbrown::{HashTable, hash_table::Entry};

use super::{NONE, extent::Extent};
use crate::{
    context::{Cx, Seed},
    meta::Class,
    value::{Any, Batch, Hashing, Instance, Met, Plain, Roster, widened},
};

/// For each id, the number of the first object that has it.
#[derive(Default)]
pub(super) struct Ids {
    /// The class that declares them.
    class: Option<&'static Class>,
    /// Integer ids that lie close together, by their distance from the least.
    dense: Vec<u32>,
    least: i128,
    /// Otherwise each integer id with its number, and their positions by hash.
    integers: Vec<Numbered>,
    sparse: HashTable<u32>,
    seed: Seed,
    /// A part of the hash of any other id, which is read from the object when that matches.
    others: HashTable<(u32, u32)>,
    met: Met,
    pub has_duplicates: bool,
    pub has_unreadable: bool,
}

/// An integer id with the number of its object, in twelve bytes.
#[derive(Clone, Copy)]
#[repr(Rust, packed(4))]
struct Numbered {
    bits: u64,
    /// Its highest bit is the sign of the id.
    number: u32,
}

impl Numbered {
    #[inline]
    fn new(id: i128, number: u32) -> Self {
        Self { bits: id as u64, number: number | u32::from(id < 0) << 31 }
    }

    #[inline]
    fn id(self) -> i128 {
        i128::from(self.number as i32 >> 31) << 64 | i128::from(self.bits)
    }

    #[inline]
    fn is(self, id: i128) -> bool {
        ({ self.bits }) == id as u64 && self.id() == id
    }

    #[inline]
    fn number(self) -> u32 {
        self.number & i32::MAX as u32
    }
}

fn narrowed(hash: u64) -> u32 {
    (hash ^ hash >> 32) as u32
}

impl Ids {
    pub fn of<'a>(extent: &Extent, objects: &Roster<'a>, cx: Cx<'a>) -> Self {
        let Some(class) = extent.class.with_id() else { return Self::default() };
        let mut ids = Self { class: Some(class), ..Self::default() };
        for run in &extent.runs {
            for number in run.clone() {
                match objects.at(number).plain_id(class) {
                    Some(Plain::Integer(id)) => ids.add_integer(id, number, extent.count),
                    Some(id) => ids.add(&id.into(), number, extent.count, objects, cx),
                    None => cx.scoped(|| {
                        let add = |id: &Any<'a>| ids.add(id, number, extent.count, objects, cx);
                        objects.at(number).with_id(class, cx, add);
                    }),
                }
            }
        }
        ids.has_unreadable = cx.state().failure.get().is_some();
        ids.index_integers();
        ids
    }

    /// Adds the id of the object with this number, which is one of `count`.
    #[inline]
    fn add_integer(&mut self, id: i128, number: u32, count: usize) {
        if self.integers.is_empty() {
            self.integers.reserve_exact(count);
        }
        self.integers.push(Numbered::new(id, number));
    }

    #[inline(never)]
    fn add<'a>(
        &mut self,
        id: &Any<'a>,
        number: u32,
        count: usize,
        objects: &Roster<'a>,
        cx: Cx<'a>,
    ) {
        if let Some(small) = id.small_integer() {
            return self.add_integer(small, number, count);
        }
        let (hash, met) = self.hash(id, cx);
        if self.others.is_empty() {
            self.others.reserve(count, |entry| widened(entry.0));
        }
        let is_equal =
            |&(other, at): &(u32, u32)| other == hash && has_id(objects.at(at), self.class, id, cx);
        match self.others.entry(widened(hash), is_equal, |entry| widened(entry.0)) {
            Entry::Occupied(_) => self.has_duplicates = true,
            Entry::Vacant(slot) => _ = slot.insert((hash, number)),
        }
        self.met = self.met.and(met);
    }

    fn hash<'a>(&self, id: &Any<'a>, cx: Cx<'a>) -> (u32, Met) {
        let mut hashing = Hashing::new(&self.seed);
        match id {
            Any::String(text) => (self.hash_text(text), hashing.met),
            _ => (narrowed(id.hash(&mut hashing, cx)), hashing.met),
        }
    }

    #[inline]
    fn hash_text(&self, text: &str) -> u32 {
        narrowed(self.seed.hash_one(text))
    }

    fn index_integers(&mut self) {
        let Self { integers, sparse, seed, .. } = self;
        let (mut least, mut greatest) = (i128::MAX, i128::MIN);
        let is_close = |it: &Numbered| {
            (least, greatest) = (least.min(it.id()), greatest.max(it.id()));
            (greatest - least) / 4 < integers.len() as i128
        };
        if !integers.is_empty() && integers.iter().all(is_close) {
            (self.least, self.dense) = (least, vec![NONE; (greatest - least) as usize + 1]);
            for it in core::mem::take(integers) {
                let first = &mut self.dense[(it.id() - least) as usize];
                self.has_duplicates |= *first != NONE;
                *first = it.number().min(*first);
            }
            return;
        }
        *sparse = HashTable::with_capacity(integers.len());
        let hash = |at: &u32| seed.hash_one(integers[*at as usize].bits);
        for (at, it) in (0..).zip(&*integers) {
            match sparse.entry(
                seed.hash_one(it.bits),
                |other| integers[*other as usize].is(it.id()),
                hash,
            ) {
                Entry::Occupied(_) => self.has_duplicates = true,
                Entry::Vacant(slot) => _ = slot.insert(at),
            }
        }
    }

    pub fn find<'a>(&self, id: &Any<'a>, objects: &Roster<'a>, cx: Cx<'a>) -> Option<u32> {
        if let Some(id) = id.small_integer() {
            return self.find_near(id, &mut 0);
        }
        let (hash, met) = self.hash(id, cx);
        let is_equal = |at: u32| cx.unwatched(|| has_id(objects.at(at), self.class, id, cx));
        // A key and an id that both lack a hash lack it in the same part.
        let lack_alike = met.has(Met::UNHASHED) == self.met.has(Met::UNHASHED);
        if lack_alike && met.and(self.met).without(Met::UNHASHED).agree() {
            return Some(self.others.find(widened(hash), |it| it.0 == hash && is_equal(it.1))?.1);
        }
        self.others.iter().map(|entry| entry.1).filter(|at| is_equal(*at)).min()
    }

    /// Empties the batch, and adds to `found` the number for each id, or `NONE`. Each loop is short,
    /// so that the processor waits for the memory of several ids at once.
    pub fn find_all<'a>(
        &self,
        Batch { integers, texts }: &mut Batch<'a>,
        found: &mut Vec<u32>,
        objects: &Roster<'a>,
        cx: Cx<'a>,
    ) {
        let mut latest = 0;
        found.extend(integers.iter().map(|id| self.find_near(*id, &mut latest).unwrap_or(NONE)));
        integers.clear();
        let first = found.len();
        found.extend(texts.iter().map(|id| self.hash_text(id)));
        for found in &mut found[first..] {
            let hash = *found;
            *found = self.others.find(widened(hash), |it| it.0 == hash).map_or(NONE, |it| it.1);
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

    #[inline]
    fn position_of(&self, id: i128) -> Option<usize> {
        let is_equal = |at: &u32| self.integers[*at as usize].is(id);
        Some(*self.sparse.find(self.seed.hash_one(id as u64), is_equal)? as usize)
    }

    /// Finds an integer id. Data is often sorted by a key, so it first tries the position that was
    /// found `latest`, and the next.
    #[inline(always)]
    fn find_near(&self, id: i128, latest: &mut usize) -> Option<u32> {
        if self.dense.is_empty() {
            if let (Some(&[same, next]), false) =
                (self.integers.get(*latest..*latest + 2), self.has_duplicates)
            {
                if same.is(id) {
                    return Some(same.number());
                }
                if next.is(id) {
                    *latest += 1;
                    return Some(next.number());
                }
            }
            *latest = self.position_of(id)?;
            return Some(self.integers[*latest].number());
        }
        self.dense
            .get(usize::try_from(id - self.least).ok()?)
            .copied()
            .filter(|number| *number != NONE)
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
