//! What the derive runs the invariants of a class with.

use crate::{context::Cx, expr::Verdict, outcome::Res};

/// Runs the invariants of one class in order, up to the first that is not true.
pub struct Invariants {
    /// The number of the only one that is still wanted, or `ALL`, or `NONE`.
    wanted: usize,
    next: usize,
    guards: usize,
    pub verdict: Res<bool>,
}

impl Invariants {
    const ALL: usize = usize::MAX;
    const NONE: usize = usize::MAX - 1;

    #[inline]
    pub fn new(only: Option<usize>, cx: Cx<'_>) -> Self {
        let wanted = if let Some(only) = only { only } else { Self::ALL };
        Self { wanted, next: 0, guards: cx.guards(), verdict: Ok(true) }
    }

    #[cfg_attr(not(debug_assertions), inline)]
    pub fn wants_next(&mut self) -> bool {
        self.next += 1;
        self.wanted == Self::ALL || self.wanted == self.next - 1
    }

    /// The same for a warning.
    #[inline]
    pub fn wants_warning(&mut self, cx: Cx<'_>) -> bool {
        self.wants_next() && cx.state().warns.get()
    }

    /// Lets go of the locks that the invariant took, which a Rust query in the next may want.
    #[inline]
    pub fn decide<'a>(&mut self, verdict: Verdict<'a>, cx: Cx<'a>) {
        match verdict.0 {
            Ok(true) => {}
            Ok(false) => (self.verdict, self.wanted) = (Ok(false), Self::NONE),
            Err(undefined) => (self.verdict, self.wanted) = (Err(undefined), Self::NONE),
        }
        cx.arena.release_to(self.guards);
    }
}
