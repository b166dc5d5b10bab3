//! Finding the number of an object that was read from a field, and so is known by its address.

use core::{
    cell::{Cell, OnceCell},
    hash::BuildHasher,
};

use hashbrown::HashTable;

use super::{Location, Roster};

/// Parts follow their owner, and a loop goes from neighbour to neighbour. So an object is mostly
/// in a strip of the roster that is near its owner's, or near the latest that was found.
#[derive(Default)]
pub(super) struct Finder {
    latest: Cell<usize>,
    misses: Cell<usize>,
    /// The positions of the strips, by where they start.
    by_address: OnceCell<HashTable<u32>>,
}

impl Finder {
    /// As `Roster::number_of_first`. It may fail to find objects that are there.
    #[inline]
    pub fn find(
        &self,
        objects: &Roster<'_>,
        hint: usize,
        (address, class): Location,
        count: usize,
    ) -> Option<u32> {
        let in_strip = |position: usize| {
            let (number, own) = objects.strips.find(position, address, count)?;
            (own == class).then(|| self.latest.set(position))?;
            Some(number)
        };
        let owner = objects.strips.position(hint).unwrap_or(0);
        in_strip(owner + 1)
            .or_else(|| in_strip(self.latest.get()))
            .or_else(|| self.search(objects, owner, address, &in_strip))
    }

    #[inline(never)]
    fn search(
        &self,
        objects: &Roster<'_>,
        owner: usize,
        address: usize,
        in_strip: &impl Fn(usize) -> Option<u32>,
    ) -> Option<u32> {
        let scan =
            |from: usize, count| (from..objects.strips.count()).take(count).find_map(in_strip);
        let indexed = || {
            let mut candidates = self.by_address.get()?.iter_hash(hash_of(address));
            candidates.find_map(|position| in_strip(*position as usize))
        };
        let found = scan(self.latest.get() + 1, 4).or_else(indexed).or_else(|| scan(owner, 48));
        // An index pays only if it is used for some share of the strips.
        let patience = 16 + objects.strips.count() / 256;
        if found.is_none() && self.misses.replace(self.misses.get().wrapping_add(1)) == patience {
            self.by_address.get_or_init(|| index(objects));
        }
        found
    }
}

fn index(objects: &Roster<'_>) -> HashTable<u32> {
    let mut table = HashTable::with_capacity(objects.strips.count());
    let hash = |position: &u32| hash_of(objects.strips.address(*position as usize));
    for position in 0..objects.strips.count() as u32 {
        table.insert_unique(hash(&position), position, hash);
    }
    table
}

/// Whoever wrote the data cannot choose addresses, so the hash needs no seed.
#[inline]
fn hash_of(address: usize) -> u64 {
    foldhash::quality::FixedState::default().hash_one(address)
}
