//! Every contestant under divan, with the time for each element.

use std::fmt;

use divan::{Bencher, counter::ItemsCount};
use ocl_benches::{WORKLOADS, Workload};

fn main() {
    divan::main();
}

struct Case {
    workload: &'static Workload,
    size: usize,
    contestant: &'static str,
}

impl fmt::Display for Case {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}, {}: {}", self.workload.name, self.size, self.contestant)
    }
}

fn cases() -> impl Iterator<Item = Case> {
    WORKLOADS.iter().flat_map(|workload| {
        let names: Vec<_> = (workload.contestants)(100).iter().map(|it| it.name).collect();
        let at = move |size| {
            names.clone().into_iter().map(move |contestant| Case { workload, size, contestant })
        };
        workload.sizes.into_iter().flat_map(at)
    })
}

#[divan::bench(args = cases(), max_time = 0.5)]
fn check(bencher: Bencher, case: &Case) {
    let all = (case.workload.contestants)(case.size);
    let contestant =
        all.iter().find(|it| it.name == case.contestant).expect("the same at every size");
    bencher.counter(ItemsCount::new(case.size)).bench_local(&contestant.run);
}
