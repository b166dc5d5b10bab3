//! Rust's tuples.

use core::any::TypeId;

use super::{
    ModelType, OclModel,
    reader::{Reader, Traits, find_typed},
};
use crate::{
    context::Cx,
    expr::{part, tuple},
    memory::Erased,
    meta,
    outcome::Flow,
    report::Segment,
    types::{Kind, No, OclTuple, Part, Type, Val, tuple::part_names},
    value::{Any, Plain},
    walk::Walker,
};

pub struct Tuples;

fn walk_part<'a, T: OclModel>(
    index: usize,
    value: &'a T,
    cx: Cx<'a>,
    walker: &mut Walker<'a, '_>,
) -> Flow {
    let cx = cx.at_field(0, index);
    if const { !T::Reader::TRAITS.objects } {
        Ok(())
    } else if walker.wants().paths {
        walker.step(&|_| Segment::Index(index), &mut |walker| T::Reader::walk(value, cx, walker))
    } else {
        T::Reader::walk(value, cx, walker)
    }
}

const fn is_one_part<T: OclModel>() -> bool {
    !T::Reader::TRAITS.optional && !<ModelType<T> as Type>::Kind::MANY && ModelType::<T>::WIDTH == 1
}

macro_rules! tuples {
    (@parts) => { () };
    (@parts $name:ident $T:ident $($rest:ident)*) => { (Part<part_names::$name, ModelType<$T>>, tuples!(@parts $($rest)*)) };
    (@read $this:ident $cx:ident) => { () };
    (@read $this:ident $cx:ident $index:tt $name:ident $T:ident $($rest:tt)*) => {
        (part::<part_names::$name, _>($T::Reader::read(&$this.$index, $cx.at_field(0, $index))), tuples!(@read $this $cx $($rest)*))
    };
    ($(($($index:tt $name:ident $T:ident),+))*) => {$(
        #[diagnostic::do_not_recommend]
        impl<$($T: OclModel),+> OclModel for ($($T,)+) {
            type Reader = Tuples;
        }

        impl<$($T: OclModel),+> Reader<($($T,)+)> for Tuples {
            type Type = OclTuple<tuples!(@parts $($name $T)+)>;
            type Out<'a> = Val<'a, Self::Type> where ($($T,)+): 'a;
            type Shared = No;

            const TRAITS: Traits = Traits::NONE$(.or($T::Reader::TRAITS))+.in_a_whole();

            fn read<'a>(this: &'a ($($T,)+), cx: Cx<'a>) -> Self::Out<'a> {
                tuple(tuples!(@read this cx $($index $name $T)+), cx)
            }

            fn walk<'a>(this: &'a ($($T,)+), cx: Cx<'a>, walker: &mut Walker<'a, '_>) -> Flow {
                $(walk_part($index, &this.$index, cx, walker)?;)+
                Ok(())
            }

            fn classes(f: &mut dyn FnMut(&'static meta::Class)) {
                $($T::Reader::classes(f);)+
            }

            #[inline]
            fn plain_keys<'a>(this: &'a ($($T,)+), f: &mut impl FnMut(Plain<'a>)) -> bool {
                let is_flat = const { <Self as Reader<($($T,)+)>>::Type::WIDTH > 1 $(&& is_one_part::<$T>())+ };
                is_flat $(&& $T::Reader::plain_keys(&this.$index, f))+
            }

            fn inside(this: &($($T,)+), ty: TypeId) -> Option<Erased<'_>> {
                [$(find_typed::<$T, $T::Reader>(&this.$index, ty)),+].into_iter().flatten().next_back()
            }

            fn key(value: &Any<'_>) -> Option<Option<($($T,)+)>> {
                let Any::Tuple(parts) = value else { return None };
                let keys = ($($T::Reader::key(parts.get($index)?.1.as_ref()?)?,)+);
                Some((|| Some(($(keys.$index?,)+)))())
            }
        }
    )*};
}

tuples! {
    (0 _0 A)
    (0 _0 A, 1 _1 B)
    (0 _0 A, 1 _1 B, 2 _2 C)
    (0 _0 A, 1 _1 B, 2 _2 C, 3 _3 D)
    (0 _0 A, 1 _1 B, 2 _2 C, 3 _3 D, 4 _4 E)
    (0 _0 A, 1 _1 B, 2 _2 C, 3 _3 D, 4 _4 E, 5 _5 F)
    (0 _0 A, 1 _1 B, 2 _2 C, 3 _3 D, 4 _4 E, 5 _5 F, 6 _6 G)
    (0 _0 A, 1 _1 B, 2 _2 C, 3 _3 D, 4 _4 E, 5 _5 F, 6 _6 G, 7 _7 H)
}
