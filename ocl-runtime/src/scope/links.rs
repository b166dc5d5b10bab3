//! Following the keys in a field that is marked `refs`.
//!
//! The keys of all objects are looked up once. After that a step from an object that knows its
//! number reads one row of a table.

use alloc::{boxed::Box, vec::Vec};

use super::{Scope, extent::Extent, successor};
use crate::{
    Reason,
    context::Cx,
    meta::{CollectionKind, parts::Role},
    outcome::{Flow, Res, Try, Undefined, nullable},
    value::{Any, Builder, Coll, Instance, Reflect, Task},
};

/// For each row of an extent, the numbers of the objects that it leads to.
#[derive(Default)]
pub(super) struct Links {
    /// Where each row starts in `targets`, and where the last one ends.
    pub starts: Vec<u32>,
    pub targets: Vec<u32>,
    /// The rows that are more than their targets, ascending: those with a key that is null or
    /// leads nowhere, or with nested collections.
    pub irregular: Vec<u32>,
    pub distinct: bool,
    pub tainted: bool,
    pub failure: Option<Reason>,
}

impl Links {
    #[inline]
    pub fn row(&self, row: usize) -> &[u32] {
        &self.targets[self.starts[row] as usize..self.starts[row + 1] as usize]
    }

    fn resolve<'a>(role: &Role, owners: &Extent, scope: &Scope<'a>, cx: Cx<'a>) -> Self {
        let (mut links, extent) = (Self::default(), scope.extent(role.target));
        let ids = extent.map(|extent| extent.ids(scope, cx));
        links.distinct = extent.is_none_or(|extent| extent.is_distinct(scope, cx));
        links.starts.reserve_exact(owners.rows().0 + 1);
        links.targets.reserve(owners.numbers.len());
        for &number in &owners.numbers {
            let row = owners.row(number).unwrap_or_default();
            links.starts.resize(row + 1, links.targets.len() as u32);
            let (owner, mut regular) = (scope.objects[number as usize], true);
            let mut add = |key: &Any<'a>| {
                let found = ids.and_then(|ids| ids.find(key, &scope.objects, cx));
                links.targets.extend(found);
                found.is_some()
            };
            let read = each_key(owner, None, role, cx, &mut |key| {
                regular &= match &key {
                    Ok(Any::Collection(nested)) => {
                        let _ =
                            nested.leaves(false, cx, &mut |key| Ok(_ = key.as_ref().map(&mut add)));
                        false
                    }
                    Ok(key) => add(key),
                    Err(_) => false,
                };
                Ok(())
            });
            if !regular || read.is_err_and(|lack| role.kind.is_some() || lack != Undefined::Absent)
            {
                links.irregular.push(row as u32);
            }
        }
        links.starts.push(links.targets.len() as u32);
        links.targets.shrink_to_fit();
        links
    }
}

impl<'a> Scope<'a> {
    /// The links of all objects that have the role, unless its keys can change.
    #[inline]
    pub(super) fn resolved(&self, role: &Role, cx: Cx<'a>) -> Option<(&Extent, &Links)> {
        let owners = self.extent(role.class).filter(|_| !role.changes)?;
        let resolve =
            || Box::new(cx.unwatched(|| cx.scoped(|| Links::resolve(role, owners, self, cx))));
        Some((owners, owners.links(role.field).get_or_init(resolve)))
    }
}

/// The objects that the keys of `owner` lead to, if a table has them.
#[inline]
fn row<'a>(
    owner: Instance<'a>,
    role: &Role,
    cx: Cx<'a>,
) -> Option<(&'a Scope<'a>, &'a [u32], bool)> {
    let scope = Scope::if_built(cx)?;
    let number = owner.number_in(&scope.objects)?;
    let (owners, links) = scope.resolved(role, cx)?;
    let row = owners.row(number)?;
    if !links.irregular.is_empty() && links.irregular.binary_search(&(row as u32)).is_ok() {
        return None;
    }
    if role.sensitive {
        cx.taint();
    }
    cx.looked_up(role.target);
    Some((scope, links.row(row), links.distinct))
}

/// Visits the elements of the field, in `part` or else the first part of `owner` that has it.
fn each_key<'a>(
    owner: Instance<'a>,
    part: Option<&'a dyn Reflect>,
    role: &Role,
    cx: Cx<'a>,
    f: &mut dyn FnMut(Res<Any<'a>>) -> Flow,
) -> Res<()> {
    let Some(old) = owner.as_old() else {
        let part = part.or_else(|| owner.part(role.class)).ok_or(Reason::WrongType)?;
        return part.run(owner, Task::Keys(role.field, f), cx).map(drop);
    };
    let flow = match old.field(role.class, role.field, owner, cx).transpose()? {
        Some(Any::Collection(keys)) => {
            keys.iter().try_for_each(|key| f(key.ok_or(Undefined::Null)))
        }
        Some(key) => f(Ok(key)),
        None => return each_key(successor(owner, cx)?, None, role, cx, f),
    };
    Ok(crate::outcome::finish(flow)?)
}

fn target<'a>(key: Any<'a>, role: &Role, cx: Cx<'a>) -> Try<Any<'a>> {
    if let Any::Collection(nested) = key {
        return nested.map(&mut |key| target(key, role, cx)).map(Any::Collection);
    }
    let scope = Scope::of(cx)?;
    cx.looked_up(role.target);
    scope.with_id(role.target, &key, cx).map(Any::Object).ok_or(Reason::DanglingKey)
}

/// Looks up each key.
fn look_up<'a>(
    owner: Instance<'a>,
    part: Option<&'a dyn Reflect>,
    role: &Role,
    cx: Cx<'a>,
    f: &mut dyn FnMut(Option<Any<'a>>) -> Try<()>,
) -> Res<()> {
    each_key(owner, part, role, cx, &mut |key| {
        Ok(f(nullable(key)?.map(|key| target(key, role, cx)).transpose()?)?)
    })
}

/// The object that the single key of `owner` leads to.
pub fn follow_one<'a>(owner: Instance<'a>, role: &Role, cx: Cx<'a>) -> Res<Instance<'a>> {
    if let Some((scope, targets, _)) = row(owner, role, cx) {
        return targets.first().map(|&it| scope.objects[it as usize]).ok_or(Undefined::Absent);
    }
    let mut found = Err(Undefined::Null);
    look_up(owner, None, role, cx, &mut |target| {
        if let Some(Any::Object(target)) = target {
            found = Ok(target);
        }
        Ok(())
    })?;
    found
}

/// The objects that the collection of keys of `owner` leads to.
pub fn follow<'a>(owner: Instance<'a>, role: &Role, cx: Cx<'a>) -> Res<Coll<'a>> {
    let kind = role.kind.unwrap_or(CollectionKind::Set);
    if let Some((scope, targets, distinct)) = row(owner, role, cx) {
        return Ok(scope.linked(kind, targets, distinct));
    }
    let mut targets = Builder::new(cx);
    look_up(owner, None, role, cx, &mut |target| targets.add(target, false).map(drop))?;
    Ok(targets.finish(kind))
}

/// Visits the objects that the keys of `owner` lead to, and leaves out the keys that lead nowhere.
pub(super) fn each_target<'a>(
    owner: Instance<'a>,
    role: &Role,
    cx: Cx<'a>,
    f: &mut dyn FnMut(Instance<'a>),
) -> Try<()> {
    each_leaf(owner, role, cx, &mut |key| match target(key, role, cx) {
        Ok(Any::Object(target)) => f(target),
        _ => {}
    })
}

fn each_leaf<'a>(
    owner: Instance<'a>,
    role: &Role,
    cx: Cx<'a>,
    f: &mut dyn FnMut(Any<'a>),
) -> Try<()> {
    let read = each_key(owner, None, role, cx, &mut |key| match nullable(key)? {
        Some(Any::Collection(nested)) => {
            nested.leaves(true, cx, &mut |key| Ok(_ = key.map(&mut *f)))
        }
        key => Ok(_ = key.map(&mut *f)),
    });
    nullable(read).map(drop)
}

/// The invariant that `refs` implies, for `part` of `owner`.
pub fn keys_lead_somewhere<'a>(
    owner: Instance<'a>,
    part: &'a dyn Reflect,
    role: &Role,
    cx: Cx<'a>,
) -> bool {
    // The table is of the first part of its class, and an object may have two.
    let is_first = || {
        core::ptr::addr_eq(owner.whole, part)
            || owner.part(role.class).is_some_and(|first| core::ptr::addr_eq(first, part))
    };
    (row(owner, role, cx).is_some() && is_first())
        || nullable(look_up(owner, Some(part), role, cx, &mut |_| Ok(()))).is_ok()
}

/// The keys of `owner` that lead nowhere: one as it is, several as a Sequence.
pub fn dangling_keys<'a>(owner: Instance<'a>, role: &Role, cx: Cx<'a>) -> Try<Any<'a>> {
    let mut keys = Vec::new();
    each_leaf(owner, role, cx, &mut |key| {
        keys.extend(target(key.clone(), role, cx).is_err().then_some(key));
    })?;
    match keys.as_slice() {
        [only] => Ok(only.clone()),
        _ => {
            Coll::of(CollectionKind::Sequence, keys.into_iter().map(Some), cx).map(Any::Collection)
        }
    }
}
