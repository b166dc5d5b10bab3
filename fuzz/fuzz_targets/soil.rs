//! Any bytes, read as a script, get a state or an error.
//!
//! `cargo fuzz run --sanitizer none soil -- -dict=fuzz/state.dict`

#![no_main]

// The schema of the unit tests, which looks for these two modules in its crate.
#[path = "../../ocl-runtime/src/import/tests/model.rs"]
mod model;
mod state;

use ocl_runtime::{__private, meta};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    state::check(bytes, __private::import::read_soil(&model::HARBOUR, bytes));
});
