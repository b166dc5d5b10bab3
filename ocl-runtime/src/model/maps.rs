//! Reading and walking Rust's maps.

use alloc::{
    collections::BTreeMap,
    string::{String, ToString},
    vec::Vec,
};
use core::{fmt, marker::PhantomData};

use super::{
    Collection, ModelType, OclModel,
    qualified::Keyed,
    reader::{Reader, Traits, walk_erased},
    scrambled::Items,
    view::{Source, feed, next_restored, view_items},
};
use crate::{
    Reason,
    context::Cx,
    expr::{Expr, Stored, empty_if_allowed},
    memory::Erased,
    meta::{self, CollectionKind},
    outcome::{Drain, Flow, Res, Stop, Try, Undefined, finish, nullable},
    report::{HIDDEN, Segment},
    types::{OclBag, OclSet, Val, tuple::Pair},
    value::{self, Any, Brief, Builder, Element, Shown, Text, same},
    walk::Walker,
};

pub trait Map {
    type Key: OclModel;
    type Value;

    /// Whether the order of `entries` differs from run to run.
    const SCRAMBLED: bool;

    fn entries(&self) -> impl ExactSizeIterator<Item = (&Self::Key, &Self::Value)>;

    fn find(&self, key: &Self::Key) -> Option<&Self::Value>;
}

type KeyReader<M> = <<M as Map>::Key as OclModel>::Reader;
type Out<'a, T> = <<T as OclModel>::Reader as Reader<T>>::Out<'a>;

fn read_key<'a, M: Map>(key: &'a M::Key, cx: Cx<'a>) -> Res<Any<'a>> {
    KeyReader::<M>::read(key, cx).val(cx).into_any()
}

/// The step of a path to the value under `key`.
fn step_to<'a, M: Map>(key: &'a M::Key, secret: bool, cx: Cx<'a>) -> Segment {
    key_segment(&|| read_key::<M>(key, cx), KeyReader::<M>::digits(key), secret, cx)
}

/// The entries; with `sorted`, in the same order in every run.
#[inline]
fn in_order<'a, M: Map + 'a>(
    entries: impl Iterator<Item = (&'a M::Key, &'a M::Value)>,
    sorted: bool,
    cx: Cx<'a>,
) -> Items<impl Iterator<Item = (&'a M::Key, &'a M::Value)>> {
    if const { M::SCRAMBLED } && sorted {
        let read = |(key, _)| or_digits(read_key::<M>(key, cx), KeyReader::<M>::digits(key));
        Items::sorted(entries, read, cx)
    } else {
        Items::Stored(entries)
    }
}

/// The integers that are too large for OCL have 39 digits each, and as strings they come after the others.
fn or_digits(key: Res<Any<'_>>, digits: Option<u128>) -> Res<Any<'_>> {
    key.or_else(|undefined| Ok(Any::String(Text::owned(digits.ok_or(undefined)?.to_string()))))
}

/// Reads a map whose values `R` reads.
pub struct Maps<R>(R);

impl<M: Map, R: Reader<M::Value>> Reader<M> for Maps<R> {
    type Type = OclBag<R::Type>;
    type Out<'a>
        = MapView<'a, M, R>
    where
        M: 'a;
    type Shared = R::Shared;

    const TRAITS: Traits = R::TRAITS.in_a_whole().or(Traits {
        objects: KeyReader::<M>::TRAITS.objects,
        sensitive: KeyReader::<M>::TRAITS.sensitive,
        ..Traits::NONE
    });

    #[inline]
    fn read<'a>(map: &'a M, cx: Cx<'a>) -> Self::Out<'a> {
        MapView { source: Source::Rust(map, cx.way.loose()), reader: PhantomData }
    }

    fn walk<'a>(map: &'a M, cx: Cx<'a>, walker: &mut Walker<'a, '_>) -> Flow {
        if const { !<Self as Reader<M>>::TRAITS.objects } {
            return Ok(());
        }
        let cx = cx.loose();
        let walk = |(key, value), walker: &mut Walker<'a, '_>| {
            KeyReader::<M>::walk(key, cx, walker)?;
            R::walk(value, cx, walker)
        };
        if !walker.wants().paths {
            return map.entries().try_for_each(|entry| walk(entry, walker));
        }
        let matters = |&(_, value): &(&'a M::Key, &'a M::Value)| {
            KeyReader::<M>::TRAITS.objects
                || walker.may_find(walk_erased::<M::Value, R>, Erased::new(value), cx)
        };
        let entries: Vec<_> = map.entries().filter(matters).collect();
        let mut entries = in_order::<M>(entries.into_iter(), true, cx);
        while let Some(entry @ (key, _)) = entries.next() {
            walker
                .step(&|secret| step_to::<M>(key, secret, cx), &mut |walker| walk(entry, walker))?;
        }
        Ok(())
    }

    fn classes(f: &mut dyn FnMut(&'static meta::Class)) {
        KeyReader::<M>::classes(f);
        R::classes(f);
    }
}

fn key_segment<'a>(
    key: &dyn Fn() -> Res<Any<'a>>,
    digits: Option<u128>,
    secret: bool,
    cx: Cx<'a>,
) -> Segment {
    let (spelt, tainted) = cx.watching(|| match (key(), digits) {
        (_, Some(digits)) => (digits.to_string(), digits.to_string()),
        (Ok(key), _) => (Brief::of(Shown(&key, cx), 80), serialized(&key, cx)),
        (Err(_), _) => ("null".into(), "null".into()),
    });
    let (shown, json) = if secret || tainted { (HIDDEN.into(), HIDDEN.into()) } else { spelt };
    Segment::key(&shown, &json)
}

/// A key as serde spells it.
fn serialized<'a>(key: &Any<'a>, cx: Cx<'a>) -> String {
    match key {
        Any::String(text) => String::from(&**text),
        Any::Literal(literal)
            if let Some(of) = literal.of
                && let Some(at) = literal.index_in(of) =>
        {
            of.serialized[at].into()
        }
        Any::Foreign(foreign) if let Some(print) = foreign.ops.serialize.or(foreign.ops.print) => {
            fmt::from_fn(|f| print(foreign.value, f)).to_string()
        }
        // A newtype has no step of its own.
        Any::Object(object)
            if let Some(only) = object.class().stored().next()
                && matches!(only.__parts.steps, Some([]))
                && let Ok(inner) = object.field(object.class(), 0, cx) =>
        {
            serialized(&inner, cx)
        }
        other => Brief::of(Shown(other, cx), 200),
    }
}

/// All the values of a map.
pub struct MapView<'a, M, R> {
    source: Source<'a, M>,
    reader: PhantomData<fn() -> R>,
}

impl<M, R> Clone for MapView<'_, M, R> {
    #[inline]
    fn clone(&self) -> Self {
        Self { source: self.source, reader: PhantomData }
    }
}

/// Part `index` of the snapshot of an entry.
fn side(entry: Res<Any<'_>>, index: usize) -> Res<Any<'_>> {
    let Any::Tuple(parts) = entry? else { return Err(Reason::WrongType.into()) };
    parts.get(index).and_then(|part| part.1.clone()).ok_or(Undefined::Absent)
}

fn pair<'a>(key: Res<Any<'a>>, value: Res<Any<'a>>, cx: Cx<'a>) -> Try<Element<'a>> {
    let mut parts = Some([("first", nullable(key)?), ("second", nullable(value)?)]);
    value::tuple(cx, &mut |into| {
        into.extend(parts.take().into_iter().flatten());
        Ok(())
    })
    .map(|parts| Some(Any::Tuple(parts)))
}

type OnEntry<'f, 'a, M, R> =
    &'f mut dyn FnMut(Out<'a, <M as Map>::Key>, <R as Reader<<M as Map>::Value>>::Out<'a>) -> Flow;

impl<'a, M: Map, R: Reader<M::Value>> MapView<'a, M, R> {
    fn each_entry(&self, cx: Cx<'a>, f: OnEntry<'_, 'a, M, R>) -> Try<()> {
        finish(match self.source {
            Source::Rust(map, way) => map.entries().try_for_each(|(key, value)| {
                f(KeyReader::<M>::read(key, cx.at(way)), R::read(value, cx.at(way)))
            }),
            Source::Restored(entries) => entries.iter().flatten().try_for_each(|entry| {
                f(
                    Stored::restore(side(Ok(entry.clone()), 0), cx),
                    Stored::restore(side(Ok(entry), 1), cx),
                )
            }),
            Source::Lacking(undefined) => empty_if_allowed(undefined, true),
        })
    }

    /// The Set of what `element` gives for each entry.
    fn set_of(
        &self,
        cx: Cx<'a>,
        element: impl Fn(Out<'a, M::Key>, R::Out<'a>) -> Try<Element<'a>>,
    ) -> Try<value::Coll<'a>> {
        let mut built = Builder::new(cx);
        self.each_entry(cx, &mut |key, value| {
            Ok(built.add(element(key, value)?, false).map(drop)?)
        })?;
        Ok(built.finish(CollectionKind::Set))
    }
}

impl<'a, M: Map, R: Reader<M::Value>> Expr<'a> for MapView<'a, M, R> {
    type Type = OclBag<R::Type>;
    type Item = R::Out<'a>;
    type StaysPut = R::Shared;

    const HAS_SEGMENTS: bool = true;

    view_items!(R::TRAITS.fallible);

    fn segments(&self, positions: &[usize], cx: Cx<'a>) -> Vec<Segment> {
        let Source::Rust(map, way) = self.source else { return Vec::new() };
        let keys = map.entries().enumerate().filter(|(at, _)| positions.binary_search(at).is_ok());
        let mut segments: Vec<_> =
            keys.map(|(_, (key, _))| step_to::<M>(key, false, cx.at(way))).collect();
        if const { M::SCRAMBLED } {
            segments.sort();
        }
        segments
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn each(&self, _: bool, cx: Cx<'a>, mut f: impl FnMut(Self::Item) -> Flow) -> Flow {
        let (mut entries, at) = match self.source {
            Source::Rust(map, way) => (
                Some(in_order::<M>(map.entries(), cx.state().explaining.get(), cx.at(way))),
                cx.at(way),
            ),
            Source::Restored(_) => (None, cx),
            Source::Lacking(undefined) => return empty_if_allowed(undefined, true),
        };
        let (mut drain, mut next) = (Drain::default(), 0);
        loop {
            let item = match (&mut entries, self.source) {
                (Some(entries), _) => match entries.next() {
                    Some((_, value)) => R::read(value, at),
                    None => return drain.end(Ok(())),
                },
                (None, Source::Restored(all)) if let Some(kept) = next_restored(all, &mut next) => {
                    Stored::restore(side(kept, 1), cx)
                }
                _ => return drain.end(Ok(())),
            };
            feed(R::TRAITS.fallible, item, &mut drain, cx, &mut f)?;
        }
    }

    #[inline]
    fn known_size(&self) -> Option<u128> {
        match self.source {
            Source::Rust(map, _) if !R::TRAITS.fallible => Some(map.entries().len() as u128),
            _ => None,
        }
    }
}

impl<'a, M: Map, R: Reader<M::Value>> Stored<'a> for MapView<'a, M, R> {
    #[inline]
    fn lacking(undefined: Undefined) -> Self {
        Self { source: Source::Lacking(undefined), reader: PhantomData }
    }

    fn snapshot(self, cx: Cx<'a>) -> Res<Any<'a>> {
        self.source.lack().map_or(Ok(()), Err)?;
        Ok(Any::Collection(
            self.set_of(cx, |key, value| pair(key.snapshot(cx), value.snapshot(cx), cx))?,
        ))
    }

    fn restore(snapshot: Res<Any<'a>>, cx: Cx<'a>) -> Self {
        Self { source: Source::restore(snapshot, cx), reader: PhantomData }
    }
}

#[diagnostic::do_not_recommend]
impl<'a, M: Map, R: Reader<M::Value>> Keyed<'a> for MapView<'a, M, R> {
    type Key = ModelType<M::Key>;
    type Value = R::Out<'a>;

    fn keys(self, cx: Cx<'a>) -> Val<'a, OclSet<Self::Key>> {
        Val::of_collection(self.set_of(cx, |key, _| nullable(key.val(cx).into_any())))
    }

    fn entries(self, cx: Cx<'a>) -> Val<'a, OclSet<Pair<Self::Key, R::Type>>> {
        Val::of_collection(
            self.set_of(cx, |key, value| {
                pair(key.val(cx).into_any(), value.val(cx).into_any(), cx)
            }),
        )
    }

    fn get(self, key: Element<'a>, cx: Cx<'a>) -> Self::Value {
        let mut found = Stored::lacking(Undefined::Absent);
        if let (Source::Rust(map, way), Some(key)) = (self.source, &key)
            && let Some(key) = KeyReader::<M>::key(key)
        {
            return key
                .and_then(|key| map.find(&key))
                .map_or(found, |value| R::read(value, cx.at(way)));
        }
        let searched = self.each_entry(cx, &mut |candidate, value| {
            if !same(&nullable(candidate.snapshot(cx))?, &key, cx) {
                return Ok(());
            }
            found = value;
            Err(Stop::Done)
        });
        searched.map_or_else(|reason| Stored::lacking(reason.into()), |()| found)
    }
}

macro_rules! maps {
    ($($(#[$cfg:meta])* [$($hasher:ident)?] $rust:ty where [$($key:tt)*], $scrambled:literal;)*) => {$(
        $(#[$cfg])*
        impl<K: OclModel + $($key)*, T, $($hasher: core::hash::BuildHasher)?> Map for $rust {
            type Key = K;
            type Value = T;

            const SCRAMBLED: bool = $scrambled;

            #[inline]
            fn entries(&self) -> impl ExactSizeIterator<Item = (&K, &T)> {
                self.iter()
            }

            #[inline]
            fn find(&self, key: &K) -> Option<&T> {
                self.get(key)
            }
        }

        $(#[$cfg])*
        #[diagnostic::do_not_recommend]
        impl<K: OclModel + $($key)*, T: OclModel, $($hasher: core::hash::BuildHasher)?> OclModel for $rust {
            type Reader = Maps<T::Reader>;
        }

        /// A map whose keys or values are not in the model is still the Bag of its values.
        $(#[$cfg])*
        impl<K, T, $($hasher)?> Collection for $rust {
            type Item = T;
            type Kind = OclBag<T>;

            #[inline]
            fn items(&self) -> impl Iterator<Item = &Self::Item> {
                self.values()
            }
        }
    )*};
}

maps! {
    [] BTreeMap<K, T> where [Ord], false;
    #[cfg(feature = "std")]
    [S] std::collections::HashMap<K, T, S> where [Eq + core::hash::Hash], true;
    #[cfg(feature = "indexmap")]
    [S] indexmap::IndexMap<K, T, S> where [Eq + core::hash::Hash], false;
}
