#![allow(unused)]
use ocl_runtime::prelude::*;

#[derive(OclModel)]
struct Backwards {
    #[ocl(multiplicity = [3..1])]
    items: Vec<u8>,
}

#[derive(OclModel)]
struct OppositeWithoutKeys {
    #[ocl(opposite = owner)]
    items: Vec<u8>,
}

#[derive(OclModel)]
struct UnknownOpposite {
    #[ocl(id)]
    id: u8,
    #[ocl(refs = UnknownOpposite, opposite = parrent)]
    parent_id: u8,
}

#[derive(OclModel)]
#[def(fee(parcels: Integer): Integer = 1)]
#[def(fee(zones: Integer): Integer = 2)]
struct SameParameters;

#[derive(OclModel)]
#[def(fee(parcels: Integer): Integer = 1)]
#[def(fee(zone: String): Integer = 2)]
#[invariant(fee(true) > 0)]
struct NoOverloadFits;

#[derive(OclModel)]
#[ocl(dialect = "use")]
#[invariant(age <> name)]
struct NeverEqual {
    age: u8,
    name: String,
}

fn main() {}
