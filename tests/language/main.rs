//! The expression language and its library.

#[macro_use]
mod tables;

mod collections;
mod dialects;
mod iterators;
mod laws;
mod limits;
mod linear;
mod numbers;
mod postconditions;
mod references;
mod sample;
mod strings;
mod syntax;
mod types;
mod use_dialect;
