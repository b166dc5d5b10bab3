//! The typing rules, as traits on OCL types. Each words its own compile error.
//!
//! Where a rule is "the first of these that applies", it is a probe: a zero-sized value that
//! derefs from step to step, on which method lookup stops at the first step whose bounds hold.

mod cast;
mod common;
mod compare;
mod conform;
mod join;

pub use self::{cast::*, compare::*, conform::*, join::*};

/// Makes each step of a probe deref to the next.
macro_rules! probe_steps {
    ($probe:ident<$($generic:ident $(: ?$unsized:ident)?),*>: $last:literal) => {};
    ($probe:ident<$($generic:ident $(: ?$unsized:ident)?),*>: $step:literal $next:literal $($rest:literal)*) => {
        impl<$($generic $(: ?$unsized)?),*> core::ops::Deref for $probe<$($generic,)* $step> {
            type Target = $probe<$($generic,)* $next>;

            #[cfg_attr(not(debug_assertions), inline(always))]
            fn deref(&self) -> &Self::Target {
                &$probe(core::marker::PhantomData)
            }
        }

        $crate::rules::probe_steps!($probe<$($generic $(: ?$unsized)?),*>: $next $($rest)*);
    };
}

pub(crate) use probe_steps;
