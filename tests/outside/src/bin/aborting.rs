//! What would panic in Rust is invalid in OCL, also where no panic can be caught.

use std::time::Duration;

use ocl_runtime::prelude::*;

#[derive(OclModel)]
#[invariant(in_time: allowed - taken >= rest)]
#[invariant(even_laps: metres div laps > 0 and Sequence{metres}->at(laps) > 0)]
struct Race {
    allowed: Duration,
    taken: Duration,
    rest: Duration,
    metres: u32,
    laps: u8,
}

fn main() {
    
    let (allowed, taken, rest) = (Duration::ZERO, Duration::MAX, Duration::ZERO);
    let report = Race { allowed, taken, rest, metres: 400, laps: 0 }.validate().unwrap_err();
    assert_eq!(report.violations().iter().filter(|it| it.truth() == Truth::Undefined).count(), 2);
}
