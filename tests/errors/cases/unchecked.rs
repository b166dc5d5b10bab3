#[invariant(age > 0)]
struct WithoutTheDerive {
    age: u8,
}

#[invariant(age > 0)]
#[derive(ocl_runtime::OclModel)]
struct BeforeTheDerive {
    age: u8,
}

fn main() {}
