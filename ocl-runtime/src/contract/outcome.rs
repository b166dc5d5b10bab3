//! Running a function's body and looking at its result, by the result's real type, not its spelling.

use alloc::boxed::Box;

use super::{ContractViolation, violated};
use crate::{
    outcome::Res,
    types::{
        Fallback, Probe,
        names::{Here, Outer},
    },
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

impl<T, E> Probe<Result<T, E>> {
    /// What postconditions call `result`, if they apply.
    #[inline]
    pub fn ocl_result<'r>(&self, returned: &'r Result<T, E>) -> Option<&'r T> {
        returned.as_ref().ok()
    }

    /// Ends the function under `on_violation = error`.
    #[cold]
    pub fn ocl_fail(&self, violation: ContractViolation) -> Result<T, E>
    where
        E: FromViolation,
    {
        Err(E::from_violation(violation))
    }
}

impl<R> Fallback<R> {
    #[inline]
    pub fn ocl_result<'r>(&self, returned: &'r R) -> Option<&'r R> {
        Some(returned)
    }

    #[track_caller]
    pub fn ocl_fail(&self, violation: ContractViolation) -> R {
        violated(violation)
    }
}

/// Finds a new `S` in a result of type `R`.
#[inline]
pub fn made<S, R>(_: &R) -> Probe<(S, R)> {
    Probe::NEW
}

/// The probe for an `R` that is an `S`, or may hold one. rustc infers the `Way`.
pub trait MadeIn<S, R, Way> {
    fn ocl_made<'r>(&self, result: &'r R) -> Option<&'r S>;
}

impl<S> MadeIn<S, S, Here> for Probe<(S, S)> {
    #[inline]
    fn ocl_made<'r>(&self, result: &'r S) -> Option<&'r S> {
        Some(result)
    }
}

macro_rules! made_inside {
    ($([$($generics:tt)*] $wrapper:ty: |$this:ident| $inner:expr;)*) => {$(
        impl<S, R, Way, $($generics)*> MadeIn<S, $wrapper, Outer<Way>> for Probe<(S, $wrapper)>
        where
            Probe<(S, R)>: MadeIn<S, R, Way>,
        {
            #[inline]
            fn ocl_made<'r>(&self, $this: &'r $wrapper) -> Option<&'r S> {
                Probe::<(S, R)>::NEW.ocl_made($inner)
            }
        }
    )*};
}

made_inside! {
    [] Option<R>: |this| this.as_ref()?;
    [E] Result<R, E>: |this| this.as_ref().ok()?;
    [] Box<R>: |this| this;
}

impl<S, R> Fallback<(S, R)> {
    #[inline]
    pub fn ocl_made<'r>(&self, _: &'r R) -> Option<&'r S> {
        None
    }
}
