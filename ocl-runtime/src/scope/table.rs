//! The table of an end of an association. The keys of all objects are looked up once, to fill it.

use alloc::{vec, vec::Vec};
use core::cell::OnceCell;

use super::{Scope, extent::Extent, rows::Rows};
use crate::{
    Reason,
    context::Cx,
    meta::parts::Role,
    outcome::Undefined,
    value::{Any, Instance},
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
    pub irregular: Vec<u32>,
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

impl Table {
    /// Starts the row of the object with this number, after empty ones for those before it.
    #[inline]
    pub fn start_row(&mut self, number: u32) {
        let row = self.rows.get(number);
        while self.starts.len() <= row {
            self.starts.push(self.targets.len() as u32);
        }
    }

    pub fn end_rows(&mut self) {
        self.starts.resize(self.rows.count() + 1, self.targets.len() as u32);
        self.targets.shrink_to_fit();
    }

    /// For each object of `targets`, those of `sources` that this table leads to it from, each once.
    pub fn inverted(&self, sources: &Extent, targets: &Extent) -> Self {
        let rows = Rows::of(targets);
        let mut starts = vec![0_u32; rows.count() + 2];
        let counts = &mut starts[2..];
        self.each_link(sources, &rows, |row, _| counts[row] += 1);
        (2..starts.len()).for_each(|at| starts[at] += starts[at - 1]);
        let mut found = vec![0; starts[rows.count() + 1] as usize];
        // Each row's entry moves from its start to its end, which is the start of the next.
        let (ends, places) = (&mut starts[1..], &mut found[..]);
        self.each_link(sources, &rows, |row, source| {
            places[ends[row] as usize] = source;
            ends[row] += 1;
        });
        starts.pop();
        Self { rows, starts, targets: found, ..Self::default() }
    }

    #[inline(always)]
    fn each_link(&self, sources: &Extent, rows: &Rows, mut f: impl FnMut(usize, u32)) {
        let mut latest = vec![u32::MAX; rows.count()];
        for run in &sources.runs {
            // The objects of a run have rows that follow one another.
            let first = self.rows.get(run.start);
            for (source, ends) in run.clone().zip(self.starts[first..].windows(2)) {
                for &target in &self.targets[ends[0] as usize..ends[1] as usize] {
                    let row = rows.get(target);
                    if let Some(latest) = latest.get_mut(row)
                        && core::mem::replace(latest, source) != source
                    {
                        f(row, source);
                    }
                }
            }
        }
    }

    /// Adds to the last row what a key leads to.
    #[inline]
    fn add(&mut self, target: Option<u32>) {
        match target {
            Some(target) => self.targets.push(target),
            None => self.mark_irregular(),
        }
    }

    #[cold]
    fn mark_irregular(&mut self) {
        let row = self.starts.len() - 1;
        self.irregular.resize(row / 32 + 1, 0);
        self.irregular[row / 32] |= 1 << (row % 32);
    }

    /// Fills the last row from keys of any type.
    #[inline(never)]
    fn add_any<'a>(
        &mut self,
        owner: Instance<'a>,
        role: &Role,
        find: &dyn Fn(&Any<'a>) -> Option<u32>,
        cx: Cx<'a>,
    ) {
        let read =
            owner.each_key(owner.whole, (role.class, role.field), cx, &mut |key| match key {
                Ok(Any::Collection(nested)) => {
                    self.mark_irregular();
                    nested.leaves(false, cx, &mut |key| {
                        self.add(key.as_ref().and_then(find));
                        Ok(())
                    })
                }
                key => {
                    self.add(key.as_ref().ok().and_then(find));
                    Ok(())
                }
            });
        match read {
            Err(Undefined::Absent) if role.kind.is_none() => {}
            Err(_) => self.mark_irregular(),
            Ok(()) => {}
        }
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
        let (ids, mut keys, mut latest) = (extent.map(|it| it.ids(self, cx)), vec![0; 16], 0);
        let find = |key: &Any<'a>| ids?.find(key, &self.objects, cx);
        for run in &owners.runs {
            for number in run.clone() {
                table.start_row(number);
                let field = self.objects.whole(number).field(role.class, role.field);
                let read = |keys: &mut [i128]| {
                    field.as_ref().and_then(|it| (it.reads.integers)(&it.value, keys))
                };
                match (read(&mut keys), ids) {
                    (Some(count), Some(ids)) => {
                        if count > keys.len() {
                            keys.resize(count, 0);
                            read(&mut keys);
                        }
                        keys[..count]
                            .iter()
                            .for_each(|key| table.add(ids.find_near(*key, &mut latest)));
                    }
                    _ => table.add_any(self.objects.at(number), role, &find, cx),
                }
            }
        }
        table.end_rows();
        table
    }
}
