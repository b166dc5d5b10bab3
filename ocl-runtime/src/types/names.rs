//! The tables in which rustc looks up names.
//!
//! Each type has a table with a field for each of its features. A table derefs to those of the
//! superclasses and then to that of the enclosing scope, so Rust's own field lookup finds the
//! innermost owner of a name, and suggests a near name for a misspelt one. Only types matter:
//! generated code looks a name up in a branch that never runs.

use core::{marker::PhantomData, ops::Deref};

use super::{No, OclVoid, Type};

/// The name of a literal, a tuple part or an operation, as a type, so that errors can print it.
pub trait Name: 'static {
    /// `Key<hash>`: the same for the same name, wherever it is declared.
    type Key;
    const KEY: u64;
    const TEXT: &'static &'static str;
}

pub struct Key<const HASH: u64>;

/// An entry of a table: feature `F` of the value that `D` selects. `Callable` takes parentheses.
pub struct Found<D, F, Callable = No>(pub(crate) PhantomData<fn() -> (D, F, Callable)>);

impl<D, F, C> Clone for Found<D, F, C> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<D, F, C> Copy for Found<D, F, C> {}

/// The entry for a name that no table has.
#[derive(Clone, Copy)]
pub struct Missing;

/// The end of a chain of tables, or of a list of types.
pub struct End;

/// A list of types.
pub trait List {
    type Head;
    type Tail: List;
    /// The same two for this list with `B` after it.
    type HeadBefore<B: List>;
    type TailBefore<B: List>: List;
    const EMPTY: bool;
}

impl List for End {
    type Head = End;
    type Tail = End;
    type HeadBefore<B: List> = B::Head;
    type TailBefore<B: List> = B::Tail;
    const EMPTY: bool = true;
}

impl<Head, Tail: List> List for (Head, Tail) {
    type Head = Head;
    type Tail = Tail;
    type HeadBefore<B: List> = Head;
    type TailBefore<B: List> = Joined<Tail, B>;
    const EMPTY: bool = false;
}

/// One list after another. rustc joins them only as far as they are read.
pub struct Joined<A, B>(A, B);

impl<A: List, B: List> List for Joined<A, B> {
    type Head = A::HeadBefore<B>;
    type Tail = A::TailBefore<B>;
    type HeadBefore<C: List> = A::HeadBefore<Joined<B, C>>;
    type TailBefore<C: List> = A::TailBefore<Joined<B, C>>;
    const EMPTY: bool = A::EMPTY && B::EMPTY;
}

/// Selects the innermost scope.
pub struct Here;
/// Selects what `D` does, one scope further out.
pub struct Outer<D>(D);
/// Selects what `D` does, as the superclass that `L` links to.
pub struct Up<D, L>(D, L);
/// Selects the null or invalid that `D` does, as a `T`.
pub struct As<D, T>(D, T);
/// Selects the value of feature `F` of what `D` does.
pub struct Via<D, F>(D, F);

/// The standard operations of `T`. The library makes it deref to their table.
pub struct Operations<T, D, Outer>(PhantomData<(T, D, Outer)>);

/// The types of a chain of scopes: the implicit iterators, innermost first, then `self`.
pub trait ScopeTypes {
    type Innermost;
    type Names<D, Last>;
    type Aliases<D, Last>;
}

impl ScopeTypes for () {
    type Innermost = OclVoid;
    type Names<D, Last> = Last;
    type Aliases<D, Last> = Last;
}

impl<T: Type, Rest: ScopeTypes> ScopeTypes for (T, Rest) {
    type Innermost = T;
    type Names<D, Last> = T::Names<D, Rest::Names<Outer<D>, Last>>;
    type Aliases<D, Last> = T::Aliases<D, Rest::Aliases<Outer<D>, Last>>;
}

/// What follows every name as it is declared: the same names in their canonical spelling.
pub struct Loosely<T, Last>(PhantomData<(T, Last)>);

/// The features of a `T`. A misspelt name is reported as a missing field of this type.
pub struct PropertiesOf<T>(PhantomData<T>);

/// The names that are in scope where the implicit iterators and `self` have the types `T`.
pub struct NamesInScope<T>(PhantomData<T>);

/// Implements `Deref` for a table, of which there is never a value.
macro_rules! leads_to {
    ($([$($generics:tt)*] $table:ty => $next:ty;)*) => {$(
        impl<$($generics)*> core::ops::Deref for $table {
            type Target = $next;

            fn deref(&self) -> &Self::Target {
                $crate::types::names::only_typed()
            }
        }
    )*};
}

pub(crate) use leads_to;

leads_to! {
    [T: ScopeTypes, Last] Loosely<T, Last> => T::Aliases<Here, Last>;
    [T: Type] PropertiesOf<T> => T::Names<Here, Loosely<(T, ()), End>>;
    [T: ScopeTypes] NamesInScope<T> => T::Names<Here, Loosely<T, End>>;
}

/// In a file, a table that is named after the line, as rustc's error for a misspelt name shows
/// nothing of the generated code but that type.
pub fn located<Line: Deref<Target = T>, T>(_: T) -> Line {
    only_typed()
}

/// The value in code that is checked and never run.
pub fn only_typed<T>() -> T {
    unreachable!("only the type of this code is used")
}
