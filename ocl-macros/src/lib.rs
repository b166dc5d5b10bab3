//! The OCL compiler behind `ocl-runtime`.
#![allow(dead_code)]

mod syntax;
