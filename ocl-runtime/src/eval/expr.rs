//! What an OCL expression evaluates to: a value, or a collection that is read as it is consumed.

use core::cell::Cell;

use super::{Cx, Operand, Res, Try, Undefined};
use crate::{
    Reason,
    data::{Any, Coll, Data, Store},
    meta::CollectionKind,
    types::{Flag, Kind, Type, Yes},
};

/// Why an iteration ends early.
#[derive(Clone, Copy)]
pub enum Stop {
    /// The consumer has seen enough, and the elements that it skipped are valid.
    Done,
    Failed(Reason),
}

impl From<Reason> for Stop {
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn from(reason: Reason) -> Self {
        Self::Failed(reason)
    }
}

pub type Flow = Result<(), Stop>;

/// Whether the collection that was iterated is valid.
#[cfg_attr(not(debug_assertions), inline(always))]
pub fn finish(flow: Flow) -> Try<()> {
    match flow {
        Err(Stop::Failed(reason)) => Err(reason),
        Ok(()) | Err(Stop::Done) => Ok(()),
    }
}

/// Feeds a consumer until it is done. The producer goes on, as one invalid element anywhere
/// makes the whole collection invalid.
#[derive(Default)]
pub struct Drain {
    done: bool,
}

impl Drain {
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn feed(&mut self, consume: impl FnOnce() -> Flow) -> Flow {
        if !self.done {
            match consume() {
                Err(Stop::Done) => self.done = true,
                other => other?,
            }
        }
        Ok(())
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn end(self) -> Flow {
        if self.done { Err(Stop::Done) } else { Ok(()) }
    }
}

pub type ValueOf<'a, T> = <T as Type>::Value<'a>;
pub type TypeOf<'a, E> = <E as Expr<'a>>::Type;
pub type ElementOf<'a, E> = <TypeOf<'a, E> as Type>::Element;
pub type LeafOf<'a, E> = <TypeOf<'a, E> as Type>::Leaf;
pub type KindOf<'a, E> = <TypeOf<'a, E> as Type>::Kind;
/// The collection type of kind `K` with elements `T`.
pub type Of<K, T> = <K as Kind>::Of<T>;

/// The result of an expression of OCL type `Type`.
///
/// Under `->` a single value is a Set, so every expression can be iterated. The defaults suit
/// collections, which only need `each`.
pub trait Expr<'a>: Clone {
    type Type: Type + 'a;
    /// An element; null perhaps, but never invalid.
    type Item: Expr<'a, Type = <Self::Type as Type>::Element>;
    /// What a variable holds: the same if that is cheap to read again, else its value.
    type Kept: Expr<'a, Type = Self::Type>;
    /// `No` if the objects are known to lie directly in a collection, with no lasting address.
    type Anchored: Flag;

    /// Visits the elements as stored. Unless `EXACT`, those of a Set may come more than once.
    fn each<const EXACT: bool>(&self, f: impl FnMut(Self::Item) -> Flow) -> Flow;

    /// As `each`, for `forAll` and `exists`. Once their result is `invalid`, an index may leave out
    /// the elements that cannot decide it.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn each_quantified(&self, _invalid: &Cell<bool>, f: impl FnMut(Self::Item) -> Flow) -> Flow {
        self.each::<false>(f)
    }

    fn keep(self) -> Self::Kept;

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn kind(&self) -> CollectionKind {
        KindOf::<Self>::KIND
    }

    /// The size, if it is known without visiting the elements, which are then all valid.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn known_size(&self) -> Option<u128> {
        None
    }

    /// Whether `nth` takes constant time.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn has_direct_access(&self) -> bool {
        false
    }

    /// The element at a position counted from 0.
    #[inline]
    fn nth(&self, position: u128) -> Try<Option<Self::Item>> {
        nth_by_visiting(self, position)
    }

    /// Answers `includes` without visiting the elements, if that can be done. `None` is null.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn look_up<W: Data<'a>>(
        &self,
        _wanted: Option<&W>,
        _equal: impl Fn(&ValueOf<'a, <Self::Type as Type>::Element>, &W) -> bool,
    ) -> Option<bool> {
        None
    }

    /// Visits what is left after flattening; for a single value, the value itself, even null.
    /// `ordered` says that their order can show.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn leaves(
        &self,
        ordered: bool,
        f: &mut impl FnMut(Val<'a, <Self::Type as Type>::Leaf>) -> Flow,
    ) -> Flow {
        if ordered && !self.kind().is_ordered() {
            return self.clone().into_val().leaves(ordered, f);
        }
        self.each::<true>(|item| item.leaves(ordered, f))
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn undefined(&self) -> Option<Undefined> {
        finish(self.each::<false>(|_| Err(Stop::Done))).err().map(Undefined::Invalid)
    }

    /// For a string literal, where it is kept compiled as a regular expression.
    #[cfg(feature = "regex")]
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn compiled_pattern(&self) -> Option<&'static crate::library::CompiledPattern> {
        None
    }

    /// The elements, as `->` sees them.
    fn collection(self) -> Try<Coll<ValueOf<'a, <Self::Type as Type>::Element>>> {
        if self.known_size().is_some_and(|size| size > crate::limits::ELEMENTS as u128) {
            return Err(Reason::TooLarge);
        }
        let mut store = Store::default();
        finish(self.each::<true>(|item| Ok(store.push(item.value().nullable()?)?)))?;
        Ok(Coll::new(self.kind(), store))
    }

    #[inline]
    fn value(self) -> Res<ValueOf<'a, Self::Type>> {
        Val::<Self::Type>::of_collection(self.collection()).0
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn into_val(self) -> Val<'a, Self::Type> {
        Val(self.value())
    }
}

/// An expression that reading a field gives, which may find nothing to read.
pub trait Stored<'a>: Expr<'a> {
    fn lacking(undefined: Undefined) -> Self;

    /// All that the field holds; unlike the value, with the keys of maps.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn snapshot(self) -> Res<Any<'a>> {
        self.into_val().into_any()
    }

    /// Reads a `snapshot` as if it were the field.
    fn restore(snapshot: Res<Any<'a>>, cx: Cx<'a>) -> Self;

    /// What `read` gives, if there is something to read.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn from_try<T>(source: Try<T>, read: impl FnOnce(T) -> Self) -> Self {
        match source {
            Ok(source) => read(source),
            Err(reason) => Self::lacking(reason.into()),
        }
    }
}

/// A value of OCL type `T`, or null, or invalid.
pub struct Val<'a, T: Type + 'a>(pub Res<T::Value<'a>>);

impl<T: Type> Clone for Val<'_, T> {
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn clone(&self) -> Self {
        Self(self.0.clone())
    }
}

impl<'a, T: Type> Val<'a, T> {
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn new(value: T::Value<'a>) -> Self {
        Self(Ok(value))
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn attempt(compute: impl FnOnce() -> Try<T::Value<'a>>) -> Self {
        Self::of_try(compute())
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn of_try(value: Try<T::Value<'a>>) -> Self {
        Self::from_try(value, Self::new)
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn of_element(element: Option<T::Value<'a>>) -> Self {
        Self(element.ok_or(Undefined::Null))
    }

    #[inline]
    pub fn of_collection(collection: Try<Coll<ValueOf<'a, T::Element>>>) -> Self {
        Self::attempt(|| T::from_collection(collection?).ok_or(Reason::WrongType))
    }

    /// Sees a value of any type as a `T`.
    pub fn recover(any: Res<Any<'a>>) -> Self {
        Self(any.and_then(|any| T::recover(any).ok_or(Reason::WrongType.into())))
    }

    #[inline]
    pub fn into_any(self) -> Res<Any<'a>> {
        self.0.map(Data::into_any)
    }
}

impl<'a, T: Type> Expr<'a> for Val<'a, T> {
    type Type = T;
    type Item = Val<'a, T::Element>;
    type Kept = Self;
    type Anchored = Yes;

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn each<const EXACT: bool>(&self, mut f: impl FnMut(Self::Item) -> Flow) -> Flow {
        match &self.0 {
            Ok(value) => T::each(value, |element| f(Val::of_element(element))),
            Err(undefined) => Ok(empty_if_allowed::<T>(*undefined)?),
        }
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn keep(self) -> Self {
        self
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn kind(&self) -> CollectionKind {
        self.0.as_ref().ok().and_then(T::as_collection).map_or(T::Kind::EMPTY, Coll::kind)
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn known_size(&self) -> Option<u128> {
        Some(T::as_collection(self.0.as_ref().ok()?)?.items().len() as u128)
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn has_direct_access(&self) -> bool {
        self.known_size().is_some()
    }

    #[inline]
    fn nth(&self, position: u128) -> Try<Option<Self::Item>> {
        let Some(all) = self.0.as_ref().ok().and_then(T::as_collection) else {
            return nth_by_visiting(self, position);
        };
        let element = usize::try_from(position).ok().and_then(|at| all.items().get(at));
        Ok(element.cloned().map(Val::of_element))
    }

    #[inline]
    fn look_up<W: Data<'a>>(
        &self,
        wanted: Option<&W>,
        equal: impl Fn(&ValueOf<'a, T::Element>, &W) -> bool,
    ) -> Option<bool> {
        Some(T::as_collection(self.0.as_ref().ok()?)?.store().find(wanted, equal).is_some())
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn leaves(&self, ordered: bool, f: &mut impl FnMut(Val<'a, T::Leaf>) -> Flow) -> Flow {
        match &self.0 {
            Ok(value) => T::leaves(value, ordered, f),
            Err(Undefined::Invalid(reason)) => Err(Stop::Failed(*reason)),
            Err(Undefined::Absent) if T::Kind::MANY => Ok(()),
            Err(null) => f(Val(Err(*null))),
        }
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn undefined(&self) -> Option<Undefined> {
        self.0.as_ref().err().copied()
    }

    #[inline]
    fn collection(self) -> Try<Coll<ValueOf<'a, T::Element>>> {
        match self.0 {
            Ok(value) => T::into_collection(value),
            Err(undefined) => {
                empty_if_allowed::<T>(undefined)?;
                Ok(Coll::new(T::Kind::EMPTY, Store::default()))
            }
        }
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn value(self) -> Res<T::Value<'a>> {
        self.0
    }
}

impl<'a, T: Type> Stored<'a> for Val<'a, T> {
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn lacking(undefined: Undefined) -> Self {
        Self(Err(undefined))
    }

    fn restore(snapshot: Res<Any<'a>>, _: Cx<'a>) -> Self {
        Self::recover(snapshot)
    }
}

/// Under `->`, a null single value and a Rust `None` are empty; a null collection is invalid.
#[cfg_attr(not(debug_assertions), inline(always))]
pub fn empty_if_allowed<T: Type>(undefined: Undefined) -> Try<()> {
    match undefined {
        Undefined::Absent => Ok(()),
        Undefined::Null if !T::Kind::MANY => Ok(()),
        other => Err(other.reason()),
    }
}

/// Binds a variable.
#[cfg_attr(not(debug_assertions), inline(always))]
pub fn keep<'a, E: Expr<'a>>(expr: E) -> E::Kept {
    expr.keep()
}

/// Evaluates `expr`, and lets go of the cells and locks that it opened if its value needs none.
#[cfg_attr(not(debug_assertions), inline(always))]
pub fn released<'a, E: Expr<'a>>(cx: Cx<'a>, expr: impl FnOnce() -> E) -> Val<'a, E::Type> {
    if ValueOf::<E::Type>::DETACHED { cx.scoped(|| expr().into_val()) } else { expr().into_val() }
}

pub fn nth_by_visiting<'a, E: Expr<'a>>(all: &E, mut position: u128) -> Try<Option<E::Item>> {
    let mut found = None;
    finish(all.each::<true>(|item| {
        if position == 0 {
            found = Some(item);
            return Err(Stop::Done);
        }
        position -= 1;
        Ok(())
    }))?;
    Ok(found)
}
