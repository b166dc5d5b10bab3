//! Three-valued truth.

use core::ops;

use derive_more::Display;

/// The verdict of a Boolean OCL expression, with Kleene's `&`, `|` and `!`.
///
/// ```
/// use ocl_runtime::Truth;
///
/// assert_eq!(Truth::Undefined & Truth::False, Truth::False);
/// assert_eq!(Truth::Undefined | Truth::False, Truth::Undefined);
/// assert_eq!(!Truth::from(true), Truth::False);
/// ```
#[derive(Clone, Copy, Debug, Display, PartialEq, Eq, Hash)]
#[display(rename_all = "lowercase")]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[cfg_attr(feature = "serde", serde(rename_all = "lowercase"))]
pub enum Truth {
    /// The expression holds.
    True,
    /// The expression does not hold.
    False,
    /// The expression is null or invalid.
    Undefined,
}

impl From<bool> for Truth {
    fn from(value: bool) -> Self {
        if value { Self::True } else { Self::False }
    }
}

impl ops::Not for Truth {
    type Output = Self;

    fn not(self) -> Self {
        match self {
            Self::True => Self::False,
            Self::False => Self::True,
            Self::Undefined => Self::Undefined,
        }
    }
}

impl ops::BitAnd for Truth {
    type Output = Self;

    fn bitand(self, other: Self) -> Self {
        match (self, other) {
            (Self::False, _) | (_, Self::False) => Self::False,
            (Self::True, Self::True) => Self::True,
            _ => Self::Undefined,
        }
    }
}

impl ops::BitOr for Truth {
    type Output = Self;

    fn bitor(self, other: Self) -> Self {
        !(!self & !other)
    }
}
