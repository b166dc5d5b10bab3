//! Going through the elements of a collection, however it holds them.

use super::{Any, Element, Handle, Linked};

/// What is left of the elements of a collection: `linked`, or `objects`, or `items`.
pub struct Cursor<'c, 'a> {
    pub(super) linked: Linked<'a>,
    pub(super) objects: &'c [Handle<'a>],
    pub(super) items: &'c [Element<'a>],
}

impl<'c, 'a> Cursor<'c, 'a> {
    /// Passes over so many elements.
    #[cfg_attr(not(debug_assertions), inline)]
    pub fn skip(mut self, count: usize) -> Self {
        self.linked.numbers = self.linked.numbers.get(count..).unwrap_or(&[]);
        self.objects = self.objects.get(count..).unwrap_or(&[]);
        self.items = self.items.get(count..).unwrap_or(&[]);
        self
    }

    /// For a collection of objects. `Some(None)` is a null.
    #[cfg_attr(not(debug_assertions), inline)]
    pub fn next_object(&mut self) -> Option<Option<Handle<'a>>> {
        if let [object, rest @ ..] = self.objects {
            self.objects = rest;
            return Some(Some(*object));
        }
        if let [number, rest @ ..] = self.linked.numbers {
            self.linked.numbers = rest;
            return Some(self.linked.object(*number));
        }
        Some(if let Some(Any::Object(object)) = self.next_item()? {
            Some(Handle::from(*object))
        } else {
            None
        })
    }

    /// For a collection of anything else.
    #[cfg_attr(not(debug_assertions), inline)]
    pub fn next_item(&mut self) -> Option<&'c Element<'a>> {
        let (item, rest) = self.items.split_first()?;
        self.items = rest;
        Some(item)
    }

    pub fn next_any(&mut self) -> Option<Element<'a>> {
        if !self.items.is_empty() {
            self.next_item().cloned()
        } else {
            Some(self.next_object()?.map(|it| Any::Object(it.instance())))
        }
    }
}
