//! Validation on rayon's threads. Each walks the whole model, which is cheap, and checks the
//! invariants of its share of the objects. One thread then explains those that failed.

use alloc::vec::Vec;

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

struct Worker<'w> {
    number: u64,
    workers: u64,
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
        let scattered = (address as u64).wrapping_mul(0x9e37_79b9_7f4a_7c15) >> 32;
        if (scattered * self.workers) >> 32 == self.number && !holds(object) {
            self.suspects.push(address);
        }
        true
    }

    fn has_ids(&self) -> bool {
        self.number == 0
    }
}

pub(super) fn validate<T: OclModel + Sync + ?Sized>(
    root: &T,
    options: Options,
) -> Result<(), Report> {
    let workers = rayon::current_num_threads();
    let check = |number: usize| {
        let mut suspects = Vec::new();
        let worker =
            Worker { number: number as u64, workers: workers as u64, suspects: &mut suspects };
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
