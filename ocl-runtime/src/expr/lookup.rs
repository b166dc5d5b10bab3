//! The tables in which generated code looks up a name, in a branch that never runs:
//!
//! ```text
//! if false { properties(&source).name } else { Marker::NEW }
//! ```

use core::marker::PhantomData;

use super::{Expr, LeafOf};
use crate::types::{
    NamesInScope, No, PropertiesOf, Yes,
    names::{Found, Here, Loosely, Missing, Operations, ScopeTypes, only_typed},
};

/// A value that says nothing but its type.
pub trait Marker {
    const NEW: Self;
}

impl<D, F, C> Marker for Found<D, F, C> {
    const NEW: Self = Self(PhantomData);
}

impl Marker for Missing {
    const NEW: Self = Self;
}

impl<T: ?Sized> Marker for PhantomData<T> {
    const NEW: Self = Self;
}

/// What a table has under a name.
pub trait Entry {
    /// Whether it takes parentheses, if it exists.
    const CALLABLE: Option<bool>;

    type Or<Next>;
    /// Itself, unless it takes parentheses.
    type Property;
}

impl Entry for Missing {
    const CALLABLE: Option<bool> = None;

    type Or<Next> = Next;
    type Property = Self;
}

impl<D, F> Entry for Found<D, F, No> {
    const CALLABLE: Option<bool> = Some(false);
    type Or<Next> = Self;
    type Property = Self;
}

impl<D, F> Entry for Found<D, F, Yes> {
    const CALLABLE: Option<bool> = Some(true);
    type Or<Next> = Self;
    type Property = Missing;
}

pub fn only_property<E: Entry>(_: E) -> E::Property {
    only_typed()
}

/// The entry for a name as it is spelt, if there is one; else that for its canonical spelling.
pub fn prefer<Exact: Entry, Loose>(_: Exact, _: Loose) -> Exact::Or<Loose> {
    only_typed()
}

/// A list of expressions: arguments, or the implicit iterators, innermost first, and then `self`.
pub trait Operands<'a> {
    type Types: ScopeTypes;
}

impl Operands<'_> for () {
    type Types = ();
}

impl<'a, E: Expr<'a>, Rest: Operands<'a>> Operands<'a> for (E, Rest) {
    type Types = (E::Type, Rest::Types);
}

/// The table for `source.name`.
pub fn properties<'a, E: Expr<'a>>(_: &E) -> PropertiesOf<LeafOf<'a, E>> {
    only_typed()
}

/// The table for a bare name, where there is only one scope.
pub fn own_properties<'a, E: Expr<'a>>(_: &(E, ())) -> PropertiesOf<E::Type> {
    only_typed()
}

/// The table for a bare name.
pub fn in_scope<'a, S: Operands<'a>>(_: &S) -> NamesInScope<S::Types> {
    only_typed()
}

/// Stands for a `T` in the table of the operations that every value has.
pub struct AnyValue<T>(T);

type Names<T, Last> = <T as ScopeTypes>::Names<Here, Last>;

/// The table for a name that the scopes need not have, as `Last` has it. Only this one has the
/// operations of every value, so that the error for a misspelt property does not list them.
pub fn in_scope_or<Last, T: ScopeTypes>(
    _: PhantomData<T>,
) -> Names<T, Loosely<T, Operations<AnyValue<T::Innermost>, Here, Last>>> {
    only_typed()
}

/// The same, with names only as they are declared.
pub fn exactly_in_scope_or<Last, T: ScopeTypes>(_: PhantomData<T>) -> Names<T, Last> {
    only_typed()
}

/// The same, with only the entries that no name in OCL spells.
pub fn aliases_or<Last, T: ScopeTypes>(_: PhantomData<T>) -> Loosely<T, Last> {
    only_typed()
}

/// The types of the scopes, for those three.
pub fn scope_types<'a, S: Operands<'a>>(_: &S) -> PhantomData<S::Types> {
    PhantomData
}

/// As `scope_types`, for `source.name`.
pub fn leaf_type<'a, E: Expr<'a>>(_: &E) -> PhantomData<(LeafOf<'a, E>, ())> {
    PhantomData
}

/// The type of the elements, for `casting`.
pub fn element_type<'a, E: Expr<'a>>(_: &E) -> PhantomData<super::ElementOf<'a, E>> {
    PhantomData
}
