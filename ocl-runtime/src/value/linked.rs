//! Some objects by their numbers: a row of a table of links.

use super::{Handle, Numbered, Roster};
use crate::context::Way;

/// The objects are mostly those of the scope.
#[derive(Clone, Copy)]
pub struct Linked<'a> {
    pub numbers: &'a [u32],
    pub objects: &'a Roster<'a>,
    /// Which of `Way::LISTED` and `Way::DISTINCT` hold for all of them.
    pub flags: u16,
}

impl<'a> Linked<'a> {
    /// Up to this many numbers, a search needs no index.
    pub const SHORT: usize = 32;
    /// The number that stands for null.
    pub const NULL: u32 = u32::MAX;
    pub const EMPTY: Self = Self::plain(&[], Roster::EMPTY);

    /// With `distinct`, none of them equals an object of the scope that has another number.
    pub fn new(numbers: &'a [u32], objects: &'a Roster<'a>, distinct: bool) -> Self {
        let flag = |flag: u64, is_set: bool| if is_set { flag as u16 } else { 0 };
        let flags = flag(Way::LISTED, objects.is_scope) | flag(Way::DISTINCT, distinct);
        Self { numbers, objects, flags }
    }

    /// For distinct objects of the scope.
    #[inline]
    pub const fn plain(numbers: &'a [u32], objects: &'a Roster<'a>) -> Self {
        Self { numbers, objects, flags: (Way::LISTED | Way::DISTINCT) as u16 }
    }

    /// The object with a number that the roster has.
    #[inline]
    pub fn numbered(self, number: u32) -> Numbered<'a> {
        let way = Way::listed(number as usize).without(Way::LISTED).with(self.flags as u64);
        Numbered(self.objects, way)
    }

    /// The object with this number; `None` is null.
    #[inline]
    pub fn object(self, number: u32) -> Option<Handle<'a>> {
        if number == Self::NULL {
            core::hint::cold_path();
            None
        } else {
            Some(self.numbered(number).into())
        }
    }

    /// Whether an object of the scope is among them, if its number tells.
    #[cfg_attr(not(debug_assertions), inline)]
    pub fn includes(self, object: Handle<'a>) -> Option<bool> {
        if self.flags as u64 & Way::DISTINCT == 0 {
            return None;
        }
        let wanted = object.number_in(self.objects)?;
        Some(match self.numbers {
            [only] => *only == wanted,
            numbers => has_number(numbers, wanted),
        })
    }
}

#[inline(never)]
fn has_number(numbers: &[u32], wanted: u32) -> bool {
    numbers.contains(&wanted)
}
