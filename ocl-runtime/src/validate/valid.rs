//! A value that is known to be valid.

use core::ops::Deref;

use crate::{
    Report, Validate,
    meta::parts::Step,
    model::{Newtype, OclModel, Unwrapped},
};

/// A value that has passed [`validate`](Validate::validate).
///
/// It gives only shared access, so the value stays valid unless it holds a cell or a lock. With
/// the feature `serde` it validates as it deserializes, and serializes as the value does.
///
/// ```
/// use ocl_runtime::prelude::*;
///
/// #[derive(OclModel, Debug)]
/// #[invariant(start <= end)]
/// struct Period { start: u32, end: u32 }
///
/// assert_eq!(Valid::new(Period { start: 1, end: 2 }).unwrap().end, 2);
/// assert!(Valid::new(Period { start: 2, end: 1 }).is_err());
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Valid<T>(T);

impl<T: OclModel> Valid<T> {
    /// Validates `value`.
    ///
    /// # Errors
    ///
    /// The report of [`validate`](Validate::validate).
    pub fn new(value: T) -> Result<Self, Report> {
        value.validate().map(|()| Self(value))
    }

    /// Validates `value` with a context, as [`given`](Validate::given) takes it.
    ///
    /// ```
    /// use ocl_runtime::prelude::*;
    ///
    /// #[derive(OclModel, Debug)]
    /// #[ocl(context(today: u32))]
    /// #[invariant(start >= today)]
    /// struct Stay { start: u32 }
    ///
    /// assert!(Valid::new_given(Stay { start: 10 }, &9_u32).is_ok());
    /// assert!(Valid::new_given(Stay { start: 10 }, &11_u32).is_err());
    /// ```
    ///
    /// # Errors
    ///
    /// The report of [`validate`](Validate::validate).
    pub fn new_given<C: OclModel + ?Sized + 'static>(
        value: T,
        context: &C,
    ) -> Result<Self, Report> {
        value.given(context).validate().map(|()| Self(value))
    }
}

impl<T> Valid<T> {
    /// Gives the value back, so that it can be changed.
    pub fn into_inner(self) -> T {
        self.0
    }
}

impl<T> Deref for Valid<T> {
    type Target = T;

    fn deref(&self) -> &T {
        &self.0
    }
}

impl<T> AsRef<T> for Valid<T> {
    fn as_ref(&self) -> &T {
        &self.0
    }
}

#[diagnostic::do_not_recommend]
impl<T: OclModel> OclModel for Valid<T> {
    type Reader = Unwrapped;
}

// SAFETY: `inner` gives the field.
#[expect(unsafe_code, reason = "it is what the derive would write")]
unsafe impl<T: OclModel> Newtype for Valid<T> {
    type Inner = T;
    type Reader = T::Reader;

    const STEPS: &'static [Step] = &[];

    #[inline]
    fn inner(&self) -> &T {
        &self.0
    }

    /// Nothing is valid but what has been validated.
    fn wrap(inner: T) -> Option<Self> {
        Self::new(inner).ok()
    }
}

#[cfg(feature = "serde")]
impl<T: serde::Serialize> serde::Serialize for Valid<T> {
    fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        self.0.serialize(serializer)
    }
}

#[cfg(feature = "serde")]
impl<'de, T: OclModel + serde::Deserialize<'de>> serde::Deserialize<'de> for Valid<T> {
    fn deserialize<D: serde::Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        Self::new(T::deserialize(deserializer)?).map_err(serde::de::Error::custom)
    }
}
