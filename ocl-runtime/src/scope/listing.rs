//! Numbering the objects of a walk.

use alloc::vec::Vec;

use super::{NONE, Scope};
use crate::{
    context::Way,
    meta::Class,
    value::{Instance, Neighbours, Roster},
};

/// Adds each run of objects of one class to its extents.
pub(super) struct Listing<'a> {
    pub scope: Scope<'a>,
    /// The class of the run, and its first number.
    run: Option<(&'static Class, u32)>,
    /// For each extent, the positions of those that an object of its class is in, once there is one.
    above: Vec<Vec<usize>>,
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
        Self { scope, run: None, above: Vec::new() }
    }

    #[inline]
    fn start_run(&mut self, class: &'static Class) {
        if self.run.is_none_or(|(own, _)| !core::ptr::eq(own, class)) {
            self.end_run();
            self.run = Some((class, self.scope.objects.len() as u32));
        }
    }

    pub fn add_all(&mut self, all: Neighbours<'a>, way: Way) {
        match all.get(0) {
            Some(first) if self.scope.objects.is_scope && way == Way::default() => {
                self.start_run(first.class());
                self.scope.objects.push_all(all);
            }
            _ => (0..)
                .map_while(|at| all.get(at))
                .for_each(|whole| self.add(Instance { whole, way })),
        }
    }

    #[inline(always)]
    pub fn add(&mut self, mut object: Instance<'a>) {
        let number = self.scope.objects.len();
        self.start_run(object.class());
        object.way = object.way.numbered(number);
        if self.scope.objects.is_scope {
            object.way = object.way.with(Way::LISTED);
        }
        self.scope.objects.push(object);
    }

    pub fn end_run(&mut self) {
        let Some((class, first)) = self.run.take() else { return };
        let own = match self.scope.position(class) {
            Some(own) if self.above.get(own).is_some_and(|it| !it.is_empty()) => own,
            _ => self.first_of(class),
        };
        for &at in &self.above[own] {
            self.scope.extents[at].add(first..self.scope.objects.len() as u32);
        }
    }

    /// Makes the extents for the first object of a class, and gives the position of its own.
    #[cold]
    fn first_of(&mut self, class: &'static Class) -> usize {
        let mut all = Vec::new();
        self.scope.extents_of(class, &mut all);
        self.above.resize(self.scope.extents.len(), Vec::new());
        let own = all[0];
        self.above[own] = all;
        own
    }
}
