//! Some objects by their numbers: a row of a table of links.

use core::{
    cell::{Cell, OnceCell},
    hint::black_box,
};

use super::{Handle, Numbered, Roster, group::Group};
use crate::{
    context::{Cx, Way},
    memory::Family,
};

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

    /// Whether the object is among them, if that can be told without comparing each.
    #[cfg_attr(not(debug_assertions), inline)]
    pub fn includes(self, object: Handle<'a>, cx: Cx<'a>) -> Option<bool> {
        match self.numbers {
            [only] if self.are_distinct() && object.way.is(Way::LISTED) => {
                Some(*only == object.way.number() as u32)
            }
            // As in `Handle::aside`.
            numbers => Self { numbers: black_box(numbers), ..self }.search(object.aside(), cx),
        }
    }

    #[inline]
    fn are_distinct(self) -> bool {
        u64::from(self.flags) & Way::DISTINCT != 0
    }

    #[inline(never)]
    fn search(self, wanted: Handle<'a>, cx: Cx<'a>) -> Option<bool> {
        // Only a row of the scope lasts for the evaluation, and so can be known by its address.
        if self.numbers.len() > LONG
            && self.objects.is_scope
            && let Some(known) = self.search_long(wanted, cx)
        {
            return Some(known);
        }
        self.are_distinct().then_some(())?;
        Some(self.numbers.contains(&wanted.number_in(self.objects)?))
    }

    /// Many objects may search one row, as in `team.members->includes(self)`.
    #[cold]
    fn search_long(self, wanted: Handle<'a>, cx: Cx<'a>) -> Option<bool> {
        let Self { numbers, objects, .. } = self;
        // The rows of an opposite end ascend, and in any other a number that is found is there too.
        if wanted.number_in(objects).is_some_and(|number| numbers.binary_search(&number).is_ok()) {
            return Some(true);
        }
        let (scans, group) = cx.arena.cached::<Searched>((numbers.as_ptr().addr(), numbers.len()));
        if scans.replace(scans.get().saturating_add(1)) < SCANS {
            return None;
        }
        let all = || Group::of(numbers.iter().filter_map(|number| self.object(*number)).collect());
        Some(group.get_or_init(all).includes(wanted, cx))
    }
}

/// A row with more numbers gets an index of its own, once it has been scanned so often.
const LONG: usize = 256;
const SCANS: u8 = 8;

/// A long row that has been searched so many times, and then its index.
struct Searched;

impl Family for Searched {
    type Member<'a> = (Cell<u8>, OnceCell<Group<'a>>);
}
