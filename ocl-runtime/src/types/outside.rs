//! Values whose Rust type is not in the model.

use core::{cmp::Ordering, marker::PhantomData};

use super::{Keeps, OclAny, Proper, Type, Yes, classless, single};
use crate::{
    Dynamic, Reason,
    data::{Any, Capture, Data, Seed, Text},
    eval::{Cx, Table, Try},
    meta,
};

/// A parameter, or `self` in a trait, whose Rust type `T` does not implement `OclModel`.
///
/// OCL can call its `&self` methods, count it and tell it from null. Comparing two is invalid.
pub struct NotInModel<T: ?Sized>(PhantomData<fn(&T)>);

pub struct Unread<'a, T: ?Sized> {
    /// Absent once it has been through a snapshot.
    pub(crate) value: Option<&'a T>,
    pub(crate) cx: Cx<'a>,
}

impl<T: ?Sized> Clone for Unread<'_, T> {
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn clone(&self) -> Self {
        Self { value: self.value, cx: self.cx }
    }
}

impl<'a, T: ?Sized> Data<'a> for Unread<'a, T> {
    fn equal(&self, _: &Self) -> bool {
        self.cx.fail(Reason::NotInModel);
        false
    }

    fn hash(&self, _: &Seed) -> u64 {
        self.cx.fail(Reason::NotInModel);
        0
    }

    fn order(&self, _: &Self) -> Ordering {
        Ordering::Equal
    }

    fn into_any(self) -> Any<'a> {
        self.cx.fail(Reason::NotInModel);
        Any::String(Text::Borrowed("…"))
    }
}

impl<'a, T: ?Sized> Keeps<'a, Unread<'a, T>> for () {
    fn freeze(_: Unread<'a, T>, _: Capture) -> Try<()> {
        Ok(())
    }

    fn thaw(&'a self, cx: Cx<'a>, _: fn(Any<'a>) -> Option<Unread<'a, T>>) -> Try<Unread<'a, T>> {
        Ok(Unread { value: None, cx })
    }
}

impl<T: ?Sized> Proper for NotInModel<T> {}

impl<T: ?Sized> Type for NotInModel<T> {
    type Value<'a>
        = Unread<'a, T>
    where
        T: 'a;
    type Output<'a>
        = Dynamic
    where
        T: 'a;
    type Old = ();
    type General = OclAny;
    type Identified = Yes;
    type Names<D, Outer: Table> = Outer;
    type Rust = T;
    const RECOVERABLE: bool = false;
    const NEVER_OBJECTS: bool = true;
    single!();
    classless!(with methods);

    fn describe() -> meta::Type {
        meta::Type::Named(crate::model::short_name::<T>())
    }

    fn recover<'a>(_: Any<'a>) -> Option<Unread<'a, T>>
    where
        T: 'a,
    {
        None
    }

    fn export<'a>(_: Unread<'a, T>, _: Cx<'a>) -> Try<Dynamic>
    where
        T: 'a,
    {
        Err(Reason::NotInModel)
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn rust<'a>(unread: &Unread<'a, T>) -> Try<&'a T>
    where
        T: 'a,
    {
        unread.value.ok_or(Reason::NotCaptured)
    }
}
