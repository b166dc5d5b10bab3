//! Finding objects by id.

use alloc::vec::Vec;
use core::mem::ManuallyDrop;

use hashbrown::{HashTable, hash_table::Entry};

use crate::data::{Any, Data, HashMap, Instance, Key, Number, Seed, hash_key};

const NONE: u32 = u32::MAX;

/// The commonest kind of id, which needs neither dynamic dispatch nor the room of an `Any`.
#[cfg_attr(not(debug_assertions), inline(always))]
pub(crate) fn small_integer(id: &Any<'_>) -> Option<i64> {
    fn whole(number: Number) -> Option<i128> {
        number.floor().ok().filter(|whole| number.equal(&Number::Integer(*whole)))
    }
    match *id {
        Any::Number(Number::Integer(n)) => n.try_into().ok(),
        Any::Number(real) => whole(real)?.try_into().ok(),
        _ => None,
    }
}

/// As [`small_integer`], or else the id itself. An `Any` that is dropped lives in memory, and
/// copying it there costs more than all else that is done with an id; this drops none.
#[cfg_attr(not(debug_assertions), inline(always))]
pub(crate) fn into_small_integer(id: Any<'_>) -> Result<i64, Any<'_>> {
    let id = ManuallyDrop::new(id);
    match small_integer(&id) {
        Some(small) => Ok(small),
        None => Err(ManuallyDrop::into_inner(id)),
    }
}

/// For each id, the position of the first object that has it.
#[derive(Default)]
pub(super) struct IdIndex<'a> {
    /// Integer ids that lie close together, by their distance from the least.
    dense: Vec<u32>,
    least: i64,
    sparse: HashMap<i64, u32>,
    seed: Seed,
    others: HashTable<(Any<'a>, u32)>,
    pub has_duplicates: bool,
}

impl<'a> IdIndex<'a> {
    pub fn of(instances: &[Instance<'a>]) -> Self {
        let (mut index, mut integers) = (Self::default(), Vec::new());
        for (instance, at) in instances.iter().zip(0..) {
            let room = if at == 0 { instances.len() } else { 0 };
            if let Some((_, id)) = instance.whole.small_id(instance.cx) {
                integers.reserve(room);
                integers.push((id, at));
            } else if let Some(Key { value, .. }) = instance.whole.id(instance.cx) {
                index.add_other(value, at, room);
                instance.cx.pin();
            }
        }
        index.add_integers(&integers);
        index
    }

    fn add_other(&mut self, id: Any<'a>, at: u32, room: usize) {
        let hash = |(id, _): &(Any<'a>, u32)| hash_key(id, &self.seed);
        self.others.reserve(room, hash);
        match self.others.entry(hash_key(&id, &self.seed), |(other, _)| other.equal(&id), hash) {
            Entry::Occupied(_) => self.has_duplicates = true,
            Entry::Vacant(slot) => _ = slot.insert((id, at)),
        }
    }

    fn add_integers(&mut self, integers: &[(i64, u32)]) {
        let ids = || integers.iter().map(|(id, _)| *id);
        let Some((least, greatest)) = ids().min().zip(ids().max()) else { return };
        if greatest.abs_diff(least) / 4 >= integers.len() as u64 {
            self.sparse.reserve(integers.len());
            for &(id, at) in integers {
                self.has_duplicates |= self.sparse.try_insert(id, at).is_err();
            }
            return;
        }
        (self.least, self.dense) =
            (least, alloc::vec![NONE; greatest.abs_diff(least) as usize + 1]);
        for &(id, at) in integers {
            let first = &mut self.dense[id.abs_diff(least) as usize];
            self.has_duplicates |= *first != NONE;
            *first = at.min(*first);
        }
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn find_small(&self, id: i64) -> Option<u32> {
        if self.dense.is_empty() {
            return self.sparse.get(&id).copied();
        }
        let distance = usize::try_from(id.checked_sub(self.least)?).ok()?;
        self.dense.get(distance).copied().filter(|at| *at != NONE)
    }

    pub fn find(&self, id: &Any<'a>) -> Option<u32> {
        let other = || self.others.find(hash_key(id, &self.seed), |(other, _)| other.equal(id));
        small_integer(id).map_or_else(|| other().map(|(_, at)| *at), |id| self.find_small(id))
    }
}
