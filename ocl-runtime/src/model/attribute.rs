//! Reading a field, in the way that its `#[ocl(…)]` attributes ask for.

use alloc::vec::Vec;
use core::marker::PhantomData;

use super::{Class, Collection, Distinct, OclModel, Task, View};
use crate::{
    Reason,
    data::{Any, Data, Foreign, Obj, Ops, same},
    eval::{Cx, Expr, Feature, Res, Stored, Tracer, Undefined, Val},
    types::{Boolean, CollectionType, DataType, Flag, Kind, No, Object, Type},
};

/// Field `N` of a class, which is an `F`. Only a variant's field can be absent.
pub trait Get<const N: usize, F>: Class {
    fn get(data: &Self::Data) -> Option<&F>;
}

/// A way to read an `F`.
pub trait Reader<F: ?Sized> {
    type Type: Type;
    type Out<'a>: Stored<'a, Type = Self::Type>
    where
        F: 'a,
        Self: 'a;
    type Shared: Flag;
    const FALLIBLE: bool = false;
    const OPTIONAL: bool = false;

    fn read<'a>(field: &'a F, cx: Cx<'a>) -> Self::Out<'a>
    where
        Self: 'a;
}

/// As the type's `OclModel` says.
pub struct Natural;

impl<F: OclModel + ?Sized> Reader<F> for Natural {
    type Type = F::Type;
    type Out<'a>
        = F::Out<'a>
    where
        F: 'a;
    type Shared = F::Shared;
    const FALLIBLE: bool = F::FALLIBLE;
    const OPTIONAL: bool = F::OPTIONAL;

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn read<'a>(field: &'a F, cx: Cx<'a>) -> F::Out<'a>
    where
        Self: 'a,
    {
        field.ocl_read(cx)
    }
}

/// What the opaque type in field `N` of a class can do.
pub trait Describes<const N: usize> {
    fn ops() -> &'static Ops;
}

/// `#[ocl(opaque)]` on field `N` of class `C`.
pub struct Opaque<C, const N: usize>(PhantomData<fn() -> C>);

impl<F: 'static, C: Describes<N>, const N: usize> Reader<F> for Opaque<C, N> {
    type Type = DataType<F>;
    type Out<'a>
        = Val<'a, DataType<F>>
    where
        Self: 'a;
    type Shared = No;

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn read<'a>(field: &'a F, _: Cx<'a>) -> Self::Out<'a>
    where
        Self: 'a,
    {
        Val::new(Foreign { value: field, ops: C::ops() })
    }
}

/// An `Option` of what `R` reads.
pub struct Optional<R>(R);

impl<F, R: Reader<F>> Reader<Option<F>> for Optional<R> {
    type Type = R::Type;
    type Out<'a>
        = R::Out<'a>
    where
        F: 'a,
        R: 'a;
    type Shared = R::Shared;
    const FALLIBLE: bool = R::FALLIBLE;
    const OPTIONAL: bool = true;

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn read<'a>(field: &'a Option<F>, cx: Cx<'a>) -> Self::Out<'a>
    where
        Self: 'a,
    {
        match field {
            Some(value) => R::read(value, cx),
            None => Stored::lacking(Undefined::Absent),
        }
    }
}

/// A collection of what `R` reads.
pub struct Each<R>(R);

impl<F: Collection + ?Sized, R: Reader<F::Item>> Reader<F> for Each<R> {
    type Type = super::CollectionOf<F, R::Type>;
    type Out<'a>
        = View<'a, F, R>
    where
        F: 'a,
        R: 'a;
    type Shared = R::Shared;
    const FALLIBLE: bool = R::FALLIBLE;

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn read<'a>(field: &'a F, cx: Cx<'a>) -> Self::Out<'a>
    where
        Self: 'a,
    {
        View::new(field, cx)
    }
}

/// `#[ocl(sensitive)]`.
pub struct Sensitive<R>(R);

impl<F, R: Reader<F>> Reader<F> for Sensitive<R> {
    type Type = R::Type;
    type Out<'a>
        = R::Out<'a>
    where
        F: 'a,
        R: 'a;
    type Shared = R::Shared;
    const FALLIBLE: bool = R::FALLIBLE;
    const OPTIONAL: bool = R::OPTIONAL;

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn read<'a>(field: &'a F, cx: Cx<'a>) -> Self::Out<'a>
    where
        Self: 'a,
    {
        cx.taint();
        R::read(field, cx)
    }
}

/// `#[ocl(set)]`, `#[ocl(bag)]` and `#[ocl(ordered_set)]`.
pub struct AsKind<K, R>(K, R);

impl<F, K: Kind, R: Reader<F, Type: CollectionType>> Reader<F> for AsKind<K, R> {
    type Type = K::Of<<R::Type as Type>::Element>;
    type Out<'a>
        = Distinct<K, R::Out<'a>>
    where
        F: 'a,
        R: 'a;
    type Shared = R::Shared;
    const FALLIBLE: bool = R::FALLIBLE;
    const OPTIONAL: bool = R::OPTIONAL;

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn read<'a>(field: &'a F, cx: Cx<'a>) -> Self::Out<'a>
    where
        Self: 'a,
    {
        Distinct::new(R::read(field, cx))
    }
}

/// The feature that reads field `N` of class `C`, an `F`, with reader `R`.
pub struct Attribute<C, const N: usize, F, R = Natural>(PhantomData<fn(C, F, R)>);

impl<'a, C: Get<N, F> + 'a, const N: usize, F: 'a, R: Reader<F> + 'a> Attribute<C, N, F, R> {
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn read(data: &'a C::Data, cx: Cx<'a>) -> R::Out<'a> {
        let field = C::get(data).ok_or(Reason::WrongType);
        Stored::from_try(field, |field| R::read(field, cx.at_field(C::CLASS.number(), N)))
    }

    pub fn snapshot(this: Obj<'a, C>) -> Res<Any<'a>> {
        Self::apply(Val::new(this), ()).snapshot()
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn id(data: &'a C::Data, cx: Cx<'a>) -> Option<Any<'a>> {
        cx.part_of_key(Self::read(data, cx).snapshot())
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn equal(a: &'a C::Data, b: &'a C::Data, cx: Cx<'a>) -> bool {
        let (a, b) = (Self::id(a, cx), Self::id(b, cx));
        same(a.as_ref(), b.as_ref(), Any::equal)
    }

    /// Reads from a ghost: what it has kept, or else from the object that it has become.
    #[cold]
    fn read_ghost(ghost: Obj<'a, C>) -> R::Out<'a> {
        match ghost.instance.whole.run(ghost.cx(), C::CLASS, Task::Field(N)) {
            Some(kept) => Stored::restore(kept, ghost.cx()),
            None => Stored::from_try(ghost.live(), |(data, now)| Self::read(data, now.cx())),
        }
    }
}

impl<'a, C: Get<N, F> + 'a, const N: usize, F: 'a, R: Reader<F> + 'a> Feature<'a>
    for Attribute<C, N, F, R>
{
    type Owner = Object<C>;
    type Out = R::Out<'a>;

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn apply(owner: Val<'a, Object<C>>, (): ()) -> R::Out<'a> {
        Stored::from_try(
            owner.strict(),
            #[cfg_attr(not(debug_assertions), inline(always))]
            |owner| match owner.data {
                Some(data) => Self::read(data, owner.cx()),
                None => Self::read_ghost(owner),
            },
        )
    }
}

/// An id made of several fields; absent if one of them is null.
pub fn compound_id<'a>(parts: &[(&'static str, Option<Any<'a>>)]) -> Option<Any<'a>> {
    parts.iter().all(|part| part.1.is_some()).then(|| Any::Tuple(Vec::from(parts).into()))
}

/// Whether a field that is declared a set holds no element twice.
#[inline]
pub fn has_no_duplicates<'a, K: Kind, E: Expr<'a>, const ON: bool>(
    field: Distinct<K, E>,
    tracer: Tracer<'a, ON>,
) -> Val<'a, Boolean> {
    crate::library::is_unique(field.into_stored(), |element| element, tracer, "element")
}

/// Compares two values field by field. If they have parts, that may recurse without bound.
#[cfg_attr(not(debug_assertions), inline(always))]
pub fn compare_fields(cx: Cx<'_>, has_parts: bool, compare: impl FnOnce() -> bool) -> Option<bool> {
    Some(if has_parts { cx.nested(compare).unwrap_or(false) } else { compare() })
}
