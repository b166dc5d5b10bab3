//! The objects of one class and its subclasses.

use alloc::{boxed::Box, vec::Vec};
use core::cell::OnceCell;

use hashbrown::{HashTable, hash_table::Entry};

use super::{Scope, ids::Ids, links::Links};
use crate::{
    context::{Cx, HashMap, Seed},
    meta::Class,
    value::{Hashing, Instance},
};

pub(super) struct Extent {
    pub class: &'static Class,
    /// Ascending.
    pub numbers: Vec<u32>,
    ids: OnceCell<Ids>,
    distinct: OnceCell<bool>,
    equals: OnceCell<Equals>,
    by_place: OnceCell<HashMap<u64, u32>>,
    /// One for each property, then one for each definition.
    links: Box<[OnceCell<Box<Links>>]>,
}

/// The first of each group of equal objects.
#[derive(Default)]
struct Equals {
    seed: Seed,
    table: HashTable<u32>,
    firsts: Vec<u32>,
}

impl Extent {
    pub fn new(class: &'static Class) -> Self {
        let features = class.properties().len() + class.__parts.definitions.len();
        Self {
            class,
            numbers: Vec::new(),
            ids: OnceCell::new(),
            distinct: OnceCell::new(),
            equals: OnceCell::new(),
            by_place: OnceCell::new(),
            links: (0..features).map(|_| OnceCell::new()).collect(),
        }
    }

    #[inline]
    pub fn ids<'a>(&self, scope: &Scope<'a>, cx: Cx<'a>) -> &Ids {
        self.ids.get_or_init(|| cx.unwatched(|| Ids::of(&self.numbers, &scope.objects, cx)))
    }

    #[inline]
    pub fn links(&self, feature: usize) -> &OnceCell<Box<Links>> {
        &self.links[feature]
    }

    /// Whether none of these objects equals another in the scope.
    #[inline]
    pub fn is_distinct<'a>(&self, scope: &Scope<'a>, cx: Cx<'a>) -> bool {
        *self.distinct.get_or_init(|| {
            let is_related =
                |it: &&Self| it.class.conforms_to(self.class) || self.class.conforms_to(it.class);
            scope.extents.iter().filter(is_related).all(|it| match it.class.with_id() {
                _ if it.class.is_value() => false,
                Some(class) => {
                    scope.extent(class).is_some_and(|it| !it.ids(scope, cx).has_duplicates)
                }
                None => true,
            })
        })
    }

    /// One number for each object, where those that are equal are one.
    pub fn members<'a>(&self, scope: &Scope<'a>, cx: Cx<'a>) -> &[u32] {
        if self.is_distinct(scope, cx) { &self.numbers } else { &self.equals(scope, cx).firsts }
    }

    /// The number among `members` of the object that equals this one.
    #[inline]
    pub fn number_of<'a>(
        &self,
        object: Instance<'a>,
        scope: &Scope<'a>,
        cx: Cx<'a>,
    ) -> Option<u32> {
        match object.number_in(&scope.objects) {
            Some(number) if self.is_distinct(scope, cx) => Some(number),
            _ => cx.unwatched(|| self.search(object, scope, cx)),
        }
    }

    fn search<'a>(&self, object: Instance<'a>, scope: &Scope<'a>, cx: Cx<'a>) -> Option<u32> {
        if self.class.with_id().is_some()
            && let Some(id) = object.id(cx)
        {
            return self.ids(scope, cx).find(&id.value, &scope.objects, cx);
        }
        let Equals { seed, table, .. } = self.equals(scope, cx);
        let is_equal = |&number: &u32| scope.objects[number as usize].equal(object, cx);
        table.find(object.hash(&mut Hashing::new(seed), cx), is_equal).copied()
    }

    fn equals<'a>(&self, scope: &Scope<'a>, cx: Cx<'a>) -> &Equals {
        self.equals.get_or_init(|| {
            let (seed, mut firsts) = (Seed::default(), Vec::new());
            let mut table = HashTable::with_capacity(self.numbers.len());
            let object = |number: u32| scope.objects[number as usize];
            let hash = |&number: &u32| object(number).hash(&mut Hashing::new(&seed), cx);
            for &number in &self.numbers {
                let is_equal = |&other: &u32| object(other).equal(object(number), cx);
                if let Entry::Vacant(slot) = table.entry(hash(&number), is_equal, hash) {
                    slot.insert(number);
                    firsts.push(number);
                }
            }
            Equals { seed, table, firsts }
        })
    }

    pub fn at_place<'a>(&self, place: u64, scope: &Scope<'a>) -> Option<Instance<'a>> {
        let object = |number: u32| scope.objects[number as usize];
        let places = || self.numbers.iter().map(|&it| (object(it).way.place(), it)).collect();
        self.by_place.get_or_init(places).get(&place).copied().map(object)
    }

    /// How many rows a table with one for each object has, and whether they go by number. They do
    /// if the objects lie close together; otherwise they go by position.
    #[inline]
    pub fn rows(&self) -> (usize, bool) {
        let span = match (self.numbers.first(), self.numbers.last()) {
            (Some(first), Some(last)) => (last - first) as usize + 1,
            _ => 0,
        };
        if span <= 8 * self.numbers.len() { (span, true) } else { (self.numbers.len(), false) }
    }

    /// The row for the object with this number.
    #[inline]
    pub fn row(&self, number: u32) -> Option<usize> {
        match self.rows() {
            (rows, true) => {
                Some(number.checked_sub(*self.numbers.first()?)? as usize).filter(|row| *row < rows)
            }
            (_, false) => self.numbers.binary_search(&number).ok(),
        }
    }
}
