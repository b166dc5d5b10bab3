//! Enums as state machines, for `oclIsInState`.

use alloc::{boxed::Box, rc::Rc, sync::Arc};
use core::{
    cell::{Cell, RefCell},
    marker::PhantomData,
};

use super::cells;
use crate::{
    context::Cx,
    expr::{Expr, Verdict},
    outcome::{Try, nullable},
    types::{
        Class, OclObject, Type, Val,
        class::Link,
        literals::HasVariant,
        names::{Here, Outer},
    },
    typing::Through,
};

/// A state `N`, then the states nested in it, `Rest`.
pub struct StatePath<N, Rest>(PhantomData<(N, Rest)>);

/// Lets a machine open the cells and locks in it, and do nothing else.
#[derive(Clone, Copy)]
pub struct Opener<'a>(Cx<'a>);

/// A Rust type with the state `Path`. rustc infers `Way`: which machine has it.
pub trait Machine<Path, Way> {
    fn is_in<'a>(&'a self, opener: Opener<'a>) -> Try<bool>;
}

/// Whether `machine` is in the state with key `K`.
#[inline]
pub fn is_variant<K, E: HasVariant<K>>(machine: &E) -> Try<bool> {
    Ok(machine.is_variant())
}

macro_rules! machines_inside {
    ($($(#[$cfg:meta])* [$($bound:tt)*] $rust:ty: |$this:ident, $cx:pat_param| $inner:expr;)*) => {$(
        $(#[$cfg])*
        impl<T: Machine<Path, Way> + $($bound)*, Path, Way> Machine<Path, Way> for $rust {
            fn is_in<'a>(&'a self, opener: Opener<'a>) -> Try<bool> {
                let ($this, $cx) = (self, opener.0);
                T::is_in($inner, opener)
            }
        }
    )*};
}

machines_inside! {
    [] Option<T>: |this, _| match this { Some(machine) => machine, None => return Ok(false) };
    [] Box<T>: |this, _| this;
    [] Rc<T>: |this, _| this;
    [] Arc<T>: |this, _| this;
    [] &T: |this, _| this;
    [Copy] Cell<T>: |this, cx| cx.arena.keep(this.get());
    [] RefCell<T>: |this, cx| cells::open_cell(this, cx)?;
    #[cfg(feature = "std")]
    [] std::sync::Mutex<T>: |this, cx| cells::open_mutex(this, cx)?;
    #[cfg(feature = "std")]
    [] std::sync::RwLock<T>: |this, cx| cells::open_rw_lock(this, cx)?;
}

/// A class whose own `#[ocl(state)]` fields have the state `Path`.
pub trait OwnStates<Path, Way>: Class {
    fn is_in<'a>(data: &'a Self::Data, opener: Opener<'a>) -> Try<bool>
    where
        Self: 'a;
}

/// A class `C`, or a list of links from it, that has or leads to the state `Path`.
pub trait States<C: Class, Path, Way> {
    fn is_in<'a>(data: &'a C::Data, opener: Opener<'a>) -> Try<bool>
    where
        Self: 'a;
}

macro_rules! states {
    ($([$($generics:tt)*] $way:ty, $owner:ty: |$data:ident, $opener:ident| $is_in:expr;)*) => {$(
        impl<$($generics)*, Path, Way> States<C, Path, $way> for $owner {
            #[inline]
            fn is_in<'a>($data: &'a C::Data, $opener: Opener<'a>) -> Try<bool> where Self: 'a {
                $is_in
            }
        }
    )*};
}

states! {
    [C: OwnStates<Path, Way>] (Here, Way), OclObject<C>: |data, opener| C::is_in(data, opener);
    [C: Class<Supertypes: States<C, Path, Way>>] Through<Way>, OclObject<C>: |data, opener| C::Supertypes::is_in(data, opener);
    [C: Class, L, Rest: States<C, Path, Way>] Outer<Way>, (L, Rest): |data, opener| Rest::is_in(data, opener);
}

impl<C: Class, L: Link<Child = C>, Rest, Path, Way> States<C, Path, Through<Way>> for (L, Rest)
where
    OclObject<L::Parent>: States<L::Parent, Path, Way>,
{
    #[inline]
    fn is_in<'a>(data: &'a C::Data, opener: Opener<'a>) -> Try<bool>
    where
        Self: 'a,
    {
        OclObject::<L::Parent>::is_in(L::up(data).ok_or(crate::Reason::WrongType)?, opener)
    }
}

/// A type whose objects can be in the state `Path`, whose last name is `N`.
#[diagnostic::on_unimplemented(
    message = "OCL type error: `{Self}` has no state `{N}`",
    label = "not a variant of a field that is marked `#[ocl(state)]`",
    note = "name a nested state from the top: `Off::Standby`"
)]
pub trait HasState<'a, Path, N, Way>: Type {
    fn holds_for(object: Self::Value<'a>, cx: Cx<'a>) -> Try<bool>;
}

#[diagnostic::do_not_recommend]
impl<'a, C: Class + 'a, Path, N, Way> HasState<'a, Path, N, Way> for OclObject<C>
where
    Self: States<C, Path, Way>,
{
    #[inline]
    fn holds_for(object: Self::Value<'a>, cx: Cx<'a>) -> Try<bool> {
        Self::is_in(object.live(cx)?.0.get(), Opener(cx))
    }
}

/// Null is in no state.
#[inline]
pub fn in_state<'a, Path, N, E: Expr<'a, Type: HasState<'a, Path, N, Way>>, Way>(
    object: E,
    cx: Cx<'a>,
) -> Verdict<'a> {
    Val::of(
        nullable(object.val(cx).0)
            .and_then(|it| it.map_or(Ok(false), |it| E::Type::holds_for(it, cx))),
    )
}
