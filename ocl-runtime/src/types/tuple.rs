//! Tuple types: `Tuple<(Part<a, Integer>, (Part<b, Real>, ()))>`, in the order of the names.

use alloc::vec::Vec;
use core::{cmp::Ordering, marker::PhantomData};

use super::{Flag, Proper, Tuple, Type, Yes, classless, single};
use crate::{
    data::{Any, Data, Frozen, Seed, hash_element, order_elements, same},
    eval::{Cx, Expr, Feature, Here, Name, Operand, Outer, Table, Try, Val},
    meta,
    rules::Comparable,
    value::Dynamic,
};

/// OCL's `Tuple(…)` with the list of [`Part`]s `P`.
pub struct OclTuple<P>(PhantomData<P>);

/// The part of a tuple that has name `N` and type `T`.
pub struct Part<N, T>(PhantomData<(N, T)>);

/// A name with a table that has it as its one entry, for feature `F`.
pub trait PartName: Name {
    type Names<D, F, Outer: Table>: Table;
}

/// The values of the parts, of which the first has name `N`.
pub struct Values<N, V, Rest>(pub(crate) Option<V>, pub(crate) Rest, PhantomData<N>);

impl<N, V: Clone, Rest: Clone> Clone for Values<N, V, Rest> {
    fn clone(&self) -> Self {
        Self::new(self.0.clone(), self.1.clone())
    }
}

impl<N, V, Rest> Values<N, V, Rest> {
    pub(crate) fn new(first: Option<V>, rest: Rest) -> Self {
        Self(first, rest, PhantomData)
    }
}

pub trait PartValues<'a>: Data<'a> {
    fn list(self, into: &mut Vec<(&'static str, Option<Any<'a>>)>);
}

impl<'a> Data<'a> for () {
    const DETACHED: bool = true;

    fn equal(&self, (): &Self) -> bool {
        true
    }

    fn hash(&self, _: &Seed) -> u64 {
        0
    }

    fn order(&self, (): &Self) -> Ordering {
        Ordering::Equal
    }

    fn into_any(self) -> Any<'a> {
        Any::Tuple([].into())
    }

    fn weight(&self) -> usize {
        0
    }
}

impl<'a> PartValues<'a> for () {
    fn list(self, _: &mut Vec<(&'static str, Option<Any<'a>>)>) {}
}

impl<'a, N: Name, V: Data<'a>, Rest: PartValues<'a>> Data<'a> for Values<N, V, Rest> {
    const DETACHED: bool = V::DETACHED && Rest::DETACHED;

    fn equal(&self, other: &Self) -> bool {
        same(self.0.as_ref(), other.0.as_ref(), V::equal) && self.1.equal(&other.1)
    }

    fn hash(&self, seed: &Seed) -> u64 {
        crate::data::combine(seed, hash_element(self.0.as_ref(), seed), self.1.hash(seed))
    }

    fn order(&self, other: &Self) -> Ordering {
        order_elements(self.0.as_ref(), other.0.as_ref()).then_with(|| self.1.order(&other.1))
    }

    fn into_any(self) -> Any<'a> {
        let mut parts = Vec::new();
        self.list(&mut parts);
        Any::Tuple(parts.into())
    }

    fn weight(&self) -> usize {
        self.0.as_ref().map_or(1, V::weight) + self.1.weight()
    }
}

impl<'a, N: Name, V: Data<'a>, Rest: PartValues<'a>> PartValues<'a> for Values<N, V, Rest> {
    fn list(self, into: &mut Vec<(&'static str, Option<Any<'a>>)>) {
        into.push((N::TEXT, self.0.map(V::into_any)));
        self.1.list(into);
    }
}

pub trait Parts: ComparableParts<Self> + Sized {
    type Values<'a>: PartValues<'a>
    where
        Self: 'a;
    /// The tables for these parts, which start at position `At` of the tuple `Whole`.
    type Names<Whole, At, D, Outer: Table>: Table;
    type General: Parts;
    type Identified: Flag;
    const RECOVERABLE: bool;

    fn describe(into: &mut Vec<(&'static str, meta::Type)>);

    fn recover<'a>(parts: &[(&'static str, Option<Any<'a>>)]) -> Option<Self::Values<'a>>
    where
        Self: 'a;
}

impl Parts for () {
    type Values<'a> = ();
    type Names<Whole, At, D, Last: Table> = Last;
    type General = ();
    type Identified = Yes;
    const RECOVERABLE: bool = true;

    fn describe(_: &mut Vec<(&'static str, meta::Type)>) {}

    fn recover<'a>(parts: &[(&'static str, Option<Any<'a>>)]) -> Option<()>
    where
        Self: 'a,
    {
        parts.is_empty().then_some(())
    }
}

impl<N: PartName, T: Type, Rest: Parts> Parts for (Part<N, T>, Rest) {
    type Values<'a>
        = Values<N, T::Value<'a>, Rest::Values<'a>>
    where
        Self: 'a;
    type Names<Whole, At, D, Last: Table> =
        N::Names<D, PartOf<Whole, At>, Rest::Names<Whole, Outer<At>, D, Last>>;
    type General = (Part<N, T::WithLeaf<T::General>>, Rest::General);
    type Identified = <T::Identified as Flag>::And<Rest::Identified>;
    const RECOVERABLE: bool = T::RECOVERABLE && Rest::RECOVERABLE;

    fn describe(into: &mut Vec<(&'static str, meta::Type)>) {
        into.push((N::TEXT, T::describe()));
        Rest::describe(into);
    }

    fn recover<'a>(parts: &[(&'static str, Option<Any<'a>>)]) -> Option<Self::Values<'a>>
    where
        Self: 'a,
    {
        let ((_, first), rest) = parts.split_first().filter(|(first, _)| first.0 == *N::TEXT)?;
        let first = first.clone().map(|value| T::recover(value).ok_or(())).transpose().ok()?;
        Some(Values::new(first, Rest::recover(rest)?))
    }
}

/// Parts with the same names as `B`, and types that can be compared with theirs.
pub trait ComparableParts<B> {
    fn equal<'a>(a: &Self::Values<'a>, b: &B::Values<'a>) -> bool
    where
        Self: Parts + 'a,
        B: Parts + 'a;
}

impl ComparableParts<()> for () {
    fn equal<'a>((): &<Self as Parts>::Values<'a>, (): &<() as Parts>::Values<'a>) -> bool
    where
        Self: 'a,
    {
        true
    }
}

impl<N, A, As, M, B, Bs> ComparableParts<(Part<M, B>, Bs)> for (Part<N, A>, As)
where
    N: PartName,
    M: PartName<Key = N::Key>,
    A: Type + Comparable<B>,
    B: Type,
    As: Parts + ComparableParts<Bs>,
    Bs: Parts,
{
    fn equal<'a>(
        a: &<Self as Parts>::Values<'a>,
        b: &<(Part<M, B>, Bs) as Parts>::Values<'a>,
    ) -> bool
    where
        Self: 'a,
        (Part<M, B>, Bs): 'a,
    {
        same(a.0.as_ref(), b.0.as_ref(), <A as Comparable<B>>::equal)
            && <As as ComparableParts<Bs>>::equal(&a.1, &b.1)
    }
}

impl<P: Parts> Proper for Tuple<P> {}

impl<P: Parts> Type for Tuple<P> {
    type Value<'a>
        = P::Values<'a>
    where
        P: 'a;
    type Output<'a>
        = Dynamic
    where
        P: 'a;
    type Old = Frozen;
    type General = Tuple<P::General>;
    type Identified = P::Identified;
    type Names<D, Outer: Table> = P::Names<P, Here, D, Outer>;
    const RECOVERABLE: bool = P::RECOVERABLE;
    single!();
    classless!();

    fn describe() -> meta::Type {
        let mut parts = Vec::new();
        P::describe(&mut parts);
        meta::Type::Tuple(parts)
    }

    fn recover<'a>(any: Any<'a>) -> Option<P::Values<'a>>
    where
        P: 'a,
    {
        if let Any::Tuple(parts) = any { P::recover(&parts) } else { None }
    }

    fn export<'a>(value: P::Values<'a>, _: Cx<'a>) -> Try<Dynamic>
    where
        P: 'a,
    {
        Ok(Dynamic::of(&value.into_any()))
    }
}

/// The part at position `At`.
pub trait PartAt<'a, At>: Parts + 'a {
    type Type: Type + 'a;

    fn get(values: Self::Values<'a>) -> Val<'a, Self::Type>;
}

impl<'a, N: PartName, T: Type + 'a, Rest: Parts + 'a> PartAt<'a, Here> for (Part<N, T>, Rest) {
    type Type = T;

    #[inline]
    fn get(values: Self::Values<'a>) -> Val<'a, T> {
        Val::of_element(values.0)
    }
}

impl<'a, N: PartName, T: Type + 'a, Rest: PartAt<'a, At>, At> PartAt<'a, Outer<At>>
    for (Part<N, T>, Rest)
{
    type Type = Rest::Type;

    #[inline]
    fn get(values: Self::Values<'a>) -> Val<'a, Rest::Type> {
        Rest::get(values.1)
    }
}

/// The feature that reads the part at position `At` of a tuple with parts `P`.
pub struct PartOf<P, At>(PhantomData<(P, At)>);

impl<'a, P: PartAt<'a, At>, At> Feature<'a> for PartOf<P, At> {
    type Owner = Tuple<P>;
    type Out = Val<'a, P::Type>;

    #[inline]
    fn apply(owner: Val<'a, Tuple<P>>, (): ()) -> Self::Out {
        owner.strict().map_or_else(|reason| Val(Err(reason.into())), P::get)
    }
}

pub fn no_parts<'a>() -> Val<'a, Tuple<()>> {
    Val::new(())
}

/// The tuple `rest` with one more part, whose name comes first.
#[inline]
pub fn with_part<'a, N: PartName, E: Expr<'a>, P: Parts>(
    part: E,
    rest: Val<'a, Tuple<P>>,
) -> Val<'a, Tuple<(Part<N, E::Type>, P)>> {
    Val::attempt(|| Ok(Values::new(part.value().nullable()?, rest.strict()?)))
}

/// Declares a type for a name, with the table that finds it as a tuple part.
#[doc(hidden)]
#[macro_export]
macro_rules! __ocl_part_name {
    ($name:ident, $table:ident { $($field:ident),+ }) => {
        pub struct $table<D, F, Outer> {
            $(pub $field: $crate::__private::Found<D, F>,)+
            __outer: Outer,
        }

        impl<D, F, Outer: $crate::__private::Table> $crate::__private::Table for $table<D, F, Outer> {
            const NEW: Self = Self { $($field: $crate::__private::Table::NEW,)+ __outer: Outer::NEW };
        }

        impl<D, F, Outer> ::core::ops::Deref for $table<D, F, Outer> {
            type Target = Outer;

            #[inline(always)]
            fn deref(&self) -> &Outer {
                &self.__outer
            }
        }

        impl $crate::__private::PartName for $name {
            type Names<D, F, Outer: $crate::__private::Table> = $table<D, F, Outer>;
        }
    };
}

/// The names of the parts of Rust tuples and of `product`.
#[allow(non_camel_case_types, reason = "errors print them as OCL names")]
pub mod part_names {
    use crate::eval::{Key, Name};

    macro_rules! names {
        ($($name:ident $table:ident),*) => {$(
            pub enum $name {}

            impl Name for $name {
                type Key = Key<{ crate::model::name_key(stringify!($name)) }>;
                const KEY: u64 = crate::model::name_key(stringify!($name));
                const TEXT: &'static &'static str = &stringify!($name);
            }

            __ocl_part_name!($name, $table { $name });
        )*};
    }

    names!(first First, second Second, _0 P0, _1 P1, _2 P2, _3 P3, _4 P4, _5 P5, _6 P6, _7 P7);
}
