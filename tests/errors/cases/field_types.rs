#![allow(unused)]
use ocl_runtime::prelude::*;

struct Address;

#[derive(OclModel)]
#[invariant(age > 0)]
struct Person {
    age: u8,
    address: Address,
}

#[derive(OclModel)]
struct Station {
    name: String,
}

#[derive(OclModel)]
struct Car {
    #[ocl(refs = Station)]
    station_id: u32,
}

fn main() {}
