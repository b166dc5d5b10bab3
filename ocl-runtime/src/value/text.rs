//! Strings, borrowed unless they are computed.

use alloc::{rc::Rc, string::String};
use core::ops::{Deref, Range};

use crate::{Reason, limits, outcome::Try};

/// Nothing takes the address of a `Text`, so that a borrowed one stays in registers.
pub enum Text<'a> {
    Borrowed(&'a str),
    Built(Shared),
}

impl Clone for Text<'_> {
    #[inline]
    fn clone(&self) -> Self {
        match self {
            Self::Borrowed(text) => Self::Borrowed(text),
            Self::Built(text) => Self::Built(Shared(text.0.clone())),
        }
    }
}

/// An `Rc` that is dropped by value; it is `None` only then.
pub struct Shared(Option<Rc<String>>);

impl Shared {
    fn new(text: String) -> Self {
        Self(Some(Rc::new(text)))
    }
}

impl Drop for Shared {
    #[inline]
    fn drop(&mut self) {
        #[inline(never)]
        fn free(_: Option<Rc<String>>) {}

        free(self.0.take());
    }
}

/// Every ASCII character, in order.
const ASCII: &str = {
    const BYTES: [u8; 128] = {
        let (mut bytes, mut at) = ([0; 128], 0);
        while at < 128 {
            bytes[at] = at as u8;
            at += 1;
        }
        bytes
    };
    match str::from_utf8(&BYTES) {
        Ok(text) => text,
        Err(_) => "",
    }
};

impl<'a> Text<'a> {
    pub fn built(text: String) -> Try<Self> {
        Self::check_length(text.len())?;
        Ok(Self::Built(Shared::new(text)))
    }

    /// A string that exists already, and so needs no limit.
    pub fn owned(text: String) -> Self {
        Self::Built(Shared::new(text))
    }

    #[inline]
    pub(super) fn weight(&self) -> usize {
        match self {
            Self::Built(_) => 1 + self.len() / 64,
            Self::Borrowed(_) => 1,
        }
    }

    pub fn check_length(bytes: usize) -> Try<()> {
        if bytes <= limits::STRING_BYTES { Ok(()) } else { Err(Reason::TooLarge) }
    }

    #[inline]
    pub fn char(c: char) -> Self {
        ASCII
            .get(c as usize..c as usize + 1)
            .map_or_else(|| Self::Built(Shared::new(c.into())), Self::Borrowed)
    }

    /// The given bytes, which start and end at characters.
    #[inline]
    pub fn slice(self, bytes: Range<usize>) -> Self {
        match self {
            Self::Borrowed(text) => Self::Borrowed(&text[bytes]),
            whole if bytes.len() == whole.len() => whole,
            whole => Self::Built(Shared::new(whole[bytes].into())),
        }
    }

    /// Appends in place when nothing else holds the text, which keeps `iterate` linear.
    pub fn concat(self, tail: &str) -> Try<Self> {
        Self::check_length(self.len().saturating_add(tail.len()))?;
        let mut head = match self {
            Self::Built(mut text) => text.0.take().unwrap_or_default(),
            other => Rc::new(String::from(&*other)),
        };
        Rc::make_mut(&mut head).push_str(tail);
        Ok(Self::Built(Shared(Some(head))))
    }
}

impl Deref for Text<'_> {
    type Target = str;

    #[inline]
    fn deref(&self) -> &str {
        match self {
            Self::Borrowed(text) => text,
            Self::Built(text) => text.0.as_deref().map_or("", String::as_str),
        }
    }
}
