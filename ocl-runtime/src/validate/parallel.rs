//! Validation on rayon's threads. Each walks the whole model, which is cheap, and checks the
//! invariants of the objects that it claims first. One thread then explains those that failed.

use alloc::vec::Vec;
use core::sync::atomic::{AtomicU16, Ordering::Relaxed};

use rayon::prelude::*;

use super::{
    Options, Rules, Validation,
    decide::{Share, Suspects},
};
use crate::{
    Report,
    value::Instance,
    walk::{Root, evaluate},
};

/// Bytes of memory that are claimed at once, and how many claims there are before they wrap around.
const BLOCK: usize = 256;
const BLOCKS: usize = 1 << 16;

/// `claims` has for each block of memory the worker that checks the objects in it, or zero.
fn work(root: &dyn Root, number: u16, claims: &[AtomicU16], warns: bool) -> Suspects {
    // By address, on which all workers agree even if their walks differ.
    let mut claim = |object: Instance<'_>| {
        let claim = &claims[object.address() / BLOCK % BLOCKS];
        let owner = match claim.load(Relaxed) {
            0 => claim.compare_exchange(0, number, Relaxed, Relaxed).err(),
            owner => Some(owner),
        };
        owner.is_none_or(|owner| owner == number)
    };
    evaluate(root, |cx, _| {
        // Two workers that each held a lock while a query waited for the other's would deadlock.
        cx.state().refuses_locks.set(true);
        cx.state().warns.set(warns);
        let share = Share { claims: Some(&mut claim), ids: number == 1, stops: false };
        Validation::of(root, Rules::NONE).decide(root, share, cx)
    })
}

pub(super) fn validate(root: &(dyn Root + Sync), options: Options) -> Result<(), Report> {
    let workers = u16::try_from(rayon::current_num_threads()).unwrap_or(u16::MAX);
    let claims: Vec<_> = (0..BLOCKS).map(|_| AtomicU16::new(0)).collect();
    let shares: Vec<_> = (0..workers)
        .into_par_iter()
        .with_max_len(1)
        .map(|index| work(root, index + 1, &claims, options.warnings))
        .collect();
    let (validation, mut all) = (Validation::of(root, Rules::NONE), Suspects::default());
    for share in shares {
        if share.unreadable {
            return validation.run(options);
        }
        (all.ids, all.copies) = (all.ids || share.ids, all.copies || share.copies);
        (all.any_object, all.secrets) =
            (all.any_object || share.any_object, all.secrets || share.secrets);
        all.objects.extend(share.objects);
    }
    if all.is_empty() { Ok(()) } else { validation.explain(options, &all) }
}
