//! Rust types that OCL sees from outside: it compares them, and calls their methods and operators.

use alloc::sync::Arc;
use core::{
    any::Any,
    cmp::Ordering,
    fmt,
    hash::{BuildHasher, Hash},
    marker::PhantomData,
};

use crate::{
    data::{Ops, Seed},
    types::{Flag, No, Yes},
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

/// Which traits `T` implements. Each method here is found only where its bound holds; elsewhere,
/// that of the same name in `Lacks` is.
pub struct Abilities<T>(PhantomData<T>);

impl<T> Abilities<T> {
    pub const NEW: Self = Self(PhantomData);
}

macro_rules! abilities {
    ($($method:ident $Trait:ident [$($bounds:tt)*]: $signature:ty = $function:expr;)*) => {
        pub trait Lacks {
            $(
                #[cfg_attr(not(debug_assertions), inline(always))]
                fn $method(&self) -> No {
                    No
                }
            )*
        }

        impl<T> Lacks for Abilities<T> {}

        $(
            impl<T: $($bounds)*> Abilities<T> {
                #[cfg_attr(not(debug_assertions), inline(always))]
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
    ocl_orders Orders [PartialOrd]: fn(&dyn Any, &dyn Any) -> Option<Ordering>
        = |a, b| a.downcast_ref::<T>()?.partial_cmp(b.downcast_ref()?);
    ocl_hashes Hashes [Hash]: fn(&dyn Any, &Seed) -> u64
        = |value, seed| seed.hash_one(value.downcast_ref::<T>());
    ocl_debugs Debugs [fmt::Debug]: fn(&dyn Any, &mut fmt::Formatter<'_>) -> fmt::Result
        = |value, f| value.downcast_ref::<T>().map_or(Ok(()), |value| value.fmt(f));
    ocl_copies Copies [Clone + Send + Sync]: fn(&dyn Any) -> Option<Arc<dyn Any + Send + Sync>>
        = |value| Some(Arc::new(value.downcast_ref::<T>()?.clone()));
    ocl_clones Clones [Clone]: fn(&dyn Any, &mut dyn Any)
        = |value, slot| slot.downcast_mut::<Option<T>>().into_iter().for_each(|slot| *slot = value.downcast_ref().cloned());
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

const fn ops_of<
    T: Equatable,
    O: Orders<T>,
    H: Hashes<T>,
    D: Debugs<T>,
    S: Copies<T>,
    C: Clones<T>,
>() -> Ops {
    Ops {
        name: super::short_name::<T>,
        equal: |a, b| a.downcast_ref::<T>() == b.downcast_ref::<T>(),
        order: O::FUNCTION,
        hash: H::FUNCTION,
        print: D::FUNCTION,
        copy: S::FUNCTION,
        clone: C::FUNCTION,
    }
}

#[cfg_attr(not(debug_assertions), inline(always))]
pub fn ops<T: Equatable, O: Orders<T>, H: Hashes<T>, D: Debugs<T>, S: Copies<T>, C: Clones<T>>(
    _: &Abilities<T>,
    _: (O, H, D, S, C),
) -> &'static Ops {
    &const { ops_of::<T, O, H, D, S, C>() }
}

#[cfg_attr(not(debug_assertions), inline(always))]
pub fn scalar_ops<T: Scalar, O: Orders<T>>(_: O) -> &'static Ops {
    &const {
        Ops {
            print: Some(|value, f| {
                value.downcast_ref::<T>().map_or(Ok(()), |value| value.print(f))
            }),
            ..ops_of::<T, O, Yes, Yes, Yes, Yes>()
        }
    }
}

/// The `Ops` for the type of an `Abilities` value.
#[doc(hidden)]
#[macro_export]
macro_rules! __ocl_ops {
    ($abilities:expr) => {{
        #[allow(unused_imports)]
        use $crate::__private::Lacks as _;
        let can = $abilities;
        $crate::__private::ops(
            &can,
            (
                can.ocl_orders(),
                can.ocl_hashes(),
                can.ocl_debugs(),
                can.ocl_copies(),
                can.ocl_clones(),
            ),
        )
    }};
}

/// The items of `OclModel` for a type that implements `Scalar`.
#[doc(hidden)]
#[macro_export]
macro_rules! __ocl_scalar {
    () => {
        type Type = $crate::__private::types::DataType<Self>;
        type Out<'ocl> = $crate::__private::Val<'ocl, <Self as $crate::OclModel>::Type>;
        type Shared = $crate::__private::No;

        #[inline(always)]
        fn ocl_read<'ocl>(
            &'ocl self,
            _: $crate::__private::Cx<'ocl>,
        ) -> <Self as $crate::OclModel>::Out<'ocl> {
            #[allow(unused_imports)]
            use $crate::__private::Lacks as _;
            let ops = $crate::__private::scalar_ops::<Self, _>(
                $crate::__private::Abilities::<Self>::NEW.ocl_orders(),
            );
            $crate::__private::Val::new($crate::__private::Foreign { value: self, ops })
        }

        #[inline]
        fn ocl_key(
            value: &$crate::__private::Any<'_>,
        ) -> ::core::option::Option<::core::option::Option<Self>> {
            let $crate::__private::Any::Foreign(foreign) = value else {
                return ::core::option::Option::None;
            };
            ::core::option::Option::Some(foreign.get().cloned())
        }
    };
}
