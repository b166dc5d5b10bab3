//! Strings, borrowed unless they are computed.

use alloc::{rc::Rc, string::String};
use core::{cmp::Ordering, hash::BuildHasher, ops::Deref, ops::Range};

use super::{Any, Data, Seed};
use crate::{Reason, eval::Try, limits};

#[derive(Clone)]
pub enum Text<'a> {
    Borrowed(&'a str),
    Built(Rc<String>),
    /// The UTF-8 of one `char`, and its length.
    Char([u8; 4], u8),
}

impl<'a> Text<'a> {
    pub fn built(text: String) -> Try<Self> {
        Self::check_length(text.len())?;
        Ok(Self::Built(Rc::new(text)))
    }

    pub fn check_length(bytes: usize) -> Try<()> {
        if bytes <= limits::STRING_BYTES { Ok(()) } else { Err(Reason::TooLarge) }
    }

    #[inline]
    pub fn char(c: char) -> Self {
        let mut bytes = [0; 4];
        let length = c.encode_utf8(&mut bytes).len();
        Self::Char(bytes, length as u8)
    }

    /// The given bytes, which start and end at characters.
    #[inline]
    pub fn slice(self, bytes: Range<usize>) -> Self {
        match self {
            Self::Borrowed(text) => Self::Borrowed(&text[bytes]),
            whole if bytes.len() == whole.len() => whole,
            whole => Self::Built(Rc::new(whole[bytes].into())),
        }
    }

    /// Appends in place when nothing else holds the text, which keeps `iterate` linear.
    pub fn concat(self, tail: &str) -> Try<Self> {
        Self::check_length(self.len().saturating_add(tail.len()))?;
        let mut head = match self {
            Self::Built(text) => text,
            other => Rc::new(String::from(&*other)),
        };
        Rc::make_mut(&mut head).push_str(tail);
        Ok(Self::Built(head))
    }
}

impl Deref for Text<'_> {
    type Target = str;

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn deref(&self) -> &str {
        match self {
            Self::Borrowed(text) => text,
            Self::Built(text) => text,
            Self::Char(bytes, length) => {
                str::from_utf8(&bytes[..usize::from(*length)]).unwrap_or_default()
            }
        }
    }
}

impl<'a> Data<'a> for Text<'a> {
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn equal(&self, other: &Self) -> bool {
        **self == **other
    }

    #[inline]
    fn hash(&self, seed: &Seed) -> u64 {
        seed.hash_one(&**self)
    }

    #[inline]
    fn order(&self, other: &Self) -> Ordering {
        (**self).cmp(other)
    }

    #[inline]
    fn into_any(self) -> Any<'a> {
        Any::String(self)
    }

    #[inline]
    fn weight(&self) -> usize {
        match self {
            Self::Built(text) => 1 + text.len() / 64,
            _ => 1,
        }
    }
}
