//! Which of two opposite references holds their links, and the bounds of all features.
//!
//! It is decided last, as a rule file may make a feature derived.

use crate::{
    derive::Body,
    import::{
        bodies,
        uml::{At, Form, Holding, Model, Property, Ty},
    },
    names,
    syntax::ast::CollectionKind::{Bag, OrderedSet, Sequence},
};

pub fn store_and_bound(model: &mut Model) -> syn::Result<()> {
    model.properties().into_iter().for_each(|at| store(model, at));
    model.properties().into_iter().try_for_each(|at| bound(model, at))
}

/// Eclipse navigates a reference backwards by the name that it gives for that, or else by the name
/// of its class. Such a property is added where OCL has the name, and it can mean nothing else.
pub fn add_ways_back(model: &mut Model, one_way: &super::OneWay) -> syn::Result<()> {
    let texts: Vec<_> = bodies::all(model).map(|(source, expr)| source.text(&expr.at)).collect();
    let name_of = |model: &Model, (at, given): &(At, Option<String>)| {
        given.clone().unwrap_or_else(|| model.classes[at.0].name.clone())
    };
    for reference @ (at, given) in one_way {
        let (name, Some(class)) = (name_of(model, reference), model[*at].ty.class()) else {
            continue;
        };
        let is_used = given.is_some() || texts.iter().any(|it| it.contains(&format!(".{name}")));
        let is_rival = |other: &&(At, _)| {
            other.0 != *at
                && name_of(model, other) == name
                && model[other.0].ty.class().is_some_and(|it| model.extends(class, it))
        };
        if is_used
            && !one_way.iter().any(|it| is_rival(&it))
            && model.family(class).all(|it| model.property(it, &name).is_none())
        {
            let ty = Ty::Class(at.0).within((!need(&model[*at])[0]).then_some(Bag));
            let property = Property::new(&name, ty, Form::Opposite(*at), &model[*at].place);
            model.add_property(
                class,
                Property { is_hidden: true, stands_apart: true, ..property },
            )?;
        }
    }
    Ok(())
}

/// How much a reference needs to hold its links: to contain, to keep an order, to hold many.
fn need(property: &Property) -> [bool; 3] {
    let kind = property.ty.kind();
    [
        matches!(property.form, Form::End { holding: Holding::Composite, .. }),
        matches!(kind, Some(OrderedSet | Sequence)),
        kind.is_some(),
    ]
}

fn store(model: &mut Model, at: At) {
    let Form::End { reverse: Some(other), holding } = model[at].form else { return };
    let [contains, is_ordered, _] = need(&model[at]);
    match model[other].form {
        Form::End { .. }
            if contains || is_ordered || other == at || !model.are_opposite(at, other) => {}
        Form::End { holding, .. } if need(&model[at]) <= need(&model[other]) => {
            model[at].form = Form::Opposite(other);
            model[other].form = Form::End { reverse: None, holding };
        }
        Form::End { .. } => {}
        _ => model[at].form = Form::End { reverse: None, holding },
    }
}

fn bound(model: &mut Model, at: At) -> syn::Result<()> {
    let Property { name, ty, form, multiplicity: Some(bounds), is_required, place, .. } =
        &model[at]
    else {
        return Ok(());
    };
    let (name, bounds, place) = (name.clone(), bounds.clone(), place.clone());
    let own = format!("self.{}", names::written(&name));
    let may_be_several = match form {
        Form::Derived(Body::Missing) => return Ok(()),
        // A second container is a fault of containment.
        Form::Opposite(other) => !need(&model[*other])[0],
        _ => false,
    };
    if ty.kind().is_some() || may_be_several {
        model.bound((at.0, &name), &own, &bounds, &place)
    } else if bounds.lower() > 0 && !is_required {
        model.require(at.0, (&name, "Multiplicity"), &format!("{own} <> null"), &place)
    } else {
        Ok(())
    }
}
