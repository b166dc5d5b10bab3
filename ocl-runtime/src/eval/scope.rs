//! The objects in scope: what `allInstances`, `refs` and `opposite` see.

use alloc::{rc::Rc, vec::Vec};
use core::{any, cell::OnceCell};

use super::{Cx, Flow, Try, finish, ids::IdIndex};
use crate::{
    OclModel, Reason,
    data::{Any, Coll, HashMap, HashSet, Instance},
    meta,
    validate::{Dynamic, Event, Walker},
};

/// The values from which the objects in scope are reached.
pub trait Root<'a> {
    fn walk(&self, walker: &mut Walker<'a, Dynamic<'a, '_>>) -> Flow;

    /// Offers each root that is an object, which may be what a borrowed cell holds.
    fn each_receiver(&self, f: &mut dyn FnMut(&'a dyn any::Any));
}

impl<'a> Root<'a> for () {
    fn walk(&self, _: &mut Walker<'a, Dynamic<'a, '_>>) -> Flow {
        Ok(())
    }

    fn each_receiver(&self, _: &mut dyn FnMut(&'a dyn any::Any)) {}
}

/// The root of an evaluation that has no scope, in which what needs one is invalid.
#[derive(Clone, Copy)]
pub struct NoScope;

impl<'a> Root<'a> for NoScope {
    fn walk(&self, _: &mut Walker<'a, Dynamic<'a, '_>>) -> Flow {
        Err(Reason::NoScope.into())
    }

    fn each_receiver(&self, _: &mut dyn FnMut(&'a dyn any::Any)) {}
}

impl<'a, A: Root<'a>, B: Root<'a>> Root<'a> for (A, B) {
    fn walk(&self, walker: &mut Walker<'a, Dynamic<'a, '_>>) -> Flow {
        self.0.walk(walker)?;
        self.1.walk(walker)
    }

    fn each_receiver(&self, f: &mut dyn FnMut(&'a dyn any::Any)) {
        self.0.each_receiver(f);
        self.1.each_receiver(f);
    }
}

impl<'a, R: Root<'a>> Root<'a> for Option<R> {
    fn walk(&self, walker: &mut Walker<'a, Dynamic<'a, '_>>) -> Flow {
        self.as_ref().map_or(Ok(()), |root| root.walk(walker))
    }

    fn each_receiver(&self, f: &mut dyn FnMut(&'a dyn any::Any)) {
        if let Some(root) = self {
            root.each_receiver(f);
        }
    }
}

impl<'a, T: OclModel + ?Sized> Root<'a> for &'a T {
    fn walk(&self, walker: &mut Walker<'a, Dynamic<'a, '_>>) -> Flow {
        walker.root(*self)
    }

    fn each_receiver(&self, f: &mut dyn FnMut(&'a dyn any::Any)) {
        if let Some(receiver) = T::ocl_as_receiver(self) {
            f(receiver);
        }
    }
}

/// A value that is about to move, so that its address says nothing.
pub struct Moved<'a, T: ?Sized>(pub &'a T);

impl<T: ?Sized> Clone for Moved<'_, T> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<T: ?Sized> Copy for Moved<'_, T> {}

impl<'a, T: OclModel + ?Sized> Root<'a> for Moved<'a, T> {
    fn walk(&self, walker: &mut Walker<'a, Dynamic<'a, '_>>) -> Flow {
        self.0.ocl_walk(walker.cx().loose(), walker)
    }

    fn each_receiver(&self, _: &mut dyn FnMut(&'a dyn any::Any)) {}
}

/// The instances of every class, found by one walk.
pub struct Scope<'a> {
    extents: Vec<Extent<'a>>,
    by_class: HashMap<&'static meta::Class, usize>,
}

/// The instances of one class and its subclasses, each object in memory once.
pub struct Extent<'a> {
    class: &'static meta::Class,
    instances: Vec<Instance<'a>>,
    by_id: OnceCell<IdIndex<'a>>,
    by_place: OnceCell<HashMap<u64, usize>>,
    all: OnceCell<Try<Coll<Instance<'a>>>>,
}

impl<'a> Cx<'a> {
    /// Visits each object in scope, perhaps more than once, without keeping any.
    pub(crate) fn each_in_scope(self, f: &mut impl FnMut(Instance<'a>)) -> Try<bool> {
        let root = self.state.root.get().filter(|_| !self.state.unscoped.get());
        self.state.wanted_scope.set(true);
        let root = root.ok_or(Reason::NoScope)?;
        let mut on_event = |event: Event<'a>, _: &mut _| match event {
            Event::Object(instance) => {
                f(instance);
                Ok(())
            }
            Event::Unreadable(reason) => Err(reason.into()),
        };
        let mut walker = Walker::new(self.at_root(), Dynamic::keeping(&mut on_event));
        let flow = root.walk(&mut walker);
        finish(flow.and_then(|()| walker.finish()))?;
        Ok(walker.may_have_repeated())
    }

    #[inline]
    pub(crate) fn scope(self) -> Try<&'a Scope<'a>> {
        if self.state.unscoped.get() {
            self.state.wanted_scope.set(true);
            return Err(Reason::NoScope);
        }
        self.heap().scope.get_or_init(|| Scope::build(self)).as_ref().map_err(|reason| *reason)
    }

    /// Runs `f` with no scope; `None` if it needed one.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(crate) fn without_scope<R>(self, f: impl FnOnce() -> R) -> Option<R> {
        self.state.unscoped.set(true);
        self.state.wanted_scope.set(false);
        let result = f();
        self.state.unscoped.set(false);
        (!self.state.wanted_scope.get()).then_some(result)
    }
}

impl<'a> Scope<'a> {
    fn build(cx: Cx<'a>) -> Try<Self> {
        let mut scope = Self { extents: Vec::new(), by_class: HashMap::default() };
        let mut lineages = HashMap::<&'static meta::Class, Rc<[usize]>>::default();
        let mut latest: Option<(_, Rc<[usize]>)> = None;
        let walked = cx.each_in_scope(&mut |instance| {
            let class = instance.class();
            latest.take_if(|(latest, _)| *latest != class);
            let (_, lineage) = latest.get_or_insert_with(|| {
                let positions =
                    || class.lineage().into_iter().map(|class| scope.position(class)).collect();
                (class, lineages.entry(class).or_insert_with(positions).clone())
            });
            lineage.iter().for_each(|&at| scope.extents[at].instances.push(instance));
        });
        cx.pin();
        if walked? {
            for extent in &mut scope.extents {
                let mut seen = HashSet::default();
                extent.instances.retain(|instance| seen.insert(instance.location()));
            }
        }
        Ok(scope)
    }

    fn position(&mut self, class: &'static meta::Class) -> usize {
        *self.by_class.entry(class).or_insert_with(|| {
            self.extents.push(Extent {
                class,
                instances: Vec::new(),
                by_id: OnceCell::new(),
                by_place: OnceCell::new(),
                all: OnceCell::new(),
            });
            self.extents.len() - 1
        })
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn extent(&self, class: &'static meta::Class) -> Option<&Extent<'a>> {
        let extent = match self.extents.len() {
            ..=8 => self.extents.iter().find(|extent| extent.class == class)?,
            _ => &self.extents[*self.by_class.get(class)?],
        };
        extent.instances.first().inspect(|any| any.cx.looked_up(class));
        Some(extent)
    }

    pub fn has_duplicate_ids(&self) -> bool {
        self.extents.iter().any(|extent| extent.class.__parts.has_id && extent.has_duplicate_ids())
    }

    /// The object that a ghost has become.
    pub fn successor(&self, ghost: Instance<'a>) -> Try<Instance<'a>> {
        let found = match ghost.whole.id(ghost.cx) {
            Some(key) => self.extent(key.class).and_then(|extent| extent.with_id(&key.value)),
            None if ghost.cx.place() == 0 => return Err(Reason::NoIdentity),
            None => self.extent(ghost.class()).and_then(|extent| extent.at_place(ghost.cx.place())),
        };
        found.ok_or(Reason::Destroyed)
    }
}

impl<'a> Extent<'a> {
    /// The instances as a Set, in which objects with one key are one.
    pub fn all(&self) -> Try<Coll<Instance<'a>>> {
        let build =
            || Coll::of(meta::CollectionKind::Set, self.instances.iter().copied().map(Some));
        self.all.get_or_init(build).clone()
    }

    /// The instances, if no two of them can be equal.
    pub fn distinct(&self) -> Option<&[Instance<'a>]> {
        let is_value = self.instances.first().is_some_and(|first| first.is_value());
        let mixed =
            || self.instances.iter().any(|instance| instance.class() != self.instances[0].class());
        (!is_value && !self.has_duplicate_ids() && !mixed()).then_some(&self.instances)
    }

    pub fn with_id(&self, id: &Any<'a>) -> Option<Instance<'a>> {
        self.instances.get(self.by_id().find(id)? as usize).copied()
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn with_small_id(&self, id: i64) -> Option<Instance<'a>> {
        self.instances.get(self.by_id().find_small(id)? as usize).copied()
    }

    #[inline]
    pub fn has_duplicate_ids(&self) -> bool {
        self.by_id().has_duplicates
    }

    fn at_place(&self, place: u64) -> Option<Instance<'a>> {
        let places =
            || self.instances.iter().map(|instance| instance.cx.place()).zip(0..).collect();
        self.by_place.get_or_init(places).get(&place).map(|&at| self.instances[at])
    }

    #[inline]
    fn by_id(&self) -> &IdIndex<'a> {
        self.by_id.get_or_init(|| IdIndex::of(&self.instances))
    }
}
