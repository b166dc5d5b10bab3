//! OCL, compiled into Rust.
#![no_std]

extern crate alloc;
#[cfg(any(feature = "std", test))]
extern crate std;

mod truth;

pub use truth::Truth;
