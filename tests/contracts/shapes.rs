//! Ways out of a function, kinds of result, and kinds of receiver.

use std::{fmt::Display, num::ParseIntError, pin::Pin, rc::Rc};

use ocl_runtime::prelude::*;

use crate::{breaks, panic_of};

macro_rules! leave {
    ($value:expr) => {
        return $value
    };
}

#[post(small: result < 10)]
fn exits(n: u32) -> u32 {
    if n.is_multiple_of(3) {
        return n;
    }
    if n % 3 == 1 {
        leave!(n);
    }
    let large = || {
        if n > 0 {
            return 100;
        }
        0
    };
    large() - 100 + n
}

#[test]
fn every_exit_is_checked_and_a_closure_is_none() {
    assert_eq!([3, 4, 5].map(exits), [3, 4, 5]);
    for n in [12, 13, 14] {
        breaks("small", || exits(n));
    }
}

type Parsed<T> = Result<T, ParseIntError>;

#[post(positive: result > 0)]
fn parse(text: &str) -> Parsed<i32> {
    let n: i32 = text.parse()?;
    Ok(n)
}

#[post(found: result <> null)]
fn doubled_first(items: &[u8]) -> Option<u8> {
    Some(items.first()? * 2)
}

#[test]
fn postconditions_apply_to_ok_and_to_none() {
    assert_eq!(parse("4"), Ok(4));
    assert!(parse("four").is_err());
    breaks("positive", || parse("-4"));
    assert_eq!(doubled_first(&[2]), Some(4));
    breaks("found", || doubled_first(&[]));
}

#[pre(some: n > 0)]
#[post(counted: result->size() = n)]
fn zeros(n: usize, extra: impl Into<usize>) -> Vec<u8> {
    vec![0; n + extra.into()]
}

#[pre(some: n > 0)]
#[post(unchanged: n > 0)]
fn evens(n: u32) -> impl Iterator<Item = u32> {
    (0..n).map(|it| it * 2)
}

#[post(short: result.size() < 3)]
fn shown(n: u32) -> impl Display {
    n.to_string()
}

#[test]
fn impl_trait_as_argument_and_result() {
    assert_eq!(zeros(2, 0_u8), [0, 0]);
    breaks("counted", || zeros(2, 1_u8));
    assert_eq!(evens(3).sum::<u32>(), 6);
    breaks("some", || evens(0));
    assert_eq!(shown(42).to_string(), "42");
    breaks("short", || shown(420));
}

#[allow(unsafe_code, reason = "it is the shape under test")]
mod unchecked {
    use super::*;

    #[pre(in_range: at < items->size())]
    #[post(odd: result.mod(2) = 1)]
    unsafe fn get(items: &[u8], at: usize) -> u8 {
        // SAFETY: the caller's promise.
        unsafe { *items.get_unchecked(at) }
    }

    #[test]
    fn an_unsafe_function_is_stopped_before_it_runs() {
        // SAFETY: the precondition keeps the body from running out of range.
        let get = |at| unsafe { get(&[1, 2], at) };
        assert_eq!(get(0), 1);
        breaks("odd", || get(1));
        breaks("in_range", || get(2));
    }
}

#[derive(OclModel, Default)]
struct Shelf {
    #[ocl(constant)]
    code: u8,
    sizes: Vec<u32>,
}

fn shelf() -> Shelf {
    Shelf { code: 0, sizes: vec![1, 2] }
}

#[contract]
impl Shelf {
    #[post(first: result = sizes->first())]
    pub fn get(&self, at: usize) -> &u32 {
        &self.sizes[at]
    }

    #[ocl(no_invariants)]
    #[post(first: result = sizes@pre->first())]
    pub fn get_mut(&mut self, at: usize) -> &mut u32 {
        &mut self.sizes[at]
    }

    #[ocl(no_invariants)]
    #[post(found: result = size)]
    pub fn find(&mut self, size: u32) -> Option<&mut u32> {
        self.sizes.iter_mut().find(|it| **it >= size)
    }

    #[ocl(no_invariants)]
    #[post(grown: sizes->size() = sizes@pre->size() + 1)]
    pub fn add(&mut self, size: u32) -> &mut Self {
        self.sizes.extend((size > 0).then_some(size));
        self.code += u8::from(size == 13);
        self
    }

    #[ocl(no_invariants)]
    #[pre(some: sizes->notEmpty())]
    pub fn drain(&mut self) -> impl Iterator<Item = u32> {
        self.sizes.drain(..)
    }

    #[post(appended: result.sizes = sizes->append(size))]
    pub fn with(mut self, size: u32) -> Self {
        self.sizes.push(size.min(9));
        self
    }

    #[post(total: result = self.sizes->sum())]
    pub fn boxed_total(self: Box<Self>, extra: u32) -> u32 {
        self.sizes.into_iter().sum::<u32>() + extra
    }

    #[post(total: result = self.sizes->sum())]
    pub fn unwrapped_total(self: Rc<Self>, extra: u32) -> u32 {
        Rc::into_inner(self).expect("the only owner").sizes.into_iter().sum::<u32>() + extra
    }

    fn size_at(&self, at: usize) -> u32 {
        self.sizes[at]
    }

    #[post(asked: result = self.sizeAt(at))]
    pub fn into_size(mut self, at: usize) -> u32 {
        self.sizes.sort_unstable_by(|a, b| b.cmp(a));
        self.sizes[at]
    }

    #[pre(some: sizes->notEmpty())]
    pub fn pinned_pop(mut self: Pin<&mut Self>) -> Option<u32> {
        self.sizes.pop()
    }
}

#[test]
fn results_may_borrow() {
    let mut shelf = shelf();
    assert_eq!(shelf.get(0), &1);
    breaks("first", || *shelf.get(1));
    *shelf.get_mut(0) = 0;
    breaks("first", || *shelf.get_mut(1));
    *shelf.find(2).unwrap() = 5;
    breaks("found", || shelf.find(4).copied());
    assert_eq!(shelf.drain().collect::<Vec<_>>(), [0, 5]);
    breaks("some", || shelf.drain().count());
}

#[test]
fn a_builder_is_read_through_its_result() {
    let mut shelf = shelf();
    assert_eq!(shelf.add(3).add(4).sizes, [1, 2, 3, 4]);
    breaks("grown", || shelf.add(0).code);
    breaks("code", || shelf.add(13).code);
}

#[test]
fn self_may_be_moved_boxed_shared_or_pinned() {
    assert_eq!(shelf().with(3).sizes, [1, 2, 3]);
    breaks("appended", || shelf().with(10));
    assert_eq!(Shelf { code: 0, sizes: vec![2, 1] }.into_size(1), 1);
    breaks("asked", || shelf().into_size(1));
    assert_eq!(Box::new(shelf()).boxed_total(0), 3);
    breaks("total", || Box::new(shelf()).boxed_total(1));
    assert_eq!(Rc::new(shelf()).unwrapped_total(0), 3);
    breaks("total", || Rc::new(shelf()).unwrapped_total(1));
    assert_eq!(Pin::new(&mut shelf()).pinned_pop(), Some(2));
    breaks("some", || Pin::new(&mut Shelf::default()).pinned_pop());
}

#[derive(OclModel)]
struct Link {
    value: u32,
    next: Option<Box<Link>>,
}

#[post(last: result.next = null)]
fn follow(mut link: &mut Link, steps: usize) -> &mut Link {
    for _ in 0..steps {
        link = link.next.as_mut().unwrap();
    }
    link
}

#[test]
fn a_cursor_can_be_the_result() {
    let mut list = Link { value: 1, next: Some(Box::new(Link { value: 2, next: None })) };
    assert_eq!(follow(&mut list, 1).value, 2);
    breaks("last", || follow(&mut list, 0).value);
}

#[post(never: false)]
fn fails() {
    panic!("the body's own message");
}

#[pre(failure: code > 0)]
fn abort(code: u8) -> ! {
    panic!("exit {code}");
}

#[test]
fn no_check_follows_a_panic() {
    assert_eq!(panic_of(fails), "the body's own message");
    assert_eq!(panic_of(|| abort(3)), "exit 3");
    breaks("failure", || abort(0));
}

/// Halves a number.
#[inline]
#[pre(even: n.mod(2) = 0)]
#[must_use]
#[cfg_attr(test, post(small: result < 5))]
#[rustfmt::skip]
#[ocl_runtime::pre("n > 0 -- as pasted from a model")]
extern "C" fn half(n: u32) -> u32 { n / 2 }

macro_rules! bounded {
    ($name:ident($parameter:ident: $ty:ty) below $limit:literal) => {
        #[inline]
        #[post(below: result < $limit)]
        #[cfg_attr(test, pre(positive: $parameter > 0))]
        fn $name($parameter: $ty) -> $ty {
            $parameter
        }
    };
}

bounded!(digit(n: u8) below 10);

#[test]
fn other_attributes_and_macros_are_kept() {
    assert_eq!((half(8), digit(9)), (4, 9));
    breaks("below", || digit(10));
    breaks("positive", || digit(0));
}
