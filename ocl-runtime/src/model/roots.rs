//! What a Rust variable or parameter adds to the scope and to a contract, if its type is in the model.

use core::{any::TypeId, marker::PhantomData, ops::Range};

use super::{ModelType, OclModel, reader::Reader};
use crate::{
    Reason,
    context::Cx,
    expr::Expr,
    memory::Erased,
    meta,
    outcome::{Flow, Res},
    scope::reaches,
    types::{Fallback, Flag, No, Probe, Type, class::Whole},
    value::Any,
    walk::{Root, Walker},
};

/// A value from which objects are reached. If it is `MOVED`, its address says nothing.
pub struct Model<'r, T: ?Sized, const MOVED: bool = false>(pub(crate) &'r T);

impl<T: ?Sized, const MOVED: bool> Clone for Model<'_, T, MOVED> {
    #[inline]
    fn clone(&self) -> Self {
        *self
    }
}

impl<T: ?Sized, const MOVED: bool> Copy for Model<'_, T, MOVED> {}

impl<T: OclModel + ?Sized, const MOVED: bool> Root for Model<'_, T, MOVED> {
    fn walk<'a>(&'a self, walker: &mut Walker<'a, '_>) -> Flow {
        let cx = walker.cx();
        T::Reader::walk(self.0, if MOVED { cx.loose() } else { cx.at_address(self.0) }, walker)
    }

    fn receivers<'a>(&'a self, addresses: &Range<usize>, f: &mut dyn FnMut(Erased<'a>)) {
        if const { !MOVED }
            && let Some((receiver, address)) = T::Reader::receiver(self.0)
            && addresses.contains(&address)
        {
            f(receiver);
        }
    }

    fn context(&self, ty: TypeId) -> Option<Erased<'_>> {
        T::Reader::context(self.0, ty)
    }

    fn may_hold(&self, class: &meta::Class) -> bool {
        let is_one_object = ModelType::<T>::CLASS;
        // A root stands for the whole model, so its own class has no other objects either.
        (T::Reader::IS_ROOT && is_one_object.is_some_and(|own| own.conforms_to(class)))
            || reaches(T::Reader::classes, is_one_object.is_some(), class)
    }
}

impl Root for Whole<'_> {
    fn walk<'a>(&'a self, walker: &mut Walker<'a, '_>) -> Flow {
        walker.object(self.0, walker.cx().at_address(self.0))
    }
}

/// Borrows a place, or copies a reference, so that a result can borrow from what that points to.
pub trait Borrowed {
    #[inline]
    fn ocl_borrowed(&self) -> &Self {
        self
    }
}

impl<T: ?Sized> Borrowed for T {}

/// What a contract may do with a parameter, which is little if its type is not in the model.
impl<T: OclModel + ?Sized> Probe<T> {
    #[inline]
    pub fn ocl_root<'a>(&self, value: &'a T) -> Model<'a, T> {
        Model(value)
    }

    /// For a parameter that is passed by value.
    #[inline]
    pub fn ocl_moved<'a>(&self, value: &'a T) -> Model<'a, T, true> {
        Model(value)
    }

    /// As `ocl_moved`, but only for a pointer, whose objects were there before the call.
    #[inline]
    pub fn ocl_lasting<'a>(&self, value: &'a T) -> Option<Model<'a, T, true>> {
        if <T::Reader as Reader<T>>::Shared::VALUE { Some(Model(value)) } else { None }
    }

    /// The value, if its type can have invariants.
    #[inline]
    pub fn ocl_modelled<'a>(&self, value: &'a T) -> &'a T {
        value
    }

    /// The value as the argument of a message.
    pub fn ocl_argument<'a>(&self, value: &'a T, cx: Cx<'a>) -> Res<Any<'a>> {
        T::Reader::read(value, cx).val(cx).into_any()
    }

    #[inline]
    pub fn ocl_shared(&self) -> PhantomData<<T::Reader as Reader<T>>::Shared> {
        PhantomData
    }
}

impl<T: ?Sized> Fallback<T> {
    #[inline]
    pub fn ocl_root(&self, _: &T) {}

    #[inline]
    pub fn ocl_moved(&self, _: &T) {}

    #[inline]
    pub fn ocl_lasting(&self, _: &T) {}

    #[inline]
    pub fn ocl_modelled(&self, _: &T) -> &'static () {
        &()
    }

    pub fn ocl_argument<'a>(&self, _: &'a T, _: Cx<'a>) -> Res<Any<'a>> {
        Err(Reason::NotInModel.into())
    }

    #[inline]
    pub fn ocl_shared(&self) -> PhantomData<No> {
        PhantomData
    }
}
