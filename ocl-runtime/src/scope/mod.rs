//! The objects in scope: what `allInstances`, `refs` and `opposite` see.
//!
//! One walk numbers them. All else that is known of them is tables of those numbers, each made
//! when it is first needed.

mod extent;
mod ids;
mod links;
mod opposite;
mod reach;
mod survivors;

use alloc::vec::Vec;
use core::cell::OnceCell;

use hashbrown::HashTable;

use self::extent::Extent;
pub use self::{
    links::{dangling_keys, follow, follow_one, keys_lead_somewhere},
    opposite::{Opposite, Towards},
    reach::reaches,
    survivors::{Recording, Survivors, successor},
};
use crate::{
    Reason,
    context::{Cx, HashSet},
    memory::{Family, Slot},
    meta::{Class, CollectionKind},
    outcome::Try,
    value::{Any, Coll, Instance, Key, Linked},
    walk::{Root, each_in_scope, root_of},
};

pub struct Scope<'a> {
    /// In the order of a walk, each object in memory once.
    objects: Vec<Instance<'a>>,
    extents: Vec<Extent>,
    by_class: HashTable<usize>,
}

impl Family for Scope<'static> {
    type Member<'a> = Try<Scope<'a>>;
}

#[derive(Default)]
struct Found<'a> {
    own: OnceCell<Try<Scope<'a>>>,
    /// That one, or an index's.
    used: OnceCell<&'a Try<Scope<'a>>>,
}

impl Family for Found<'static> {
    type Member<'a> = Found<'a>;
}

/// Addresses are not chosen by whoever wrote the data, so they need no seed.
#[inline]
fn hash_of(class: &Class) -> u64 {
    (class.number() as u64).wrapping_mul(0x9e37_79b9_7f4a_7c15).rotate_left(32)
}

impl<'a> Scope<'a> {
    /// The scope of this evaluation.
    #[inline]
    pub fn of(cx: Cx<'a>) -> Try<&'a Self> {
        if cx.state().unscoped.get() {
            cx.state().wanted_scope.set(true);
            return Err(Reason::NoScope);
        }
        let found = cx.arena.slot::<Found<'static>>(Slot::Scope);
        let used = found.used.get_or_init(|| match root_of(cx).index() {
            Some((scope, _)) => scope.get().unwrap_or(const { &Err(Reason::NoScope) }),
            None => found.own.get_or_init(|| Self::build(root_of(cx), cx)),
        });
        used.as_ref().map_err(|reason| *reason)
    }

    /// The same, unless it would take a walk.
    #[inline]
    fn if_built(cx: Cx<'a>) -> Option<&'a Self> {
        let used = cx.arena.slot::<Found<'static>>(Slot::Scope).used.get()?;
        used.as_ref().ok().filter(|_| !cx.state().unscoped.get())
    }

    pub fn build(root: &'a dyn Root, cx: Cx<'a>) -> Try<Self> {
        let mut objects = Vec::new();
        let repeats = cx.unwatched(|| each_in_scope(root, cx, &mut |object| objects.push(object)));
        cx.arena.pin();
        if repeats? {
            let mut seen = HashSet::default();
            objects.retain(|object| seen.insert(object.location()));
        }
        u32::try_from(objects.len()).map_err(|_| Reason::TooLarge)?;
        objects.shrink_to_fit();
        let mut scope =
            Self { objects: Vec::new(), extents: Vec::new(), by_class: HashTable::new() };
        for (number, object) in objects.iter_mut().enumerate() {
            object.way = object.way.numbered(number);
            scope.add(object.class(), number as u32);
        }
        scope.extents.iter_mut().for_each(|extent| extent.numbers.shrink_to_fit());
        Ok(Self { objects, ..scope })
    }

    fn add(&mut self, class: &'static Class, number: u32) {
        let at = self.position(class).unwrap_or_else(|| {
            let Self { extents, by_class, .. } = self;
            extents.push(Extent::new(class));
            *by_class
                .insert_unique(hash_of(class), extents.len() - 1, |&at| hash_of(extents[at].class))
                .get()
        });
        if self.extents[at].numbers.last() != Some(&number) {
            self.extents[at].numbers.push(number);
            class.supertypes().for_each(|parent| self.add(parent, number));
        }
    }

    #[inline]
    fn position(&self, class: &Class) -> Option<usize> {
        self.by_class.find(hash_of(class), |&at| self.extents[at].class == class).copied()
    }

    #[inline]
    fn extent(&self, class: &Class) -> Option<&Extent> {
        self.extents.get(self.position(class)?)
    }

    #[inline]
    fn linked(&'a self, kind: CollectionKind, numbers: &'a [u32], distinct: bool) -> Coll<'a> {
        Coll::linked(kind, Linked { numbers, objects: &self.objects, distinct })
    }

    /// The first object of `class` that has this id.
    pub fn with_id(&self, class: &'static Class, id: &Any<'a>, cx: Cx<'a>) -> Option<Instance<'a>> {
        let number = self.extent(class)?.ids(self, cx).find(id, &self.objects, cx)?;
        Some(self.objects[number as usize])
    }

    /// For the first object with this id, the next one that has it too.
    pub fn later_with_id(
        &self,
        first: Instance<'a>,
        id: &Key<'a>,
        cx: Cx<'a>,
    ) -> Option<Instance<'a>> {
        let extent = self.extent(id.class).filter(|extent| extent.ids(self, cx).has_duplicates)?;
        let mut objects = extent.numbers.iter().map(|&number| self.objects[number as usize]);
        objects.find(|other| {
            other.location() != first.location()
                && other.id(cx).is_some_and(|own| own.value.equal(&id.value, cx))
        })
    }

    /// Whether no id occurs twice, and each could be read.
    pub fn has_sound_ids(&self, cx: Cx<'a>) -> bool {
        let mut with_id = self.extents.iter().filter(|extent| !extent.class.__parts.id.is_empty());
        with_id.all(|extent| {
            let ids = extent.ids(self, cx);
            !ids.has_duplicates && !ids.has_unreadable
        })
    }

    /// Whether an answer from the objects of `class` would be one about a contract's receiver and
    /// arguments alone, and so say nothing of the model.
    #[inline]
    fn is_blind_to(&self, class: &'static Class, cx: Cx<'a>) -> bool {
        /// More objects than this are not all parameters.
        const PARAMETERS: usize = 32;
        cx.state().partial.get()
            && self.extent(class).is_none_or(|extent| extent.numbers.len() <= PARAMETERS)
            && !root_of(cx).may_hold(class)
    }
}

/// The objects of `class` as a Set, in which objects with one key are one.
pub fn all_instances<'a>(class: &'static Class, cx: Cx<'a>) -> Try<Coll<'a>> {
    let scope = Scope::of(cx)?;
    if scope.is_blind_to(class, cx) {
        return Err(Reason::OutOfScope);
    }
    let Some(extent) = scope.extent(class) else { return Ok(Coll::empty(CollectionKind::Set)) };
    cx.looked_up(class);
    Ok(scope.linked(CollectionKind::Set, extent.members(scope, cx), extent.is_distinct(scope, cx)))
}
