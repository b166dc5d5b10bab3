//! The old values of an expression about one object, for each object that there was.

use alloc::{boxed::Box, vec::Vec};
use core::{
    mem::ManuallyDrop,
    sync::atomic::{AtomicUsize, Ordering::Relaxed},
};

use hashbrown::HashTable;

use super::{AtEntry, Taint, freeze, thaw};
use crate::{
    Reason,
    data::{Any, Capture, Data, Ghost, Instance, Reflect, Seed},
    eval::{Cx, Expr, Family, Res, Site, Try, Undefined, Val},
    meta,
    types::Type,
};

/// The value at entry of an expression about one object, for each object that there was.
pub struct OldByObject<T: Type> {
    /// The one value, if the expression turned out not to depend on the object.
    constant: Option<Res<T::Old>>,
    entries: Vec<(Identity, Res<T::Old>)>,
    /// The entry after the one last found. Objects tend to keep their order, and then need no index.
    next: AtomicUsize,
    /// Whether there were objects whose identity does not last.
    incomplete: bool,
    pub(super) taint: Taint,
}

enum Identity {
    Id(&'static meta::Class, i64),
    Ghost(Box<Ghost>),
    /// A value that is a single part is also known by its place, so that `price.cents@pre` is
    /// the cents of the old price.
    Part(u64),
}

impl Identity {
    /// For an object whose id, if it has one, is no small integer.
    fn of_ghost(instance: Instance<'_>) -> Option<Self> {
        let ghost =
            has_lasting_identity(instance).then(|| Ghost::of(instance, Capture::Identity))?;
        Some(Self::Ghost(Box::new(ghost.ok()?)))
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn is<'a>(&'a self, object: Instance<'a>, id: Option<(&'static meta::Class, i64)>) -> bool {
        match self {
            Self::Id(class, own) => id == Some((class, *own)),
            Self::Part(_) => false,
            Self::Ghost(ghost) => id.is_none() && ghost.instance(object.cx).equal(&object),
        }
    }

    fn hash<'a>(&'a self, seed: &Seed, cx: Cx<'a>) -> u64 {
        match self {
            Self::Id(_, id) => i128::from(*id).hash(seed),
            Self::Part(place) => *place,
            Self::Ghost(ghost) => ghost.instance(cx).hash(seed),
        }
    }
}

/// Drops no `Any` for an object, which so stays in registers.
#[cfg_attr(not(debug_assertions), inline(always))]
fn into_object(any: Any<'_>) -> Option<Instance<'_>> {
    let any = ManuallyDrop::new(any);
    if let Any::Object(object) = *any {
        return Some(object);
    }
    drop(ManuallyDrop::into_inner(any));
    None
}

fn place_of_value(object: Instance<'_>) -> Option<u64> {
    let Instance { whole, cx } = object;
    (cx.place() != 0 && !cx.is_shared() && object.is_value() && whole.id(cx).is_none())
        .then_some(cx.place())
}

fn has_lasting_identity(instance: Instance<'_>) -> bool {
    instance.cx.place() != 0 || instance.key().is_some()
}

struct Positions;

impl Family for Positions {
    type Member<'a> = HashTable<(u64, usize)>;
}

impl<T: Type> Default for OldByObject<T> {
    #[inline]
    fn default() -> Self {
        let (entries, next, taint) = Default::default();
        Self { constant: None, entries, next, incomplete: false, taint }
    }
}

impl<T: Type> OldByObject<T> {
    pub(super) fn fill<'a, S: Type + 'a, E: Expr<'a, Type = T>>(
        &mut self,
        bare_name: bool,
        cx: Cx<'a>,
        body: impl Fn(Val<'a, S>, Cx<'a>) -> E,
    ) {
        let value_for = |subject| cx.scoped(|| freeze(body(subject, cx), Capture::Identity, cx));
        if bare_name {
            let value = value_for(Val(Err(Reason::Created.into())));
            if !matches!(value, Err(Undefined::Invalid(Reason::Created))) {
                self.constant = Some(value);
                return;
            }
        }
        let walked = cx.each_in_scope(&mut |Instance { whole, cx }| {
            let Some(subject) = S::recover(Any::Object(Instance { whole, cx })) else { return };
            match whole.small_id(cx) {
                Some((class, id)) => {
                    self.entries.push((Identity::Id(class, id), value_for(Val::new(subject))))
                }
                None => self.add(whole, cx, value_for(Val::new(subject))),
            }
        });
        let listable = S::RECOVERABLE && !S::NEVER_OBJECTS;
        if let Err(reason) = walked.and(if listable { Ok(()) } else { Err(Reason::NotCaptured) }) {
            self.constant = Some(Err(reason.into()));
        }
    }

    /// Takes the object in parts, as a whole `Instance` would be copied to memory on the fast path too.
    #[inline(never)]
    fn add<'a>(&mut self, whole: &'a dyn Reflect, cx: Cx<'a>, value: Res<T::Old>) {
        let instance = Instance { whole, cx };
        self.entries
            .extend(place_of_value(instance).map(|place| (Identity::Part(place), value.clone())));
        match Identity::of_ghost(instance) {
            Some(identity) => self.entries.push((identity, value)),
            None => self.incomplete = true,
        }
    }

    /// As [`AtEntry::again`]; this one is in memory anyway.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn again(&self) -> &Self {
        self
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn get<'a, E: Expr<'a>>(&'a self, entry: &AtEntry, subject: E, cx: Cx<'a>) -> Val<'a, T> {
        let old = match (&self.constant, &entry.seed, subject.into_val().strict()) {
            (Some(constant), ..) => Ok(constant),
            (None, _, Err(reason)) => Err(reason),
            (None, None, Ok(_)) => Err(Reason::NotCaptured),
            (None, Some(seed), Ok(subject)) => match into_object(subject.into_any()) {
                Some(Instance { whole, cx: at }) => {
                    self.find_next(whole, at).map_or_else(|| self.find(whole, at, seed, cx), Ok)
                }
                None => Err(Reason::NotCaptured),
            },
        };
        match old {
            Ok(old) => thaw(old, self.taint, cx),
            Err(reason) => Val(Err(reason.into())),
        }
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn find_next<'a>(&self, whole: &'a dyn Reflect, at: Cx<'a>) -> Option<&Res<T::Old>> {
        let next = self.next.load(Relaxed);
        let (Identity::Id(class, id), old) = self.entries.get(next)? else { return None };
        (whole.small_id(at)? == (*class, *id)).then(|| {
            self.next.store(next + 1, Relaxed);
            old
        })
    }

    #[inline(never)]
    fn find<'a>(
        &'a self,
        whole: &'a dyn Reflect,
        at: Cx<'a>,
        seed: &Seed,
        cx: Cx<'a>,
    ) -> Try<&'a Res<T::Old>> {
        let object = Instance { whole, cx: at };
        let id = object.whole.small_id(object.cx);
        if id.is_none() && !has_lasting_identity(object) {
            let nothing_was = self.entries.is_empty() && !self.incomplete;
            return Err(if nothing_was { Reason::Created } else { Reason::NoIdentity });
        }
        if id.is_none()
            && let Some(place) = place_of_value(object)
            && let Some(at) = self.search(
                place,
                |it| matches!(it, Identity::Part(own) if *own == place),
                seed,
                cx,
            )
        {
            return Ok(&self.entries[at].1);
        }
        let next = self.next.load(Relaxed);
        let is_at = |at: usize| self.entries.get(at).is_some_and(|entry| entry.0.is(object, id));
        let at = match is_at(next) {
            true => next,
            false if is_at(next.wrapping_sub(1)) => next - 1,
            false => self
                .search(object.hash(seed), |it| it.is(object, id), seed, cx)
                .ok_or(Reason::Created)?,
        };
        self.next.store(at + 1, Relaxed);
        Ok(&self.entries[at].1)
    }

    #[inline(never)]
    fn search<'a>(
        &'a self,
        hash: u64,
        is_wanted: impl Fn(&'a Identity) -> bool,
        seed: &Seed,
        cx: Cx<'a>,
    ) -> Option<usize> {
        static SITE: Site = Site::new();
        let is_at = |at: usize| is_wanted(&self.entries[at].0);
        if self.entries.len() <= 8 {
            return (0..self.entries.len()).find(|&at| is_at(at));
        }
        let index = || {
            let mut positions = HashTable::with_capacity(self.entries.len());
            for (at, (identity, _)) in self.entries.iter().enumerate() {
                let hash = identity.hash(seed, cx);
                positions.insert_unique(hash, (hash, at), |entry| entry.0);
            }
            positions
        };
        let positions =
            cx.cached_if::<Positions>(&SITE, self.entries.as_ptr().addr(), index, || true);
        positions.find(hash, |entry| entry.0 == hash && is_at(entry.1)).map(|entry| entry.1)
    }
}
