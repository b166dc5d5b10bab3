#!/bin/bash
# Build times of a crate with N structs of five rules each, with ocl-runtime and with garde,
# in the dev and the release profile.
# Usage: benches/build_time.sh [N…]; prints seconds of wall clock and of CPU.
set -euo pipefail
root=$(cd "$(dirname "$0")/.." && pwd)
work=$root/benches/target/build-time
export RUSTFLAGS= # as in a user's crate, and not those of benches/.cargo
TIMEFORMAT='%R s (CPU %U + %S s)'

ocl_struct() {
    cat <<END
#[derive(ocl_runtime::OclModel)]
#[invariant(age >= 18 and age <= 130)]
#[invariant(name.size() >= 1 and name.size() <= 64)]
#[invariant(salary <= 1000000)]
#[invariant(rating >= 0 and rating <= 5)]
#[invariant(tags->size() <= 8)]
pub struct S$1 { age: u8, name: String, salary: u64, rating: f64, tags: Vec<u32> }
pub fn check$1(it: &S$1) -> bool { ocl_runtime::Validate::validate(it).is_ok() }
END
}

garde_struct() {
    cat <<END
#[derive(garde::Validate)]
pub struct S$1 {
    #[garde(range(min = 18, max = 130))] age: u8,
    #[garde(length(chars, min = 1, max = 64))] name: String,
    #[garde(range(max = 1000000))] salary: u64,
    #[garde(range(min = 0.0, max = 5.0))] rating: f64,
    #[garde(length(max = 8))] tags: Vec<u32>,
}
pub fn check$1(it: &S$1) -> bool { garde::Validate::validate(it).is_ok() }
END
}

timed() {
    printf '%-5s %4s structs, %-21s' "$peer" "$count" "$1:"
    shift
    { time cargo "$@" --quiet; } 2>&1
}

for peer in ${PEERS:-ocl garde}; do
    mkdir -p "$work/$peer/src" && cd "$work/$peer"
    case $peer in
        ocl) dependency="ocl-runtime = { path = \"$root/ocl-runtime\" }" ;;
        garde) dependency='garde = { version = "0.23", features = ["derive"] }' ;;
    esac
    printf '[package]\nname = "user"\nedition = "2024"\n[dependencies]\n%s\n[workspace]\n' "$dependency" >Cargo.toml
    for count in ${*:-40 400}; do
        for n in $(seq "$count"); do "${peer}_struct" "$n"; done >src/lib.rs
        cargo fetch --quiet && rm -rf target
        timed "clean build" build
        timed "clean release build" build --release
        cargo check --quiet
        for edit in 1 2 3; do
            echo "pub fn edit$edit() {}" >>src/lib.rs
            timed "check after an edit" check
        done
        # Without the incremental cache, all of the user's crate is compiled, and nothing else.
        cargo build --quiet && rm -rf target/debug/incremental
        echo "pub fn edit4() {}" >>src/lib.rs
        timed "own crate, debug" build
        timed "own crate, release" build --release
    done
done
