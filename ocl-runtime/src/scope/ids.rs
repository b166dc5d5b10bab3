//! Finding objects by id.

use alloc::vec::Vec;
use core::hash::BuildHasher;

use hashbrown::{HashTable, hash_table::Entry};

use super::extent::Extent;
use crate::{
    context::{Cx, Seed},
    meta::{self, Class},
    outcome::{Flow, Res, Undefined},
    value::{Any, Hashing, Instance, Met, Roster, TakesKeys},
};

const NONE: u32 = u32::MAX;

/// For each id, the number of the first object that has it.
#[derive(Default)]
pub(super) struct Ids {
    /// The class that declares them.
    class: Option<&'static Class>,
    /// Integer ids that lie close together, by their distance from the least.
    dense: Vec<u32>,
    least: i64,
    /// Otherwise each integer id with its number, and their positions by hash.
    integers: Vec<(Halves, u32)>,
    sparse: HashTable<u32>,
    seed: Seed,
    /// A part of the hash of any other id, which is read from the object when that matches.
    others: HashTable<(u32, u32)>,
    met: Met,
    pub has_duplicates: bool,
    pub has_unreadable: bool,
}

/// The halves of an id take less room beside a number than the whole.
#[derive(Clone, Copy)]
#[repr(Rust, packed(4))]
struct Halves(i64);

#[inline]
fn widened(hash: u32) -> u64 {
    u64::from(hash) << 32 | u64::from(hash)
}

/// Takes the id of one object after another.
struct Gathering<'g, 'a> {
    ids: Ids,
    /// The object at hand, and how many there are.
    number: u32,
    count: usize,
    objects: &'g Roster<'a>,
    cx: Cx<'a>,
}

impl<'a> TakesKeys<'a> for Gathering<'_, 'a> {
    fn any(&mut self, id: &Res<Any<'a>>) -> Flow {
        if let Ok(id) = id {
            self.add(id);
        }
        Ok(())
    }

    fn integer(&mut self, id: i64) -> Flow {
        if self.ids.integers.is_empty() {
            self.ids.integers.reserve_exact(self.count);
        }
        self.ids.integers.push((Halves(id), self.number));
        Ok(())
    }
}

impl<'a> Gathering<'_, 'a> {
    fn add(&mut self, id: &Any<'a>) {
        if let Some(small) = id.small_integer() {
            let _ = self.integer(small);
            return;
        }
        let (hash, met) = self.ids.hash(id, self.cx);
        let Self { ids: Ids { others, class, .. }, objects, cx, .. } = self;
        if others.is_empty() {
            others.reserve(self.count, |entry| widened(entry.0));
        }
        let is_equal =
            |&(other, at): &(u32, u32)| other == hash && has_id(objects.at(at), *class, id, *cx);
        match others.entry(widened(hash), is_equal, |entry| widened(entry.0)) {
            Entry::Occupied(_) => self.ids.has_duplicates = true,
            Entry::Vacant(slot) => _ = slot.insert((hash, self.number)),
        }
        self.ids.met = self.ids.met.and(met);
    }
}

impl Ids {
    pub fn of<'a>(extent: &Extent, objects: &Roster<'a>, cx: Cx<'a>) -> Self {
        let Some(class) = extent.class.with_id() else { return Self::default() };
        let ids = Self { class: Some(class), ..Self::default() };
        let mut all = Gathering { ids, number: 0, count: extent.count, objects, cx };
        let single = match class.__parts.id {
            [only] if !matches!(class.properties()[*only].ty(), meta::Type::Collection(..)) => {
                Some(*only)
            }
            _ => None,
        };
        let guards = cx.guards();
        for number in extent.numbers() {
            let object = objects.at(number);
            all.number = number;
            match single.map(|field| object.each_key(object.whole, (class, field), cx, &mut all)) {
                Some(Err(Undefined::Invalid(reason))) => cx.fail(reason),
                Some(_) => {}
                None => _ = object.with_id(class, cx, |id| all.add(id)),
            }
            cx.arena.release_to(guards);
        }
        all.ids.has_unreadable = cx.state().failure.get().is_some();
        all.ids.index_integers();
        all.ids
    }

    #[inline]
    fn hash<'a>(&self, id: &Any<'a>, cx: Cx<'a>) -> (u32, Met) {
        let mut hashing = Hashing::new(&self.seed);
        let hash = if let Any::String(text) = id {
            hashing.of(&**text)
        } else {
            id.hash(&mut hashing, cx)
        };
        ((hash ^ hash >> 32) as u32, hashing.met)
    }

    fn index_integers(&mut self) {
        let Self { integers, sparse, seed, .. } = self;
        let bounds = |(least, greatest): (i64, i64), &(Halves(id), _): &(Halves, u32)| {
            (least.min(id), greatest.max(id))
        };
        let (least, greatest) = integers.iter().fold((i64::MAX, i64::MIN), bounds);
        if greatest.abs_diff(least) / 4 >= integers.len() as u64 {
            let id = |at: &u32| integers[*at as usize].0.0;
            *sparse = HashTable::with_capacity(integers.len());
            for at in 0..integers.len() as u32 {
                match sparse.entry(
                    seed.hash_one(id(&at)),
                    |other| id(other) == id(&at),
                    |other| seed.hash_one(id(other)),
                ) {
                    Entry::Occupied(_) => self.has_duplicates = true,
                    Entry::Vacant(slot) => _ = slot.insert(at),
                }
            }
            return;
        }
        (self.least, self.dense) =
            (least, alloc::vec![NONE; greatest.abs_diff(least) as usize + 1]);
        for (Halves(id), number) in core::mem::take(&mut self.integers) {
            let first = &mut self.dense[id.abs_diff(least) as usize];
            self.has_duplicates |= *first != NONE;
            *first = number.min(*first);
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

    #[inline(never)]
    fn position_of(&self, id: i64) -> Option<usize> {
        let is_equal = |at: &u32| ({ self.integers[*at as usize].0.0 }) == id;
        Some(*self.sparse.find(self.seed.hash_one(id), is_equal)? as usize)
    }

    /// Finds an integer id. Data is often sorted by a key, so it first tries the position that was
    /// found `latest`, and the next.
    #[inline]
    pub fn find_near(&self, id: i64, latest: &mut usize) -> Option<u32> {
        if self.dense.is_empty() {
            let is_at =
                |at: usize| self.integers.get(at).is_some_and(|&(Halves(own), _)| own == id);
            if self.has_duplicates || !is_at(*latest) {
                *latest = match !self.has_duplicates && is_at(*latest + 1) {
                    true => *latest + 1,
                    false => self.position_of(id)?,
                };
            }
            return Some(self.integers[*latest].1);
        }
        let distance = usize::try_from(id.checked_sub(self.least)?).ok()?;
        self.dense.get(distance).copied().filter(|number| *number != NONE)
    }
}

#[inline]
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
