//! Finding objects by ids that fit 64 bits.

use alloc::{vec, vec::Vec};

use hashbrown::{HashTable, hash_table::Entry};

use super::NONE;
use crate::context::Seed;

#[derive(Default)]
pub(super) struct Integers {
    /// Whether the ids whose highest bit is set are negative, once there is one.
    is_signed: Option<bool>,
    /// For ids that lie close together, the numbers by the distance from the least.
    dense: Vec<u32>,
    least: u64,
    /// Otherwise each id with its number, and their positions by hash.
    all: Vec<Numbered>,
    positions: HashTable<u32>,
    seed: Seed,
    pub has_duplicates: bool,
}

#[derive(Clone, Copy)]
#[repr(Rust, packed(4))]
struct Numbered {
    id: u64,
    number: u32,
}

impl Integers {
    /// Whether this list is the place for an id that `i64` or `u64` has.
    #[inline]
    pub fn takes(&self, id: i128) -> bool {
        id as i64 >= 0 || self.is_signed.is_none_or(|is_signed| is_signed == (id < 0))
    }

    /// Whether it is the place for all ids of `i64`, or else of `u64`.
    pub fn takes_all(&self, is_signed: bool) -> bool {
        self.is_signed != Some(!is_signed)
    }

    /// Adds the id of the object with this number, which is one of `count`.
    #[inline]
    pub fn add(&mut self, id: i128, number: u32, count: usize) {
        if self.all.is_empty() {
            self.all.reserve_exact(count);
        }
        if (id as i64) < 0 {
            self.is_signed = Some(id < 0);
        }
        self.all.push(Numbered { id: id as u64, number });
    }

    /// Makes the ids ready to be found.
    pub fn finish(&mut self) {
        let Self { all, positions, seed, .. } = self;
        let sign = u64::from(self.is_signed == Some(true)) << 63;
        let (mut least, mut greatest) = (u64::MAX, 0);
        let is_close = |it: &Numbered| {
            (least, greatest) = (least.min(it.id ^ sign), greatest.max(it.id ^ sign));
            (greatest - least) / 4 < all.len() as u64
        };
        if !all.is_empty() && all.iter().all(is_close) {
            (self.least, self.dense) = (least ^ sign, vec![NONE; (greatest - least) as usize + 1]);
            for it in core::mem::take(all) {
                let first = &mut self.dense[it.id.wrapping_sub(self.least) as usize];
                self.has_duplicates |= *first != NONE;
                *first = it.number.min(*first);
            }
            return;
        }
        *positions = HashTable::with_capacity(all.len());
        let id = |at: &u32| all[*at as usize].id;
        let hash = |at: &u32| seed.hash_one(id(at));
        for at in 0..all.len() as u32 {
            match positions.entry(hash(&at), |other| id(other) == id(&at), hash) {
                Entry::Occupied(_) => self.has_duplicates = true,
                Entry::Vacant(slot) => _ = slot.insert(at),
            }
        }
    }

    /// Writes to `found` the number of the first object with each id, or `NONE`. They are given
    /// by their lower 64 bits, which tell apart the ids that the list `takes`.
    pub fn find(&self, ids: &[u64], found: &mut [u32]) {
        let wanted = ids.iter().copied().zip(found);
        if !self.dense.is_empty() {
            for (id, found) in wanted {
                let at = usize::try_from(id.wrapping_sub(self.least)).ok();
                *found = at.and_then(|at| self.dense.get(at)).map_or(NONE, |number| *number);
            }
            return;
        }
        // Data is often sorted by a key, so the latest that was found and the next are tried first.
        let (all, mut near) = (&*self.all, &self.all[..0]);
        let sorted = if self.has_duplicates { &[] } else { all };
        for (id, found) in wanted {
            *found = match near {
                [same, ..] if { same.id } == id => same.number,
                [_, next, ..] if { next.id } == id => {
                    near = &near[1..];
                    next.number
                }
                _ => {
                    let is_equal = |at: &u32| all[*at as usize].id == id;
                    self.positions.find(self.seed.hash_one(id), is_equal).map_or(NONE, |&at| {
                        near = sorted.get(at as usize..).unwrap_or(&[]);
                        all[at as usize].number
                    })
                }
            };
        }
    }
}
