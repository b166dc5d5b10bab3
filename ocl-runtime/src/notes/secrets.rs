//! The ways to a sensitive value that do not read its field: Rust code, and the scope.

use alloc::vec::Vec;
use core::cell::{Cell, OnceCell};

use crate::{
    context::{Cx, HashSet},
    memory::slot,
    meta::Class,
    value::{Instance, Location},
    walk::{Course, Event, Walker, Wants, each_in_scope, root_of},
};

#[derive(Default)]
pub(super) struct Secrets {
    found: OnceCell<Found>,
    /// Whether the object at hand lies in a sensitive field.
    pub inside: Cell<bool>,
}

/// The objects that lie in sensitive fields, and their classes.
#[derive(Default)]
struct Found {
    objects: HashSet<Location>,
    classes: HashSet<&'static Class>,
}

impl<'a> Cx<'a> {
    /// The objects of `class` are looked up in the scope, which holds those in sensitive fields too.
    #[inline]
    pub(crate) fn looked_up(self, class: &'static Class) {
        if self.state().explaining.get()
            && self.state().has_secrets.get()
            && self.secrets().classes.contains(class)
        {
            self.taint();
        }
    }

    /// Whether the object lies in a sensitive field of the scope, however else it is reached.
    pub(crate) fn is_secret(self, object: Instance<'_>) -> bool {
        self.state().has_secrets.get() && self.secrets().objects.contains(&object.location())
    }

    #[cold]
    fn secrets(self) -> &'a Found {
        let find = || {
            let mut found = Found::default();
            let mut on_event = |event, course: &mut Course| {
                if let (Event::Object(object, _), true) = (event, course.trail.is_secret()) {
                    found.objects.insert(object.location());
                    if !found.classes.contains(object.class()) {
                        found.classes.extend(object.class().lineage());
                    }
                }
                Ok(())
            };
            let wants = Wants { secrets: true, ..Wants::PATHS };
            let _ = Walker::new(self.at_root(), wants, &mut on_event).run(root_of(self));
            found
        };
        self.arena.slot::<{ slot::NOTES }>().secrets.found.get_or_init(find)
    }

    /// Rust code is given objects of `class`, and can read any field that it leads to.
    #[inline]
    pub(crate) fn asked_of(self, class: Option<&'static Class>) {
        self.state().asked_rust.set(true);
        if let (Some(class), true) = (class, self.state().explaining.get()) {
            self.taint_if_secret(class);
        }
    }

    #[cold]
    fn taint_if_secret(self, class: &'static Class) {
        if leads_to_secrets(class, &mut HashSet::default()) {
            self.taint();
        }
    }

    /// For a value that Rust code has computed from anything in scope.
    #[cold]
    pub(crate) fn asked_of_scope(self) {
        if self.state().explaining.get() {
            let (mut seen, mut secrets) = (HashSet::default(), false);
            let walked = each_in_scope(root_of(self), self, |object| {
                secrets |= leads_to_secrets(object.class(), &mut seen);
            });
            if secrets || walked.is_err() {
                self.taint();
            }
        }
    }
}

fn leads_to_secrets(class: &'static Class, seen: &mut HashSet<&'static Class>) -> bool {
    let mut related = class.supertypes().chain(class.__parts.variants.iter().map(|class| class()));
    seen.insert(class)
        && (related.any(|class| leads_to_secrets(class, seen))
            || class.properties().iter().any(|property| {
                let mut held = Vec::from_iter(property.ty().class());
                property.__parts.classes.inspect(|classes| classes(&mut |class| held.push(class)));
                property.__parts.has_secret
                    || held.into_iter().any(|class| leads_to_secrets(class, seen))
            }))
}
