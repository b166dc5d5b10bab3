//! Building a collection.

use alloc::rc::Rc;

use super::{Any, Coll, Element, Handle, Store, recycle::recycled};
use crate::{context::Cx, meta::CollectionKind, outcome::Try};

/// The memory of a heavier collection is given back.
const RECYCLED_WEIGHT: usize = 1024;

pub struct Builder<'a> {
    /// The only element so far, if that is an object.
    only: Option<Handle<'a>>,
    store: Option<Rc<Store<'a>>>,
    cx: Cx<'a>,
}

impl<'a> Builder<'a> {
    #[inline]
    pub fn new(cx: Cx<'a>) -> Self {
        Self { only: None, store: None, cx }
    }

    #[inline]
    pub fn add_object(&mut self, object: Handle<'a>) -> Try<()> {
        if self.only.is_none() && self.store.is_none() {
            self.only = Some(object);
            return Ok(());
        }
        self.add_another(object.aside())
    }

    #[inline(never)]
    fn add_another(&mut self, object: Handle<'a>) -> Try<()> {
        let element = Some(Any::Object(object.instance_inline()));
        match self.store.as_mut().and_then(Rc::get_mut) {
            Some(store) => store.push(element, self.cx),
            None => self.add(element, false).map(drop),
        }
    }

    /// Adds the element; with `unique`, only if it is new. Tells whether it was added.
    pub fn add(&mut self, element: Element<'a>, unique: bool) -> Try<bool> {
        if let (Some(Any::Object(object)), None, None) = (&element, self.only, &self.store) {
            self.only = Some(Handle::from(*object));
            return Ok(true);
        }
        let cx = self.cx;
        let is_new = self.store.is_none();
        let store = Rc::make_mut(self.store.get_or_insert_with(|| recycled(cx).stores.take()));
        if is_new {
            store.clear();
            if let Some(first) = self.only.take() {
                store.push(Some(Any::Object(first.instance())), cx)?;
            }
        }
        if unique {
            Ok(store.insert(element, cx)?.is_none())
        } else {
            store.push(element, cx).map(|()| true)
        }
    }

    #[inline]
    pub fn finish(self, kind: CollectionKind) -> Coll<'a> {
        match (self.store, self.only) {
            (Some(store), _) => {
                remember(&store, self.cx);
                Coll::of_store(kind, store)
            }
            (None, Some(only)) => Coll::one(kind, only),
            (None, None) => Coll::empty(kind),
        }
    }
}

fn remember<'a>(store: &Rc<Store<'a>>, cx: Cx<'a>) {
    if store.weight <= RECYCLED_WEIGHT {
        recycled(cx).stores.remember(store);
    }
}
