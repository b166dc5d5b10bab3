//! Lists a million deep, on the 2 MB stack of a test thread.

use std::{cell::RefCell, mem::ManuallyDrop, rc::Rc};

use ocl_runtime::{Reason, prelude::*};

use crate::prints;

const DEPTH: i32 = 1_000_000;

#[derive(OclModel)]
#[invariant(positive: n > 0)]
#[def(length: Integer = if next = null then 1 else next.length + 1 endif)]
struct Boxed {
    n: i32,
    next: Option<Box<Boxed>>,
}

// Rust's own `Drop` would recurse through the whole list.
impl Drop for Boxed {
    fn drop(&mut self) {
        let mut next = self.next.take();
        while let Some(mut node) = next {
            next = node.next.take();
        }
    }
}

/// The last node holds `last`.
fn boxed(depth: i32, last: i32) -> Boxed {
    (1..depth)
        .fold(Boxed { n: last, next: None }, |next, n| Boxed { n, next: Some(Box::new(next)) })
}

#[test]
fn a_boxed_list_is_checked_to_its_end() {
    assert!(boxed(DEPTH, 1).validate().is_ok());
    let report = boxed(DEPTH, 0).validate().unwrap_err();
    assert_eq!(report.violations().len(), 1);
    assert_eq!(report.violations()[0].path().pointer().len(), "/next".len() * (DEPTH as usize - 1));
    assert!(report.to_string().contains("Boxed::positive"));
}

#[test]
fn a_list_that_is_broken_everywhere_has_a_bounded_report() {
    let list = (0..DEPTH / 10).fold(None, |next, _| Some(Box::new(Boxed { n: 0, next })));
    let report = list.validate().unwrap_err();
    assert_eq!(report.violations().len() + report.omitted(), DEPTH as usize / 10);
}

#[test]
fn queries_follow_a_list_to_its_end() {
    let list = boxed(DEPTH / 10, 1);
    prints(ocl!(self = &list; length), "100000");
    prints(ocl!(self = &list; self->closure(next)->size()), "100000");
    prints(ocl!(self = &list; Boxed.allInstances()->forAll(length > 0)), "true");
}

#[test]
fn a_shared_list_is_checked_to_its_end() {
    #[derive(OclModel)]
    #[invariant(natural: n >= 0)]
    struct Shared {
        n: i32,
        next: Option<Rc<RefCell<Shared>>>,
    }

    let last = Rc::new(RefCell::new(Shared { n: 0, next: None }));
    let link = |next, n| Rc::new(RefCell::new(Shared { n, next: Some(next) }));
    let list = ManuallyDrop::new((1..DEPTH).fold(last.clone(), link));
    assert!(list.is_valid());
    last.borrow_mut().n = -1;
    assert_eq!(list.validate().unwrap_err().violations().len(), 1);
}

#[test]
fn comparing_very_deep_values_is_invalid() {
    #[derive(OclModel)]
    #[ocl(value)]
    enum Peano {
        Zero,
        Next(Box<Peano>),
    }

    let number = |n| ManuallyDrop::new((0..n).fold(Peano::Zero, |n, _| Peano::Next(Box::new(n))));
    let equal = |a: &Peano, b: &Peano| ocl!(a, b; a = b);
    assert_eq!(equal(&number(9), &number(9)), Value::Defined(true));
    assert_eq!(equal(&number(9), &number(8)), Value::Defined(false));
    assert_eq!(equal(&number(DEPTH), &number(DEPTH)), Value::Invalid(Reason::TooDeep));
}
