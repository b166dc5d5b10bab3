//! `select` and `collect`, which compute each element when the next operation asks for it, so
//! that a pipeline is one loop.

use crate::{
    eval::{
        Cx, Drain, ElementOf, Expr, Flow, KindOf, LeafOf, Of, Operand, Stop, TypeOf, Undefined, Val,
    },
    meta::CollectionKind,
    rules::Conforms,
    types::{Boolean, Collected, Kind, Type, Yes},
};

/// What is evaluated for each element `In`: a closure, or a property that a table has found.
pub trait Body<'a, In>: Clone {
    type Out: Expr<'a>;

    fn apply(&self, element: In) -> Self::Out;
}

impl<'a, In, Out: Expr<'a>, F: Fn(In) -> Out + Clone> Body<'a, In> for F {
    type Out = Out;

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn apply(&self, element: In) -> Out {
        self(element)
    }
}

macro_rules! kept_as_value {
    () => {
        type Kept = Val<'a, Self::Type>;

        #[cfg_attr(not(debug_assertions), inline(always))]
        fn keep(self) -> Self::Kept {
            self.into_val()
        }
    };
}

/// The elements for which the body is `wanted`.
#[derive(Clone)]
pub struct Selected<'a, S, F> {
    source: S,
    body: F,
    wanted: bool,
    cx: Cx<'a>,
}

impl<'a, S: Expr<'a>, F: Fn(S::Item) -> B + Clone, B> Expr<'a> for Selected<'a, S, F>
where
    B: Expr<'a, Type: Conforms<'a, Boolean, ()>>,
{
    type Type = Of<KindOf<'a, S>, ElementOf<'a, S>>;
    type Item = S::Item;
    type Anchored = S::Anchored;
    kept_as_value!();

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn each<const EXACT: bool>(&self, mut f: impl FnMut(S::Item) -> Flow) -> Flow {
        let mut drain = Drain::default();
        self.source.each::<EXACT>(
            #[cfg_attr(not(debug_assertions), inline(always))]
            |item| {
                let verdict = self.cx.scoped(
                    #[cfg_attr(not(debug_assertions), inline(always))]
                    || super::boolean((self.body)(item.clone())),
                );
                if verdict.strict()? == self.wanted { drain.feed(|| f(item)) } else { Ok(()) }
            },
        )?;
        drain.end()
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn kind(&self) -> CollectionKind {
        self.source.kind()
    }
}

macro_rules! selections {
    ($($name:ident $wanted:literal),*) => {$(
        #[cfg_attr(not(debug_assertions), inline(always))]
        pub fn $name<'a, S: Expr<'a>, F: Fn(S::Item) -> B + Clone, B>(source: S, body: F, cx: Cx<'a>) -> Selected<'a, S, F>
        where
            B: Expr<'a, Type: Conforms<'a, Boolean, ()>>,
        {
            Selected { source, body, wanted: $wanted, cx }
        }
    )*};
}

selections!(select true, reject false);

/// The results of the body, flattened.
#[derive(Clone)]
pub struct Collect<S, B>(S, B);

impl<'a, S: Expr<'a>, B: Body<'a, S::Item>> Expr<'a> for Collect<S, B> {
    type Type = Of<Collected<KindOf<'a, S>>, LeafOf<'a, B::Out>>;
    type Item = Val<'a, LeafOf<'a, B::Out>>;
    type Anchored = <B::Out as Expr<'a>>::Anchored;
    kept_as_value!();

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn each<const EXACT: bool>(&self, mut f: impl FnMut(Self::Item) -> Flow) -> Flow {
        let (mut drain, ordered) = (Drain::default(), EXACT && self.kind().is_ordered());
        self.0.each::<EXACT>(
            #[cfg_attr(not(debug_assertions), inline(always))]
            |item| self.1.apply(item).leaves(ordered, &mut |leaf| drain.feed(|| f(leaf))),
        )?;
        drain.end()
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn kind(&self) -> CollectionKind {
        self.0.kind().collected()
    }
}

#[cfg_attr(not(debug_assertions), inline(always))]
pub fn collect<'a, S: Expr<'a>, F: Fn(S::Item) -> B + Clone, B: Expr<'a>>(
    source: S,
    body: F,
    _: Cx<'a>,
) -> Collect<S, F> {
    Collect(source, body)
}

/// The results of the body, as a collection of kind `K`; for a unique kind they are distinct.
pub struct Mapped<K, S, F>(S, F, CollectionKind, core::marker::PhantomData<K>);

impl<K, S: Clone, F: Clone> Clone for Mapped<K, S, F> {
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn clone(&self) -> Self {
        Self(self.0.clone(), self.1.clone(), self.2, self.3)
    }
}

impl<'a, K: Kind, S: Expr<'a>, F: Fn(S::Item) -> B + Clone, B: Expr<'a>> Expr<'a>
    for Mapped<K, S, F>
{
    type Type = K::Of<B::Type>;
    type Item = B::Kept;
    type Anchored = S::Anchored;
    kept_as_value!();

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn each<const EXACT: bool>(&self, mut f: impl FnMut(B::Kept) -> Flow) -> Flow {
        let mut drain = Drain::default();
        self.0.each::<EXACT>(
            #[cfg_attr(not(debug_assertions), inline(always))]
            |item| {
                let result = self.1(item).keep();
                match result.undefined() {
                    Some(Undefined::Invalid(reason)) => Err(Stop::Failed(reason)),
                    _ => drain.feed(|| f(result)),
                }
            },
        )?;
        drain.end()
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn kind(&self) -> CollectionKind {
        K::or(self.2)
    }
}

#[cfg_attr(not(debug_assertions), inline(always))]
pub fn collect_nested<'a, S: Expr<'a>, F: Fn(S::Item) -> B + Clone, B: Expr<'a>>(
    source: S,
    body: F,
    _: Cx<'a>,
) -> Mapped<Collected<KindOf<'a, S>>, S, F> {
    let kind = source.kind().collected();
    Mapped(source, body, kind, core::marker::PhantomData)
}

/// The same elements in the same kind of collection, with the type that `body` gives them.
#[cfg_attr(not(debug_assertions), inline(always))]
pub fn retype<'a, S: Expr<'a>, F: Fn(S::Item) -> B + Clone, B: Expr<'a>>(
    source: S,
    body: F,
    _: Cx<'a>,
) -> Mapped<KindOf<'a, S>, S, F> {
    let kind = source.kind();
    Mapped(source, body, kind, core::marker::PhantomData)
}

/// The innermost elements of `S`, for the collect shorthand; with `SAFE`, without nulls.
#[derive(Clone)]
pub struct Leaves<S, const SAFE: bool>(S);

impl<'a, S: Expr<'a>, const SAFE: bool> Expr<'a> for Leaves<S, SAFE> {
    type Type = Of<Collected<KindOf<'a, S>>, LeafOf<'a, S>>;
    type Item = Val<'a, LeafOf<'a, S>>;
    type Anchored = Yes;
    kept_as_value!();

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn each<const EXACT: bool>(&self, mut f: impl FnMut(Self::Item) -> Flow) -> Flow {
        if SAFE && self.0.undefined() == Some(Undefined::Null) {
            return Ok(());
        }
        let ordered = EXACT && self.kind().is_ordered();
        let mut visit = |leaf: Self::Item| if SAFE && leaf.0.is_err() { Ok(()) } else { f(leaf) };
        self.0.each::<EXACT>(
            #[cfg_attr(not(debug_assertions), inline(always))]
            |item| item.leaves(ordered, &mut visit),
        )
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn kind(&self) -> CollectionKind {
        self.0.kind().collected()
    }
}

pub fn flatten<'a, S: Expr<'a>>(source: S) -> Val<'a, Of<KindOf<'a, S>, LeafOf<'a, S>>> {
    let kind = source.kind();
    Val::of_collection(Leaves::<S, false>(source).collection().and_then(|all| all.into_kind(kind)))
}

/// The source of `?->`.
#[derive(Clone)]
pub struct WithoutNulls<S>(S);

impl<'a, S: Expr<'a>> Expr<'a> for WithoutNulls<S> {
    type Type = Of<KindOf<'a, S>, ElementOf<'a, S>>;
    type Item = S::Item;
    type Anchored = S::Anchored;
    kept_as_value!();

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn each<const EXACT: bool>(&self, mut f: impl FnMut(S::Item) -> Flow) -> Flow {
        if self.0.undefined() == Some(Undefined::Null) {
            return Ok(());
        }
        self.0.each::<EXACT>(
            #[cfg_attr(not(debug_assertions), inline(always))]
            |item| if item.undefined().is_some() { Ok(()) } else { f(item) },
        )
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn kind(&self) -> CollectionKind {
        self.0.kind()
    }
}

#[cfg_attr(not(debug_assertions), inline(always))]
pub fn without_nulls<'a, S: Expr<'a>>(source: S) -> WithoutNulls<S> {
    WithoutNulls(source)
}

/// Whether a source is one value or many, which decides what `.` does.
pub trait Shape {
    const MANY: bool;
    type Dot<'a, E: Expr<'a>, B: Body<'a, Val<'a, LeafOf<'a, E>>>>: Expr<'a>;
    type SafeDot<'a, E: Expr<'a>, B: Body<'a, Val<'a, LeafOf<'a, E>>>>: Expr<'a>;

    fn dot<'a, E: Expr<'a>, B: Body<'a, Val<'a, LeafOf<'a, E>>>>(
        source: E,
        body: B,
    ) -> Self::Dot<'a, E, B>;

    fn safe_dot<'a, E: Expr<'a>, B: Body<'a, Val<'a, LeafOf<'a, E>>>>(
        source: E,
        body: B,
    ) -> Self::SafeDot<'a, E, B>;
}

pub type ShapeOf<'a, E> = <KindOf<'a, E> as Kind>::Shape;

pub struct One;
pub struct Many;

#[cfg_attr(not(debug_assertions), inline(always))]
fn only_leaf<'a, E: Expr<'a>>(source: E) -> Val<'a, LeafOf<'a, E>> {
    Val(source.value().and_then(|value| E::Type::into_leaf(value).ok_or(Undefined::Null)))
}

impl Shape for One {
    const MANY: bool = false;
    type Dot<'a, E: Expr<'a>, B: Body<'a, Val<'a, LeafOf<'a, E>>>> = B::Out;
    type SafeDot<'a, E: Expr<'a>, B: Body<'a, Val<'a, LeafOf<'a, E>>>> =
        Val<'a, TypeOf<'a, B::Out>>;

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn dot<'a, E: Expr<'a>, B: Body<'a, Val<'a, LeafOf<'a, E>>>>(
        source: E,
        body: B,
    ) -> Self::Dot<'a, E, B> {
        body.apply(only_leaf(source))
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn safe_dot<'a, E: Expr<'a>, B: Body<'a, Val<'a, LeafOf<'a, E>>>>(
        source: E,
        body: B,
    ) -> Self::SafeDot<'a, E, B> {
        match only_leaf(source) {
            Val(Err(Undefined::Null | Undefined::Absent)) => Val(Err(Undefined::Absent)),
            leaf => body.apply(leaf).into_val(),
        }
    }
}

impl Shape for Many {
    const MANY: bool = true;
    type Dot<'a, E: Expr<'a>, B: Body<'a, Val<'a, LeafOf<'a, E>>>> = Collect<Leaves<E, false>, B>;
    type SafeDot<'a, E: Expr<'a>, B: Body<'a, Val<'a, LeafOf<'a, E>>>> =
        Collect<Leaves<E, true>, B>;

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn dot<'a, E: Expr<'a>, B: Body<'a, Val<'a, LeafOf<'a, E>>>>(
        source: E,
        body: B,
    ) -> Self::Dot<'a, E, B> {
        Collect(Leaves(source), body)
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn safe_dot<'a, E: Expr<'a>, B: Body<'a, Val<'a, LeafOf<'a, E>>>>(
        source: E,
        body: B,
    ) -> Self::SafeDot<'a, E, B> {
        Collect(Leaves(source), body)
    }
}
