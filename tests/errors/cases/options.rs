#![allow(unused)]
use ocl_runtime::prelude::*;

#[derive(OclModel)]
#[invariant(a > 0, cod = "A")]
#[invariant(a > 0, code = 7)]
#[invariant(a > 0, code = "A", code = "B")]
#[invariant(a > 0, severity = fatal)]
#[invariant(a > 0, at = 1)]
#[invariant(a > 0, at = a + 1)]
struct Options {
    a: u8,
    #[ocl(skip)]
    #[invariant(a > 1)]
    skipped: u8,
}

#[derive(OclModel)]
#[invariant(checkIn > 0, at = chekIn)]
struct NoSuchField {
    check_in: u8,
}

#[derive(OclModel)]
#[ocl(context(today: u32))]
#[invariant(day > today, at = today)]
struct AtAContext {
    day: u32,
}

#[derive(OclModel)]
#[invariant(a > 0, code = u8::MAX)]
struct NoText {
    a: u8,
}

#[pre(n > 0, severity = warning)]
#[post(n > 0, at = n)]
fn clause(n: u8) {}

#[pre(n > 0, message = "it gave {result}")]
fn too_early(n: u8) -> u8 {
    n
}

struct Plain;

#[derive(OclModel)]
#[ocl(context(plain: Plain))]
struct ContextOutsideTheModel {}

#[derive(OclModel)]
#[ocl(context(day: u32))]
struct ContextNamedAsAField {
    day: u32,
}

#[derive(OclModel)]
#[ocl(context(first: u32, last: u32))]
struct TwoContextsOfOneType {}

#[derive(OclModel)]
#[invariant(site.isUrl())]
#[invariant(age.isEmail())]
struct Checks {
    site: String,
    age: u8,
}

#[derive(OclModel)]
#[repr(packed)]
struct Packed {
    length: u32,
}

fn main() {}
