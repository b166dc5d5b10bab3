//! Keys and ids of the commonest kinds, which can be read without an evaluation.

use alloc::vec::Vec;

use super::{Any, Foreign, Hashing, Lit, Number, Text};
use crate::context::Cx;

/// A key, or one part of a key that is a tuple.
#[derive(Clone, Copy)]
pub enum Plain<'a> {
    /// Of a type that has at most 64 bits.
    Integer(i128),
    Wide(i128),
    Text(&'a str),
    Literal(Lit),
    Foreign(Foreign<'a>),
}

impl<'a> From<Plain<'a>> for Any<'a> {
    #[inline]
    fn from(key: Plain<'a>) -> Self {
        match key {
            Plain::Integer(n) | Plain::Wide(n) => Self::Number(Number::Integer(n)),
            Plain::Text(text) => Self::String(Text::Borrowed(text)),
            Plain::Literal(literal) => Self::Literal(literal),
            Plain::Foreign(foreign) => Self::Foreign(foreign),
        }
    }
}

impl<'a> Plain<'a> {
    /// The key that has these parts.
    pub(crate) fn whole(parts: &[Self]) -> Any<'a> {
        let named = |(name, part): (_, &Self)| (name, Some(Any::from(*part)));
        match parts {
            [only] => Any::from(*only),
            _ => Any::Tuple(part_names().zip(parts).map(named).collect::<Vec<_>>().into()),
        }
    }

    /// The hash of the `whole`.
    #[inline(always)]
    pub(crate) fn hash(parts: &[Self], hashing: &mut Hashing<'_>) -> u64 {
        if let [only] = parts {
            return only.hash_part(hashing);
        }
        parts.iter().fold(0, |all, part| {
            let part = part.hash_part(hashing);
            hashing.of((all, part))
        })
    }

    #[inline(always)]
    fn hash_part(&self, hashing: &mut Hashing<'_>) -> u64 {
        match self {
            Self::Integer(n) | Self::Wide(n) => hashing.of(n),
            Self::Text(text) => hashing.of(text),
            Self::Literal(literal) => literal.hash(hashing),
            Self::Foreign(foreign) => foreign.hash(hashing),
        }
    }

    /// Whether two parts are surely equal.
    #[inline(always)]
    pub(crate) fn is(&self, other: &Self, cx: Cx<'a>) -> bool {
        match (self, other) {
            (Self::Integer(a) | Self::Wide(a), Self::Integer(b) | Self::Wide(b)) => a == b,
            (Self::Text(a), Self::Text(b)) => a == b,
            (Self::Literal(a), Self::Literal(b)) => a.key == b.key,
            (Self::Foreign(a), Self::Foreign(b)) => a.equal(*b, cx),
            _ => false,
        }
    }
}

/// The names of the parts of an id of several fields, as those of the Rust tuple that refers to it.
pub(super) fn part_names() -> impl Iterator<Item = &'static str> {
    ["_0", "_1", "_2", "_3", "_4", "_5", "_6", "_7", "_8"].into_iter().chain(core::iter::repeat(""))
}

/// Keys of one field that wait to be looked up. They have one Rust type, so one list stays empty.
#[derive(Default)]
pub struct Batch<'a> {
    /// The lower 64 bits of each, and whether any so far was negative.
    pub(crate) integers: Vec<u64>,
    pub(crate) is_signed: bool,
    /// The parts of any other keys, of which each has `width`.
    pub(crate) parts: Vec<Plain<'a>>,
    pub(crate) width: usize,
    /// For each object, the number of keys up to and with its own. What follows the last is void.
    pub(crate) ends: Vec<u32>,
}

impl<'a> Batch<'a> {
    #[inline]
    pub(crate) fn is_full(&self) -> bool {
        self.integers.len() + self.parts.len() >= 128
    }

    #[inline]
    pub(crate) fn push(&mut self, part: Plain<'a>, width: usize) {
        match part {
            Plain::Integer(n) if width == 1 => {
                self.is_signed |= n < 0;
                self.integers.push(n as u64);
            }
            part => self.parts.push(part),
        }
    }

    #[inline]
    pub(crate) fn end_row(&mut self, width: usize) {
        self.ends.push((self.integers.len() + self.parts.len() / width) as u32);
    }

    /// Adds empty rows until there are so many.
    #[inline]
    pub(crate) fn skip_to(&mut self, rows: usize) {
        self.ends.resize(rows, self.ends.last().copied().unwrap_or(0));
    }

    /// Drops what follows the last row, and gives the number of keys.
    pub(crate) fn trim(&mut self) -> usize {
        let count = self.ends.last().map_or(0, |end| *end as usize);
        self.integers.truncate(count);
        self.parts.truncate(count * self.width);
        count
    }
}
