//! Calling a Rust method, and reading what it returns.

use core::marker::PhantomData;

use super::{
    redefinition::{Redefinable, redefinition},
    search::{Bound, Callee, Hit, Search},
};
use crate::{
    Reason,
    context::Cx,
    expr::{Expr, Select, Selection},
    meta::parts::Spelling,
    model::{ModelType, OclModel, Reader},
    outcome::{Try, Undefined},
    rust_code::as_query,
    types::{
        OclEnum, OclScalar, OclVoid, Type, Val,
        literals::Enum,
        names::{List, Missing},
        ocl_type::NoMethods,
    },
    value::Arguments,
};

/// What a Rust method may return to OCL.
#[diagnostic::on_unimplemented(
    message = "OCL type error: the Rust method returns `{Self}`, which is not in the model",
    label = "a query returns what a field may hold, or a `Result` of that"
)]
pub trait Answer<'a>: Sized {
    type Type: Type;
    /// `This` if the method exists, else `Next`.
    type Either<This, Next>;

    const EXISTS: bool = true;

    fn read(self, cx: Cx<'a>) -> Val<'a, Self::Type>;

    /// Of the results for two spellings of a name, that of the first method that exists.
    fn or<Next>(self, next: Next) -> Self::Either<Self, Next>;
}

#[diagnostic::do_not_recommend]
impl<'a> Answer<'a> for Missing {
    type Type = OclVoid;
    type Either<This, Next> = Next;

    const EXISTS: bool = false;

    #[inline(always)]
    fn or<Next>(self, next: Next) -> Next {
        next
    }

    fn read(self, _: Cx<'a>) -> Val<'a, OclVoid> {
        Val(Err(Undefined::Null))
    }
}

#[diagnostic::do_not_recommend]
impl<'a, R: OclModel + 'a> Answer<'a> for R {
    type Type = ModelType<R>;
    type Either<This, Next> = This;

    #[inline(always)]
    fn or<Next>(self, _: Next) -> Self {
        self
    }

    #[inline]
    fn read(self, cx: Cx<'a>) -> Val<'a, Self::Type> {
        R::Reader::read_owned(self, cx)
    }
}

#[diagnostic::do_not_recommend]
impl<'a, R: OclModel + 'a, E> Answer<'a> for Result<R, E> {
    type Type = ModelType<R>;
    type Either<This, Next> = This;

    #[inline(always)]
    fn or<Next>(self, _: Next) -> Self {
        self
    }

    #[inline]
    fn read(self, cx: Cx<'a>) -> Val<'a, Self::Type> {
        match self {
            Ok(value) => R::Reader::read_owned(value, cx),
            Err(_) => Val::invalid(Reason::QueryFailed),
        }
    }
}

/// Runs a user's Rust code, which may return a reference into anything that is now held.
#[inline]
pub fn ask<'a, R: Answer<'a>>(cx: Cx<'a>, code: impl FnOnce() -> Try<R>) -> Val<'a, R::Type> {
    take_answer(as_query(cx, code), cx)
}

#[inline]
fn take_answer<'a, R: Answer<'a>>(answer: Try<R>, cx: Cx<'a>) -> Val<'a, R::Type> {
    if cx.state().lent_generic.replace(false) {
        cx.arena.may_have_stored();
    }
    let (start, is_guarded) =
        (cx.guards(), cx.arena.holds_anything() || cx.state().is_indexed.get());
    let value = match answer {
        Ok(answer) => answer.read(if is_guarded { cx.guarded() } else { cx }.loose()),
        Err(reason) => return Val::invalid(reason),
    };
    if const { !R::Type::RECOVERABLE && !R::Type::NEVER_OBJECTS } {
        cx.arena.retaining(start);
    }
    value
}

/// Says that Rust code is about to get a value of type `T`.
#[inline]
pub(super) fn lend<T: Type>(cx: Cx<'_>) {
    if const { !T::RECOVERABLE } {
        cx.state().lent_generic.set(true);
    }
    let is_shown = const { !T::NEVER_OBJECTS } && cx.state().explaining.get();
    cx.asked_of(if is_shown { T::describe().class() } else { None });
}

/// A Rust method with its receiver.
pub struct Method<'a, T: Type, F>(Val<'a, T>, F);

impl<'a, T: Type, F> Bound<'a> for Method<'a, T, F> {
    type Owner = T;
    const RUST: bool = true;
    super::overloads::not_overloaded!();

    #[inline]
    fn owner(&self) -> &Val<'a, T> {
        &self.0
    }
}

impl<'a, T: Type<Rust: 'a>, F, R: Answer<'a>, A: Arguments<'a>> Callee<'a, A, ()>
    for Method<'a, T, F>
where
    F: FnOnce(&'a T::Rust) -> Try<R>,
{
    type Out = Val<'a, R::Type>;

    #[inline]
    fn call(self, name: Spelling, arguments: A, cx: Cx<'a>) -> Self::Out {
        let owner = match self.0.strict() {
            Ok(owner) => owner,
            Err(reason) => return Val::invalid(reason),
        };
        if let Some(class) = T::CLASS
            && let Some(object) = T::dynamic(&owner, cx)
            && object.class() != class
            && let Some(result) =
                redefinition(object, &Redefinable::method(class, name), &arguments, cx)
        {
            return Val::checked(result);
        }
        match T::rust(&owner, cx) {
            Ok(receiver) => {
                lend::<T>(cx);
                ask(cx, || self.1(receiver.get()))
            }
            Err(reason) => Val::invalid(reason),
        }
    }
}

type Receivers<'a, E> = <<E as Expr<'a>>::Type as Type>::Receivers;
type Tail<L> = <L as List>::Tail;
type First<'a, E> = <Receivers<'a, E> as List>::Head;
type Second<'a, E> = <Tail<Receivers<'a, E>> as List>::Head;
type Third<'a, E> = <Tail<Tail<Receivers<'a, E>>> as List>::Head;
type Fourth<'a, E> = <Tail<Tail<Tail<Receivers<'a, E>>>> as List>::Head;
type RustOf<'a, D, E> = <<D as Selection<'a, (E, ())>>::Type as Type>::Rust;

/// Closure `N` of those that were offered has found a method of what `D` selects.
pub struct At<const N: usize, D>(D);

/// [`At`], or [`Missing`].
pub trait Choice<'a, S, Closures> {
    type Search: Search;

    fn choose(scopes: &S, closures: Closures, cx: Cx<'a>) -> Self::Search;
}

impl<'a, S, Closures> Choice<'a, S, Closures> for Missing {
    type Search = Self;

    #[inline]
    fn choose(_: &S, _: Closures, _: Cx<'a>) -> Self {
        Self
    }
}

macro_rules! choices {
    ($($at:tt $F:ident),*) => {$(
        impl<'a, S, D: Select<'a, S>, A, B, C, E> Choice<'a, S, (A, B, C, E)> for At<$at, D> {
            type Search = Hit<Method<'a, D::Type, $F>>;

            #[inline]
            fn choose(scopes: &S, closures: (A, B, C, E), cx: Cx<'a>) -> Self::Search {
                Hit(Method(D::select(scopes, cx), closures.$at))
            }
        }
    )*};
}

choices!(0 A, 1 B, 2 C, 3 E);

type Either<'a, R, const N: usize, D, Next> = <R as Answer<'a>>::Either<At<N, D>, Next>;

/// The Rust method of the receiver's own type, which `call` calls if there is one.
#[inline]
pub fn method<'a, E: Expr<'a, Type: Type<Rust: 'a>>, F, R, C>(
    scopes: &(E, ()),
    call: F,
    cx: Cx<'a>,
) -> C::Search
where
    F: FnOnce(&'a <E::Type as Type>::Rust) -> Try<R>,
    R: Answer<'a, Either<At<0, crate::types::names::Here>, Missing> = C>,
    C: Choice<'a, (E, ()), (F, (), (), ())>,
{
    C::choose(scopes, (call, (), (), ()), cx)
}

/// The same for the receiver's four most specific classes. Each gets the same closure.
#[inline]
pub fn methods<'a, E: Expr<'a>, F0, F1, F2, F3, R0, R1: Answer<'a>, R2: Answer<'a>, R3: Answer<'a>, C>(
    scopes: &(E, ()),
    first: F0,
    second: F1,
    third: F2,
    fourth: F3,
    cx: Cx<'a>,
) -> C::Search
where
    First<'a, E>: Select<'a, (E, ()), Type: Type<Rust: 'a>>,
    Second<'a, E>: Select<'a, (E, ()), Type: Type<Rust: 'a>>,
    Third<'a, E>: Select<'a, (E, ()), Type: Type<Rust: 'a>>,
    Fourth<'a, E>: Select<'a, (E, ()), Type: Type<Rust: 'a>>,
    F0: FnOnce(&'a RustOf<'a, First<'a, E>, E>) -> Try<R0>,
    F1: FnOnce(&'a RustOf<'a, Second<'a, E>, E>) -> Try<R1>,
    F2: FnOnce(&'a RustOf<'a, Third<'a, E>, E>) -> Try<R2>,
    F3: FnOnce(&'a RustOf<'a, Fourth<'a, E>, E>) -> Try<R3>,
    R0: Answer<
            'a,
            Either<
                At<0, First<'a, E>>,
                Either<'a, R1, 1, Second<'a, E>, Either<'a, R2, 2, Third<'a, E>, Either<'a, R3, 3, Fourth<'a, E>, Missing>>>,
            > = C,
        >,
    C: Choice<'a, (E, ()), (F0, F1, F2, F3)>,
{
    C::choose(scopes, (first, second, third, fourth), cx)
}

/// A type whose Rust methods may take `self` by value, or be those of what it derefs to.
pub trait PlainValue: Type {}

impl<T: 'static> PlainValue for OclScalar<T> {}
impl<E: Enum> PlainValue for OclEnum<E> {}

/// A search that has come to `Found`, for a receiver of type `T`.
pub struct LastResort<Found, T>(Found, PhantomData<T>);

#[inline]
pub fn last_resort<'a, Found, E: Expr<'a>>(
    found: Found,
    _: &(E, ()),
) -> LastResort<Found, E::Type> {
    LastResort(found, PhantomData)
}

impl<T: PlainValue> LastResort<Missing, T> {
    /// Ends a search that has found nothing with a call on `*receiver`. No stand-in answers that, so
    /// rustc goes on to the methods that a stand-in would hide.
    #[inline]
    pub fn ocl_last_resort<'a, E: Expr<'a, Type = T>, F, R>(
        self,
        scopes: &(E, ()),
        call: F,
        cx: Cx<'a>,
    ) -> Hit<Method<'a, T, F>>
    where
        T::Rust: 'a,
        F: FnOnce(&'a T::Rust) -> Try<R>,
    {
        Hit(Method(scopes.0.clone().val(cx), call))
    }
}

/// Ends any other search as it is. The stand-in answers a call on `*receiver` here.
pub trait NoLastResort<Found> {
    fn ocl_last_resort<S>(
        self,
        scopes: &S,
        call: impl FnOnce(&&NoMethods) -> Try<Missing>,
        cx: Cx<'_>,
    ) -> Found;
}

impl<Found, T> NoLastResort<Found> for LastResort<Found, T> {
    #[inline]
    fn ocl_last_resort<S>(
        self,
        _: &S,
        _: impl FnOnce(&&NoMethods) -> Try<Missing>,
        _: Cx<'_>,
    ) -> Found {
        self.0
    }
}
