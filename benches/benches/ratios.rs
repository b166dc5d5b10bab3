//! The table of ratios and peak memory. The contestants take turns, so that a noisy machine slows
//! all of them alike. An argument picks the workloads whose names contain it.

use std::{
    alloc::{GlobalAlloc, Layout, System},
    sync::atomic::{AtomicBool, AtomicIsize, Ordering::Relaxed},
    time::{Duration, Instant},
};

use ocl_benches::{BY_HAND, Contestant, WORKLOADS};

static MEASURING: AtomicBool = AtomicBool::new(false);
static BYTES: AtomicIsize = AtomicIsize::new(0);
static PEAK: AtomicIsize = AtomicIsize::new(0);

struct Measured;

fn grow(bytes: isize) {
    if MEASURING.load(Relaxed) {
        PEAK.fetch_max(BYTES.fetch_add(bytes, Relaxed) + bytes, Relaxed);
    }
}

// SAFETY: every call goes to `System` unchanged.
unsafe impl GlobalAlloc for Measured {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        grow(layout.size() as isize);
        unsafe { System.alloc(layout) }
    }

    unsafe fn dealloc(&self, pointer: *mut u8, layout: Layout) {
        grow(-(layout.size() as isize));
        unsafe { System.dealloc(pointer, layout) }
    }

    unsafe fn realloc(&self, pointer: *mut u8, layout: Layout, size: usize) -> *mut u8 {
        grow(size as isize - layout.size() as isize);
        unsafe { System.realloc(pointer, layout, size) }
    }
}

#[global_allocator]
static ALLOCATOR: Measured = Measured;

fn peak_bytes(contestant: &Contestant) -> isize {
    BYTES.store(0, Relaxed);
    MEASURING.store(true, Relaxed);
    (contestant.run)();
    MEASURING.store(false, Relaxed);
    PEAK.swap(0, Relaxed)
}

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
