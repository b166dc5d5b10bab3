//! A crate that depends on the facade alone, and so must tell each macro where the runtime is.
#![deny(warnings)]

use facade::rules::prelude::*;

#[derive(OclModel)]
#[ocl(crate = facade::rules, remote = std::ops::Range<u8>)]
#[invariant(ordered: start <= end)]
struct Span {
    start: u8,
    end: u8,
}

#[derive(OclModel)]
#[ocl(crate = "facade::rules")]
enum Mode {
    Open,
}

#[derive(OclModel)]
#[ocl(crate = facade::rules)]
#[def(total: Integer = values->sum())]
#[invariant(small: total < 10, code = "S-1")]
struct Set {
    values: Vec<u8>,
    mode: Mode,
    #[ocl(with = Span)]
    span: std::ops::Range<u8>,
}

ocl_rules!(Rules = "rules.ocl", crate = facade::rules);

#[contract(crate = facade::rules, on_violation = error)]
impl Set {
    #[pre(value > 0)]
    #[cfg_attr(all(), post(total = total@pre + value))]
    #[facade::rules::post(mode = #open)]
    pub fn add(&mut self, value: u8) -> Result<(), ContractViolation> {
        self.values.push(value);
        Ok(())
    }
}

#[contract(crate = facade::rules)]
trait Measured {
    #[post(result > 0)]
    fn measure(&self) -> usize;
}

#[contract(crate = facade::rules)]
impl Measured for Set {
    fn measure(&self) -> usize {
        self.values.len()
    }
}

#[pre(n > 0, crate = facade::rules)]
#[post(result < n)]
fn previous(n: u8) -> u8 {
    n - 1
}

#[pre(n > 0)]
#[post(result > n, crate = facade::rules)]
fn next(n: u8) -> u8 {
    n + 1
}

fn main() {
    let mut set = Set { values: vec![], mode: Mode::Open, span: 1..2 };
    assert!(set.add(4).is_ok() && set.add(0).is_err());
    assert!(Rules::is_valid(&set) && set.measure() == 1 && next(previous(2)) == 2);
    assert_eq!(ocl!(crate = facade::rules, set; set.total).defined(), Some(4));
    assert!(set.add(6).is_err());
    assert_eq!(set.validate().unwrap_err().violations()[0].code(), Some("S-1"));
    println!("ok");
}
