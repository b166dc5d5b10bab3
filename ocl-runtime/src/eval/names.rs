//! Name resolution, done by rustc.
//!
//! Each type has a zero-sized table with a field for each of its features. A table derefs to
//! those of the superclasses and then to that of the enclosing scope, so Rust's own field lookup
//! finds the innermost owner of a name, and suggests a near name for a misspelt one.

use core::{marker::PhantomData, ops::Deref};

use super::{Expr, LeafOf, Operand, Undefined, Val};
use crate::{
    library::{AnyNames, Body, Shape, ShapeOf},
    model::Link,
    types::{Flag, No, Object, OclVoid, Type},
};

pub trait Table {
    const NEW: Self;
}

/// The end of a chain of tables, or of a list of types.
#[derive(Clone, Copy)]
pub struct End;

impl Table for End {
    const NEW: Self = End;
}

/// An entry of a table: feature `F` of the value that `D` selects. `Callable` takes parentheses.
pub struct Found<D, F, Callable = No>(PhantomData<fn() -> (D, F, Callable)>);

impl<D, F, C> Clone for Found<D, F, C> {
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn clone(&self) -> Self {
        *self
    }
}

impl<D, F, C> Copy for Found<D, F, C> {}

impl<D, F, C: Flag> Table for Found<D, F, C> {
    const NEW: Self = Self(PhantomData);
}

/// A property or operation of `Owner`, applied to arguments `A`. `P` is how they conform.
pub trait Feature<'a, A = (), P = ()> {
    type Owner: Type + 'a;
    type Out: Expr<'a>;

    fn apply(owner: Val<'a, Self::Owner>, arguments: A) -> Self::Out;
}

/// Picks the owner of a feature from the scopes `S`: `(innermost, (next, … ()))`.
pub trait Select<'a, S> {
    type Type: Type + 'a;

    fn select(scopes: &S) -> Val<'a, Self::Type>;
}

/// The innermost scope.
pub struct Here;
/// What `D` selects, one scope further out.
pub struct Outer<D>(D);
/// What `D` selects, as the superclass that `L` links to.
pub struct Up<D, L>(D, L);
/// The null or invalid that `D` selects, as a `T`.
pub struct As<D, T>(D, T);

impl<'a, E: Expr<'a>, Rest> Select<'a, (E, Rest)> for Here {
    type Type = E::Type;

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn select(scopes: &(E, Rest)) -> Val<'a, E::Type> {
        scopes.0.clone().into_val()
    }
}

impl<'a, D: Select<'a, Rest>, E, Rest> Select<'a, (E, Rest)> for Outer<D> {
    type Type = D::Type;

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn select(scopes: &(E, Rest)) -> Val<'a, D::Type> {
        D::select(&scopes.1)
    }
}

impl<'a, D, L: Link + 'a, S> Select<'a, S> for Up<D, L>
where
    D: Select<'a, S, Type = Object<L::Child>>,
{
    type Type = Object<L::Parent>;

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn select(scopes: &S) -> Val<'a, Self::Type> {
        Val(D::select(scopes).0.map(|object| object.view(L::up)))
    }
}

impl<'a, D: Select<'a, S, Type = OclVoid>, T: Type + 'a, S> Select<'a, S> for As<D, T> {
    type Type = T;

    #[inline]
    fn select(scopes: &S) -> Val<'a, T> {
        Val(D::select(scopes).0.map(|never| match never {}))
    }
}

/// The value of feature `F` of what `D` selects.
pub struct Via<D, F>(D, F);

impl<'a, D: Select<'a, S, Type = F::Owner>, F: Feature<'a>, S> Select<'a, S> for Via<D, F> {
    type Type = <F::Out as Expr<'a>>::Type;

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn select(scopes: &S) -> Val<'a, Self::Type> {
        F::apply(D::select(scopes), ()).into_val()
    }
}

impl<'a, S> Select<'a, S> for End {
    type Type = OclVoid;

    fn select(_: &S) -> Val<'a, OclVoid> {
        Val(Err(Undefined::Null))
    }
}

/// The types of a chain of scopes.
pub trait ScopeTypes {
    type Innermost;
    type Names<D, Last: Table>: Table;
}

impl ScopeTypes for () {
    type Innermost = OclVoid;
    type Names<D, Last: Table> = Last;
}

impl<T: Type, Rest: ScopeTypes> ScopeTypes for (T, Rest) {
    type Innermost = T;
    type Names<D, Last: Table> = T::Names<D, Rest::Names<Outer<D>, Last>>;
}

/// A chain of scopes: the implicit iterators, innermost first, then `self`.
pub trait Scopes<'a> {
    type Types: ScopeTypes;
}

impl Scopes<'_> for () {
    type Types = ();
}

impl<'a, E: Expr<'a>, Rest: Scopes<'a>> Scopes<'a> for (E, Rest) {
    type Types = (E::Type, Rest::Types);
}

/// The features of a `T`. A misspelt name is reported as a missing field of this type.
pub struct PropertiesOf<T: Type>(T::Names<Here, End>);

impl<T: Type> Deref for PropertiesOf<T> {
    type Target = T::Names<Here, End>;

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn deref(&self) -> &Self::Target {
        &self.0
    }
}

/// The names that are in scope where the implicit iterators and `self` have the types `T`.
pub struct NamesInScope<T: ScopeTypes>(T::Names<Here, End>);

impl<T: ScopeTypes> Deref for NamesInScope<T> {
    type Target = T::Names<Here, End>;

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn deref(&self) -> &Self::Target {
        &self.0
    }
}

/// The table for `source.name`.
#[cfg_attr(not(debug_assertions), inline(always))]
pub fn properties<'a, E: Expr<'a>>(_: &E) -> PropertiesOf<LeafOf<'a, E>> {
    PropertiesOf(Table::NEW)
}

/// The table for a bare name, where there is only one scope.
#[cfg_attr(not(debug_assertions), inline(always))]
pub fn own_properties<'a, E: Expr<'a>>(_: &(E, ())) -> PropertiesOf<E::Type> {
    PropertiesOf(Table::NEW)
}

/// The table for a bare name.
#[cfg_attr(not(debug_assertions), inline(always))]
pub fn in_scope<'a, S: Scopes<'a>>(_: &S) -> NamesInScope<S::Types> {
    NamesInScope(Table::NEW)
}

/// The table for a name that the scopes need not have, as `Last` has it. Only this one has the
/// operations of every value, so that the error for a misspelt property does not list them.
#[cfg_attr(not(debug_assertions), inline(always))]
pub fn in_scope_or<'a, Last: Table, S: Scopes<'a>>(
    _: &S,
) -> <S::Types as ScopeTypes>::Names<Here, AnyNames<<S::Types as ScopeTypes>::Innermost, Here, Last>>
{
    Table::NEW
}

/// Reads a bare name.
#[cfg_attr(not(debug_assertions), inline(always))]
pub fn read<'a, D, F, C, S>(_: Found<D, F, C>, scopes: &S) -> F::Out
where
    D: Select<'a, S, Type = F::Owner>,
    F: Feature<'a>,
{
    F::apply(D::select(scopes), ())
}

/// Reads `source.name`; for a collection, of each element.
#[cfg_attr(not(debug_assertions), inline(always))]
pub fn navigate<'a, E, B>(found: B, source: E) -> <ShapeOf<'a, E> as Shape>::Dot<'a, E, B>
where
    E: Expr<'a>,
    B: Body<'a, Val<'a, LeafOf<'a, E>>>,
{
    ShapeOf::<E>::dot(source, found)
}

impl<'a, T: Type + 'a, D, F, C> Body<'a, Val<'a, T>> for Found<D, F, C>
where
    D: Select<'a, (Val<'a, T>, ()), Type = F::Owner>,
    F: Feature<'a>,
{
    type Out = F::Out;

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn apply(&self, owner: Val<'a, T>) -> F::Out {
        read(*self, &(owner, ()))
    }
}

/// The name of a literal, a tuple part or an operation, as a type, so that errors can print it.
pub trait Name: 'static {
    /// `Key<hash>`: the same for the same name, wherever it is declared.
    type Key;
    const KEY: u64;
    const TEXT: &'static &'static str;
}

pub struct Key<const HASH: u64>;

/// `x?.name`: null for a null `x`, and without the nulls of a collection.
#[inline]
pub fn navigate_safely<'a, E, B>(body: B, source: E) -> <ShapeOf<'a, E> as Shape>::SafeDot<'a, E, B>
where
    E: Expr<'a>,
    B: Body<'a, Val<'a, LeafOf<'a, E>>>,
{
    ShapeOf::<E>::safe_dot(source, body)
}

/// Gives a closure the type of its argument, for [`navigate`].
#[cfg_attr(not(debug_assertions), inline(always))]
pub fn for_each_of<'a, E: Expr<'a>, R, F: Fn(Val<'a, LeafOf<'a, E>>) -> R>(_: &E, body: F) -> F {
    body
}

impl<'a, T: Type> Val<'a, T> {
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn strict(self) -> super::Try<T::Value<'a>> {
        self.0.strict()
    }
}
