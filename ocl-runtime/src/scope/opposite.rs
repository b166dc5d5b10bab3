//! The way back along a role, which no field stores.

use core::cell::OnceCell;

use super::{AssociationEnd, Scope, extent::Extent, links::each_target, successor, table::Table};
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
    type Member<'a> = OnceCell<Table>;
}

impl<'a> Opposite<'a> {
    /// The objects from which the role leads to `this`.
    pub fn of(&self, this: Instance<'a>, cx: Cx<'a>) -> Try<Coll<'a>> {
        let end = AssociationEnd {
            class: self.class,
            index: self.class.properties().len() + self.definition,
        };
        if let Some(linked) = end.step(this.into(), cx) {
            return Ok(Coll::linked(CollectionKind::Set, linked));
        }
        let this = match this.as_old() {
            Some(old) if old.is_bare || !old.class.is_value() => successor(this, cx)?,
            _ => this,
        };
        let scope = Scope::of(cx)?;
        let found = self.search(this, scope, cx)?;
        if (found.is_empty() || !self.is_single) && scope.is_blind_to(self.source, cx) {
            return Err(Reason::OutOfScope);
        }
        end.remember(self.class.__parts.definitions[self.definition].name.1, cx);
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
            false => extent.table(self.class.properties().len() + self.definition),
        };
        let table = match cell.get() {
            Some(table) => table,
            None => {
                let provisional = cx.state().provisional_reads.get();
                let (mut table, tainted) = cx.watching(|| self.invert(extent, scope, cx));
                table.tainted = tainted;
                if !cx.is_settled_since(provisional) {
                    return self.scan(this, scope, cx);
                }
                cell.get_or_init(|| table)
            }
        };
        if table.tainted {
            cx.taint();
        }
        table.failure.map_or(Ok(()), Err)?;
        match extent.number_of(this, scope, cx).and_then(|number| table.rows.find(number)) {
            Some(row) => Ok(scope.linked(CollectionKind::Set, table.row(row), table.distinct)),
            None if !table.leads_outside => Ok(Coll::empty(CollectionKind::Set)),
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
            let (source, mut leads_here) = (scope.objects.at(number), false);
            self.targets(source, cx, &mut |target| leads_here |= target.equal(this, cx))?;
            if leads_here {
                found.add(Some(Any::Object(source)), false)?;
            }
        }
        Ok(found.finish(CollectionKind::Set))
    }

    /// The sources for each row of `extent`.
    fn invert(&self, extent: &Extent, scope: &'a Scope<'a>, cx: Cx<'a>) -> Table {
        let Some(sources) = scope.extent(self.source) else {
            return Table { distinct: true, ..Table::default() };
        };
        let distinct = sources.is_distinct(scope, cx);
        if let Towards::Keys(role) = self.towards
            && distinct
            && extent.is_distinct(scope, cx)
            && let Some(forward) = scope.resolved(role, cx)
        {
            role.sensitive.then(|| cx.taint());
            return Table { distinct, ..forward.inverted(sources, extent) };
        }
        let (mut forward, mut leads_outside, mut failure) = (Table::of(sources), false, None);
        for &source in sources.members(scope, cx) {
            forward.skip_to(source);
            forward.start_row();
            let read = self.targets(scope.objects.at(source), cx, &mut |target| {
                if target.class().conforms_to(self.class) {
                    let number = extent.number_of(target, scope, cx);
                    leads_outside |= number.is_none();
                    number.inspect(|number| forward.add(*number));
                }
            });
            failure = failure.or(read.err());
        }
        forward.end_rows();
        let failure = failure.or(forward.failure);
        Table { distinct, leads_outside, failure, ..forward.inverted(sources, extent) }
    }
}
