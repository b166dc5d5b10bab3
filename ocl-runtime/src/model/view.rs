//! Collections that read the model where it lies.

use alloc::vec::Vec;
use core::{marker::PhantomData, ptr};

use super::{Collection, collections::CollectionOf, reader::Reader, scrambled::Items};
use crate::{
    Reason,
    context::{Cx, Way},
    expr::{Expr, Stored, empty_if_allowed, nth_by_visiting},
    meta::{Class, CollectionKind},
    outcome::{Drain, Flow, Res, Stop, Try, Undefined, finish, nullable},
    report::Segment,
    scope::number_of_parts,
    types::{Kind, Type, Val},
    value::{Any, Builder, Coll},
};

/// Where the elements of a view come from.
pub(super) enum Source<'a, C: ?Sized> {
    Rust(&'a C, Way),
    /// Snapshots of the elements.
    Restored(&'a Coll<'a>),
    Lacking(Undefined),
}

impl<C: ?Sized> Clone for Source<'_, C> {
    #[inline]
    fn clone(&self) -> Self {
        *self
    }
}

impl<C: ?Sized> Copy for Source<'_, C> {}

impl<'a, C: ?Sized> Source<'a, C> {
    pub(super) fn restore(snapshot: Res<Any<'a>>, cx: Cx<'a>) -> Self {
        match keep_elements(snapshot, cx) {
            Ok(all) => Self::Restored(all),
            Err(undefined) => Self::Lacking(undefined),
        }
    }

    #[inline]
    pub(super) fn lack(self) -> Option<Undefined> {
        if let Self::Lacking(undefined) = self { Some(undefined) } else { None }
    }
}

fn keep_elements<'a>(snapshot: Res<Any<'a>>, cx: Cx<'a>) -> Res<&'a Coll<'a>> {
    let Any::Collection(all) = snapshot? else { return Err(Reason::WrongType.into()) };
    Ok(cx.arena.keep(all))
}

/// The snapshot at `next`, which moves on.
#[cold]
pub(super) fn next_restored<'a>(all: &Coll<'a>, next: &mut usize) -> Option<Res<Any<'a>>> {
    *next += 1;
    (*next <= all.len()).then(|| all.at(*next - 1).ok_or(Undefined::Absent))
}

/// Hands an element to `f`. After one that is `FALLIBLE`, an invalid one may still come.
#[cfg_attr(not(debug_assertions), inline(always))]
pub(super) fn feed<'a, T: Expr<'a>>(
    fallible: bool,
    item: T,
    drain: &mut Drain,
    cx: Cx<'a>,
    f: &mut impl FnMut(T) -> Flow,
) -> Flow {
    if fallible && let Some(Undefined::Invalid(reason)) = item.undefined(cx) {
        return Err(Stop::Failed(reason));
    }
    let answer = if drain.done { Err(Stop::Done) } else { f(item) };
    if fallible { drain.fed(answer) } else { answer }
}

/// Whether the items lie side by side. It goes by the iterator, which also finds a user's wrapped `Vec`.
#[inline]
pub(super) fn is_slice<T, I>(_: &I) -> bool {
    typeid::of::<I>() == typeid::of::<core::slice::Iter<'_, T>>()
}

/// The ways to the objects in a collection. Where the scope lists them side by side, one search
/// finds the numbers of all, and a step from each is then as short as from any listed object.
struct Numbering {
    next: Way,
    is_listed: bool,
}

impl Numbering {
    #[inline]
    fn of(way: Way) -> Self {
        Self { next: way, is_listed: false }
    }

    #[inline]
    fn find<'a, T: 'a>(
        mut items: impl Iterator<Item = &'a T>,
        class: Option<&'static Class>,
        cx: Cx<'a>,
    ) -> Self {
        let (count, way) = (items.size_hint().0, cx.way);
        if cx.state().has_scope.get()
            && !way.is(Way::INDIRECT)
            && is_slice::<T, _>(&items)
            && let (Some(first), Some(class)) = (items.next(), class)
            && let Some(number) =
                number_of_parts(way, (ptr::from_ref(first).addr(), class), count, cx)
        {
            return Self { next: way.numbered(number as usize).with(Way::LISTED), is_listed: true };
        }
        Self::of(way)
    }

    #[inline]
    fn next(&mut self) -> Way {
        let way = self.next;
        self.next = way.later(self.is_listed.into());
        way
    }
}

/// The items of `Expr` that are the same for every view with a field `source`.
macro_rules! view_items {
    ($fallible:expr) => {
        type Kept = Self;

        #[inline]
        fn keep(self, _: Cx<'a>) -> Self {
            self
        }

        #[inline]
        fn undefined(&self, cx: Cx<'a>) -> Option<Undefined> {
            match self.source.lack() {
                None if const { $fallible } => {
                    finish(self.each(false, cx, |_| Ok(()))).err().map(Undefined::Invalid)
                }
                lack => lack,
            }
        }

        #[inline]
        fn val(self, cx: Cx<'a>) -> Val<'a, Self::Type> {
            match self.source.lack() {
                Some(undefined) => Val(Err(undefined)),
                None => Val::of_collection(self.collection(cx)),
            }
        }
    };
}

pub(super) use view_items;

/// A Rust collection whose elements `R` reads.
pub struct View<'a, C: ?Sized, R> {
    source: Source<'a, C>,
    reader: PhantomData<fn() -> R>,
}

impl<C: ?Sized, R> Clone for View<'_, C, R> {
    #[inline]
    fn clone(&self) -> Self {
        Self { source: self.source, reader: PhantomData }
    }
}

impl<'a, C: ?Sized, R> View<'a, C, R> {
    #[inline]
    pub(super) fn new(collection: &'a C, cx: Cx<'a>) -> Self {
        Self { source: Source::Rust(collection, cx.way), reader: PhantomData }
    }
}

impl<'a, C: Collection + ?Sized, R: Reader<C::Item>> Expr<'a> for View<'a, C, R> {
    type Type = CollectionOf<C, R::Type>;
    type Item = R::Out<'a>;
    type StaysPut = R::Shared;

    const HAS_SEGMENTS: bool = true;

    view_items!(R::TRAITS.fallible);

    fn segments(&self, positions: &[usize], _: Cx<'a>) -> Vec<Segment> {
        Segment::indices(positions)
    }

    /// One loop feeds `f`, so that its code is not repeated for each kind of source.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn each(&self, _: bool, cx: Cx<'a>, mut f: impl FnMut(Self::Item) -> Flow) -> Flow {
        let (mut items, at) = match self.source {
            Source::Rust(collection, way) => (Some(collection.items()), cx.at(way)),
            Source::Restored(_) => (None, cx),
            Source::Lacking(undefined) => return empty_if_allowed(undefined, true),
        };
        let (mut drain, mut next) = (Drain::default(), 0);
        let mut numbering = Numbering::of(at.way);
        if const { R::IS_LINKED }
            && let Source::Rust(collection, _) = self.source
        {
            numbering = Numbering::find(collection.items(), R::Type::CLASS, at);
        }
        if const { C::SCRAMBLED }
            && let Some(items) = items.take()
        {
            let mut items = match cx.state().explaining.get() {
                true => Items::sorted(items, |item| R::read(item, at).val(cx).into_any(), cx),
                false => Items::Stored(items),
            };
            while let Some(item) = items.next() {
                feed(R::TRAITS.fallible, R::read(item, at), &mut drain, cx, &mut f)?;
            }
            return drain.end(Ok(()));
        }
        loop {
            let item = match (&mut items, self.source) {
                (Some(items), _) => match items.next() {
                    Some(item) if const { R::IS_LINKED } => {
                        R::read_listed(item, cx.at(numbering.next()))
                    }
                    Some(item) => R::read(item, at),
                    None => return drain.end(Ok(())),
                },
                (None, Source::Restored(all)) if let Some(kept) = next_restored(all, &mut next) => {
                    Stored::restore(kept, cx)
                }
                _ => return drain.end(Ok(())),
            };
            feed(R::TRAITS.fallible, item, &mut drain, cx, &mut f)?;
        }
    }

    #[inline]
    fn known_size(&self) -> Option<u128> {
        match self.source {
            Source::Rust(collection, _) if const { !R::TRAITS.fallible } => {
                match collection.items().size_hint() {
                    (least, Some(most)) if most == least => Some(least as u128),
                    _ => None,
                }
            }
            _ => None,
        }
    }

    #[inline]
    fn has_direct_access(&self) -> bool {
        let Source::Rust(collection, _) = self.source else { return false };
        !R::TRAITS.fallible && is_slice::<C::Item, _>(&collection.items())
    }

    #[inline]
    fn nth(&self, position: u128, cx: Cx<'a>) -> Try<Option<Self::Item>> {
        match (self.source, usize::try_from(position)) {
            (Source::Rust(collection, way), Ok(position))
                if !(R::TRAITS.fallible || C::SCRAMBLED && cx.state().explaining.get()) =>
            {
                Ok(collection.items().nth(position).map(|item| R::read(item, cx.at(way))))
            }
            _ => nth_by_visiting(self, position, cx),
        }
    }
}

impl<'a, C: Collection + ?Sized, R: Reader<C::Item>> Stored<'a> for View<'a, C, R> {
    #[inline]
    fn lacking(undefined: Undefined) -> Self {
        Self { source: Source::Lacking(undefined), reader: PhantomData }
    }

    fn snapshot(self, cx: Cx<'a>) -> Res<Any<'a>> {
        let kind = <Self::Type as Type>::Kind::KIND;
        match self.source {
            Source::Lacking(undefined) => Err(undefined),
            Source::Restored(all) => gathered_again(kind, all, cx),
            Source::Rust(..) if const { C::SCRAMBLED } => {
                gathered(kind, &|add| self.each(true, cx, |item| add(item.snapshot(cx))), cx)
            }
            // Every field has a snapshot, and this loop is less to compile than `each`.
            Source::Rust(collection, way) => {
                let mut built = Builder::new(cx);
                for item in collection.items() {
                    gather(&mut built, R::read(item, cx.at(way)).snapshot(cx))?;
                }
                Ok(Any::Collection(built.finish(kind)))
            }
        }
    }

    fn restore(snapshot: Res<Any<'a>>, cx: Cx<'a>) -> Self {
        Self { source: Source::restore(snapshot, cx), reader: PhantomData }
    }
}

/// Gives each element of a collection to its argument.
type Elements<'e, 'a> = &'e dyn Fn(&mut dyn FnMut(Res<Any<'a>>) -> Flow) -> Flow;

fn gather<'a>(built: &mut Builder<'a>, element: Res<Any<'a>>) -> Try<()> {
    built.add(nullable(element)?, false).map(drop)
}

fn gathered_again<'a>(kind: CollectionKind, all: &Coll<'a>, cx: Cx<'a>) -> Res<Any<'a>> {
    gathered(kind, &|add| all.iter().try_for_each(|it| add(it.ok_or(Undefined::Null))), cx)
}

/// The collection of these elements.
fn gathered<'a>(kind: CollectionKind, each: Elements<'_, 'a>, cx: Cx<'a>) -> Res<Any<'a>> {
    let mut built = Builder::new(cx);
    finish(each(&mut |element| Ok(gather(&mut built, element)?)))?;
    Ok(Any::Collection(built.finish(kind)))
}
