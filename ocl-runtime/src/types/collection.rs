//! The collection types.

use alloc::{boxed::Box, vec::Vec};
use core::marker::PhantomData;

use super::{
    Kind, Repr, Type, ValueOf,
    kind::{AbstractKind, BagKind, OrderedSetKind, SequenceKind, SetKind},
    names::{End, Here},
    ocl_type::{NoMethods, Proper},
};
use crate::{
    Reason,
    context::Cx,
    memory::Within,
    meta,
    outcome::Try,
    result::Elements,
    value::{Any, Coll, Frozen},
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
            type Value<'a> = Coll<'a>;
            type Output<'model> = Elements<T::Output<'model>> where T: 'model;
            type Old = Frozen;
            type Kind = $kind;
            type Element = T;
            type Leaf = T::Leaf;
            type WithLeaf<L: Type> = $name<T::WithLeaf<L>>;
            type General = T::General;
            type Identified = T::Identified;
            type Names<D, Outer> = Outer;
            type Aliases<D, Outer> = Outer;
            type Rust = NoMethods;
            type Receivers = (Here, End);

            const RECOVERABLE: bool = T::RECOVERABLE;
            const NEVER_OBJECTS: bool = T::NEVER_OBJECTS;
            const OUTSIDE: bool = T::OUTSIDE;

            fn describe() -> meta::Type {
                meta::Type::Collection(<$kind>::KIND, Box::new(T::describe()))
            }

            fn admits(any: &Any<'_>) -> bool {
                admits_all(any, <$kind>::KIND, T::admits)
            }

            fn export<'a, 'model>(all: Coll<'a>, cx: Cx<'a>, within: Within<'a, 'model>) -> Try<Self::Output<'model>>
            where
                T: 'model,
            {
                export_all::<T>(all, cx, within)
            }

            fn into_element(_: Self::Value<'_>) -> Option<T::Value<'_>> {
                None
            }

            fn into_leaf(_: Self::Value<'_>) -> Option<ValueOf<'_, T::Leaf>> {
                None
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
    OclCollection: AbstractKind;
}

fn admits_all(any: &Any<'_>, kind: meta::CollectionKind, admits: fn(&Any<'_>) -> bool) -> bool {
    let Any::Collection(all) = any else { return false };
    [all.kind(), meta::CollectionKind::Collection].contains(&kind)
        && all.iter().flatten().all(|element| admits(&element))
}

fn export_all<'a, 'model, T: Type + 'model>(
    all: Coll<'a>,
    cx: Cx<'a>,
    within: Within<'a, 'model>,
) -> Try<Elements<T::Output<'model>>> {
    let all = all.arranged(cx);
    let mut exported = Elements::new(all.kind(), Vec::new());
    for position in 0..all.len() {
        let Some(any) = all.at(position) else {
            exported.push(None);
            continue;
        };
        let own = any.as_object().map(|object| object.class());
        exported.push(Some(T::export(Repr::from_any(any).ok_or(Reason::WrongType)?, cx, within)?));
        if let (Some(own), Some(declared)) = (own, T::CLASS)
            && own != declared
            && declared.__parts.variants.is_empty()
        {
            exported.push_subclass(own, declared);
        }
    }
    Ok(exported)
}
