//! Contexts: values from outside the model that rules may read.

use core::{any::TypeId, fmt, marker::PhantomData, ops::Deref};

use super::{
    OclModel,
    reader::{OnObject, Reader, Traits, find_typed, stands_for},
};
use crate::{
    Reason,
    context::Cx,
    expr::{Feature, Stored},
    memory::Erased,
    meta::parts::short_name,
    outcome::Flow,
    types::{Class, OclObject, Val, names::Name},
    walk::{Walker, root_of},
};

/// A value together with the contexts that its rules read.
///
/// [`Validate::given`](crate::Validate::given) makes one. In the model it is the value, so it can be
/// validated, be the `self` or `scope` of a query, and go in an [`Index`](crate::Index).
///
/// ```
/// use ocl_runtime::prelude::*;
///
/// #[derive(OclModel)]
/// struct Clock { today: u32 }
///
/// #[derive(OclModel)]
/// struct Tariff { nights: u32 }
///
/// #[derive(OclModel)]
/// #[ocl(context(clock: Clock), context(tariff: Tariff))]
/// #[invariant(ahead: start >= clock.today and end - start <= tariff.nights)]
/// struct Stay { start: u32, end: u32 }
///
/// let stay = Stay { start: 10, end: 12 };
/// assert!(stay.given(&Clock { today: 9 }).given(&Tariff { nights: 2 }).is_valid());
/// assert!(!stay.given(&Clock { today: 9 }).is_valid());
/// ```
#[must_use]
pub struct Given<'v, T: ?Sized, C> {
    value: &'v T,
    contexts: C,
}

impl<'v, T: ?Sized, C> Given<'v, T, C> {
    pub(crate) fn new(value: &'v T, contexts: C) -> Self {
        Self { value, contexts }
    }

    /// Adds a context of another type. One of the same type replaces the earlier one.
    pub fn given<D: OclModel + ?Sized + 'static>(self, context: &D) -> Given<'v, T, (&D, C)> {
        Given { value: self.value, contexts: (context, self.contexts) }
    }
}

impl<T: ?Sized, C: Copy> Clone for Given<'_, T, C> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<T: ?Sized, C: Copy> Copy for Given<'_, T, C> {}

impl<T: ?Sized, C> Deref for Given<'_, T, C> {
    type Target = T;

    fn deref(&self) -> &T {
        self.value
    }
}

impl<T: fmt::Debug + ?Sized, C> fmt::Debug for Given<'_, T, C> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Given").field("value", &self.value).finish_non_exhaustive()
    }
}

/// `(latest, (earlier, ()))`. They borrow nothing, as a `TypeId` does not tell lifetimes apart.
pub trait Contexts {
    fn find(&self, _: TypeId) -> Option<Erased<'_>> {
        None
    }
}

impl Contexts for () {}

impl<T: OclModel + ?Sized + 'static, Rest: Contexts> Contexts for (&T, Rest) {
    fn find(&self, ty: TypeId) -> Option<Erased<'_>> {
        find_typed::<T, T::Reader>(self.0, ty).or_else(|| self.1.find(ty))
    }
}

/// Reads a [`Given`] as `R` reads its value.
pub struct WithContexts<R>(R);

#[diagnostic::do_not_recommend]
impl<T: OclModel + ?Sized, C: Contexts> OclModel for Given<'_, T, C> {
    type Reader = WithContexts<T::Reader>;
}

impl<'v, T: ?Sized, C: Contexts, R: Reader<T>> Reader<Given<'v, T, C>> for WithContexts<R> {
    type Type = R::Type;
    type Out<'a>
        = R::Out<'a>
    where
        Given<'v, T, C>: 'a;
    type Shared = R::Shared;
    const TRAITS: Traits = R::TRAITS;
    stands_for!(R);

    fn read<'a>(given: &'a Given<'v, T, C>, cx: Cx<'a>) -> R::Out<'a> {
        R::read(given.value, cx.at_address(given.value))
    }

    fn walk<'a>(given: &'a Given<'v, T, C>, cx: Cx<'a>, walker: &mut Walker<'a, '_>) -> Flow {
        R::walk(given.value, cx.at_address(given.value), walker)
    }

    fn own<'a>(given: &'a Given<'v, T, C>, cx: Cx<'a>, f: OnObject<'_, 'a>) {
        R::own(given.value, cx, f);
    }

    fn context<'r>(given: &'r Given<'v, T, C>, ty: TypeId) -> Option<Erased<'r>> {
        given.contexts.find(ty).or_else(|| R::context(given.value, ty))
    }
}

/// The feature that reads the context of type `T`, which class `C` calls `N`.
pub struct Context<C, T: ?Sized, N>(PhantomData<fn(C, &T, N)>);

impl<C, T: ?Sized + 'static, N: Name> Context<C, T, N> {
    /// The context. Without it the whole constraint is undefined, whatever else would decide it.
    pub fn require(cx: Cx<'_>) -> Option<&T> {
        let found = root_of(cx).context(TypeId::of::<T>()).and_then(Erased::get);
        if found.is_none() {
            cx.lacks_context(N::TEXT, short_name::<T>);
        }
        found
    }
}

impl<'a, C: Class, T: OclModel + ?Sized + 'static, N: Name> Feature<'a> for Context<C, T, N> {
    type Owner = OclObject<C>;
    type Out = <T::Reader as Reader<T>>::Out<'a>;

    fn apply(owner: Val<'a, OclObject<C>>, (): (), cx: Cx<'a>) -> Self::Out {
        match (Self::require(cx), owner.strict()) {
            (Some(context), Ok(_)) => T::Reader::read(context, cx.at_root().at_address(context)),
            (Some(_), Err(reason)) => Stored::lacking(reason.into()),
            (None, _) => Stored::lacking(Reason::NoContext.into()),
        }
    }
}
