//! The path that a walk is on.

use alloc::vec::Vec;
use core::cell::OnceCell;

use super::{Path, Segment};

#[derive(Default)]
pub struct Trail {
    start: Path,
    /// Each with the path up to it, once that has been asked for.
    segments: Vec<(Segment, OnceCell<Path>)>,
    secret: bool,
}

pub(crate) struct Mark {
    length: usize,
    secret: bool,
}

impl Trail {
    pub(crate) fn at_start(secret: bool) -> Self {
        Self { secret, ..Self::default() }
    }

    /// Whether the walk is inside a sensitive field.
    pub(crate) fn is_secret(&self) -> bool {
        self.secret
    }

    pub(crate) fn enter(
        &mut self,
        segments: impl Iterator<Item = Segment>,
        sensitive: bool,
    ) -> Mark {
        let mark = Mark { length: self.segments.len(), secret: self.secret };
        self.secret |= sensitive;
        segments.for_each(|segment| self.segments.push((segment, OnceCell::new())));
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
        let path = self.segments.iter().fold(&self.start, |before, (segment, path)| {
            path.get_or_init(|| before.clone().then(segment.clone()))
        });
        path.clone()
    }
}
