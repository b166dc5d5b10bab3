//! The objects of one class and its subclasses.

use alloc::{boxed::Box, vec::Vec};
use core::{cell::OnceCell, ops::Range};

use super::{Scope, ids::Ids, table::Table, unique::surely_differ};
use crate::{
    context::{Cx, HashMap, Seed},
    meta::Class,
    value::{Any, Hashing, Instance, Positions},
};

pub(super) struct Extent {
    pub class: &'static Class,
    /// The numbers, ascending.
    pub runs: Vec<Range<u32>>,
    pub count: usize,
    /// The number of objects of all classes.
    pub scope_size: usize,
    listed: OnceCell<Vec<u32>>,
    /// Whether an object inherits the class twice, and so has two parts of it.
    pub has_repeated_parts: bool,
    ids: OnceCell<Ids>,
    ids_differ: OnceCell<bool>,
    repeats: OnceCell<HashMap<u32, u32>>,
    distinct: OnceCell<bool>,
    equals: OnceCell<Equals>,
    by_place: OnceCell<HashMap<u64, u32>>,
    /// One for each property, then one for each definition.
    tables: Box<[OnceCell<Table>]>,
}

/// The first of each group of equal objects.
#[derive(Default)]
struct Equals {
    seed: Seed,
    table: Positions,
    firsts: Vec<u32>,
}

impl Extent {
    pub fn new(class: &'static Class) -> Self {
        let features = class.properties().len() + class.__parts.definitions.len();
        Self {
            class,
            runs: Vec::new(),
            count: 0,
            scope_size: 0,
            listed: OnceCell::new(),
            has_repeated_parts: false,
            ids: OnceCell::new(),
            ids_differ: OnceCell::new(),
            repeats: OnceCell::new(),
            distinct: OnceCell::new(),
            equals: OnceCell::new(),
            by_place: OnceCell::new(),
            tables: (0..features).map(|_| OnceCell::new()).collect(),
        }
    }

    pub fn add(&mut self, run: Range<u32>) {
        self.count += run.len();
        match self.runs.last_mut() {
            Some(last) if last.end == run.start => last.end = run.end,
            _ => self.runs.push(run),
        }
    }

    pub fn numbers(&self) -> impl Iterator<Item = u32> {
        self.runs.iter().cloned().flatten()
    }

    #[inline]
    pub fn ids<'a>(&self, scope: &Scope<'a>, cx: Cx<'a>) -> &Ids {
        self.ids.get_or_init(|| cx.unwatched(|| Ids::of(self, &scope.objects, cx)))
    }

    /// The same, unless the ids prove to be readable and unique without it. So a class that no key
    /// refers to has no index.
    pub fn doubtful_ids<'a>(&self, scope: &Scope<'a>, cx: Cx<'a>) -> Option<&Ids> {
        /// With fewer objects, hashing their ids twice costs less than searching the roles.
        const MANY: usize = 256;
        let differ = || {
            let has_index =
                self.ids.get().is_some() || (self.count >= MANY && scope.refers_to(self.class));
            !has_index && cx.unwatched(|| surely_differ(self, &scope.objects, cx))
        };
        (!self.ids_differ.get_or_init(differ)).then(|| self.ids(scope, cx))
    }

    pub fn has_duplicates<'a>(&self, scope: &Scope<'a>, cx: Cx<'a>) -> bool {
        self.doubtful_ids(scope, cx).is_some_and(|ids| ids.has_duplicates)
    }

    /// For each id that several objects have, the numbers of the first and the second.
    pub fn repeats<'a>(&self, scope: &Scope<'a>, cx: Cx<'a>) -> &HashMap<u32, u32> {
        self.repeats.get_or_init(|| {
            let mut repeats = HashMap::default();
            for number in
                self.has_duplicates(scope, cx).then(|| self.numbers()).into_iter().flatten()
            {
                let find = |id: &Any<'a>| self.ids(scope, cx).find(id, &scope.objects, cx);
                let first = || scope.objects.at(number).with_id(self.class, cx, find).flatten();
                if let Some(first) = cx.unwatched(|| cx.scoped(first)).filter(|it| *it != number) {
                    repeats.entry(first).or_insert(number);
                }
            }
            repeats
        })
    }

    #[inline]
    pub fn table(&self, feature: usize) -> &OnceCell<Table> {
        &self.tables[feature]
    }

    /// Whether none of these objects equals another in the scope.
    #[inline]
    pub fn is_distinct<'a>(&self, scope: &Scope<'a>, cx: Cx<'a>) -> bool {
        *self.distinct.get_or_init(|| {
            let is_related =
                |it: &&Self| it.class.conforms_to(self.class) || self.class.conforms_to(it.class);
            scope.extents.iter().filter(is_related).all(|it| match it.class.with_id() {
                _ if it.class.is_value() => false,
                Some(class) => scope.extent(class).is_some_and(|it| !it.has_duplicates(scope, cx)),
                None => true,
            })
        })
    }

    /// One number for each object, where those that are equal are one.
    pub fn members<'a>(&self, scope: &Scope<'a>, cx: Cx<'a>) -> &[u32] {
        if self.is_distinct(scope, cx) {
            self.listed.get_or_init(|| self.numbers().collect())
        } else {
            &self.equals(scope, cx).firsts
        }
    }

    /// The number among `members` of the object that equals this one.
    #[inline]
    pub fn number_of<'a>(
        &self,
        object: Instance<'a>,
        scope: &Scope<'a>,
        cx: Cx<'a>,
    ) -> Option<u32> {
        match scope.objects.number_of(object) {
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
        let is_equal = |number| scope.objects.at(number).equal(object, cx);
        table.find(object.hash(&mut Hashing::new(seed), cx), is_equal)
    }

    fn equals<'a>(&self, scope: &Scope<'a>, cx: Cx<'a>) -> &Equals {
        self.equals.get_or_init(|| {
            let (seed, mut firsts) = (Seed::default(), Vec::new());
            let mut table = Positions::with_capacity(self.count);
            let object = |number: u32| scope.objects.at(number);
            for number in self.numbers() {
                let hash = object(number).hash(&mut Hashing::new(&seed), cx);
                let is_equal = |other| object(other).equal(object(number), cx);
                if table.insert(hash, number, is_equal).is_none() {
                    firsts.push(number);
                }
            }
            Equals { seed, table, firsts }
        })
    }

    pub fn at_place<'a>(&self, place: u64, scope: &Scope<'a>) -> Option<Instance<'a>> {
        let object = |number: u32| scope.objects.at(number);
        let places = || self.numbers().map(|it| (object(it).way.place(), it)).collect();
        self.by_place.get_or_init(places).get(&place).copied().map(object)
    }
}
