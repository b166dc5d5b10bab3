//! Values that are computed once for a whole evaluation.
#![allow(unsafe_code)]

use alloc::{rc::Rc, vec::Vec};
use core::{any::TypeId, cell::RefCell};

use super::{Anchor, Cx, Erased, Expr, Note, Tracer, Val};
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
    /// By site, variant and family: the value, and whether a sensitive one went into it.
    values: RefCell<HashMap<(usize, usize, TypeId), (Rc<dyn Erased + 'a>, bool)>>,
}

/// Tells apart the instances of a generic function, which share their sites, by a closure in it.
#[cfg_attr(not(debug_assertions), inline(always))]
pub(crate) fn variant_of<Closure>() -> usize {
    core::any::type_name::<Closure>().as_ptr().addr()
}

impl<'a> Cx<'a> {
    /// The value that `compute` gave when this evaluation first came to `site`.
    #[inline]
    pub(crate) fn cached<F: Family>(
        self,
        site: &'static Site,
        compute: impl FnOnce() -> F::Member<'a>,
    ) -> Rc<F::Member<'a>> {
        self.cached_if::<F>(site, 0, compute, || true)
    }

    /// As `cached`; the value is kept only if `lasts` says so once it is computed.
    pub(crate) fn cached_if<F: Family>(
        self,
        site: &'static Site,
        variant: usize,
        compute: impl FnOnce() -> F::Member<'a>,
        lasts: impl FnOnce() -> bool,
    ) -> Rc<F::Member<'a>> {
        let (values, key) =
            (&self.heap().cache.values, (site.number(), variant, TypeId::of::<F>()));
        let known = values.borrow().get(&key).cloned();
        if let Some((value, tainted)) = known {
            if tainted {
                self.taint();
            }
            // SAFETY: the entry for `F` holds an `F::Member<'a>`, and `Cx` is invariant in `'a`.
            return unsafe { Rc::from_raw(Rc::into_raw(value).cast::<F::Member<'a>>()) };
        }
        let provisional = self.provisional_reads();
        let (value, tainted) = self.watching(|| Rc::new(compute()));
        if self.is_settled_since(provisional) && lasts() {
            self.pin();
            values.borrow_mut().insert(key, (value.clone(), tainted));
        }
        value
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn provisional_reads(self) -> usize {
        if self.state.recursive.get() == 0 { 0 } else { self.heap().memo.provisional_reads() }
    }

    /// Whether what was computed since that count of provisional reads would come out the same later.
    pub(super) fn is_settled_since(self, provisional_reads: usize) -> bool {
        self.provisional_reads() == provisional_reads
            && !self.state.unscoped.get()
            && !self.has_failed()
    }
}

struct Explained<T>(T);

impl<T: Type + 'static> Family for Explained<T> {
    type Member<'a> = (Val<'a, T>, Vec<Note>);
}

/// An expression that depends on nothing but the scope. Its notes are kept with it, so that
/// explaining each of many violations does not evaluate it again.
pub fn once_per_scope<'a, F: FnOnce() -> E, E: Expr<'a, Type: 'static>, const ON: bool>(
    site: &'static Site,
    anchor: &Anchor<'a>,
    tracer: Tracer<'a, ON>,
    expr: F,
) -> Val<'a, E::Type> {
    // A type's name is longer than one byte, so no two variants meet.
    let (variant, mark) = (variant_of::<F>() + usize::from(tracer.is_active()), tracer.mark());
    let compute = || (expr().into_val(), tracer.take_notes(mark));
    let known =
        anchor.cx.cached_if::<Explained<E::Type>>(site, variant, compute, || anchor.is_final());
    tracer.replay(&known.1);
    known.0.clone()
}
