//! Resolving `name(arguments)` to a Rust method, a `def` or a library operation.
//!
//! Generated code offers each place where the operation could be, nearest first. For a Rust
//! method it offers a closure that calls it. Where the receiver has no such method, the call
//! resolves to a stand-in that returns [`Missing`], so the closure's result type tells.

mod methods;
mod overrides;

use core::marker::PhantomData;

pub use self::{methods::*, overrides::*};
use super::{End, Expr, Feature, Found, Select, Table, Val};
use crate::types::{No, Type, Yes};

/// A list of types.
pub trait List {
    type Head;
    type Tail: List;
    const EMPTY: bool;
}

impl List for End {
    type Head = End;
    type Tail = End;
    const EMPTY: bool = true;
}

impl<Head, Tail: List> List for (Head, Tail) {
    type Head = Head;
    type Tail = Tail;
    const EMPTY: bool = false;
}

/// Nothing has the name, so far.
#[derive(Clone, Copy)]
pub struct Missing;

impl Table for Missing {
    const NEW: Self = Missing;
}

/// The receiver of Rust methods for a type that has none.
pub struct NoMethods;

/// The nearest thing that has the name.
pub struct Hit<C>(pub(crate) C);

pub trait Search: Sized {
    type Or<Next: Search>: Search;

    fn or<Next: Search>(self, next: Next) -> Self::Or<Next>;
}

impl Search for Missing {
    type Or<Next: Search> = Next;

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn or<Next: Search>(self, next: Next) -> Next {
        next
    }
}

impl<C> Search for Hit<C> {
    type Or<Next: Search> = Self;

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn or<Next: Search>(self, _: Next) -> Self {
        self
    }
}

/// A search that found operation `N` of `T`.
#[diagnostic::on_unimplemented(
    message = "OCL type error: `{T}` has no operation `{N}`",
    label = "neither in the library, nor a `def`, nor a Rust method that takes `&self`",
    note = "an operation on a collection follows `->`, as in `items->size()`; `.size()` is for strings"
)]
pub trait Resolved<N, T> {
    type Callee;

    fn callee(self) -> Self::Callee;
}

#[diagnostic::do_not_recommend]
impl<C, N, T> Resolved<N, T> for Hit<C> {
    type Callee = C;

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn callee(self) -> C {
        self.0
    }
}

/// Ends a search for operation `N` of `receiver`.
#[cfg_attr(not(debug_assertions), inline(always))]
pub fn resolved<'a, N, E: Expr<'a>, S: Resolved<N, E::Type>>(
    search: S,
    _receiver: &E,
) -> S::Callee {
    search.callee()
}

/// An operation with its receiver.
pub trait Bound<'a> {
    type Owner: Type + 'a;
    /// Whether it is a Rust method.
    const RUST: bool = false;

    fn owner(&self) -> &Val<'a, Self::Owner>;
}

pub trait Callee<'a, A, P> {
    type Out: Expr<'a>;

    fn call(self, name: u64, arguments: A) -> Self::Out;
}

/// A feature of a table, with its owner.
pub struct Declared<'a, T: Type, F>(Val<'a, T>, PhantomData<F>);

impl<'a, T: Type, F> Bound<'a> for Declared<'a, T, F> {
    type Owner = T;

    fn owner(&self) -> &Val<'a, T> {
        &self.0
    }
}

impl<'a, T: Type, F: Feature<'a, A, P, Owner = T>, A, P> Callee<'a, A, P> for Declared<'a, T, F> {
    type Out = F::Out;

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn call(self, _: u64, arguments: A) -> F::Out {
        F::apply(self.0, arguments)
    }
}

/// What a table has under a name. With `PARENTHESES`, a property does not count.
pub trait Entry<'a, S, const PARENTHESES: bool> {
    type Search: Search;

    fn search(scopes: &S) -> Self::Search;
}

impl<S, const PARENTHESES: bool> Entry<'_, S, PARENTHESES> for Missing {
    type Search = Missing;

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn search(_: &S) -> Missing {
        Missing
    }
}

impl<D, F, S> Entry<'_, S, true> for Found<D, F, No> {
    type Search = Missing;

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn search(_: &S) -> Missing {
        Missing
    }
}

macro_rules! entries {
    ($($parentheses:literal $callable:ty),*) => {$(
        impl<'a, D: Select<'a, S>, F, S> Entry<'a, S, $parentheses> for Found<D, F, $callable> {
            type Search = Hit<Declared<'a, D::Type, F>>;

            #[cfg_attr(not(debug_assertions), inline(always))]
            fn search(scopes: &S) -> Self::Search {
                Hit(Declared(D::select(scopes), PhantomData))
            }
        }
    )*};
}

entries!(true Yes, false Yes, false No);

#[cfg_attr(not(debug_assertions), inline(always))]
pub fn entry<'a, const PARENTHESES: bool, E: Entry<'a, S, PARENTHESES>, S>(
    _: E,
    scopes: &S,
) -> E::Search {
    E::search(scopes)
}

/// A function with its receiver: an operation of a rule file, which no table lists.
pub struct Function<'a, T: Type, F>(pub(crate) Val<'a, T>, pub(crate) F);

impl<'a, T: Type, F> Bound<'a> for Function<'a, T, F> {
    type Owner = T;

    fn owner(&self) -> &Val<'a, T> {
        &self.0
    }
}

impl<'a, T: Type, F: FnOnce() -> R, R: Expr<'a>> Callee<'a, (), ()> for Function<'a, T, F> {
    type Out = R;

    fn call(self, _: u64, (): ()) -> R {
        self.1()
    }
}

/// A candidate that computes its result itself.
pub fn otherwise<'a, E: Expr<'a>, F: FnOnce() -> R, R>(
    owner: &E,
    compute: F,
) -> Hit<Function<'a, E::Type, F>> {
    Hit(Function(owner.clone().into_val(), compute))
}

/// Finds out whether a `T` is an object of class `C`, for a feature `F` that no table lists.
pub struct ExtensionProbe<T, C, const STEP: u8>(PhantomData<fn() -> (T, C)>);

#[cfg_attr(not(debug_assertions), inline(always))]
pub fn extension_probe<'a, C, E: Expr<'a>>(_: &E) -> ExtensionProbe<E::Type, C, 0> {
    ExtensionProbe(PhantomData)
}

crate::rules::probe_steps!(ExtensionProbe<T, C>: 0 1);

pub trait Extension<'a, T: Type + 'a, P> {
    type Search<F>: Search;

    fn ocl_extension<F, E: Expr<'a, Type = T>>(
        &self,
        feature: PhantomData<F>,
        owner: &E,
    ) -> Self::Search<F>;
}

impl<'a, T: crate::rules::Conforms<'a, C, P> + crate::types::Proper, C: Type + 'a, P>
    Extension<'a, T, P> for ExtensionProbe<T, C, 0>
{
    type Search<F> = Hit<Declared<'a, C, F>>;

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn ocl_extension<F, E: Expr<'a, Type = T>>(
        &self,
        feature: PhantomData<F>,
        owner: &E,
    ) -> Self::Search<F> {
        Hit(Declared(Val(owner.clone().value().map(T::convert)), feature))
    }
}

impl<'a, T: Type + 'a, C> Extension<'a, T, ()> for ExtensionProbe<T, C, 1> {
    type Search<F> = Missing;

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn ocl_extension<F, E: Expr<'a, Type = T>>(&self, _: PhantomData<F>, _: &E) -> Missing {
        Missing
    }
}
