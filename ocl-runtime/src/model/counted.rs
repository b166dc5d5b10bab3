//! Following an `Rc`, an `Arc` or their `Weak`: once in a walk, and again after a call.

use alloc::{
    boxed::Box,
    rc::{self, Rc},
    sync::{self, Arc},
};
use core::{marker::PhantomData, ops::Deref, ptr};

use super::reader::{Reader, description};
use crate::{
    context::{Cx, Way},
    expr::Stored,
    memory::{Erased, Pointer},
    outcome::{Flow, Undefined},
    scope::Recording,
    types::{Flag, Type},
    walk::{Root, Walker},
};

/// `Rc` or `Arc`.
pub(super) trait Counted: Deref + Sized {
    type Weak;

    const POINTER: Pointer;

    /// The numbers of strong and of weak pointers.
    fn counts(&self) -> (usize, usize);
    fn downgraded(&self) -> Self::Weak;
    fn upgraded(weak: &Self::Weak) -> Option<Self>;
    fn kept<'a>(self, cx: Cx<'a>) -> &'a Self::Target
    where
        Self: 'a,
        Self::Target: Sized;
}

macro_rules! counted {
    ($($module:ident $pointer:ident $keep:ident $crosses:ident),*) => {$(
        impl<T: ?Sized> Counted for $pointer<T> {
            type Weak = $module::Weak<T>;

            const POINTER: Pointer = Pointer::$crosses;

            #[inline]
            fn counts(&self) -> (usize, usize) {
                (Self::strong_count(self), Self::weak_count(self))
            }

            fn downgraded(&self) -> Self::Weak {
                Self::downgrade(self)
            }

            #[inline]
            fn upgraded(weak: &Self::Weak) -> Option<Self> {
                weak.upgrade()
            }

            #[inline]
            fn kept<'a>(self, cx: Cx<'a>) -> &'a T where Self: 'a, T: Sized {
                cx.arena.$keep(self)
            }
        }
    )*};
}

counted!(rc Rc keep_rc Stays, sync Arc keep_arc Travels);

/// The way to what `pointer` leads to.
#[inline]
pub(super) fn behind<'a, P: Counted + 'a, R: Reader<P::Target>>(pointer: &P, cx: Cx<'a>) -> Cx<'a> {
    if const { !R::Type::NEVER_OBJECTS || R::TRAITS.objects }
        && cx.is_tracking()
        && !track::<P, R>(pointer, cx)
    {
        return cx.loose();
    }
    cx.at_address::<P::Target>(pointer)
}

/// Takes what is needed to find the target after a call. False if its address will not serve.
#[cold]
fn track<'a, P: Counted + 'a, R: Reader<P::Target>>(pointer: &P, cx: Cx<'a>) -> bool {
    let recording = Recording::of(cx);
    // A `Weak` to a pointer that is not shared would only make `get_mut` fail in the body.
    if pointer.counts().0 > 1 {
        let crosses = if cx.way.is(Way::INDIRECT) { Pointer::Stays } else { P::POINTER };
        let lingering = Lingering::<P> {
            weak: pointer.downgraded(),
            walk: walk_upgraded::<P, R>,
            life: PhantomData,
        };
        recording.may_survive(|| Box::new(lingering), crosses);
    }
    <R::Type as Type>::Identified::VALUE || recording.reserve(|| pointer.downgraded(), P::POINTER)
}

/// An object that a call may have let go of.
struct Lingering<P: Counted> {
    weak: P::Weak,
    walk: for<'a> fn(&'a P::Weak, &'a PhantomData<P>, &mut Walker<'a, '_>) -> Flow,
    life: PhantomData<P>,
}

impl<P: Counted> Root for Lingering<P> {
    fn walk<'a>(&'a self, walker: &mut Walker<'a, '_>) -> Flow {
        (self.walk)(&self.weak, &self.life, walker)
    }
}

fn walk_upgraded<'a, P: Counted, R: Reader<P::Target>>(
    weak: &'a P::Weak,
    _: &'a PhantomData<P>,
    walker: &mut Walker<'a, '_>,
) -> Flow {
    let (Some(pointer), cx) = (P::upgraded(weak), walker.cx()) else { return Ok(()) };
    walk_shared::<P, R>(cx.arena.keep(pointer), cx.guarded(), walker)
}

/// Walks what an `Rc` or `Arc` points to, unless another one has led there.
#[inline]
pub(super) fn walk_shared<'a, P: Counted, R: Reader<P::Target>>(
    pointer: &'a P,
    cx: Cx<'a>,
    walker: &mut Walker<'a, '_>,
) -> Flow {
    let is_only = pointer.counts() == (1, 0);
    let cx = behind::<P, R>(pointer, cx);
    if is_only || is_first::<_, R>(&**pointer, walker) {
        R::walk(pointer, cx, walker)
    } else {
        Ok(())
    }
}

#[inline]
fn is_first<T: ?Sized, R: Reader<T>>(target: &T, walker: &mut Walker<'_, '_>) -> bool {
    let address = ptr::from_ref(target).addr();
    match description::<T, R>() {
        // No reference has this size.
        Some(description) => walker.is_first_as((address, usize::MAX), description),
        None => walker.is_first_at(address),
    }
}

#[inline]
pub(super) fn upgrade<'a, P: Counted<Target: Sized> + 'a, R: Reader<P::Target>>(
    weak: &P::Weak,
    cx: Cx<'a>,
) -> Option<(&'a P::Target, Cx<'a>)> {
    let pointer = P::upgraded(weak)?;
    let cx = behind::<P, R>(&pointer, cx).guarded();
    Some((pointer.kept(cx), cx))
}

#[inline]
pub(super) fn read_weak<'a, P: Counted<Target: Sized> + 'a, R: Reader<P::Target>>(
    weak: &P::Weak,
    cx: Cx<'a>,
) -> R::Out<'a> {
    match upgrade::<P, R>(weak, cx) {
        Some((target, cx)) => R::read(target, cx),
        None => Stored::lacking(Undefined::Absent),
    }
}

pub(super) fn walk_weak<'a, P: Counted<Target: Sized> + 'a, R: Reader<P::Target>>(
    weak: Erased<'a>,
    cx: Cx<'a>,
    walker: &mut Walker<'a, '_>,
) -> Flow {
    let guards = cx.guards();
    let flow = match weak.get::<P::Weak>().and_then(|weak| upgrade::<P, R>(weak, cx)) {
        Some((target, cx)) if is_first::<_, R>(target, walker) => R::walk(target, cx, walker),
        _ => Ok(()),
    };
    walker.close(guards);
    flow
}
