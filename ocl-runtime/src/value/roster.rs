//! Objects by number.

use alloc::{boxed::Box, vec::Vec};
use core::ptr;

use super::{Instance, Reflect, finder::Finder};
use crate::{
    context::Way,
    memory::{Erased, Strip, Typed},
    meta::Class,
};

/// Objects of one class that lie side by side, and hold no others.
pub type Neighbours<'a> = Strip<'a, dyn Reflect + 'a>;

/// A list of objects. Most are plain parts of the model, whose number is all that their `Way` has.
/// Those that are also neighbours need no entries of their own.
#[derive(Default)]
pub struct Roster<'a> {
    /// One for each `BLOCK` numbers, up to the last that are neighbours.
    blocks: Vec<Block<'a>>,
    /// How many objects are in blocks of neighbours.
    packed: usize,
    /// The other objects.
    loose: Vec<&'a dyn Reflect>,
    /// How their ways differ from plain ones, up to the last that does.
    ways: Vec<Way>,
    /// Whether the objects are `LISTED`.
    pub is_scope: bool,
    /// It changes, so it is boxed, as `EMPTY` could not be a constant otherwise.
    finder: Option<Box<Finder>>,
}

#[derive(Clone, Copy)]
enum Block<'a> {
    Packed(Neighbours<'a>),
    /// With how many objects before it are packed.
    Loose(usize),
}

const BLOCK: usize = 64;

impl<'a> Roster<'a> {
    pub const EMPTY: &'static Roster<'static> = &Roster {
        blocks: Vec::new(),
        packed: 0,
        loose: Vec::new(),
        ways: Vec::new(),
        is_scope: false,
        finder: None,
    };

    /// An empty list in which objects can be found.
    pub fn searchable(is_scope: bool) -> Self {
        Self { is_scope, finder: Some(Box::default()), ..Self::default() }
    }

    #[inline]
    pub fn len(&self) -> usize {
        self.packed + self.loose.len()
    }

    #[inline]
    pub fn push(&mut self, object: Instance<'a>) {
        let difference = object.way.toggled(Way::listed(self.len()));
        if difference != Way::default() {
            self.ways.resize(self.loose.len(), Way::default());
            self.ways.push(difference);
        }
        self.loose.push(object.whole);
    }

    /// Adds plain parts of the model.
    pub fn push_all(&mut self, mut rest: Neighbours<'a>) {
        while let Some(first) = rest.get(0) {
            if rest.len() >= BLOCK && self.len().is_multiple_of(BLOCK) {
                self.blocks.resize(self.len() / BLOCK, Block::Loose(self.packed));
                self.blocks.push(Block::Packed(rest));
                self.packed += BLOCK;
                rest = rest.skip(BLOCK);
            } else {
                self.loose.push(first);
                rest = rest.skip(1);
            }
        }
    }

    pub fn shrink_to_fit(&mut self) {
        self.blocks.shrink_to_fit();
        self.loose.shrink_to_fit();
        self.ways.shrink_to_fit();
    }

    #[cfg_attr(not(debug_assertions), inline)]
    pub fn get(&self, number: u32) -> Option<Instance<'a>> {
        let (number, way) = (number as usize, Way::listed(number as usize));
        let at = match self.blocks.get(number / BLOCK) {
            Some(Block::Packed(all)) => {
                return Some(Instance { whole: all.get(number % BLOCK)?, way });
            }
            Some(Block::Loose(packed)) => number - packed,
            None => number - self.packed,
        };
        let way = match self.ways.get(at) {
            Some(difference) => way.toggled(*difference),
            None => way,
        };
        Some(Instance { whole: *self.loose.get(at)?, way })
    }

    /// The Rust value of an object that lies among its neighbours, if it is a `D`.
    #[inline]
    pub fn packed<D>(&self, number: usize) -> Option<Typed<'a, D>> {
        match self.blocks.get(number / BLOCK) {
            Some(Block::Packed(all)) => all.typed(number % BLOCK),
            _ => None,
        }
    }

    /// The Rust value of any object, as this class.
    pub fn data(&self, number: u32, class: &Class) -> Option<Erased<'a>> {
        self.get(number)?.whole.data(class)
    }

    /// For a number that the list has.
    #[cfg_attr(not(debug_assertions), inline)]
    pub fn at(&self, number: u32) -> Instance<'a> {
        self.get(number).unwrap_or_else(|| unreachable!("the number is from this list"))
    }

    /// The number of an object in this list, which is that of the scope, if that is easy to tell.
    #[inline]
    pub fn number_of(&self, object: Instance<'_>) -> Option<u32> {
        let number = object.way.number();
        if object.way.is(Way::LISTED) {
            Some(number as u32)
        } else {
            self.search(number, object.whole)
        }
    }

    #[inline(never)]
    fn search(&self, hint: usize, whole: &dyn Reflect) -> Option<u32> {
        self.find(hint, whole)
    }

    /// As `number_of`, for an object that is not `LISTED`.
    #[inline(always)]
    pub fn find(&self, hint: usize, whole: &dyn Reflect) -> Option<u32> {
        self.finder.as_ref()?.find(self, hint, whole)
    }

    /// Whether this very object has the number.
    #[inline(always)]
    pub fn has_at(&self, number: u32, whole: &dyn Reflect) -> bool {
        // One type may have several vtables.
        self.get(number).is_some_and(|known| {
            ptr::addr_eq(known.whole, whole)
                && (ptr::eq(known.whole, whole) || known.class() == whole.class())
        })
    }

    /// Looks for the object among `count` that have an entry, from the one with the number `first`.
    #[inline]
    pub(super) fn scan(&self, first: u32, count: usize, whole: &dyn Reflect) -> Option<u32> {
        let packed = match self.blocks.get(first as usize / BLOCK) {
            Some(Block::Packed(_)) => return None,
            Some(Block::Loose(packed)) => *packed,
            None => self.packed,
        };
        let entries = self.loose.get(first as usize - packed..)?.iter().take(count);
        let mut same = (first..).zip(entries).filter(|(_, it)| ptr::addr_eq(**it, whole));
        Some(same.find(|(number, _)| self.has_at(*number, whole))?.0)
    }

    /// The numbers of the objects that have an entry, or start a block.
    pub(super) fn entries(&self) -> impl Iterator<Item = u32> {
        (0..self.len()).step_by(BLOCK).flat_map(|first| {
            let is_packed = matches!(self.blocks.get(first / BLOCK), Some(Block::Packed(_)));
            first as u32..self.len().min(first + if is_packed { 1 } else { BLOCK }) as u32
        })
    }
}
