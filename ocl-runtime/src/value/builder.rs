//! Building a collection.

use alloc::rc::Rc;

use super::{Any, Coll, Element, Handle, Store, group::Group, recycle::recycled};
use crate::{Reason, context::Cx, limits, meta::CollectionKind, outcome::Try};

/// The memory of a heavier collection is given back.
const RECYCLED_WEIGHT: usize = 1024;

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

    #[cfg_attr(not(debug_assertions), inline)]
    pub fn add_object(&mut self, object: Handle<'a>) -> Try<()> {
        if self.only.is_none() && self.many.is_none() {
            self.only = Some(object);
            return Ok(());
        }
        self.add_another(object.aside())
    }

    #[inline(never)]
    fn add_another(&mut self, object: Handle<'a>) -> Try<()> {
        let group = match &mut self.many {
            Some(Many::Objects(group)) => Rc::make_mut(group),
            Some(Many::Elements(store)) => {
                return Rc::make_mut(store).push(Some(Any::Object(object.instance())), self.cx);
            }
            None => return self.start_group(object),
        };
        if group.handles.len() == limits::ELEMENTS {
            return Err(Reason::TooLarge);
        }
        group.handles.push(object);
        Ok(())
    }

    #[inline(never)]
    fn start_group(&mut self, second: Handle<'a>) -> Try<()> {
        let mut group = recycled(self.cx).groups.take();
        let own = Rc::make_mut(&mut group);
        own.clear();
        own.handles.extend(self.only.take());
        own.handles.push(second);
        self.many = Some(Many::Objects(group));
        Ok(())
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
        if let Some(Any::Object(object)) = element
            && (!unique || (self.only.is_none() && self.many.is_none()))
        {
            return self.add_object(object.into()).map(|()| true);
        }
        self.start_store()?;
        self.add(element, unique)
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
