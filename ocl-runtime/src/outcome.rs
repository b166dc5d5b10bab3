//! How an evaluation or an iteration ends.

use derive_more::From;

use crate::Reason;

/// Why an expression has no value.
#[derive(Clone, Copy, Debug, PartialEq, Eq, From)]
pub enum Undefined {
    Null,
    /// The null of a Rust `None`. Unlike a null collection in OCL, it is empty under `->`.
    Absent,
    #[from]
    Invalid(Reason),
}

impl Undefined {
    /// Why an operation that needs a value fails.
    #[inline]
    pub fn reason(self) -> Reason {
        match self {
            Self::Invalid(reason) => reason,
            Self::Null | Self::Absent => Reason::NullOperand,
        }
    }
}

/// A value, null or invalid.
pub type Res<T> = Result<T, Undefined>;

/// A value or invalid.
pub type Try<T> = Result<T, Reason>;

/// An operand for which null is an error.
#[inline]
pub fn strict<T>(operand: Res<T>) -> Try<T> {
    match operand {
        Ok(value) => Ok(value),
        Err(undefined) => Err(undefined.reason()),
    }
}

/// An operand for which null is `None`.
#[inline]
pub fn nullable<T>(operand: Res<T>) -> Try<Option<T>> {
    match operand {
        Ok(value) => Ok(Some(value)),
        Err(Undefined::Invalid(reason)) => Err(reason),
        Err(Undefined::Null | Undefined::Absent) => Ok(None),
    }
}

/// Why an iteration ends early.
#[derive(Clone, Copy, From)]
pub enum Stop {
    /// The consumer has seen enough, and the elements that it skipped are valid.
    Done,
    #[from]
    Failed(Reason),
}

pub type Flow = Result<(), Stop>;

/// Whether the collection that was iterated is valid.
#[inline]
pub fn finish(flow: Flow) -> Try<()> {
    match flow {
        Err(Stop::Failed(reason)) => Err(reason),
        Ok(()) | Err(Stop::Done) => Ok(()),
    }
}

/// Remembers that a consumer is done. The producer goes on, as one invalid element anywhere makes
/// the whole collection invalid.
#[derive(Default)]
pub struct Drain {
    pub done: bool,
}

impl Drain {
    /// Takes the consumer's answer for one element.
    #[cfg_attr(not(debug_assertions), inline)]
    pub fn fed(&mut self, answer: Flow) -> Flow {
        self.done = matches!(answer, Err(Stop::Done));
        if self.done { Ok(()) } else { answer }
    }

    /// Takes the producer's answer for all elements.
    #[inline]
    pub fn end(self, produced: Flow) -> Flow {
        if self.done && produced.is_ok() { Err(Stop::Done) } else { produced }
    }
}
