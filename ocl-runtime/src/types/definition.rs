//! What evaluation needs to know of a type.

use super::{Flag, Kind};
use crate::{
    data::{Any, Capture, Coll, Data, Frozen, Instance},
    eval::{Cx, Flow, List, Table, Try, Val},
    meta::{self, CollectionKind},
    rules::Comparable,
};

/// An OCL type.
pub trait Type: Comparable<Self> + Sized {
    type Value<'a>: Data<'a>
    where
        Self: 'a;
    /// What `ocl!` returns.
    type Output<'a>
    where
        Self: 'a;
    /// What a snapshot keeps.
    type Old: Clone + Send + Sync;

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

    type Names<D, Outer: Table>: Table;
    /// The receiver of Rust methods.
    type Rust: ?Sized;
    /// How to select the value as each of its classes, most specific first.
    type Receivers: List;

    /// Whether `recover` knows a value of this type when it sees one.
    const RECOVERABLE: bool;

    /// Whether no value of this type is or holds an object.
    const NEVER_OBJECTS: bool = false;

    /// The class, if this is one.
    const CLASS: Option<&'static meta::Class> = None;

    fn describe() -> meta::Type;

    fn recover<'a>(any: Any<'a>) -> Option<Self::Value<'a>>
    where
        Self: 'a;

    fn export<'a>(value: Self::Value<'a>, cx: Cx<'a>) -> Try<Self::Output<'a>>
    where
        Self: 'a;

    fn freeze<'a>(value: Self::Value<'a>, capture: Capture) -> Try<Self::Old>
    where
        Self: 'a;

    fn thaw<'a>(old: &'a Self::Old, cx: Cx<'a>) -> Try<Self::Value<'a>>
    where
        Self: 'a;

    fn rust<'a>(value: &Self::Value<'a>) -> Try<&'a Self::Rust>
    where
        Self: 'a;

    /// The object and this class, if the object may be of a subclass that redefines operations.
    fn dynamic<'a>(value: &Self::Value<'a>) -> Option<(Instance<'a>, &'static meta::Class)>
    where
        Self: 'a;

    fn as_collection<'a, 'v>(value: &'v Self::Value<'a>) -> Option<&'v Coll<Element<'a, Self>>>
    where
        Self: 'a;

    /// The value itself, if it is no collection.
    fn into_leaf<'a>(value: Self::Value<'a>) -> Option<<Self::Leaf as Type>::Value<'a>>
    where
        Self: 'a;

    fn into_collection<'a>(value: Self::Value<'a>) -> Try<Coll<Element<'a, Self>>>
    where
        Self: 'a;

    fn from_collection<'a>(collection: Coll<Element<'a, Self>>) -> Option<Self::Value<'a>>
    where
        Self: 'a;

    fn each<'a>(value: &Self::Value<'a>, f: impl FnMut(Option<Element<'a, Self>>) -> Flow) -> Flow
    where
        Self: 'a;

    fn leaves<'a>(
        value: &Self::Value<'a>,
        ordered: bool,
        f: &mut impl FnMut(Val<'a, Self::Leaf>) -> Flow,
    ) -> Flow
    where
        Self: 'a;

    fn map_leaves<'a, L: Type + 'a>(
        value: Self::Value<'a>,
        f: &impl Fn(<Self::Leaf as Type>::Value<'a>) -> Try<L::Value<'a>>,
    ) -> Try<<Self::WithLeaf<L> as Type>::Value<'a>>
    where
        Self: 'a;
}

pub type Element<'a, T> = <<T as Type>::Element as Type>::Value<'a>;

/// Every type but `OclAny` and `OclVoid`, to which the rules for those two apply.
pub trait Proper: Type {}

/// How the values of a type that is no collection are kept across a call.
pub trait Keeps<'a, V> {
    fn freeze(value: V, capture: Capture) -> Try<Self>
    where
        Self: Sized;

    fn thaw(&'a self, cx: Cx<'a>, recover: fn(Any<'a>) -> Option<V>) -> Try<V>;
}

impl<'a, V: Data<'a>> Keeps<'a, V> for Frozen {
    fn freeze(value: V, capture: Capture) -> Try<Self> {
        Self::of(&value.into_any(), capture)
    }

    fn thaw(&'a self, cx: Cx<'a>, recover: fn(Any<'a>) -> Option<V>) -> Try<V> {
        recover(self.thaw(cx)?).ok_or(crate::Reason::WrongType)
    }
}

/// A value that borrows nothing, and so is its own snapshot.
#[derive(Clone)]
pub struct Copied<V>(V);

impl<'a, V: Copy> Keeps<'a, V> for Copied<V> {
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn freeze(value: V, _: Capture) -> Try<Self> {
        Ok(Self(value))
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn thaw(&'a self, _: Cx<'a>, _: fn(Any<'a>) -> Option<V>) -> Try<V> {
        Ok(self.0)
    }
}

/// The items of `Type` that are the same for every type that is no collection.
macro_rules! single {
    () => {
        $crate::types::single!($crate::types::Single);

        #[cfg_attr(not(debug_assertions), inline(always))]
        fn leaves<'a>(
            value: &Self::Value<'a>,
            _: bool,
            f: &mut impl FnMut($crate::eval::Val<'a, Self>) -> $crate::eval::Flow,
        ) -> $crate::eval::Flow
        where
            Self: 'a,
        {
            f($crate::eval::Val::of_element(Some(value).cloned()))
        }
    };
    ($kind:ty) => {
        type Kind = $kind;
        type Element = Self;
        type Leaf = Self;
        type WithLeaf<L: Type> = L;

        $crate::types::keeps!();

        #[cfg_attr(not(debug_assertions), inline(always))]
        fn as_collection<'a, 'v>(
            _: &'v Self::Value<'a>,
        ) -> Option<&'v $crate::data::Coll<Self::Value<'a>>>
        where
            Self: 'a,
        {
            None
        }

        #[cfg_attr(not(debug_assertions), inline(always))]
        fn into_leaf<'a>(value: Self::Value<'a>) -> Option<Self::Value<'a>>
        where
            Self: 'a,
        {
            Some(value)
        }

        fn into_collection<'a>(value: Self::Value<'a>) -> Try<$crate::data::Coll<Self::Value<'a>>>
        where
            Self: 'a,
        {
            $crate::types::set_of(value)
        }

        fn from_collection<'a>(_: $crate::data::Coll<Self::Value<'a>>) -> Option<Self::Value<'a>>
        where
            Self: 'a,
        {
            None
        }

        #[cfg_attr(not(debug_assertions), inline(always))]
        fn each<'a>(
            value: &Self::Value<'a>,
            mut f: impl FnMut(Option<Self::Value<'a>>) -> $crate::eval::Flow,
        ) -> $crate::eval::Flow
        where
            Self: 'a,
        {
            f(Some(value).cloned())
        }

        #[cfg_attr(not(debug_assertions), inline(always))]
        fn map_leaves<'a, L: Type + 'a>(
            value: Self::Value<'a>,
            f: &impl Fn(Self::Value<'a>) -> Try<L::Value<'a>>,
        ) -> Try<L::Value<'a>>
        where
            Self: 'a,
        {
            f(value)
        }
    };
}

/// `freeze` and `thaw`, as `Old` does them.
macro_rules! keeps {
    () => {
        #[cfg_attr(not(debug_assertions), inline(always))]
        fn freeze<'a>(value: Self::Value<'a>, capture: $crate::data::Capture) -> Try<Self::Old>
        where
            Self: 'a,
        {
            $crate::types::Keeps::<'a, _>::freeze(value, capture)
        }

        #[cfg_attr(not(debug_assertions), inline(always))]
        fn thaw<'a>(old: &'a Self::Old, cx: Cx<'a>) -> Try<Self::Value<'a>>
        where
            Self: 'a,
        {
            $crate::types::Keeps::thaw(old, cx, Self::recover)
        }
    };
}

/// The items of `Type` for a type that is no class: it has one receiver and no subclasses.
macro_rules! classless {
    () => {
        type Rust = $crate::eval::NoMethods;

        $crate::types::classless!(with methods);

        fn rust<'a>(_: &Self::Value<'a>) -> Try<&'a Self::Rust>
        where
            Self: 'a,
        {
            Ok(&$crate::eval::NoMethods)
        }
    };
    (with methods) => {
        type Receivers = ($crate::eval::Here, $crate::eval::End);

        #[cfg_attr(not(debug_assertions), inline(always))]
        fn dynamic<'a>(_: &Self::Value<'a>) -> Option<($crate::data::Instance<'a>, &'static meta::Class)>
        where
            Self: 'a,
        {
            None
        }
    };
}

pub(crate) use {classless, keeps, single};

pub fn set_of<'a, V: Data<'a>>(value: V) -> Try<Coll<V>> {
    Coll::of(CollectionKind::Set, [Some(value)])
}
