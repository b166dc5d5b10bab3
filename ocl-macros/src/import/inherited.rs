//! The inherited operations that a class has to declare again, so that a call finds them.
//!
//! A call looks in the nearest class that has an operation of its name, and binds only to the
//! subclasses of that. So it would miss an inherited overload, and the body that one superclass has
//! for the abstract operation of another.

use std::collections::BTreeMap;

use super::{
    bodies::signature,
    uml::{Model, Operation},
};
use crate::{derive::Body, names, syntax::Dialect};

/// A class, and a position among its own operations.
type Declared = (usize, usize);

pub fn declare(model: &mut Model) -> syn::Result<()> {
    let written: Vec<_> = model.classes.iter().map(|it| it.operations.len()).collect();
    let mut classes: Vec<_> = (0..model.classes.len()).collect();
    classes.sort_by_key(|it| model.classes[*it].lineage.len());
    for class in classes {
        let missed = missed(model, class, &written);
        let again: syn::Result<Vec<_>> = missed.into_iter().map(|it| calling(model, it)).collect();
        model.classes[class].operations.extend(again?);
    }
    Ok(())
}

/// `written` is the number of operations that each class has in the file. Those that follow were
/// declared again.
fn missed(model: &Model, class: usize, written: &[usize]) -> Vec<Declared> {
    let own = &model.classes[class];
    let operation = |(class, at): Declared| &model.classes[class].operations[at];
    let mut by_name = BTreeMap::<_, BTreeMap<_, Vec<Declared>>>::new();
    for &above in &own.lineage {
        let all = model.classes[above].operations.iter().enumerate();
        for (at, it) in all.filter(|(_, it)| it.has_parentheses && !it.is_static) {
            let overloads = by_name.entry((&it.name, it.parameters.len())).or_default();
            overloads.entry(signature(model, it)).or_default().push((above, at));
        }
    }
    // Those that none of the others redefines.
    let nearest = |all: &[Declared]| -> Vec<Declared> {
        let is_redefined = |it: usize| all.iter().any(|by| by.0 != it && model.extends(by.0, it));
        all.iter().copied().filter(|it| !is_redefined(it.0)).collect()
    };
    let is_written = |it: &Declared| it.1 < written[it.0];
    let has_body = |it: &Declared| is_written(it) && !matches!(operation(*it).body, Body::Missing);

    let (mut missed, joins) = (Vec::new(), own.supertypes.len() > 1);
    for overloads in by_name.values() {
        let hides = overloads.len() > 1 && (joins || overloads.values().any(|it| it[0].0 == class));
        for all in overloads.values().filter(|all| all[0].0 != class) {
            let rivals = nearest(all);
            if hides || (joins && rivals.len() > 1 && !rivals.iter().all(has_body)) {
                let real = nearest(&all.iter().copied().filter(is_written).collect::<Vec<_>>());
                missed.extend(real.iter().copied().find(has_body).or(real.first().copied()));
            }
        }
    }
    missed
}

/// An operation that only calls this one.
fn calling(model: &Model, (class, at): Declared) -> syn::Result<Operation> {
    let Operation { name, parameters, result, place, .. } = &model.classes[class].operations[at];
    let renamed = parameters.iter().enumerate().map(|(at, it)| (format!("p{at}"), it.1.clone()));
    let (parameters, dialect): (Vec<_>, _) = (renamed.collect(), Dialect::default());
    let arguments: Vec<_> = parameters.iter().map(|it| it.0.as_str()).collect();
    let text = format!(
        "{}.{}({})",
        model.as_superclass(class),
        names::written(name),
        arguments.join(", ")
    );
    let body = Body::Ocl(place.ocl(&text, dialect)?.into(), dialect, None);
    Ok(Operation {
        is_hidden: true,
        ..Operation::new(name, parameters, result.clone(), body, place)
    })
}
