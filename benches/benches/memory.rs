//! The peak memory of checking the linked model, at two sizes, to show that it grows linearly.

mod peak;

use ocl_benches::{BY_HAND, WORKLOADS};

use self::peak::peak_bytes;

fn main() {
    println!("| Workload | Objects | By hand, MB | OCL, MB | Ratio |");
    println!("|---|--:|--:|--:|--:|");
    for workload in WORKLOADS.iter().filter(|workload| workload.name.starts_with("linked")) {
        for size in [200_000, 2_000_000] {
            let contestants = (workload.contestants)(size);
            let [by_hand, ocl] = [BY_HAND, "ocl"].map(|name| {
                let contestant = contestants.iter().find(|it| it.name == name).expect("both run");
                peak_bytes(contestant) as f64 / 1e6
            });
            let ratio = ocl / by_hand;
            println!("| {} | {size} | {by_hand:.1} | {ocl:.1} | {ratio:.2} |", workload.name);
        }
    }
}
