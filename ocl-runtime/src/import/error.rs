//! Why a state could not be read.

use alloc::{boxed::Box, format, string::String};

use derive_more::{Display, Error};

/// Why a state could not be read, and where in its file.
///
/// It displays as
///
/// ```text
/// line 2: `Project` has no attribute `budgte`; did you mean `budget`?
/// ```
#[derive(Clone, Debug, Display, Error, PartialEq, Eq)]
#[display("line {line}: {message}")]
pub struct LoadError {
    line: usize,
    message: Box<str>,
}

impl LoadError {
    /// The line of the file, from 1. In XMI it is the one on which the element starts.
    pub fn line(&self) -> usize {
        self.line
    }

    /// What is wrong, without the line.
    pub fn message(&self) -> &str {
        &self.message
    }
}

/// An error is only its cause, until it reaches a caller that knows the place.
pub type Try<T> = Result<T, String>;

/// A cause, and its offset in the text. Lines are counted only once something has failed.
pub struct Fault(pub usize, pub String);

impl Fault {
    #[cold]
    pub fn in_text(self, text: &str) -> LoadError {
        let line = 1 + text.bytes().take(self.0).filter(|&byte| byte == b'\n').count();
        LoadError { line, message: abridged(self.1).into() }
    }
}

pub trait At<T> {
    fn at(self, offset: usize) -> Result<T, Fault>;
}

impl<T> At<T> for Try<T> {
    fn at(self, offset: usize) -> Result<T, Fault> {
        self.map_err(|cause| Fault(offset, cause))
    }
}

/// A message quotes the file, in which one word may be of any length.
pub fn abridged(message: String) -> String {
    const END: usize = 250;
    if message.len() <= 3 * END {
        return message;
    }
    let (head, tail) =
        (message.floor_char_boundary(END), message.ceil_char_boundary(message.len() - END));
    format!("{}…{}", &message[..head], &message[tail..])
}

/// Such as "there is no class `Persn`; did you mean `Person`?", from the words before the name.
#[cold]
pub fn unknown<'k>(lead: &str, name: &str, known: impl IntoIterator<Item = &'k str>) -> String {
    let (lower, tolerance) = (name.to_lowercase(), name.len().max(3) / 3);
    let nearest = known
        .into_iter()
        .filter(|it| name.len() <= 64 && it.len().abs_diff(name.len()) <= tolerance && *it != name)
        .map(|it| (strsim::osa_distance(&lower, &it.to_lowercase()), it))
        .filter(|(distance, _)| *distance <= tolerance)
        .min();
    match nearest {
        Some((_, nearest)) => format!("{lead} `{name}`; did you mean `{nearest}`?"),
        None => format!("{lead} `{name}`"),
    }
}
