//! Rust types that OCL sees from outside: it compares them, and calls their methods and operators.

use alloc::sync::Arc;
use core::{fmt, hash::Hash, marker::PhantomData};

use super::reader::Reader;
use crate::{
    context::Cx,
    memory::Erased,
    meta::parts::short_name,
    types::{Fallback, No, OclScalar, Probe, Val},
    value::{Any, Foreign, Ops, Plain},
};

/// A value that OCL treats as a whole, such as a date.
///
/// OCL compares scalars with `PartialEq`, hashes them in sets, and calls their `&self` methods.
/// Where the type has `PartialOrd`, `Add` or `Sub`, the operators work too. Implement this trait
/// and derive `OclModel` with `#[ocl(scalar)]`.
///
/// ```
/// use ocl_runtime::{Scalar, prelude::*};
///
/// #[derive(OclModel, Clone, Debug, PartialEq, PartialOrd, Hash)]
/// #[ocl(scalar)]
/// struct Version(u8, u8);
///
/// impl Scalar for Version {
///     fn print(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
///         write!(f, "v{}.{}", self.0, self.1)
///     }
/// }
///
/// let versions = [Version(1, 9), Version(1, 10)];
/// assert_eq!(ocl!(versions; versions->max()).to_string(), "v1.10");
/// ```
pub trait Scalar: Clone + PartialEq + Hash + fmt::Debug + Send + Sync + 'static {
    /// How the value shows in results and reports; by default, as `Debug` prints it.
    fn print(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Debug::fmt(self, f)
    }
}

/// What the opaque type in field `N` of a class can do; for a scalar, what it can do itself.
pub trait Describes<const N: usize> {
    fn ops() -> &'static Ops;
}

/// Reads a value as a whole, which `C` describes.
pub struct Opaque<C, const N: usize>(PhantomData<fn() -> C>);

impl<F: 'static, C: Describes<N>, const N: usize> Reader<F> for Opaque<C, N> {
    type Type = OclScalar<F>;
    type Out<'a> = Val<'a, OclScalar<F>>;
    type Shared = No;

    #[inline]
    fn read<'a>(field: &'a F, _: Cx<'a>) -> Self::Out<'a> {
        Val(Ok(Foreign::new(field, C::ops())))
    }

    #[inline]
    fn read_owned<'a>(value: F, cx: Cx<'a>) -> Self::Out<'a>
    where
        F: 'a,
    {
        Self::read(cx.arena.keep_plain(value), cx)
    }

    #[inline]
    fn plain_keys<'a>(value: &'a F, f: &mut impl FnMut(Plain<'a>)) -> bool {
        f(Plain::Foreign(Foreign::new(value, C::ops())));
        true
    }

    fn key(value: &Any<'_>) -> Option<Option<F>> {
        if let Any::Foreign(foreign) = value { foreign.cloned().map(Some) } else { None }
    }
}

/// Some of the functions that a `T` has: one, or `No` for none, or a tuple of such answers.
pub trait Abilities<T> {
    const OPS: Ops = Ops::named(short_name::<T>);
}

impl<T> Abilities<T> for No {}

macro_rules! abilities {
    ($($Can:ident $Answer:ident $method:ident [$($bounds:tt)*]: $member:ident = $function:expr;)*) => {
        $(
            pub struct $Can;

            impl<T: $($bounds)*> Probe<T> {
                #[inline]
                pub fn $method(&self) -> $Can {
                    $Can
                }
            }

            impl<T> Fallback<T> {
                #[inline]
                pub fn $method(&self) -> No { No }
            }

            impl<T: $($bounds)* + 'static> Abilities<T> for $Can {
                const OPS: Ops = Ops { $member: Some($function), ..Ops::named(short_name::<T>) };
            }
        )*

        impl<T, $($Answer: Abilities<T>),*> Abilities<T> for ($($Answer,)*) {
            const OPS: Ops = Ops { $($member: $Answer::OPS.$member,)* ..Ops::named(short_name::<T>) };
        }
    };
}

abilities! {
    Orders O ocl_orders [PartialOrd]: order = |a, b| a.get::<T>()?.partial_cmp(b.get()?);
    Hashes H ocl_hashes [Hash]: hash = |value, seed| seed.hash_one(value.get::<T>());
    Debugs D ocl_debugs [fmt::Debug]: print = |value, f| value.get::<T>().map_or(Ok(()), |it| it.fmt(f));
    Copies S ocl_copies [Clone + Send + Sync]: copy = |value| Some(Arc::new(value.get::<T>()?.clone()));
    Clones C ocl_clones [Clone]: clone = |value, slot| {
        if let Some(slot) = slot.downcast_mut::<Option<T>>() {
            *slot = value.get().cloned();
        }
    };
}

/// A type that can be opaque.
#[diagnostic::on_unimplemented(
    message = "OCL model error: `{Self}` cannot be compared",
    label = "an opaque value is `PartialEq` and borrows nothing",
    note = "derive `OclModel` or `PartialEq` for it, or mark the field `#[ocl(skip)]`"
)]
pub trait Equatable: PartialEq + 'static {}

#[diagnostic::do_not_recommend]
impl<T: PartialEq + 'static> Equatable for T {}

pub(super) fn equal_as<T: PartialEq + ?Sized>(a: Erased<'_>, b: Erased<'_>) -> bool {
    a.peek::<T>().is_some_and(|a| Some(a) == b.peek())
}

#[inline]
pub fn ops<T: Equatable, Can: Abilities<T>>(_: &Probe<T>, _: Can) -> &'static Ops {
    &const { Ops { equal: Some(equal_as::<T>), ..Can::OPS } }
}

pub(super) const fn ops_of_scalar<T: Scalar, Order: Abilities<T>>() -> Ops {
    Ops {
        equal: Some(equal_as::<T>),
        print: Some(|value, f| value.get::<T>().map_or(Ok(()), |value| value.print(f))),
        ..<(Order, Hashes, No, Copies, Clones) as Abilities<T>>::OPS
    }
}

#[inline]
pub fn scalar_ops<T: Scalar, Order: Abilities<T>>(_: Order) -> &'static Ops {
    &const { ops_of_scalar::<T, Order>() }
}

/// The [`Abilities`] of the type that a probe is for.
#[doc(hidden)]
#[macro_export]
macro_rules! __ocl_abilities {
    ($it:expr) => {
        ($it.ocl_orders(), $it.ocl_hashes(), $it.ocl_debugs(), $it.ocl_copies(), $it.ocl_clones())
    };
}
