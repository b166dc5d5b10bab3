//! Which class extends which.

use super::{Model, ROOT};

/// The longest chain of superclasses. It bounds the stack, here and in rustc.
const MAX_DEPTH: usize = 64;

impl Model {
    /// Works out each lineage once the supertypes are known, and drops those that others imply.
    pub fn settle_hierarchy(&mut self) -> syn::Result<()> {
        for class in 1..self.classes.len() {
            self.settle_class(class, &mut Vec::new())?;
        }
        Ok(())
    }

    pub fn settle_class(&mut self, class: usize, below: &mut Vec<usize>) -> syn::Result<()> {
        let own = &self.classes[class];
        if class == ROOT || own.lineage.len() > 1 {
            return Ok(());
        }
        if below.contains(&class) || below.len() > MAX_DEPTH {
            let fault = if below.contains(&class) {
                "is its own superclass".into()
            } else {
                format!("has more than {MAX_DEPTH} levels of subclasses")
            };
            return Err(own.place.error(format!("`{}` {fault}", own.name)));
        }
        if let Some(other) = own
            .supertypes
            .iter()
            .map(|it| &self.classes[*it])
            .find(|it| it.is_data() != own.is_data())
        {
            return Err(own.place.error(format!(
                "`{}` cannot extend `{}`: only one of them is a data type",
                own.name, other.name
            )));
        }
        let mut stated = own.supertypes.clone();
        stated.extend((!own.is_data()).then_some(ROOT));
        below.push(class);
        stated.iter().try_for_each(|parent| self.settle_class(*parent, below))?;
        below.pop();

        let mut supertypes = Vec::new();
        for &parent in &stated {
            let is_implied =
                stated.iter().any(|&other| other != parent && self.extends(other, parent));
            if !is_implied && !supertypes.contains(&parent) {
                supertypes.push(parent);
            }
        }
        // A shared superclass keeps its last place, which is after all that extend it.
        let mut lineage = Vec::new();
        for &above in
            supertypes.iter().flat_map(|it| &self.classes[*it].lineage).rev().chain([&class])
        {
            if !lineage.contains(&above) {
                lineage.push(above);
            }
        }
        lineage.reverse();
        (self.classes[class].supertypes, self.classes[class].lineage) = (supertypes, lineage);
        Ok(())
    }

    /// Whether `class` is `general` or one of its subclasses.
    pub fn extends(&self, class: usize, general: usize) -> bool {
        self.classes[class].lineage.contains(&general)
    }

    /// The class and its subclasses.
    pub fn family(&self, general: usize) -> impl Iterator<Item = usize> {
        (0..self.classes.len()).filter(move |&class| self.extends(class, general))
    }
}
