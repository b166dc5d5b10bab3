//! Where an object is in the value that was validated.

use alloc::{borrow::Cow, boxed::Box, format, string::String, sync::Arc, vec::Vec};
use core::fmt::{self, Write};

use crate::meta::parts::Step;

/// The way from the validated value to an object, in serde's names.
///
/// It displays as `employees[3].address` or `rates['van']`, and is empty for the value itself.
///
/// ```
/// use ocl_runtime::prelude::*;
///
/// #[derive(OclModel)]
/// #[invariant(n > 0)]
/// struct Part { n: u8 }
///
/// #[derive(OclModel)]
/// struct Whole { parts: Vec<Part> }
///
/// let report = Whole { parts: vec![Part { n: 0 }] }.validate().unwrap_err();
/// let path = report.violations()[0].path();
/// assert_eq!((path.to_string(), path.pointer()), ("parts[0]".into(), "/parts/0".into()));
/// ```
#[derive(Clone, Default)]
pub struct Path(Option<Arc<Piece>>);

/// Paths share their beginnings, and become text only when that is asked for.
struct Piece {
    before: Path,
    segment: Segment,
    /// Of the pointer up to here.
    length: usize,
}

#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
pub enum Segment {
    Field(&'static str),
    Index(usize),
    /// A key of a map, or all of a path that was stored: as it shows, and as a pointer has it.
    Text(Box<(String, String)>),
}

impl Segment {
    pub(crate) fn key(shown: &str, json: &str) -> Self {
        Self::Text(Box::new((format!("[{shown}]"), format!("/{}", escaped(json)))))
    }

    pub(crate) fn indices(positions: &[usize]) -> Vec<Self> {
        positions.iter().copied().map(Self::Index).collect()
    }

    fn pointer_length(&self) -> usize {
        match self {
            Self::Field(name) => 1 + escaped(name).len(),
            Self::Index(index) => 2 + index.checked_ilog10().unwrap_or(0) as usize,
            Self::Text(text) => text.1.len(),
        }
    }
}

impl From<Step> for Segment {
    fn from(step: Step) -> Self {
        match step {
            Step::Field(name) => Self::Field(name),
            Step::Index(index) => Self::Index(index),
        }
    }
}

/// A name as a token of a JSON Pointer.
pub fn escaped(token: &str) -> Cow<'_, str> {
    match token.bytes().any(|byte| matches!(byte, b'~' | b'/')) {
        true => token.replace('~', "~0").replace('/', "~1").into(),
        false => token.into(),
    }
}

impl Drop for Piece {
    /// Without recursion, as there may be very many pieces.
    fn drop(&mut self) {
        let mut next = self.before.0.take();
        while let Some(mut piece) = next.and_then(Arc::into_inner) {
            next = piece.before.0.take();
        }
    }
}

impl Path {
    pub(crate) fn then(self, segment: Segment) -> Self {
        let length = self.pointer_length() + segment.pointer_length();
        Self(Some(Arc::new(Piece { before: self, segment, length })))
    }

    #[cfg(feature = "serde")]
    pub(super) fn stored(shown: String, pointer: String) -> Self {
        if shown.is_empty() {
            Self(None)
        } else {
            Self(None).then(Segment::Text(Box::new((shown, pointer))))
        }
    }

    /// Whether the path leads to the validated value itself.
    pub fn is_empty(&self) -> bool {
        self.0.is_none()
    }

    /// The path as a JSON Pointer (RFC 6901) into the value's serialized form.
    pub fn pointer(&self) -> String {
        let mut pointer = String::with_capacity(self.pointer_length());
        for segment in self.segments() {
            let _ = match segment {
                Segment::Field(name) => write!(pointer, "/{}", escaped(name)),
                Segment::Index(index) => write!(pointer, "/{index}"),
                Segment::Text(text) => pointer.write_str(&text.1),
            };
        }
        pointer
    }

    fn shown(&self) -> String {
        let mut shown = String::new();
        for segment in self.segments() {
            let _ = match segment {
                Segment::Field(name) => {
                    write!(shown, "{}{name}", if shown.is_empty() { "" } else { "." })
                }
                Segment::Index(index) => write!(shown, "[{index}]"),
                Segment::Text(text) => shown.write_str(&text.0),
            };
        }
        shown
    }

    pub(crate) fn pointer_length(&self) -> usize {
        self.0.as_ref().map_or(0, |last| last.length)
    }

    /// Whether `other` is this path, or goes on from it.
    pub(super) fn holds(&self, mut other: &Self) -> bool {
        while let Some(last) = other.0.as_ref().filter(|last| last.length > self.pointer_length()) {
            other = &last.before;
        }
        let mut own = self;
        loop {
            match (&own.0, &other.0) {
                (Some(a), Some(b)) if Arc::ptr_eq(a, b) => return true,
                (Some(a), Some(b)) if a.segment == b.segment => {
                    (own, other) = (&a.before, &b.before)
                }
                (a, b) => return a.is_none() && b.is_none(),
            }
        }
    }

    fn segments(&self) -> impl Iterator<Item = &Segment> {
        let last_first =
            core::iter::successors(self.0.as_deref(), |piece| piece.before.0.as_deref());
        last_first.map(|piece| &piece.segment).collect::<Vec<_>>().into_iter().rev()
    }

    /// The path for a person to read: of a very long one, the two ends.
    pub(super) fn abridged(&self) -> String {
        self.cut(100)
    }

    /// The path, or of a long one `end` characters at each end.
    pub(crate) fn cut(&self, end: usize) -> String {
        let shown = self.shown();
        let characters = || shown.chars();
        if characters().nth(3 * end).is_none() {
            return shown;
        }
        let tail: Vec<char> = characters().rev().take(end).collect();
        characters().take(end).chain(['…']).chain(tail.into_iter().rev()).collect()
    }
}

impl fmt::Display for Path {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(&self.shown())
    }
}

impl fmt::Debug for Path {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.abridged().fmt(f)
    }
}

impl PartialEq for Path {
    fn eq(&self, other: &Self) -> bool {
        self.pointer() == other.pointer()
    }
}

impl Eq for Path {}
