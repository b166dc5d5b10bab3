//! Objects by number.

use alloc::vec::Vec;
use core::ptr;

use super::{Instance, Reflect};
use crate::context::Way;

/// A list of objects. Most are plain parts of the model, whose number is all that their `Way` has.
#[derive(Default)]
pub struct Roster<'a> {
    wholes: Vec<&'a dyn Reflect>,
    /// Up to the last object that is not plain.
    ways: Vec<Way>,
}

impl<'a> Roster<'a> {
    pub const EMPTY: &'static Roster<'static> = &Roster { wholes: Vec::new(), ways: Vec::new() };

    #[inline]
    pub fn len(&self) -> usize {
        self.wholes.len()
    }

    #[inline]
    pub fn push(&mut self, object: Instance<'a>) {
        if object.way != Way::listed(self.len()) {
            self.ways.extend((self.ways.len()..self.wholes.len()).map(Way::listed));
            self.ways.push(object.way);
        }
        self.wholes.push(object.whole);
    }

    pub fn shrink_to_fit(&mut self) {
        self.wholes.shrink_to_fit();
        self.ways.shrink_to_fit();
    }

    #[inline]
    pub fn get(&self, number: u32) -> Option<Instance<'a>> {
        let number = number as usize;
        Some(Instance {
            whole: *self.wholes.get(number)?,
            way: self.ways.get(number).copied().unwrap_or(Way::listed(number)),
        })
    }

    /// For a number that the list has.
    #[inline]
    pub fn at(&self, number: u32) -> Instance<'a> {
        self.get(number).unwrap_or_else(|| unreachable!("the number is from this list"))
    }

    /// As `at`, without how it was reached.
    #[inline]
    pub fn whole(&self, number: u32) -> &'a dyn Reflect {
        self.wholes[number as usize]
    }

    /// The number of an object in this list, which is that of the scope, if the object knows it.
    #[inline]
    pub fn number_of(&self, object: Instance<'_>) -> Option<u32> {
        let number = object.way.number();
        if object.way.is(Way::LISTED) || self.has_at(number, object.whole) {
            Some(number as u32)
        } else {
            None
        }
    }

    /// One type may have several vtables.
    #[inline(never)]
    fn has_at(&self, number: usize, object: &dyn Reflect) -> bool {
        self.wholes.get(number).is_some_and(|known| {
            ptr::eq(*known, object)
                || (ptr::addr_eq(*known, object) && known.class() == object.class())
        })
    }
}
