//! A derived association of more than two ends. Its links are the combinations of objects that
//! its one expression accepts.

use super::ends::Association;
use crate::{
    import::uml::{Links, Model, Operation, Ty},
    names,
};

pub fn add(model: &mut Model, association: &Association<'_>, derived: usize) -> syn::Result<Links> {
    let (ends, end) = (&association.ends, &association.ends[derived]);
    let others = |but: &[usize]| (0..ends.len()).filter(|it| !but.contains(it)).collect::<Vec<_>>();
    let sources = others(&[derived]);
    let Some((parameters, body)) =
        end.written.derive.as_ref().filter(|it| {
            association.class.is_none() && ends.len() > 2 && it.0.len() == sources.len()
        })
    else {
        return Err(end.place.error("a derived end has no class or qualifiers, and with more than two ends a parameter for each other one"));
    };
    let name = model.fresh(&format!("{}Of", end.role));
    let parameters = parameters
        .iter()
        .zip(&sources)
        .map(|(it, at)| (it.name.text.clone(), Ty::Class(ends[*at].class)))
        .collect();
    let (result, body) =
        (Ty::Class(end.class).within(Some(end.set())), association.file.body(model, body));
    model.add_operation(
        ends[sources[0]].class,
        Operation {
            is_hidden: true,
            ..Operation::new(&name, parameters, Some(result), body, &end.place)
        },
    )?;

    let arguments: Vec<_> = sources.iter().map(|it| format!("end{it}")).collect();
    let linked = format!(
        "{}.{}({})->includes(end{derived})",
        arguments[0],
        names::written(&name),
        arguments.join(", ")
    );
    let classes: Vec<_> = ends.iter().map(|it| model.spelt(it.class)).collect();
    let over = |iterator, ends: &[usize], body: String| {
        ends.iter().fold(body, |body, at| {
            format!("{}.allInstances()->{iterator}(end{at} | {body})", classes[*at])
        })
    };
    for (from, source) in ends.iter().enumerate() {
        for to in others(&[from]) {
            let (target, rest) = (&ends[to], others(&[from, to]));
            let text = format!(
                "let end{from} = self in {}",
                over("select", &[to], over("exists", &rest, linked.clone()))
            );
            let ty = Ty::Class(target.class).within(Some(target.set()));
            let directed = target.define(
                model,
                (source.class, &names::directed(&target.role, &source.role)),
                ty.clone(),
                &text,
            )?;
            model[directed].is_hidden = true;
            if others(&[to]).iter().filter(|it| ends[**it].class == source.class).count() == 1 {
                target.define(model, (source.class, &target.role), ty, &text)?;
            }
            if others(&[to])[0] == from
                && let Some(within) =
                    Model::within(&over("select", &[to], linked.clone()), &target.multiplicity)
            {
                let text = format!("let end{from} = self in {}", over("forAll", &rest, within));
                model.require(
                    source.class,
                    (&target.role, "Multiplicity"),
                    &text,
                    &target.place,
                )?;
            }
        }
    }
    Ok(Links::Derived)
}
