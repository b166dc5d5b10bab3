//! A hash index into a list that is kept elsewhere.

use hashbrown::{HashTable, hash_table::Entry};

/// Each position has a part of its hash beside it. So growing does not read the list, and a search
/// reads little but the element that it finds.
#[derive(Clone, Default)]
pub struct Positions(HashTable<(Short, u32)>);

/// That part of a hash.
#[derive(Clone, Copy, PartialEq)]
struct Short(u32);

impl From<u64> for Short {
    #[inline]
    fn from(hash: u64) -> Self {
        Self(hash as u32)
    }
}

impl Short {
    /// The table takes its bits from both ends.
    #[inline]
    fn widened(self) -> u64 {
        u64::from(self.0) << 32 | u64::from(self.0)
    }
}

impl Positions {
    pub fn with_capacity(capacity: usize) -> Self {
        Self(HashTable::with_capacity(capacity))
    }

    /// Empties it, and makes room for so many positions.
    pub fn reset(&mut self, room: usize) {
        self.0.clear();
        self.0.reserve(room, |it| it.0.widened());
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    /// In no order.
    pub fn iter(&self) -> impl Iterator<Item = u32> {
        self.0.iter().map(|entry| entry.1)
    }

    #[inline]
    pub fn find(&self, hash: u64, is_wanted: impl Fn(u32) -> bool) -> Option<u32> {
        let hash = Short::from(hash);
        Some(self.0.find(hash.widened(), |it| it.0 == hash && is_wanted(it.1))?.1)
    }

    /// Adds `position` unless an equal element has one, which it then gives.
    #[inline]
    pub fn insert(
        &mut self,
        hash: u64,
        position: u32,
        is_equal: impl Fn(u32) -> bool,
    ) -> Option<u32> {
        let hash = Short::from(hash);
        match self.0.entry(hash.widened(), |it| it.0 == hash && is_equal(it.1), |it| it.0.widened())
        {
            Entry::Occupied(known) => Some(known.get().1),
            Entry::Vacant(gap) => {
                gap.insert((hash, position));
                None
            }
        }
    }
}
