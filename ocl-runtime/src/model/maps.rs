//! Maps, as qualified associations.

use alloc::{collections::BTreeMap, string::String};

use super::{OclModel, Source, in_order, view_items};
use crate::{
    Reason,
    data::{Any, Brief, Coll, Data, Store, same},
    eval::{Cx, Expr, Flow, Operand, Res, Stop, Stored, Try, Undefined, Val, finish},
    meta::CollectionKind,
    report::{HIDDEN, Segment},
    rules::Comparable,
    types::{self, Bag, Part, Set, Tuple, Type, part_names},
    validate::{Visitor, Walker},
};

pub trait Map {
    type Key: OclModel;
    type Value: OclModel;
    /// Whether the order of `entries` differs from run to run.
    const SCRAMBLED: bool;

    fn entries(&self) -> impl ExactSizeIterator<Item = (&Self::Key, &Self::Value)>;

    /// The value for `key`, if the map's own lookup can be used for it.
    fn find<'a>(&'a self, key: &Any<'a>) -> Option<Option<&'a Self::Value>>;
}

/// All the values of a map.
pub struct MapView<'a, M> {
    source: Source<'a, M>,
}

impl<M> Clone for MapView<'_, M> {
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn clone(&self) -> Self {
        Self { source: self.source }
    }
}

type KeyType<M> = <<M as Map>::Key as OclModel>::Type;
type ValueType<M> = <<M as Map>::Value as OclModel>::Type;
type Out<'a, T> = <T as OclModel>::Out<'a>;
pub type Pair<A, B> = Tuple<(Part<part_names::first, A>, (Part<part_names::second, B>, ()))>;

/// Part `index` of the snapshot of an entry.
fn part(entry: Res<Any<'_>>, index: usize) -> Res<Any<'_>> {
    let Any::Tuple(parts) = entry? else { return Err(Reason::WrongType.into()) };
    parts.get(index).and_then(|part| part.1.clone()).ok_or(Undefined::Absent)
}

impl<'a, M: Map> MapView<'a, M> {
    fn each_entry(&self, mut f: impl FnMut(Out<'a, M::Key>, Out<'a, M::Value>) -> Flow) -> Try<()> {
        finish(match self.source {
            Source::Rust(map, cx) => map.entries().try_for_each(|(key, value)| {
                f(key.ocl_read(cx.loose()), value.ocl_read(cx.loose()))
            }),
            Source::Restored(entries, cx) => entries.iter().flatten().try_for_each(|entry| {
                let (key, value) = (part(Ok(entry.clone()), 0), part(Ok(entry.clone()), 1));
                f(Stored::restore(key, cx), Stored::restore(value, cx))
            }),
            Source::Lacking(Undefined::Absent) => Ok(()),
            Source::Lacking(undefined) => Err(undefined.reason().into()),
        })
    }
}

impl<'a, M: Map> Expr<'a> for MapView<'a, M> {
    type Type = Bag<ValueType<M>>;
    type Item = Out<'a, M::Value>;
    type Anchored = <M::Value as OclModel>::Shared;
    view_items!(M::Value::FALLIBLE);

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn each<const EXACT: bool>(&self, f: impl FnMut(Self::Item) -> Flow) -> Flow {
        if M::SCRAMBLED && self.source.is_explained() {
            let (key, value) = (<M::Key>::ocl_read, <M::Value>::ocl_read);
            return super::each_in_order(
                self.source,
                M::entries,
                |it, cx| key(it.0, cx),
                |it, cx| value(it.1, cx),
                f,
            );
        }
        let restore = |entry, cx| Stored::restore(part(entry, 1), cx);
        self.source.each(
            M::Value::FALLIBLE,
            M::entries,
            |(_, value), cx| value.ocl_read(cx),
            restore,
            f,
        )
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn known_size(&self) -> Option<u128> {
        match self.source {
            Source::Rust(map, _) if !M::Value::FALLIBLE => Some(map.entries().len() as u128),
            _ => None,
        }
    }
}

impl<'a, M: Map> Stored<'a> for MapView<'a, M> {
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn lacking(undefined: Undefined) -> Self {
        Self { source: Source::Lacking(undefined) }
    }

    fn snapshot(self) -> Res<Any<'a>> {
        self.source.lack().map_or(Ok(()), Err)?;
        let mut entries = Store::default();
        self.each_entry(|key, value| {
            let parts =
                [("first", key.snapshot().nullable()?), ("second", value.snapshot().nullable()?)];
            Ok(entries.push(Some(Any::Tuple(parts.into())))?)
        })?;
        Ok(Any::Collection(Coll::new(CollectionKind::Set, entries)))
    }

    fn restore(snapshot: Res<Any<'a>>, cx: Cx<'a>) -> Self {
        Self { source: Source::restore(snapshot, cx) }
    }
}

/// The value of a field that is a map.
#[diagnostic::on_unimplemented(
    message = "OCL type error: this is not a qualified association",
    label = "only a map has keys and takes `[…]`",
    note = "an element of a sequence is `->at(n)`, counted from 1"
)]
pub trait Keyed<'a>: Expr<'a> {
    type Key: Type + 'a;
    type Value: Stored<'a>;

    fn keys(self) -> Val<'a, Set<Self::Key>>;

    fn entries(self) -> Val<'a, Set<Pair<Self::Key, <Self::Value as Expr<'a>>::Type>>>;

    fn get(self, key: Option<Any<'a>>) -> Self::Value;
}

#[diagnostic::do_not_recommend]
impl<'a, M: Map> Keyed<'a> for MapView<'a, M> {
    type Key = KeyType<M>;
    type Value = Out<'a, M::Value>;

    fn keys(self) -> Val<'a, Set<KeyType<M>>> {
        let mut keys = Store::default();
        let all = self.each_entry(|key, _| Ok(keys.push(key.value().nullable()?)?));
        Val::of_try(all.map(|()| Coll::new(CollectionKind::Set, keys)))
    }

    fn entries(self) -> Val<'a, Set<Pair<KeyType<M>, ValueType<M>>>> {
        let mut entries = Store::default();
        let all = self.each_entry(|key, value| {
            let pair: Val<Pair<_, _>> =
                types::with_part(key, types::with_part(value, types::no_parts()));
            Ok(entries.push(Some(pair.strict()?))?)
        });
        Val::of_try(all.map(|()| Coll::new(CollectionKind::Set, entries)))
    }

    #[inline]
    fn get(self, key: Option<Any<'a>>) -> Self::Value {
        if let (Source::Rust(map, cx), Some(key)) = (self.source, &key)
            && let Some(found) = map.find(key)
        {
            return found
                .map_or(Stored::lacking(Undefined::Absent), |value| value.ocl_read(cx.loose()));
        }
        let mut found = Stored::lacking(Undefined::Absent);
        let searched = self.each_entry(|candidate, value| {
            if !same(candidate.snapshot().nullable()?.as_ref(), key.as_ref(), Any::equal) {
                return Ok(());
            }
            found = value;
            Err(Stop::Done)
        });
        Stored::from_try(searched, |()| found)
    }
}

/// The qualifiers in `[…]` as one key: a value, or a Rust tuple of several.
pub trait Qualifiers<'a> {
    type Key: Expr<'a>;

    fn key(self) -> Self::Key;
}

impl<'a, A: Expr<'a>> Qualifiers<'a> for (A, ()) {
    type Key = A;

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn key(self) -> A {
        self.0
    }
}

macro_rules! qualifiers {
    (@list) => { () };
    (@list $first:tt $($rest:tt)*) => { ($first, qualifiers!(@list $($rest)*)) };
    (@parts) => { () };
    (@parts $name:ident $T:ident $($rest:ident)*) => { (Part<part_names::$name, $T::Type>, qualifiers!(@parts $($rest)*)) };
    (@tuple) => { types::no_parts() };
    (@tuple $name:ident $($rest:ident)*) => { types::with_part($name, qualifiers!(@tuple $($rest)*)) };
    ($(($($name:ident $T:ident),+))*) => {$(
        impl<'a, $($T: Expr<'a>),+> Qualifiers<'a> for qualifiers!(@list $($T)+) {
            type Key = Val<'a, Tuple<qualifiers!(@parts $($name $T)+)>>;

            #[allow(clippy::just_underscores_and_digits, reason = "they are the names of the parts")]
            fn key(self) -> Self::Key {
                let qualifiers!(@list $($name)+) = self;
                qualifiers!(@tuple $($name)+)
            }
        }
    )*};
}

qualifiers!((_0 A, _1 B) (_0 A, _1 B, _2 C) (_0 A, _1 B, _2 C, _3 D));

/// A map that takes the qualifiers `Q`.
#[diagnostic::on_unimplemented(
    message = "OCL type error: this is not a qualified association, or these are not its qualifiers",
    label = "only a map takes `[…]`, with a value for each part of its key",
    note = "an element of a sequence is `->at(n)`, counted from 1"
)]
pub trait Qualified<'a, Q> {
    type Out: Expr<'a>;

    fn at(self, qualifiers: Q) -> Self::Out;
}

impl<'a, M: Keyed<'a>, Q: Qualifiers<'a>> Qualified<'a, Q> for M
where
    M::Key: Comparable<<Q::Key as Expr<'a>>::Type>,
{
    type Out = M::Value;

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn at(self, qualifiers: Q) -> M::Value {
        Stored::from_try(qualifiers.key().into_val().into_any().nullable(), |key| self.get(key))
    }
}

#[cfg_attr(not(debug_assertions), inline(always))]
pub fn qualify<'a, M: Qualified<'a, Q>, Q>(map: M, qualifiers: Q) -> M::Out {
    map.at(qualifiers)
}

pub fn keys<'a, M: Keyed<'a>>(map: M) -> Val<'a, Set<M::Key>> {
    map.keys()
}

/// The entries as pairs, which is how a postcondition keeps a map.
pub fn entries<'a, M: Keyed<'a>>(
    map: M,
) -> Val<'a, Set<Pair<M::Key, <M::Value as Expr<'a>>::Type>>> {
    map.entries()
}

/// The qualifiers as one value, to compare with the keys in `entries`.
pub fn qualifiers<'a, Q: Qualifiers<'a>>(qualifiers: Q) -> Q::Key {
    qualifiers.key()
}

fn walk_map<'a, M: Map, V: Visitor<'a>>(
    map: &'a M,
    cx: Cx<'a>,
    walker: &mut Walker<'a, V>,
) -> Flow {
    if !M::Key::HAS_OBJECTS && !M::Value::HAS_OBJECTS {
        return Ok(());
    }
    let (cx, sorted) = (cx.loose(), M::SCRAMBLED && walker.has_paths());
    let walk = |(key, value): (&'a M::Key, &'a M::Value)| {
        let segment = |secret| key_segment(key, secret, cx);
        walker.step(segment, |walker| {
            key.ocl_walk(cx, walker).and_then(|()| value.ocl_walk(cx, walker))
        })
    };
    if sorted {
        in_order(map.entries(), |entry| entry.0, cx).try_for_each(walk)
    } else {
        map.entries().try_for_each(walk)
    }
}

fn key_segment<'a, K: OclModel>(key: &'a K, secret: bool, cx: Cx<'a>) -> Segment {
    let (value, tainted) = cx.watching(|| match key.ocl_read(cx).into_val().into_any() {
        Ok(Any::String(text)) => (Brief::of(Any::String(text.clone()), 80), String::from(&*text)),
        Ok(other) => {
            let json =
                key.ocl_serialized_name().map_or_else(|| Brief::of(&other, 200), String::from);
            (Brief::of(other, 80), json)
        }
        Err(_) => ("null".into(), "null".into()),
    });
    let (shown, json) = if secret || tainted { (HIDDEN.into(), HIDDEN.into()) } else { value };
    Segment::Key { shown, json }
}

macro_rules! maps {
    ($($(#[$cfg:meta])* [$($generics:tt)*] $rust:ty where [$($key:tt)*], $scrambled:literal;)*) => {$(
        $(#[$cfg])*
        impl<K: OclModel + $($key)*, T: OclModel, $($generics)*> Map for $rust {
            type Key = K;
            type Value = T;
            const SCRAMBLED: bool = $scrambled;

            #[cfg_attr(not(debug_assertions), inline(always))]
            fn entries(&self) -> impl ExactSizeIterator<Item = (&K, &T)> {
                self.iter()
            }

            #[inline]
            fn find<'a>(&'a self, key: &Any<'a>) -> Option<Option<&'a T>> {
                Some(K::ocl_key(key)?.and_then(|key| self.get(&key)))
            }
        }

        $(#[$cfg])*
        #[diagnostic::do_not_recommend]
        impl<K: OclModel + $($key)*, T: OclModel, $($generics)*> OclModel for $rust {
            type Type = Bag<T::Type>;
            type Out<'a> = MapView<'a, Self> where Self: 'a;
            type Shared = T::Shared;
            const FALLIBLE: bool = T::FALLIBLE;
            const HAS_OBJECTS: bool = K::HAS_OBJECTS || T::HAS_OBJECTS;

            #[cfg_attr(not(debug_assertions), inline(always))]
            fn ocl_read<'a>(&'a self, cx: Cx<'a>) -> Self::Out<'a> {
                MapView { source: Source::Rust(self, cx) }
            }

            #[inline]
            fn ocl_walk<'a, V: Visitor<'a>>(&'a self, cx: Cx<'a>, walker: &mut Walker<'a, V>) -> Flow {
                walk_map(self, cx, walker)
            }
        }
    )*};
}

maps! {
    [] BTreeMap<K, T> where [Ord], false;
    #[cfg(feature = "std")]
    [S: core::hash::BuildHasher] std::collections::HashMap<K, T, S> where [Eq + core::hash::Hash], true;
    #[cfg(feature = "indexmap")]
    [S: core::hash::BuildHasher] indexmap::IndexMap<K, T, S> where [Eq + core::hash::Hash], false;
}
