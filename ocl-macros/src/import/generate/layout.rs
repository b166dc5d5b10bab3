//! The names of the Rust fields, and which struct holds a superclass that several lead to.

use std::collections::{BTreeMap, BTreeSet};

use heck::ToSnakeCase;
use proc_macro2::{Ident, Span};

use crate::{
    import::uml::{At, Model, ROOT},
    names,
};

#[derive(Default)]
pub struct Layout {
    /// For each property that a state may name: its number in the schema.
    pub numbers: BTreeMap<At, usize>,
    /// For each that is stored. JSON has all of an object's fields side by side, so no two of them
    /// have one name.
    pub fields: BTreeMap<At, Ident>,
    /// For each stored end: the name in OCL of the keys themselves.
    pub keys: BTreeMap<At, String>,
    /// For each class: its superclasses.
    pub bases: Vec<Vec<Base>>,
    /// For each class that has objects: its list in `Model`.
    pub lists: BTreeMap<usize, Ident>,
}

pub struct Base {
    pub class: usize,
    pub field: Ident,
    /// Whether some object holds it along an earlier way, and has `None` here.
    pub is_shared: bool,
}

/// An identifier in snake case that `is_free` accepts.
fn field(name: &str, is_free: impl Fn(&str) -> bool) -> Ident {
    let ident = |text: &str| names::identifier(text, Span::call_site());
    let snake = name.to_snake_case();
    let stem = if ["self", "super", "crate"].contains(&snake.as_str()) {
        format!("{snake}_")
    } else {
        snake
    };
    ident(&names::numbered(&stem, |it| is_free(&names::unraw(&ident(it)))))
}

impl Layout {
    pub fn of(model: &mut Model) -> Self {
        let mut layout = Self::default();
        let mut used =
            vec![BTreeSet::from(["ocl_id".to_owned(), "ocl_type".into()]); model.classes.len()];
        for at in model.properties() {
            if model[at].is_stored() || !model[at].is_hidden {
                layout.numbers.insert(at, layout.numbers.len());
            }
            if model[at].is_stored() {
                let family: Vec<_> = model.family(at.0).collect();
                let ident = field(&model[at].stated, |it| {
                    family.iter().all(|class| !used[*class].contains(it))
                });
                family.iter().for_each(|class| _ = used[*class].insert(names::unraw(&ident)));
                layout.fields.insert(at, ident);
            }
            if model.holds_keys(at) {
                let stem = format!(
                    "{}Id{}",
                    model[at].stated,
                    if model[at].ty.kind().is_some() { "s" } else { "" }
                );
                layout.keys.insert(at, model.fresh(&stem));
            }
        }
        for (class, used) in model.classes.iter().zip(&mut used) {
            let bases = class.supertypes.iter().map(|&class| {
                let field = field(&model.classes[class].name, |it| !used.contains(it));
                used.insert(names::unraw(&field));
                Base { class, field, is_shared: false }
            });
            layout.bases.push(bases.collect());
        }
        for (number, class) in model
            .classes
            .iter()
            .enumerate()
            .filter(|(number, it)| *number != ROOT && !it.is_abstract)
        {
            layout.find_shared(number, &mut BTreeSet::new());
            if !class.is_data() {
                let list = field(&class.name, |it| {
                    layout.lists.values().all(|other| names::unraw(other) != it)
                });
                layout.lists.insert(number, list);
            }
        }
        layout
    }

    fn find_shared(&mut self, class: usize, seen: &mut BTreeSet<usize>) {
        for at in 0..self.bases[class].len() {
            let parent = self.bases[class][at].class;
            match seen.insert(parent) {
                true => self.find_shared(parent, seen),
                false => self.bases[class][at].is_shared = true,
            }
        }
    }
}
