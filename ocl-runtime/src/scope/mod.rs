//! The objects in scope: what `allInstances`, `refs` and `opposite` see.
//!
//! One walk numbers them. All else that is known of them is tables of those numbers, each made
//! when it is first needed.

mod containers;
mod extent;
mod ids;
mod integers;
mod links;
mod listing;
mod opposite;
mod reach;
mod rows;
mod step;
mod survivors;
mod table;
mod unique;

use alloc::vec::Vec;
use core::cell::{Cell, OnceCell};

pub use self::{
    containers::{Fault, container, contents, faulty_part},
    links::{dangling_keys, follow, follow_flat, follow_one, keys_lead_somewhere},
    opposite::{Opposite, Towards},
    reach::reaches,
    step::{AssociationEnd, number_of_parts},
    survivors::{Recording, Survivors, as_receiver, successor},
};
use self::{extent::Extent, listing::Listing};
use crate::{
    Reason,
    context::{Cx, HashSet},
    memory::{Family, Slot, slot},
    meta::{Class, CollectionKind},
    outcome::Try,
    value::{Any, Coll, Instance, Key, Linked, Roster},
    walk::{Event, Root, root_of, walk_scope},
};

pub struct Scope<'a> {
    /// In the order of a walk, each object in memory once.
    objects: Roster<'a>,
    extents: Vec<Extent>,
    /// Open addressing over `extents`, at most half full; `NONE` marks a free place.
    by_class: Vec<u32>,
    /// Whether any of the objects lies in a sensitive field.
    has_secrets: bool,
    containers: OnceCell<containers::Containers>,
    numbers: containers::Numbers,
}

const NONE: u32 = Linked::NULL;

impl Family for Scope<'static> {
    type Member<'a> = Try<Scope<'a>>;
}

#[derive(Default)]
pub(crate) struct InEvaluation<'a> {
    own: OnceCell<Try<Scope<'a>>>,
    /// That one, or an index's.
    used: OnceCell<&'a Try<Scope<'a>>>,
    steps: step::Steps<'a>,
    /// Room for the numbers that keys lead to, while they are looked up one by one.
    row: Cell<Vec<u32>>,
}

impl Family for Slot<{ slot::SCOPE }> {
    type Member<'a> = InEvaluation<'a>;
}

impl<'a> Scope<'a> {
    /// The scope of this evaluation.
    #[inline]
    pub fn of(cx: Cx<'a>) -> Try<&'a Self> {
        if cx.state().unscoped.get() {
            cx.state().wanted_scope.set(true);
            return Err(Reason::NoScope);
        }
        let found = cx.arena.slot::<{ slot::SCOPE }>();
        let used = found.used.get_or_init(|| match root_of(cx).index() {
            Some((scope, _)) => scope.get().unwrap_or(const { &Err(Reason::NoScope) }),
            None => found.own.get_or_init(|| Self::build(root_of(cx), true, cx)),
        });
        cx.state().has_scope.set(true);
        let scope = used.as_ref().map_err(|reason| *reason)?;
        cx.state().has_secrets.update(|known| known || scope.has_secrets);
        Ok(scope)
    }

    /// The same, unless it would take a walk.
    #[inline]
    pub fn if_built(cx: Cx<'a>) -> Option<&'a Self> {
        let used =
            cx.state().has_scope.get().then(|| cx.arena.slot::<{ slot::SCOPE }>())?.used.get()?;
        used.as_ref().ok().filter(|_| !cx.state().unscoped.get())
    }

    /// `is_only` is for the scope of an evaluation, whose numbers its objects carry.
    pub fn build(root: &'a dyn Root, is_only: bool, cx: Cx<'a>) -> Try<Self> {
        // While places are computed, a `Way` has no room for a number.
        let is_only = is_only && !cx.is_tracking();
        let mut listing = Listing::new(is_only);
        let add = |event| match event {
            Event::Object(object, _) => listing.add(object),
            Event::Objects(objects, way) => listing.add_all(objects, way),
            Event::Unreadable(_) => {}
        };
        let repeats = cx.unwatched(|| walk_scope(root, true, cx, add));
        cx.arena.keep_guards();
        let mut scope = listing.finish()?;
        if repeats? {
            let (mut listing, mut seen) = (Listing::new(is_only), HashSet::default());
            let all = (0..scope.objects.len() as u32).map(|number| scope.objects.at(number));
            all.filter(|it| seen.insert(it.location())).for_each(|it| listing.add(it));
            scope = listing.finish()?;
        }
        Ok(Self { has_secrets: cx.state().has_secrets.get(), ..scope })
    }

    /// Adds the positions of the extents that an object of `class` is in, and makes those that are new.
    fn extents_of(&mut self, class: &'static Class, found: &mut Vec<usize>) {
        if self.extent(class).is_none() {
            self.extents.push(Extent::new(class));
            let known = if 2 * self.extents.len() > self.by_class.len() {
                self.by_class = alloc::vec![NONE; 2 * self.by_class.len()];
                0
            } else {
                self.extents.len() - 1
            };
            for at in known..self.extents.len() {
                let place = self.place_of(self.extents[at].class);
                self.by_class[place] = at as u32;
            }
        }
        let at = self.by_class[self.place_of(class)] as usize;
        if !found.contains(&at) {
            found.push(at);
        } else if core::mem::replace(&mut self.extents[at].has_repeated_parts, true) {
            return;
        }
        class.supertypes().for_each(|parent| self.extents_of(parent, found));
    }

    /// Where `by_class` has the class, or would. Whoever wrote the data cannot choose addresses, so
    /// the hash needs no seed.
    #[inline]
    fn place_of(&self, class: &Class) -> usize {
        let mut place =
            ((class.number() as u64).wrapping_mul(0x9e37_79b9_7f4a_7c15) >> 40) as usize;
        loop {
            place &= self.by_class.len() - 1;
            match self.extents.get(self.by_class[place] as usize) {
                Some(extent) if extent.class != class => place += 1,
                _ => return place,
            }
        }
    }

    #[inline]
    fn extent(&self, class: &Class) -> Option<&Extent> {
        self.extents.get(self.by_class[self.place_of(class)] as usize)
    }

    #[inline]
    fn linked(&'a self, kind: CollectionKind, numbers: &'a [u32], distinct: bool) -> Coll<'a> {
        Coll::linked(kind, Linked::new(numbers, &self.objects, distinct))
    }

    /// The objects that a walk finds after `object`, if that has its number.
    pub fn after(&self, object: Instance<'a>) -> Option<impl Iterator<Item = Instance<'a>>> {
        let number = u32::try_from(object.way.number()).ok()?;
        let later = (number.saturating_add(1)..).map_while(|number| self.objects.get(number));
        self.objects.has_at(number, object.whole).then_some(later)
    }

    /// The object as the scope lists it, if it has its number.
    pub fn listed(&self, object: Instance<'a>) -> Option<Instance<'a>> {
        self.objects.get(self.objects.number_of(object)?)
    }

    /// The first object of `class` that has this id.
    pub fn with_id(&self, class: &'static Class, id: &Any<'a>, cx: Cx<'a>) -> Option<Instance<'a>> {
        Some(self.objects.at(self.number_with_id(class, id, cx)?))
    }

    fn number_with_id(&self, class: &'static Class, id: &Any<'a>, cx: Cx<'a>) -> Option<u32> {
        self.extent(class)?.ids(self, cx).find(id, &self.objects, cx)
    }

    /// The first object with this id, and the second if there is one.
    pub fn first_two_with(
        &self,
        id: &Key<'a>,
        cx: Cx<'a>,
    ) -> Option<(Instance<'a>, Option<Instance<'a>>)> {
        let first = self.number_with_id(id.class, &id.value, cx)?;
        let second = self.extent(id.class)?.repeats(self, cx).get(&first);
        Some((self.objects.at(first), second.map(|number| self.objects.at(*number))))
    }

    /// Whether no id occurs twice, and each could be read.
    pub fn has_sound_ids(&self, cx: Cx<'a>) -> bool {
        let mut with_id = self.extents.iter().filter(|extent| !extent.class.__parts.id.is_empty());
        with_id.all(|extent| {
            extent.doubtful_ids(self, cx).is_none_or(|it| !it.has_duplicates && !it.has_unreadable)
        })
    }

    /// Whether an answer from the objects of `class` would be one about a contract's receiver and
    /// arguments alone, and so say nothing of the model.
    #[inline]
    fn is_blind_to(&self, class: &'static Class, cx: Cx<'a>) -> bool {
        /// More objects than this are not all parameters.
        const PARAMETERS: usize = 32;
        cx.state().partial.get()
            && self.extent(class).is_none_or(|extent| extent.count <= PARAMETERS)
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
