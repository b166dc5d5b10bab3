//! The table of an end of an association. The keys of all objects are looked up once, to fill it.

use alloc::{vec, vec::Vec};
use core::{
    cell::{Cell, OnceCell},
    mem, slice,
};

use super::{NONE, Scope, extent::Extent, ids::Ids, rows::Rows};
use crate::{
    Reason,
    context::Cx,
    meta::{Class, parts::Role},
    outcome::Undefined,
    value::{Any, Batch, Instance},
};

/// For each object of an extent, the numbers of the objects that it leads to.
///
/// A row with `NONE` in it is irregular: it has a key that is null or leads nowhere, or nested
/// collections, and so is more than its targets.
#[derive(Default)]
pub(super) struct Table {
    pub rows: Rows,
    /// Where each row starts in `targets`, and where the last one ends. That of an irregular row
    /// has the bit `IRREGULAR`, so that neither end of it lies within `targets`.
    pub starts: Vec<u32>,
    pub targets: Vec<u32>,
    /// Takes the place of those two for a single key: the target of each row, or `ABSENT`.
    pub only: Vec<u32>,
    pub has_irregular: bool,
    /// For an opposite end: whether its role also leads to objects that have no row.
    pub leads_outside: bool,
    /// As that of `Linked`.
    pub distinct: bool,
    pub tainted: bool,
    pub failure: Option<Reason>,
    /// Whether `AssociationEnd::step` may use it, and the key by which that knows it.
    pub is_plain: OnceCell<bool>,
    pub key: Cell<u64>,
}

const IRREGULAR: u32 = 1 << 31;
pub(super) const ABSENT: u32 = NONE - 1;

impl Table {
    /// An empty one with a row for each object of `extent`.
    pub fn of(extent: &Extent) -> Self {
        let rows = Rows::of(extent);
        let (starts, targets) =
            (Vec::with_capacity(rows.count() + 1), Vec::with_capacity(extent.count));
        Self { rows, starts, targets, ..Self::default() }
    }

    /// The same for a single key, whose rows are made a few at a time and then `settle`d.
    fn of_single(extent: &Extent) -> Self {
        let rows = Rows::of(extent);
        Self { only: Vec::with_capacity(rows.count()), rows, ..Self::default() }
    }

    #[inline]
    pub fn row(&self, row: usize) -> &[u32] {
        let start = |row: usize| (self.starts[row] & !IRREGULAR) as usize;
        match self.only.get(row) {
            Some(&ABSENT) => &[],
            Some(only) => slice::from_ref(only),
            None => &self.targets[start(row)..start(row + 1)],
        }
    }

    /// The row for the object with this number, unless it is irregular.
    #[inline(always)]
    pub fn regular_row(&self, number: u32) -> Option<&[u32]> {
        let row = self.rows.find(number)?;
        let is_regular = match self.only.get(row) {
            Some(only) => *only != NONE,
            None => self.starts[row] & IRREGULAR == 0,
        };
        is_regular.then(|| self.row(row))
    }

    /// Adds empty rows up to that of the object with this number.
    #[inline]
    pub fn skip_to(&mut self, number: u32) {
        self.starts.resize(self.rows.get(number), self.targets.len() as u32);
    }

    /// Starts the next row.
    #[inline]
    pub fn start_row(&mut self) {
        self.starts.push(self.targets.len() as u32);
    }

    /// Adds to the last row.
    #[inline]
    pub fn add(&mut self, target: u32) {
        self.reserve(1);
        self.targets.push(target);
    }

    /// Grows as if the rows to come were like those so far, which wastes less than doubling.
    #[inline]
    fn reserve(&mut self, more: usize) {
        let (length, done) = (self.targets.len() + more, self.starts.len());
        if length > self.targets.capacity() {
            let expected = length.saturating_mul(self.rows.count() - done) / done;
            self.targets.reserve_exact(more + expected.clamp(length / 8, length));
        }
    }

    /// Leaves in each row only the first of equal targets, as a `Vec` that is marked `set` may
    /// repeat a key.
    fn drop_repeats(&mut self, targets: &Extent) {
        let rows = Rows::of(targets);
        // For each target, the latest row that had it.
        let (mut latest, mut kept) = (vec![NONE; rows.count()], 0);
        for row in 0..self.starts.len() {
            let start = mem::replace(&mut self.starts[row], kept as u32) as usize;
            let end = self.starts.get(row + 1).map_or(self.targets.len(), |end| *end as usize);
            for at in start..end {
                let target = self.targets[at];
                let latest = latest.get_mut(rows.get(target));
                if latest.is_none_or(|latest| mem::replace(latest, row as u32) != row as u32) {
                    self.targets[kept] = target;
                    kept += 1;
                }
            }
        }
        self.targets.truncate(kept);
    }

    /// Moves the rows so far to `only`.
    fn settle(&mut self) {
        self.start_row();
        let Self { starts, targets, only, .. } = self;
        only.extend(starts.windows(2).map(|ends| match ends[1] - ends[0] {
            0 => ABSENT,
            1 => targets[ends[0] as usize],
            _ => NONE,
        }));
        starts.clear();
        targets.clear();
    }

    pub fn end_rows(&mut self) {
        if self.targets.len() >= IRREGULAR as usize {
            (self.starts, self.targets, self.failure) = (vec![], vec![], Some(Reason::TooLarge));
        }
        self.starts.resize(self.rows.count() + 1, self.targets.len() as u32);
        self.has_irregular = self.targets.contains(&NONE);
        if self.has_irregular {
            for row in 0..self.rows.count() {
                self.starts[row] |= if self.row(row).contains(&NONE) { IRREGULAR } else { 0 };
            }
        }
        self.targets.shrink_to_fit();
    }

    /// For each object of `targets`, those of `sources` that this table leads to it from, each once.
    pub fn inverted(&self, sources: &Extent, targets: &Extent) -> Self {
        let rows = Rows::of(targets);
        let mut starts = vec![0_u32; rows.count() + 2];
        let counts = &mut starts[2..];
        for &target in if self.only.is_empty() { &self.targets } else { &self.only } {
            if let Some(count) = counts.get_mut(rows.get(target)) {
                *count += 1;
            }
        }
        (2..starts.len()).for_each(|at| starts[at] += starts[at - 1]);
        let mut found = vec![NONE; starts[rows.count() + 1] as usize];
        // For each row, where its next source goes, and its latest.
        let mut ends: Vec<_> =
            starts[1..=rows.count()].iter().map(|start| (*start, NONE)).collect();
        self.each_link(sources, |source, target| {
            if let Some((end, latest)) = ends.get_mut(rows.get(target))
                && mem::replace(latest, source) != source
            {
                found[*end as usize] = source;
                *end += 1;
            }
        });
        starts.remove(0);
        // There are gaps for the links that are repeated, or that start at no source.
        if found.contains(&NONE) {
            let mut gaps = 0;
            for (next, (end, _)) in starts[1..].iter_mut().zip(ends) {
                (gaps, *next) = (gaps + *next - end, end - gaps);
            }
            found.retain(|source| *source != NONE);
        }
        Self { rows, starts, targets: found, ..Self::default() }
    }

    #[inline(always)]
    fn each_link(&self, sources: &Extent, mut f: impl FnMut(u32, u32)) {
        for run in &sources.runs {
            // The objects of a run have rows that follow one another.
            let first = self.rows.get(run.start);
            if let Some(only) = self.only.get(first..).filter(|only| !only.is_empty()) {
                run.clone().zip(only).for_each(|(source, target)| f(source, *target));
                continue;
            }
            for (source, ends) in run.clone().zip(self.starts[first..].windows(2)) {
                let (start, end) = (ends[0] & !IRREGULAR, ends[1] & !IRREGULAR);
                self.targets[start as usize..end as usize].iter().for_each(|it| f(source, *it));
            }
        }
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
                    self.add(NONE);
                    nested.leaves(false, cx, &mut |key| {
                        self.add(key.as_ref().and_then(find).unwrap_or(NONE));
                        Ok(())
                    })
                }
                key => {
                    self.add(key.as_ref().ok().and_then(find).unwrap_or(NONE));
                    Ok(())
                }
            });
        match read {
            Err(Undefined::Absent) if role.kind.is_none() => {}
            // One number that cannot be read equals no id that can.
            Err(Undefined::Invalid(Reason::Overflow | Reason::NotANumber))
                if role.kind.is_none() =>
            {
                self.add(NONE)
            }
            Err(Undefined::Invalid(reason)) => self.failure = Some(reason),
            Err(_) => self.add(NONE),
            Ok(()) => {}
        }
    }
}

impl<'a> Scope<'a> {
    /// The table for all objects that have the role, unless its keys can change.
    pub(super) fn resolved(&self, role: &Role, cx: Cx<'a>) -> Option<&Table> {
        let owners = self.extent(role.class).filter(|_| !role.changes)?;
        let resolve = || cx.unwatched(|| cx.scoped(|| self.resolve(role, owners, cx)));
        Some(owners.table(role.field).get_or_init(resolve)).filter(|table| table.failure.is_none())
    }

    /// The roles of the classes in scope, each with the objects that have it.
    fn roles(&self) -> impl Iterator<Item = (&Extent, &'static Role)> {
        self.extents.iter().flat_map(|extent| {
            let properties = extent.class.properties().iter();
            properties.filter_map(move |property| Some((extent, property.__parts.role?())))
        })
    }

    pub(super) fn refers_to(&self, class: &Class) -> bool {
        self.roles().any(|(_, role)| role.target == class)
    }

    /// Resolves every role, and tells whether each key leads somewhere.
    pub fn has_sound_keys(&self, cx: Cx<'a>) -> bool {
        self.roles().all(|(owners, role)| {
            !owners.has_repeated_parts
                && self.resolved(role, cx).is_some_and(|table| !table.has_irregular)
        })
    }

    fn resolve(&self, role: &Role, owners: &Extent, cx: Cx<'a>) -> Table {
        let (extent, is_single) = (self.extent(role.target), role.kind.is_none());
        let mut table = if is_single { Table::of_single(owners) } else { Table::of(owners) };
        let no_ids = Ids::default();
        let ids = extent.map_or(&no_ids, |it| it.ids(self, cx));
        (table.distinct, table.tainted) =
            (extent.is_none_or(|it| it.is_distinct(self, cx)), role.sensitive);
        let keys = |first| self.objects.at(first).whole.field(role.class, role.field)?.reads.keys;
        let (keys, mut batch) = (owners.numbers().next().and_then(keys), Batch::default());
        let look_up = |table: &mut Table, batch: &mut Batch<'a>| {
            let (count, first) = (batch.trim(), table.targets.len() as u32);
            let has_rows = batch.ends.pop().is_some();
            if has_rows {
                table.start_row();
                table.starts.extend(batch.ends.drain(..).map(|end| first.wrapping_add(end)));
                table.reserve(count);
                ids.find_all(batch, &mut table.targets, &self.objects, cx);
            }
            if is_single {
                table.settle();
            }
            has_rows
        };
        for mut rest in owners.runs.iter().cloned() {
            batch.skip_to(table.rows.get(rest.start) - table.starts.len() - table.only.len());
            while !rest.is_empty() {
                keys.inspect(|keys| (keys.plain)(&self.objects, &mut rest, &mut batch));
                if (batch.is_full() || !rest.is_empty())
                    && !look_up(&mut table, &mut batch)
                    && let Some(number) = rest.next()
                {
                    table.start_row();
                    let find = |key: &Any<'a>| ids.find(key, &self.objects, cx);
                    table.add_any(self.objects.at(number), role, &find, cx);
                }
            }
        }
        look_up(&mut table, &mut batch);
        if is_single {
            table.only.resize(table.rows.count(), ABSENT);
            return Table { has_irregular: table.only.contains(&NONE), ..table };
        }
        if let Some(targets) = extent
            && role.kind.is_some_and(|kind| kind.is_unique())
            && table.targets.len() < IRREGULAR as usize
        {
            table.drop_repeats(targets);
        }
        table.end_rows();
        table
    }
}
