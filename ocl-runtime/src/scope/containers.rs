//! Which object contains which: by value, or through a field that is marked `composite`.

use alloc::{vec, vec::Vec};
use core::cell::OnceCell;

use super::{NONE, Scope, links::each_target, successor};
use crate::{
    Reason,
    context::{Cx, HashMap},
    memory::Family,
    meta::{
        Class,
        parts::{Holding, PropertyParts},
    },
    outcome::{Res, Try, Undefined, nullable},
    value::{Any, Element, Instance, Location},
};

/// By the numbers of the objects in a scope.
pub(super) struct Containers {
    container: Vec<u32>,
    /// Whether another link holds the object too.
    is_shared: Vec<bool>,
    /// Whether it is a part of a cycle of wholes and parts.
    is_on_cycle: Vec<bool>,
    /// Whether a key that it was made from can change while an index lasts.
    changes: bool,
}

/// For objects that do not know their numbers.
pub(super) type Numbers = OnceCell<HashMap<Location, u32>>;

struct PerEvaluation;

impl Family for PerEvaluation {
    type Member<'a> = OnceCell<Try<Containers>>;
}

/// Visits the objects, but not the values, that property `index` of `class` leads to.
fn each_held<'a>(
    whole: Instance<'a>,
    (class, index): (&Class, usize),
    cx: Cx<'a>,
    f: &mut dyn FnMut(Instance<'a>),
) -> Try<()> {
    if let Some(role) = class.properties()[index].__parts.role {
        return each_target(whole, role(), cx, f);
    }
    each_within(&nullable(whole.field(class, index, cx))?, f);
    Ok(())
}

fn each_within<'a>(value: &Element<'a>, f: &mut dyn FnMut(Instance<'a>)) {
    match value {
        Some(Any::Object(part)) if !part.class().is_value() => f(*part),
        Some(Any::Collection(all)) => all.iter().for_each(|it| each_within(&it, f)),
        // A map is read as pairs, and does not contain its keys.
        Some(Any::Tuple(parts)) => {
            parts.iter().filter(|it| it.0 != "first").for_each(|it| each_within(&it.1, f));
        }
        _ => {}
    }
}

/// Visits the parts of an object, each with the property that holds it.
fn each_part<'a>(
    whole: Instance<'a>,
    lineage: &[&'static Class],
    cx: Cx<'a>,
    f: &mut dyn FnMut(Instance<'a>, &PropertyParts),
) -> Try<()> {
    for &class in lineage {
        for (index, property) in class.properties().iter().enumerate() {
            if property.__parts.holding != Holding::None {
                each_held(whole, (class, index), cx, &mut |part| f(part, &property.__parts))?;
            }
        }
    }
    Ok(())
}

/// `oclContents()`.
pub fn contents<'a>(whole: Instance<'a>, cx: Cx<'a>) -> Try<Vec<Instance<'a>>> {
    let mut parts = Vec::new();
    each_part(whole, &whole.class().lineage(), cx, &mut |part, property| {
        parts.extend((property.holding == Holding::Composite).then_some(part));
    })?;
    Ok(parts)
}

/// `oclContainer()`.
pub fn container<'a>(part: Instance<'a>, cx: Cx<'a>) -> Res<Instance<'a>> {
    let (scope, part) = (Scope::of(cx)?, successor(part, cx)?);
    let all = scope.containers(cx)?;
    scope.has_secrets.then(|| cx.taint());
    match scope.number_of(part).map(|number| number as usize) {
        Some(number) if all.is_shared[number] => Err(Reason::SeveralObjects.into()),
        Some(number) if all.container[number] != NONE => {
            Ok(scope.objects.at(all.container[number]))
        }
        _ if cx.state().partial.get() => Err(Reason::OutOfScope.into()),
        _ => Err(Undefined::Absent),
    }
}

/// What is wrong with a part.
pub enum Fault {
    Shared,
    OnCycle,
}

/// The first part in property `index` of `class` that has another container, or contains itself.
pub fn faulty_part<'a>(
    whole: Instance<'a>,
    (class, index): (&Class, usize),
    cx: Cx<'a>,
) -> Try<Option<(Instance<'a>, Fault)>> {
    let (scope, mut found) = (Scope::of(cx)?, None);
    let all = scope.containers(cx)?;
    let is_on_cycle = |it| scope.number_of(it).is_some_and(|it| all.is_on_cycle[it as usize]);
    let is_composite = class.properties()[index].__parts.holding == Holding::Composite;
    each_held(whole, (class, index), cx, &mut |part| match scope.number_of(part) {
        _ if found.is_some() => {}
        Some(it) if is_composite && all.is_shared[it as usize] => {
            found = Some((part, Fault::Shared))
        }
        _ if is_on_cycle(part) && is_on_cycle(whole) => found = Some((part, Fault::OnCycle)),
        _ => {}
    })?;
    Ok(found)
}

impl<'a> Scope<'a> {
    fn number_of(&self, object: Instance<'a>) -> Option<u32> {
        let each = || (0..self.objects.len() as u32).map(|it| (self.objects.at(it).location(), it));
        let by_location = || self.numbers.get_or_init(|| each().collect()).get(&object.location());
        self.objects.number_of(object).or_else(|| by_location().copied())
    }

    fn containers(&'a self, cx: Cx<'a>) -> Try<&'a Containers> {
        if let Some(known) = self.containers.get() {
            return Ok(known);
        }
        let own = cx.arena.cached::<PerEvaluation>((0, 0));
        if own.get().is_none() {
            match cx.unwatched(|| self.find_containers(cx)) {
                Ok(steady) if !steady.changes => return Ok(self.containers.get_or_init(|| steady)),
                other => _ = own.set(other),
            }
        }
        own.get().ok_or(Reason::NoScope)?.as_ref().map_err(|reason| *reason)
    }

    fn find_containers(&self, cx: Cx<'a>) -> Try<Containers> {
        let count = self.objects.len();
        let (mut container, mut is_shared) = (vec![NONE; count], vec![false; count]);
        let (mut links, mut lineages, mut changes) = (Vec::new(), HashMap::default(), false);
        for number in 0..count as u32 {
            let whole = self.objects.at(number);
            let lineage = lineages.entry(whole.class()).or_insert_with(|| whole.class().lineage());
            let mut add = |part, property: &PropertyParts| {
                let Some(part) = self.number_of(part) else { return };
                changes |= property.role.is_some_and(|role| role().changes);
                links.push((number, part));
                if property.holding == Holding::Composite {
                    let known = core::mem::replace(&mut container[part as usize], number);
                    is_shared[part as usize] |= known != NONE;
                }
            };
            cx.scoped(|| each_part(whole, lineage, cx, &mut add))?;
        }
        let mut is_on_cycle = vec![true; count];
        peel(&mut links, &mut is_on_cycle);
        links.retain(|&(whole, part)| is_on_cycle[whole as usize] && is_on_cycle[part as usize]);
        links.iter_mut().for_each(|link| *link = (link.1, link.0));
        peel(&mut links, &mut is_on_cycle);
        Ok(Containers { container, is_shared, is_on_cycle, changes })
    }
}

/// Takes away every object that no cycle of links leads to.
fn peel(links: &mut [(u32, u32)], is_left: &mut [bool]) {
    links.sort_unstable();
    let mut incoming = vec![0_u32; is_left.len()];
    links.iter().for_each(|(_, to)| incoming[*to as usize] += 1);
    let mut free: Vec<_> =
        (0..is_left.len() as u32).filter(|it| incoming[*it as usize] == 0).collect();
    while let Some(object) = free.pop() {
        is_left[object as usize] = false;
        let outgoing = &links[links.partition_point(|link| link.0 < object)..];
        for &(_, to) in outgoing.iter().take_while(|link| link.0 == object) {
            incoming[to as usize] -= 1;
            free.extend((incoming[to as usize] == 0).then_some(to));
        }
    }
}
