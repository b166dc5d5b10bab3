//! Where an object is in the value that was validated.

use alloc::{string::String, sync::Arc, vec::Vec};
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

/// Paths share their beginnings, so that many violations deep in a list take little memory.
struct Piece {
    before: Path,
    shown: String,
    pointer: String,
    /// Of the pointer up to here.
    length: usize,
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
    pub(crate) fn then(self, shown: String, pointer: String) -> Self {
        if shown.is_empty() {
            self
        } else {
            let length = self.pointer_length() + pointer.len();
            Self(Some(Arc::new(Piece { before: self, shown, pointer, length })))
        }
    }

    /// Whether the path leads to the validated value itself.
    pub fn is_empty(&self) -> bool {
        self.0.is_none()
    }

    /// The path as a JSON Pointer (RFC 6901) into the value's serialized form.
    pub fn pointer(&self) -> String {
        self.pieces().map(|piece| piece.pointer.as_str()).collect()
    }

    pub(crate) fn pointer_length(&self) -> usize {
        self.0.as_ref().map_or(0, |last| last.length)
    }

    fn pieces(&self) -> impl Iterator<Item = &Piece> {
        let last_first =
            core::iter::successors(self.0.as_deref(), |piece| piece.before.0.as_deref());
        last_first.collect::<Vec<_>>().into_iter().rev()
    }

    /// The path for a person to read: of a very long one, the two ends.
    pub(super) fn abridged(&self) -> String {
        self.cut(100)
    }

    /// The path, or of a long one `end` characters at each end.
    pub(crate) fn cut(&self, end: usize) -> String {
        let pieces: Vec<_> = self.pieces().map(|piece| piece.shown.as_str()).collect();
        let characters = || pieces.iter().flat_map(|piece| piece.chars());
        if characters().nth(3 * end).is_none() {
            return pieces.concat();
        }
        let tail: Vec<char> = characters().rev().take(end).collect();
        characters().take(end).chain(['…']).chain(tail.into_iter().rev()).collect()
    }
}

impl fmt::Display for Path {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(&self.pieces().map(|piece| piece.shown.as_str()).collect::<String>())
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

pub enum Segment {
    Field(&'static str),
    Index(usize),
    Key { shown: String, json: String },
}

/// The path that a walk is on. It becomes text only when that is asked for.
#[derive(Default)]
pub struct Trail {
    start: Path,
    segments: Vec<Segment>,
    secret: bool,
}

pub(crate) struct Mark {
    length: usize,
    secret: bool,
}

impl Trail {
    /// Whether the walk is inside a sensitive field.
    pub(crate) fn is_secret(&self) -> bool {
        self.secret
    }

    pub(crate) fn enter(&mut self, steps: &[Step], sensitive: bool) -> Mark {
        let mark = Mark { length: self.segments.len(), secret: self.secret };
        self.secret |= sensitive;
        self.segments.extend(steps.iter().map(|step| match *step {
            Step::Field(name) => Segment::Field(name),
            Step::Index(index) => Segment::Index(index),
        }));
        mark
    }

    pub(crate) fn push(&mut self, segment: impl FnOnce(bool) -> Segment) -> Mark {
        let mark = self.enter(&[], false);
        self.segments.push(segment(self.secret));
        mark
    }

    pub(crate) fn leave(&mut self, mark: Mark) {
        self.segments.truncate(mark.length);
        self.secret = mark.secret;
    }

    /// A trail that starts where this one is.
    pub(crate) fn fork(&self) -> Self {
        Self { start: self.path(), segments: Vec::new(), secret: self.secret }
    }

    pub(crate) fn path(&self) -> Path {
        let room = 12 * self.segments.len();
        let (mut shown, mut pointer) = (String::with_capacity(room), String::with_capacity(room));
        for segment in &self.segments {
            pointer.push('/');
            match segment {
                Segment::Field(name) => {
                    shown.extend([
                        if shown.is_empty() && self.start.is_empty() { "" } else { "." },
                        name,
                    ]);
                    push_escaped(&mut pointer, name);
                }
                Segment::Index(index) => {
                    let start = pointer.len();
                    let _ = write!(pointer, "{index}");
                    shown.extend(["[", &pointer[start..], "]"]);
                }
                Segment::Key { shown: key, json } => {
                    shown.extend(["[", key, "]"]);
                    push_escaped(&mut pointer, json);
                }
            }
        }
        self.start.clone().then(shown, pointer)
    }
}

fn push_escaped(pointer: &mut String, token: &str) {
    match token.bytes().any(|byte| matches!(byte, b'~' | b'/')) {
        true => pointer.push_str(&token.replace('~', "~0").replace('/', "~1")),
        false => pointer.push_str(token),
    }
}
