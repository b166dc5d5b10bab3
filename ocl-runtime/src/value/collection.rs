//! Collections as values: those that have been built, and the ends of resolved links.

use alloc::{rc::Rc, vec::Vec};
use core::cmp::Ordering;

use super::{
    Any, Builder, Cursor, Element, Handle, Hashing, Instance, Linked, Roster, Store,
    any::hash_element, group::Group, order_elements, same, sort,
};
use crate::{
    context::Cx,
    memory::Strip,
    meta::CollectionKind,
    outcome::{Flow, Try},
};

/// A Set, Bag, Sequence or OrderedSet. Clones share their elements.
#[derive(Clone)]
pub struct Coll<'a> {
    kind: CollectionKind,
    /// As that of `Linked`. It is here so that the variants overlap only in whole words.
    flags: u16,
    elements: Elements<'a>,
}

#[derive(Clone)]
enum Elements<'a> {
    Built(Rc<Store<'a>>),
    Linked(&'a [u32], &'a Roster<'a>),
    /// What a search most often finds, which needs no heap.
    One(Handle<'a>),
    Objects(Rc<Group<'a>>),
}

impl<'a> Coll<'a> {
    #[inline]
    pub fn linked(kind: CollectionKind, linked: Linked<'a>) -> Self {
        Self {
            kind,
            flags: linked.flags,
            elements: Elements::Linked(linked.numbers, linked.objects),
        }
    }

    /// The same objects by numbers, which the arena keeps if the scope does not have them so.
    pub fn to_linked(&self, cx: Cx<'a>) -> Linked<'a> {
        if let Elements::Linked(numbers, objects) = self.elements {
            return Linked { numbers, objects, flags: self.flags };
        }
        let (mut numbers, mut objects) = (Vec::new(), Roster::NEW);
        for object in (0..self.len()).map(|at| self.object_at(at)) {
            let number = objects.len() as u32;
            let add = |it: Instance<'a>| objects.push(Strip::one(it.whole), it.way);
            numbers
                .push(object.map(Handle::instance).and_then(add).map_or(Linked::NULL, |_| number));
        }
        let (numbers, objects) = cx.arena.keep((numbers, objects));
        Linked { numbers, objects, flags: 0 }
    }

    /// `store` has no duplicates if `kind` allows none.
    pub fn new(kind: CollectionKind, store: Store<'a>) -> Self {
        Self::of_store(kind, Rc::new(store))
    }

    #[inline]
    pub(super) fn of_group(kind: CollectionKind, group: Rc<Group<'a>>) -> Self {
        Self { kind, flags: 0, elements: Elements::Objects(group) }
    }

    #[inline]
    pub(super) fn of_store(kind: CollectionKind, store: Rc<Store<'a>>) -> Self {
        Self { kind, flags: 0, elements: Elements::Built(store) }
    }

    #[inline]
    pub(super) fn one(kind: CollectionKind, only: Handle<'a>) -> Self {
        Self { kind, flags: 0, elements: Elements::One(only) }
    }

    #[inline]
    pub fn empty(kind: CollectionKind) -> Self {
        Self::linked(kind, Linked::EMPTY)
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

    #[cfg_attr(not(debug_assertions), inline)]
    pub fn len(&self) -> usize {
        match &self.elements {
            Elements::Built(store) => store.items.len(),
            Elements::Linked(numbers, _) => numbers.len(),
            Elements::One(_) => 1,
            Elements::Objects(group) => group.handles.len(),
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
            _ => self.len(),
        }
    }

    /// The element at a position that is less than `len`.
    pub fn at(&self, position: usize) -> Element<'a> {
        match &self.elements {
            Elements::Built(store) => store.items[position].clone(),
            _ => self.object_at(position).map(|it| Any::Object(it.instance_inline())),
        }
    }

    /// As `at`, for a collection of objects.
    #[inline]
    pub(super) fn object_at(&self, position: usize) -> Option<Handle<'a>> {
        match &self.elements {
            Elements::Built(store) => match store.items.get(position)? {
                Some(Any::Object(object)) => Some(Handle::from(*object)),
                _ => None,
            },
            Elements::Linked(numbers, objects) => {
                Linked { numbers, objects, flags: self.flags }.object(*numbers.get(position)?)
            }
            Elements::One(only) => Some(*only),
            Elements::Objects(group) => group.handles.get(position).copied(),
        }
    }

    /// The elements for a loop, which then need not ask again how they are held.
    #[cfg_attr(not(debug_assertions), inline)]
    pub fn cursor(&self) -> Cursor<'_, 'a> {
        let mut cursor = Cursor { linked: Linked::EMPTY, objects: &[], items: &[] };
        match &self.elements {
            Elements::Linked(numbers, objects) => {
                cursor.linked = Linked { numbers, objects, flags: self.flags }
            }
            Elements::One(only) => cursor.objects = core::slice::from_ref(only),
            Elements::Objects(group) => cursor.objects = &group.handles,
            Elements::Built(store) => cursor.items = &store.items,
        }
        cursor
    }

    pub fn iter(&self) -> impl DoubleEndedIterator<Item = Element<'a>> {
        (0..self.len()).map(|position| self.at(position))
    }

    pub fn includes(&self, wanted: &Element<'a>, cx: Cx<'a>) -> bool {
        match (&self.elements, wanted) {
            (Elements::Built(store), _) => store.find(wanted, cx).is_some(),
            (_, Some(Any::Object(object))) => self.includes_object(Handle::from(*object), cx),
            (Elements::Objects(_), None) => false,
            _ => self.iter().any(|element| same(&element, wanted, cx)),
        }
    }

    pub fn includes_object(&self, wanted: Handle<'a>, cx: Cx<'a>) -> bool {
        match &self.elements {
            Elements::Built(store) => {
                store.find(&Some(Any::Object(wanted.instance())), cx).is_some()
            }
            Elements::Objects(group) => group.includes(wanted, cx),
            Elements::One(only) => only.equal(wanted, cx),
            Elements::Linked(numbers, objects) => {
                let linked = Linked { numbers, objects, flags: self.flags };
                let is_equal = |it: &u32| linked.object(*it).is_some_and(|it| it.equal(wanted, cx));
                linked.includes(wanted, cx).unwrap_or_else(|| numbers.iter().any(is_equal))
            }
        }
    }

    /// Whether `includes` takes constant time.
    #[inline]
    pub fn is_indexed(&self) -> bool {
        !matches!(self.elements, Elements::Linked(numbers, _) if numbers.len() > Linked::SHORT)
    }

    /// The same collection, ready for so many calls of `includes`.
    pub fn indexed(self, searches: usize) -> Self {
        if self.is_indexed() || searches <= 2 {
            self
        } else {
            Self::of_store(self.kind, self.store())
        }
    }

    /// Its elements that are among `others`, or with `false` those that are not, as a `kind`.
    pub fn among(
        &self,
        others: &Self,
        wanted: bool,
        kind: CollectionKind,
        cx: Cx<'a>,
    ) -> Try<Self> {
        let (others, mut kept) = (others.clone().indexed(self.len()), Builder::new(cx));
        for position in 0..self.len() {
            let is_among = match self.object_at(position) {
                Some(object) => others.includes_object(object, cx),
                None => others.includes(&self.at(position), cx),
            };
            if is_among == wanted {
                kept.add_from(self, position, false)?;
            }
        }
        Ok(kept.finish(kind))
    }

    /// Whether it is known to have nothing but objects and nulls.
    pub fn is_of_objects(&self) -> bool {
        !matches!(self.elements, Elements::Built(_))
    }

    /// The elements, with an index to find them by.
    pub fn store(&self) -> Rc<Store<'a>> {
        match &self.elements {
            Elements::Built(store) => store.clone(),
            _ => Rc::new(Store::of(self.iter().collect(), self.len())),
        }
    }

    /// Adds in place when nothing else holds the elements, which keeps `iterate` linear.
    pub fn extend(self, elements: impl IntoIterator<Item = Element<'a>>, cx: Cx<'a>) -> Try<Self> {
        let kind = self.kind;
        let mut store = match self.elements {
            Elements::Built(store) => store,
            _ => self.store(),
        };
        let own = Rc::make_mut(&mut store);
        for element in elements {
            if kind.is_unique() {
                own.insert(element, cx).map(drop)
            } else {
                own.push(element, cx)
            }?;
        }
        Ok(Self { kind, flags: 0, elements: Elements::Built(store) })
    }

    /// The same elements in a collection of another kind.
    #[cfg_attr(not(debug_assertions), inline)]
    pub fn into_kind(self, kind: CollectionKind, cx: Cx<'a>) -> Try<Self> {
        if kind == CollectionKind::Bag || self.len() < 2 {
            Ok(Self { kind, ..self })
        } else {
            self.rebuilt(kind, cx)
        }
    }

    fn rebuilt(self, kind: CollectionKind, cx: Cx<'a>) -> Try<Self> {
        let source = if kind.is_ordered() { self.arranged(cx) } else { self };
        if kind.is_unique() && !source.kind.is_unique() && source.len() > 1 {
            return source.picked(kind, 0..source.len(), true, cx);
        }
        Ok(Self { kind, ..source })
    }

    /// The elements at these positions; with `unique`, the first of each group of equal ones.
    fn picked(
        &self,
        kind: CollectionKind,
        positions: impl IntoIterator<Item = usize>,
        unique: bool,
        cx: Cx<'a>,
    ) -> Try<Self> {
        let mut built = Builder::new(cx);
        for position in positions {
            built.add_from(self, position, unique)?;
        }
        Ok(built.finish(kind))
    }

    /// The same collection, stored in the order in which its elements show.
    pub fn arranged(self, cx: Cx<'a>) -> Self {
        if self.kind.is_ordered()
            || self.len() < 2
            || self.iter().is_sorted_by(|a, b| order_elements(a, b, cx).is_le())
        {
            return self;
        }
        let store = self.store();
        let order = sort(self.len(), &|a, b| order_elements(&store.items[a], &store.items[b], cx));
        let items = order.into_iter().map(|at| store.items[at].clone());
        Self::new(self.kind, Store::of(items.collect(), store.weight))
    }

    /// The same elements as a `kind` that allows them all. `order` has the position of each.
    pub fn reordered(self, kind: CollectionKind, order: &[usize], cx: Cx<'a>) -> Try<Self> {
        if order.is_sorted() {
            return Ok(Self { kind, ..self });
        }
        self.picked(kind, order.iter().copied(), false, cx)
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
