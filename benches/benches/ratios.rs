//! The table of ratios and peak memory. The contestants take turns, so that a noisy machine slows
//! all of them alike. An argument picks the workloads whose names contain it.

mod peak;

use std::time::{Duration, Instant};

use ocl_benches::{BY_HAND, Contestant, WORKLOADS};

use self::peak::peak_bytes;

/// The median time of a run of each contestant. One that has had its time drops out.
fn medians(contestants: &[Contestant]) -> Vec<Duration> {
    let mut times = vec![Vec::new(); contestants.len()];
    for round in 0..301 {
        for (contestant, times) in contestants.iter().zip(&mut times) {
            if round < 5 || times.iter().sum::<Duration>() < Duration::from_millis(300) {
                // The first run brings back into the caches what the other contestants pushed out.
                (contestant.run)();
                let start = Instant::now();
                assert!((contestant.run)());
                times.push(start.elapsed());
            }
        }
    }
    times.iter_mut().for_each(|times| times.sort());
    times.iter().map(|times| times[times.len() / 2]).collect()
}

fn main() {
    let wanted =
        std::env::args().skip(1).find(|argument| !argument.starts_with('-')).unwrap_or_default();
    println!("| Workload | Size | Contestant | ns per element | Ratio | Peak bytes per element |");
    println!("|---|--:|---|--:|--:|--:|");
    for workload in WORKLOADS.iter().filter(|workload| workload.name.contains(&wanted)) {
        for size in workload.sizes {
            let contestants = (workload.contestants)(size);
            let timed: Vec<_> = contestants.iter().zip(medians(&contestants)).collect();
            let (_, by_hand) = timed.iter().find(|(it, _)| it.name == BY_HAND).expect("a baseline");
            for (contestant, time) in &timed {
                let (each, ratio) =
                    (time.as_secs_f64() * 1e9 / size as f64, time.div_duration_f64(*by_hand));
                let bytes = peak_bytes(contestant) as f64 / size as f64;
                println!(
                    "| {} | {size} | {} | {each:.2} | {ratio:.2} | {bytes:.0} |",
                    workload.name, contestant.name
                );
            }
        }
    }
}
