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

#[derive(OclModel)]
struct Depot {
    #[ocl(id)]
    code: String,
}

#[derive(OclModel)]
#[invariant(depot <> null and weight > 0)]
struct Van {
    #[ocl(refs = Depot)]
    depot_id: u32,
    weight: u32,
}

#[derive(OclModel)]
#[invariant(floor > 0)]
struct Flat {
    #[ocl(extends)]
    address: Address,
    floor: u8,
}
