//! Resolving `name(arguments)` to a Rust method, a `def` or a library operation.
//!
//! Generated code offers each place where the operation could be, nearest first. For a Rust
//! method it offers a closure that calls it. Where the receiver has no such method, the call
//! resolves to a stand-in that returns [`Missing`], so the closure's result type tells.

use alloc::vec::Vec;
use core::marker::PhantomData;

use super::{
    Arguments, Cx, End, Expr, Feature, Found, Name, Res, Select, Table, Try, Val, redefinition,
};
use crate::{
    OclModel, Reason,
    data::{Any, Instance, Obj},
    meta,
    model::{Class, RootOf, Subclasses},
    types::{No, Object, Type, Yes},
};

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

    #[inline(always)]
    fn or<Next: Search>(self, next: Next) -> Next {
        next
    }
}

impl<C> Search for Hit<C> {
    type Or<Next: Search> = Self;

    #[inline(always)]
    fn or<Next: Search>(self, _: Next) -> Self {
        self
    }
}

/// A search that found operation `N` of `T`.
#[diagnostic::on_unimplemented(
    message = "OCL type error: `{T}` has no operation `{N}`",
    label = "neither in the library, nor a `def`, nor a Rust method that takes `&self`",
    note = "an operation on a collection follows `->`, not `.`"
)]
pub trait Resolved<N, T> {
    type Callee;

    fn callee(self) -> Self::Callee;
}

#[diagnostic::do_not_recommend]
impl<C, N, T> Resolved<N, T> for Hit<C> {
    type Callee = C;

    #[inline(always)]
    fn callee(self) -> C {
        self.0
    }
}

/// Ends a search for operation `N` of `receiver`.
#[inline(always)]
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

    #[inline(always)]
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

    #[inline(always)]
    fn search(_: &S) -> Missing {
        Missing
    }
}

impl<D, F, S> Entry<'_, S, true> for Found<D, F, No> {
    type Search = Missing;

    #[inline(always)]
    fn search(_: &S) -> Missing {
        Missing
    }
}

macro_rules! entries {
    ($($parentheses:literal $callable:ty),*) => {$(
        impl<'a, D: Select<'a, S>, F, S> Entry<'a, S, $parentheses> for Found<D, F, $callable> {
            type Search = Hit<Declared<'a, D::Type, F>>;

            #[inline(always)]
            fn search(scopes: &S) -> Self::Search {
                Hit(Declared(D::select(scopes), PhantomData))
            }
        }
    )*};
}

entries!(true Yes, false Yes, false No);

#[inline(always)]
pub fn entry<'a, const PARENTHESES: bool, E: Entry<'a, S, PARENTHESES>, S>(
    _: E,
    scopes: &S,
) -> E::Search {
    E::search(scopes)
}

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

    #[inline(always)]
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

    #[inline(always)]
    fn search<C>(callee: C) -> Hit<C> {
        Hit(callee)
    }

    #[inline(always)]
    fn read(self, cx: Cx<'a>) -> Val<'a, R::Type> {
        self.ocl_read_owned(cx)
    }
}

#[diagnostic::do_not_recommend]
impl<'a, R: OclModel + 'a, E> Answer<'a> for Result<R, E> {
    type Type = R::Type;
    type Search<C> = Hit<C>;

    #[inline(always)]
    fn search<C>(callee: C) -> Hit<C> {
        Hit(callee)
    }

    #[inline]
    fn read(self, cx: Cx<'a>) -> Val<'a, R::Type> {
        self.map_or(Val(Err(Reason::QueryFailed.into())), |value| value.ocl_read_owned(cx))
    }
}

/// Runs a user's Rust code, which may return a reference into anything that is now held.
#[inline(always)]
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

    #[inline(always)]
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

#[inline(always)]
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
    #[inline(always)]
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
    #[inline(always)]
    pub fn found(self) -> Found {
        self.found
    }
}

/// Finds the subclasses that an enum with `subclasses_of` lists for a `T`. It derefs from the root
/// of the hierarchy to the class itself, then to none.
pub struct SubclassProbe<T, const STEP: u8>(PhantomData<fn() -> T>);

#[inline(always)]
pub fn subclass_probe<'a, B: Bound<'a>>(_: &B) -> SubclassProbe<B::Owner, 0> {
    SubclassProbe(PhantomData)
}

crate::rules::probe_steps!(SubclassProbe<T>: 0 1 2);

pub trait ListsSubclasses<Enum> {
    type List: List;

    #[inline(always)]
    fn ocl_subclasses(&self) -> PhantomData<Self::List> {
        PhantomData
    }
}

impl<C: Class, Enum> ListsSubclasses<Enum> for SubclassProbe<Object<C>, 0>
where
    RootOf<C>: Subclasses<Enum>,
{
    type List = <RootOf<C> as Subclasses<Enum>>::List;
}

impl<C: Class + Subclasses<Enum>, Enum> ListsSubclasses<Enum> for SubclassProbe<Object<C>, 1> {
    type List = C::List;
}

impl<T> ListsSubclasses<End> for SubclassProbe<T, 2> {
    type List = End;
}

/// The most specific Rust method found so far among the subclasses, of which `L` are left.
pub struct Overrides<'a, L> {
    /// The object, if it is of a subclass, and the class whose operation applies so far.
    receiver: Option<(Instance<'a>, &'static meta::Class)>,
    result: Option<Res<Any<'a>>>,
    classes: PhantomData<L>,
}

#[inline(always)]
pub fn overrides<'a, B: Bound<'a>, L>(callee: &B, classes: PhantomData<L>) -> Overrides<'a, L> {
    let receiver = callee.owner().0.as_ref().ok().and_then(B::Owner::dynamic);
    Overrides { receiver, result: None, classes }
}

/// An entry of a list of subclasses.
pub trait Subclass<'a> {
    type Rust: 'a;

    /// The object as this class, if that is more specific than `best`.
    fn view(
        instance: Instance<'a>,
        best: &meta::Class,
    ) -> Option<(&'a Self::Rust, &'static meta::Class)>;
}

impl<'a> Subclass<'a> for End {
    type Rust = NoMethods;

    fn view(_: Instance<'a>, _: &meta::Class) -> Option<(&'a NoMethods, &'static meta::Class)> {
        None
    }
}

impl<'a, C: Class + 'a> Subclass<'a> for Object<C> {
    type Rust = C::Data;

    fn view(
        instance: Instance<'a>,
        best: &meta::Class,
    ) -> Option<(&'a C::Data, &'static meta::Class)> {
        let object = Obj::<C>::recover(instance)
            .filter(|_| C::CLASS != best && C::CLASS.conforms_to(best))?;
        Some((object.live().ok()?.0, C::CLASS))
    }
}

/// Whether an object is of a class that the list names.
pub trait Lists<'a> {
    fn lists(instance: Instance<'a>, best: &meta::Class) -> bool;
}

impl<'a> Lists<'a> for End {
    fn lists(_: Instance<'a>, _: &meta::Class) -> bool {
        false
    }
}

impl<'a, Head: Subclass<'a>, Tail: Lists<'a>> Lists<'a> for (Head, Tail) {
    fn lists(instance: Instance<'a>, best: &meta::Class) -> bool {
        Head::view(instance, best).is_some() || Tail::lists(instance, best)
    }
}

impl<'a, L: List<Head: Subclass<'a>>> Overrides<'a, L> {
    #[inline(always)]
    pub fn offer<F, R>(mut self, call: F) -> Overrides<'a, L::Tail>
    where
        F: FnOnce(&'a <L::Head as Subclass<'a>>::Rust) -> Try<R>,
        R: Answer<'a>,
    {
        if R::EXISTS
            && let Some((instance, best)) = self.receiver
            && let Some((data, class)) = L::Head::view(instance, best)
        {
            instance.cx.asked_of(class);
            self.receiver = Some((instance, class));
            self.result = Some(ask(instance.cx, || call(data)).into_any());
        }
        Overrides { receiver: self.receiver, result: self.result, classes: PhantomData }
    }
}

impl<'a, L: List + Lists<'a>> Overrides<'a, L> {
    /// Calls the operation `N`, unless a subclass has already answered.
    #[inline(always)]
    pub fn or_call<N: Name, C, A, P>(
        self,
        callee: C,
        arguments: A,
    ) -> Val<'a, <C::Out as Expr<'a>>::Type>
    where
        C: Bound<'a> + Callee<'a, A, P>,
        A: Arguments<'a>,
    {
        match (self.receiver, self.result) {
            (Some((instance, best)), _) if C::RUST && !L::EMPTY && L::lists(instance, best) => {
                Val(Err(Reason::NotBound.into()))
            }
            (Some((instance, best)), Some(result)) => {
                let mut values = Vec::new();
                arguments.into_any(&mut values);
                Val::recover(redefinition(instance, best, N::KEY, &values).unwrap_or(result))
            }
            _ => callee.call(N::KEY, arguments).into_val(),
        }
    }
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

#[inline(always)]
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

    #[inline(always)]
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

    #[inline(always)]
    fn ocl_extension<F, E: Expr<'a, Type = T>>(&self, _: PhantomData<F>, _: &E) -> Missing {
        Missing
    }
}
