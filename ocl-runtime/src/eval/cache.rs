//! Values that are computed once: for a loop, or for a whole evaluation.
#![allow(unsafe_code)]

use alloc::rc::Rc;
use core::{
    any::TypeId,
    cell::{OnceCell, RefCell},
};

use super::{Cx, Erased, Expr, Val};
use crate::{data::HashMap, types::Type};

/// A place in generated code; its address is its identity.
#[derive(Default)]
pub struct Site(#[expect(dead_code, reason = "makes addresses distinct")] u8);

impl Site {
    pub const fn new() -> Self {
        Self(0)
    }

    #[inline]
    pub(crate) fn number(&'static self) -> usize {
        core::ptr::from_ref(self).addr()
    }
}

/// Names a type that has no lifetime but that of the evaluation.
pub trait Family: 'static {
    type Member<'a>: 'a;
}

#[derive(Default)]
pub(super) struct Cache<'a> {
    values: RefCell<HashMap<(usize, TypeId), Rc<dyn Erased + 'a>>>,
}

impl<'a> Cx<'a> {
    /// The value that `compute` gave when this evaluation first came to `site`.
    pub(crate) fn cached<F: Family>(
        self,
        site: &'static Site,
        compute: impl FnOnce() -> F::Member<'a>,
    ) -> Rc<F::Member<'a>> {
        let (heap, key) = (self.heap(), (site.number(), TypeId::of::<F>()));
        let known = heap.cache.values.borrow().get(&key).cloned();
        if let Some(value) = known {
            self.inherit_taint();
            // SAFETY: the entry for `F` holds an `F::Member<'a>`, and `Cx` is invariant in `'a`.
            return unsafe { Rc::from_raw(Rc::into_raw(value).cast::<F::Member<'a>>()) };
        }
        let provisional = heap.memo.provisional_reads();
        let value = Rc::new(compute());
        let settled = heap.memo.provisional_reads() == provisional;
        if settled && !self.state.unscoped.get() && !self.has_failed() {
            self.pin();
            heap.cache.values.borrow_mut().insert(key, value.clone());
        }
        value
    }
}

struct ValueOf<T>(T);

impl<T: Type + 'static> Family for ValueOf<T> {
    type Member<'a> = Val<'a, T>;
}

/// An expression that depends on nothing but the scope.
pub fn once_per_scope<'a, E: Expr<'a, Type: 'static>>(
    cx: Cx<'a>,
    site: &'static Site,
    expr: impl FnOnce() -> E,
) -> Val<'a, E::Type> {
    Val::clone(&cx.cached::<ValueOf<E::Type>>(site, || expr().into_val()))
}

/// A value that is computed when it is first needed, however many closures share it.
pub struct Lazy<T>(OnceCell<T>);

impl<T> Default for Lazy<T> {
    #[inline(always)]
    fn default() -> Self {
        Self(OnceCell::new())
    }
}

impl<T> Lazy<T> {
    #[inline(always)]
    pub fn get(&self, cx: Cx<'_>, compute: impl FnOnce() -> T) -> &T {
        self.0.get_or_init(|| {
            let value = compute();
            cx.pin();
            value
        })
    }
}
