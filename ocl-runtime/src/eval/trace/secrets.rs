//! The ways to a sensitive value that do not read its field: Rust code, and the scope.

use crate::{
    data::HashSet,
    eval::Cx,
    meta,
    types::Type,
    validate::{Event, walk},
};

impl Cx<'_> {
    /// Rust code is given a `T`, and can read any field that it leads to.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(crate) fn passed_to_rust<T: Type>(self) {
        self.state.asked_rust.set(true);
        if self.is_explaining()
            && let Some(class) = T::describe().class()
        {
            self.asked_of(class);
        }
    }

    /// The objects of `class` are looked up in the scope, which holds those in sensitive fields too.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(crate) fn looked_up(self, class: &'static meta::Class) {
        if self.is_explaining()
            && self
                .heap()
                .trace
                .secret_classes
                .get_or_init(|| self.secret_classes())
                .contains(class)
        {
            self.taint();
        }
    }

    #[cold]
    fn secret_classes(self) -> HashSet<&'static meta::Class> {
        let mut classes = HashSet::default();
        if let Some(root) = self.state.root.get() {
            let _ = walk(root, self.at_root(), true, &mut |event, trail| {
                if let (Event::Object(object), true) = (event, trail.is_secret()) {
                    classes.extend(object.class().lineage());
                }
                Ok(())
            });
        }
        classes
    }

    /// A Rust method of `class` can read any field that the class leads to.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(crate) fn asked_of(self, class: &'static meta::Class) {
        self.state.asked_rust.set(true);
        if self.is_explaining() && leads_to_secrets(class, &mut HashSet::default()) {
            self.taint();
        }
    }

    /// Whether the value of a Rust method went into this evaluation, unseen by `asked_of`.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(crate) fn has_asked_rust(self) -> bool {
        self.state.asked_rust.get()
    }

    /// For a snapshot that a Rust method went into: taints if any class in scope has a secret.
    pub(crate) fn asked_of_scope(self) {
        if self.is_explaining() {
            let (mut seen, mut secrets) = (HashSet::default(), false);
            let walked = self.each_in_scope(&mut |object| {
                secrets |= leads_to_secrets(object.class(), &mut seen)
            });
            if secrets || walked.is_err() {
                self.taint();
            }
        }
    }
}

fn leads_to_secrets(class: &'static meta::Class, seen: &mut HashSet<&'static meta::Class>) -> bool {
    let properties = class.properties().iter();
    let mut related = class.supertypes().chain(class.__parts.variants.iter().map(|class| class()));
    seen.insert(class)
        && (related.any(|class| leads_to_secrets(class, seen))
            || properties.into_iter().any(|property| {
                property.is_sensitive()
                    || property.ty().class().is_some_and(|class| leads_to_secrets(class, seen))
            }))
}
