//! Calling a `def`: dynamic binding, and telling when it is recursive.

use core::{cell::Cell, marker::PhantomData};

use super::{
    Rival, memo,
    redefinition::{Redefinable, is_ambiguous, redefinition},
};
use crate::{
    Reason,
    context::{Cx, Way},
    expr::{Feature, Parameters, Pass},
    meta::{
        self, CollectionKind,
        parts::{Definition, Spelling},
    },
    outcome::Res,
    scope::as_receiver,
    types::{Class, Kind, Obj, OclObject, Type, Val},
    value::{Any, Arguments, Handle, Instance, Task},
};

/// The metadata of a definition with parameters `A` and result `R`.
pub const fn definition<A: Parameters, R: Type>(
    name: &'static str,
    key: u64,
    (parameters, signature, is_strict): (usize, u64, bool),
    reads: &'static str,
) -> Definition {
    Definition {
        reads,
        signature,
        is_strict,
        name: Spelling(name, key),
        parameters,
        is_set: R::Kind::MANY && matches!(R::Kind::KIND, CollectionKind::Set),
        memoized: A::RECOVERABLE && R::RECOVERABLE,
    }
}

pub type Code<'a> = fn(Instance<'a>, &dyn Arguments<'a>, Cx<'a>) -> Res<Any<'a>>;

/// A definition of `class`, ready to run.
#[derive(Clone, Copy)]
pub struct Defined<'a> {
    pub class: &'static meta::Class,
    pub about: &'static Definition,
    pub body: Implementation<'a>,
}

#[derive(Clone, Copy)]
pub enum Implementation<'a> {
    Code(Code<'a>),
    /// The class's definition with this number, for an object that is not of the old state.
    Own(usize),
}

/// Definition `N` of a class, with parameters `A` and result `R`.
pub trait Defines<const N: usize, A: Parameters, R: Type>: Class {
    fn body<'a>(this: Obj<'a, Self>, arguments: A::Values<'a>, cx: Cx<'a>) -> Val<'a, R>
    where
        Self: 'a;
}

/// The feature that calls it.
pub struct Def<C, const N: usize, A, R>(PhantomData<fn() -> (C, A, R)>);

impl<C: Defines<N, A, R>, const N: usize, A: Parameters, R: Type> Def<C, N, A, R> {
    /// Runs the body for a call that is bound at run time.
    pub fn run<'a>(this: Instance<'a>, arguments: &dyn Arguments<'a>, cx: Cx<'a>) -> Res<Any<'a>>
    where
        C: 'a,
    {
        C::body(Obj::of(this), A::restore(arguments, 0, cx), cx).into_any()
    }

    #[inline(always)]
    pub(super) fn defined<'a>() -> &'a Defined<'a>
    where
        C: 'a,
    {
        &const {
            Defined {
                class: C::CLASS,
                about: &C::CLASS.__parts.definitions[N],
                body: Implementation::Code(Self::run),
            }
        }
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn call<'a>(this: Obj<'a, C>, arguments: A::Values<'a>, cx: Cx<'a>) -> Val<'a, R>
    where
        C: 'a,
    {
        let defined = Self::defined();
        let (class, running) = (this.handle.class(), &cx.state().running);
        let bit = if class == C::CLASS {
            const { bit(&C::CLASS.__parts.definitions[N], C::CLASS, C::CLASS) }
        } else {
            defined.unless_redefined(class)
        };
        let before = running.get();
        if (before | cx.state().recursive.get() | 1) & bit != 0 || this.handle.way.is(Way::OLD) {
            return Self::call_with_care(defined, this.handle.aside(), arguments, cx);
        }
        running.set(before | bit);
        let _running = Running(running, before);
        C::body(this.rebound(), arguments, cx)
    }

    #[cold]
    #[inline(never)]
    pub(super) fn call_with_care<'a>(
        defined: &Defined<'a>,
        this: Handle<'a>,
        arguments: A::Values<'a>,
        cx: Cx<'a>,
    ) -> Val<'a, R> {
        defined.call_as(this.instance(), &[], &arguments, cx)
    }
}

impl<'a, C: Defines<N, A, R> + 'a, const N: usize, A: Parameters, R: Type, Given: Pass<'a, A, P>, P>
    Feature<'a, Given, P> for Def<C, N, A, R>
{
    type Owner = OclObject<C>;
    type Out = Val<'a, R>;

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn apply(owner: Val<'a, OclObject<C>>, arguments: Given, cx: Cx<'a>) -> Val<'a, R> {
        match owner.0 {
            Ok(this) => Self::call(this, arguments.pass(cx), cx),
            Err(undefined) => Val::invalid(undefined.reason()),
        }
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn value(owner: Val<'a, OclObject<C>>, arguments: Given, cx: Cx<'a>) -> Val<'a, R> {
        Self::apply(owner, arguments, cx)
    }
}

/// Puts back the bits of the running definitions. As a destructor, it lets a body write its result
/// straight to where the caller wants it.
struct Running<'a>(&'a Cell<u64>, u64);

impl Drop for Running<'_> {
    #[inline(always)]
    fn drop(&mut self) {
        self.0.set(self.1);
    }
}

/// The bit in `State::running` for a definition of `owner` and an object of `class`; never the lowest.
const fn bit(about: &Definition, owner: &meta::Class, class: &meta::Class) -> u64 {
    let id = about.key() ^ owner.__parts.key.rotate_left(8) ^ class.__parts.key.rotate_left(16);
    2 << ((id.wrapping_mul(0x9e37_79b9_7f4a_7c15) >> 32) % 63)
}

impl<'a> Defined<'a> {
    /// The definition's `bit` for an object of a subclass; every bit if that may redefine it.
    fn unless_redefined(&self, class: &meta::Class) -> u64 {
        if class.may_redefine(self.class, self.about.name.1) {
            u64::MAX
        } else {
            bit(self.about, self.class, class)
        }
    }

    /// Calls the definition or what redefines it, for a result of type `R`.
    #[inline]
    pub(super) fn call_as<R: Type>(
        &self,
        this: Instance<'a>,
        rivals: &'static [Rival],
        arguments: &dyn Arguments<'a>,
        cx: Cx<'a>,
    ) -> Val<'a, R> {
        let this = as_receiver(this, self.class, cx);
        let class = this.class();
        if class != self.class
            && let Some(result) = self.redefined(this, rivals, arguments, cx)
        {
            return Val::checked(result);
        }
        Val::from_any(self.call(this, class, arguments, cx))
    }

    pub(super) fn redefined(
        &self,
        this: Instance<'a>,
        rivals: &'static [Rival],
        arguments: &dyn Arguments<'a>,
        cx: Cx<'a>,
    ) -> Option<Res<Any<'a>>> {
        if this.way.is(Way::UPCAST) {
            return is_ambiguous(this.class(), self.class, rivals)
                .then_some(Err(Reason::NotBound.into()));
        }
        redefinition(this, &Redefinable::definition(self, rivals), arguments, cx)
    }

    /// A definition costs a plain call until it is found to call itself. `class` is the object's own.
    pub(super) fn call(
        &self,
        mut this: Instance<'a>,
        class: &'static meta::Class,
        arguments: &dyn Arguments<'a>,
        cx: Cx<'a>,
    ) -> Res<Any<'a>> {
        this.way = this.way.without(Way::UPCAST);
        let (state, cx) = (cx.state(), cx.quiet());
        let (bit, running) = (bit(self.about, self.class, class), state.running.get());
        if (running | state.recursive.get()) & bit == 0 {
            state.running.set(running | bit);
            let result = self.run(this, arguments, cx);
            state.running.set(running);
            return result;
        }
        if !self.about.memoized {
            return cx
                .nested(|| self.run(this, arguments, cx))
                .unwrap_or(Err(Reason::TooDeep.into()));
        }
        memo::call(*self, (this, bit), arguments, cx)
    }

    #[inline]
    pub(super) fn run(
        &self,
        this: Instance<'a>,
        arguments: &dyn Arguments<'a>,
        cx: Cx<'a>,
    ) -> Res<Any<'a>> {
        match self.body {
            Implementation::Code(code) => code(this, arguments, cx),
            Implementation::Own(index) => this.run(self.class, Task::Define(index, arguments), cx),
        }
    }
}
