//! Running a function's body and looking at its result, by the result's real type, not its spelling.
//!
//! Each probe here has an inherent method for the special case, which wins over the trait method
//! of the same name for all other types.

use alloc::boxed::Box;
use core::marker::PhantomData;

use super::{ContractViolation, violated};
use crate::{
    outcome::Res,
    types::names::{Here, Outer},
};

/// Runs the body, so that `return` and `?` in it end only the body.
#[inline]
pub fn run_body<R>(body: impl FnOnce() -> R) -> R {
    body()
}

/// Tells rustc the result type of an `async` body before it sees a `?`. Always `None`.
#[inline]
pub fn result_hint<R>() -> Option<R> {
    None
}

/// Gives the type of `result` to code that is only type-checked.
pub fn never_returned<'r, R>() -> &'r R {
    unreachable!("only the type of this call is used")
}

/// For a method that returns `&mut Self`: what it returns stands for `self` if it is `self`.
#[inline]
pub fn if_receiver<T: ?Sized>(returned: &T, receiver: usize, verdict: Res<bool>) -> Res<bool> {
    if address_of(returned) == receiver { verdict } else { Err(crate::Reason::Borrowed.into()) }
}

#[inline]
pub fn address_of<T: ?Sized>(value: &T) -> usize {
    core::ptr::from_ref(value).addr()
}

pub struct Returned<'r, R>(pub &'r R);

impl<'r, T, E> Returned<'r, Result<T, E>> {
    /// What postconditions call `result`, if they apply.
    #[inline]
    pub fn ocl_result(&self) -> Option<&'r T> {
        self.0.as_ref().ok()
    }
}

pub trait AnyReturned<'r, R> {
    fn ocl_result(&self) -> Option<&'r R>;
}

impl<'r, R> AnyReturned<'r, R> for Returned<'r, R> {
    #[inline]
    fn ocl_result(&self) -> Option<&'r R> {
        Some(self.0)
    }
}

/// How a function that returns `R` ends under `on_violation = error`.
pub struct Failing<R>(PhantomData<R>);

impl<R> Failing<R> {
    pub const NEW: Self = Self(PhantomData);
}

#[diagnostic::on_unimplemented(
    message = "OCL contract error: a violation cannot be returned as `{Self}`",
    label = "`on_violation = error` needs `From<ContractViolation>` for this error type"
)]
pub trait FromViolation {
    fn from_violation(violation: ContractViolation) -> Self;
}

#[diagnostic::do_not_recommend]
impl<E: From<ContractViolation>> FromViolation for E {
    fn from_violation(violation: ContractViolation) -> E {
        violation.into()
    }
}

impl<T, E> Failing<Result<T, E>> {
    #[cold]
    pub fn ocl_fail(&self, violation: ContractViolation) -> Result<T, E>
    where
        E: FromViolation,
    {
        Err(E::from_violation(violation))
    }
}

pub trait AnyFailing<R> {
    #[track_caller]
    fn ocl_fail(&self, violation: ContractViolation) -> R {
        violated(violation)
    }
}

impl<R> AnyFailing<R> for Failing<R> {}

/// A result that is an `S`, or may hold one.
pub trait Yields<S: ?Sized, Way> {
    fn yielded(&self) -> Option<&S>;
}

impl<S> Yields<S, Here> for S {
    #[inline]
    fn yielded(&self) -> Option<&S> {
        Some(self)
    }
}

macro_rules! yields {
    ($([$($generics:tt)*] $wrapper:ty: |$this:ident| $inner:expr;)*) => {$(
        impl<S, R: Yields<S, Way>, Way, $($generics)*> Yields<S, Outer<Way>> for $wrapper {
            #[inline]
            fn yielded(&self) -> Option<&S> {
                let $this = self;
                R::yielded($inner)
            }
        }
    )*};
}

yields! {
    [] Option<R>: |this| this.as_ref()?;
    [E] Result<R, E>: |this| this.as_ref().ok()?;
    [] Box<R>: |this| this;
}

/// Finds a new `S` in a result of type `R`. It derefs to the step for results that hold none.
pub struct Made<S, R, const STEP: u8>(PhantomData<fn(S, R)>);

crate::types::probe::probe_steps!(Made<S, R>: 0 1);

#[inline]
pub fn made<S, R>(_: &R) -> Made<S, R, 0> {
    Made(PhantomData)
}

pub trait MadeIn<S, R, Way> {
    fn ocl_made<'r>(&self, result: &'r R) -> Option<&'r S>;
}

impl<S, R: Yields<S, Way>, Way> MadeIn<S, R, Way> for Made<S, R, 0> {
    #[inline]
    fn ocl_made<'r>(&self, result: &'r R) -> Option<&'r S> {
        result.yielded()
    }
}

impl<S, R> MadeIn<S, R, ()> for Made<S, R, 1> {
    #[inline]
    fn ocl_made<'r>(&self, _: &'r R) -> Option<&'r S> {
        None
    }
}
