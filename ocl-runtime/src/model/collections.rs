//! Rust's collections.

use alloc::{
    collections::{BTreeSet, BinaryHeap, LinkedList, VecDeque},
    vec::Vec,
};
use core::{marker::PhantomData, num::NonZero};

use super::{
    OclModel,
    reader::{Reader, Traits, walk_erased},
    scrambled::in_order,
    view::View,
};
use crate::{
    context::{Cx, Way},
    expr::Expr,
    memory::Erased,
    meta::{self, CollectionKind},
    outcome::{Flow, nullable},
    report::Segment,
    types::{
        Flag, Kind, OclBag, OclOrderedSet, OclSequence, OclSet, Type, Val,
        kind::{BagKind, OrderedSetKind, SequenceKind, SetKind},
    },
    value::{Builder, Plain},
    walk::{Walk, Walker},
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

    /// `OclSet`, `OclBag`, `OclSequence` or `OclOrderedSet` of `Item`, from [`types`](crate::types).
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

macro_rules! kind_names {
    ($($name:ident $kind:ty),*) => {$(
        impl<T> KindName for $name<T> {
            type Kind = $kind;
        }
    )*};
}

kind_names!(OclSet SetKind, OclBag BagKind, OclSequence SequenceKind, OclOrderedSet OrderedSetKind);

/// The OCL type of collection `C` with elements of OCL type `T`.
pub type CollectionOf<C, T> = <<<C as Collection>::Kind as KindName>::Kind as Kind>::Of<T>;

/// Reads a collection whose elements `R` reads. `From` says where those come from.
pub struct Each<R, From = Anywhere>(PhantomData<fn(R, From)>);

/// A user's `Collection` impl may give any elements, and others each time.
pub struct Anywhere;
/// The elements are a part of the collection.
pub struct Inside;

/// A collection whose elements are known to come from `From`.
pub trait Origin<From>: Collection {
    const IS_INDIRECT: bool = false;

    /// The elements, if they lie side by side.
    #[inline]
    fn slice(&self) -> Option<&[Self::Item]> {
        None
    }

    /// The elements by value, if it is a `Vec`.
    fn into_vec(self) -> Result<Vec<Self::Item>, Self>
    where
        Self: Sized,
    {
        Err(self)
    }

    fn from_vec(_: Vec<Self::Item>) -> Option<Self>
    where
        Self: Sized,
    {
        None
    }
}

impl<C: Collection + ?Sized> Origin<Anywhere> for C {
    const IS_INDIRECT: bool = true;
}

#[inline]
fn for_elements<C: Origin<From> + ?Sized, From>(cx: Cx<'_>) -> Cx<'_> {
    if C::IS_INDIRECT { cx.at(cx.way.loose().with(Way::INDIRECT)) } else { cx.at(cx.way.inward()) }
}

impl<C: Origin<From> + ?Sized, R: Reader<C::Item>, From> Reader<C> for Each<R, From> {
    type Type = CollectionOf<C, R::Type>;
    type Out<'a>
        = View<'a, C, R>
    where
        C: 'a;
    type Shared = R::Shared;

    const TRAITS: Traits =
        R::TRAITS.in_a_whole().or(Traits { changes: C::IS_INDIRECT, ..Traits::NONE });

    #[inline]
    fn read<'a>(collection: &'a C, cx: Cx<'a>) -> Self::Out<'a> {
        View::new(collection, for_elements::<C, From>(cx))
    }

    /// Element by element where it can, so that the objects of a `Vec<&T>` outlive the vector.
    fn read_owned<'a>(collection: C, cx: Cx<'a>) -> Val<'a, Self::Type>
    where
        C: Sized + 'a,
    {
        let items = if R::Shared::VALUE { collection.into_vec() } else { Err(collection) };
        let items = match items {
            Ok(items) => items,
            Err(whole) => return Self::read(cx.arena.keep(whole), cx.guarded()).val(cx),
        };
        let mut built = Builder::new(cx);
        let added = items.into_iter().try_for_each(|item| {
            built.add(nullable(R::read_owned(item, cx).into_any())?, false).map(drop)
        });
        Val::of_collection(added.map(|()| built.finish(CollectionKind::Sequence)))
    }

    #[inline]
    fn walk<'a>(collection: &'a C, cx: Cx<'a>, walker: &mut Walker<'a, '_>) -> Flow {
        if const { !R::TRAITS.objects } {
            return Ok(());
        }
        if Self::is_empty(collection) { Ok(()) } else { Self::walk_items(collection, cx, walker) }
    }

    #[inline]
    fn is_empty(collection: &C) -> bool {
        matches!(collection.slice(), Some([]))
    }

    fn classes(f: &mut dyn FnMut(&'static meta::Class)) {
        R::classes(f);
    }

    #[inline]
    fn plain_keys<'a>(collection: &'a C, f: &mut impl FnMut(Plain<'a>)) -> bool {
        let is_flat =
            const { !C::IS_INDIRECT && !R::TRAITS.optional && !<R::Type as Type>::Kind::MANY };
        if is_flat {
            for item in collection.items() {
                if !R::plain_keys(item, f) {
                    return false;
                }
            }
        }
        is_flat
    }

    fn retain(collection: &C) -> Option<C>
    where
        C: Sized,
    {
        if R::Shared::VALUE {
            C::from_vec(collection.items().map(R::retain).collect::<Option<_>>()?)
        } else {
            None
        }
    }
}

impl<R, From> Each<R, From> {
    /// It is apart from `walk`, so that the leaves of a tree cost no call.
    #[inline(never)]
    fn walk_items<'a, C: Origin<From> + ?Sized>(
        collection: &'a C,
        cx: Cx<'a>,
        walker: &mut Walker<'a, '_>,
    ) -> Flow
    where
        R: Reader<C::Item>,
    {
        let (cx, items) = (for_elements::<C, From>(cx).loose(), collection.items());
        if const { R::IS_INLINE }
            && walker.wants().neighbours
            && let Some(all) = collection.slice()
            && let Some(all) = R::neighbours(all)
        {
            return walker.found_all(all, cx);
        }
        if !walker.wants().paths {
            for item in items {
                R::walk(item, cx, walker)?;
            }
            return Ok(());
        }
        if const { C::SCRAMBLED } {
            let items: Vec<_> = items.collect();
            let mut order =
                in_order(items.iter().map(|item| R::read(item, cx).val(cx).into_any()), cx)
                    .into_iter();
            let next = &mut |_| order.next().map(|at| (at, Erased::new(items[at]), 0));
            return walk_with_paths(next, 0, walk_erased::<C::Item, R>, cx, walker);
        }
        let (slice, mut items, mut count) = (collection.slice(), items, 0);
        let stride = match slice {
            Some(_) if R::IS_INLINE => size_of::<C::Item>(),
            _ => 0,
        };
        let next = &mut |skipped: usize| {
            let at = skipped.saturating_add(count);
            let item = match slice {
                Some(all) if at < all.len() => &all[at],
                None if let Some(item) = items.next() => item,
                _ => return None,
            };
            count = at + 1;
            Some((at, Erased::new(item), item as *const C::Item as usize))
        };
        walk_with_paths(next, stride, walk_erased::<C::Item, R>, cx, walker)
    }
}

/// `next` skips so many elements, and gives one with its index and address. If they lie `stride`
/// bytes apart, and that is not zero, those in which nothing is sought are skipped.
fn walk_with_paths<'a>(
    next: &mut dyn FnMut(usize) -> Option<(usize, Erased<'a>, usize)>,
    stride: usize,
    walk: Walk<'a>,
    cx: Cx<'a>,
    walker: &mut Walker<'a, '_>,
) -> Flow {
    let mut unsought = 0;
    while let Some((index, item, address)) = next(unsought) {
        let gap = NonZero::new(stride).map_or(0, |stride| walker.gap_at(address) / stride);
        if gap == 0 {
            walker.step(&|_| Segment::Index(index), &mut |walker| walk(item, cx, walker))?;
        }
        unsought = gap.saturating_sub(1);
    }
    Ok(())
}

macro_rules! side_by_side {
    () => {
        #[inline]
        fn slice(&self) -> Option<&[Self::Item]> {
            Some(self)
        }
    };
}

macro_rules! collections {
    ($($(#[$cfg:meta])* [$($generics:tt)*] $rust:ty: $kind:ident<$item:ty> $(, $scrambled:literal)? $({ $($more:tt)* })?;)*) => {$(
        $(#[$cfg])*
        impl<$($generics)*> Collection for $rust {
            type Item = $item;
            type Kind = $kind<$item>;

            $(const SCRAMBLED: bool = $scrambled;)?

            #[inline]
            fn items(&self) -> impl Iterator<Item = &Self::Item> {
                self.iter()
            }
        }

        $(#[$cfg])*
        impl<$($generics)*> Origin<Inside> for $rust {
            $($($more)*)?
        }

        $(#[$cfg])*
        #[diagnostic::do_not_recommend]
        impl<$($generics)*> OclModel for $rust where $item: OclModel {
            type Reader = Each<<$item as OclModel>::Reader, Inside>;
        }
    )*};
}

collections! {
    [T] Vec<T>: OclSequence<T> {
        side_by_side!();

        fn into_vec(self) -> Result<Self, Self> {
            Ok(self)
        }

        fn from_vec(items: Self) -> Option<Self> {
            Some(items)
        }
    };
    [T] [T]: OclSequence<T> { side_by_side!(); };
    [T, const N: usize] [T; N]: OclSequence<T> { side_by_side!(); };
    [T] VecDeque<T>: OclSequence<T>;
    [T] LinkedList<T>: OclSequence<T>;
    [T] BinaryHeap<T>: OclBag<T>;
    [T] BTreeSet<T>: OclSet<T>;
    #[cfg(feature = "std")]
    [T, S] std::collections::HashSet<T, S>: OclSet<T>, true;
    #[cfg(feature = "indexmap")]
    [T, S] indexmap::IndexSet<T, S>: OclOrderedSet<T>;
    #[cfg(feature = "smallvec")]
    [A: smallvec::Array] smallvec::SmallVec<A>: OclSequence<A::Item> { side_by_side!(); };
}
