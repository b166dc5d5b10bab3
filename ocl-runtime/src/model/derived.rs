//! The parts of generated impls that are the same for every type.

use alloc::vec::Vec;
use core::marker::PhantomData;

use super::Class;
use crate::{
    data::{Any, Coll, Obj},
    eval::{Cx, Expr, Feature, Found, Operand, Referable, Res, Val, finish},
    meta::CollectionKind,
    types::{Object, OclAny, OclString, Type},
};

/// A newtype that is marked `transparent`, and holds nothing but a `T`.
pub trait Wraps<T> {
    fn wrap(inner: T) -> Self;
}

/// Tells whether the OCL type `T` is String: the inherent constant wins over that of `NoString`.
pub struct StringProbe<T>(PhantomData<T>);

impl StringProbe<OclString> {
    pub const IS_STRING: bool = true;
}

pub trait NoString {
    const IS_STRING: bool = false;
}

impl<T> NoString for StringProbe<T> {}

/// Words the error for `refs` to a type that keys cannot refer to.
pub const fn referable<T: crate::eval::KeyTarget>() {}

/// The keys in feature `F` that no `T` in scope has: one as it is, several as a Sequence.
pub fn dangling<'a, C: Class, F: Feature<'a, Owner = Object<C>>, T: Referable + 'a>(
    owner: Obj<'a, C>,
) -> Val<'a, OclAny> {
    Val::attempt(|| {
        let mut keys = Vec::new();
        finish(F::apply(Val::new(owner), ()).leaves(true, &mut |key| {
            let key = key.into_any().nullable()?;
            keys.extend(key.filter(|key| T::with_id(key.clone(), owner.cx()).is_err()));
            Ok(())
        }))?;
        match keys.as_slice() {
            [only] => Ok(only.clone()),
            _ => {
                Coll::of(CollectionKind::Sequence, keys.into_iter().map(Some)).map(Any::Collection)
            }
        }
    })
}

/// Refuses an association class that leads from `C` back to `C` and is declared in one direction,
/// as its bare name would then silently mean that direction.
#[cfg_attr(not(debug_assertions), inline(always))]
pub fn not_reflexive<'a, C: Class, D, F: Feature<'a>, K>(_: Found<D, F, K>) {
    const {
        if let Some(far) = <<F::Out as Expr<'a>>::Type as Type>::Leaf::CLASS {
            let (near, far) = (&C::CLASS.__parts, &far.__parts);
            assert!(
                near.key != far.key
                    || super::name_key(near.package) != super::name_key(far.package),
                "OCL model error: this association is reflexive; give both directions: `association(Link: a -> b, b -> a)`"
            );
        }
    }
}

/// Runs the invariants of one class in order, up to the first that is not true.
pub struct Invariants<'a> {
    cx: Cx<'a>,
    only: Option<usize>,
    next: usize,
    guards: usize,
    verdict: Res<bool>,
}

impl<'a> Invariants<'a> {
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn new(cx: Cx<'a>, only: Option<usize>) -> Self {
        Self { cx, only, next: 0, guards: cx.guards(), verdict: Ok(true) }
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn wants_next(&mut self) -> bool {
        self.next += 1;
        matches!(self.verdict, Ok(true)) && self.only.is_none_or(|only| only + 1 == self.next)
    }

    /// Lets go of the locks that the invariant took, which a Rust query in the next may want.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn decide(&mut self, verdict: Res<bool>) {
        self.verdict = verdict;
        self.cx.release_to(self.guards);
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn verdict(self) -> Res<bool> {
        self.verdict
    }
}

/// The items of `Class` for a class without generic parameters.
#[doc(hidden)]
#[macro_export]
macro_rules! __ocl_concrete {
    () => {
        #[inline(always)]
        fn upcast(
            data: &<Self as $crate::__private::Class>::Data,
        ) -> ::core::option::Option<&dyn ::core::any::Any> {
            ::core::option::Option::Some(data)
        }

        #[inline(always)]
        fn downcast(
            data: &dyn ::core::any::Any,
        ) -> ::core::option::Option<&<Self as $crate::__private::Class>::Data> {
            data.downcast_ref()
        }
    };
}

/// The items of `OclModel` for a type that is visited as an object.
#[doc(hidden)]
#[macro_export]
macro_rules! __ocl_object {
    () => {
        const HAS_OBJECTS: ::core::primitive::bool = true;

        #[inline(always)]
        fn ocl_walk<'ocl, OclVisitor: $crate::__private::Visitor<'ocl>>(
            &'ocl self,
            cx: $crate::__private::Cx<'ocl>,
            walker: &mut $crate::__private::Walker<'ocl, OclVisitor>,
        ) -> $crate::__private::Flow {
            walker.object(self, cx)
        }

        #[inline(always)]
        fn ocl_own<'ocl>(
            &'ocl self,
            cx: $crate::__private::Cx<'ocl>,
        ) -> ::core::option::Option<$crate::__private::Instance<'ocl>> {
            ::core::option::Option::Some($crate::__private::Obj::new(self, cx).instance())
        }

        #[inline(always)]
        fn ocl_as_receiver(&self) -> ::core::option::Option<&dyn ::core::any::Any> {
            <Self as $crate::__private::Class>::upcast(self)
        }

        #[inline(always)]
        fn ocl_from_receiver(receiver: &dyn ::core::any::Any) -> ::core::option::Option<&Self> {
            <Self as $crate::__private::Class>::downcast(receiver)
        }
    };
}

/// The items of `OclModel` for an enum without data.
#[doc(hidden)]
#[macro_export]
macro_rules! __ocl_enumeration {
    () => {
        type Type = $crate::__private::types::Enumeration<Self>;
        type Out<'ocl> = $crate::__private::Val<'ocl, <Self as $crate::OclModel>::Type>;
        type Shared = $crate::__private::No;

        #[inline(always)]
        fn ocl_read<'ocl>(
            &'ocl self,
            _: $crate::__private::Cx<'ocl>,
        ) -> <Self as $crate::OclModel>::Out<'ocl> {
            $crate::__private::Val::new($crate::__private::Enum::literal(self))
        }

        #[inline(always)]
        fn ocl_read_owned<'ocl>(
            self,
            _: $crate::__private::Cx<'ocl>,
        ) -> <Self as $crate::OclModel>::Out<'ocl>
        where
            Self: 'ocl,
        {
            $crate::__private::Val::new($crate::__private::Enum::literal(&self))
        }

        #[inline]
        fn ocl_key(
            value: &$crate::__private::Any<'_>,
        ) -> ::core::option::Option<::core::option::Option<Self>> {
            let $crate::__private::Any::Literal(literal) = value else {
                return ::core::option::Option::None;
            };
            ::core::option::Option::Some($crate::__private::Enum::from_key(literal.key))
        }
    };
}
