//! An association of two ends whose links are no objects.
//!
//! One end holds the links, or computes them, and the other is its opposite. Both hold them only
//! where both have an order to keep. A stored end is a list even if it is single, so that a state
//! with too many links loads, and is then found invalid.

use super::{
    ends::{Association, End},
    relations::Relations,
};
use crate::{
    import::uml::{At, Form, Holding, Links, Model, Property, Ty},
    names,
    syntax::spec::ast::Kind,
};

pub fn add(
    model: &mut Model,
    association: &Association<'_>,
    relations: &Relations<'_>,
    number: usize,
) -> syn::Result<Links> {
    let ends = &association.ends;
    let weight = |end: &End<'_>| (end.is_ordered(), end.is_many());
    let forward = association.derived_end().unwrap_or(usize::from(
        association.kind != Kind::Association || weight(&ends[1]) >= weight(&ends[0]),
    ));
    let (back, side) = (1 - forward, |to| Side { association, relations, number, to });
    let (own, all) = side(forward).add(model)?;
    let stored = own.filter(|it| model[*it].is_stored());
    if let Some(stored) = stored.filter(|_| ends[back].is_ordered()) {
        if let (Some(other), _) = side(back).add(model)? {
            for (at, reverse) in [(stored, other), (other, stored)] {
                if let Form::End { reverse: place, .. } = &mut model[at].form {
                    *place = Some(reverse);
                }
            }
        }
    } else {
        let (end, class) = (&ends[back], ends[forward].class);
        model.add_property(
            class,
            end.property(&end.role, end.ty_of(end.class), Form::Opposite(all)),
        )?;
        model.bound(
            (class, &end.role),
            &format!("self.{}", end.spelt()),
            &end.multiplicity,
            &end.place,
        )?;
    }
    Ok(stored.map_or(Links::Derived, |feature| Links::Stored { end: back, feature }))
}

/// The way to end number `to`.
struct Side<'s> {
    association: &'s Association<'s>,
    relations: &'s Relations<'s>,
    number: usize,
    to: usize,
}

impl Side<'_> {
    /// Gives the property with the association's own links, and the one with all that count.
    fn add(&self, model: &mut Model) -> syn::Result<(Option<At>, At)> {
        let (end, class) =
            (&self.association.ends[self.to], self.association.ends[1 - self.to].class);
        let mut parts = self.relations.contributions(model, self.number, self.to);
        let own = (!self.association.is_union())
            .then(|| self.own(model, parts.is_empty()))
            .transpose()?;
        let all = match own {
            Some(own) if parts.is_empty() => own,
            _ => {
                parts.splice(
                    ..0,
                    own.map(|it| format!("self.{}->asSequence()", names::written(&model[it].name))),
                );
                let name = if end.is_many() {
                    end.role.clone()
                } else {
                    model.fresh(&format!("{}Links", end.role))
                };
                let all = end.define(
                    model,
                    (class, &name),
                    Ty::Class(end.class).within(Some(end.set())),
                    &joined(&parts),
                )?;
                model[all].is_hidden = !end.is_many();
                all
            }
        };
        let text = format!("self.{}", names::written(&model[all].name));
        if model[all].name != end.role {
            end.define(model, (class, &end.role), Ty::Class(end.class), &text)?;
        }
        model.bound((class, &end.role), &text, &end.multiplicity, &end.place)?;
        Ok((own, all))
    }

    /// With `is_all`, no other association adds links to it.
    fn own(&self, model: &mut Model, is_all: bool) -> syn::Result<At> {
        let (end, class) =
            (&self.association.ends[self.to], self.association.ends[1 - self.to].class);
        let is_role = is_all && (end.is_many() || end.written.derive.is_some());
        let name =
            if is_role { end.role.clone() } else { model.fresh(&format!("{}Links", end.role)) };
        let property = match &end.written.derive {
            Some((_, body)) => {
                let (ty, mut body) =
                    (end.ty_of(end.class), self.association.file.body(model, body));
                if end.is_many() {
                    // What is undefined gives no link.
                    let value = end.property(
                        &model.fresh(&format!("{}Value", end.role)),
                        ty.clone(),
                        Form::Derived(body),
                    );
                    let text = format!(
                        "let all = self.{} in if all = null then {:?}{{}} else all->excluding(null) endif",
                        names::written(&value.name),
                        end.set()
                    );
                    model.add_property(class, Property { is_hidden: true, ..value })?;
                    body = end.body(&ty, &text)?;
                }
                end.property(&name, ty, Form::Derived(body))
            }
            None => {
                let form = Form::End { reverse: None, holding: self.holding() };
                Property {
                    is_required: true,
                    ..end.property(&name, Ty::Class(end.class).within(Some(end.set())), form)
                }
            }
        };
        model.add_property(
            class,
            Property { stated: end.role.clone(), is_hidden: !is_role, ..property },
        )
    }

    fn holding(&self) -> Holding {
        match self.association.kind {
            _ if self.to == 0 => Holding::None,
            Kind::Association => Holding::None,
            // Such a link is in both associations, and still makes only one whole.
            Kind::Composition if !self.relations.is_within_composition(self.number) => {
                Holding::Composite
            }
            _ => Holding::Shared,
        }
    }
}

/// The union of Sequences, as a balanced tree.
fn joined(parts: &[String]) -> String {
    match parts {
        [] => "Sequence{}".into(),
        [only] => only.clone(),
        _ => {
            let (first, second) = parts.split_at(parts.len() / 2);
            format!("{}->union({})", joined(first), joined(second))
        }
    }
}
