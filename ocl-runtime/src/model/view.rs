//! Collections that read the model where it lies.

use core::marker::PhantomData;

use super::{Collection, CollectionOf, Reader};
use crate::{
    Reason,
    data::{Any, Coll, Store, sort_by_value},
    eval::{
        Cx, Drain, ElementOf, Expr, Flow, Operand, Res, Stop, Stored, Try, Undefined, Val,
        empty_if_allowed, finish,
    },
    meta::CollectionKind,
    types::{Flag, Kind},
};

/// Where the elements of a view come from.
pub(super) enum Source<'a, C: ?Sized> {
    Rust(&'a C, Cx<'a>),
    /// Snapshots of the elements.
    Restored(&'a [Option<Any<'a>>], Cx<'a>),
    Lacking(Undefined),
}

impl<C: ?Sized> Clone for Source<'_, C> {
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn clone(&self) -> Self {
        *self
    }
}

impl<C: ?Sized> Copy for Source<'_, C> {}

impl<'a, C: ?Sized> Source<'a, C> {
    pub(super) fn restore(snapshot: Res<Any<'a>>, cx: Cx<'a>) -> Self {
        match snapshot {
            Ok(Any::Collection(all)) => Self::Restored(cx.keep(all).items(), cx),
            Ok(_) => Self::Lacking(Reason::WrongType.into()),
            Err(undefined) => Self::Lacking(undefined),
        }
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn lack(self) -> Option<Undefined> {
        if let Self::Lacking(undefined) = self { Some(undefined) } else { None }
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn is_explained(self) -> bool {
        matches!(self, Self::Rust(_, cx) if cx.is_explaining())
    }

    /// Feeds `f` from one loop, so that its code is not repeated for each kind of source.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn each<I: Iterator, T: Expr<'a>>(
        self,
        fallible: bool,
        items: impl FnOnce(&'a C) -> I,
        read: impl Fn(I::Item, Cx<'a>) -> T,
        restore: impl Fn(Res<Any<'a>>, Cx<'a>) -> T,
        mut f: impl FnMut(T) -> Flow,
    ) -> Flow {
        let (mut rust, mut restored, cx) = match self {
            Self::Rust(collection, cx) => (Some(items(collection)), [].iter(), cx.loose()),
            Self::Restored(snapshots, cx) => (None, snapshots.iter(), cx),
            Self::Lacking(undefined) => {
                return Ok(empty_if_allowed::<crate::types::Bag<T::Type>>(undefined)?);
            }
        };
        let mut drain = Drain::default();
        loop {
            let item = match &mut rust {
                Some(items) => items.next().map(|item| read(item, cx)),
                None => {
                    restored.next().map(|item| restore(item.clone().ok_or(Undefined::Absent), cx))
                }
            };
            let Some(item) = item else { return drain.end() };
            if !fallible {
                f(item)?;
            } else if let Some(Undefined::Invalid(reason)) = item.undefined() {
                return Err(Stop::Failed(reason));
            } else {
                drain.feed(|| f(item))?;
            }
        }
    }
}

/// Visits a hash table in the order of `key`, so that an explanation names the same witness each time.
#[cold]
pub(super) fn each_in_order<'a, C: ?Sized, I: Iterator<Item: Copy>, K: Expr<'a>, T: Stored<'a>>(
    source: Source<'a, C>,
    items: impl FnOnce(&'a C) -> I,
    key: impl Fn(I::Item, Cx<'a>) -> K,
    read: impl Fn(I::Item, Cx<'a>) -> T,
    f: impl FnMut(T) -> Flow,
) -> Flow {
    let Source::Rust(_, cx) = source else { return Ok(()) };
    let sorted = |all| sort_by_value(items(all), |item| key(*item, cx).value().ok());
    source.each(true, sorted, read, Stored::restore, f)
}

/// The items of `Expr` that are the same for every view with a field `source`.
macro_rules! view_items {
    ($fallible:expr) => {
        type Kept = Self;

        #[cfg_attr(not(debug_assertions), inline(always))]
        fn keep(self) -> Self {
            self
        }

        #[cfg_attr(not(debug_assertions), inline(always))]
        fn undefined(&self) -> Option<Undefined> {
            let invalid = || finish(self.each::<false>(|_| Ok(()))).err().map(Undefined::Invalid);
            self.source.lack().or_else(|| if $fallible { invalid() } else { None })
        }

        #[inline]
        fn value(self) -> Res<$crate::eval::ValueOf<'a, Self::Type>> {
            self.source
                .lack()
                .map_or_else(|| Val::<Self::Type>::of_collection(self.collection()).0, Err)
        }
    };
}

pub(super) use view_items;

/// A Rust collection whose elements `R` reads.
pub struct View<'a, C: ?Sized, R> {
    source: Source<'a, C>,
    reader: PhantomData<R>,
}

impl<C: ?Sized, R> Clone for View<'_, C, R> {
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn clone(&self) -> Self {
        Self { source: self.source, reader: PhantomData }
    }
}

impl<'a, C: ?Sized, R> View<'a, C, R> {
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn new(collection: &'a C, cx: Cx<'a>) -> Self {
        Self { source: Source::Rust(collection, cx), reader: PhantomData }
    }
}

impl<'a, C: Collection + ?Sized, R: Reader<C::Item> + 'a> Expr<'a> for View<'a, C, R> {
    type Type = CollectionOf<C, R::Type>;
    type Item = R::Out<'a>;
    type Anchored = R::Shared;
    view_items!(R::FALLIBLE);

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn each<const EXACT: bool>(&self, f: impl FnMut(Self::Item) -> Flow) -> Flow {
        if C::SCRAMBLED && self.source.is_explained() {
            return each_in_order(self.source, C::items, |item, cx| R::read(item, cx), R::read, f);
        }
        self.source.each(R::FALLIBLE, C::items, R::read, Stored::restore, f)
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn known_size(&self) -> Option<u128> {
        match self.source {
            Source::Rust(collection, _) if !R::FALLIBLE => {
                let (least, most) = collection.items().size_hint();
                (most == Some(least)).then_some(least as u128)
            }
            _ => None,
        }
    }

    /// Only a hint, so it may go by the name of the iterator; that also finds a user's wrapped `Vec`.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn has_direct_access(&self) -> bool {
        let Source::Rust(collection, _) = self.source else { return false };
        let iterator = core::any::type_name_of_val(&collection.items());
        !R::FALLIBLE && iterator.starts_with("core::slice::iter::Iter<")
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn nth(&self, position: u128) -> Try<Option<Self::Item>> {
        match (self.source, usize::try_from(position)) {
            (Source::Rust(collection, cx), Ok(position))
                if !(R::FALLIBLE || C::SCRAMBLED && cx.is_explaining()) =>
            {
                Ok(collection.items().nth(position).map(|item| R::read(item, cx.loose())))
            }
            _ => crate::eval::nth_by_visiting(self, position),
        }
    }
}

impl<'a, C: Collection + ?Sized, R: Reader<C::Item> + 'a> Stored<'a> for View<'a, C, R> {
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn lacking(undefined: Undefined) -> Self {
        Self { source: Source::Lacking(undefined), reader: PhantomData }
    }

    fn snapshot(self) -> Res<Any<'a>> {
        self.source.lack().map_or(Ok(()), Err)?;
        let mut store = Store::default();
        finish(self.each::<true>(|item| Ok(store.push(item.snapshot().nullable()?)?)))?;
        Ok(Any::Collection(Coll::new(self.kind(), store)))
    }

    fn restore(snapshot: Res<Any<'a>>, cx: Cx<'a>) -> Self {
        Self { source: Source::restore(snapshot, cx), reader: PhantomData }
    }
}

/// The elements of `E` as a collection of kind `K`, each once if that kind asks for it.
pub struct Distinct<K, E>(E, PhantomData<K>);

impl<K, E: Clone> Clone for Distinct<K, E> {
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn clone(&self) -> Self {
        Self::new(self.0.clone())
    }
}

impl<K, E> Distinct<K, E> {
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn new(elements: E) -> Self {
        Self(elements, PhantomData)
    }

    pub(super) fn into_stored(self) -> E {
        self.0
    }
}

impl<'a, K: Kind, E: Expr<'a>> Expr<'a> for Distinct<K, E> {
    type Type = K::Of<ElementOf<'a, E>>;
    type Item = E::Item;
    type Kept = Self;
    type Anchored = E::Anchored;

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn each<const EXACT: bool>(&self, mut f: impl FnMut(E::Item) -> Flow) -> Flow {
        let mut seen = Store::default();
        self.0.each::<EXACT>(|item| {
            if EXACT && K::Unique::VALUE && seen.insert(item.clone().value().nullable()?)?.is_some()
            {
                return Ok(());
            }
            f(item)
        })
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn keep(self) -> Self {
        self
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn known_size(&self) -> Option<u128> {
        self.0.known_size().filter(|&size| size < 2 || !K::Unique::VALUE)
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn undefined(&self) -> Option<Undefined> {
        self.0.undefined()
    }

    fn value(self) -> Res<crate::eval::ValueOf<'a, Self::Type>> {
        self.undefined().map_or_else(|| Val::<Self::Type>::of_collection(self.collection()).0, Err)
    }
}

impl<'a, K: Kind, E: Stored<'a>> Stored<'a> for Distinct<K, E> {
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn lacking(undefined: Undefined) -> Self {
        Self::new(E::lacking(undefined))
    }

    fn snapshot(self) -> Res<Any<'a>> {
        match self.0.snapshot()? {
            Any::Collection(all) => {
                Ok(Any::Collection(all.into_kind(CollectionKind::Sequence)?.into_kind(K::KIND)?))
            }
            other => Ok(other),
        }
    }

    fn restore(snapshot: Res<Any<'a>>, cx: Cx<'a>) -> Self {
        Self::new(E::restore(snapshot, cx))
    }
}
