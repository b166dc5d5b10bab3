//! Numbering the objects of a walk.

use alloc::vec::Vec;

use super::{NONE, Scope};
use crate::{
    Reason,
    context::Way,
    memory::Strip,
    outcome::Try,
    value::{Instance, Neighbours, Roster},
};

/// Adds objects to the roster, and each run of one class to its extents.
pub(super) struct Listing<'a> {
    scope: Scope<'a>,
    /// For each sort of object in the roster, the positions of the extents that it is in.
    extents: Vec<Vec<usize>>,
    /// The sort of the run, and its first number.
    run: (usize, u32),
    is_too_large: bool,
}

impl<'a> Listing<'a> {
    /// `is_only` is for the scope of an evaluation, whose numbers its objects carry.
    pub fn new(is_only: bool) -> Self {
        let scope = Scope {
            objects: Roster::searchable(is_only),
            extents: Vec::new(),
            by_class: alloc::vec![NONE; 16],
            has_secrets: false,
            containers: Default::default(),
            numbers: Default::default(),
        };
        Self { scope, extents: Vec::new(), run: (usize::MAX, 0), is_too_large: false }
    }

    pub fn add_all(&mut self, all: Neighbours<'a>, way: Way) {
        if self.scope.objects.is_scope && all.len() > 0 {
            return self.push(all, way);
        }
        (0..).map_while(|at| all.get(at)).for_each(|whole| self.add(Instance { whole, way }));
    }

    #[inline(always)]
    pub fn add(&mut self, object: Instance<'a>) {
        self.push(Strip::one(object.whole), object.way);
    }

    #[inline(always)]
    fn push(&mut self, objects: Neighbours<'a>, way: Way) {
        let (first, roster) = (self.scope.objects.len(), &mut self.scope.objects);
        let way = way.numbered(first).with(if roster.is_scope { Way::LISTED } else { 0 });
        match roster.push(objects, way) {
            Some(sort) if sort == self.run.0 => {}
            Some(sort) => self.start_run(sort, first as u32),
            None => self.is_too_large = true,
        }
    }

    #[inline(never)]
    fn start_run(&mut self, sort: usize, first: u32) {
        self.end_run(first);
        if sort == self.extents.len() {
            let mut extents = Vec::new();
            self.scope.extents_of(self.scope.objects.class_at(first as usize), &mut extents);
            self.extents.push(extents);
        }
        self.run = (sort, first);
    }

    #[inline]
    fn end_run(&mut self, end: u32) {
        for &at in self.extents.get(self.run.0).into_iter().flatten() {
            self.scope.extents[at].add(self.run.1..end);
        }
    }

    pub fn finish(mut self) -> Try<Scope<'a>> {
        self.end_run(self.scope.objects.len() as u32);
        let Scope { objects, extents, .. } = &mut self.scope;
        objects.shrink_to_fit();
        for extent in extents {
            extent.runs.shrink_to_fit();
            extent.scope_size = objects.len();
        }
        if self.is_too_large { Err(Reason::TooLarge) } else { Ok(self.scope) }
    }
}
