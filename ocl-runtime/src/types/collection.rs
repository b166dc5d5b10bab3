//! The collection types.

use alloc::{boxed::Box, vec::Vec};
use core::marker::PhantomData;

use super::{
    BagKind, CollectionKindAbstract, Kind, OrderedSetKind, Proper, SequenceKind, SetKind, Type,
    classless, keeps,
};
use crate::{
    data::{Any, Coll, Frozen},
    eval::{Cx, Expr, Flow, Table, Try, Val},
    meta,
    value::Elements,
};

#[diagnostic::on_unimplemented(
    message = "OCL type error: expected a collection, found `{Self}`",
    label = "not a collection"
)]
pub trait CollectionType: Proper {}

macro_rules! collections {
    ($($(#[$doc:meta])* $name:ident: $kind:ty;)*) => {$(
        $(#[$doc])*
        pub struct $name<T>(PhantomData<T>);

        impl<T: Type> Proper for $name<T> {}
        #[diagnostic::do_not_recommend]
        impl<T: Type> CollectionType for $name<T> {}

        impl<T: Type> Type for $name<T> {
            type Value<'a> = Coll<T::Value<'a>> where T: 'a;
            type Output<'a> = Elements<T::Output<'a>> where T: 'a;
            type Old = Frozen;
            type Kind = $kind;
            type Element = T;
            type Leaf = T::Leaf;
            type WithLeaf<L: Type> = $name<T::WithLeaf<L>>;
            type General = T::General;
            type Identified = T::Identified;
            type Names<D, Outer: Table> = Outer;
            const RECOVERABLE: bool = T::RECOVERABLE;
            const NEVER_OBJECTS: bool = T::NEVER_OBJECTS;
            classless!();
            keeps!();

            fn describe() -> meta::Type {
                meta::Type::Collection(<$kind>::KIND, Box::new(T::describe()))
            }

            fn recover<'a>(any: Any<'a>) -> Option<Self::Value<'a>> where T: 'a {
                let Any::Collection(all) = any else { return None };
                if <$kind>::or(all.kind()) != all.kind() {
                    return None;
                }
                all.try_map(|element| T::recover(element).ok_or(())).ok()
            }

            fn export<'a>(all: Self::Value<'a>, cx: Cx<'a>) -> Try<Self::Output<'a>> where T: 'a {
                let kind = all.kind();
                let elements = all.arranged().into_items().into_iter();
                let exported = elements.map(|element| element.map(|v| T::export(v, cx)).transpose());
                Ok(Elements::new(kind, exported.collect::<Try<Vec<_>>>()?))
            }

            #[cfg_attr(not(debug_assertions), inline(always))]
            fn as_collection<'a, 'v>(all: &'v Self::Value<'a>) -> Option<&'v Self::Value<'a>> where T: 'a {
                Some(all)
            }

            fn into_leaf<'a>(_: Self::Value<'a>) -> Option<<T::Leaf as Type>::Value<'a>> where T: 'a {
                None
            }

            #[cfg_attr(not(debug_assertions), inline(always))]
            fn into_collection<'a>(all: Self::Value<'a>) -> Try<Self::Value<'a>> where T: 'a {
                Ok(all)
            }

            #[cfg_attr(not(debug_assertions), inline(always))]
            fn from_collection<'a>(all: Self::Value<'a>) -> Option<Self::Value<'a>> where T: 'a {
                Some(all)
            }

            #[cfg_attr(not(debug_assertions), inline(always))]
            fn each<'a>(all: &Self::Value<'a>, f: impl FnMut(Option<T::Value<'a>>) -> Flow) -> Flow where T: 'a {
                all.items().iter().cloned().try_for_each(f)
            }

            #[inline]
            fn leaves<'a>(all: &Self::Value<'a>, ordered: bool, f: &mut impl FnMut(Val<'a, T::Leaf>) -> Flow) -> Flow where T: 'a {
                let all = if ordered { all.clone().arranged() } else { all.clone() };
                Self::each(&all, |element| Val::<T>::of_element(element).leaves(ordered, f))
            }

            fn map_leaves<'a, L: Type + 'a>(
                all: Self::Value<'a>,
                f: &impl Fn(<T::Leaf as Type>::Value<'a>) -> Try<L::Value<'a>>,
            ) -> Try<Coll<<T::WithLeaf<L> as Type>::Value<'a>>>
            where
                T: 'a,
            {
                all.try_map(|element| T::map_leaves::<L>(element, f))
            }
        }
    )*};
}

collections! {
    /// OCL's `Set(T)`.
    OclSet: SetKind;
    /// OCL's `Bag(T)`.
    OclBag: BagKind;
    /// OCL's `Sequence(T)`.
    OclSequence: SequenceKind;
    /// OCL's `OrderedSet(T)`.
    OclOrderedSet: OrderedSetKind;
    /// OCL's abstract `Collection(T)`.
    OclCollection: CollectionKindAbstract;
}
