//! Rules of the form "the first of these that applies".
//!
//! A probe is a zero-sized value that derefs from step to step. Method lookup on it stops at the
//! first step whose bounds hold.

/// Makes each step of a probe deref to the next.
macro_rules! probe_steps {
    ($probe:ident<$($generic:ident $(: ?$unsized:ident)?),*>: $last:literal) => {};
    ($probe:ident<$($generic:ident $(: ?$unsized:ident)?),*>: $step:literal $next:literal $($rest:literal)*) => {
        impl<$($generic $(: ?$unsized)?),*> core::ops::Deref for $probe<$($generic,)* $step> {
            type Target = $probe<$($generic,)* $next>;

            #[inline]
            fn deref(&self) -> &Self::Target {
                &$probe(core::marker::PhantomData)
            }
        }

        $crate::types::probe::probe_steps!($probe<$($generic $(: ?$unsized)?),*>: $next $($rest)*);
    };
}

pub(crate) use probe_steps;
