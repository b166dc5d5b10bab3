//! Following the keys in a field that is marked `refs`.

use alloc::{boxed::Box, vec::Vec};
use core::{cell::OnceCell, hash::BuildHasher};

use super::{AssociationEnd, NONE, Scope, successor};
use crate::{
    Reason,
    context::{Cx, Way},
    memory::{Family, slot},
    meta::{CollectionKind, parts::Role},
    outcome::{Flow, Res, Try, Undefined, nullable},
    value::{Any, Builder, Coll, Handle, Instance, Linked, Numbered, Reflect, Roster},
};

impl AssociationEnd {
    #[inline]
    pub fn of(role: &Role) -> Self {
        Self { class: role.class, index: role.field }
    }
}

/// The objects that the keys of `owner` lead to, if a table has them or can be made.
#[inline(always)]
fn row<'a>(owner: Handle<'a>, role: &Role, cx: Cx<'a>) -> Option<Linked<'a>> {
    AssociationEnd::of(role).step(owner, cx).or_else(|| row_with_care(owner.instance(), role, cx))
}

#[inline(never)]
fn row_with_care<'a>(owner: Instance<'a>, role: &Role, cx: Cx<'a>) -> Option<Linked<'a>> {
    let scope = Scope::if_built(cx)?;
    let number = scope.objects.number_of(owner)?;
    let links = scope.resolved(role, cx)?;
    AssociationEnd::of(role).remember(0, cx);
    let numbers = links.regular_row(number)?;
    if links.tainted {
        cx.taint();
    }
    cx.looked_up(role.target);
    Some(Linked::new(numbers, &scope.objects, links.distinct))
}

/// Visits the elements of the field, in `part` or else the first part of `owner` that has it.
fn each_key<'a>(
    owner: Instance<'a>,
    part: Option<&'a dyn Reflect>,
    role: &Role,
    cx: Cx<'a>,
    mut f: &mut dyn FnMut(&Res<Any<'a>>) -> Flow,
) -> Res<()> {
    let Some(old) = owner.as_old() else {
        return owner.each_key(part.unwrap_or(owner.whole), (role.class, role.field), cx, &mut f);
    };
    let flow = match old.field(role.class, role.field, owner, cx).transpose()? {
        Some(Any::Collection(keys)) => {
            keys.iter().try_for_each(|key| f(&key.ok_or(Undefined::Null)))
        }
        Some(key) => f(&Ok(key)),
        None => return each_key(successor(owner, cx)?, None, role, cx, f),
    };
    Ok(crate::outcome::finish(flow)?)
}

/// The number of the object that a key leads to, and the objects in scope.
fn number<'a>(key: &Any<'a>, role: &Role, cx: Cx<'a>) -> Try<(u32, &'a Roster<'a>)> {
    let scope = Scope::of(cx)?;
    cx.looked_up(role.target);
    Ok((scope.number_with_id(role.target, key, cx).ok_or(Reason::DanglingKey)?, &scope.objects))
}

fn find<'a>(key: &Any<'a>, role: &Role, cx: Cx<'a>) -> Try<Numbered<'a>> {
    number(key, role, cx).map(|(number, objects)| Linked::new(&[], objects, false).numbered(number))
}

fn target<'a>(key: Any<'a>, role: &Role, cx: Cx<'a>) -> Try<Any<'a>> {
    match key {
        Any::Collection(nested) => {
            nested.map(&mut |key| target(key, role, cx)).map(Any::Collection)
        }
        key => number(&key, role, cx).map(|(number, objects)| Any::Object(objects.at(number))),
    }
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
        Ok(f(nullable(key.clone())?.map(|key| target(key, role, cx)).transpose()?)?)
    })
}

/// The object that the single key of `owner` leads to.
#[cfg_attr(not(debug_assertions), inline(always))]
pub fn follow_one<'a>(owner: Handle<'a>, role: &Role, cx: Cx<'a>) -> Res<Numbered<'a>> {
    match AssociationEnd::of(role).short_step_to_one(owner.way, cx) {
        Some(target) => target,
        None => look_up_one(owner.aside(), role, cx),
    }
}

#[cold]
#[inline(never)]
fn look_up_one<'a>(owner: Handle<'a>, role: &Role, cx: Cx<'a>) -> Res<Numbered<'a>> {
    match row(owner, role, cx) {
        Some(linked) => {
            linked.numbers.first().map(|&it| linked.numbered(it)).ok_or(Undefined::Absent)
        }
        None => look_up_key(owner.instance(), role, cx),
    }
}

#[inline(never)]
fn look_up_key<'a>(owner: Instance<'a>, role: &Role, cx: Cx<'a>) -> Res<Numbered<'a>> {
    if let Some(key) = owner.plain_key(role.class, role.field) {
        return Ok(find(&key.into(), role, cx)?);
    }
    let mut found = Err(Undefined::Null);
    each_key(owner, None, role, cx, &mut |key| {
        if let Some(key) = nullable(key.clone())? {
            found = Ok(find(&key, role, cx)?);
        }
        Ok(())
    })?;
    found
}

/// What the keys of `owner` lead to, whatever their shape.
pub fn follow<'a>(owner: Instance<'a>, role: &Role, cx: Cx<'a>) -> Res<Any<'a>> {
    let Some(kind) = role.kind else {
        return follow_one(owner.into(), role, cx)
            .map(|it| Any::Object(Handle::from(it).instance()));
    };
    if let Some(linked) = row(owner.into(), role, cx) {
        return Ok(Any::Collection(Coll::linked(kind, linked)));
    }
    let mut targets = Builder::new(cx);
    look_up(owner, None, role, cx, &mut |target| targets.add(target, false).map(drop))?;
    Ok(Any::Collection(targets.finish(kind)))
}

/// As `follow`, for a collection whose elements are keys.
#[cfg_attr(not(debug_assertions), inline)]
pub fn follow_flat<'a>(owner: Handle<'a>, role: &Role, cx: Cx<'a>) -> Res<Linked<'a>> {
    match AssociationEnd::of(role).short_step(owner.way, cx) {
        Some(linked) => Ok(linked),
        None => look_up_flat(owner.aside(), role, cx),
    }
}

struct Row;

impl Family for Row {
    type Member<'a> = OnceCell<Box<[u32]>>;
}

/// A row that no table has is kept by its content, so that taking the step again takes no memory.
#[cold]
#[inline(never)]
fn look_up_flat<'a>(owner: Handle<'a>, role: &Role, cx: Cx<'a>) -> Res<Linked<'a>> {
    if let Some(linked) = row(owner, role, cx) {
        return Ok(linked);
    }
    let owner = owner.instance();
    let room = &cx.arena.slot::<{ slot::SCOPE }>().row;
    let (mut numbers, mut objects) = (room.take(), Roster::EMPTY);
    numbers.clear();
    each_key(owner, None, role, cx, &mut |key| {
        let Some(key) = nullable(key.clone())? else {
            numbers.push(NONE);
            return Ok(());
        };
        let found;
        (found, objects) = number(&key, role, cx)?;
        numbers.push(found);
        Ok(())
    })?;
    let hash = foldhash::quality::FixedState::default().hash_one(&numbers) as usize;
    let kept = (0..)
        .map(|attempt| {
            cx.arena.cached::<Row>((hash, attempt)).get_or_init(|| numbers.as_slice().into())
        })
        .find(|kept| ***kept == *numbers);
    room.set(numbers);
    Ok(Linked::new(kept.map_or(&[], |kept| kept), objects, false))
}

/// Visits the objects that the keys of `owner` lead to, and leaves out the keys that lead nowhere.
pub(super) fn each_target<'a>(
    owner: Instance<'a>,
    role: &Role,
    cx: Cx<'a>,
    f: &mut dyn FnMut(Instance<'a>),
) -> Try<()> {
    each_leaf(owner, role, cx, &mut |key| {
        if let Ok(Any::Object(target)) = target(key, role, cx) {
            f(target);
        }
    })
}

fn each_leaf<'a>(
    owner: Instance<'a>,
    role: &Role,
    cx: Cx<'a>,
    f: &mut dyn FnMut(Any<'a>),
) -> Try<()> {
    let read = each_key(owner, None, role, cx, &mut |key| match nullable(key.clone())? {
        Some(Any::Collection(nested)) => {
            nested.leaves(true, cx, &mut |key| Ok(_ = key.map(&mut *f)))
        }
        key => Ok(_ = key.map(&mut *f)),
    });
    nullable(read).map(drop)
}

/// The invariant that `refs` implies, for `part` of `owner`.
#[cfg_attr(not(debug_assertions), inline)]
pub fn keys_lead_somewhere<'a>(
    owner: Handle<'a>,
    part: &'a dyn Reflect,
    role: &Role,
    cx: Cx<'a>,
) -> Try<()> {
    if cx.state().keys_are_sound.get() && owner.way.is(Way::LISTED) {
        return Ok(());
    }
    each_key_leads_somewhere(owner.aside(), part, role, cx)
}

#[inline(never)]
fn each_key_leads_somewhere<'a>(
    owner: Handle<'a>,
    part: &'a dyn Reflect,
    role: &Role,
    cx: Cx<'a>,
) -> Try<()> {
    let owner = owner.instance();
    // The table is of the first part of its class, and an object may have two.
    let is_first = || {
        core::ptr::addr_eq(owner.whole, part)
            || owner.part(role.class).is_some_and(|first| core::ptr::addr_eq(first, part))
    };
    if AssociationEnd::of(role).step(owner.into(), cx).is_some()
        || (row_with_care(owner, role, cx).is_some() && is_first())
    {
        return Ok(());
    }
    nullable(look_up(owner, Some(part), role, cx, &mut |_| Ok(()))).map(drop)
}

/// The keys of `owner` that lead nowhere, if any: one as it is, several as a Sequence.
pub fn dangling_keys<'a>(owner: Instance<'a>, role: &Role, cx: Cx<'a>) -> Option<Any<'a>> {
    let mut keys = Vec::new();
    each_leaf(owner, role, cx, &mut |key| {
        let is_dangling = matches!(target(key.clone(), role, cx), Err(Reason::DanglingKey));
        keys.extend(is_dangling.then_some(key));
    })
    .ok()?;
    match keys.as_slice() {
        [] | [_] => keys.pop(),
        _ => Coll::of(CollectionKind::Sequence, keys.into_iter().map(Some), cx)
            .ok()
            .map(Any::Collection),
    }
}
