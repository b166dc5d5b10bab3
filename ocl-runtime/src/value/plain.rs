//! Keys and ids of the commonest kinds, which can be read without an evaluation.

use alloc::vec::Vec;

use super::{Any, Number, Text};

#[derive(Clone, Copy)]
pub enum Plain<'a> {
    /// One that `i64` or `u64` has.
    Integer(i128),
    Text(&'a str),
}

impl<'a> From<Plain<'a>> for Any<'a> {
    #[inline]
    fn from(key: Plain<'a>) -> Self {
        match key {
            Plain::Integer(n) => Self::Number(Number::Integer(n)),
            Plain::Text(text) => Self::String(Text::Borrowed(text)),
        }
    }
}

/// Keys of one field that wait to be looked up. They have one Rust type, so one list stays empty.
#[derive(Default)]
pub struct Batch<'a> {
    pub(crate) integers: Vec<i128>,
    pub(crate) texts: Vec<&'a str>,
    /// For each object, the number of keys up to and with its own.
    pub(crate) ends: Vec<u32>,
}

impl<'a> Batch<'a> {
    #[inline]
    pub(crate) fn is_full(&self) -> bool {
        self.len() >= 128
    }

    #[inline]
    pub(crate) fn end_row(&mut self) {
        self.ends.push(self.len() as u32);
    }

    #[inline]
    pub(crate) fn len(&self) -> usize {
        self.integers.len() + self.texts.len()
    }

    #[inline]
    pub(crate) fn push(&mut self, key: Plain<'a>) {
        match key {
            Plain::Integer(n) => self.integers.push(n),
            Plain::Text(text) => self.texts.push(text),
        }
    }
}
