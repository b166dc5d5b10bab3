//! `subsets`, `union` and `redefines`: what one association has to do with another.

use super::ends::{Association, End};
use crate::{
    import::uml::Model,
    names,
    syntax::{ast::Name, spec::ast::Kind},
};

/// An association and one of its two ends.
type Side = (usize, usize);

struct Relation {
    child: Side,
    parent: Side,
    redefines: bool,
}

pub struct Relations<'a> {
    all: &'a [Association<'a>],
    each: Vec<Relation>,
}

impl<'a> Relations<'a> {
    pub fn of(model: &mut Model, all: &'a [Association<'a>]) -> syn::Result<Self> {
        let mut relations = Self { all, each: Vec::new() };
        for (number, association) in all.iter().enumerate() {
            for (position, end) in association.ends.iter().enumerate() {
                let subsets = end.written.subsets.iter().map(|it| (it, false));
                for (name, redefines) in
                    subsets.chain(end.written.redefines.iter().map(|it| (it, true)))
                {
                    relations.add(model, (number, position), name, redefines)?;
                }
            }
            if association.is_union() && !association.is_plain() {
                model.leave_unchecked(
                    format!("`union` on `{}`, whose links are objects", association.name),
                    &association.place,
                );
            }
        }
        Ok(relations)
    }

    fn add(
        &mut self,
        model: &mut Model,
        child: Side,
        name: &Name,
        redefines: bool,
    ) -> syn::Result<()> {
        let (association, word) =
            (&self.all[child.0], if redefines { "redefines" } else { "subsets" });
        let (what, place) = (format!("`{word} {}`", name.text), &self.end(child).place);
        if association.ends.len() > 2 {
            model.leave_unchecked(
                format!("{what} on `{}`, which has more than two ends", association.name),
                place,
            );
            return Ok(());
        }
        let sides = (0..self.all.len())
            .filter(|&it| it != child.0 && self.all[it].ends.len() == 2)
            .flat_map(|it| [(it, 0), (it, 1)]);
        let named = sides.filter(|&it| {
            self.end(it).role == name.text && model.extends(self.source(child), self.source(it))
        });
        let Some(parent) = named.max_by_key(|&it| model.classes[self.source(it)].lineage.len())
        else {
            return Err(place.error(format!(
                "`{}` has no end `{}` for {what}",
                model.classes[self.source(child)].name,
                name.text
            )));
        };
        let classes = association.class.zip(self.all[parent.0].class);
        if classes.is_some_and(|(child, parent)| model.extends(child, parent)) {
            // The links of an association class are those of its superclass too.
        } else if redefines && !self.all[parent.0].is_plain() {
            model.leave_unchecked(
                format!("{what}, as the links of `{}` are objects", self.all[parent.0].name),
                place,
            );
        } else {
            self.each.push(Relation { child, parent, redefines });
        }
        Ok(())
    }

    fn end(&self, (association, end): Side) -> &'a End<'a> {
        &self.all[association].ends[end]
    }

    /// The class from which an end is reached.
    fn source(&self, (association, end): Side) -> usize {
        self.end((association, 1 - end)).class
    }

    /// A Sequence in OCL for each association whose links count among those at this end.
    pub fn contributions(&self, model: &Model, association: usize, to: usize) -> Vec<String> {
        let counted = self.each.iter().filter(|it| {
            it.parent.0 == association && (it.redefines || self.all[association].is_union())
        });
        let mut children: Vec<_> =
            counted.map(|it| (it.child.0, it.child.1 ^ it.parent.1 ^ to)).collect();
        children.sort_unstable();
        children.dedup();
        let target = model.spelt(self.end((association, to)).class);
        let sequence = |child| {
            let (source, role) = (model.spelt(self.source(child)), self.end(child).spelt());
            format!("Sequence{{self}}->selectByKind({source}).{role}->selectByKind({target})")
        };
        children.into_iter().map(sequence).collect()
    }

    /// Whether each link of an association is also stored in a composition.
    pub fn is_within_composition(&self, association: usize) -> bool {
        let mut parents = self
            .each
            .iter()
            .filter(|it| it.child.0 == association && !it.redefines)
            .map(|it| &self.all[it.parent.0]);
        parents.any(|it| {
            it.kind == Kind::Composition
                && it.is_plain()
                && !it.is_union()
                && it.derived_end().is_none()
        })
    }

    /// Adds what the relations demand, and the narrower types of redefined ends.
    pub fn add_rules(&self, model: &mut Model) -> syn::Result<()> {
        for relation in &self.each {
            let (end, source) = (self.end(relation.child), self.source(relation.child));
            let above = format!(
                "{}.{}",
                model.as_superclass(self.source(relation.parent)),
                self.end(relation.parent).spelt()
            );
            if relation.redefines {
                self.refuse_parent_links(model, relation)?;
                self.narrow(model, relation, &above)?;
            } else if !self.all[relation.parent.0].is_union() {
                let text = format!("{above}->includesAll(self.{}->asSet())", end.spelt());
                model.require(source, (&end.role, "Subset"), &text, &end.place)?;
            }
        }
        Ok(())
    }

    /// An object of the narrower class has its links in the redefining association.
    fn refuse_parent_links(
        &self,
        model: &mut Model,
        Relation { child, parent, .. }: &Relation,
    ) -> syn::Result<()> {
        let (end, links) = (self.end(*child), model.associations[parent.0].links.stored());
        let Some((holder, feature)) = links.filter(|_| end.class != self.end(*parent).class) else {
            return Ok(());
        };
        let (own, narrower) = (names::written(&model[feature].name), model.spelt(end.class));
        let text = match holder == parent.1 {
            true => format!("self.oclIsKindOf({narrower}) implies self.{own}->isEmpty()"),
            false => format!("self.{own}->selectByKind({narrower})->isEmpty()"),
        };
        let role = &self.end((parent.0, 1 - holder)).role;
        model.require(feature.0, (role, "Subset"), &text, &end.place)
    }

    /// From the subclass, the redefined end has the class of the one that redefines it.
    fn narrow(&self, model: &mut Model, relation: &Relation, above: &str) -> syn::Result<()> {
        let (parent, source, class) = (
            self.end(relation.parent),
            self.source(relation.child),
            self.end(relation.child).class,
        );
        let is_related = |other| model.extends(other, source) || model.extends(source, other);
        let mut siblings = self
            .each
            .iter()
            .filter(|it| it.redefines && it.parent.0 == relation.parent.0)
            .map(|it| (it.child.0, it.child.1 ^ it.parent.1 ^ relation.parent.1));
        let is_certain = siblings
            .all(|it| !is_related(self.source(it)) || model.extends(self.end(it).class, class));
        if is_certain && class != parent.class && model.own_property(source, &parent.role).is_none()
        {
            let text = format!("{above}->selectByKind({})", model.spelt(class));
            let narrowed =
                parent.define(model, (source, &parent.role), parent.ty_of(class), &text)?;
            model[narrowed].is_hidden = true;
        }
        Ok(())
    }
}
