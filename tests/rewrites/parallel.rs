//! `par_validate` gives the report that `validate` gives.

use std::sync::{Arc, Mutex};

use ocl_runtime::prelude::*;

use crate::model::Random;

#[derive(OclModel)]
#[invariant(small: size < 995)]
#[invariant(free: "not bin.oclIsInvalid() and (bin <> null implies bin.load < 990)")]
struct Crate {
    #[ocl(id)]
    id: i32,
    size: i32,
    #[ocl(refs = Crate, role = below)]
    below_id: Option<i32>,
    bin: Option<Arc<Mutex<Bin>>>,
}

#[derive(OclModel)]
#[invariant(load <> 7)]
struct Bin {
    load: i32,
}

#[test]
fn the_report_is_the_same() {
    let mut valid = 0;
    for seed in 0..60 {
        let mut random = Random(seed);
        let each = |id| Crate {
            id: if random.below(600) == 0 { 3 } else { id },
            size: random.below(1_000),
            below_id: (seed % 2 == 0).then(|| random.below(101)),
            bin: (seed % 5 == 0).then(|| Arc::new(Mutex::new(Bin { load: random.below(1_000) }))),
        };
        let crates: Vec<_> = (0..100).map(each).collect();
        let shown = |result: Result<(), Report>| result.map_err(|report| report.to_string());
        assert_eq!(shown(crates.par_validate()), shown(crates.validate()), "seed {seed}");
        valid += usize::from(crates.is_valid());
    }
    assert!((5..55).contains(&valid), "{valid} models are valid");
}
