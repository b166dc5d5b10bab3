//! A set of hashes that allocates only when it outgrows a short list.

use hashbrown::{HashTable, hash_table::Entry};

use crate::limits;

const FEW: usize = 12;

#[derive(Clone, Default)]
pub struct Hashes {
    few: [u64; FEW],
    count: usize,
    many: HashTable<u64>,
}

impl Hashes {
    #[inline]
    pub fn with_room(room: usize) -> Self {
        let (count, room) = if room > FEW { (usize::MAX, room) } else { (0, 0) };
        Self { few: [0; FEW], count, many: HashTable::with_capacity(room) }
    }

    /// Empties it, and keeps its memory.
    pub fn clear(&mut self) {
        self.count = 0;
        self.many.clear();
    }

    pub fn contains(&self, hash: u64) -> bool {
        match self.few.get(..self.count) {
            Some(few) => few.contains(&hash),
            None => self.many.find(hash, |other| *other == hash).is_some(),
        }
    }

    /// False if the hash is there already, or the set is full.
    #[inline]
    pub fn insert(&mut self, hash: u64) -> bool {
        if self.count <= FEW {
            return self.insert_among_few(hash);
        }
        let full = self.many.len() > limits::ELEMENTS;
        match self.many.entry(hash, |other| *other == hash, |other| *other) {
            Entry::Vacant(slot) if !full => drop(slot.insert(hash)),
            _ => return false,
        }
        true
    }

    fn insert_among_few(&mut self, hash: u64) -> bool {
        if self.few[..self.count].contains(&hash) {
            return false;
        }
        match self.few.get_mut(self.count) {
            Some(slot) => *slot = hash,
            None => {
                for hash in self.few.into_iter().chain([hash]) {
                    self.many.insert_unique(hash, hash, |other| *other);
                }
            }
        }
        self.count += 1;
        true
    }
}
