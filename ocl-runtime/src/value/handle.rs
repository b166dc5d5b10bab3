//! Objects that may be known only by their numbers.

use core::{hint::black_box, ptr};

use super::{Hashing, Instance, Met, Reflect, Roster};
use crate::{
    context::{Cx, Way},
    memory::Typed,
    meta,
};

/// An object, or its number in a roster. A step along a link, and telling two objects apart, need
/// only that. So the object is fetched when a field is read, and not at each step on the way.
#[derive(Clone, Copy)]
pub struct Handle<'a> {
    source: Source<'a>,
    /// For a number, it has only that and the flags `LISTED`, `DISTINCT` and `UPCAST`.
    pub(crate) way: Way,
}

#[derive(Clone, Copy)]
enum Source<'a> {
    Object(&'a dyn Reflect),
    Roster(&'a Roster<'a>),
}

impl<'a> From<Instance<'a>> for Handle<'a> {
    #[inline]
    fn from(object: Instance<'a>) -> Self {
        Self { source: Source::Object(object.whole), way: object.way }
    }
}

/// A number that the roster has.
#[derive(Clone, Copy)]
pub struct Numbered<'a>(pub(super) &'a Roster<'a>, pub(super) Way);

impl<'a> From<Numbered<'a>> for Handle<'a> {
    #[inline]
    fn from(Numbered(objects, way): Numbered<'a>) -> Self {
        Self { source: Source::Roster(objects), way }
    }
}

impl<'a> Handle<'a> {
    /// As that of the roster. Such an object has no other way than its number.
    #[inline]
    pub(crate) fn typed<D>(self) -> Option<Typed<'a, D>> {
        match self.source {
            Source::Object(_) => None,
            Source::Roster(objects) => objects.typed(self.way.number()),
        }
    }

    #[cfg_attr(not(debug_assertions), inline)]
    pub(crate) fn instance(self) -> Instance<'a> {
        match self.source {
            Source::Object(whole) => Instance { whole, way: self.way },
            // Each of these results fits in registers, and an `Instance` would not.
            Source::Roster(objects) => {
                Instance { whole: whole_of(objects, self.way), way: way_of(objects, self.way) }
            }
        }
    }

    /// As `instance`, without a call.
    #[inline(always)]
    pub(crate) fn instance_inline(self) -> Instance<'a> {
        match self.source {
            Source::Object(whole) => Instance { whole, way: self.way },
            Source::Roster(objects) => fetch(objects, self.way),
        }
    }

    /// A copy for a rare branch. Were the original passed on, the others would store it too. It is
    /// made word by word, as loading two words that were stored apart stalls the processor.
    #[inline]
    pub(crate) fn aside(self) -> Self {
        let source = match self.source {
            Source::Object(whole) => Source::Object(black_box(whole)),
            Source::Roster(objects) => Source::Roster(objects),
        };
        Self { source, way: self.way }
    }

    /// The most specific class of the object.
    #[cfg_attr(not(debug_assertions), inline)]
    pub(crate) fn class(self) -> &'static meta::Class {
        match self.source {
            Source::Object(whole) => whole.class(),
            Source::Roster(objects) => objects.class_at(self.way.number()),
        }
    }

    /// Its number among `objects`, which are those of the scope, if it knows that.
    #[cfg_attr(not(debug_assertions), inline)]
    pub(crate) fn number_in(self, objects: &Roster<'_>) -> Option<u32> {
        match self.way.is(Way::LISTED) {
            true => Some(self.way.number() as u32),
            false => self.aside().search(objects),
        }
    }

    #[inline(never)]
    fn search(self, objects: &Roster<'_>) -> Option<u32> {
        objects.number_of(self.instance_inline())
    }

    #[cfg_attr(not(debug_assertions), inline)]
    pub(crate) fn equal(self, other: Self, cx: Cx<'a>) -> bool {
        match self.way.has_number_of(other.way) {
            Some(known) => known,
            None => {
                matches!((self.source, other.source), (Source::Object(a), Source::Object(b)) if ptr::eq(a, b))
                    || self.aside().equal_objects(other.aside(), cx)
            }
        }
    }

    /// Its number, if no object with another one equals it.
    #[inline]
    pub(crate) fn telling_number(self) -> Option<usize> {
        (self.way.is(Way::LISTED) && self.way.is(Way::DISTINCT)).then(|| self.way.number())
    }

    #[cfg_attr(not(debug_assertions), inline)]
    pub(crate) fn hash(self, hashing: &mut Hashing<'_>, cx: Cx<'a>) -> u64 {
        if hashing.takes_numbers
            && let Some(number) = self.telling_number()
        {
            hashing.meet(Met::NUMBERED);
            return hashing.of(number);
        }
        hashing.meet(Met::UNNUMBERED);
        self.instance().hash(hashing, cx)
    }

    #[inline(never)]
    fn equal_objects(self, other: Self, cx: Cx<'a>) -> bool {
        self.instance().equal(other.instance(), cx)
    }
}

#[inline(always)]
fn fetch<'a>(objects: &Roster<'a>, way: Way) -> Instance<'a> {
    let object = objects.at(way.number() as u32);
    Instance { way: object.way.with(way.only(Way::DISTINCT | Way::UPCAST)), ..object }
}

#[inline(never)]
fn whole_of<'a>(objects: &Roster<'a>, way: Way) -> &'a dyn Reflect {
    fetch(objects, way).whole
}

#[inline(never)]
fn way_of(objects: &Roster<'_>, way: Way) -> Way {
    fetch(objects, way).way
}
