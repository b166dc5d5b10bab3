//! Collections as values: those that have been built, and the ends of resolved links.

use alloc::{rc::Rc, vec::Vec};
use core::cmp::Ordering;

use super::{
    Any, Element, Hashing, Instance, Store, any::hash_element, order_elements, recycle::recycled,
    same, sort,
};
use crate::{
    context::Cx,
    meta::CollectionKind,
    outcome::{Flow, Try},
};

/// A Set, Bag, Sequence or OrderedSet. Clones share their elements.
#[derive(Clone)]
pub struct Coll<'a> {
    kind: CollectionKind,
    elements: Elements<'a>,
}

#[derive(Clone)]
enum Elements<'a> {
    Built(Rc<Store<'a>>),
    Linked(Linked<'a>),
}

/// Some objects of the scope, by their numbers.
#[derive(Clone, Copy)]
pub struct Linked<'a> {
    pub numbers: &'a [u32],
    pub objects: &'a Vec<Instance<'a>>,
    /// Whether none of them equals an object of the scope that has another number.
    pub distinct: bool,
}

impl<'a> Coll<'a> {
    #[inline]
    pub fn linked(kind: CollectionKind, linked: Linked<'a>) -> Self {
        Self { kind, elements: Elements::Linked(linked) }
    }

    /// `store` has no duplicates if `kind` allows none.
    pub fn new(kind: CollectionKind, store: Store<'a>) -> Self {
        Self { kind, elements: Elements::Built(Rc::new(store)) }
    }

    #[inline]
    pub fn empty(kind: CollectionKind) -> Self {
        Self::linked(kind, Linked { numbers: &[], objects: const { &Vec::new() }, distinct: true })
    }

    pub fn of(
        kind: CollectionKind,
        elements: impl IntoIterator<Item = Element<'a>>,
        cx: Cx<'a>,
    ) -> Try<Self> {
        let mut builder = Builder::new(cx);
        for element in elements {
            builder.add(element, kind.is_unique())?;
        }
        Ok(builder.finish(kind))
    }

    #[inline]
    pub fn kind(&self) -> CollectionKind {
        self.kind
    }

    #[inline]
    pub fn len(&self) -> usize {
        match &self.elements {
            Elements::Built(store) => store.items.len(),
            Elements::Linked(linked) => linked.numbers.len(),
        }
    }

    #[inline]
    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    #[inline]
    pub(super) fn weight(&self) -> usize {
        match &self.elements {
            Elements::Built(store) => store.weight,
            Elements::Linked(linked) => linked.numbers.len(),
        }
    }

    /// The element at a position that is less than `len`.
    pub fn at(&self, position: usize) -> Element<'a> {
        match &self.elements {
            Elements::Built(store) => store.items[position].clone(),
            Elements::Linked(_) => self.object_at(position).map(Any::Object),
        }
    }

    /// As `at`, for a collection of objects.
    #[inline]
    pub fn object_at(&self, position: usize) -> Option<Instance<'a>> {
        match &self.elements {
            Elements::Built(store) => match store.items.get(position)? {
                Some(Any::Object(object)) => Some(*object),
                _ => None,
            },
            Elements::Linked(linked) => {
                linked.objects.get(*linked.numbers.get(position)? as usize).copied()
            }
        }
    }

    pub fn iter(&self) -> impl DoubleEndedIterator<Item = Element<'a>> {
        (0..self.len()).map(|position| self.at(position))
    }

    pub fn includes(&self, wanted: &Element<'a>, cx: Cx<'a>) -> bool {
        match (&self.elements, wanted) {
            (Elements::Built(store), _) => store.find(wanted, cx).is_some(),
            (_, Some(Any::Object(object))) if let Some(known) = self.links_to(*object) => known,
            _ => self.iter().any(|element| same(&element, wanted, cx)),
        }
    }

    /// Answers `includes` for an object of the scope, if its number tells.
    #[inline]
    pub fn links_to(&self, object: Instance<'a>) -> Option<bool> {
        let Elements::Linked(Linked { numbers, objects, distinct: true }) = self.elements else {
            return None;
        };
        Some(numbers.contains(&object.number_in(objects)?))
    }

    /// Whether `includes` takes constant time.
    #[inline]
    pub fn is_indexed(&self) -> bool {
        matches!(self.elements, Elements::Built(_)) || self.len() <= 32
    }

    /// The same collection, ready for so many calls of `includes`.
    pub fn indexed(self, searches: usize) -> Self {
        if self.is_indexed() || searches <= 2 {
            self
        } else {
            Self { kind: self.kind, elements: Elements::Built(self.store()) }
        }
    }

    /// The elements, with an index to find them by.
    pub fn store(&self) -> Rc<Store<'a>> {
        match &self.elements {
            Elements::Built(store) => store.clone(),
            Elements::Linked(_) => Rc::new(Store::of(self.iter().collect(), self.len())),
        }
    }

    /// Adds in place when nothing else holds the elements, which keeps `iterate` linear.
    pub fn extend(self, elements: impl IntoIterator<Item = Element<'a>>, cx: Cx<'a>) -> Try<Self> {
        let kind = self.kind;
        let mut store = match self.elements {
            Elements::Built(store) => store,
            Elements::Linked(_) => self.store(),
        };
        let own = Rc::make_mut(&mut store);
        for element in elements {
            if kind.is_unique() {
                own.insert(element, cx).map(drop)
            } else {
                own.push(element, cx)
            }?;
        }
        Ok(Self { kind, elements: Elements::Built(store) })
    }

    /// The same elements in a collection of another kind.
    pub fn into_kind(self, kind: CollectionKind, cx: Cx<'a>) -> Try<Self> {
        let source = if kind.is_ordered() { self.arranged(cx) } else { self };
        if kind.is_unique() && !source.kind.is_unique() && source.len() > 1 {
            return Self::of(kind, source.iter(), cx);
        }
        Ok(Self { kind, ..source })
    }

    /// The same collection, stored in the order in which its elements show.
    pub fn arranged(self, cx: Cx<'a>) -> Self {
        if self.kind.is_ordered()
            || self.iter().is_sorted_by(|a, b| order_elements(a, b, cx).is_le())
        {
            return self;
        }
        let store = self.store();
        let order = sort(self.len(), &|a, b| order_elements(&store.items[a], &store.items[b], cx));
        let items = order.into_iter().map(|at| store.items[at].clone());
        Self::new(self.kind, Store::of(items.collect(), store.weight))
    }

    /// Converts each element that is not null; `convert` keeps distinct elements distinct.
    pub fn map(&self, convert: &mut dyn FnMut(Any<'a>) -> Try<Any<'a>>) -> Try<Self> {
        let items = self.iter().map(|item| item.map(&mut *convert).transpose());
        Ok(Self::new(self.kind, Store::of(items.collect::<Try<_>>()?, self.weight())))
    }

    /// Visits what is left after flattening. `ordered` says that its order can show.
    pub fn leaves(
        &self,
        ordered: bool,
        cx: Cx<'a>,
        f: &mut dyn FnMut(Element<'a>) -> Flow,
    ) -> Flow {
        let all = if ordered { self.clone().arranged(cx) } else { self.clone() };
        all.iter().try_for_each(|element| match element {
            Some(Any::Collection(nested)) => nested.leaves(ordered, cx, f),
            leaf => f(leaf),
        })
    }

    pub fn equal(&self, other: &Self, cx: Cx<'a>) -> bool {
        if self.kind != other.kind || self.len() != other.len() {
            return false;
        }
        if self.kind.is_ordered() {
            return self.iter().zip(other.iter()).all(|(a, b)| same(&a, &b, cx));
        }
        let store = self.store();
        let mut left = store.counts(cx);
        other.iter().all(|element| {
            store.find(&element, cx).filter(|&at| left[at] > 0).map(|at| left[at] -= 1).is_some()
        })
    }

    pub(super) fn hash(&self, hashing: &mut Hashing<'_>, cx: Cx<'a>) -> u64 {
        self.iter().fold(self.kind as u64, |all, element| {
            let one = hash_element(&element, hashing, cx);
            if self.kind.is_ordered() {
                hashing.of((all, one))
            } else {
                all.wrapping_add(hashing.of(one))
            }
        })
    }

    pub(super) fn order(&self, other: &Self, cx: Cx<'a>) -> Ordering {
        let (a, b) = (self.clone().arranged(cx), other.clone().arranged(cx));
        let mut orders = a.iter().zip(b.iter()).map(|(a, b)| order_elements(&a, &b, cx));
        orders.find(|order| order.is_ne()).unwrap_or(a.len().cmp(&b.len()))
    }
}

/// The memory of a heavier collection is given back.
const RECYCLED_WEIGHT: usize = 1024;

/// Builds a collection.
pub struct Builder<'a> {
    store: Option<Rc<Store<'a>>>,
    cx: Cx<'a>,
}

impl<'a> Builder<'a> {
    #[inline]
    pub fn new(cx: Cx<'a>) -> Self {
        Self { store: None, cx }
    }

    fn unused(cx: Cx<'a>) -> Rc<Store<'a>> {
        let mut store = recycled(cx).stores.take();
        Rc::make_mut(&mut store).clear();
        store
    }

    /// Adds the element; with `unique`, only if it is new. Tells whether it was added.
    pub fn add(&mut self, element: Element<'a>, unique: bool) -> Try<bool> {
        let cx = self.cx;
        let store = Rc::make_mut(self.store.get_or_insert_with(|| Self::unused(cx)));
        if unique {
            Ok(store.insert(element, cx)?.is_none())
        } else {
            store.push(element, cx).map(|()| true)
        }
    }

    pub fn finish(self, kind: CollectionKind) -> Coll<'a> {
        let Some(store) = self.store else { return Coll::empty(kind) };
        if store.weight <= RECYCLED_WEIGHT {
            recycled(self.cx).stores.remember(&store);
        }
        Coll { kind, elements: Elements::Built(store) }
    }
}
