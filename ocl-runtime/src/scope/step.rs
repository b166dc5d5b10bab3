//! The short way along a link: from an object that knows its number to one row of a table.

use core::{cell::Cell, hint::cold_path};

use super::{
    Scope,
    table::{ABSENT, Table},
};
use crate::{
    context::{Cx, Way},
    memory::slot,
    meta::Class,
    outcome::{Res, Undefined},
    value::{Handle, Linked, Location, Numbered, Roster},
};

/// An end of an association: a field with keys, or an opposite end.
#[derive(Clone, Copy)]
pub struct AssociationEnd {
    pub class: &'static Class,
    /// Its place among the properties of the class, and after them the definitions.
    pub index: usize,
}

const PLACES: usize = 256;

/// The tables that are all there is to know about their ends. Each is at its place, or after
/// that with no free place in between.
pub(super) struct Steps<'a> {
    tables: [Cell<Option<&'a Table>>; PLACES + PLACES / 8],
    objects: Cell<&'a Roster<'a>>,
}

impl Default for Steps<'_> {
    fn default() -> Self {
        Self { tables: [const { Cell::new(None) }; _], objects: Cell::new(Roster::EMPTY) }
    }
}

/// The number of the first of `count` neighbours, once a step has shown that numbers are of use.
/// `way` led to them from their owner.
#[inline(never)]
pub fn number_of_parts(way: Way, first: Location, count: usize, cx: Cx<'_>) -> Option<u32> {
    let objects = cx.arena.filled::<{ slot::SCOPE }>()?.steps.objects.get();
    objects.is_scope.then(|| objects.number_of_first(way.number(), first, count))?
}

impl AssociationEnd {
    #[inline]
    fn key(self) -> u64 {
        self.class.number() as u64 ^ (self.index as u64) << 48
    }

    /// It goes by the name, so it is a constant where the end is. The ends of a class never collide.
    #[inline]
    fn place(self) -> usize {
        ((self.class.__parts.key >> 32) as usize).wrapping_add(self.index) % PLACES
    }

    /// The table and the row of `owner`, in the commonest case. The row may be beyond the last.
    #[cfg_attr(not(debug_assertions), inline)]
    fn at_once<'a>(self, owner: Way, cx: Cx<'a>) -> Option<(&'a Table, usize, &'a Roster<'a>)> {
        if let Some(found) = cx.arena.filled::<{ slot::SCOPE }>()
            && let Some(table) = found.steps.tables[self.place()].get()
            && table.key.get() == self.key()
            && owner.is(Way::LISTED)
        {
            let row = table.rows.by_number(owner.number() as u32);
            return Some((table, row, found.steps.objects.get()));
        }
        cold_path();
        None
    }

    /// As `step` for a collection, in a few instructions. It leaves out the rarer cases.
    #[cfg_attr(not(debug_assertions), inline)]
    pub fn short_step<'a>(self, owner: Way, cx: Cx<'a>) -> Option<Linked<'a>> {
        let (table, row, objects) = self.at_once(owner, cx)?;
        if row as u64 + 1 < table.starts.len() as u64
            && let (start, end) = (table.starts[row] as usize, table.starts[row + 1] as usize)
            && start <= end
            && end <= table.targets.len()
        {
            return Some(Linked::plain(&table.targets[start..end], objects));
        }
        cold_path();
        None
    }

    /// The same for a single key.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn short_step_to_one<'a>(self, owner: Way, cx: Cx<'a>) -> Option<Res<Numbered<'a>>> {
        let (table, row, objects) = self.at_once(owner, cx)?;
        if row < table.only.len() {
            match table.only[row] {
                target @ ..ABSENT => return Some(Ok(Linked::plain(&[], objects).numbered(target))),
                ABSENT => return Some(Err(Undefined::Absent)),
                _ => {}
            }
        }
        cold_path();
        None
    }

    /// What the end leads to from `owner`, if that can be told from its table.
    #[inline(always)]
    pub fn step<'a>(self, owner: Handle<'a>, cx: Cx<'a>) -> Option<Linked<'a>> {
        let steps = &cx.arena.filled::<{ slot::SCOPE }>()?.steps;
        let places = &steps.tables[self.place()..];
        let mut tables = places.iter().map_while(Cell::get).enumerate();
        let (distance, table) = tables.find(|(_, table)| table.key.get() == self.key())?;
        // Objects are checked class by class, so the next step is likely to be along this end too.
        places[0].swap(&places[distance]);
        let numbers = table.regular_row(owner.number_in(steps.objects.get())?)?;
        Some(Linked::new(numbers, steps.objects.get(), true))
    }

    /// Lets `step` use the end's table, if that is ready and plain, and no subclass in scope has a
    /// feature with the key `name`.
    pub fn remember(self, name: u64, cx: Cx<'_>) {
        // An explanation must see which classes are looked up, as they may be sensitive.
        let Some(scope) = Scope::if_built(cx).filter(|scope| !scope.has_secrets) else {
            return;
        };
        let Some(extent) = scope.extent(self.class) else { return };
        let Some(table) = extent.table(self.index).get() else { return };
        let is_role = self.index < self.class.properties().len();
        let is_plain = *table.is_plain.get_or_init(|| {
            let is_redefined = || {
                scope.extents.iter().any(|it| {
                    it.class.conforms_to(self.class) && it.class.may_redefine(self.class, name)
                })
            };
            table.distinct
                && !table.tainted
                && table.failure.is_none()
                && self.class.__parts.generic.is_none()
                && if is_role {
                    !extent.has_repeated_parts
                } else {
                    extent.is_distinct(scope, cx) && !is_redefined()
                }
        });
        // In a contract an opposite end may reach beyond the scope.
        if is_plain && (is_role || !cx.state().partial.get()) {
            let steps = &cx.arena.slot::<{ slot::SCOPE }>().steps;
            table.key.set(self.key());
            let is_free =
                |place: &&Cell<Option<&Table>>| place.get().is_none_or(|it| it.key == table.key);
            steps.tables[self.place()..]
                .iter()
                .find(is_free)
                .inspect(|place| place.set(Some(table)));
            steps.objects.set(&scope.objects);
        }
    }
}
