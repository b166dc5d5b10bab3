//! The rules that relate types, as traits on them. Each words its own compile error.

mod cast;
mod common;
mod conform;
mod extends;
mod unify;

pub use self::{
    cast::{Cast, Casting},
    conform::{Conforms, Conversion},
    extends::{Extends, Through},
    unify::{Unified, Unifies, Unifying},
};
