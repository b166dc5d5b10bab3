//! What can be asked of an object whose class is not known at compile time.

use alloc::{string::String, vec::Vec};
use core::ops::Range;

use super::{Any, Batch, Duplicate, Instance, Plain, Roster};
use crate::{
    context::Cx,
    memory::Erased,
    meta,
    outcome::{Flow, Res},
};

/// A Rust value as one of its classes, which is not known at compile time.
pub trait Reflect {
    fn class(&self) -> &'static meta::Class;

    /// The Rust value as this class or a superclass; the first, if it inherits that twice.
    fn data(&self, class: &meta::Class) -> Option<Erased<'_>>;

    /// The same object as direct superclass `index`.
    fn base(&self, index: usize) -> Option<&dyn Reflect>;

    /// Field `index` of that.
    fn field(&self, class: &meta::Class, index: usize) -> Option<Content<'_>>;

    /// Invariant `only` of this class for `whole`; without one, the first that is not true, of its
    /// superclasses too.
    fn check<'a>(&'a self, whole: Instance<'a>, only: Option<usize>, cx: Cx<'a>) -> Res<bool>;

    /// Runs other code that the derive generated for this class, on a part of `whole`.
    fn run<'a>(&'a self, whole: Instance<'a>, task: Task<'a, '_>, cx: Cx<'a>) -> Res<Any<'a>>;
}

/// What a field of an object holds.
#[derive(Clone, Copy)]
pub struct Content<'a> {
    pub(crate) value: Erased<'a>,
    pub(crate) reads: &'a Reads<'a>,
}

/// Takes the keys in a field.
pub type OnKey<'f, 'a> = &'f mut dyn FnMut(&Res<Any<'a>>) -> Flow;

/// How to read a field of one Rust type. Unless it has keys, all classes that have such a field share it.
pub struct Reads<'a> {
    /// All that it holds; unlike its value, with the keys of maps.
    pub snapshot: fn(&Erased<'a>, Cx<'a>) -> Res<Any<'a>>,
    /// For a field that is marked `refs` or `id`, if `Reader::plain_keys` can tell: the one key that it is.
    pub plain_key: fn(&Erased<'a>) -> Option<Plain<'a>>,
    /// For an id that is a tuple: adds its parts, and tells whether they are all plain.
    pub plain_parts: Option<fn(&Erased<'a>, &mut Vec<Plain<'a>>) -> bool>,
    /// For an id: whether it surely has these parts.
    pub has_parts: Option<fn(&Erased<'a>, &[Plain<'a>], Cx<'a>) -> bool>,
    pub keys: Option<KeyReads<'a>>,
}

/// How to read a field that is marked `refs`.
#[derive(Clone, Copy)]
pub struct KeyReads<'a> {
    /// Visits its elements.
    pub each: fn(&Erased<'a>, Cx<'a>, OnKey<'_, 'a>) -> Res<()>,
    /// Takes the first numbers off the range, and adds the keys of each of those objects to the batch.
    /// It stops when that is full, or at an object whose keys are not plain.
    pub plain: fn(&Roster<'a>, &mut Range<u32>, &mut Batch<'a>),
}

/// What `Reflect::run` can ask of a class. The numbers are positions in its metadata.
pub enum Task<'a, 't> {
    Define(usize, &'t dyn Arguments<'a>),

    Message(usize, &'t mut String),
    /// A clone of a value, for Rust queries to run on.
    Copy(&'t mut Option<Duplicate>),
}

/// The arguments of a call that is bound at run time.
pub trait Arguments<'a> {
    fn count(&self) -> usize;

    fn get(&self, index: usize, cx: Cx<'a>) -> Res<Any<'a>>;
    /// Whether rustc has shown that they conform to the parameters.
    fn conform(&self) -> bool {
        false
    }
}

impl<'a> Arguments<'a> for Vec<Res<Any<'a>>> {
    fn count(&self) -> usize {
        self.len()
    }

    fn get(&self, index: usize, _: Cx<'a>) -> Res<Any<'a>> {
        self[index].clone()
    }
}

/// The Rust value as the one of its classes that is `class`; the first, if it inherits that twice.
pub fn part_of<'a>(part: &'a dyn Reflect, class: &meta::Class) -> Option<&'a dyn Reflect> {
    if part.class() == class {
        return Some(part);
    }
    let mut ways = part.class().supertypes().enumerate().filter(|(_, it)| it.conforms_to(class));
    ways.find_map(|(index, _)| part_of(part.base(index)?, class))
}
