//! Which row of a table an object has.

use alloc::{vec, vec::Vec};

use super::extent::Extent;

/// Rows go by number if the objects lie close together, or in so small a part of the scope that the
/// empty rows do not matter. Otherwise they go by position, which a bit for each number and a
/// running count tell in constant time.
#[derive(Default)]
pub(super) struct Rows {
    first: u32,
    /// The same if rows go by number. Otherwise it is so far from every number that none has a row.
    origin: u32,
    count: usize,
    /// For each 32 numbers, their bits and the rows before them. Empty if rows go by number.
    blocks: Vec<(u32, u32)>,
}

impl Rows {
    pub fn of(extent: &Extent) -> Self {
        let (Some(first), Some(last)) = (extent.runs.first(), extent.runs.last()) else {
            return Self::default();
        };
        let (first, span) = (first.start, (last.end - first.start) as usize);
        if span <= 2 * extent.count || span <= extent.scope_size / 16 {
            return Self { first, origin: first, count: span, blocks: Vec::new() };
        }
        let mut blocks = vec![(0, 0); span.div_ceil(32)];
        for (row, number) in (0..).zip(extent.numbers()).map(|(row, number)| (row, number - first))
        {
            let (bits, before) = &mut blocks[number as usize / 32];
            *before = if *bits == 0 { row } else { *before };
            *bits |= 1 << (number % 32);
        }
        Self { first, origin: 1 << 31, count: extent.count, blocks }
    }

    pub fn count(&self) -> usize {
        self.count
    }

    /// As `get` if rows go by number, and else beyond the last.
    #[inline]
    pub fn by_number(&self, number: u32) -> usize {
        number.wrapping_sub(self.origin) as usize
    }

    /// It may be beyond the last for an object that has none.
    #[inline]
    pub fn get(&self, number: u32) -> usize {
        let distance = number.wrapping_sub(self.first) as usize;
        if self.blocks.is_empty() {
            return distance;
        }
        match self.blocks.get(distance / 32) {
            Some(&(bits, before)) if bits >> (distance % 32) & 1 != 0 => {
                (before + (bits & ((1 << (distance % 32)) - 1)).count_ones()) as usize
            }
            _ => self.count,
        }
    }

    #[inline]
    pub fn find(&self, number: u32) -> Option<usize> {
        Some(self.get(number)).filter(|row| *row < self.count)
    }
}
