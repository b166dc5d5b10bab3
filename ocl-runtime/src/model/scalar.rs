//! Rust types that OCL sees from outside: it compares them, and calls their methods and operators.

use alloc::sync::Arc;
use core::{
    any,
    cmp::Ordering,
    fmt,
    hash::{BuildHasher, Hash},
    marker::PhantomData,
};

use super::reader::Reader;
use crate::{
    context::{Cx, Seed},
    memory::{Erasable, Erased},
    meta::parts::short_name,
    types::{Flag, No, OclScalar, Val, Yes},
    value::{Any, Foreign, Ops},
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

    fn key(value: &Any<'_>) -> Option<Option<F>> {
        if let Any::Foreign(foreign) = value { foreign.cloned().map(Some) } else { None }
    }
}

/// Which traits `T` implements. Each method here is found only where its bound holds; elsewhere,
/// that of the same name in `Lacks` is.
pub struct Abilities<T>(PhantomData<T>);

impl<T> Abilities<T> {
    pub const NEW: Self = Self(PhantomData);
}

macro_rules! abilities {
    ($($method:ident $Trait:ident [$($bounds:tt)*]: $signature:ty = $function:expr;)*) => {
        pub trait Lacks {
            $(#[inline]
            fn $method(&self) -> No {
                No
            })*
        }

        impl<T> Lacks for Abilities<T> {}

        $(
            impl<T: $($bounds)*> Abilities<T> {
                #[inline]
                pub fn $method(&self) -> Yes {
                    Yes
                }
            }

            pub trait $Trait<T>: Flag {
                const FUNCTION: Option<$signature> = None;
            }

            impl<T> $Trait<T> for No {}

            impl<T: $($bounds)* + 'static> $Trait<T> for Yes {
                const FUNCTION: Option<$signature> = Some($function);
            }
        )*
    };
}

abilities! {
    ocl_orders Orders [PartialOrd]: fn(Erased<'_>, Erased<'_>) -> Option<Ordering> =
        |a, b| a.get::<T>()?.partial_cmp(b.get()?);
    ocl_hashes Hashes [Hash]: fn(Erased<'_>, &Seed) -> u64 = |value, seed| seed.hash_one(value.get::<T>());
    ocl_debugs Debugs [fmt::Debug]: fn(Erased<'_>, &mut fmt::Formatter<'_>) -> fmt::Result =
        |value, f| value.get::<T>().map_or(Ok(()), |value| value.fmt(f));
    ocl_copies Copies [Clone + Send + Sync]: fn(Erased<'_>) -> Option<Arc<dyn Erasable + Send + Sync>> =
        |value| Some(Arc::new(value.get::<T>()?.clone()));
    ocl_clones Clones [Clone]: fn(Erased<'_>, &mut dyn any::Any) = |value, slot| {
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

const fn ops_of<
    T: Equatable,
    O: Orders<T>,
    H: Hashes<T>,
    D: Debugs<T>,
    S: Copies<T>,
    C: Clones<T>,
>() -> Ops {
    Ops {
        equal: Some(equal_as::<T>),
        order: O::FUNCTION,
        hash: H::FUNCTION,
        print: D::FUNCTION,
        copy: S::FUNCTION,
        clone: C::FUNCTION,
        ..Ops::named(short_name::<T>)
    }
}

#[inline]
pub fn ops<T: Equatable, O: Orders<T>, H: Hashes<T>, D: Debugs<T>, S: Copies<T>, C: Clones<T>>(
    _: &Abilities<T>,
    _: (O, H, D, S, C),
) -> &'static Ops {
    &const { ops_of::<T, O, H, D, S, C>() }
}

pub(super) const fn ops_of_scalar<T: Scalar, O: Orders<T>>() -> Ops {
    Ops {
        print: Some(|value, f| value.get::<T>().map_or(Ok(()), |value| value.print(f))),
        ..ops_of::<T, O, Yes, Yes, Yes, Yes>()
    }
}

#[inline]
pub fn scalar_ops<T: Scalar, O: Orders<T>>(_: O) -> &'static Ops {
    &const { ops_of_scalar::<T, O>() }
}

/// The `Ops` for the type of an `Abilities` value.
#[doc(hidden)]
#[macro_export]
macro_rules! __ocl_ops {
    ($abilities:expr) => {{
        #[allow(unused_imports)]
        use $crate::__private::Lacks as _;
        let can = $abilities;
        let flags = (
            can.ocl_orders(),
            can.ocl_hashes(),
            can.ocl_debugs(),
            can.ocl_copies(),
            can.ocl_clones(),
        );
        $crate::__private::ops(&can, flags)
    }};
}
