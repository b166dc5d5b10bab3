//! Objects by number.

use alloc::{boxed::Box, vec::Vec};
use core::ptr;

use super::{Instance, Reflect, finder::Finder};
use crate::{
    context::Way,
    memory::{Erased, Strip, Strips, Typed},
    meta::Class,
};

/// Objects of one class that lie side by side.
pub type Neighbours<'a> = Strip<'a, dyn Reflect + 'a>;

/// A list of objects. Most are plain parts of the model, whose number is all that their `Way` has.
pub struct Roster<'a> {
    pub(super) strips: Strips<'a, dyn Reflect + 'a, &'static Class>,
    /// For each strip, how its ways differ from plain ones, up to the last where they do.
    ways: Vec<Way>,
    /// Whether the objects are `LISTED`.
    pub is_scope: bool,
    /// It changes, so it is boxed, as `EMPTY` could not be a constant otherwise.
    finder: Option<Box<Finder>>,
}

impl<'a> Roster<'a> {
    pub const NEW: Self =
        Self { strips: Strips::EMPTY, ways: Vec::new(), is_scope: false, finder: None };
    pub const EMPTY: &'static Roster<'static> = &Roster::NEW;

    /// An empty list in which objects can be found.
    pub fn searchable(is_scope: bool) -> Self {
        Self { is_scope, finder: Some(Box::default()), ..Self::NEW }
    }

    #[inline]
    pub fn len(&self) -> usize {
        self.strips.len()
    }

    /// Adds objects whose ways are `way` but for their numbers, unless there is no room. It gives a
    /// small number that only objects of their class have.
    #[inline(always)]
    pub fn push(&mut self, objects: Neighbours<'a>, way: Way) -> Option<usize> {
        let difference = way.toggled(Way::listed(self.len()));
        if difference != Way::default() {
            self.ways.resize(self.strips.count(), Way::default());
            self.ways.push(difference);
        }
        self.strips
            .push(objects, difference == Way::default(), |it| (it.class(), it.data(it.class())))
    }

    pub fn shrink_to_fit(&mut self) {
        self.strips.shrink_to_fit();
        self.ways.shrink_to_fit();
    }

    #[cfg_attr(not(debug_assertions), inline)]
    pub fn get(&self, number: u32) -> Option<Instance<'a>> {
        let number = number as usize;
        let difference = self.ways.get(self.strips.position(number)?);
        let way = Way::listed(number).toggled(difference.copied().unwrap_or_default());
        Some(Instance { whole: self.strips.get(number)?, way })
    }

    /// For a number that the list has.
    #[cfg_attr(not(debug_assertions), inline)]
    pub fn at(&self, number: u32) -> Instance<'a> {
        self.get(number).unwrap_or_else(|| unreachable!("the number is from this list"))
    }

    /// The most specific class of the object with a number that the list has.
    #[cfg_attr(not(debug_assertions), inline)]
    pub fn class_at(&self, number: usize) -> &'static Class {
        self.strips.label(number).unwrap_or_else(|| unreachable!("the number is from this list"))
    }

    /// The Rust value of a plain object, if it is a `D`.
    #[inline]
    pub fn typed<D>(&self, number: usize) -> Option<Typed<'a, D>> {
        self.strips.typed(number)
    }

    /// The Rust value of any object, as this class.
    #[cfg_attr(not(debug_assertions), inline)]
    pub fn data(&self, number: u32, class: &Class) -> Option<Erased<'a>> {
        self.strips.get(number as usize)?.data(class)
    }

    /// The number of an object in this list, which is that of the scope, if that is easy to tell.
    #[inline]
    pub fn number_of(&self, object: Instance<'_>) -> Option<u32> {
        match object.way.is(Way::LISTED) {
            true => Some(object.way.number() as u32),
            false => self.search(object.way.number(), object.whole),
        }
    }

    #[inline(never)]
    fn search(&self, hint: usize, whole: &dyn Reflect) -> Option<u32> {
        // Objects without a size may all have one address.
        if size_of_val(whole) == 0 {
            return u32::try_from(hint).ok().filter(|number| self.has_at(*number, whole));
        }
        self.number_of_first(hint, (ptr::from_ref(whole).addr(), whole.class()), 1)
    }

    /// The number of the first of `count` neighbours, if the list has them so. `hint` is that
    /// number, or an owner's.
    #[inline]
    pub fn number_of_first(
        &self,
        hint: usize,
        first: super::Location,
        count: usize,
    ) -> Option<u32> {
        self.finder.as_ref()?.find(self, hint, first, count)
    }

    /// Whether this very object has the number.
    pub fn has_at(&self, number: u32, whole: &dyn Reflect) -> bool {
        self.strips.get(number as usize).is_some_and(|known| ptr::addr_eq(known, whole))
            && self.class_at(number as usize) == whole.class()
    }
}
