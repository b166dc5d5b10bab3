//! Finding the number of an object that was read from a field, and so is known by its address.

use core::{
    cell::{Cell, OnceCell},
    hash::BuildHasher,
    ptr,
};

use hashbrown::HashTable;

use super::{Reflect, Roster};

/// A loop goes from neighbour to neighbour, and parts follow their owner. So an object is mostly
/// near the latest that was found, or near its owner.
#[derive(Default)]
pub(super) struct Finder {
    /// A number and its address.
    latest: Cell<(u32, usize)>,
    misses: Cell<usize>,
    /// Of the objects that the roster holds one by one, and of the first in each block.
    by_address: OnceCell<HashTable<u32>>,
}

impl Finder {
    /// `hint` is the object's number, or that of an owner. It may fail to find one that is there.
    #[inline(always)]
    pub fn find(&self, objects: &Roster<'_>, hint: usize, object: &dyn Reflect) -> Option<u32> {
        let number = match beside(objects, self.latest.get(), object) {
            Some(number) => number,
            None => self.search(objects, hint, object)?,
        };
        self.latest.set((number, address_of(object)));
        Some(number)
    }

    #[inline(never)]
    fn search(&self, objects: &Roster<'_>, hint: usize, object: &dyn Reflect) -> Option<u32> {
        let (hint, is_at) = (u32::try_from(hint).ok(), |it: &u32| objects.has_at(*it, object));
        // Objects without a size may all have one address.
        if size_of_val(object) == 0 {
            return hint.filter(is_at);
        }
        let among_parts = |owner: u32| {
            let first = owner.checked_add(1)?;
            beside(objects, (first, objects.get(first)?.address()), object)
        };
        let found = objects
            .scan(self.latest.get().0, 8, object)
            .or_else(|| self.by_address.get()?.find(hash_of(object), is_at).copied())
            .or_else(|| objects.scan(hint?, 48, object))
            .or_else(|| hint.filter(is_at).or_else(|| among_parts(hint?)));
        // An index pays only if it is used for some share of the objects.
        if found.is_none()
            && self.misses.replace(self.misses.get().wrapping_add(1)) == 16 + objects.len() / 256
        {
            self.by_address.get_or_init(|| index(objects));
        }
        found
    }
}

/// The number of the object, if it is a neighbour of the one with this number and address.
#[inline(always)]
fn beside(
    objects: &Roster<'_>,
    (number, address): (u32, usize),
    object: &dyn Reflect,
) -> Option<u32> {
    let bytes = i32::try_from(address_of(object).wrapping_sub(address) as isize).ok()?;
    let places = bytes.checked_div(i32::try_from(size_of_val(object)).ok()?)?;
    Some(number.wrapping_add_signed(places)).filter(|number| objects.has_at(*number, object))
}

fn index(objects: &Roster<'_>) -> HashTable<u32> {
    let mut table = HashTable::with_capacity(objects.entries().count());
    let hash = |number: &u32| hash_of(objects.at(*number).whole);
    objects.entries().for_each(|number| _ = table.insert_unique(hash(&number), number, hash));
    table
}

#[inline]
fn address_of(object: &dyn Reflect) -> usize {
    ptr::from_ref(object).addr()
}

/// Whoever wrote the data cannot choose addresses, so the hash needs no seed.
#[inline]
fn hash_of(object: &dyn Reflect) -> u64 {
    foldhash::quality::FixedState::default().hash_one(address_of(object))
}
