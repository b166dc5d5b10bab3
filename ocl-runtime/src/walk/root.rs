//! The values from which the objects in scope are reached.

use core::{any::TypeId, ops::Range};

use super::{Event, Walker, Wants};
use crate::{
    Reason,
    context::{self, Cx},
    memory::{Erased, Opened, Within},
    meta::Class,
    outcome::{Flow, Try, finish},
    value::Instance,
};

pub trait Root {
    fn walk<'a>(&'a self, walker: &mut Walker<'a, '_>) -> Flow;

    /// Offers each root that lies in `addresses`, which may be what a borrowed cell holds.
    fn receivers<'a>(&'a self, _addresses: &Range<usize>, _: &mut dyn FnMut(Erased<'a>)) {}

    /// Whether the types allow for an object of this class that is not itself a root.
    fn may_hold(&self, _: &Class) -> bool {
        false
    }

    /// The context of this type, if one is given.
    fn context(&self, _: TypeId) -> Option<Erased<'_>> {
        None
    }

    /// For an `Index`: its scope, and the locks that it holds.
    fn index(&self) -> Option<(Erased<'_>, &Opened)> {
        None
    }

    /// Whether it is an `Index` that keeps cells or locks open.
    #[inline]
    fn holds_guards(&self) -> bool {
        false
    }
}

impl Root for () {
    fn walk<'a>(&'a self, _: &mut Walker<'a, '_>) -> Flow {
        Ok(())
    }
}

/// The root of an evaluation that has no scope, in which what needs one is invalid.
#[derive(Clone, Copy)]
pub struct NoScope;

impl Root for NoScope {
    fn walk<'a>(&'a self, _: &mut Walker<'a, '_>) -> Flow {
        Err(Reason::NoScope.into())
    }
}

impl<A: Root, B: Root> Root for (A, B) {
    fn walk<'a>(&'a self, walker: &mut Walker<'a, '_>) -> Flow {
        self.0.walk(walker)?;
        self.1.walk(walker)
    }

    fn receivers<'a>(&'a self, addresses: &Range<usize>, f: &mut dyn FnMut(Erased<'a>)) {
        self.0.receivers(addresses, f);
        self.1.receivers(addresses, f);
    }

    fn may_hold(&self, class: &Class) -> bool {
        self.0.may_hold(class) || self.1.may_hold(class)
    }

    fn context(&self, ty: TypeId) -> Option<Erased<'_>> {
        match self.0.context(ty) {
            None => self.1.context(ty),
            found => found,
        }
    }
}

impl<R: Root> Root for Option<R> {
    fn walk<'a>(&'a self, walker: &mut Walker<'a, '_>) -> Flow {
        self.as_ref().map_or(Ok(()), |root| root.walk(walker))
    }

    fn may_hold(&self, class: &Class) -> bool {
        self.as_ref().is_some_and(|root| root.may_hold(class))
    }
}

/// The scope `S`, with the contexts that were given to a value in it.
pub struct SeenFrom<S, V>(pub S, pub V);

impl<S: Root, V: Root> Root for SeenFrom<S, V> {
    fn walk<'a>(&'a self, walker: &mut Walker<'a, '_>) -> Flow {
        self.0.walk(walker)
    }

    fn receivers<'a>(&'a self, addresses: &Range<usize>, f: &mut dyn FnMut(Erased<'a>)) {
        self.0.receivers(addresses, f);
    }

    fn may_hold(&self, class: &Class) -> bool {
        self.0.may_hold(class)
    }

    fn context(&self, ty: TypeId) -> Option<Erased<'_>> {
        self.1.context(ty).or_else(|| self.0.context(ty))
    }

    fn index(&self) -> Option<(Erased<'_>, &Opened)> {
        self.0.index()
    }

    #[inline]
    fn holds_guards(&self) -> bool {
        self.0.holds_guards()
    }
}

/// Runs an evaluation whose scope starts at `root`.
#[cfg_attr(not(debug_assertions), inline(always))]
pub fn evaluate<'model, R>(
    root: &dyn Root,
    body: impl for<'a> FnOnce(Cx<'a>, Within<'a, 'model>) -> R,
) -> R {
    context::evaluate(Some(Erased::new(root)), body)
}

pub fn root_of(cx: Cx<'_>) -> &dyn Root {
    cx.state().root.and_then(Erased::get::<dyn Root>).unwrap_or(&NoScope)
}

/// Visits each object under `root`, and keeps its guards. Tells whether one may have come twice.
pub fn each_in_scope<'a>(
    root: &'a dyn Root,
    cx: Cx<'a>,
    mut f: impl FnMut(Instance<'a>),
) -> Try<bool> {
    walk_scope(root, false, cx, |event| {
        if let Event::Object(object, _) = event {
            f(object);
        }
    })
}

/// The same with events, of which one may tell of many `neighbours`.
pub fn walk_scope<'a>(
    root: &'a dyn Root,
    neighbours: bool,
    cx: Cx<'a>,
    mut f: impl FnMut(Event<'a>),
) -> Try<bool> {
    cx.state().wanted_scope.set(true);
    if cx.state().unscoped.get() {
        return Err(Reason::NoScope);
    }
    let mut on_event = |event: Event<'a>, _: &mut _| match event {
        Event::Unreadable(reason) => Err(reason.into()),
        found => {
            f(found);
            Ok(())
        }
    };
    let wants = Wants { neighbours, ..Wants::ALL.keeping() };
    let mut walker = Walker::new(cx.at_root(), wants, &mut on_event);
    finish(walker.run(root))?;
    Ok(walker.may_have_repeated())
}
