//! What an OCL expression evaluates to: a value, or a collection that is read as it is consumed.

use alloc::vec::Vec;
use core::cell::Cell;

use crate::{
    Reason,
    context::Cx,
    limits,
    meta::CollectionKind,
    outcome::{Flow, Res, Stop, Try, Undefined, finish, nullable},
    report::Segment,
    types::{Flag, Kind, OclBoolean, Repr, Type, Val, ValueOf},
    value::{Any, Builder, Coll},
};

pub type TypeOf<'a, E> = <E as Expr<'a>>::Type;
pub type ElementOf<'a, E> = <TypeOf<'a, E> as Type>::Element;
pub type LeafOf<'a, E> = <TypeOf<'a, E> as Type>::Leaf;
pub type KindOf<'a, E> = <TypeOf<'a, E> as Type>::Kind;
/// The collection type of kind `K` with elements `T`.
pub type Of<K, T> = <K as Kind>::Of<T>;
/// True, false, null or invalid.
pub type Verdict<'a> = Val<'a, OclBoolean>;

/// The result of an expression of OCL type `Type`.
///
/// Under `->` a single value is a Set, so every expression can be iterated. The defaults suit
/// collections, which only need `each`.
pub trait Expr<'a>: Clone {
    type Type: Type;
    /// An element; null perhaps, but never invalid.
    type Item: Expr<'a, Type = <Self::Type as Type>::Element>;
    /// What a variable holds: the same if that is cheap to read again, else its value.
    type Kept: Expr<'a, Type = Self::Type>;
    /// `No` if the objects are known to lie directly in a collection, with no lasting address.
    type StaysPut: Flag;

    /// Whether it computes its elements anew at each visit.
    const IS_PIPELINE: bool = false;
    /// Whether `each_quantified` differs from `each`.
    const IS_INDEXED: bool = false;
    /// Whether it has a `segment` of its own.
    const HAS_SEGMENTS: bool = false;
    /// Whether it has an `arranged` of its own.
    const CAN_ARRANGE: bool = false;

    /// Visits the elements as stored. Unless `exact`, each may come any number of times but zero.
    fn each(&self, exact: bool, cx: Cx<'a>, f: impl FnMut(Self::Item) -> Flow) -> Flow;

    /// As `each`, for `forAll` and `exists`. Once their result is `invalid`, an index may leave out
    /// the elements that cannot decide it.
    fn each_quantified(
        &self,
        _invalid: &Cell<bool>,
        cx: Cx<'a>,
        f: impl FnMut(Self::Item) -> Flow,
    ) -> Flow {
        self.each(false, cx, f)
    }

    fn keep(self, cx: Cx<'a>) -> Self::Kept;

    #[inline]
    fn kind(&self) -> CollectionKind {
        KindOf::<Self>::KIND
    }

    /// The size, if it is known without visiting the elements, which are then all valid.
    #[inline]
    fn known_size(&self) -> Option<u128> {
        None
    }

    /// Whether `nth` takes constant time.
    #[inline]
    fn has_direct_access(&self) -> bool {
        false
    }

    /// The element at a position counted from 0.
    fn nth(&self, position: u128, cx: Cx<'a>) -> Try<Option<Self::Item>> {
        nth_by_visiting(self, position, cx)
    }

    /// Answers `includes` without visiting the elements, if that can be done. `None` is null.
    #[inline]
    fn look_up<W: Repr<'a>>(&self, _wanted: Option<&W>, _: Cx<'a>) -> Option<bool> {
        None
    }

    /// Whether `look_up` goes through many elements.
    #[inline]
    fn scans_to_look_up(&self) -> bool {
        false
    }

    /// Visits what is left of a collection after flattening. With `ordered`, the order of nested
    /// collections can show.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn leaves(
        &self,
        exact: bool,
        ordered: bool,
        cx: Cx<'a>,
        mut f: impl FnMut(Val<'a, <Self::Type as Type>::Leaf>) -> Flow,
    ) -> Flow {
        if const { is_leaf::<ElementOf<Self>>() } {
            self.each(exact, cx, |item| f(as_leaf(item.val(cx))))
        } else {
            self.each(exact, cx, |item| item.val(cx).leaves(exact, ordered, cx, &mut f))
        }
    }

    /// The same collection, which visits its elements in the order in which they show.
    fn arranged(self, _: Cx<'a>) -> Self {
        self
    }

    /// For a field, the steps of a path to the elements at these ascending positions of `each`.
    fn segments(&self, _positions: &[usize], _: Cx<'a>) -> Vec<Segment> {
        Vec::new()
    }

    /// Whether it is OCL's null, and not a Rust `None`.
    #[inline]
    fn is_null(&self) -> bool {
        false
    }

    fn undefined(&self, cx: Cx<'a>) -> Option<Undefined> {
        first_failure(self, cx)
    }

    /// For a string literal, where it is kept compiled as a regular expression.
    #[cfg(feature = "regex")]
    #[inline]
    fn compiled_pattern(&self) -> Option<&'static [std::sync::OnceLock<Option<regex::Regex>>; 2]> {
        None
    }

    /// The elements, as `->` sees them.
    #[inline]
    fn collection(self, cx: Cx<'a>) -> Try<Coll<'a>> {
        if matches!(self.known_size(), Some(size) if size > limits::ELEMENTS as u128) {
            return Err(Reason::TooLarge);
        }
        let mut built = Builder::new(cx);
        finish(self.each(true, cx, |item| match nullable(item.val(cx).0)? {
            Some(value) => Ok(value.add_to(&mut built, false).map(drop)?),
            None => Ok(built.add(None, false).map(drop)?),
        }))?;
        Ok(built.finish(self.kind()))
    }

    #[inline]
    fn val(self, cx: Cx<'a>) -> Val<'a, Self::Type> {
        Val::of_collection(self.collection(cx))
    }
}

/// The items of `Expr` for a pipeline, which is too costly to read again.
macro_rules! kept_as_value {
    () => {
        type Kept = $crate::types::Val<'a, Self::Type>;

        const IS_PIPELINE: bool = true;

        #[inline]
        fn keep(self, cx: Cx<'a>) -> Self::Kept {
            self.val(cx)
        }
    };
}

pub(crate) use kept_as_value;

/// An expression that has lost its type. All that is done with the elements of a whole collection
/// goes through here, so that it is compiled once.
pub trait AnyElements<'a> {
    fn each_any(&self, exact: bool, cx: Cx<'a>, f: &mut dyn FnMut(Res<Any<'a>>) -> Flow) -> Flow;
}

impl<'a, E: Expr<'a>> AnyElements<'a> for E {
    fn each_any(&self, exact: bool, cx: Cx<'a>, f: &mut dyn FnMut(Res<Any<'a>>) -> Flow) -> Flow {
        self.each(exact, cx, |item| f(item.val(cx).into_any()))
    }
}

fn first_failure<'a>(all: &dyn AnyElements<'a>, cx: Cx<'a>) -> Option<Undefined> {
    finish(all.each_any(true, cx, &mut |_| Err(Stop::Done))).err().map(Undefined::Invalid)
}

/// An expression that reading a field gives, which may find nothing to read.
pub trait Stored<'a>: Expr<'a> {
    fn lacking(undefined: Undefined) -> Self;

    /// All that the field holds; unlike the value, with the keys of maps.
    #[inline]
    fn snapshot(self, cx: Cx<'a>) -> Res<Any<'a>> {
        self.val(cx).into_any()
    }

    /// Reads a `snapshot` as if it were the field.
    fn restore(snapshot: Res<Any<'a>>, cx: Cx<'a>) -> Self;
}

/// Whether no value of the type is a collection.
pub(super) const fn is_leaf<T: Type>() -> bool {
    !T::Kind::MANY && !T::IS_ANY
}

/// For a value that is no collection.
#[inline]
pub(super) fn as_leaf<T: Type>(value: Val<'_, T>) -> Val<'_, T::Leaf> {
    Val(match value.0 {
        Ok(value) => match T::into_leaf(value) {
            Some(leaf) => Ok(leaf),
            None => Err(Undefined::Null),
        },
        Err(undefined) => Err(undefined),
    })
}

/// Under `->`, a null single value and a Rust `None` are empty; a null collection is invalid.
#[inline]
pub fn empty_if_allowed(undefined: Undefined, is_collection: bool) -> Flow {
    match undefined {
        Undefined::Absent => Ok(()),
        Undefined::Null if !is_collection => Ok(()),
        other => Err(Stop::Failed(other.reason())),
    }
}

/// Binds a variable.
#[inline]
pub fn keep<'a, E: Expr<'a>>(expr: E, cx: Cx<'a>) -> E::Kept {
    expr.keep(cx)
}

#[inline]
pub fn val<'a, E: Expr<'a>>(expr: E, cx: Cx<'a>) -> Val<'a, E::Type> {
    expr.val(cx)
}

/// The value of `expr`. If that needs no cell or lock, only the first `guards` stay open.
#[inline]
pub fn released<'a, E: Expr<'a>>(guards: usize, expr: E, cx: Cx<'a>) -> Val<'a, E::Type> {
    let value = expr.val(cx);
    if const { ValueOf::<E::Type>::DETACHED } {
        cx.arena.release_to(guards);
    }
    value
}

pub fn nth_by_visiting<'a, E: Expr<'a>>(
    all: &E,
    mut position: u128,
    cx: Cx<'a>,
) -> Try<Option<E::Item>> {
    let mut found = None;
    finish(all.each(true, cx, |item| {
        if position == 0 {
            found = Some(item);
            return Err(Stop::Done);
        }
        position -= 1;
        Ok(())
    }))?;
    Ok(found)
}
