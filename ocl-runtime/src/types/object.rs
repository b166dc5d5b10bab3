//! Classes as types.

use core::marker::PhantomData;

use super::{Object, Proper, Type, single};
use crate::{
    Reason,
    data::{Any, Frozen, Instance, Obj},
    eval::{Cx, End, Here, Table, Try},
    meta,
    model::{Class, IdentifiedOf, Supertypes},
};

/// The class that the Rust type `C` declares.
pub struct OclObject<C>(PhantomData<fn() -> C>);

impl<C: Class> Proper for Object<C> {}

impl<C: Class> Type for Object<C> {
    type Value<'a>
        = Obj<'a, C>
    where
        C: 'a;
    type Output<'a>
        = &'a C::Data
    where
        C: 'a;
    type Old = Frozen;
    type General = <C::Supertypes as Supertypes<C>>::General;
    type Identified = IdentifiedOf<C>;
    type Names<D, Outer: Table> = crate::model::NamesOf<C, D, Outer>;
    type Rust = C::Data;
    type Receivers = (Here, <C::Supertypes as Supertypes<C>>::Receivers<Here, End>);
    const RECOVERABLE: bool = C::CLASS.__parts.generic.is_none();
    const CLASS: Option<&'static meta::Class> = Some(C::CLASS);
    single!();

    fn describe() -> meta::Type {
        meta::Type::Class(C::CLASS)
    }

    #[inline]
    fn recover<'a>(any: Any<'a>) -> Option<Obj<'a, C>>
    where
        C: 'a,
    {
        if let Any::Object(instance) = any { Obj::recover(instance) } else { None }
    }

    #[inline]
    fn export<'a>(object: Obj<'a, C>, _: Cx<'a>) -> Try<&'a C::Data>
    where
        C: 'a,
    {
        object.data.filter(|_| !object.cx().is_guarded()).ok_or(Reason::Guarded)
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn rust<'a>(object: &Obj<'a, C>) -> Try<&'a C::Data>
    where
        C: 'a,
    {
        Ok(object.live()?.0)
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn dynamic<'a>(object: &Obj<'a, C>) -> Option<(Instance<'a>, &'static meta::Class)>
    where
        C: 'a,
    {
        let may_be_subclass = !object.exact || !C::CLASS.__parts.variants.is_empty();
        (may_be_subclass && !object.upcast).then_some((object.instance, C::CLASS))
    }
}
