//! The error that the lexers and the parser share.

use super::ast::Location;

pub type Result<T> = std::result::Result<T, SyntaxError>;

/// A mistake and its place. The `Source` adds the common prefix and quotes the text.
#[derive(Debug)]
pub struct SyntaxError {
    pub at: Location,
    pub message: String,
}

impl SyntaxError {
    pub fn new(at: &Location, message: impl Into<String>) -> Self {
        Self { at: at.clone(), message: message.into() }
    }
}
