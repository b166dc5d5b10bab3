//! Resolving `name(arguments)`.
//!
//! Generated code offers each place where the operation could be, nearest first. For a Rust method it
//! offers a closure that calls it. Where the receiver has no such method, the call resolves to a
//! stand-in that returns [`Missing`], so the closure's result type tells.

use core::marker::PhantomData;

use crate::{
    context::Cx,
    expr::{Expr, Feature, Select, TypeOf},
    meta::parts::Spelling,
    model::{ModelType, OclModel, Reader},
    types::{
        Fallback, No, Probe, Type, Val, Yes,
        names::{Found, Missing},
    },
};

/// The nearest thing that has the name.
pub struct Hit<C>(pub(super) C);

/// `Hit`, or [`Missing`] while nothing has the name.
pub trait Search: Sized {
    type Or<Next: Search>: Search;

    fn or<Next: Search>(self, next: Next) -> Self::Or<Next>;
}

impl Search for Missing {
    type Or<Next: Search> = Next;

    #[inline]
    fn or<Next: Search>(self, next: Next) -> Next {
        next
    }
}

impl<C> Search for Hit<C> {
    type Or<Next: Search> = Self;

    #[inline]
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

    #[inline]
    fn callee(self) -> C {
        self.0
    }
}

/// The search comes last, so that rustc knows the other two when it words the error.
#[inline]
pub fn callee<N, T, S: Resolved<N, T>>(
    _: PhantomData<N>,
    _: PhantomData<T>,
    search: S,
) -> S::Callee {
    search.callee()
}

/// An operation with its receiver.
pub trait Bound<'a> {
    type Owner: Type;
    /// The probe that chooses among several of one name for the arguments `A`, and what it comes to.
    type Choosing<A>;
    type Chosen<Choice>;

    /// Whether it is a Rust method.
    const RUST: bool = false;

    fn owner(&self) -> &Val<'a, Self::Owner>;

    fn chosen<Choice>(self) -> Self::Chosen<Choice>;
}

/// One that takes the arguments `A`.
pub trait Callee<'a, A, P>: Sized {
    type Out: Expr<'a>;

    fn call(self, name: Spelling, arguments: A, cx: Cx<'a>) -> Self::Out;

    /// As that of `Feature`.
    #[inline]
    fn value(self, name: Spelling, arguments: A, cx: Cx<'a>) -> Val<'a, TypeOf<'a, Self::Out>> {
        self.call(name, arguments, cx).val(cx)
    }
}

/// A feature, with its owner.
pub struct Declared<'a, T: Type, F>(pub(super) Val<'a, T>, pub(super) PhantomData<F>);

impl<'a, T: Type, F> Bound<'a> for Declared<'a, T, F> {
    type Owner = T;
    super::overloads::not_overloaded!();

    #[inline]
    fn owner(&self) -> &Val<'a, T> {
        &self.0
    }
}

impl<'a, T: Type, F: Feature<'a, A, P, Owner = T>, A, P> Callee<'a, A, P> for Declared<'a, T, F> {
    type Out = F::Out;

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn call(self, _: Spelling, arguments: A, cx: Cx<'a>) -> F::Out {
        F::apply(self.0, arguments, cx)
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn value(self, _: Spelling, arguments: A, cx: Cx<'a>) -> Val<'a, TypeOf<'a, F::Out>> {
        F::value(self.0, arguments, cx)
    }
}

/// An entry of a table as a candidate. With `PARENTHESES`, a property does not count.
pub trait Candidate<'a, S, const PARENTHESES: bool> {
    type Search: Search;

    fn search(scopes: &S, cx: Cx<'a>) -> Self::Search;
}

macro_rules! candidates {
    ($([$($generics:tt)*] $parentheses:tt $entry:ty => $search:ty: |$scopes:pat_param, $cx:pat_param| $found:expr;)*) => {$(
        impl<'a, S, $($generics)*> Candidate<'a, S, $parentheses> for $entry {
            type Search = $search;

            #[inline]
            fn search($scopes: &S, $cx: Cx<'a>) -> $search {
                $found
            }
        }
    )*};
}

candidates! {
    [const P: bool] P Missing => Missing: |_, _| Missing;
    [D, F] true Found<D, F, No> => Missing: |_, _| Missing;
    [D: Select<'a, S>, F] true Found<D, F, Yes> => Hit<Declared<'a, D::Type, F>>:
        |scopes, cx| Hit(Declared(D::select(scopes, cx), PhantomData));
    [D: Select<'a, S>, F, C] false Found<D, F, C> => Hit<Declared<'a, D::Type, F>>:
        |scopes, cx| Hit(Declared(D::select(scopes, cx), PhantomData));
}

#[inline]
pub fn entry<'a, const PARENTHESES: bool, E: Candidate<'a, S, PARENTHESES>, S>(
    _: E,
    scopes: &S,
    cx: Cx<'a>,
) -> E::Search {
    E::search(scopes, cx)
}

/// A candidate that computes its result itself.
pub struct Otherwise<F>(F);

impl<'a, F: FnOnce() -> R, R: Expr<'a>> Callee<'a, (), ()> for Otherwise<F> {
    type Out = R;

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn call(self, _: Spelling, (): (), _: Cx<'a>) -> R {
        self.0()
    }
}

/// The value of what `search` has found, or else that of `otherwise`.
#[inline]
pub fn read_or<'a, S, F: FnOnce() -> R, R, C: Callee<'a, (), P>, P>(
    search: S,
    otherwise: F,
    cx: Cx<'a>,
) -> C::Out
where
    S: Search<Or<Hit<Otherwise<F>>> = Hit<C>>,
{
    search.or(Hit(Otherwise(otherwise))).0.call(Spelling("", 0), (), cx)
}

impl<T: OclModel> Probe<T> {
    /// A Rust constant or static whose name a property may have too.
    #[inline]
    pub fn ocl_constant<'a>(&self, value: &'a T, cx: Cx<'a>) -> Hit<Val<'a, ModelType<T>>> {
        Hit(constant(value, cx).val(cx))
    }
}

impl<T> Fallback<T> {
    #[inline]
    pub fn ocl_constant(&self, _: &T, _: Cx<'_>) -> Missing {
        Missing
    }
}

/// A Rust constant or static. A collection is read where it lies.
#[inline]
pub fn constant<'a, T: OclModel + ?Sized>(
    value: &'a T,
    cx: Cx<'a>,
) -> <T::Reader as Reader<T>>::Out<'a> {
    T::Reader::read(value, cx.at_root())
}

impl<'a, T: Type> Callee<'a, (), ()> for Val<'a, T> {
    type Out = Self;

    fn call(self, _: Spelling, (): (), _: Cx<'a>) -> Self {
        self
    }
}
