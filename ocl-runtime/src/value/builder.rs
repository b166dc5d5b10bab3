//! Building a collection.

use alloc::rc::Rc;

use super::{
    Any, Coll, Element, Handle, Store,
    group::Group,
    recycle::{RECYCLED_WEIGHT, recycled},
};
use crate::{Reason, context::Cx, limits, meta::CollectionKind, outcome::Try};

pub struct Builder<'a> {
    /// The only element so far, if that is an object.
    only: Option<Handle<'a>>,
    many: Option<Many<'a>>,
    cx: Cx<'a>,
}

enum Many<'a> {
    Objects(Rc<Group<'a>>),
    Elements(Rc<Store<'a>>),
}

impl<'a> Builder<'a> {
    #[inline]
    pub fn new(cx: Cx<'a>) -> Self {
        Self { only: None, many: None, cx }
    }

    /// As `add`, for an object.
    #[cfg_attr(not(debug_assertions), inline)]
    pub fn add_object(&mut self, object: Handle<'a>, unique: bool) -> Try<bool> {
        if self.only.is_none() && self.many.is_none() {
            self.only = Some(object);
            return Ok(true);
        }
        self.add_another(object.aside(), unique)
    }

    #[inline(never)]
    fn add_another(&mut self, object: Handle<'a>, unique: bool) -> Try<bool> {
        self.add_object_inline(object, unique)
    }

    /// As `add_object`, mostly without a call.
    #[inline(always)]
    pub fn add_object_inline(&mut self, object: Handle<'a>, unique: bool) -> Try<bool> {
        let group = match &mut self.many {
            Some(Many::Objects(group)) => Rc::make_mut(group),
            Some(Many::Elements(_)) => {
                return self.add(Some(Any::Object(object.instance())), unique);
            }
            None => return self.start_group(object.aside(), unique),
        };
        if unique && !group.is_new(object, self.cx) {
            return Ok(false);
        }
        group.handles.push(object);
        if group.handles.len() > limits::ELEMENTS { Err(Reason::TooLarge) } else { Ok(true) }
    }

    #[inline(never)]
    fn start_group(&mut self, second: Handle<'a>, unique: bool) -> Try<bool> {
        let Some(first) = self.only else { return self.add_object(second, unique) };
        if unique && first.equal(second, self.cx) {
            return Ok(false);
        }
        let mut group = recycled(self.cx).groups.take();
        let own = Rc::make_mut(&mut group);
        own.clear();
        own.handles.extend([first, second]);
        (self.only, self.many) = (None, Some(Many::Objects(group)));
        Ok(true)
    }

    /// Adds the element; with `unique`, only if it is new. Tells whether it was added.
    pub fn add(&mut self, element: Element<'a>, unique: bool) -> Try<bool> {
        let cx = self.cx;
        if let Some(Many::Elements(store)) = &mut self.many {
            let store = Rc::make_mut(store);
            return match unique {
                true => Ok(store.insert(element, cx)?.is_none()),
                false => store.push(element, cx).map(|()| true),
            };
        }
        if let Some(Any::Object(object)) = element {
            return self.add_object(object.into(), unique);
        }
        self.start_store()?;
        self.add(element, unique)
    }

    /// As `add`, for the element of `all` at a position that is less than its `len`.
    #[inline]
    pub fn add_from(&mut self, all: &Coll<'a>, position: usize, unique: bool) -> Try<bool> {
        match all.object_at(position) {
            Some(object) => self.add_object(object, unique),
            None => self.add(all.at(position), unique),
        }
    }

    fn start_store(&mut self) -> Try<()> {
        let mut store = recycled(self.cx).stores.take();
        let own = Rc::make_mut(&mut store);
        own.clear();
        let group = if let Some(Many::Objects(group)) = &self.many { &*group.handles } else { &[] };
        for object in self.only.take().iter().chain(group) {
            own.push(Some(Any::Object(object.instance())), self.cx)?;
        }
        self.many.replace(Many::Elements(store)).inspect(|group| group.remember(self.cx));
        Ok(())
    }

    #[cfg_attr(not(debug_assertions), inline)]
    pub fn finish(self, kind: CollectionKind) -> Coll<'a> {
        match (self.many, self.only) {
            (Some(many), _) => {
                many.remember(self.cx);
                match many {
                    Many::Objects(group) => Coll::of_group(kind, group),
                    Many::Elements(store) => Coll::of_store(kind, store),
                }
            }
            (None, Some(only)) => Coll::one(kind, only),
            (None, None) => Coll::empty(kind),
        }
    }
}

impl<'a> Many<'a> {
    fn remember(&self, cx: Cx<'a>) {
        match self {
            Self::Objects(group) if group.handles.len() <= RECYCLED_WEIGHT => {
                recycled(cx).groups.remember(group)
            }
            Self::Elements(store) if store.weight <= RECYCLED_WEIGHT => {
                recycled(cx).stores.remember(store)
            }
            _ => {}
        }
    }
}
