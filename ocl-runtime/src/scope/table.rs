//! The table of an end of an association. The keys of all objects are looked up once, to fill it.

use alloc::vec::Vec;
use core::cell::OnceCell;

use super::{Scope, extent::Extent, ids::Ids, rows::Rows};
use crate::{
    Reason,
    context::Cx,
    meta::parts::Role,
    outcome::{Flow, Res, Undefined},
    value::{Any, Roster, TakesKeys},
};

/// For each object of an extent, the numbers of the objects that it leads to.
#[derive(Default)]
pub(super) struct Table {
    pub rows: Rows,
    /// Where each row starts in `targets`, and where the last one ends.
    pub starts: Vec<u32>,
    pub targets: Vec<u32>,
    /// A bit for each row that is more than its targets: one with a key that is null or leads
    /// nowhere, or with nested collections.
    irregular: Vec<u32>,
    /// For an opposite end: whether its role also leads to objects that have no row.
    pub leads_outside: bool,
    /// As that of `Linked`.
    pub distinct: bool,
    pub tainted: bool,
    pub failure: Option<Reason>,
    /// Whether `End::step` may use it.
    pub is_plain: OnceCell<bool>,
}

impl Table {
    /// An empty one with a row for each object of `extent`.
    pub fn of(extent: &Extent) -> Self {
        Self { rows: Rows::of(extent), ..Self::default() }
    }

    #[inline]
    pub fn row(&self, row: usize) -> &[u32] {
        &self.targets[self.starts[row] as usize..self.starts[row + 1] as usize]
    }

    /// The row for the object with this number, unless it is irregular.
    #[inline(never)]
    pub fn regular_row(&self, number: u32) -> Option<&[u32]> {
        let row = self.rows.find(number)?;
        self.irregular
            .get(row / 32)
            .is_none_or(|bits| bits >> (row % 32) & 1 == 0)
            .then(|| self.row(row))
    }

    /// The number for the first row, if all are regular and go by number.
    pub fn first_of_simple(&self) -> Option<u32> {
        self.rows.first_by_number().filter(|_| self.irregular.is_empty())
    }
}

/// Fills the table of a role.
struct Resolving<'r, 'a> {
    table: Table,
    ids: Option<&'r Ids>,
    /// For `Ids::find_near`.
    latest: usize,
    objects: &'r Roster<'a>,
    cx: Cx<'a>,
}

impl Resolving<'_, '_> {
    #[inline]
    fn add(&mut self, target: Option<u32>) -> Flow {
        match target {
            Some(target) => self.table.targets.push(target),
            None => self.mark_irregular(),
        }
        Ok(())
    }

    #[cold]
    fn mark_irregular(&mut self) {
        let (row, bits) = (self.table.starts.len() - 1, &mut self.table.irregular);
        bits.resize(row / 32 + 1, 0);
        bits[row / 32] |= 1 << (row % 32);
    }
}

impl<'a> TakesKeys<'a> for Resolving<'_, 'a> {
    fn any(&mut self, key: &Res<Any<'a>>) -> Flow {
        match key {
            Ok(Any::Collection(nested)) => {
                self.mark_irregular();
                nested.leaves(false, self.cx, &mut |key| self.any(&key.ok_or(Undefined::Null)))
            }
            Ok(key) => self.add(self.ids.and_then(|ids| ids.find(key, self.objects, self.cx))),
            Err(_) => self.add(None),
        }
    }

    fn integer(&mut self, key: i64) -> Flow {
        let target = self.ids.and_then(|ids| ids.find_near(key, &mut self.latest));
        self.add(target)
    }
}

impl<'a> Scope<'a> {
    /// The table for all objects that have the role, unless its keys can change.
    pub(super) fn resolved(&self, role: &Role, cx: Cx<'a>) -> Option<&Table> {
        let owners = self.extent(role.class).filter(|_| !role.changes)?;
        Some(
            owners
                .table(role.field)
                .get_or_init(|| cx.unwatched(|| cx.scoped(|| self.resolve(role, owners, cx)))),
        )
    }

    /// Resolves every role, and tells whether each key leads somewhere.
    pub fn has_sound_keys(&self, cx: Cx<'a>) -> bool {
        self.extents.iter().all(|extent| {
            let mut roles =
                extent.class.properties().iter().filter_map(|property| property.__parts.role);
            roles.all(|role| {
                !extent.has_repeated_parts
                    && self.resolved(role(), cx).is_some_and(|table| table.irregular.is_empty())
            })
        })
    }

    fn resolve(&self, role: &Role, owners: &Extent, cx: Cx<'a>) -> Table {
        let (mut table, extent) = (Table::of(owners), self.extent(role.target));
        (table.distinct, table.tainted) =
            (extent.is_none_or(|it| it.is_distinct(self, cx)), role.sensitive);
        table.starts.reserve_exact(table.rows.count() + 1);
        table.targets.reserve_exact(owners.count);
        let mut all = Resolving {
            table,
            latest: 0,
            ids: extent.map(|it| it.ids(self, cx)),
            objects: &self.objects,
            cx,
        };
        for number in owners.numbers() {
            let (table, owner) = (&mut all.table, self.objects.at(number));
            let row = table.rows.get(number);
            while table.starts.len() <= row {
                table.starts.push(table.targets.len() as u32);
            }
            match owner.each_key(owner.whole, (role.class, role.field), cx, &mut all) {
                Ok(()) => {}
                Err(Undefined::Absent) if role.kind.is_none() => {}
                Err(_) => all.mark_irregular(),
            }
        }
        let mut table = all.table;
        table.starts.push(table.targets.len() as u32);
        table.targets.shrink_to_fit();
        table
    }
}
