//! Kleene logic.

use crate::{
    context::Cx,
    expr::Verdict,
    outcome::{Try, Undefined},
    types::Val,
};

/// The result of a chain so far, after one more operand that does not decide it: invalid outweighs
/// null, and null outweighs the neutral value.
#[cfg_attr(not(debug_assertions), inline)]
pub(super) fn outweighs(operand: Undefined, so_far: Option<Undefined>) -> bool {
    match so_far {
        None => true,
        Some(Undefined::Invalid(_)) => false,
        Some(_) => matches!(operand, Undefined::Invalid(_)),
    }
}

/// A chain of `and`s, which `false` decides, or of `or`s, which `true` decides.
pub struct Junction {
    decisive: bool,
    is_decided: bool,
    undefined: Option<Undefined>,
    /// Where the notes of the chain, and of its latest operand, begin.
    start: u8,
    latest: u8,
}

impl Junction {
    #[inline]
    pub fn new(decisive: bool, cx: Cx<'_>) -> Self {
        Self { decisive, is_decided: false, undefined: None, start: cx.mark(), latest: cx.mark() }
    }

    /// Adds an operand, and tells whether the result is still open.
    #[cfg_attr(not(debug_assertions), inline)]
    pub fn add<'a>(&mut self, operand: Verdict<'a>, cx: Cx<'a>) -> bool {
        match operand.0 {
            Ok(value) if value == self.decisive => {
                cx.forget(self.start, self.latest);
                (self.is_decided, self.undefined) = (true, None);
                return false;
            }
            Err(undefined) if outweighs(undefined, self.undefined) => {
                self.undefined = Some(undefined)
            }
            _ => {}
        }
        self.latest = cx.mark();
        true
    }

    #[cfg_attr(not(debug_assertions), inline)]
    pub fn end<'a>(self) -> Verdict<'a> {
        Val(match self.undefined {
            Some(undefined) => Err(undefined),
            None => Ok(self.is_decided == self.decisive),
        })
    }
}

#[inline]
pub fn not<'a>(operand: Verdict<'a>, _: Cx<'a>) -> Verdict<'a> {
    Val(operand.0.map(|value| !value))
}

#[inline]
pub fn xor<'a>(a: Verdict<'a>, b: Verdict<'a>, _: Cx<'a>) -> Verdict<'a> {
    Val(match (a.0, b.0) {
        (Ok(a), Ok(b)) => Ok(a != b),
        (Err(invalid @ Undefined::Invalid(_)), _) | (_, Err(invalid @ Undefined::Invalid(_))) => {
            Err(invalid)
        }
        _ => Err(Undefined::Null),
    })
}

/// The condition of an `if`.
#[inline]
pub fn condition(condition: Verdict<'_>) -> Try<bool> {
    condition.strict()
}
