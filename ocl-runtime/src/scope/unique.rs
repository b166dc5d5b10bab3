//! Telling that ids are unique, without an index of them.

use alloc::{vec, vec::Vec};

use super::extent::Extent;
use crate::{
    context::{Cx, Seed},
    meta::Class,
    value::{Hashing, Instance, Plain, Roster},
};

/// Whether the ids can be read, and ascend or have different hashes. It keeps nothing.
pub(super) fn surely_differ<'a>(extent: &Extent, objects: &Roster<'a>, cx: Cx<'a>) -> bool {
    let Some(class) = extent.class.with_id() else { return true };
    (ascend(extent, class, objects) || hashes_differ(extent, class, objects, cx))
        && cx.state().failure.get().is_none()
}

fn ascend(extent: &Extent, class: &Class, objects: &Roster<'_>) -> bool {
    let mut latest = i128::MIN;
    for run in &extent.runs {
        for number in run.clone() {
            match objects.at(number).plain_id(class) {
                Some(Plain::Integer(id) | Plain::Wide(id)) if latest < id => latest = id,
                _ => return false,
            }
        }
    }
    true
}

/// The upper half of a hash tells where in the table its lower half goes. Zero marks a free place.
fn hashes_differ<'a>(extent: &Extent, class: &Class, objects: &Roster<'a>, cx: Cx<'a>) -> bool {
    let (seed, mut seen) = (Seed::default(), vec![0_u32; 2 * extent.count]);
    let mut parts = Vec::new();
    for run in &extent.runs {
        for number in run.clone() {
            let Some(hash) = hash_of_id(objects.at(number), class, (&seed, &mut parts), cx) else {
                continue;
            };
            // Hashing again keeps the hashes of ids that follow one another from forming clusters.
            let hash = seed.hash_one(hash);
            let (mut place, rest) =
                ((((hash >> 32) * seen.len() as u64) >> 32) as usize, hash as u32 | 1);
            while seen[place] != 0 {
                if seen[place] == rest {
                    return false;
                }
                place = if place + 1 == seen.len() { 0 } else { place + 1 };
            }
            seen[place] = rest;
        }
    }
    true
}

/// Absent for a null.
#[inline]
fn hash_of_id<'a>(
    object: Instance<'a>,
    class: &Class,
    (seed, parts): (&Seed, &mut Vec<Plain<'a>>),
    cx: Cx<'a>,
) -> Option<u64> {
    let hashing = &mut Hashing::new(seed);
    match object.plain_id(class) {
        Some(id) => Some(Plain::hash(&[id], hashing)),
        None if object.plain_parts(class, parts) => Some(Plain::hash(parts, hashing)),
        None => cx.scoped(|| object.with_id(class, cx, |id| id.hash(hashing, cx))),
    }
}
