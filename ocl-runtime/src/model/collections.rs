//! Rust's collections and tuples.

use alloc::{
    collections::{BTreeSet, BinaryHeap, LinkedList, VecDeque},
    vec::Vec,
};

use super::OclModel;
use crate::{
    data::{Coll, Store, sort_by_value},
    eval::{Cx, Expr, Flow, Operand, Val},
    meta::CollectionKind,
    report::Segment,
    types::{self, Bag, Kind, No, Part, Sequence, Set, Tuple, part_names},
    validate::{Visitor, Walker},
};

/// A Rust collection that OCL can iterate.
///
/// Implement it for a collection of your own, and derive `OclModel` with `#[ocl(collection)]`.
///
/// ```
/// use ocl_runtime::{Collection, prelude::*, types::OclSequence};
///
/// #[derive(OclModel)]
/// #[ocl(collection)]
/// struct NonEmpty<T> { first: T, rest: Vec<T> }
///
/// impl<T> Collection for NonEmpty<T> {
///     type Item = T;
///     type Kind = OclSequence<T>;
///
///     fn items(&self) -> impl Iterator<Item = &Self::Item> {
///         std::iter::once(&self.first).chain(&self.rest)
///     }
/// }
///
/// let scores = NonEmpty { first: 1_u8, rest: vec![2, 3] };
/// assert_eq!(ocl!(scores; scores->sum()).defined(), Some(6));
/// ```
pub trait Collection {
    /// The type of the elements.
    type Item;
    /// `OclSet`, `OclBag`, `OclSequence` or `OclOrderedSet` of `Item`, from [`types`].
    type Kind: KindName;

    /// Whether the order of `items` differs from run to run; reports then sort by id.
    #[doc(hidden)]
    const SCRAMBLED: bool = false;

    /// The elements, in order if they have one. A set yields none twice.
    ///
    /// An exact `size_hint` makes `size` take constant time.
    fn items(&self) -> impl Iterator<Item = &Self::Item>;
}

/// One of the four concrete collection types, whatever its elements.
pub trait KindName {
    type Kind: Kind;
}

impl<T> KindName for Set<T> {
    type Kind = types::SetKind;
}

impl<T> KindName for Bag<T> {
    type Kind = types::BagKind;
}

impl<T> KindName for Sequence<T> {
    type Kind = types::SequenceKind;
}

impl<T> KindName for types::OrderedSet<T> {
    type Kind = types::OrderedSetKind;
}

/// The OCL type of collection `C` with elements of OCL type `T`.
pub type CollectionOf<C, T> = <<<C as Collection>::Kind as KindName>::Kind as Kind>::Of<T>;

#[cfg_attr(not(debug_assertions), inline(always))]
pub fn walk_items<'a, C, V>(collection: &'a C, cx: Cx<'a>, walker: &mut Walker<'a, V>) -> Flow
where
    C: Collection<Item: OclModel> + ?Sized,
    V: Visitor<'a>,
{
    if !C::Item::HAS_OBJECTS {
        return Ok(());
    }
    let (cx, sorted) = (cx.loose(), C::SCRAMBLED && walker.has_paths());
    if sorted {
        let mut items = in_order(collection.items().enumerate(), |entry| entry.1, cx);
        return items.try_for_each(|(index, item)| walk_item(index, item, cx, walker));
    }
    for (index, item) in collection.items().enumerate() {
        walk_item(index, item, cx, walker)?;
    }
    Ok(())
}

#[cfg_attr(not(debug_assertions), inline(always))]
fn walk_item<'a, T: OclModel, V: Visitor<'a>>(
    index: usize,
    item: &'a T,
    cx: Cx<'a>,
    walker: &mut Walker<'a, V>,
) -> Flow {
    walker.step(
        |_| Segment::Index(index),
        #[cfg_attr(not(debug_assertions), inline(always))]
        |walker| item.ocl_walk(cx, walker),
    )
}

/// Sorts by the OCL value of `key`, so that a report is the same in every run.
pub(super) fn in_order<'a, T, K: OclModel + 'a>(
    entries: impl Iterator<Item = T>,
    key: impl Fn(&T) -> &'a K,
    cx: Cx<'a>,
) -> impl Iterator<Item = T> {
    sort_by_value(entries, move |entry| key(entry).ocl_read(cx).value().ok())
}

/// The items of `OclModel` for a type that implements `Collection`.
#[doc(hidden)]
#[macro_export]
macro_rules! __ocl_collection {
    ($item:ty) => {
        type Type = $crate::__private::CollectionOf<Self, <$item as $crate::OclModel>::Type>;
        type Out<'ocl>
            = $crate::__private::View<'ocl, Self, $crate::__private::Natural>
        where
            Self: 'ocl;
        type Shared = <$item as $crate::OclModel>::Shared;
        const FALLIBLE: bool = <$item as $crate::OclModel>::FALLIBLE;
        const HAS_OBJECTS: bool = <$item as $crate::OclModel>::HAS_OBJECTS;

        #[inline(always)]
        fn ocl_read<'ocl>(
            &'ocl self,
            cx: $crate::__private::Cx<'ocl>,
        ) -> <Self as $crate::OclModel>::Out<'ocl> {
            $crate::__private::View::new(self, cx)
        }

        #[inline(always)]
        fn ocl_walk<'ocl, OclVisitor: $crate::__private::Visitor<'ocl>>(
            &'ocl self,
            cx: $crate::__private::Cx<'ocl>,
            walker: &mut $crate::__private::Walker<'ocl, OclVisitor>,
        ) -> $crate::__private::Flow {
            $crate::__private::walk_items(self, cx, walker)
        }
    };
}

macro_rules! collections {
    ($($(#[$cfg:meta])* [$($generics:tt)*] $rust:ty: $kind:ident $(, $scrambled:literal)? $({ $($more:tt)* })?;)*) => {$(
        $(#[$cfg])*
        impl<T, $($generics)*> Collection for $rust {
            type Item = T;
            type Kind = types::$kind<T>;
            $(const SCRAMBLED: bool = $scrambled;)?

            #[cfg_attr(not(debug_assertions), inline(always))]
            fn items(&self) -> impl Iterator<Item = &Self::Item> {
                self.iter()
            }
        }

        $(#[$cfg])*
        #[diagnostic::do_not_recommend]
        impl<T: OclModel, $($generics)*> OclModel for $rust {
            __ocl_collection!(T);
            $($($more)*)?
        }
    )*};
}

collections! {
    [] Vec<T>: Sequence {
        /// Element by element, so that the objects of a `Vec<&T>` outlive the vector.
        fn ocl_read_owned<'a>(self, cx: Cx<'a>) -> Val<'a, Self::Type> where Self: 'a {
            if !<T::Shared as types::Flag>::VALUE {
                return cx.keep(self).ocl_read(cx.guarded()).into_val();
            }
            Val::attempt(|| {
                let mut store = Store::default();
                for item in self {
                    store.push(item.ocl_read_owned(cx).0.nullable()?)?;
                }
                Ok(Coll::new(CollectionKind::Sequence, store))
            })
        }

        fn ocl_retain(&self) -> Option<Self> {
            <T::Shared as types::Flag>::VALUE.then(|| self.iter().map(T::ocl_retain).collect())?
        }
    };
    [] [T]: Sequence;
    [const N: usize] [T; N]: Sequence;
    [] VecDeque<T>: Sequence;
    [] LinkedList<T>: Sequence;
    [] BinaryHeap<T>: Bag;
    [] BTreeSet<T>: Set;
    #[cfg(feature = "std")]
    [S] std::collections::HashSet<T, S>: Set, true;
    #[cfg(feature = "indexmap")]
    [S] indexmap::IndexSet<T, S>: OrderedSet;
}

#[cfg(feature = "smallvec")]
impl<A: smallvec::Array> Collection for smallvec::SmallVec<A> {
    type Item = A::Item;
    type Kind = Sequence<A::Item>;

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn items(&self) -> impl Iterator<Item = &A::Item> {
        self.iter()
    }
}

#[cfg(feature = "smallvec")]
#[diagnostic::do_not_recommend]
impl<A: smallvec::Array<Item: OclModel>> OclModel for smallvec::SmallVec<A> {
    __ocl_collection!(A::Item);
}

macro_rules! tuples {
    (@parts) => { () };
    (@parts $name:ident $T:ident $($rest:ident)*) => { (Part<part_names::$name, $T::Type>, tuples!(@parts $($rest)*)) };
    (@read $this:ident $cx:ident) => { types::no_parts() };
    (@read $this:ident $cx:ident $index:tt $($rest:tt)*) => {
        types::with_part($this.$index.ocl_read($cx.at_field(0, $index)), tuples!(@read $this $cx $($rest)*))
    };
    ($(($($index:tt $name:ident $T:ident),+))*) => {$(
        #[diagnostic::do_not_recommend]
        impl<$($T: OclModel),+> OclModel for ($($T,)+) {
            type Type = Tuple<tuples!(@parts $($name $T)+)>;
            type Out<'a> = Val<'a, Self::Type> where Self: 'a;
            type Shared = No;
            const FALLIBLE: bool = $($T::FALLIBLE)||+;
            const HAS_OBJECTS: bool = $($T::HAS_OBJECTS)||+;

            #[inline]
            fn ocl_read<'a>(&'a self, cx: Cx<'a>) -> Self::Out<'a> {
                tuples!(@read self cx $($index)+)
            }

            #[inline]
            fn ocl_walk<'a, V: Visitor<'a>>(&'a self, cx: Cx<'a>, walker: &mut Walker<'a, V>) -> Flow {
                $(walker.step(|_| Segment::Index($index), |walker| self.$index.ocl_walk(cx.at_field(0, $index), walker))?;)+
                Ok(())
            }

            fn ocl_key(value: &crate::data::Any<'_>) -> Option<Option<Self>> {
                let crate::data::Any::Tuple(parts) = value else { return None };
                let keys = ($($T::ocl_key(parts.get($index)?.1.as_ref()?)?,)+);
                Some((|| Some(($(keys.$index?,)+)))())
            }
        }
    )*};
}

tuples! {
    (0 _0 A)
    (0 _0 A, 1 _1 B)
    (0 _0 A, 1 _1 B, 2 _2 C)
    (0 _0 A, 1 _1 B, 2 _2 C, 3 _3 D)
    (0 _0 A, 1 _1 B, 2 _2 C, 3 _3 D, 4 _4 E)
    (0 _0 A, 1 _1 B, 2 _2 C, 3 _3 D, 4 _4 E, 5 _5 F)
    (0 _0 A, 1 _1 B, 2 _2 C, 3 _3 D, 4 _4 E, 5 _5 F, 6 _6 G)
    (0 _0 A, 1 _1 B, 2 _2 C, 3 _3 D, 4 _4 E, 5 _5 F, 6 _6 G, 7 _7 H)
}

/// A map whose keys or values are not in the model is still the Bag of its values.
macro_rules! maps {
    ($($(#[$cfg:meta])* [$($hasher:ident)?] $map:ty;)*) => {$(
        $(#[$cfg])*
        impl<K, V, $($hasher)?> Collection for $map {
            type Item = V;
            type Kind = Bag<V>;

            #[cfg_attr(not(debug_assertions), inline(always))]
            fn items(&self) -> impl Iterator<Item = &Self::Item> {
                self.values()
            }
        }
    )*};
}

maps! {
    [] alloc::collections::BTreeMap<K, V>;
    #[cfg(feature = "std")]
    [S] std::collections::HashMap<K, V, S>;
    #[cfg(feature = "indexmap")]
    [S] indexmap::IndexMap<K, V, S>;
}
