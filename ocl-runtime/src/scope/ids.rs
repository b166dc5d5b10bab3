//! Finding objects by id.

use alloc::vec::Vec;

use hashbrown::{HashTable, hash_table::Entry};

use crate::{
    context::{Cx, HashMap, Seed},
    value::{Any, Hashing, Instance, Met},
};

const NONE: u32 = u32::MAX;

/// For each id, the number of the first object that has it.
#[derive(Default)]
pub(super) struct Ids {
    /// Integer ids that lie close together, by their distance from the least.
    dense: Vec<u32>,
    least: i64,
    /// The halves of an id take less room beside a number than the whole.
    sparse: HashMap<Halves, u32>,
    seed: Seed,
    /// A part of the hash of any other id, which is read from the object when that matches.
    others: HashTable<(u32, u32)>,
    met: Met,
    pub has_duplicates: bool,
    pub has_unreadable: bool,
}

#[derive(Clone, Copy, PartialEq, Eq)]
#[repr(Rust, packed(4))]
struct Halves(i64);

impl core::hash::Hash for Halves {
    fn hash<H: core::hash::Hasher>(&self, state: &mut H) {
        state.write_i64(self.0);
    }
}

fn widened(hash: u32) -> u64 {
    u64::from(hash) << 32 | u64::from(hash)
}

impl Ids {
    pub fn of<'a>(numbers: &[u32], objects: &[Instance<'a>], cx: Cx<'a>) -> Self {
        let (mut ids, mut integers) = (Self::default(), Vec::new());
        for (at, &number) in numbers.iter().enumerate() {
            let room = if at == 0 { numbers.len() } else { 0 };
            cx.scoped(|| {
                let Some(id) = objects[number as usize].id(cx) else { return };
                match id.value.small_integer() {
                    Some(small) => {
                        integers.reserve(room);
                        integers.push((Halves(small), number));
                    }
                    None => ids.add_other(&id.value, number, room, objects, cx),
                }
            });
        }
        ids.has_unreadable = cx.state().failure.get().is_some();
        ids.add_integers(&integers);
        ids
    }

    fn hash<'a>(&self, id: &Any<'a>, cx: Cx<'a>) -> (u32, Met) {
        let mut hashing = Hashing::new(&self.seed);
        let hash = id.hash(&mut hashing, cx);
        ((hash ^ hash >> 32) as u32, hashing.met)
    }

    fn add_other<'a>(
        &mut self,
        id: &Any<'a>,
        number: u32,
        room: usize,
        objects: &[Instance<'a>],
        cx: Cx<'a>,
    ) {
        let (hash, met) = self.hash(id, cx);
        self.met = self.met.and(met);
        self.others.reserve(room, |entry| widened(entry.0));
        let is_equal =
            |&(other, at): &(u32, u32)| other == hash && has_id(objects[at as usize], id, cx);
        match self.others.entry(widened(hash), is_equal, |entry| widened(entry.0)) {
            Entry::Occupied(_) => self.has_duplicates = true,
            Entry::Vacant(slot) => _ = slot.insert((hash, number)),
        }
    }

    fn add_integers(&mut self, integers: &[(Halves, u32)]) {
        let ids = || integers.iter().map(|(id, _)| id.0);
        let Some((least, greatest)) = ids().min().zip(ids().max()) else { return };
        if greatest.abs_diff(least) / 4 >= integers.len() as u64 {
            self.sparse.reserve(integers.len());
            for &(id, number) in integers {
                self.has_duplicates |= self.sparse.try_insert(id, number).is_err();
            }
            return;
        }
        (self.least, self.dense) =
            (least, alloc::vec![NONE; greatest.abs_diff(least) as usize + 1]);
        for &(Halves(id), number) in integers {
            let first = &mut self.dense[id.abs_diff(least) as usize];
            self.has_duplicates |= *first != NONE;
            *first = number.min(*first);
        }
    }

    #[inline]
    pub fn find<'a>(&self, id: &Any<'a>, objects: &[Instance<'a>], cx: Cx<'a>) -> Option<u32> {
        let Some(id) = id.small_integer() else { return self.find_other(id, objects, cx) };
        if self.dense.is_empty() {
            return self.sparse.get(&Halves(id)).copied();
        }
        let distance = usize::try_from(id.checked_sub(self.least)?).ok()?;
        self.dense.get(distance).copied().filter(|number| *number != NONE)
    }

    fn find_other<'a>(&self, id: &Any<'a>, objects: &[Instance<'a>], cx: Cx<'a>) -> Option<u32> {
        let (hash, met) = self.hash(id, cx);
        let is_equal = |at: u32| cx.unwatched(|| has_id(objects[at as usize], id, cx));
        // A key and an id that both lack a hash lack it in the same part.
        let lack_alike = met.has(Met::UNHASHED) == self.met.has(Met::UNHASHED);
        if lack_alike && met.and(self.met).without(Met::UNHASHED).agree() {
            return Some(self.others.find(widened(hash), |it| it.0 == hash && is_equal(it.1))?.1);
        }
        self.others.iter().map(|entry| entry.1).filter(|at| is_equal(*at)).min()
    }
}

fn has_id<'a>(object: Instance<'a>, id: &Any<'a>, cx: Cx<'a>) -> bool {
    object.id(cx).is_some_and(|own| own.value.equal(id, cx))
}
