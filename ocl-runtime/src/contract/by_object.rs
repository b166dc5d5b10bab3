//! The old values of an expression about one object, for each object that there was.

use alloc::{boxed::Box, vec::Vec};
use core::{
    cell::OnceCell,
    marker::PhantomData,
    sync::atomic::{AtomicUsize, Ordering::Relaxed},
};

use hashbrown::HashTable;

use super::snapshot::{AtEntry, Plain, Taint, has_objects};
use crate::{
    Reason,
    context::{Cx, Seed, Way},
    expr::{Expr, has_kind},
    memory::{Family, Within},
    outcome::{Res, Try, Undefined},
    types::{Data, Type, Val},
    value::{Capture, Hashing, Instance, Neighbours, OldObject, SmallId},
    walk::{Event, Root, root_of, walk_scope},
};

/// The value at entry of an expression about one object, for each object that there was.
pub struct OldByObject<T: Type> {
    /// The one value, if the expression turned out not to depend on the object.
    constant: Option<Res<Plain<T>>>,
    objects: Objects,
    /// One for each of those.
    values: Vec<Res<Plain<T>>>,
    taint: Taint,
}

impl AtEntry {
    /// Keeps the value of `body` for each object in scope that has the type of `subject`, which is
    /// never called. If `body` only reads a bare name, that may not belong to the subject.
    pub fn by_object<'model, S: Type, T: Type>(
        &mut self,
        bare_name: bool,
        roots: impl Root,
        _subject: impl for<'a> FnOnce(Cx<'a>, Within<'a, 'model>) -> PhantomData<S>,
        body: impl for<'a> Fn(Val<'a, S>, Cx<'a>, Within<'a, 'model>, Capture) -> Res<Plain<T>>,
    ) -> OldByObject<T> {
        let mut old = OldByObject {
            constant: None,
            objects: Objects::default(),
            values: Vec::new(),
            taint: Taint::default(),
        };
        if self.is_enabled() {
            let fill = self.evaluate(true, &roots, |cx, within| {
                old.fill(
                    bare_name,
                    cx,
                    #[cfg_attr(not(debug_assertions), inline(always))]
                    |subject| {
                        let guards = cx.guards();
                        let value = body(subject, cx, within, Capture::Identity);
                        cx.arena.release_to(guards);
                        value
                    },
                );
            });
            old.taint = fill.1;
        }
        old
    }
}

impl<T: Type> OldByObject<T> {
    fn fill<'a, S: Type>(
        &mut self,
        bare_name: bool,
        cx: Cx<'a>,
        value_for: impl Fn(Val<'a, S>) -> Res<Plain<T>>,
    ) {
        if bare_name {
            let value = value_for(Val::invalid(Reason::Created));
            if !matches!(value, Err(Undefined::Invalid(Reason::Created))) {
                self.constant = Some(value);
                return;
            }
        }
        let walked = walk_scope(root_of(cx), true, cx, |event| {
            let (one, all, way) = match event {
                Event::Object(object, _) => (Some(object), None, object.way),
                Event::Objects(all, way) => (None, Some(all), way),
                Event::Unreadable(_) => return,
            };
            let at = |index| all.map_or(one, |all| Some(Instance { whole: all.get(index)?, way }));
            // Neighbours are of one class.
            if !S::RECOVERABLE || !at(0).is_some_and(|first| has_kind::<S, _>(&first)) {
                return;
            }
            let count = all.map_or(1, Neighbours::len);
            self.objects.entries.reserve(count);
            self.values.reserve(count);
            for object in (0..count).filter_map(at) {
                let Ok(subject) = Val::<S>::of_object(object).0 else { continue };
                let subject = subject.located(cx);
                let entries = self.objects.add(object, subject.small_id(cx), cx);
                let value = value_for(Val(Ok(subject)));
                if entries > 1 {
                    self.values.push(value.clone());
                }
                if entries > 0 {
                    self.values.push(value);
                }
            }
        });
        let listable = S::RECOVERABLE && !S::NEVER_OBJECTS;
        if let Err(reason) = walked.and(if listable { Ok(()) } else { Err(Reason::NotCaptured) }) {
            self.constant = Some(Err(reason.into()));
        }
    }

    /// What null was is null.
    #[inline]
    pub fn get_or_null<'a>(
        &'a self,
        entry: &AtEntry,
        subject: impl Expr<'a>,
        cx: Cx<'a>,
    ) -> Val<'a, T> {
        match subject.val(cx) {
            Val(Err(null @ (Undefined::Null | Undefined::Absent))) => Val(Err(null)),
            subject => self.get(entry, subject, cx),
        }
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn get<'a>(&'a self, entry: &AtEntry, subject: impl Expr<'a>, cx: Cx<'a>) -> Val<'a, T> {
        let old = match (&self.constant, &entry.seed, subject.val(cx).strict()) {
            (Some(constant), ..) => Ok(constant),
            (None, _, Err(reason)) => Err(reason),
            (None, Some(seed), Ok(it)) if let Some(object) = it.as_object() => {
                self.objects.find(object, it.small_id(cx), seed, cx).map(|at| &self.values[at])
            }
            _ => Err(Reason::NotCaptured),
        };
        match old {
            Ok(old) => self.taint.thaw(old, cx),
            Err(reason) => Val::invalid(reason),
        }
    }

    #[inline]
    pub fn has_objects(&self) -> bool {
        const { has_objects::<T>() }
    }
}

/// The identities of the objects that there were.
#[derive(Default)]
struct Objects {
    entries: Vec<Identity>,
    /// The entry after the one last found. Objects tend to keep their order, and then need no index.
    next: AtomicUsize,
    /// Whether there were objects whose identity does not last.
    incomplete: bool,
}

enum Identity {
    Id(SmallId),
    Other(Box<OldObject>),
    /// A value that is a single part is also known by its place, so that `price.cents@pre` is the
    /// cents of the old price.
    Part(u64),
}

impl Identity {
    #[inline]
    fn is<'a>(&'a self, object: Instance<'a>, id: Option<SmallId>, cx: Cx<'a>) -> bool {
        match self {
            Self::Id(own) => id == Some(*own),
            Self::Part(_) => false,
            Self::Other(old) => id.is_none() && old.instance(cx).equal(object, cx),
        }
    }

    fn hash<'a>(&'a self, seed: &Seed, cx: Cx<'a>) -> u64 {
        match self {
            Self::Id((_, id)) => i128::from(*id).hash(&mut Hashing::new(seed), cx),
            Self::Part(place) => *place,
            Self::Other(old) => old.instance(cx).hash(&mut Hashing::new(seed), cx),
        }
    }
}

#[inline]
fn place_of_value<'a>(object: Instance<'a>, cx: Cx<'a>) -> Option<u64> {
    let place = object.way.place();
    (place != 0
        && !object.way.is(Way::SHARED)
        && object.class().is_value()
        && object.id(cx).is_none())
    .then_some(place)
}

fn has_lasting_identity<'a>(object: Instance<'a>, cx: Cx<'a>) -> bool {
    object.way.place() != 0 || object.class().is_value() || object.id(cx).is_some()
}

struct Positions;

impl Family for Positions {
    type Member<'a> = OnceCell<HashTable<(u64, usize)>>;
}

impl Objects {
    /// Gives the number of entries that the object has got.
    #[inline]
    fn add<'a>(&mut self, object: Instance<'a>, id: Option<SmallId>, cx: Cx<'a>) -> usize {
        let Some(id) = id else { return self.add_other(object, cx) };
        self.entries.push(Identity::Id(id));
        1
    }

    fn add_other<'a>(&mut self, object: Instance<'a>, cx: Cx<'a>) -> usize {
        let before = self.entries.len();
        self.entries.extend(place_of_value(object, cx).map(Identity::Part));
        match has_lasting_identity(object, cx).then(|| OldObject::of(object, Capture::Identity, cx))
        {
            Some(Ok(old)) => self.entries.push(Identity::Other(Box::new(old))),
            _ => self.incomplete = true,
        }
        self.entries.len() - before
    }

    #[inline]
    fn find<'a>(
        &'a self,
        object: Instance<'a>,
        id: Option<SmallId>,
        seed: &Seed,
        cx: Cx<'a>,
    ) -> Try<usize> {
        let next = self.next.load(Relaxed);
        if matches!(self.entries.get(next), Some(Identity::Id(own)) if id == Some(*own)) {
            self.next.store(next + 1, Relaxed);
            return Ok(next);
        }
        self.find_elsewhere(object, id, seed, cx)
    }

    fn find_elsewhere<'a>(
        &'a self,
        object: Instance<'a>,
        id: Option<SmallId>,
        seed: &Seed,
        cx: Cx<'a>,
    ) -> Try<usize> {
        if id.is_none() {
            if !has_lasting_identity(object, cx) {
                return Err(if self.entries.is_empty() && !self.incomplete {
                    Reason::Created
                } else {
                    Reason::NoIdentity
                });
            }
            if let Some(place) = place_of_value(object, cx)
                && let Some(at) = self.search(
                    place,
                    &|it| matches!(it, Identity::Part(own) if *own == place),
                    seed,
                    cx,
                )
            {
                return Ok(at);
            }
        }
        let next = self.next.load(Relaxed);
        let is_at = |at: usize| self.entries.get(at).is_some_and(|entry| entry.is(object, id, cx));
        let at = match is_at(next) {
            true => next,
            false if is_at(next.wrapping_sub(1)) => next - 1,
            false => {
                let hash = object.hash(&mut Hashing::new(seed), cx);
                self.search(hash, &|it| it.is(object, id, cx), seed, cx).ok_or(Reason::Created)?
            }
        };
        self.next.store(at + 1, Relaxed);
        Ok(at)
    }

    fn search<'a>(
        &'a self,
        hash: u64,
        is_wanted: &dyn Fn(&'a Identity) -> bool,
        seed: &Seed,
        cx: Cx<'a>,
    ) -> Option<usize> {
        if self.entries.len() <= 8 {
            return self.entries.iter().position(is_wanted);
        }
        let positions =
            cx.arena.cached::<Positions>((self.entries.as_ptr().addr(), 0)).get_or_init(|| {
                let mut positions = HashTable::with_capacity(self.entries.len());
                for (at, identity) in self.entries.iter().enumerate() {
                    let hash = identity.hash(seed, cx);
                    positions.insert_unique(hash, (hash, at), |entry| entry.0);
                }
                positions
            });
        positions
            .find(hash, |entry| entry.0 == hash && is_wanted(&self.entries[entry.1]))
            .map(|entry| entry.1)
    }
}
