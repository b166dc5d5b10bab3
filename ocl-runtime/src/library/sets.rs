//! Adding, removing and combining elements. Each operation is linear, as lookups hash.

use super::{CollectionArgument, argument};
use crate::{
    data::{Coll, Data, same},
    eval::{ElementOf, Expr, KindOf, Of, Operand, Try, Val},
    meta::CollectionKind,
    rules::{Comparable, Conversion, Joined},
    types::{Intersected, Kind, Set, Type, United},
};

/// The elements of `S`, with the common type `T`.
pub(super) type Widened<'a, S, T> = Val<'a, Of<KindOf<'a, S>, T>>;

impl<T: Type, L, R> Joined<T, L, R> {
    /// A collection and one element, both with the common type.
    #[inline]
    pub(super) fn with_one<'a, S: Expr<'a>, E: Expr<'a>>(
        source: S,
        element: E,
    ) -> Try<(Coll<T::Value<'a>>, Option<T::Value<'a>>)>
    where
        T: 'a,
        L: Conversion<'a, ElementOf<'a, S>, T>,
        R: Conversion<'a, E::Type, T>,
    {
        // The element may read the same collection; it must be done with it before that grows.
        let element = element.value().nullable();
        Ok((L::all(source.collection()?), element?.map(R::one)))
    }

    /// Two collections, both with the common element type.
    pub(super) fn with_all<'a, S: Expr<'a>, E: Expr<'a, Type: CollectionArgument>>(
        source: S,
        others: E,
    ) -> Try<(Coll<T::Value<'a>>, Coll<T::Value<'a>>)>
    where
        T: 'a,
        L: Conversion<'a, ElementOf<'a, S>, T>,
        R: Conversion<'a, ElementOf<'a, E>, T>,
    {
        Ok((L::all(source.collection()?), R::all(argument(others)?)))
    }
}

/// Declares operations whose result has the common type of the source's elements and the argument.
macro_rules! joining {
    ($(fn $name:ident($all:pat_param, $taken:ident $(, $position:ident)?: $how:ident) $(where S: $bound:ident)? -> $result:ty $body:block)*) => {$(
        pub fn $name<'a, S: Expr<'a $(, Type: $bound)?>, E: Expr<'a>, T: Type + 'a, L, R>(
            _: Joined<T, L, R>,
            source: S,
            $($position: Val<'a, $crate::types::Integer>,)?
            other: E,
        ) -> $result
        where
            E::Type: $crate::library::$how::Argument,
            L: Conversion<'a, ElementOf<'a, S>, T>,
            R: Conversion<'a, $crate::library::$how::Taken<'a, E>, T>,
        {
            let result = || {
                let ($all, $taken) = Joined::<T, L, R>::$how(source, other)?;
                $body
            };
            Val::of_collection(result())
        }
    )*};
}

pub(super) use joining;

/// What `joining!` needs to know of an operation that takes one element.
pub mod with_one {
    pub use crate::types::exports::Type as Argument;
    pub type Taken<'a, E> = crate::eval::TypeOf<'a, E>;
}

/// What `joining!` needs to know of an operation that takes a collection.
pub mod with_all {
    pub use crate::library::CollectionArgument as Argument;
    pub type Taken<'a, E> = crate::eval::ElementOf<'a, E>;
}

joining! {
    fn including(mut all, element: with_one) -> Widened<'a, S, T> {
        all.extend([element]).map(|()| all)
    }

    fn including_all(mut all, others: with_all) -> Widened<'a, S, T> {
        let others = if all.kind().is_ordered() { others.arranged() } else { others };
        all.extend(others.into_items()).map(|()| all)
    }

    fn union(all, others: with_all) -> Val<'a, Of<United<KindOf<'a, S>, KindOf<'a, E>>, T>> {
        let kind = United::<KindOf<S>, KindOf<E>>::or(all.kind().united(others.kind()));
        let mut all = all.into_kind(kind)?;
        all.extend(others.into_items()).map(|()| all)
    }

    fn symmetric_difference(all, others: with_all) -> Val<'a, Set<T>> {
        let mut result = without::<T, T>(all.clone(), &others)?.into_kind(CollectionKind::Set)?;
        result.extend(without::<T, T>(others, &all)?.into_items()).map(|()| result)
    }
}

fn retain<'a, V: Data<'a>>(
    all: Coll<V>,
    kind: CollectionKind,
    mut keep: impl FnMut(Option<&V>) -> bool,
) -> Try<Coll<V>> {
    let mut kept = crate::data::Store::default();
    all.items()
        .iter()
        .filter(|element| keep(element.as_ref()))
        .try_for_each(|element| kept.push(element.clone()))?;
    Ok(Coll::new(kind, kept))
}

/// The elements of `all` that are not among `others`.
pub(super) fn without<'a, A: Type + Comparable<B> + 'a, B: Type + 'a>(
    all: Coll<A::Value<'a>>,
    others: &Coll<B::Value<'a>>,
) -> Try<Coll<A::Value<'a>>> {
    let kind = all.kind();
    retain(all, kind, |element| {
        others.store().find(element, |b, a| <A as Comparable<B>>::equal(a, b)).is_none()
    })
}

pub fn excluding<'a, S: Expr<'a>, E: Expr<'a>>(
    source: S,
    element: E,
) -> Widened<'a, S, ElementOf<'a, S>>
where
    ElementOf<'a, S>: Comparable<E::Type>,
{
    let result = || {
        let (kind, all, unwanted) =
            (source.kind(), source.collection()?, element.value().nullable()?);
        retain(all, kind, |element| {
            !same(element, unwanted.as_ref(), <ElementOf<S> as Comparable<E::Type>>::equal)
        })
    };
    Val::of_collection(result())
}

pub fn excluding_all<'a, S: Expr<'a>, E: Expr<'a, Type: CollectionArgument>>(
    source: S,
    others: E,
) -> Widened<'a, S, ElementOf<'a, S>>
where
    ElementOf<'a, S>: Comparable<ElementOf<'a, E>>,
{
    Val::of_collection(
        source
            .collection()
            .and_then(|all| without::<ElementOf<S>, ElementOf<E>>(all, &argument(others)?)),
    )
}

/// Each element as often as both collections have it.
pub fn intersection<'a, S: Expr<'a>, E: Expr<'a, Type: CollectionArgument>>(
    source: S,
    others: E,
) -> Val<'a, Of<Intersected<KindOf<'a, S>, KindOf<'a, E>>, ElementOf<'a, S>>>
where
    ElementOf<'a, S>: Comparable<ElementOf<'a, E>>,
{
    let result = || {
        let (all, others) = (source.collection()?, argument(others)?);
        let (kind, mut left) = (all.kind().intersected(others.kind()), others.store().counts());
        retain(all, kind, |element| {
            let found = others
                .store()
                .find(element, |b, a| <ElementOf<S> as Comparable<ElementOf<E>>>::equal(a, b));
            found.filter(|&at| left[at] > 0).map(|at| left[at] -= 1).is_some()
        })
    };
    Val::of_collection(result())
}
