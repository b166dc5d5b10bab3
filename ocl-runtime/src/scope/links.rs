//! Following the keys in a field that is marked `refs`.

use alloc::{boxed::Box, vec::Vec};
use core::{cell::OnceCell, hash::BuildHasher};

use super::{End, NONE, Scope, successor};
use crate::{
    Reason,
    context::{Cx, Way},
    memory::{Family, slot},
    meta::{CollectionKind, parts::Role},
    outcome::{Flow, Res, Try, Undefined, nullable},
    value::{Any, Builder, Coll, Instance, Linked, Reflect, Roster},
};

impl End {
    #[inline]
    pub fn of(role: &Role) -> Self {
        Self { class: role.class, index: role.field }
    }
}

/// The objects that the keys of `owner` lead to, if a table has them or can be made.
#[inline(always)]
fn row<'a>(owner: Instance<'a>, role: &Role, cx: Cx<'a>) -> Option<Linked<'a>> {
    End::of(role).step(owner, cx).or_else(|| row_with_care(owner, role, cx))
}

#[inline(never)]
fn row_with_care<'a>(owner: Instance<'a>, role: &Role, cx: Cx<'a>) -> Option<Linked<'a>> {
    let scope = Scope::if_built(cx)?;
    let number = scope.objects.number_of(owner)?;
    let links = scope.resolved(role, cx)?;
    End::of(role).remember(0, cx);
    let numbers = links.regular_row(number)?;
    if links.tainted {
        cx.taint();
    }
    cx.looked_up(role.target);
    Some(Linked { numbers, objects: &scope.objects, distinct: links.distinct })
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
        Ok(f(nullable(key.clone())?.map(|key| target(key, role, cx)).transpose()?)?)
    })
}

/// The object that the single key of `owner` leads to.
#[cfg_attr(not(debug_assertions), inline(always))]
pub fn follow_one<'a>(owner: Instance<'a>, role: &Role, cx: Cx<'a>) -> Res<Instance<'a>> {
    match End::of(role).short_step_to_one(owner.way, cx) {
        Some(target) => target,
        None => look_up_one(owner.whole, owner.way, role, cx),
    }
}

#[cold]
#[inline(never)]
fn look_up_one<'a>(whole: &'a dyn Reflect, way: Way, role: &Role, cx: Cx<'a>) -> Res<Instance<'a>> {
    let owner = Instance { whole, way };
    if let Some(linked) = row(owner, role, cx) {
        return linked.numbers.first().and_then(|&it| linked.object(it)).ok_or(Undefined::Absent);
    }
    if let Some(key) = owner.plain_key(role.class, role.field) {
        let scope = Scope::of(cx)?;
        cx.looked_up(role.target);
        return Ok(scope.with_id(role.target, &key.into(), cx).ok_or(Reason::DanglingKey)?);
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

/// What the keys of `owner` lead to, whatever their shape.
pub fn follow<'a>(owner: Instance<'a>, role: &Role, cx: Cx<'a>) -> Res<Any<'a>> {
    let Some(kind) = role.kind else { return follow_one(owner, role, cx).map(Any::Object) };
    if let Some(linked) = row(owner, role, cx) {
        return Ok(Any::Collection(Coll::linked(kind, linked)));
    }
    let mut targets = Builder::new(cx);
    look_up(owner, None, role, cx, &mut |target| targets.add(target, false).map(drop))?;
    Ok(Any::Collection(targets.finish(kind)))
}

/// As `follow`, for a collection whose elements are keys.
#[inline]
pub fn follow_flat<'a>(owner: Instance<'a>, role: &Role, cx: Cx<'a>) -> Res<Linked<'a>> {
    match End::of(role).short_step(owner.way, cx) {
        Some(linked) => Ok(linked),
        None => look_up_flat(owner.whole, owner.way, role, cx),
    }
}

struct Row;

impl Family for Row {
    type Member<'a> = OnceCell<Box<[u32]>>;
}

/// A row that no table has is kept by its content, so that taking the step again takes no memory.
#[cold]
#[inline(never)]
fn look_up_flat<'a>(whole: &'a dyn Reflect, way: Way, role: &Role, cx: Cx<'a>) -> Res<Linked<'a>> {
    let owner = Instance { whole, way };
    if let Some(linked) = row(owner, role, cx) {
        return Ok(linked);
    }
    let room = &cx.arena.slot::<{ slot::SCOPE }>().row;
    let (mut numbers, mut objects) = (room.take(), Roster::EMPTY);
    numbers.clear();
    each_key(owner, None, role, cx, &mut |key| {
        let Some(key) = nullable(key.clone())? else {
            numbers.push(NONE);
            return Ok(());
        };
        let scope = Scope::of(cx)?;
        cx.looked_up(role.target);
        objects = &scope.objects;
        numbers.push(scope.number_with_id(role.target, &key, cx).ok_or(Reason::DanglingKey)?);
        Ok(())
    })?;
    let hash = foldhash::quality::FixedState::default().hash_one(&numbers) as usize;
    let kept = (0..)
        .map(|attempt| {
            cx.arena.cached::<Row>((hash, attempt)).get_or_init(|| numbers.as_slice().into())
        })
        .find(|kept| ***kept == *numbers);
    room.set(numbers);
    Ok(Linked { numbers: kept.map_or(&[], |kept| kept), objects, distinct: false })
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
#[inline]
pub fn keys_lead_somewhere<'a>(
    owner: Instance<'a>,
    part: &'a dyn Reflect,
    role: &Role,
    cx: Cx<'a>,
) -> bool {
    (cx.state().keys_are_sound.get() && owner.way.is(Way::LISTED))
        || each_key_leads_somewhere(owner.whole, owner.way, part, role, cx)
}

#[inline(never)]
fn each_key_leads_somewhere<'a>(
    whole: &'a dyn Reflect,
    way: Way,
    part: &'a dyn Reflect,
    role: &Role,
    cx: Cx<'a>,
) -> bool {
    let owner = Instance { whole, way };
    // The table is of the first part of its class, and an object may have two.
    let is_first = || {
        core::ptr::addr_eq(owner.whole, part)
            || owner.part(role.class).is_some_and(|first| core::ptr::addr_eq(first, part))
    };
    End::of(role).step(owner, cx).is_some()
        || (row_with_care(owner, role, cx).is_some() && is_first())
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
