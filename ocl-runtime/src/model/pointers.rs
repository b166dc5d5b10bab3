//! `Option`, pointers, cells and locks: each is what it holds.

use alloc::{
    borrow::{Cow, ToOwned},
    boxed::Box,
    rc::{self, Rc},
    sync::{self, Arc},
};
use core::{
    any::Any,
    cell::{Cell, OnceCell, Ref, RefCell},
};

use super::{HoldsObject, OclModel};
use crate::{
    eval::{Cx, Expr, Flow, List, Stored, Try, Undefined, Val},
    types::{Flag, Type, Yes},
    validate::{Visitor, Walker},
};

/// Implements `OclModel` for a type that holds a `T`.
macro_rules! holders {
    ($(
        $(#[$cfg:meta])* [$($generics:tt)*] $rust:ty, shared: $shared:ty, fallible: $fallible:literal, optional: $optional:literal,
        read: |$this:ident, $cx:ident| $read:expr, walk: |$walker:ident| $walk:expr $(, { $($more:tt)* })?;
    )*) => {$(
        $(#[$cfg])*
        #[diagnostic::do_not_recommend]
        impl<$($generics)*> OclModel for $rust {
            type Type = T::Type;
            type Out<'a> = T::Out<'a> where Self: 'a;
            type Shared = $shared;
            const FALLIBLE: bool = $fallible || T::FALLIBLE;
            const OPTIONAL: bool = $optional || T::OPTIONAL;
            const HAS_OBJECTS: bool = T::HAS_OBJECTS;

            #[cfg_attr(not(debug_assertions), inline(always))]
            fn ocl_read<'a>(&'a self, $cx: Cx<'a>) -> T::Out<'a> {
                let $this = self;
                $read
            }

            #[cfg_attr(not(debug_assertions), inline(always))]
            fn ocl_walk<'a, V: Visitor<'a>>(&'a self, $cx: Cx<'a>, $walker: &mut Walker<'a, V>) -> Flow {
                let $this = self;
                if T::HAS_OBJECTS { $walk } else { Ok(()) }
            }

            $($($more)*)?
        }

        $(#[$cfg])*
        #[diagnostic::do_not_recommend]
        impl<$($generics)*> HoldsObject for $rust where T: HoldsObject {
            type Classes<Tail: List> = T::Classes<Tail>;
        }
    )*};
}

macro_rules! retained_by_clone {
    () => {
        #[inline]
        fn ocl_retain(&self) -> Option<Self> {
            Some(Clone::clone(self))
        }
    };
}

macro_rules! key_inside {
    () => {
        #[inline]
        fn ocl_key(value: &crate::data::Any<'_>) -> Option<Option<Self>> {
            T::ocl_boxed_key(value).map(|key| Some(key.into()))
        }
    };
}

macro_rules! receiver_inside {
    () => {
        #[cfg_attr(not(debug_assertions), inline(always))]
        fn ocl_as_receiver(&self) -> Option<&dyn Any> {
            T::ocl_as_receiver(self)
        }

        #[cfg_attr(not(debug_assertions), inline(always))]
        fn ocl_own<'a>(&'a self, cx: Cx<'a>) -> Option<crate::data::Instance<'a>> {
            T::ocl_own(self, cx)
        }
    };
}

holders! {
    [T: OclModel] Option<T>, shared: T::Shared, fallible: false, optional: true,
    read: |this, cx| read_optional(this.as_ref(), cx),
    walk: |walker| this.as_ref().map_or(Ok(()), |value| value.ocl_walk(cx, walker)), {
        #[cfg_attr(not(debug_assertions), inline(always))]
        fn ocl_read_owned<'a>(self, cx: Cx<'a>) -> Val<'a, T::Type> where Self: 'a {
            self.map_or(Val(Err(Undefined::Absent)), |value| value.ocl_read_owned(cx))
        }

        #[cfg_attr(not(debug_assertions), inline(always))]
        fn ocl_retain(&self) -> Option<Self> {
            self.as_ref().map_or(T::Shared::VALUE.then_some(None), |value| value.ocl_retain().map(Some))
        }
    };

    [T: OclModel] OnceCell<T>, shared: T::Shared, fallible: false, optional: true,
    read: |this, cx| read_optional(this.get(), cx),
    walk: |walker| this.get().map_or(Ok(()), |value| value.ocl_walk(cx, walker));

    #[cfg(feature = "std")]
    [T: OclModel] std::sync::OnceLock<T>, shared: T::Shared, fallible: false, optional: true,
    read: |this, cx| read_optional(this.get(), cx),
    walk: |walker| this.get().map_or(Ok(()), |value| value.ocl_walk(cx, walker));

    [T: OclModel + ?Sized] Box<T>, shared: T::Shared, fallible: false, optional: false,
    read: |this, cx| T::ocl_read(this, cx),
    walk: |walker| T::ocl_walk(this, cx, walker), { receiver_inside!(); key_inside!(); };

    [T: OclModel + ?Sized] Ref<'_, T>, shared: T::Shared, fallible: false, optional: false,
    read: |this, cx| T::ocl_read(this, cx),
    walk: |walker| walker.referenced::<T>(this, cx);

    [T: OclModel + ToOwned + ?Sized] Cow<'_, T>, shared: T::Shared, fallible: false, optional: false,
    read: |this, cx| T::ocl_read(this, cx),
    walk: |walker| walker.referenced::<T>(this, cx);

    [T: OclModel + ?Sized] &T, shared: Yes, fallible: false, optional: false,
    read: |this, cx| T::ocl_read(this, cx.at_address::<T>(this)),
    walk: |walker| walker.referenced::<T>(this, cx.at_address::<T>(this)), {
        retained_by_clone!();
        receiver_inside!();

        #[cfg_attr(not(debug_assertions), inline(always))]
        fn ocl_read_owned<'a>(self, cx: Cx<'a>) -> Val<'a, T::Type> where Self: 'a {
            T::ocl_read(self, cx).into_val()
        }
    };

    [T: OclModel + ?Sized] &mut T, shared: Yes, fallible: false, optional: false,
    read: |this, cx| T::ocl_read(this, cx.at_address::<T>(this)),
    walk: |walker| T::ocl_walk(this, cx.at_address::<T>(this), walker), { receiver_inside!(); };

    [T: OclModel + ?Sized] Rc<T>, shared: Yes, fallible: false, optional: false,
    read: |this, cx| T::ocl_read(this, behind_rc(this, cx)),
    walk: |walker| {
        let only = Rc::strong_count(this) == 1 && Rc::weak_count(this) == 0;
        walker.shared::<T>(this, only, behind_rc(this, cx))
    }, { retained_by_clone!(); key_inside!(); };

    [T: OclModel + ?Sized] Arc<T>, shared: Yes, fallible: false, optional: false,
    read: |this, cx| T::ocl_read(this, behind_arc(this, cx)),
    walk: |walker| {
        let only = Arc::strong_count(this) == 1 && Arc::weak_count(this) == 0;
        walker.shared::<T>(this, only, behind_arc(this, cx))
    }, { retained_by_clone!(); key_inside!(); };

    [T: OclModel] rc::Weak<T>, shared: Yes, fallible: false, optional: true,
    read: |this, cx| match upgrade_rc(this, cx) {
        Some((target, cx)) => target.ocl_read(cx),
        None => Stored::lacking(Undefined::Absent),
    },
    walk: |walker| walker.weak(this.as_ptr().addr(), move || upgrade_rc(this, cx)), { retained_by_clone!(); };

    [T: OclModel] sync::Weak<T>, shared: Yes, fallible: false, optional: true,
    read: |this, cx| match upgrade_arc(this, cx) {
        Some((target, cx)) => target.ocl_read(cx),
        None => Stored::lacking(Undefined::Absent),
    },
    walk: |walker| walker.weak(this.as_ptr().addr(), move || upgrade_arc(this, cx)), { retained_by_clone!(); };

    [T: OclModel] RefCell<T>, shared: T::Shared, fallible: true, optional: false,
    read: |this, cx| read_opened(open_cell(this, cx), cx),
    walk: |walker| walker.opened(cx, || open_cell(this, cx));

    #[cfg(feature = "std")]
    [T: OclModel] std::sync::Mutex<T>, shared: T::Shared, fallible: true, optional: false,
    read: |this, cx| read_opened(open_lock(this, std::sync::Mutex::try_lock, cx), cx),
    walk: |walker| walker.opened(cx, || open_lock(this, std::sync::Mutex::try_lock, cx));

    #[cfg(feature = "std")]
    [T: OclModel] std::sync::RwLock<T>, shared: T::Shared, fallible: true, optional: false,
    read: |this, cx| read_opened(open_lock(this, std::sync::RwLock::try_read, cx), cx),
    walk: |walker| walker.opened(cx, || open_lock(this, std::sync::RwLock::try_read, cx));
}

#[cfg_attr(not(debug_assertions), inline(always))]
fn read_optional<'a, T: OclModel>(value: Option<&'a T>, cx: Cx<'a>) -> T::Out<'a> {
    match value {
        Some(value) => value.ocl_read(cx),
        None => Stored::lacking(Undefined::Absent),
    }
}

#[cfg_attr(not(debug_assertions), inline(always))]
fn read_opened<'a, T: OclModel>(content: Try<&'a T>, cx: Cx<'a>) -> T::Out<'a> {
    Stored::from_try(content, |content| content.ocl_read(cx.inside(content)))
}

/// Whether the address of a `T` will serve as its identity across a call.
#[cfg_attr(not(debug_assertions), inline(always))]
fn needs_address<T: OclModel + ?Sized>(cx: Cx<'_>) -> bool {
    cx.is_tracking() && !<T::Type as Type>::Identified::VALUE
}

#[cfg_attr(not(debug_assertions), inline(always))]
fn behind_rc<'a, T: OclModel + ?Sized + 'a>(pointer: &Rc<T>, cx: Cx<'a>) -> Cx<'a> {
    cx.note_rc(pointer);
    if needs_address::<T>(cx) && !cx.reserve_rc(pointer) {
        cx.loose()
    } else {
        cx.at_address::<T>(pointer)
    }
}

#[cfg_attr(not(debug_assertions), inline(always))]
fn behind_arc<'a, T: OclModel + ?Sized + 'a>(pointer: &Arc<T>, cx: Cx<'a>) -> Cx<'a> {
    cx.note_arc(pointer);
    if needs_address::<T>(cx) {
        cx.reserve_arc(pointer);
    }
    cx.at_address::<T>(pointer)
}

#[cfg_attr(not(debug_assertions), inline(always))]
fn upgrade_rc<'a, T: OclModel>(weak: &rc::Weak<T>, cx: Cx<'a>) -> Option<(&'a T, Cx<'a>)> {
    let pointer = weak.upgrade()?;
    let cx = behind_rc(&pointer, cx).guarded();
    Some((cx.keep_rc(pointer), cx))
}

#[inline]
fn upgrade_arc<'a, T: OclModel>(weak: &sync::Weak<T>, cx: Cx<'a>) -> Option<(&'a T, Cx<'a>)> {
    let pointer = weak.upgrade()?;
    let cx = behind_arc(&pointer, cx).guarded();
    Some((cx.keep_arc(pointer), cx))
}

/// The receiver of the running contract, if `container` holds it.
fn receiver_in<'a, C, T: OclModel>(container: &C, cx: Cx<'a>) -> Option<&'a T> {
    let start = core::ptr::from_ref(container).addr();
    cx.receiver(start..start + size_of::<C>(), T::ocl_from_receiver)
}

#[cfg_attr(not(debug_assertions), inline(always))]
pub(super) fn open_cell<'a, T: OclModel>(cell: &'a RefCell<T>, cx: Cx<'a>) -> Try<&'a T> {
    cx.borrow(cell).or_else(|reason| receiver_in(cell, cx).ok_or(reason))
}

#[cfg(feature = "std")]
pub(super) fn open_lock<'a, L, T: OclModel, G: core::ops::Deref<Target = T> + 'a>(
    lock: &'a L,
    try_lock: fn(&'a L) -> std::sync::TryLockResult<G>,
    cx: Cx<'a>,
) -> Try<&'a T> {
    receiver_in(lock, cx).map_or_else(|| cx.open(lock, |lock| cx.wait_for(|| try_lock(lock))), Ok)
}

#[diagnostic::do_not_recommend]
impl<T: OclModel + Copy> OclModel for Cell<T> {
    type Type = T::Type;
    type Out<'a>
        = Val<'a, T::Type>
    where
        Self: 'a;
    type Shared = T::Shared;
    const FALLIBLE: bool = T::FALLIBLE;
    const OPTIONAL: bool = T::OPTIONAL;
    const HAS_OBJECTS: bool = T::HAS_OBJECTS;

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn ocl_read<'a>(&'a self, cx: Cx<'a>) -> Self::Out<'a> {
        if T::HAS_OBJECTS {
            read_opened(copy_once(self, cx), cx).into_val()
        } else {
            self.get().ocl_read_owned(cx)
        }
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn ocl_walk<'a, V: Visitor<'a>>(&'a self, cx: Cx<'a>, walker: &mut Walker<'a, V>) -> Flow {
        if T::HAS_OBJECTS { walker.opened(cx, || copy_once(self, cx)) } else { Ok(()) }
    }
}

/// One copy for the evaluation, so that the objects in the cell equal themselves.
fn copy_once<'a, T: Copy>(cell: &'a Cell<T>, cx: Cx<'a>) -> Try<&'a T> {
    cx.open(cell, |cell| Some(Rc::new(cell.get())))
}
