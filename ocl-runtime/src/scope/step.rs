//! The short way along a link: from an object that knows its number to one row of a table.

use core::cell::{Cell, OnceCell};

use super::{Found, Scope, table::Table};
use crate::{
    context::{Cx, Way},
    memory::Slot,
    meta::Class,
    value::{Instance, Linked, Roster},
};

/// An end of an association: a field with keys, or an opposite end.
#[derive(Clone, Copy)]
pub struct End {
    pub class: &'static Class,
    /// Its place among the properties of the class, and after them the definitions.
    pub index: usize,
}

const PLACES: usize = 64;

/// The tables that are all there is to know about their ends. Each is at its place, or at the first
/// after that which was free.
pub(super) struct Steps<'a> {
    tables: [OnceCell<Step<'a>>; PLACES + PLACES / 2],
    objects: Cell<&'a Roster<'a>>,
}

impl Default for Steps<'_> {
    fn default() -> Self {
        Self {
            tables: [const { OnceCell::new() }; PLACES + PLACES / 2],
            objects: Cell::new(Roster::EMPTY),
        }
    }
}

struct Step<'a> {
    key: u64,
    table: &'a Table,
    /// Those of the table if it is simple, and else none.
    starts: &'a [u32],
    targets: &'a [u32],
    first: u32,
}

impl End {
    #[inline]
    fn key(self) -> u64 {
        self.class.number() as u64 ^ (self.index as u64) << 52
    }

    /// It goes by the name, so it is a constant where the end is. The ends of a class never collide.
    #[inline]
    fn place(self) -> usize {
        ((self.class.__parts.key >> 32) as usize).wrapping_add(self.index) % PLACES
    }

    /// What the end leads to from `owner`, if that can be told at once.
    #[inline]
    pub fn step<'a>(self, owner: Instance<'a>, cx: Cx<'a>) -> Option<Linked<'a>> {
        let steps = &cx.arena.filled::<Found<'static>>(Slot::Scope)?.steps;
        Some(Linked {
            numbers: steps.row(self.key(), self.place(), owner.way)?,
            objects: steps.objects.get(),
            distinct: true,
        })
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
            let (steps, key) = (&cx.arena.slot::<Found<'static>>(Slot::Scope).steps, self.key());
            let (first, starts) =
                table.first_of_simple().map_or((0, &[][..]), |first| (first, &table.starts));
            let step = || Step { key, table, starts, targets: &table.targets, first };
            steps.tables[self.place()..].iter().any(|place| place.get_or_init(step).key == key);
            steps.objects.set(&scope.objects);
        }
    }
}

impl<'a> Steps<'a> {
    #[inline(never)]
    fn row(&self, key: u64, place: usize, owner: Way) -> Option<&'a [u32]> {
        let step = self.tables[place % PLACES].get().filter(|_| owner.is(Way::LISTED))?;
        let row = (owner.number() as u32).wrapping_sub(step.first) as usize;
        match step.starts.get(row..row.saturating_add(2)) {
            Some(&[start, end]) if step.key == key => {
                step.targets.get(start as usize..end as usize)
            }
            _ => self.row_with_care(key, place, owner),
        }
    }

    #[inline(never)]
    fn row_with_care(&self, key: u64, place: usize, owner: Way) -> Option<&'a [u32]> {
        let step =
            self.tables[place..].iter().map_while(OnceCell::get).find(|step| step.key == key)?;
        step.table.regular_row(owner.number() as u32)
    }
}
