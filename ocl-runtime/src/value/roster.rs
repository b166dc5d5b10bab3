//! Objects by number.

use alloc::vec::Vec;
use core::ptr;

use super::{Instance, Reflect};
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
    };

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

    #[inline]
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
    #[inline]
    pub fn at(&self, number: u32) -> Instance<'a> {
        self.get(number).unwrap_or_else(|| unreachable!("the number is from this list"))
    }

    /// The number of an object in this list, which is that of the scope, if the object knows it.
    #[inline]
    pub fn number_of(&self, object: Instance<'_>) -> Option<u32> {
        let number = object.way.number();
        if object.way.is(Way::LISTED) {
            Some(number as u32)
        } else {
            self.near(number, object.whole)
        }
    }

    /// Finds an object at `hint`, or among the neighbours that follow, as parts follow their owner.
    #[inline(never)]
    fn near(&self, hint: usize, object: &dyn Reflect) -> Option<u32> {
        let (hint, address) = (u32::try_from(hint).ok()?, ptr::from_ref(object).addr());
        // One type may have several vtables.
        let is_at = |number: &u32| {
            self.get(*number).is_some_and(|known| {
                known.address() == address
                    && (ptr::eq(known.whole, object) || known.class() == object.class())
            })
        };
        Some(hint).filter(is_at).or_else(|| {
            let first = hint.checked_add(1)?;
            let bytes = u32::try_from(address.checked_sub(self.get(first)?.address())?).ok()?;
            first.checked_add(bytes.checked_div(size_of_val(object) as u32)?).filter(is_at)
        })
    }
}
