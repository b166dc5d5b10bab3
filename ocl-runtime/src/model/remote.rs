//! Types of other crates, which a local struct or enum describes.

use alloc::{
    borrow::{Cow, ToOwned},
    boxed::Box,
    collections::{BTreeMap, BTreeSet, BinaryHeap, LinkedList, VecDeque},
    rc::{self, Rc},
    sync::{self, Arc},
    vec::Vec,
};
use core::{
    cell::{Cell, OnceCell, RefCell},
    fmt,
    marker::PhantomData,
};

use super::{
    Behind, Each, Inside, OclModel,
    maps::Maps,
    reader::{OnObject, Reader, Traits, stands_for},
};
use crate::{
    Reason,
    context::Cx,
    outcome::Flow,
    types::{No, OclEnum, Type, Val, literals::Enum},
    value::Lit,
    walk::Walker,
};

/// A Rust type that is or holds what `M` describes. The derive of `M` implements it for that.
#[diagnostic::on_unimplemented(
    message = "OCL model error: `{Self}` does not hold what `{M}` describes",
    label = "`with` names a type that is marked `#[ocl(remote = …)]`",
    note = "the values may be in `Option`s, collections, maps, pointers and cells"
)]
pub trait Holds<M> {
    type Reader: Reader<Self>;
}

macro_rules! holders {
    ($($(#[$cfg:meta])* [$($generics:tt)*] $rust:ty => $reader:ty;)*) => {$(
        $(#[$cfg])*
        #[diagnostic::do_not_recommend]
        impl<M, $($generics)*> Holds<M> for $rust
        where
            T: Holds<M>,
        {
            type Reader = $reader;
        }
    )*};
}

holders! {
    [T] Option<T> => Behind<T::Reader>;
    [T: ?Sized] &T => Behind<T::Reader>;
    [T: ?Sized] &mut T => Behind<T::Reader>;
    [T: ?Sized] Box<T> => Behind<T::Reader>;
    [T: ToOwned + ?Sized] Cow<'_, T> => Behind<T::Reader>;
    [T: ?Sized] Rc<T> => Behind<T::Reader>;
    [T: ?Sized] Arc<T> => Behind<T::Reader>;
    [T] rc::Weak<T> => Behind<T::Reader>;
    [T] sync::Weak<T> => Behind<T::Reader>;
    [T: Copy] Cell<T> => Behind<T::Reader>;
    [T] OnceCell<T> => Behind<T::Reader>;
    [T] RefCell<T> => Behind<T::Reader>;
    #[cfg(feature = "std")] [T] std::sync::OnceLock<T> => Behind<T::Reader>;
    #[cfg(feature = "std")] [T] std::sync::Mutex<T> => Behind<T::Reader>;
    #[cfg(feature = "std")] [T] std::sync::RwLock<T> => Behind<T::Reader>;

    [T] Vec<T> => Each<T::Reader, Inside>;
    [T] [T] => Each<T::Reader, Inside>;
    [T, const N: usize] [T; N] => Each<T::Reader, Inside>;
    [T] VecDeque<T> => Each<T::Reader, Inside>;
    [T] LinkedList<T> => Each<T::Reader, Inside>;
    [T] BinaryHeap<T> => Each<T::Reader, Inside>;
    [T] BTreeSet<T> => Each<T::Reader, Inside>;
    #[cfg(feature = "std")] [T, S] std::collections::HashSet<T, S> => Each<T::Reader, Inside>;
    #[cfg(feature = "indexmap")] [T, S] indexmap::IndexSet<T, S> => Each<T::Reader, Inside>;
    #[cfg(feature = "smallvec")] [T, A: smallvec::Array<Item = T>] smallvec::SmallVec<A> => Each<T::Reader, Inside>;

    [K: OclModel + Ord, T] BTreeMap<K, T> => Maps<T::Reader>;
    #[cfg(feature = "std")]
    [K: OclModel + Eq + core::hash::Hash, T, S: core::hash::BuildHasher] std::collections::HashMap<K, T, S> => Maps<T::Reader>;
    #[cfg(feature = "indexmap")]
    [K: OclModel + Eq + core::hash::Hash, T, S: core::hash::BuildHasher] indexmap::IndexMap<K, T, S> => Maps<T::Reader>;
}

/// A value of another crate's type, seen through the type `M` that describes it.
///
/// The derive gives a type with `#[ocl(remote = …)]` the function `of`, which makes one from such a
/// value, or from a collection, map or pointer that holds some. It borrows, and copies nothing.
///
/// ```
/// use ocl_runtime::prelude::*;
///
/// #[derive(OclModel)]
/// #[ocl(remote = std::ops::Range<u32>)]
/// #[invariant(ordered: start <= end)]
/// struct Span { start: u32, end: u32 }
///
/// assert!(Span::of(&(1..4)).is_valid());
/// assert!(!Span::of(&vec![1..4, std::ops::Range { start: 9, end: 2 }]).is_valid());
/// ```
#[must_use]
pub struct Remote<'v, T: ?Sized, M>(&'v T, PhantomData<fn() -> M>);

pub fn remote<T: Holds<M> + ?Sized, M>(value: &T) -> Remote<'_, T, M> {
    Remote(value, PhantomData)
}

impl<T: ?Sized, M> Clone for Remote<'_, T, M> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<T: ?Sized, M> Copy for Remote<'_, T, M> {}

impl<T: ?Sized, M> core::ops::Deref for Remote<'_, T, M> {
    type Target = T;

    fn deref(&self) -> &T {
        self.0
    }
}

impl<T: ?Sized, M> fmt::Debug for Remote<'_, T, M> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Remote").finish_non_exhaustive()
    }
}

/// Reads a [`Remote`] as `R` reads its value.
pub struct Described<R>(R);

#[diagnostic::do_not_recommend]
impl<T: Holds<M> + ?Sized, M> OclModel for Remote<'_, T, M> {
    type Reader = Described<T::Reader>;
}

impl<'v, T: ?Sized, M, R: Reader<T>> Reader<Remote<'v, T, M>> for Described<R> {
    type Type = R::Type;
    type Out<'a>
        = R::Out<'a>
    where
        Remote<'v, T, M>: 'a;
    type Shared = R::Shared;
    const TRAITS: Traits = R::TRAITS;
    stands_for!(R);

    fn read<'a>(remote: &'a Remote<'v, T, M>, cx: Cx<'a>) -> R::Out<'a> {
        R::read(remote.0, cx.at_address(remote.0))
    }

    fn walk<'a>(remote: &'a Remote<'v, T, M>, cx: Cx<'a>, walker: &mut Walker<'a, '_>) -> Flow {
        R::walk(remote.0, cx.at_address(remote.0), walker)
    }

    fn own<'a>(remote: &'a Remote<'v, T, M>, cx: Cx<'a>, f: OnObject<'_, 'a>) {
        R::own(remote.0, cx, f);
    }
}

/// The reader of a struct that only describes. It lets OCL name the type `T`, and reads nothing.
pub struct Describing<T>(T);

impl<M, T: Type> Reader<M> for Describing<T> {
    type Type = T;
    type Out<'a>
        = Val<'a, T>
    where
        M: 'a;
    type Shared = No;
    const TRAITS: Traits = panic!(
        "OCL model error: a type with `remote` only describes another; validate `Type::of(&value)`, \
         or mark a field of the other type `#[ocl(with = Type)]`, also in a context"
    );

    fn read<'a>(_: &'a M, _: Cx<'a>) -> Val<'a, T> {
        let _ = <Self as Reader<M>>::TRAITS;
        Val::invalid(Reason::NotInModel)
    }

    fn walk<'a>(_: &'a M, _: Cx<'a>, walker: &mut Walker<'a, '_>) -> Flow {
        let _ = <Self as Reader<M>>::TRAITS;
        walker.unreadable(Reason::NotInModel)
    }
}

/// An enumeration whose literals are the variants of the enum `D`.
pub trait Mirrors<D>: Enum {
    /// `None` for a variant that it does not list.
    fn index_of(value: &D) -> Option<usize>;
}

/// Reads what the enumeration `E` describes.
pub struct RemoteLiterals<E>(E);

impl<D, E: Mirrors<D>> Reader<D> for RemoteLiterals<E> {
    type Type = OclEnum<E>;
    type Out<'a>
        = Val<'a, OclEnum<E>>
    where
        D: 'a;
    type Shared = No;
    const TRAITS: Traits = Traits { fallible: true, ..Traits::NONE };

    #[inline]
    fn read<'a>(value: &'a D, _: Cx<'a>) -> Self::Out<'a> {
        Val::of(E::index_of(value).map(|at| Lit::at(E::ENUMERATION, at)).ok_or(Reason::NotInModel))
    }
}

/// The type `T` of a field of the other crate's type.
pub struct FieldType<T: ?Sized>(PhantomData<fn(&T) -> &T>);

pub fn exactly<T: ?Sized>(_: &T) -> FieldType<T> {
    FieldType(PhantomData)
}

#[diagnostic::on_unimplemented(
    message = "OCL model error: this field is a `{Self}` in the other crate, and not a `{T}`",
    label = "declare it with the type that it has there"
)]
pub trait DeclaredAs<T: ?Sized> {}

#[diagnostic::do_not_recommend]
impl<T: ?Sized> DeclaredAs<T> for T {}

impl<T: ?Sized> FieldType<T> {
    pub fn is<Declared: ?Sized>(self)
    where
        T: DeclaredAs<Declared>,
    {
    }
}
