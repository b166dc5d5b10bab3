//! The ways to a sensitive value that do not read its field: Rust code, and the scope.

use core::cell::{Cell, OnceCell};

use crate::{
    context::{Cx, HashSet},
    memory::slot,
    meta::Class,
    walk::{Course, Event, Walker, Wants, each_in_scope, root_of},
};

#[derive(Default)]
pub(super) struct Secrets {
    /// The classes of the objects that lie in sensitive fields.
    classes: OnceCell<HashSet<&'static Class>>,
    /// Whether the object at hand does.
    pub inside: Cell<bool>,
}

impl Cx<'_> {
    /// The objects of `class` are looked up in the scope, which holds those in sensitive fields too.
    #[inline]
    pub(crate) fn looked_up(self, class: &'static Class) {
        if self.state().explaining.get() && self.state().has_secrets.get() && self.is_secret(class)
        {
            self.taint();
        }
    }

    #[cold]
    fn is_secret(self, class: &'static Class) -> bool {
        let find = || {
            let mut classes = HashSet::default();
            let mut on_event = |event, course: &mut Course| {
                if let (Event::Object(object, _), true) = (event, course.trail.is_secret()) {
                    classes.extend(object.class().lineage());
                }
                Ok(())
            };
            let _ = Walker::new(self.at_root(), Wants::PATHS, &mut on_event).run(root_of(self));
            classes
        };
        self.arena.slot::<{ slot::NOTES }>().secrets.classes.get_or_init(find).contains(class)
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
                property.is_sensitive()
                    || property.ty().class().is_some_and(|class| leads_to_secrets(class, seen))
            }))
}
