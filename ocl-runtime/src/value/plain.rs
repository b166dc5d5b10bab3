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
}

impl<'a> Batch<'a> {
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
