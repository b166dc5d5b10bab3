#![allow(unused)]
use ocl_runtime::prelude::*;

#[derive(OclModel)]
struct Room {
    number: u32,
    name: String,
}

ocl_rules!(Mistakes = "mistakes.ocl");
ocl_rules!(Pasted = "pasted.ocl");

fn main() {}
