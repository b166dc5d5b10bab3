//! The elements of a built collection, with the hash index that finds them.

use alloc::vec::Vec;
use core::{cell::OnceCell, cmp::Ordering};

use super::{Any, Element, Hashing, Met, Positions, any::hash_element, same};
use crate::{
    Reason,
    context::{Cx, Seed},
    limits,
    outcome::Try,
};

/// Up to this many elements, scanning beats hashing.
const SMALL: usize = 8;

/// Elements in order, with a hash index that is made when it is first needed.
#[derive(Clone, Default)]
pub struct Store<'a> {
    pub(super) items: Vec<Element<'a>>,
    index: OnceCell<ElementIndex>,
    pub(super) weight: usize,
}

/// The position at which each distinct element first occurs.
#[derive(Clone, Default)]
pub(super) struct ElementIndex {
    seed: Seed,
    table: Positions,
    met: Met,
}

/// Each method gives `None` if the hashes could mislead, so that the list has to be scanned.
impl ElementIndex {
    /// Empties it, and makes room for so many elements.
    pub fn reset(&mut self, room: usize) {
        self.met = Met::default();
        self.table.reset(room);
    }

    /// The hash, and all that the table and the element have met.
    #[inline]
    fn hash(&self, hash: impl FnOnce(&mut Hashing<'_>) -> u64) -> (u64, Met) {
        let mut hashing = Hashing { met: self.met, ..Hashing::new(&self.seed) };
        (hash(&mut hashing), hashing.met)
    }

    /// Notes the position of an element, unless an earlier one is equal, and then says where.
    #[inline]
    pub fn add(
        &mut self,
        position: usize,
        hash: impl FnOnce(&mut Hashing<'_>) -> u64,
        is_equal: impl Fn(usize) -> bool,
    ) -> Option<Option<usize>> {
        let (hash, met) = self.met.agree().then(|| self.hash(hash))?;
        self.met = met;
        let insert = || self.table.insert(hash, position as u32, |at| is_equal(at as usize));
        Some(met.agree().then(insert)?.map(|at| at as usize))
    }

    #[inline]
    pub fn find(
        &self,
        hash: impl FnOnce(&mut Hashing<'_>) -> u64,
        is_equal: impl Fn(usize) -> bool,
    ) -> Option<Option<usize>> {
        let (hash, met) = self.hash(hash);
        met.agree().then(|| Some(self.table.find(hash, |at| is_equal(at as usize))? as usize))
    }
}

impl<'a> Store<'a> {
    /// For elements that weigh `weight` together.
    pub(super) fn of(items: Vec<Element<'a>>, weight: usize) -> Self {
        Self { items, index: OnceCell::new(), weight }
    }

    pub fn items(&self) -> &[Element<'a>] {
        &self.items
    }

    pub(super) fn clear(&mut self) {
        self.items.clear();
        self.index.take();
        self.weight = 0;
    }

    #[inline]
    pub fn push(&mut self, element: Element<'a>, cx: Cx<'a>) -> Try<()> {
        self.charge(&element)?;
        if let Some(index) = self.index.get_mut() {
            let is_equal = |at: usize| same(&self.items[at], &element, cx);
            index.add(self.items.len(), |it| hash_element(&element, it, cx), is_equal);
        }
        self.items.push(element);
        Ok(())
    }

    /// Adds the element unless it is there already, and then says where.
    pub fn insert(&mut self, element: Element<'a>, cx: Cx<'a>) -> Try<Option<usize>> {
        self.index(cx);
        let is_equal = |at: usize| same(&self.items[at], &element, cx);
        let hash = |hashing: &mut Hashing<'_>| hash_element(&element, hashing, cx);
        let known = self.index.get_mut().and_then(|it| it.add(self.items.len(), hash, is_equal));
        let earlier = known.unwrap_or_else(|| self.scan(&element, cx));
        if earlier.is_none() {
            if let Err(reason) = self.charge(&element) {
                self.index.take();
                return Err(reason);
            }
            self.items.push(element);
        }
        Ok(earlier)
    }

    /// The position of the first element that equals `wanted`.
    pub fn find(&self, wanted: &Element<'a>, cx: Cx<'a>) -> Option<usize> {
        let is_equal = |at: usize| same(&self.items[at], wanted, cx);
        let known = self
            .index(cx)
            .and_then(|index| index.find(|it| hash_element(wanted, it, cx), is_equal));
        known.unwrap_or_else(|| self.scan(wanted, cx))
    }

    fn scan(&self, wanted: &Element<'a>, cx: Cx<'a>) -> Option<usize> {
        self.items.iter().position(|element| same(element, wanted, cx))
    }

    /// For the first occurrence of each element, how often it occurs; zero elsewhere.
    pub fn counts(&self, cx: Cx<'a>) -> Vec<usize> {
        let mut counts = alloc::vec![0; self.items.len()];
        for (position, element) in self.items.iter().enumerate() {
            counts[self.find(element, cx).unwrap_or(position)] += 1;
        }
        counts
    }

    #[inline]
    fn charge(&mut self, element: &Element<'a>) -> Try<()> {
        self.weight = self.weight.saturating_add(element.as_ref().map_or(1, Any::weight));
        if self.weight <= limits::ELEMENTS { Ok(()) } else { Err(Reason::TooLarge) }
    }

    #[inline]
    fn index(&self, cx: Cx<'a>) -> Option<&ElementIndex> {
        (self.items.len() > SMALL).then(|| self.index.get_or_init(|| self.build_index(cx)))
    }

    fn build_index(&self, cx: Cx<'a>) -> ElementIndex {
        let mut index = ElementIndex::default();
        index.reset(self.items.capacity());
        for (position, element) in self.items.iter().enumerate() {
            let is_equal = |at: usize| same(&self.items[at], element, cx);
            index.add(position, |it| hash_element(element, it, cx), is_equal);
        }
        index
    }
}

/// The positions `0..count` in a stable order. The standard sort may panic on an order that is not
/// total, such as a user's `PartialOrd`, or objects with and without ids.
pub fn sort(count: usize, order: &dyn Fn(usize, usize) -> Ordering) -> Vec<usize> {
    let mut from: Vec<_> = (0..count).collect();
    if (1..count).all(|next| order(next, next - 1).is_ge()) {
        return from;
    }
    let mut to = Vec::with_capacity(count);
    let mut width = 1;
    while width < count {
        for run in from.chunks(2 * width) {
            let (left, right) = run.split_at(width.min(run.len()));
            let mut right = right.iter().copied().peekable();
            for &item in left {
                while let Some(less) = right.next_if(|&next| order(next, item).is_lt()) {
                    to.push(less);
                }
                to.push(item);
            }
            to.extend(right);
        }
        core::mem::swap(&mut from, &mut to);
        to.clear();
        width *= 2;
    }
    from
}
