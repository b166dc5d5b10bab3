//! The readers of classes.

use super::reader::{OnObject, Reader, Traits};
use crate::{
    context::Cx,
    memory::{Erased, Strip},
    meta::{
        self,
        shape::{has_constants, has_links, id_owner, may_own, stands_alone},
    },
    outcome::Flow,
    types::{
        Class, Flag, No, Obj, OclObject, Val,
        class::{OverridingOf, Whole},
        names::List,
        reflect::walk_fields,
    },
    value::{Any, Instance, Neighbours, Plain},
    walk::{Walkable, Walker},
};

/// Reads a struct, or an enum with data.
pub struct Objects;

#[inline]
fn invariants_hold<'a, C: Class>(data: &'a C::Data, object: Obj<'a, C>, cx: Cx<'a>) -> bool {
    if const { !stands_alone(C::CLASS) } {
        return object.instance().holds(cx);
    }
    if const { C::CLASS.__parts.invariants.is_empty() } {
        return true;
    }
    let verdict = C::invariants(data, object, None, cx.loose());
    cx.take_failure().is_ok() && matches!(verdict, Ok(true))
}

/// Reads the values of another crate's type that the class `C` describes.
pub struct RemoteObjects<C>(C);

/// Neither reader goes through the other, which would cost every class its instantiations.
macro_rules! objects {
    ($([$($generics:tt)*] $reader:ty: $data:ty, described: $described:literal;)*) => {$(
        impl<$($generics)*> Reader<$data> for $reader {
            type Type = OclObject<C>;
            type Out<'a>
                = Val<'a, OclObject<C>>
            where
                $data: 'a;
            type Shared = No;

            const TRAITS: Traits = Traits { objects: true, described: $described, ..Traits::NONE };
            const HAS_CONSTANTS: bool = has_constants(C::CLASS);
            const IS_ROOT: bool = C::CLASS.__parts.root;
            const IS_FLAT: bool = stands_alone(C::CLASS) && !may_own(C::CLASS);
            const IS_INLINE: bool = !may_own(C::CLASS);
            const IS_LINKED: bool = !may_own(C::CLASS) && has_links(C::CLASS);

            #[inline]
            fn read<'a>(data: &'a $data, cx: Cx<'a>) -> Self::Out<'a> {
                Val(Ok(Obj::new(data, cx)))
            }

            #[inline]
            fn read_listed<'a>(data: &'a $data, cx: Cx<'a>) -> Self::Out<'a> {
                Val(Ok(Obj::with(Instance { whole: Whole::of::<C>(data).0, way: cx.way }, data)))
            }

            #[inline]
            fn walk<'a>(data: &'a $data, cx: Cx<'a>, walker: &mut Walker<'a, '_>) -> Flow {
                if const { C::CLASS.__parts.variants.is_empty() } {
                    let cx = walker.numbered(cx);
                    let object = Obj::<C>::new(data, cx);
                    let holds = !walker.wants().broken || invariants_hold(data, object, cx);
                    walker.found(object.instance(), const { id_owner(C::CLASS).is_some() }, holds)?;
                    return walk_fields::<C>(data, cx.at(object.instance().way), walker);
                }
                walker.object(Whole::new::<C>(data).0, cx)
            }

            fn classes(f: &mut dyn FnMut(&'static meta::Class)) {
                f(C::CLASS);
            }

            #[inline]
            fn own<'a>(data: &'a $data, cx: Cx<'a>, f: OnObject<'_, 'a>) {
                f(Obj::<C>::new(data, cx).instance(), false);
            }

            #[inline]
            fn holds<'a>(data: &'a $data, cx: Cx<'a>) -> bool {
                invariants_hold(data, Obj::<C>::new(data, cx), cx)
            }

            #[inline]
            fn flat(data: &$data) -> Option<Whole<'_>> {
                Some(Whole::of::<C>(data))
            }

            #[inline]
            fn neighbours(all: &[$data]) -> Option<Neighbours<'_>> {
                Some(Strip::new::<$data, C>(all, |first| first as *const dyn Walkable as _))
            }

            /// The search is by type, which would confuse two that differ only in a lifetime.
            #[inline]
            fn receiver(data: &$data) -> Option<(Erased<'_>, usize)> {
                if C::Generic::VALUE {
                    None
                } else {
                    Some((Erased::new(data), core::ptr::from_ref(data).addr()))
                }
            }
        }
    )*};
}

objects! {
    [C: Class<Data = C>] Objects: C, described: false;
    [D, C: Class<Data = D> + 'static] RemoteObjects<C>: D, described: true;
}

/// Reads with `R` a newtype or an enumeration that is a class too, to carry invariants.
pub struct WithInvariants<R>(R);

impl<C: Class<Data = C>, R: Reader<C>> Reader<C> for WithInvariants<R> {
    type Type = R::Type;
    type Out<'a>
        = R::Out<'a>
    where
        C: 'a;
    type Shared = R::Shared;

    const TRAITS: Traits = Traits { objects: true, ..R::TRAITS };
    const HAS_CONSTANTS: bool = R::HAS_CONSTANTS;
    const IS_ROOT: bool = C::CLASS.__parts.root || R::IS_ROOT;
    const IS_FLAT: bool = <Objects as Reader<C>>::IS_FLAT;

    #[inline]
    fn read<'a>(value: &'a C, cx: Cx<'a>) -> R::Out<'a> {
        R::read(value, cx)
    }

    #[inline]
    fn read_owned<'a>(value: C, cx: Cx<'a>) -> Val<'a, R::Type>
    where
        C: 'a,
    {
        R::read_owned(value, cx)
    }

    #[inline]
    fn walk<'a>(value: &'a C, cx: Cx<'a>, walker: &mut Walker<'a, '_>) -> Flow {
        Objects::walk(value, cx, walker)
    }

    fn classes(f: &mut dyn FnMut(&'static meta::Class)) {
        R::classes(f);
    }

    #[inline]
    fn own<'a>(value: &'a C, cx: Cx<'a>, f: OnObject<'_, 'a>) {
        Objects::own(value, cx, f);
        R::own(value, cx, f);
    }

    #[inline]
    fn holds<'a>(value: &'a C, cx: Cx<'a>) -> bool {
        Objects::holds(value, cx) && (const { !R::TRAITS.objects } || R::holds(value, cx))
    }

    #[inline]
    fn flat(value: &C) -> Option<Whole<'_>> {
        Objects::flat(value)
    }

    #[inline]
    fn receiver(value: &C) -> Option<(Erased<'_>, usize)> {
        Objects::receiver(value)
    }

    #[inline]
    fn key(value: &Any<'_>) -> Option<Option<C>> {
        R::key(value)
    }

    #[inline]
    fn plain_keys<'a>(value: &'a C, f: &mut impl FnMut(Plain<'a>)) -> bool {
        R::plain_keys(value, f)
    }

    fn digits(value: &C) -> Option<u128> {
        R::digits(value)
    }
}

/// `Enum`, marked `subclasses_of`, lists subclasses of `Self`.
pub trait Subclasses<Enum> {
    type List: List;
}

/// The reader of `F`, the type of a variant of an enum that is marked `subclasses_of`.
#[diagnostic::on_unimplemented(
    message = "OCL model error: `{F}` is not a class",
    label = "each variant of an enum with `subclasses_of` holds one object"
)]
pub trait HoldsObject<F: ?Sized> {
    /// The classes in which the object may override a Rust method, then `Tail`.
    type Classes<Tail: List>: List;
}

#[diagnostic::do_not_recommend]
impl<C: Class> HoldsObject<C> for Objects {
    type Classes<Tail: List> = OverridingOf<C, Tail>;
}
