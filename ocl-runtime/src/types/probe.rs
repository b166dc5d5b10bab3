//! Rules of the form "the first of these that applies".
//!
//! A probe is a zero-sized value that derefs from step to step. Method lookup on it stops at the
//! first step whose bounds hold. Most questions have two answers, and share [`Probe`].

use core::marker::PhantomData;

/// Asks something of the type `T`, or of a tuple of types. A method for the special case is found
/// where its bounds hold, and elsewhere that of the same name of `Fallback`.
pub struct Probe<T: ?Sized, const STEP: u8 = 0>(PhantomData<fn(&T)>);

pub type Fallback<T> = Probe<T, 1>;

probe_steps!(Probe<T: ?Sized>: 0 1);

impl<T: ?Sized> Probe<T> {
    pub const NEW: Self = Self(PhantomData);
}

/// The probe for the type of a Rust value.
#[inline]
pub fn probe<T: ?Sized>(_: &T) -> Probe<T> {
    Probe::NEW
}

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

/// Makes a probe deref to [`Fallback`]. One whose method shows in a message has a type of its own.
macro_rules! falls_back {
    ($([$($generics:tt)*] $probe:ty;)*) => {$(
        impl<$($generics)*> core::ops::Deref for $probe {
            type Target = $crate::types::Fallback<()>;

            #[inline]
            fn deref(&self) -> &Self::Target {
                &$crate::types::Probe::NEW
            }
        }
    )*};
}

pub(crate) use {falls_back, probe_steps};
