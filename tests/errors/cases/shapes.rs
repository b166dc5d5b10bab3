#![allow(unused)]
use ocl_runtime::prelude::*;

#[derive(OclModel)]
struct Plain {
    n: u32,
}

#[derive(OclModel)]
struct Heap {
    items: Vec<Plain>,
}

#[post(false)]
fn never_returns() -> ! {
    panic!()
}

#[post(result = a)]
fn cannot_compare<T: Clone>(a: T) -> T {
    a
}

#[post(a = a@pre)]
fn cannot_keep<T: PartialEq>(a: &mut T) {}

#[pre(items->notEmpty())]
fn iterator_as_a_collection(items: impl Iterator<Item = u8>) {}

impl Heap {
    #[post(items = items@pre)]
    fn same_elements(&mut self) {}
}

impl Heap {
    #[post(items->forAll(n = n@pre))]
    fn implicit_iterator(&mut self) {}
}

impl Heap {
    #[post(items->exists(oclIsNew()))]
    fn is_new(&mut self) {}
}

impl Heap {
    #[post(items->first().n@pre > 0)]
    fn one_element(&mut self) {}
}

impl Heap {
    #[post(items->notEmpty())]
    fn still_borrowed(&mut self) -> &mut Plain {
        &mut self.items[0]
    }
}

#[post(p.n = 1)]
fn hidden_reference(p: Option<&mut Plain>) {}

trait Unmarked {
    #[pre(true)]
    fn f(&self);
}

#[contract]
trait WithoutSelf {
    #[pre(n > 0)]
    fn f(n: u32);
}

#[contract(on_violation = error)]
#[pre(n > 0)]
fn no_conversion(n: u32) -> Result<(), String> {
    Ok(())
}

#[contract(debug)]
#[pre(n = "x")]
fn switched_off_but_checked(n: u32) {}

#[contract]
#[action(on n > 0 do self.g())]
impl Plain {
    #[ocl(message)]
    fn g(&self) {}
}

fn main() {}
