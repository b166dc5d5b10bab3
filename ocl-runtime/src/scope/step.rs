//! The short way along a link: from an object that knows its number to one row of a table.

use core::cell::OnceCell;

use super::{Found, Scope, table::Table};
use crate::{
    context::{Cx, Way},
    memory::{Erased, Slot},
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
}

impl Default for Steps<'_> {
    fn default() -> Self {
        Self { tables: [const { OnceCell::new() }; PLACES + PLACES / 2] }
    }
}

struct Step<'a> {
    key: u64,
    table: &'a Table,
    /// Those of the table if it is simple, and else none.
    starts: &'a [u32],
    targets: &'a [u32],
    first: u32,
    objects: &'a Roster<'a>,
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
        let (numbers, objects) = step(self.key(), self.place(), owner.way, cx)?;
        Some(Linked { numbers, objects, distinct: true })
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
            let step = || Step {
                key,
                table,
                starts,
                targets: &table.targets,
                first,
                objects: &scope.objects,
            };
            steps.tables[self.place()..].iter().any(|place| place.get_or_init(step).key == key);
            cx.arena.shortcut.set(Some(Erased::new(steps)));
        }
    }
}

#[inline(never)]
fn step(key: u64, place: usize, owner: Way, cx: Cx<'_>) -> Option<(&[u32], &Roster<'_>)> {
    if !owner.is(Way::LISTED) {
        return None;
    }
    let mut tables =
        cx.arena.shortcut.get()?.get_if_obvious::<Steps<'_>>()?.tables[place % PLACES..].iter();
    let step = loop {
        if let Some(step) = Some(tables.next()?.get()?).filter(|step| step.key == key) {
            break step;
        }
    };
    let row = (owner.number() as u32).wrapping_sub(step.first) as usize;
    match step.starts.get(row..row.saturating_add(2)) {
        Some(&[start, end]) => {
            Some((step.targets.get(start as usize..end as usize)?, step.objects))
        }
        _ => step.with_care(owner),
    }
}

impl<'a> Step<'a> {
    #[inline(never)]
    fn with_care(&self, owner: Way) -> Option<(&'a [u32], &'a Roster<'a>)> {
        Some((self.table.regular_row(owner.number() as u32)?, self.objects))
    }
}
