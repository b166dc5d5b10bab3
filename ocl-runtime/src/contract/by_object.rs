//! The old values of an expression about one object, for each object that there was.

use alloc::vec::Vec;
use core::marker::PhantomData;

use super::{
    identities::{Identity, IdentitySearch},
    snapshot::{AtEntry, Kept, Lent, Taint, has_objects},
};
use crate::{
    Reason,
    context::Cx,
    expr::{Expr, Verdict, has_kind},
    memory::Within,
    meta::{self, shape::id_owner},
    outcome::{Res, Try, Undefined, nullable},
    types::{Repr, Type, Val},
    value::{Capture, Handle, Instance, Neighbours},
    walk::{Event, Root, root_of, walk_scope},
};

/// The value at entry of an expression about one object, for each object that there was.
pub struct OldByObject<T: Type> {
    /// The one value, if the expression turned out not to depend on the object.
    constant: Option<Res<T::Old>>,
    /// What it gives for null, and for an object that was not there. Mostly that is invalid.
    for_null: Res<T::Old>,
    for_created: Res<T::Old>,
    entries: Vec<(Identity, Res<T::Old>)>,
    search: IdentitySearch,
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
        body: impl for<'a> Fn(Val<'a, S>, Cx<'a>, Within<'a, 'model>, Capture) -> Kept<T>,
    ) -> OldByObject<T> {
        let mut old = OldByObject {
            constant: None,
            for_null: Err(Reason::NotCaptured.into()),
            for_created: Err(Reason::NotCaptured.into()),
            entries: Vec::new(),
            search: IdentitySearch::default(),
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
                        let value = body(subject, cx, within, Capture::Identity).0;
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

const CREATED: Undefined = Undefined::Invalid(Reason::Created);

/// The class, if it inherits its id.
const fn heir_of_id(class: Option<&meta::Class>) -> Option<&meta::Class> {
    match class {
        Some(own) if own.__parts.id.is_empty() && id_owner(own).is_some() => class,
        _ => None,
    }
}

impl<T: Type> OldByObject<T> {
    fn fill<'a, S: Type>(
        &mut self,
        bare_name: bool,
        cx: Cx<'a>,
        value_for: impl Fn(Val<'a, S>) -> Res<T::Old>,
    ) {
        for (subject, value) in
            [(Undefined::Null, &mut self.for_null), (CREATED, &mut self.for_created)]
        {
            *value = value_for(Val(Err(subject)));
        }
        if bare_name && !matches!(self.for_created, Err(CREATED)) {
            self.constant = Some(self.for_created.clone());
            return;
        }
        let walked = walk_scope(root_of(cx), true, cx, |event| {
            let (one, all, way) = match event {
                Event::Object(object, _) => (Some(object), None, object.way),
                Event::Objects(all, way) => (None, Some(all), way),
                Event::Unreadable(_) => return,
            };
            let at = |index| all.map_or(one, |all| Some(Instance { whole: all.get(index)?, way }));
            // Neighbours are of one class.
            let (Some(first), count) =
                (at(0).filter(|_| S::RECOVERABLE), all.map_or(1, Neighbours::len))
            else {
                return;
            };
            if !has_kind::<S, _>(&Handle::from(first)) {
                if let Some(class) = const { heir_of_id(S::CLASS) }
                    && first.class().with_id() == class.with_id()
                {
                    (0..count).filter_map(at).for_each(|object| self.add_relative(object, cx));
                }
                return;
            }
            self.entries.reserve(count);
            for object in (0..count).filter_map(at) {
                let Ok(subject) = Val::<S>::of_object(object.into()).0 else { continue };
                let subject = subject.located();
                let (id, value) = (subject.small_id(cx), value_for(Val(Ok(subject))));
                match id {
                    Some(id) => self.entries.push((Identity::Id(id), value)),
                    None => self.add_other(object, value, cx),
                }
            }
        });
        let listable = S::RECOVERABLE && !S::NEVER_OBJECTS;
        if let Err(reason) = walked.and(if listable { Ok(()) } else { Err(Reason::NotCaptured) }) {
            self.constant = Some(Err(reason.into()));
        }
    }

    /// An object of another class, which may pass its id to one of the subject's.
    #[inline(never)]
    fn add_relative<'a>(&mut self, object: Instance<'a>, cx: Cx<'a>) {
        let value = match &self.for_created {
            Err(CREATED) => Err(Reason::OtherClass.into()),
            other => other.clone(),
        };
        match object.small_id(cx) {
            Some(id) => self.entries.push((Identity::Id(id), value)),
            None if object.id(cx).is_some() => self.add_other(object, value, cx),
            None => {}
        }
    }

    #[inline(never)]
    fn add_other<'a>(&mut self, object: Instance<'a>, value: Res<T::Old>, cx: Cx<'a>) {
        let [part, whole] = self.search.identities_of(object, cx);
        self.entries.extend(part.map(|part| (part, value.clone())));
        self.entries.extend(whole.map(|whole| (whole, value)));
    }

    #[inline]
    pub fn lend(&self) -> &Self {
        self
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn get<'a>(&'a self, subject: impl Expr<'a>, cx: Cx<'a>) -> Val<'a, T> {
        let old = match (&self.constant, subject.val(cx).0) {
            (Some(constant), _) => Ok(constant),
            (None, Ok(subject)) => match self.find(&subject, cx) {
                Err(Reason::Created) => Ok(&self.for_created),
                found => found,
            },
            (None, Err(Undefined::Invalid(reason))) => match &self.for_created {
                Err(CREATED) => Err(reason),
                other => Ok(other),
            },
            (None, Err(_)) => Ok(&self.for_null),
        };
        match old {
            Ok(old) => Lent::<T, T::Old>::of(old, self.taint).get(cx),
            Err(reason) => Val::invalid(reason),
        }
    }

    /// `oclIsNew`, from the old value of a constant. Null is not new.
    pub fn is_new<'a>(&'a self, subject: impl Expr<'a>, cx: Cx<'a>) -> Verdict<'a> {
        Val(match (&self.constant, nullable(subject.val(cx).0)) {
            (_, Err(reason)) => Err(reason.into()),
            (_, Ok(None)) => Ok(false),
            (Some(Err(failure)), _) => Err(*failure),
            (_, Ok(Some(subject))) => match self.find(&subject, cx) {
                Ok(_) => Ok(false),
                Err(Reason::Created) => Ok(true),
                Err(reason) => Err(reason.into()),
            },
        })
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn find<'a>(&'a self, subject: &impl Repr<'a>, cx: Cx<'a>) -> Try<&'a Res<T::Old>> {
        let (object, id) = (subject.as_object().ok_or(Reason::NotCaptured)?, subject.small_id(cx));
        match self.entries.get(self.search.next()) {
            Some((Identity::Id(own), old)) if id == Some(*own) => {
                self.search.advance();
                Ok(old)
            }
            _ => {
                let identities = (self.entries.len(), &(|at: usize| &self.entries[at].0) as _);
                self.search.find(identities, (object.aside(), id), cx).map(|at| &self.entries[at].1)
            }
        }
    }

    #[inline]
    pub fn has_objects(&self) -> bool {
        const { has_objects::<T>() }
    }
}
