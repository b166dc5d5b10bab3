//! What evaluation needs to know of a type.

use super::{Flag, Kind, Repr, compare::Comparable, names::List};
use crate::{
    Reason,
    context::Cx,
    memory::{Typed, Within},
    meta,
    outcome::Try,
    value::{Any, Capture, Frozen, Instance},
};

/// An OCL type.
pub trait Type: Comparable<Self> + Sized {
    type Value<'a>: Repr<'a>;
    /// What `ocl!` returns.
    type Output<'model>
    where
        Self: 'model;
    /// What a snapshot keeps.
    type Old: Keeps<Self> + Clone + Send + Sync;
    type Kind: Kind;
    /// The type of the elements under `->`; for a single value, the type itself.
    type Element: Type<Leaf = Self::Leaf>;
    /// The type of the elements after flattening.
    type Leaf: Type<Leaf = Self::Leaf>;
    type WithLeaf<L: Type>: Type;
    /// The direct supertype of `Leaf`.
    type General: Type;
    /// Whether the values of `Leaf` can be told without their addresses.
    type Identified: Flag;
    /// The table of the features, as they are declared, in front of `Outer`.
    type Names<D, Outer>;
    /// The same in the canonical spelling, for those that are declared in another.
    type Aliases<D, Outer>;
    /// The receiver of Rust methods.
    type Rust: ?Sized;
    /// How to select the value as each of its classes, most specific first.
    type Receivers: List;

    /// Whether `admits` knows a value of this type when it sees one.
    const RECOVERABLE: bool = true;
    /// Whether no value of this type is or holds an object.
    const NEVER_OBJECTS: bool = true;
    /// Whether it is OclAny, whose values may be collections.
    const IS_ANY: bool = false;

    const IS_STRING: bool = false;
    const IS_REAL: bool = false;
    /// The number of parts of a tuple.
    const WIDTH: usize = 1;
    /// Whether it is or holds a Rust value that is not in the model.
    const OUTSIDE: bool = false;
    /// The class, if this is one.
    const CLASS: Option<&'static meta::Class> = None;

    fn describe() -> meta::Type;

    fn admits(any: &Any<'_>) -> bool;

    /// Completes a value that `admits` has let pass.
    fn adopt(any: Any<'_>) -> Any<'_> {
        any
    }

    fn export<'a, 'model>(
        value: Self::Value<'a>,
        cx: Cx<'a>,
        within: Within<'a, 'model>,
    ) -> Try<Self::Output<'model>>
    where
        Self: 'model;

    fn rust<'a>(_: &Self::Value<'a>, _: Cx<'a>) -> Try<Typed<'a, Self::Rust>> {
        Err(Reason::WrongType)
    }

    /// The object, unless `oclAsType` has fixed the class whose operations apply.
    #[inline]
    fn dynamic<'a>(_: &Self::Value<'a>, _: Cx<'a>) -> Option<Instance<'a>> {
        None
    }

    /// The value itself, if it is no collection.
    fn into_element(value: Self::Value<'_>) -> Option<ValueOf<'_, Self::Element>>;

    /// The value itself, if it is no collection.
    fn into_leaf(value: Self::Value<'_>) -> Option<ValueOf<'_, Self::Leaf>>;
}

pub type ValueOf<'a, T> = <T as Type>::Value<'a>;

/// Every type but `OclAny` and `OclVoid`, to which the rules for those two apply.
pub trait Proper: Type {}

/// A form in which values of type `T` last across a call.
pub trait Keeps<T: Type>: Sized {
    /// What a postcondition holds of it.
    type Lent<'k>: Copy
    where
        Self: 'k;

    fn freeze<'a>(value: T::Value<'a>, capture: Capture, cx: Cx<'a>) -> Try<Self>;

    fn lend(&self) -> Self::Lent<'_>;

    fn thaw<'a, 'k: 'a>(lent: Self::Lent<'k>, cx: Cx<'a>) -> Try<T::Value<'a>>
    where
        Self: 'k;
}

impl<T: Type> Keeps<T> for Frozen {
    type Lent<'k> = &'k Self;

    fn freeze<'a>(value: T::Value<'a>, capture: Capture, cx: Cx<'a>) -> Try<Self> {
        Self::of(&value.into_any(), capture, cx)
    }

    fn lend(&self) -> &Self {
        self
    }

    fn thaw<'a, 'k: 'a>(lent: &'k Self, cx: Cx<'a>) -> Try<T::Value<'a>>
    where
        Self: 'k,
    {
        Repr::from_any(lent.thaw(cx)?).ok_or(Reason::WrongType)
    }
}

/// A value that borrows nothing, and so is its own snapshot. It need never be in memory.
#[derive(Clone)]
pub struct Copied<V>(V);

impl<T: for<'a> Type<Value<'a> = V>, V: Copy> Keeps<T> for Copied<V> {
    type Lent<'k>
        = V
    where
        V: 'k;

    #[inline]
    fn freeze<'a>(value: T::Value<'a>, _: Capture, _: Cx<'a>) -> Try<Self> {
        Ok(Self(value))
    }

    #[inline]
    fn lend(&self) -> V {
        self.0
    }

    #[inline]
    fn thaw<'a, 'k: 'a>(lent: V, _: Cx<'a>) -> Try<T::Value<'a>>
    where
        V: 'k,
    {
        Ok(lent)
    }
}

/// The receiver of Rust methods for a type that has none.
pub struct NoMethods;

/// The items of `Type` that are the same for every type that is no collection.
macro_rules! single {
    () => {
        type Kind = $crate::types::kind::Single;
        type Element = Self;
        type Leaf = Self;
        type WithLeaf<L: Type> = L;

        #[inline]
        fn into_element(value: Self::Value<'_>) -> Option<Self::Value<'_>> {
            Some(value)
        }

        #[inline]
        fn into_leaf(value: Self::Value<'_>) -> Option<Self::Value<'_>> {
            Some(value)
        }
    };
}

/// The items of `Type` that are the same for every type that is neither a class, a collection nor
/// a tuple. `Rust` is the receiver of its methods.
macro_rules! simple {
    ($rust:ty) => {
        type Receivers = ($crate::types::names::Here, $crate::types::names::End);

        $crate::types::ocl_type::simple!($rust, with other receivers);
    };
    ($rust:ty, with other receivers) => {
        type Identified = $crate::types::Yes;
        type Aliases<D, Outer> = Outer;
        type Rust = $rust;

        $crate::types::ocl_type::single!();
    };
}

pub(crate) use {simple, single};
