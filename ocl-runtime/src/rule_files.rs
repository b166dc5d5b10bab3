//! What the code that is generated from rule files asks of rustc.

use core::marker::PhantomData;

use crate::{
    expr::Entry,
    types::{Obj, OclObject, OclVoid, Val, class::Concrete},
    validate::Rule,
    value::Instance,
};

/// The type that follows `context`.
#[diagnostic::on_unimplemented(
    message = "OCL rule error: `{Self}` cannot be a context",
    label = "a context is a class without generic parameters"
)]
pub trait ContextType {
    type Class: Concrete;
}

#[diagnostic::do_not_recommend]
impl<C: Concrete> ContextType for OclObject<C> {
    type Class = C;
}

/// The value of `self` in a clause for class `C`.
#[inline]
pub fn context_object<C: Concrete>(object: Instance<'_>) -> Val<'_, OclObject<C>> {
    Val(Ok(Obj::of(object)))
}

/// A fact that only rustc knows, as a type.
pub struct Known<const FACT: bool>;

/// `T`, or a type that no receiver has.
pub trait Unless<T> {
    type Type;
}

impl<T> Unless<T> for Known<false> {
    type Type = T;
}

impl<T> Unless<T> for Known<true> {
    type Type = OclVoid;
}

/// Whether the table entry that `lookup` gives is an operation, or else a property.
pub const fn has_feature<C: Concrete, E: Entry>(
    _lookup: &impl Fn(PhantomData<(OclObject<C>, ())>) -> E,
    operation: bool,
) -> bool {
    matches!(E::CALLABLE, Some(callable) if callable == operation)
}

/// `#[contract(file = …)]` has woven the clauses with this hash into a method of the type.
pub trait Weaves<const HASH: u64> {
    /// The file's invariants, if this `impl` has compiled them for the others.
    const RULES: &'static [Rule] = &[];
}

/// Has the constants of `Weaves`, as the inherent ones win where they apply.
pub struct Weaving<T: ?Sized, const HASH: u64>(PhantomData<T>);

impl<T: Weaves<HASH> + ?Sized, const HASH: u64> Weaving<T, HASH> {
    pub const WOVEN: bool = true;
    pub const RULES: &'static [Rule] = T::RULES;
}

pub trait Unwoven {
    const WOVEN: bool = false;
    const RULES: &'static [Rule] = &[];
}

impl<T: ?Sized, const HASH: u64> Unwoven for Weaving<T, HASH> {}

/// The first of the lists that several `impl`s may have compiled.
pub const fn first_compiled(mut lists: &[&'static [Rule]]) -> &'static [Rule] {
    while let [[], rest @ ..] = lists {
        lists = rest;
    }
    if let [first, ..] = lists { first } else { &[] }
}
