//! Collections that have been built. Those that only read the model are views, in `model`.

use alloc::{rc::Rc, vec::Vec};
use core::{cell::OnceCell, cmp::Ordering};

use hashbrown::{HashTable, hash_table::Entry};

use super::{Any, Data, Foreign, Seed, combine, hash_element, order_elements, same};
use crate::{Reason, eval::Try, limits, meta::CollectionKind};

/// Up to this many elements, scanning beats hashing.
const SMALL: usize = 8;

/// Elements in order, with a hash index that is made when it is first needed. `None` is null.
#[derive(Clone)]
pub struct Store<V> {
    items: Vec<Option<V>>,
    index: OnceCell<Index>,
    weight: usize,
}

/// The position at which each distinct element first occurs.
#[derive(Clone, Default)]
struct Index {
    seed: Seed,
    /// With each position a part of the hash, so that growing does not read the elements again.
    table: HashTable<(u32, u32)>,
    /// Whether an element has no hash, so that the table says nothing.
    scans: bool,
}

#[cfg_attr(not(debug_assertions), inline(always))]
fn widened(hash: u32) -> u64 {
    u64::from(hash) << 32 | u64::from(hash)
}

impl Index {
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn hash<'a, V: Data<'a>>(&self, element: Option<&V>) -> Option<u32> {
        let hash = element.map_or(0, |value| value.hash(&self.seed));
        (!self.scans && hash != Foreign::NO_HASH).then_some((hash ^ hash >> 32) as u32)
    }

    /// Notes that `element` is at `position`, unless it is at an earlier one, which is returned.
    #[inline]
    fn insert<'a, V: Data<'a>>(
        &mut self,
        items: &[Option<V>],
        element: Option<&V>,
        position: usize,
    ) -> Option<usize> {
        let Some(hash) = self.hash(element) else {
            self.scans = true;
            return items[..position].iter().position(|it| same(it.as_ref(), element, V::equal));
        };
        let is_equal = |&(at, other): &(u32, u32)| {
            other == hash && same(items[at as usize].as_ref(), element, V::equal)
        };
        match self.table.entry(widened(hash), is_equal, |entry| widened(entry.1)) {
            Entry::Occupied(first) => Some(first.get().0 as usize),
            Entry::Vacant(slot) => {
                slot.insert((position as u32, hash));
                None
            }
        }
    }
}

impl<V> Default for Store<V> {
    fn default() -> Self {
        Self { items: Vec::new(), index: OnceCell::new(), weight: 0 }
    }
}

impl<'a, V: Data<'a>> Store<V> {
    /// An empty store for about `size` elements.
    #[inline]
    pub fn with_room(size: Option<u128>) -> Self {
        let room = size.filter(|&size| size <= limits::ELEMENTS as u128).unwrap_or(0);
        Self { items: Vec::with_capacity(room as usize), ..Self::default() }
    }

    #[inline]
    pub fn items(&self) -> &[Option<V>] {
        &self.items
    }

    #[inline]
    pub fn push(&mut self, element: Option<V>) -> Try<()> {
        self.charge(element.as_ref())?;
        if let Some(index) = self.index.get_mut() {
            index.insert(&self.items, element.as_ref(), self.items.len());
        }
        self.items.push(element);
        Ok(())
    }

    /// Adds the element unless it is there already, and then says where.
    #[inline]
    pub fn insert(&mut self, element: Option<V>) -> Try<Option<usize>> {
        self.charge(element.as_ref())?;
        self.index();
        let earlier = match self.index.get_mut() {
            Some(index) => index.insert(&self.items, element.as_ref(), self.items.len()),
            None => self.find(element.as_ref(), V::equal),
        };
        match earlier {
            Some(_) => self.weight -= element.as_ref().map_or(1, V::weight),
            None => self.items.push(element),
        }
        Ok(earlier)
    }

    /// The position of the first element that equals `wanted`.
    #[inline]
    pub fn find<W: Data<'a>>(
        &self,
        wanted: Option<&W>,
        equal: impl Fn(&V, &W) -> bool,
    ) -> Option<usize> {
        let matches = |element: &Option<V>| same(element.as_ref(), wanted, &equal);
        let Some((index, hash)) = self.index().and_then(|it| Some((it, it.hash(wanted)?))) else {
            return self.items.iter().position(matches);
        };
        let found = index
            .table
            .find(widened(hash), |&(at, other)| other == hash && matches(&self.items[at as usize]));
        found.map(|&(at, _)| at as usize)
    }

    /// For the first occurrence of each element, how often it occurs; zero elsewhere.
    pub fn counts(&self) -> Vec<usize> {
        let mut counts = alloc::vec![0; self.items.len()];
        for (position, element) in self.items.iter().enumerate() {
            counts[self.find(element.as_ref(), V::equal).unwrap_or(position)] += 1;
        }
        counts
    }

    #[inline]
    fn charge(&mut self, element: Option<&V>) -> Try<()> {
        self.weight = self.weight.saturating_add(element.map_or(1, V::weight));
        if self.weight <= limits::ELEMENTS { Ok(()) } else { Err(Reason::TooLarge) }
    }

    #[inline]
    fn index(&self) -> Option<&Index> {
        (self.items.len() > SMALL).then(|| self.index.get_or_init(|| self.build_index()))
    }

    fn build_index(&self) -> Index {
        let table = HashTable::with_capacity(self.items.capacity());
        let mut index = Index { seed: Seed::default(), table, scans: false };
        for (position, element) in self.items.iter().enumerate() {
            index.insert(&self.items, element.as_ref(), position);
        }
        index
    }
}

/// A Set, Bag, Sequence or OrderedSet. Clones share their elements.
#[derive(Clone)]
pub struct Coll<V> {
    kind: CollectionKind,
    store: Rc<Store<V>>,
}

impl<'a, V: Data<'a>> Coll<V> {
    /// `store` has no duplicates if `kind` allows none.
    pub fn new(kind: CollectionKind, store: Store<V>) -> Self {
        Self { kind, store: Rc::new(store) }
    }

    pub fn of(kind: CollectionKind, elements: impl IntoIterator<Item = Option<V>>) -> Try<Self> {
        let mut collection = Self::new(kind, Store::default());
        collection.extend(elements)?;
        Ok(collection)
    }

    #[inline]
    pub fn kind(&self) -> CollectionKind {
        self.kind
    }

    #[inline]
    pub fn store(&self) -> &Store<V> {
        &self.store
    }

    #[inline]
    pub fn items(&self) -> &[Option<V>] {
        &self.store.items
    }

    pub fn into_items(self) -> Vec<Option<V>> {
        Rc::try_unwrap(self.store).map_or_else(|shared| shared.items.clone(), |store| store.items)
    }

    /// Adds in place when nothing else holds the elements, which keeps `iterate` linear.
    pub fn extend(&mut self, elements: impl IntoIterator<Item = Option<V>>) -> Try<()> {
        let (unique, store) = (self.kind.is_unique(), Rc::make_mut(&mut self.store));
        elements.into_iter().try_for_each(|element| {
            if unique { store.insert(element).map(drop) } else { store.push(element) }
        })
    }

    /// The same elements in a collection of another kind.
    pub fn into_kind(self, kind: CollectionKind) -> Try<Self> {
        let source = if kind.is_ordered() { self.arranged() } else { self };
        if kind.is_unique() && !source.kind.is_unique() {
            return Self::of(kind, source.into_items());
        }
        Ok(Self { kind, store: source.store })
    }

    /// The same collection, stored in the order in which its elements show.
    pub fn arranged(self) -> Self {
        let order = |a: &Option<V>, b: &Option<V>| order_elements(a.as_ref(), b.as_ref());
        if self.kind.is_ordered() || self.items().is_sorted_by(|a, b| order(a, b).is_le()) {
            return self;
        }
        let (kind, weight) = (self.kind, self.store.weight);
        let items = sort(self.into_items(), &order);
        Self::new(kind, Store { items, index: OnceCell::new(), weight })
    }

    /// Converts each element; `convert` keeps distinct elements distinct.
    pub fn map<W: Data<'a>>(self, mut convert: impl FnMut(V) -> W) -> Coll<W> {
        let Ok(converted) =
            self.try_map(|value| Ok::<W, core::convert::Infallible>(convert(value)));
        converted
    }

    pub fn try_map<W: Data<'a>, E>(
        self,
        mut convert: impl FnMut(V) -> Result<W, E>,
    ) -> Result<Coll<W>, E> {
        let (kind, weight) = (self.kind, self.store.weight);
        let items = self.into_items().into_iter().map(|item| item.map(&mut convert).transpose());
        Ok(Coll::new(
            kind,
            Store { items: items.collect::<Result<_, E>>()?, index: OnceCell::new(), weight },
        ))
    }

    pub fn equal_by<W: Data<'a>>(&self, other: &Coll<W>, equal: impl Fn(&V, &W) -> bool) -> bool {
        if self.kind != other.kind || self.items().len() != other.items().len() {
            return false;
        }
        if self.kind.is_ordered() {
            let mut pairs = self.items().iter().zip(other.items());
            return pairs.all(|(a, b)| same(a.as_ref(), b.as_ref(), &equal));
        }
        let mut left = self.store.counts();
        other.items().iter().all(|element| {
            let found = self.store.find(element.as_ref(), &equal);
            found.filter(|&at| left[at] > 0).map(|at| left[at] -= 1).is_some()
        })
    }
}

impl<'a, V: Data<'a>> Data<'a> for Coll<V> {
    const DETACHED: bool = V::DETACHED;

    fn equal(&self, other: &Self) -> bool {
        self.equal_by(other, V::equal)
    }

    fn hash(&self, seed: &Seed) -> u64 {
        let hashes = self.items().iter().map(|element| hash_element(element.as_ref(), seed));
        let add = |all: u64, one| match combine(seed, 0, one) {
            _ if self.kind.is_ordered() || all == Foreign::NO_HASH => combine(seed, all, one),
            Foreign::NO_HASH => Foreign::NO_HASH,
            one => all.wrapping_add(one),
        };
        combine(seed, self.kind as u64, hashes.fold(0, add))
    }

    fn order(&self, other: &Self) -> Ordering {
        let (a, b) = (self.clone().arranged(), other.clone().arranged());
        let pairs = a.items().iter().zip(b.items());
        let mut orders = pairs.map(|(a, b)| order_elements(a.as_ref(), b.as_ref()));
        orders.find(|order| order.is_ne()).unwrap_or(a.items().len().cmp(&b.items().len()))
    }

    fn into_any(self) -> Any<'a> {
        Any::Collection(self.map(V::into_any))
    }

    fn weight(&self) -> usize {
        self.store.weight + 1
    }
}

/// Sorts by the order in which the OCL values of the items show; those without one come last.
pub fn sort_by_value<'a, T, V: Data<'a>>(
    items: impl Iterator<Item = T>,
    value: impl Fn(&T) -> Option<V>,
) -> impl Iterator<Item = T> {
    let keyed = items.map(|item| (value(&item), item)).collect();
    let sorted = sort(keyed, &|a: &(Option<V>, T), b| order_elements(a.0.as_ref(), b.0.as_ref()));
    sorted.into_iter().map(|(_, item)| item)
}

/// A stable merge sort. The standard one may panic on an order that is not total, such as a
/// user's `PartialOrd`, or objects with and without ids.
pub fn sort<T>(mut items: Vec<T>, order: &impl Fn(&T, &T) -> Ordering) -> Vec<T> {
    if items.len() < 2 {
        return items;
    }
    let mut sorted = Vec::with_capacity(items.len());
    let mut right = sort(items.split_off(items.len() / 2), order).into_iter().peekable();
    for item in sort(items, order) {
        while let Some(less) = right.next_if(|next| order(next, &item).is_lt()) {
            sorted.push(less);
        }
        sorted.push(item);
    }
    sorted.extend(right);
    sorted
}
