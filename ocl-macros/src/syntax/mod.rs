//! From tokens, a string or a file to a syntax tree. This stage knows no Rust types.

pub mod ast;
