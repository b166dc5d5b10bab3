//! Calling a Rust method, and reading what it returns.

use alloc::vec::Vec;
use core::marker::PhantomData;

use super::{Bound, Callee, Hit, List, Missing, NoMethods, Search};
use crate::{
    OclModel, Reason,
    eval::{Arguments, Cx, Expr, Select, Try, Val, redefinition},
    model::Enum,
    types::{DataType, Enumeration, Type},
};

/// What a Rust method may return to OCL.
#[diagnostic::on_unimplemented(
    message = "OCL type error: the Rust method returns `{Self}`, which is not in the model",
    label = "a query returns what a field may hold, or a `Result` of that"
)]
pub trait Answer<'a>: Sized {
    type Type: Type + 'a;
    type Search<C>: Search;
    const EXISTS: bool = true;

    fn search<C>(callee: C) -> Self::Search<C>;

    fn read(self, cx: Cx<'a>) -> Val<'a, Self::Type>;
}

#[diagnostic::do_not_recommend]
impl<'a> Answer<'a> for Missing {
    type Type = crate::types::OclVoid;
    type Search<C> = Missing;
    const EXISTS: bool = false;

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn search<C>(_: C) -> Missing {
        Missing
    }

    fn read(self, _: Cx<'a>) -> Val<'a, Self::Type> {
        Val::of_element(None)
    }
}

#[diagnostic::do_not_recommend]
impl<'a, R: OclModel + 'a> Answer<'a> for R {
    type Type = R::Type;
    type Search<C> = Hit<C>;

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn search<C>(callee: C) -> Hit<C> {
        Hit(callee)
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn read(self, cx: Cx<'a>) -> Val<'a, R::Type> {
        self.ocl_read_owned(cx)
    }
}

#[diagnostic::do_not_recommend]
impl<'a, R: OclModel + 'a, E> Answer<'a> for Result<R, E> {
    type Type = R::Type;
    type Search<C> = Hit<C>;

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn search<C>(callee: C) -> Hit<C> {
        Hit(callee)
    }

    #[inline]
    fn read(self, cx: Cx<'a>) -> Val<'a, R::Type> {
        self.map_or(Val(Err(Reason::QueryFailed.into())), |value| value.ocl_read_owned(cx))
    }
}

/// Runs a user's Rust code, which may return a reference into anything that is now held.
#[cfg_attr(not(debug_assertions), inline(always))]
pub fn ask<'a, R: Answer<'a>>(cx: Cx<'a>, code: impl FnOnce() -> Try<R>) -> Val<'a, R::Type> {
    match crate::contract::as_query(code) {
        Ok(answer) => answer.read(if cx.has_guards() { cx.guarded() } else { cx }.loose()),
        Err(reason) => Val(Err(reason.into())),
    }
}

/// A Rust method with its receiver.
pub struct Method<'a, T: Type, F> {
    owner: Val<'a, T>,
    cx: Cx<'a>,
    call: F,
}

impl<'a, T: Type, F> Bound<'a> for Method<'a, T, F> {
    type Owner = T;
    const RUST: bool = true;

    fn owner(&self) -> &Val<'a, T> {
        &self.owner
    }
}

impl<'a, T: Type, F, R, A> Callee<'a, A, ()> for Method<'a, T, F>
where
    F: FnOnce(&'a T::Rust) -> Try<R>,
    R: Answer<'a>,
    A: Arguments<'a>,
{
    type Out = Val<'a, R::Type>;

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn call(self, name: u64, arguments: A) -> Self::Out {
        let Self { owner, cx, call } = self;
        if let Some((instance, class)) = owner.0.as_ref().ok().and_then(T::dynamic) {
            let mut values = Vec::new();
            arguments.into_any(&mut values);
            if let Some(result) = redefinition(instance, class, name, &values) {
                return Val::recover(result);
            }
        }
        if let Some(class) = T::CLASS {
            cx.asked_of(class);
        }
        ask(cx, || call(T::rust(&owner.strict()?)?))
    }
}

/// The classes of a receiver, `L`, that have not been searched for a Rust method yet.
pub struct Methods<'a, 's, Found, S, L> {
    found: Found,
    scopes: &'s S,
    cx: Cx<'a>,
    classes: PhantomData<L>,
}

#[cfg_attr(not(debug_assertions), inline(always))]
pub fn methods<'a, 's, Found, E: Expr<'a>>(
    found: Found,
    scopes: &'s (E, ()),
    cx: Cx<'a>,
) -> Methods<'a, 's, Found, (E, ()), <E::Type as Type>::Receivers> {
    Methods { found, scopes, cx, classes: PhantomData }
}

type Receiver<'a, L, S> = <<L as List>::Head as Select<'a, S>>::Type;
type Offered<'a, R, L, S, F> = <R as Answer<'a>>::Search<Method<'a, Receiver<'a, L, S>, F>>;

impl<'a, 's, Found: Search, S, L: List<Head: Select<'a, S>>> Methods<'a, 's, Found, S, L> {
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn offer<F, R>(
        self,
        call: F,
    ) -> Methods<'a, 's, Found::Or<Offered<'a, R, L, S, F>>, S, L::Tail>
    where
        F: FnOnce(&'a <Receiver<'a, L, S> as Type>::Rust) -> Try<R>,
        R: Answer<'a>,
    {
        let Self { found, scopes, cx, .. } = self;
        let found = found.or(R::search(Method { owner: L::Head::select(scopes), cx, call }));
        Methods { found, scopes, cx, classes: PhantomData }
    }
}

impl<Found, S, L> Methods<'_, '_, Found, S, L> {
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn found(self) -> Found {
        self.found
    }
}

/// A type whose Rust methods may take `self` by value, or be those of what it derefs to.
pub trait PlainValue: Type {}

impl<T: 'static> PlainValue for DataType<T> {}
impl<E: Enum> PlainValue for Enumeration<E> {}

impl<'a, E: Expr<'a, Type: PlainValue>, L> Methods<'a, '_, Missing, (E, ()), L> {
    /// Ends a search that has found nothing with a call on `*receiver`. No stand-in answers that,
    /// so rustc goes on to the methods that a stand-in would hide.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn ocl_last_resort<F, R>(self, call: F) -> R::Search<Method<'a, E::Type, F>>
    where
        F: FnOnce(&'a <E::Type as Type>::Rust) -> Try<R>,
        R: Answer<'a>,
    {
        R::search(Method { owner: self.scopes.0.clone().into_val(), cx: self.cx, call })
    }
}

/// Ends any other search as it is. The stand-in answers a call on `*receiver` here.
pub trait NoLastResort<Found> {
    fn ocl_last_resort(self, call: impl FnOnce(&&NoMethods) -> Try<Missing>) -> Found;
}

impl<Found, S, L> NoLastResort<Found> for Methods<'_, '_, Found, S, L> {
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn ocl_last_resort(self, _: impl FnOnce(&&NoMethods) -> Try<Missing>) -> Found {
        self.found
    }
}
