//! A constraint of fifty terms compiles under the default `recursion_limit`.

use ocl_runtime::prelude::*;

#[derive(OclModel)]
#[invariant(
    "n <> 1 and n <> 2 and n <> 3 and n <> 4 and n <> 5
    and n <> 6 and n <> 7 and n <> 8 and n <> 9 and n <> 10
    and n <> 11 and n <> 12 and n <> 13 and n <> 14 and n <> 15
    and n <> 16 and n <> 17 and n <> 18 and n <> 19 and n <> 20
    and n <> 21 and n <> 22 and n <> 23 and n <> 24 and n <> 25
    and n <> 26 and n <> 27 and n <> 28 and n <> 29 and n <> 30
    and n <> 31 and n <> 32 and n <> 33 and n <> 34 and n <> 35
    and n <> 36 and n <> 37 and n <> 38 and n <> 39 and n <> 40
    and n <> 41 and n <> 42 and n <> 43 and n <> 44 and n <> 45
    and n <> 46 and n <> 47 and n <> 48 and n <> 49 and n <> 50"
)]
#[invariant("n + n + n + n + n + n + n + n + n + n + n + n + n + n + n + n + n + n + n + n + n + n + n + n + n
    + n + n + n + n + n + n + n + n + n + n + n + n + n + n + n + n + n + n + n + n + n + n + n + n + n > 0")]
struct Long {
    n: i32,
}

#[test]
fn every_term_counts() {
    assert!(Long { n: 51 }.is_valid());
    assert!((0..=50).all(|n| !Long { n }.is_valid()));
}
