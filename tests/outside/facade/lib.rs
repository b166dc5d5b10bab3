//! A framework that offers OCL as its own module.

pub mod rules {
    pub use ocl_runtime::*;
}
