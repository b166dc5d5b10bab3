//! `Option`, pointers, cells and locks: each is what it holds.

use alloc::{
    borrow::{Cow, ToOwned},
    boxed::Box,
    rc::{self, Rc},
    sync::{self, Arc},
};
use core::{
    any::TypeId,
    cell::{LazyCell, OnceCell, Ref, RefCell},
    ops::Deref,
    pin::Pin,
    ptr,
};

use super::{
    HoldsObject, OclModel,
    cells::{forced, open_cell, read_forced, read_opened, walk_forced, walk_opened},
    counted::{behind, read_weak, upgrade, walk_shared, walk_weak},
    reader::{OnObject, Reader, Traits, description, find_typed, stands_for, walk_erased},
};
use crate::{
    context::{Cx, Way},
    expr::{Expr, Stored},
    memory::Erased,
    outcome::{Flow, Res, Undefined},
    types::{Flag, Kind, Type, Val, Yes, names::List},
    value::{Any, Plain},
    walk::Walker,
};

/// Reads with `R` what a value holds or points to.
pub struct Behind<R>(R);

const OPTIONAL: Traits = Traits { optional: true, ..Traits::NONE };
const LATE: Traits = Traits { changes: true, ..OPTIONAL };
const FORCED: Traits = Traits { fallible: true, ..Traits::NONE };
const OPENED: Traits = Traits { fallible: true, changes: true, ..Traits::NONE };

/// Implements `OclModel` for a type that holds a `T`.
macro_rules! holders {
    ($(
        $(#[$cfg:meta])* [$($generics:tt)*] $rust:ty, shared: $shared:ty, $traits:expr,
        read: |$this:ident, $cx:ident| $read:expr,
        own: $content:expr,
        walk: |$walker:ident| $walk:expr
        $(, { $($more:tt)* })?;
    )*) => {$(
        $(#[$cfg])*
        #[diagnostic::do_not_recommend]
        impl<$($generics)*> OclModel for $rust where T: OclModel {
            type Reader = Behind<T::Reader>;
        }

        $(#[$cfg])*
        impl<$($generics)*, R: Reader<T>> Reader<$rust> for Behind<R> {
            type Type = R::Type;
            type Out<'a> = R::Out<'a> where $rust: 'a;
            type Shared = $shared;

            const TRAITS: Traits = R::TRAITS.or($traits);
            stands_for!(R);

            #[inline]
            fn read<'a>($this: &'a $rust, $cx: Cx<'a>) -> R::Out<'a> {
                $read
            }

            #[inline]
            fn walk<'a>($this: &'a $rust, $cx: Cx<'a>, $walker: &mut Walker<'a, '_>) -> Flow {
                if const { R::TRAITS.objects } { $walk } else { Ok(()) }
            }

            #[inline]
            fn own<'a>($this: &'a $rust, $cx: Cx<'a>, f: OnObject<'_, 'a>) {
                if const { R::TRAITS.objects } && let Some(content) = $content {
                    R::own(content, $cx, f);
                }
            }

            $($($more)*)?
        }

        $(#[$cfg])*
        #[diagnostic::do_not_recommend]
        impl<$($generics)*, R: HoldsObject<T>> HoldsObject<$rust> for Behind<R> {
            type Classes<Tail: List> = R::Classes<Tail>;
        }
    )*};
}

macro_rules! retained_by_clone {
    ($rust:ty) => {
        #[inline]
        fn retain(pointer: &$rust) -> Option<$rust> {
            Some(Clone::clone(pointer))
        }
    };
}

macro_rules! key_inside {
    ($rust:ty) => {
        fn key(value: &Any<'_>) -> Option<Option<$rust>> {
            R::boxed_key(value).map(|key| Some(key.into()))
        }
    };
}

macro_rules! plain_inside {
    ($rust:ty) => {
        #[inline]
        fn plain_keys<'a>(pointer: &'a $rust, f: &mut impl FnMut(Plain<'a>)) -> bool {
            R::plain_keys(pointer, f)
        }
    };
}

macro_rules! context_inside {
    ($rust:ty) => {
        fn context<'r>(pointer: &'r $rust, ty: TypeId) -> Option<Erased<'r>> {
            R::context(pointer, ty)
        }

        fn inside<'r>(pointer: &'r $rust, ty: TypeId) -> Option<Erased<'r>> {
            find_typed::<T, R>(pointer, ty)
        }
    };
}

macro_rules! receiver_inside {
    ($rust:ty) => {
        #[inline]
        fn receiver<'r>(pointer: &'r $rust) -> Option<(Erased<'r>, usize)> {
            R::receiver(pointer)
        }
    };
}

holders! {
    [T] Option<T>, shared: R::Shared, OPTIONAL,
    read: |this, cx| read_optional::<T, R>(this.as_ref(), cx),
    own: this.as_ref(),
    walk: |walker| walk_optional::<T, R>(this.as_ref(), cx, walker),
    {
        #[inline]
        fn read_owned<'a>(value: Option<T>, cx: Cx<'a>) -> Val<'a, R::Type> where Option<T>: 'a {
            match value {
                Some(value) => R::read_owned(value, cx),
                None => Val(Err(Undefined::Absent)),
            }
        }

        #[inline]
        fn snapshot_owned<'a>(value: Option<T>, cx: Cx<'a>) -> Res<Any<'a>> where Option<T>: 'a {
            R::snapshot_owned(value.ok_or(Undefined::Absent)?, cx)
        }

        fn walk_owned<'a>(value: Option<T>, cx: Cx<'a>, walker: &mut Walker<'a, '_>) -> Flow where Option<T>: 'a {
            value.map_or(Ok(()), |value| R::walk_owned(value, cx, walker))
        }

        fn plain_keys<'a>(value: &'a Option<T>, f: &mut impl FnMut(Plain<'a>)) -> bool {
            value.as_ref().map_or(!<R::Type as Type>::Kind::MANY, |value| R::plain_keys(value, f))
        }

        #[inline]
        fn retain(value: &Option<T>) -> Option<Option<T>> {
            value.as_ref().map_or(R::Shared::VALUE.then_some(None), |value| R::retain(value).map(Some))
        }
    };

    [T] OnceCell<T>, shared: R::Shared, LATE,
    read: |this, cx| read_optional::<T, R>(this.get(), cx),
    own: this.get(),
    walk: |walker| walk_optional::<T, R>(this.get(), cx, walker);

    #[cfg(feature = "std")]
    [T] std::sync::OnceLock<T>, shared: R::Shared, LATE,
    read: |this, cx| read_optional::<T, R>(this.get(), cx),
    own: this.get(),
    walk: |walker| walk_optional::<T, R>(this.get(), cx, walker);

    [T, F: FnOnce() -> T] LazyCell<T, F>, shared: R::Shared, FORCED,
    read: |this, cx| read_forced::<T, R>(this, cx),
    own: forced(this, cx).ok(),
    walk: |walker| walk_forced::<T, R>(this, cx, walker);

    #[cfg(feature = "std")]
    [T, F: FnOnce() -> T] std::sync::LazyLock<T, F>, shared: R::Shared, FORCED,
    read: |this, cx| read_forced::<T, R>(this, cx),
    own: forced(this, cx).ok(),
    walk: |walker| walk_forced::<T, R>(this, cx, walker),
    { context_inside!(std::sync::LazyLock<T, F>); };

    [T: ?Sized] Box<T>, shared: R::Shared, Traits::NONE,
    read: |this, cx| R::read(this, cx),
    own: Some(&**this),
    walk: |walker| R::walk(this, cx, walker),
    { receiver_inside!(Box<T>); key_inside!(Box<T>); plain_inside!(Box<T>); context_inside!(Box<T>); };

    ['r, T: ?Sized] Ref<'r, T>, shared: R::Shared, Traits::NONE,
    read: |this, cx| R::read(this, cx),
    own: Some(&**this),
    walk: |walker| walk_referenced::<T, R>(this, cx, walker);

    ['r, T: ToOwned + ?Sized] Cow<'r, T>, shared: R::Shared, Traits::NONE,
    read: |this, cx| R::read(this, cx),
    own: Some(&**this),
    walk: |walker| walk_referenced::<T, R>(this, cx.at(cx.way.with(Way::INDIRECT)), walker),
    { plain_inside!(Cow<'r, T>); };

    ['p, T: ?Sized] &'p T, shared: Yes, Traits::NONE,
    read: |this, cx| R::read(this, cx.at_address::<T>(this)),
    own: Some(&**this),
    walk: |walker| walk_referenced::<T, R>(this, cx.at_address::<T>(this), walker),
    {
        retained_by_clone!(&'p T);
        receiver_inside!(&'p T);
        plain_inside!(&'p T);
        context_inside!(&'p T);

        fn snapshot_owned<'a>(value: &'p T, cx: Cx<'a>) -> Res<Any<'a>> where &'p T: 'a {
            R::read(value, cx).snapshot(cx)
        }

        fn walk_owned<'a>(value: &'p T, cx: Cx<'a>, walker: &mut Walker<'a, '_>) -> Flow where &'p T: 'a {
            walk_referenced::<T, R>(value, cx.at_address(value), walker)
        }

        #[inline]
        fn read_owned<'a>(value: &'p T, cx: Cx<'a>) -> Val<'a, R::Type> where &'p T: 'a {
            R::read(value, cx).val(cx)
        }
    };

    ['p, T: ?Sized] &'p mut T, shared: Yes, Traits::NONE,
    read: |this, cx| R::read(this, cx.at_address::<T>(this)),
    own: Some(&**this),
    walk: |walker| R::walk(this, cx.at_address::<T>(this), walker),
    { receiver_inside!(&'p mut T); };

    [T: ?Sized] Rc<T>, shared: Yes, Traits::NONE,
    read: |this, cx| R::read(this, behind::<_, R>(this, cx)),
    own: Some(&**this),
    walk: |walker| walk_shared::<_, R>(this, cx, walker),
    { retained_by_clone!(Rc<T>); key_inside!(Rc<T>); plain_inside!(Rc<T>); context_inside!(Rc<T>); };

    [T: ?Sized] Arc<T>, shared: Yes, Traits::NONE,
    read: |this, cx| R::read(this, behind::<_, R>(this, cx)),
    own: Some(&**this),
    walk: |walker| walk_shared::<_, R>(this, cx, walker),
    { retained_by_clone!(Arc<T>); key_inside!(Arc<T>); plain_inside!(Arc<T>); context_inside!(Arc<T>); };

    [T] rc::Weak<T>, shared: Yes, LATE,
    read: |this, cx| read_weak::<Rc<T>, R>(this, cx),
    own: upgrade::<Rc<T>, R>(this, cx).map(|(target, _)| target),
    walk: |walker| walker.weak(this.as_ptr().addr(), walk_weak::<Rc<T>, R>, Erased::new(this), cx),
    { retained_by_clone!(rc::Weak<T>); };

    [T] sync::Weak<T>, shared: Yes, LATE,
    read: |this, cx| read_weak::<Arc<T>, R>(this, cx),
    own: upgrade::<Arc<T>, R>(this, cx).map(|(target, _)| target),
    walk: |walker| walker.weak(this.as_ptr().addr(), walk_weak::<Arc<T>, R>, Erased::new(this), cx),
    { retained_by_clone!(sync::Weak<T>); };

    [T] RefCell<T>, shared: R::Shared, OPENED,
    read: |this, cx| read_opened::<T, R>(open_cell(this, cx), cx),
    own: open_cell(this, cx).ok(),
    walk: |walker| walk_opened::<T, R>(cx.guards(), open_cell(this, cx), cx, walker);

    #[cfg(feature = "std")]
    [T] std::sync::Mutex<T>, shared: R::Shared, OPENED,
    read: |this, cx| read_opened::<T, R>(super::cells::open_mutex(this, cx), cx),
    own: super::cells::open_mutex(this, cx).ok(),
    walk: |walker| walk_opened::<T, R>(cx.guards(), super::cells::open_mutex(this, cx), cx, walker);

    #[cfg(feature = "std")]
    [T] std::sync::RwLock<T>, shared: R::Shared, OPENED,
    read: |this, cx| read_opened::<T, R>(super::cells::open_rw_lock(this, cx), cx),
    own: super::cells::open_rw_lock(this, cx).ok(),
    walk: |walker| walk_opened::<T, R>(cx.guards(), super::cells::open_rw_lock(this, cx), cx, walker);
}

/// Only a variable or parameter can be pinned.
impl<P: Deref, R: Reader<P::Target>> Reader<Pin<P>> for Behind<R> {
    type Type = R::Type;
    type Out<'a>
        = R::Out<'a>
    where
        P: 'a;
    type Shared = R::Shared;

    const TRAITS: Traits = R::TRAITS;

    #[inline]
    fn read<'a>(pointer: &'a Pin<P>, cx: Cx<'a>) -> R::Out<'a> {
        R::read(pointer, cx)
    }
}

#[inline]
fn read_optional<'a, T, R: Reader<T>>(value: Option<&'a T>, cx: Cx<'a>) -> R::Out<'a> {
    match value {
        Some(value) => R::read(value, cx),
        None => Stored::lacking(Undefined::Absent),
    }
}

#[inline]
fn walk_optional<'a, T, R: Reader<T>>(
    value: Option<&'a T>,
    cx: Cx<'a>,
    walker: &mut Walker<'a, '_>,
) -> Flow {
    match value {
        Some(value) => R::walk(value, cx, walker),
        None => Ok(()),
    }
}

fn walk_referenced<'a, T: ?Sized, R: Reader<T>>(
    target: &'a T,
    cx: Cx<'a>,
    walker: &mut Walker<'a, '_>,
) -> Flow {
    let extent = (ptr::from_ref(target).addr(), size_of_val(target));
    walker.referenced(extent, description::<T, R>(), walk_erased::<T, R>, Erased::new(target), cx)
}
