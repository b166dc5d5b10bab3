//! Validation on rayon's threads. Each walks the whole model, which is cheap, and checks the
//! invariants of the objects that it claims first. One thread then explains those that failed.

use alloc::vec::Vec;
use core::sync::atomic::{AtomicU16, Ordering::Relaxed};

use rayon::prelude::*;

use super::{
    Options, report,
    verdict::{Share, decide},
};
use crate::{
    OclModel, Report,
    data::{HashSet, Obj},
    model::{Class, holds},
};

/// Bytes of memory that are claimed at once, and how many claims there are before they wrap around.
const BLOCK: usize = 256;
const BLOCKS: usize = 1 << 16;

struct Worker<'w> {
    /// From 1.
    number: u16,
    /// For each block of memory, the worker that checks the objects in it, or zero.
    claims: &'w [AtomicU16],
    /// The addresses of the objects that it could not show to be valid.
    suspects: &'w mut Vec<usize>,
}

impl Share for Worker<'_> {
    /// Two workers that each held a lock while a query waited for the other's would deadlock.
    const TAKES_LOCKS: bool = false;

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn holds<C: Class>(&mut self, object: Obj<'_, C>) -> bool {
        // By address, on which all workers agree even if their walks differ.
        let address = object.instance.address();
        let claim = &self.claims[address / BLOCK % BLOCKS];
        let owner = match claim.load(Relaxed) {
            0 => claim.compare_exchange(0, self.number, Relaxed, Relaxed).err(),
            owner => Some(owner),
        };
        if owner.is_none_or(|owner| owner == self.number) && !holds(object) {
            self.suspects.push(address);
        }
        true
    }

    fn has_ids(&self) -> bool {
        self.number == 1
    }
}

pub(super) fn validate<T: OclModel + Sync + ?Sized>(
    root: &T,
    options: Options,
) -> Result<(), Report> {
    let workers = u16::try_from(rayon::current_num_threads()).unwrap_or(u16::MAX);
    let claims: Vec<_> = (0..BLOCKS).map(|_| AtomicU16::new(0)).collect();
    let check = |index: u16| {
        let mut suspects = Vec::new();
        let worker = Worker { number: index + 1, claims: &claims, suspects: &mut suspects };
        decide(root, worker).then_some(suspects)
    };
    let shares: Option<Vec<_>> = (0..workers).into_par_iter().with_max_len(1).map(check).collect();
    let Some(shares) = shares else { return super::Validate::validate_with(root, options) };
    let suspects: HashSet<usize> = shares.into_iter().flatten().collect();
    if suspects.is_empty() {
        return Ok(());
    }
    report(root, &[], options, &|instance| suspects.contains(&instance.address()))
}
