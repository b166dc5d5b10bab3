//! Going from a value to every object that it reaches.

mod root;
mod walker;

pub use self::{
    root::{NoScope, Root, SeenFrom, each_in_scope, evaluate, root_of, walk_scope},
    walker::{Access, Course, Event, Field, Walk, Walkable, Walker, Wants},
};
