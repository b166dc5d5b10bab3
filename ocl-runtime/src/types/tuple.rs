//! Tuple types: `OclTuple<(Part<a, OclInteger>, (Part<b, OclReal>, ()))>`, in the order of the names.

use alloc::vec::Vec;
use core::marker::PhantomData;

use super::{
    Flag, Type, Yes,
    compare::Comparable,
    names::{End, Here, Name},
    ocl_type::{NoMethods, Proper, single},
};
use crate::{
    context::Cx,
    memory::Within,
    meta,
    outcome::Try,
    result::Dynamic,
    value::{self, Any, Element, Frozen},
};

/// OCL's `Tuple(…)` with the list of [`Part`]s `P`.
pub struct OclTuple<P>(PhantomData<P>);

/// The part of a tuple that has name `N` and type `T`.
pub struct Part<N, T>(PhantomData<(N, T)>);

/// A name with a table that has it as its entry, for feature `F`.
pub trait PartName: Name {
    type Names<D, F, Outer>;
}

/// The feature that reads the part of tuple `Whole` that is a `T` and has the parts `After` after it.
pub struct PartOf<Whole, T, After>(PhantomData<(Whole, T, After)>);

pub trait Parts: Comparable<Self> + Sized {
    /// The tables for these parts, which are the last ones of the tuple `Whole`.
    type Names<Whole, D, Outer>;
    type General: Parts;
    type Identified: Flag;

    const COUNT: usize;
    const RECOVERABLE: bool;
    const NEVER_OBJECTS: bool;
    const OUTSIDE: bool;

    fn describe(into: &mut Vec<(&'static str, meta::Type)>);

    fn admits(parts: &[(&'static str, Element<'_>)]) -> bool;
}

impl Parts for () {
    type Names<Whole, D, Outer> = Outer;
    type General = ();
    type Identified = Yes;

    const COUNT: usize = 0;
    const RECOVERABLE: bool = true;
    const NEVER_OBJECTS: bool = true;
    const OUTSIDE: bool = false;

    fn describe(_: &mut Vec<(&'static str, meta::Type)>) {}

    fn admits(parts: &[(&'static str, Element<'_>)]) -> bool {
        parts.is_empty()
    }
}

impl<N: PartName, T: Type, Rest: Parts> Parts for (Part<N, T>, Rest) {
    type Names<Whole, D, Outer> = N::Names<D, PartOf<Whole, T, Rest>, Rest::Names<Whole, D, Outer>>;
    type General = (Part<N, T::WithLeaf<T::General>>, Rest::General);
    type Identified = <T::Identified as Flag>::And<Rest::Identified>;

    const COUNT: usize = Rest::COUNT + 1;
    const RECOVERABLE: bool = T::RECOVERABLE && Rest::RECOVERABLE;
    const NEVER_OBJECTS: bool = T::NEVER_OBJECTS && Rest::NEVER_OBJECTS;
    const OUTSIDE: bool = T::OUTSIDE || Rest::OUTSIDE;

    fn describe(into: &mut Vec<(&'static str, meta::Type)>) {
        into.push((N::TEXT, T::describe()));
        Rest::describe(into);
    }

    fn admits(parts: &[(&'static str, Element<'_>)]) -> bool {
        parts.split_first().is_some_and(|((name, first), rest)| {
            value::is_same_name(name, N::TEXT)
                && first.as_ref().is_none_or(T::admits)
                && Rest::admits(rest)
        })
    }
}

impl<P: Parts> Proper for OclTuple<P> {}

impl<P: Parts> Type for OclTuple<P> {
    type Value<'a> = value::Parts<'a>;
    type Output<'model>
        = Dynamic
    where
        P: 'model;
    type Old = Frozen;
    type General = OclTuple<P::General>;
    type Identified = P::Identified;
    type Names<D, Outer> = P::Names<P, D, Outer>;
    type Aliases<D, Outer> = Outer;
    type Rust = NoMethods;
    type Receivers = (Here, End);

    const RECOVERABLE: bool = P::RECOVERABLE;
    const NEVER_OBJECTS: bool = P::NEVER_OBJECTS;
    const OUTSIDE: bool = P::OUTSIDE;
    const WIDTH: usize = P::COUNT;

    single!();

    fn describe() -> meta::Type {
        let mut parts = Vec::new();
        P::describe(&mut parts);
        meta::Type::Tuple(parts)
    }

    fn admits(any: &Any<'_>) -> bool {
        matches!(any, Any::Tuple(parts) if P::admits(parts))
    }

    fn export<'a, 'model>(parts: Self::Value<'a>, cx: Cx<'a>, _: Within<'a, 'model>) -> Try<Dynamic>
    where
        P: 'model,
    {
        if P::OUTSIDE {
            return Err(crate::Reason::NotInModel);
        }
        Ok(Dynamic::of(&Any::Tuple(parts), cx))
    }
}

/// Declares the table that finds a name as a tuple part, under each of its spellings.
#[doc(hidden)]
#[macro_export]
macro_rules! __ocl_part_name {
    ($name:ident, $table:ident { $($field:ident),+ }) => {
        pub struct $table<D, F, Outer> {
            $(pub $field: $crate::__private::Found<D, F>,)+
            __outer: Outer,
        }

        impl<D, F, Outer> ::core::ops::Deref for $table<D, F, Outer> {
            type Target = Outer;

            fn deref(&self) -> &Outer {
                &self.__outer
            }
        }

        impl $crate::__private::PartName for $name {
            type Names<D, F, Outer> = $table<D, F, Outer>;
        }
    };
}

/// The names of the parts of Rust tuples and of `product`.
#[allow(non_camel_case_types, reason = "errors print them as OCL names")]
pub mod part_names {
    use crate::{
        meta::parts::name_key,
        types::names::{Key, Name},
    };

    macro_rules! names {
        ($($name:ident $table:ident),*) => {$(
            pub enum $name {}

            impl Name for $name {
                type Key = Key<{ name_key(stringify!($name)) }>;
                const KEY: u64 = name_key(stringify!($name));
                const TEXT: &'static &'static str = &stringify!($name);
            }

            __ocl_part_name!($name, $table { $name });
        )*};
    }

    names!(first First, second Second, _0 P0, _1 P1, _2 P2, _3 P3, _4 P4, _5 P5, _6 P6, _7 P7);
}

/// The type of `Tuple{first, second}`.
pub type Pair<A, B> = OclTuple<(Part<part_names::first, A>, (Part<part_names::second, B>, ()))>;
