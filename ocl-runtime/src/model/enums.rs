//! Enums: as enumerations, as abstract classes, and as state machines.

use alloc::{boxed::Box, rc::Rc, sync::Arc};
use core::{
    cell::{Cell, RefCell},
    marker::PhantomData,
};

use super::{Class, Link, OclModel, pointers};
use crate::{
    Reason,
    data::Lit,
    eval::{Cx, Expr, Here, Name, Outer, Try, Val},
    meta,
    rules::{HasLiteral, Through},
    types::{Boolean, Enumeration, Literal, Object, Type},
};

/// An enum without data.
pub trait Enum: Sized + 'static {
    const ENUMERATION: &'static meta::Enumeration;
    /// The hashes of the literals' names.
    const KEYS: &'static [u64];

    fn literal(&self) -> Lit;

    fn from_key(key: u64) -> Option<Self>;

    fn at_key(key: u64) -> Option<&'static Self>;
}

/// Literal `index` of `E`.
#[cfg_attr(not(debug_assertions), inline(always))]
pub const fn literal_at<E: Enum>(index: usize) -> Lit {
    Lit { key: E::KEYS[index], name: &E::ENUMERATION.literals[index], of: Some(E::ENUMERATION) }
}

/// An enum with a variant whose name has the key `K`.
pub trait HasVariant<K> {
    /// The subclass for the variant; for an enumeration, `()`.
    type Class;

    fn is_variant(&self) -> bool;
}

/// `#name`.
#[cfg_attr(not(debug_assertions), inline(always))]
pub fn literal<'a, N: Name>() -> Val<'a, Literal<N>> {
    Val::new(Lit { key: N::KEY, name: N::TEXT, of: None })
}

/// A type whose values `Type::name` can name.
#[diagnostic::on_unimplemented(
    message = "OCL type error: `{Self}` is not an enumeration",
    label = "`Type::name` is a literal of an enum"
)]
pub trait HasLiterals<'a, N>: Type {
    type Type: Type + 'a;

    fn named() -> Val<'a, Self::Type>;
}

impl<'a, E: Enum + HasLiteral<N>, N: Name> HasLiterals<'a, N> for Enumeration<E> {
    type Type = Self;

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn named() -> Val<'a, Self> {
        Val::of_try(E::at_key(N::KEY).map(E::literal).ok_or(Reason::WrongType))
    }
}

impl<'a, C: Class + HasLiteral<N>, N: Name> HasLiterals<'a, N> for Object<C> {
    type Type = Literal<N>;

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn named() -> Val<'a, Literal<N>> {
        literal()
    }
}

/// `T::name`.
#[cfg_attr(not(debug_assertions), inline(always))]
pub fn literal_of<'a, T: HasLiterals<'a, N>, N>() -> Val<'a, T::Type> {
    T::named()
}

/// An enum with data that has a variant named `N`.
#[diagnostic::on_unimplemented(
    message = "OCL type error: `{Self}` has no subclass `{N}`",
    label = "not a variant of an enum with data"
)]
pub trait HasSubclass<N> {
    type Type: Type;
}

#[diagnostic::do_not_recommend]
impl<E: HasVariant<N::Key, Class: Class>, N: Name> HasSubclass<N> for E {
    type Type = Object<E::Class>;
}

/// A state `N`, then the states nested in it, `Rest`.
pub struct StatePath<N, Rest>(PhantomData<(N, Rest)>);

/// A Rust type with the state `Path`. rustc infers `Way`: which machine has it.
pub trait Machine<Path, Way> {
    fn is_in<'a>(&'a self, cx: Cx<'a>) -> Try<bool>;
}

/// Whether `machine` is in the state with key `K`.
#[cfg_attr(not(debug_assertions), inline(always))]
pub fn is_variant<K, E: HasVariant<K>>(machine: &E) -> Try<bool> {
    Ok(machine.is_variant())
}

macro_rules! machines_inside {
    ($($(#[$cfg:meta])* [$($bound:tt)*] $rust:ty: |$this:ident, $cx:ident| $is_in:expr;)*) => {$(
        $(#[$cfg])*
        impl<T: Machine<Path, Way> + $($bound)*, Path, Way> Machine<Path, Way> for $rust {
            #[inline]
            fn is_in<'a>(&'a self, $cx: Cx<'a>) -> Try<bool> {
                let $this = self;
                $is_in
            }
        }
    )*};
}

machines_inside! {
    [] Option<T>: |this, cx| this.as_ref().map_or(Ok(false), |machine| machine.is_in(cx));
    [] Box<T>: |this, cx| T::is_in(this, cx);
    [] Rc<T>: |this, cx| T::is_in(this, cx);
    [] Arc<T>: |this, cx| T::is_in(this, cx);
    [Copy] Cell<T>: |this, cx| cx.keep(this.get()).is_in(cx);
    [] &T: |this, cx| T::is_in(this, cx);
    [OclModel] RefCell<T>: |this, cx| pointers::open_cell(this, cx)?.is_in(cx);
    #[cfg(feature = "std")]
    [OclModel] std::sync::Mutex<T>:
        |this, cx| pointers::open_lock(this, std::sync::Mutex::try_lock, cx)?.is_in(cx);
    #[cfg(feature = "std")]
    [OclModel] std::sync::RwLock<T>:
        |this, cx| pointers::open_lock(this, std::sync::RwLock::try_read, cx)?.is_in(cx);
}

/// A class whose own `#[ocl(state)]` fields have the state `Path`.
pub trait OwnStates<Path, Way>: Class {
    fn is_in<'a>(data: &'a Self::Data, cx: Cx<'a>) -> Try<bool>
    where
        Self: 'a;
}

/// A class that has or inherits the state `Path`.
pub trait States<Path, Way>: Class {
    fn is_in<'a>(data: &'a Self::Data, cx: Cx<'a>) -> Try<bool>
    where
        Self: 'a;
}

impl<C: OwnStates<Path, Way>, Path, Way> States<Path, (Here, Way)> for C {
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn is_in<'a>(data: &'a C::Data, cx: Cx<'a>) -> Try<bool>
    where
        Self: 'a,
    {
        <C as OwnStates<Path, Way>>::is_in(data, cx)
    }
}

impl<C: Class<Supertypes: InheritedStates<C, Path, Way>>, Path, Way> States<Path, Through<Way>>
    for C
{
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn is_in<'a>(data: &'a C::Data, cx: Cx<'a>) -> Try<bool>
    where
        Self: 'a,
    {
        C::Supertypes::is_in(data, cx)
    }
}

/// A list of links from `C`, of which one leads to a class with the state `Path`.
pub trait InheritedStates<C: Class, Path, Way> {
    fn is_in<'a>(data: &'a C::Data, cx: Cx<'a>) -> Try<bool>
    where
        C: 'a,
        Self: 'a;
}

impl<C: Class, L, Rest, Path, Way> InheritedStates<C, Path, Through<Way>> for (L, Rest)
where
    L: Link<Child = C, Parent: States<Path, Way>>,
{
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn is_in<'a>(data: &'a C::Data, cx: Cx<'a>) -> Try<bool>
    where
        C: 'a,
        Self: 'a,
    {
        L::Parent::is_in(L::up(data), cx)
    }
}

impl<C: Class, L, Rest: InheritedStates<C, Path, Way>, Path, Way>
    InheritedStates<C, Path, Outer<Way>> for (L, Rest)
{
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn is_in<'a>(data: &'a C::Data, cx: Cx<'a>) -> Try<bool>
    where
        C: 'a,
        Self: 'a,
    {
        Rest::is_in(data, cx)
    }
}

/// A type whose objects can be in the state `Path`, whose last name is `N`.
#[diagnostic::on_unimplemented(
    message = "OCL type error: `{Self}` has no state `{N}`",
    label = "not a variant of a field that is marked `#[ocl(state)]`",
    note = "name a nested state from the top: `Off::Standby`"
)]
pub trait HasState<'a, Path, N, Way>: Type + 'a {
    fn is_in(object: Self::Value<'a>) -> Try<bool>;
}

#[diagnostic::do_not_recommend]
impl<'a, C: States<Path, Way> + 'a, Path, N, Way> HasState<'a, Path, N, Way> for Object<C> {
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn is_in(object: Self::Value<'a>) -> Try<bool> {
        C::is_in(object.live()?.0, object.cx())
    }
}

#[cfg_attr(not(debug_assertions), inline(always))]
pub fn in_state<'a, Path, N, E: Expr<'a>, Way>(object: E) -> Val<'a, Boolean>
where
    E::Type: HasState<'a, Path, N, Way>,
{
    Val::attempt(|| E::Type::is_in(object.into_val().strict()?))
}
