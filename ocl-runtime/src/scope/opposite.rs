//! The way back along a role, which no field stores.

use alloc::{boxed::Box, vec::Vec};
use core::cell::OnceCell;

use super::{
    Scope,
    extent::Extent,
    links::{Links, each_target},
};
use crate::{
    Reason,
    context::Cx,
    memory::Family,
    meta::{Class, CollectionKind, parts::Role},
    outcome::Try,
    value::{Any, Builder, Coll, Instance},
};

/// How the role leads from an object to its targets.
#[derive(Clone, Copy)]
pub enum Towards<'a> {
    Keys(&'static Role),
    /// Any other property. A key that leads nowhere is left out.
    Property(fn(Instance<'a>, Cx<'a>, &mut dyn FnMut(Instance<'a>)) -> Try<()>),
}

/// An opposite end, which is a definition of `class`.
pub struct Opposite<'a> {
    pub class: &'static Class,
    pub definition: usize,
    /// The class that has the role.
    pub source: &'static Class,
    pub towards: Towards<'a>,
    /// Whether the role can come to lead elsewhere while an index lasts.
    pub changes: bool,
    /// Whether it is declared as one object, so that no other can be missing once one is found.
    pub is_single: bool,
}

struct PerEvaluation;

impl Family for PerEvaluation {
    type Member<'a> = OnceCell<Box<Links>>;
}

impl<'a> Opposite<'a> {
    /// The objects from which the role leads to `this`.
    pub fn of(&self, this: Instance<'a>, cx: Cx<'a>) -> Try<Coll<'a>> {
        let scope = Scope::of(cx)?;
        let found = self.search(this, scope, cx)?;
        if (found.is_empty() || !self.is_single) && scope.is_blind_to(self.source, cx) {
            return Err(Reason::OutOfScope);
        }
        Ok(found)
    }

    fn search(&self, this: Instance<'a>, scope: &'a Scope<'a>, cx: Cx<'a>) -> Try<Coll<'a>> {
        cx.looked_up(self.source);
        let Some(extent) = scope.extent(self.class) else { return self.scan(this, scope, cx) };
        let cell = match self.changes {
            true => {
                let explaining = usize::from(cx.state().explaining.get());
                cx.arena.cached::<PerEvaluation>((
                    self.class.number(),
                    2 * self.definition + explaining,
                ))
            }
            false => extent.links(self.class.properties().len() + self.definition),
        };
        let links = match cell.get() {
            Some(links) => links,
            None => {
                let provisional = cx.state().provisional_reads.get();
                let (links, tainted) = cx.watching(|| self.invert(extent, scope, cx));
                if !cx.is_settled_since(provisional) {
                    return self.scan(this, scope, cx);
                }
                cell.get_or_init(|| Box::new(Links { tainted, ..links }))
            }
        };
        if links.tainted {
            cx.taint();
        }
        links.failure.map_or(Ok(()), Err)?;
        match extent.number_of(this, scope, cx).and_then(|number| extent.row(number)) {
            Some(row) => Ok(scope.linked(CollectionKind::Set, links.row(row), links.distinct)),
            None if links.irregular.is_empty() => Ok(Coll::empty(CollectionKind::Set)),
            None => self.scan(this, scope, cx),
        }
    }

    fn targets(
        &self,
        source: Instance<'a>,
        cx: Cx<'a>,
        f: &mut dyn FnMut(Instance<'a>),
    ) -> Try<()> {
        cx.scoped(|| match self.towards {
            Towards::Keys(role) => each_target(source, role, cx, f),
            Towards::Property(each) => each(source, cx, f),
        })
    }

    fn sources(&self, scope: &'a Scope<'a>, cx: Cx<'a>) -> &'a [u32] {
        scope.extent(self.source).map_or(&[], |sources| sources.members(scope, cx))
    }

    /// For an object that is not in the scope, to which a computed role may still lead.
    fn scan(&self, this: Instance<'a>, scope: &'a Scope<'a>, cx: Cx<'a>) -> Try<Coll<'a>> {
        let mut found = Builder::new(cx);
        for &number in self.sources(scope, cx) {
            let (source, mut leads_here) = (scope.objects[number as usize], false);
            self.targets(source, cx, &mut |target| leads_here |= target.equal(this, cx))?;
            if leads_here {
                found.add(Some(Any::Object(source)), false)?;
            }
        }
        Ok(found.finish(CollectionKind::Set))
    }

    /// The sources for each row of `extent`. An irregular row stands for the targets that have none.
    fn invert(&self, extent: &Extent, scope: &'a Scope<'a>, cx: Cx<'a>) -> Links {
        let (mut links, mut pairs) = (Links::default(), Vec::new());
        let forward = match self.towards {
            Towards::Keys(role) if extent.is_distinct(scope, cx) => {
                role.sensitive.then(|| cx.taint());
                scope.resolved(role, cx)
            }
            _ => None,
        };
        for &source in self.sources(scope, cx) {
            if let Some((owners, forward)) = forward {
                let targets = owners.row(source).map_or(&[][..], |row| forward.row(row));
                pairs.extend(
                    targets.iter().filter_map(|&it| Some((extent.row(it)? as u32, source))),
                );
                continue;
            }
            let read = self.targets(scope.objects[source as usize], cx, &mut |target| {
                if target.class().conforms_to(self.class) {
                    match extent.number_of(target, scope, cx).and_then(|number| extent.row(number))
                    {
                        Some(row) => pairs.push((row as u32, source)),
                        None => links.irregular.resize(1, 0),
                    }
                }
            });
            links.failure = links.failure.or(read.err());
        }
        links.distinct = scope.extent(self.source).is_none_or(|it| it.is_distinct(scope, cx));
        (links.starts, links.targets) = group(extent.rows().0, pairs);
        links
    }
}

/// Sorts pairs of a row and a source by row, and drops those that come twice. The sources ascend.
fn group(rows: usize, mut pairs: Vec<(u32, u32)>) -> (Vec<u32>, Vec<u32>) {
    let mut starts = alloc::vec![u32::MAX; rows + 1];
    pairs.retain(|&(row, source)| core::mem::replace(&mut starts[row as usize], source) != source);
    starts.fill(0);
    pairs.iter().for_each(|&(row, _)| starts[row as usize] += 1);
    let mut end = 0;
    for start in &mut starts {
        end += *start;
        *start = end;
    }
    let mut sources = alloc::vec![0; pairs.len()];
    for (row, source) in pairs.into_iter().rev() {
        starts[row as usize] -= 1;
        sources[starts[row as usize] as usize] = source;
    }
    (starts, sources)
}
