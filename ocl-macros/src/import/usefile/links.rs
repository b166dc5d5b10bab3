//! An association whose links are objects: it has a class, qualifiers, or more than two ends.
//!
//! A link holds its participants and its qualifiers. A participant finds its links as the
//! opposite of its role in them, and every navigation starts with that.

use super::ends::{Association, End, as_role};
use crate::{
    import::uml::{At, Form, Holding, Initial, Links, Model, Operation, Property, Sort, Ty},
    names::{self, written},
    syntax::{ast::CollectionKind, spec::ast::Kind},
};

pub fn add(model: &mut Model, all: &[Association<'_>], number: usize) -> syn::Result<Links> {
    let association = &all[number];
    if association.kind != Kind::Association {
        let what = format!(
            "that `{}` has no cycles, and shares no parts with other associations",
            association.name
        );
        model.leave_unchecked(what, &association.place);
    }
    if let Some(derived) = association.derived_end() {
        return super::derived::add(model, association, derived);
    }
    let class = match association.class {
        Some(class) => class,
        None => {
            let class = model.add_class(
                &association.file.spec.name,
                association.name,
                Sort::Link(number),
                association.place.clone(),
            );
            model.settle_class(class, &mut Vec::new())?;
            class
        }
    };
    let parent = association
        .parent(model)
        .and_then(|parent| all.iter().position(|it| it.class == Some(parent)));
    let (ends, qualifiers) = match parent.map(|it| model.associations[it].links.clone()) {
        Some(Links::Objects { ends, qualifiers, .. }) if ends.len() == association.ends.len() => {
            (ends, qualifiers)
        }
        Some(_) => {
            return Err(association
                .place
                .error("an association class has as many ends as its superclass"));
        }
        None => stored(model, association, class)?,
    };
    let linker = Linker {
        association,
        class,
        ends: &ends,
        qualifiers: &qualifiers,
        parent: parent.map(|it| &all[it]),
    };
    for from in 0..ends.len() {
        linker.start(model, from)?;
    }
    Ok(Links::Objects { class, named: association.class.is_some(), ends, qualifiers })
}

/// Adds the fields of a link.
fn stored(
    model: &mut Model,
    association: &Association<'_>,
    class: usize,
) -> syn::Result<(Vec<At>, Vec<Vec<At>>)> {
    let (file, mut ends, mut qualifiers) = (association.file, Vec::new(), Vec::new());
    for end in &association.ends {
        let form = Form::End { reverse: None, holding: Holding::None };
        let participant = Property::new(&end.role, Ty::Class(end.class), form, &end.place);
        ends.push(model.add_property(class, Property { is_required: true, ..participant })?);
        let values = model
            .parameters(&file.source, &end.written.qualifiers, &file.spec.name)?
            .into_iter()
            .map(|(stated, ty)| {
                let (name, form) = (
                    model.fresh(&format!("{stated}Qualifier")),
                    Form::Attribute { initial: Initial::Nothing, identifies: false },
                );
                model.add_property(
                    class,
                    Property { stated, ..Property::new(&name, ty, form, &end.place) },
                )
            });
        qualifiers.push(values.collect::<syn::Result<_>>()?);
    }
    Ok((ends, qualifiers))
}

struct Linker<'l> {
    association: &'l Association<'l>,
    class: usize,
    /// The fields of a link, which may be inherited.
    ends: &'l [At],
    qualifiers: &'l [Vec<At>],
    parent: Option<&'l Association<'l>>,
}

/// The property with the links in which an object is at end number `from`.
fn links_name(association: &Association<'_>, from: usize) -> String {
    names::canonical(&format!("{} links as {}", association.name, association.ends[from].role))
}

impl Linker<'_> {
    fn others(&self, from: usize) -> impl Iterator<Item = usize> + use<> {
        (0..self.ends.len()).filter(move |it| *it != from)
    }

    fn links(&self, from: usize) -> String {
        format!("self.{}", written(&links_name(self.association, from)))
    }

    /// Adds all that an object at end number `from` has.
    fn start(&self, model: &mut Model, from: usize) -> syn::Result<()> {
        let (ends, name) = (&self.association.ends, links_name(self.association, from));
        let (end, is_ordered) = (&ends[from], self.others(from).any(|it| ends[it].is_ordered()));
        let ty = Ty::Class(self.class).within(Some(if is_ordered {
            CollectionKind::OrderedSet
        } else {
            CollectionKind::Set
        }));
        let links = match self.parent {
            None => model.add_property(
                end.class,
                end.property(&name, ty, Form::Opposite(self.ends[from])),
            )?,
            Some(parent) => {
                let inherited = format!(
                    "self.{}->selectByKind({})",
                    written(&links_name(parent, from)),
                    model.spelt(self.class)
                );
                self.narrow(model, from)?;
                end.define(model, (end.class, &name), ty, &inherited)?
            }
        };
        model[links].is_hidden = true;
        if self.association.class.is_some() {
            let (name, to) = (as_role(self.association.name), 1 - from.min(1));
            if self.others(from).all(|it| ends[it].class != end.class)
                && model.own_property(end.class, &name).is_none()
            {
                self.navigate(model, from, (to, &name), self.class, "")?;
            }
            if self
                .others(from)
                .any(|it| model.family(end.class).any(|class| model.extends(class, ends[it].class)))
            {
                let directed = self.navigate(
                    model,
                    from,
                    (to, &names::directed(&name, &end.role)),
                    self.class,
                    "",
                )?;
                model[directed].is_hidden = true;
            }
        }
        for to in self.others(from) {
            let (target, step) = (&ends[to], format!(".{}", written(&ends[to].role)));
            let is_inherited = self.parent.is_some_and(|it| {
                it.ends[from].class == end.class && it.ends[to].role == target.role
            });
            if !is_inherited
                && self.others(to).filter(|it| ends[*it].class == end.class).count() == 1
            {
                self.navigate(model, from, (to, &target.role), target.class, &step)?;
            }
            if ends.len() > 2 && !is_inherited {
                let directed = self.navigate(
                    model,
                    from,
                    (to, &names::directed(&target.role, &end.role)),
                    target.class,
                    &step,
                )?;
                model[directed].is_hidden = true;
            }
            if self.others(to).next() == Some(from) {
                self.bound(model, from, to)?;
            }
        }
        if from == 0 && self.parent.is_none() {
            let parts = self.ends[1..].iter().chain(self.qualifiers.iter().flatten());
            let parts: Vec<_> = parts
                .enumerate()
                .map(|(at, it)| format!("part{at} = link.{}", written(&model[*it].name)))
                .collect();
            let text =
                format!("{}->isUnique(link | Tuple{{{}}})", self.links(from), parts.join(", "));
            model.require(
                end.class,
                (self.association.name, "Set"),
                &text,
                &self.association.place,
            )?;
        }
        Ok(())
    }

    /// Gives a link the role and the class that its own association has for an inherited field.
    fn narrow(&self, model: &mut Model, at: usize) -> syn::Result<()> {
        let (end, field) = (&self.association.ends[at], self.ends[at]);
        if model[field].name == end.role && model[field].ty == Ty::Class(end.class) {
            return Ok(());
        }
        let (owner, class) = (model.as_superclass(field.0), model.spelt(end.class));
        let text = format!("{owner}.{}->selectByKind({class})", written(&model[field].name));
        let narrowed = end.define(model, (self.class, &end.role), Ty::Class(end.class), &text)?;
        model[narrowed].multiplicity = None;
        model.require(self.class, (&end.role, "Subset"), &format!("{text}->notEmpty()"), &end.place)
    }

    /// Adds the navigation `name`, which takes `step` from each link to an object of `class`.
    fn navigate(
        &self,
        model: &mut Model,
        from: usize,
        (to, name): (usize, &str),
        class: usize,
        step: &str,
    ) -> syn::Result<At> {
        let (source, target) = (self.association.ends[from].class, &self.association.ends[to]);
        let bag = if target.is_ordered() { CollectionKind::Sequence } else { CollectionKind::Bag };
        let ty = match (&self.qualifiers[from][..], &self.qualifiers[to][..]) {
            _ if self.ends.len() > 2 => Ty::Class(class).within(Some(target.set())),
            ([_, ..], _) => Ty::Class(class).within(Some(bag)),
            (_, [_, ..]) if target.is_many() && !step.is_empty() => {
                Ty::Class(class).within(Some(bag))
            }
            _ => target.ty_of(class),
        };
        let distinct = |ty: &Ty, links: &str| {
            format!("{links}{step}{}", if ty.kind().is_none() { "->asSet()" } else { "" })
        };
        if !self.qualifiers[from].is_empty() {
            let parameters: Vec<_> = self.qualifiers[from]
                .iter()
                .enumerate()
                .map(|(at, it)| (format!("key{at}"), model[*it].ty.clone()))
                .collect();
            let tests = self.qualifiers[from]
                .iter()
                .zip(&parameters)
                .map(|(it, (key, _))| format!("link.{} = {key}", written(&model[*it].name)));
            let (links, result) = (
                format!(
                    "{}->select(link | {})",
                    self.links(from),
                    tests.collect::<Vec<_>>().join(" and ")
                ),
                target.ty_of(class),
            );
            let body = target.body(&result, &distinct(&result, &links))?;
            model.add_operation(
                source,
                Operation {
                    is_hidden: true,
                    ..Operation::new(name, parameters, Some(result), body, &target.place)
                },
            )?;
        }
        let text = distinct(&ty, &self.links(from));
        target.define(model, (source, name), ty, &text)
    }

    /// The multiplicity of end `to`: for each combination of the other ends and of the qualifiers.
    fn bound(&self, model: &mut Model, from: usize, to: usize) -> syn::Result<()> {
        let (ends, links) = (&self.association.ends, self.links(from));
        let End { role, multiplicity, place, .. } = &ends[to];
        let others: Vec<_> = self.others(from).filter(|it| *it != to).collect();
        let keys: Vec<_> = others
            .iter()
            .map(|it| &self.ends[*it])
            .chain(&self.qualifiers[from])
            .map(|it| written(&model[*it].name))
            .collect();
        let partners = |value: &dyn Fn(usize) -> String| {
            let tests: Vec<_> = keys
                .iter()
                .enumerate()
                .map(|(at, key)| format!("link.{key} = {}", value(at)))
                .collect();
            let selection = if tests.is_empty() {
                String::new()
            } else {
                format!("->select(link | {})", tests.join(" and "))
            };
            let distinct = if self.qualifiers[to].is_empty() {
                String::new()
            } else {
                format!(".{}->asSet()", written(role))
            };
            Model::within(&format!("{links}{selection}{distinct}"), multiplicity)
        };
        let text = if keys.is_empty() {
            partners(&|_| String::new())
        } else if multiplicity.lower() > 0 && !others.is_empty() {
            let around = |body, (at, other): (usize, &usize)| {
                format!(
                    "{}.allInstances()->forAll(other{at} | {body})",
                    model.spelt(ends[*other].class)
                )
            };
            partners(&|at| format!("other{at}"))
                .map(|it| others.iter().enumerate().fold(it, around))
        } else {
            let some = if multiplicity.lower() > 0 {
                format!("{links}->notEmpty() and ")
            } else {
                String::new()
            };
            partners(&|at| format!("other.{}", keys[at]))
                .map(|it| format!("{some}{links}->forAll(other | {it})"))
        };
        text.map_or(Ok(()), |text| {
            model.require(ends[from].class, (role, "Multiplicity"), &text, place)
        })
    }
}
