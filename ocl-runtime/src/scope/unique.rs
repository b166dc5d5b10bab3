//! Telling that ids are unique, without an index of them.

use alloc::vec;
use core::hash::BuildHasher;

use super::extent::Extent;
use crate::{
    context::{Cx, Seed},
    meta::Class,
    value::{Any, Hashing, Instance, Plain, Roster},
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
                Some(Plain::Integer(id)) if latest < id => latest = id,
                _ => return false,
            }
        }
    }
    true
}

/// The upper half of a hash tells where in the table its lower half goes. Zero marks a free place.
fn hashes_differ<'a>(extent: &Extent, class: &Class, objects: &Roster<'a>, cx: Cx<'a>) -> bool {
    let (seed, mut seen) = (Seed::default(), vec![0_u32; 2 * extent.count]);
    for run in &extent.runs {
        for number in run.clone() {
            let Some(hash) = hash_of_id(objects.at(number), class, &seed, cx) else { continue };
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

/// Absent for a null. Whether any other id of a class is plain depends only on its type.
#[inline(always)]
fn hash_of_id<'a>(object: Instance<'a>, class: &Class, seed: &Seed, cx: Cx<'a>) -> Option<u64> {
    let mut hash = 0;
    for &part in class.__parts.id {
        hash = match object.plain_key(class, part) {
            Some(Plain::Integer(part)) => seed.hash_one((hash, part as u64)),
            Some(Plain::Text(part)) => seed.hash_one((hash, part)),
            None => {
                let any = |id: &Any<'a>| id.hash(&mut Hashing::new(seed), cx);
                return cx.scoped(|| object.with_id(class, cx, any));
            }
        };
    }
    Some(hash)
}
