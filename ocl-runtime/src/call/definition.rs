//! Calling a `def`: dynamic binding, and telling when it is recursive.

use core::{cell::Cell, marker::PhantomData};

use super::{Rival, added::InFile, memo};
use crate::{
    Reason,
    context::{Cx, Way},
    expr::{Feature, Parameters, Pass},
    meta::{
        self, CollectionKind,
        parts::{Definition, Role, Spelling},
    },
    model::Links,
    outcome::{Res, Undefined},
    scope::{AssociationEnd, follow, successor},
    types::{Class, Kind, Obj, OclObject, OclSet, Type, Val},
    value::{Any, Arguments, Handle, Instance, Linked, Task},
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
    fn defined<'a>() -> &'a Defined<'a>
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
        if (before | cx.state().recursive.get() | 1) & bit != 0 {
            return Self::call_with_care(defined, this.handle.aside(), arguments, cx);
        }
        running.set(before | bit);
        let _running = Running(running, before);
        C::body(this.rebound(), arguments, cx)
    }

    #[cold]
    #[inline(never)]
    fn call_with_care<'a>(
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
        let class = this.class();
        if class != self.class
            && let Some(result) = self.redefined(this, rivals, arguments, cx)
        {
            return Val::checked(result);
        }
        Val::from_any(self.call(this, class, arguments, cx))
    }

    fn redefined(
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
        redefinition(
            this,
            &Redefinable {
                class: self.class,
                name: self.about.name,
                about: Some(self.about),
                rivals,
            },
            arguments,
            cx,
        )
    }

    /// A definition costs a plain call until it is found to call itself. `class` is the object's own.
    fn call(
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

/// Whether `oclAsType` may have named a class between `actual` and `found` that has a definition of
/// its own. That happens only if a rule file redefines a name above the line that defines it.
fn is_ambiguous(actual: &meta::Class, found: &meta::Class, rivals: &[Rival]) -> bool {
    let mut passed_over =
        rivals.iter().filter(|it| !it.preferred).map(|it| (it.definition)().class);
    passed_over
        .any(|class| class != actual && actual.conforms_to(class) && class.conforms_to(found))
}

/// An operation or property of `class` that a subclass may redefine.
pub(super) struct Redefinable {
    class: &'static meta::Class,
    name: Spelling,
    /// Absent for a Rust method. No field redefines that, as it may well be the field's getter.
    about: Option<&'static Definition>,
    /// The definitions of that name in a rule file.
    rivals: &'static [Rival],
}

impl Redefinable {
    #[inline]
    pub(super) fn method(class: &'static meta::Class, name: Spelling) -> Self {
        Self { class, name, about: None, rivals: &[] }
    }

    /// The most specific redefinition, from class `at` up to but without `self.class`.
    fn search(&self, at: &'static meta::Class, count: usize) -> Option<Redefinition> {
        if at == self.class || !at.conforms_to(self.class) {
            return None;
        }
        let own = self.in_class(at, count).map(|feature| Redefinition { class: at, feature });
        own.or_else(|| {
            let inherited = at.supertypes().filter_map(|parent| self.search(parent, count));
            inherited.reduce(
                |first, next| if next.class.conforms_to(first.class) { next } else { first },
            )
        })
    }

    fn has_signature(&self, signature: u64, is_strict: bool) -> bool {
        self.about.is_none_or(|own| own.signature == signature || !(own.is_strict || is_strict))
    }

    /// What `class` itself has for a call with `count` arguments.
    fn in_class(&self, class: &'static meta::Class, count: usize) -> Option<Redefining> {
        let fits = |it: &Definition| {
            it.name.redefines(self.name)
                && it.parameters == count
                && self.has_signature(it.signature, it.is_strict)
        };
        let mut added = self.rivals.iter().map(|rival| (rival.definition)());
        if let Some(added) = added.find(|it| it.class == class && fits(it.about)) {
            return Some(Redefining::Added(added));
        }
        if let Some(index) = class.__parts.definitions.iter().position(fits) {
            return Some(Redefining::Definition(index));
        }
        let mut properties = class.properties().iter().map(|it| &it.__parts).enumerate();
        let (index, property) = properties
            .find(|(_, it)| Spelling(it.name, it.key).redefines(self.name))
            .filter(|_| count == 0 && self.has_signature(0, false))?;
        match property.role {
            Some(role) => Some(Redefining::Role(role())),
            None => (self.about.is_some() && !property.derived).then_some(Redefining::Field(index)),
        }
    }
}

struct Redefinition {
    class: &'static meta::Class,
    feature: Redefining,
}

enum Redefining {
    Added(InFile),
    Definition(usize),
    Role(&'static Role),
    Field(usize),
}

/// Arguments for an operation other than the one that rustc has checked them against.
struct Unchecked<'g, 'a>(&'g dyn Arguments<'a>);

impl<'a> Arguments<'a> for Unchecked<'_, 'a> {
    fn count(&self) -> usize {
        self.0.count()
    }

    fn get(&self, index: usize, cx: Cx<'a>) -> Res<Any<'a>> {
        self.0.get(index, cx)
    }
}

/// What the most specific redefinition gives, if the class of `this` has one.
pub(super) fn redefinition<'a>(
    this: Instance<'a>,
    of: &Redefinable,
    arguments: &dyn Arguments<'a>,
    cx: Cx<'a>,
) -> Option<Res<Any<'a>>> {
    let Redefinition { class, feature } = of.search(this.class(), arguments.count())?;
    let (arguments, now) = (&Unchecked(arguments), || successor(this, cx).ok());
    Some(match feature {
        Redefining::Added(added) => added.defined().call(this, this.class(), arguments, cx),
        Redefining::Definition(index) => {
            let (about, now) = (&class.__parts.definitions[index], now()?);
            Defined { class, about, body: Implementation::Own(index) }.call(
                now,
                now.class(),
                arguments,
                cx,
            )
        }
        Redefining::Role(role) => follow(now()?, role, cx),
        Redefining::Field(index) => now()?.field(class, index, cx),
    })
}

/// The feature for definition `N` of `C`, if that is an opposite end: the Set of the `S`s that lead there.
pub struct Inverse<C, const N: usize, S>(PhantomData<fn() -> (C, S)>);

impl<'a, C: Defines<N, (), OclSet<S>> + 'a, const N: usize, S: Type> Feature<'a>
    for Inverse<C, N, S>
{
    type Owner = OclObject<C>;
    type Out = Links<'a, OclSet<S>>;

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn apply(owner: Val<'a, OclObject<C>>, (): (), cx: Cx<'a>) -> Self::Out {
        let end = AssociationEnd {
            class: C::CLASS,
            index: const { C::CLASS.__parts.properties.len() + N },
        };
        Links::new(match owner.0 {
            Ok(this) => end.short_step(this.handle.way, cx).map_or_else(
                || {
                    inverse(
                        end,
                        this.handle.aside(),
                        Def::<C, N, (), OclSet<S>>::run,
                        OclSet::<S>::admits,
                        cx,
                    )
                },
                Ok,
            ),
            Err(undefined) => Err(undefined.reason().into()),
        })
    }
}

/// As [`Inverse`], for an end that is declared as one `S`.
pub struct SingleInverse<C, const N: usize, S>(PhantomData<fn() -> (C, S)>);

impl<'a, C: Defines<N, (), S> + 'a, const N: usize, S: Type> Feature<'a>
    for SingleInverse<C, N, S>
{
    type Owner = OclObject<C>;
    type Out = Val<'a, S>;

    #[inline]
    fn apply(owner: Val<'a, OclObject<C>>, (): (), cx: Cx<'a>) -> Self::Out {
        let end = AssociationEnd {
            class: C::CLASS,
            index: const { C::CLASS.__parts.properties.len() + N },
        };
        let this = match owner.0 {
            Ok(this) => this.handle,
            Err(undefined) => return Val::invalid(undefined.reason()),
        };
        match end.short_step(this.way, cx) {
            Some(linked @ Linked { numbers: &[only], .. }) => {
                Val::of_object(linked.numbered(only).into())
            }
            Some(Linked { numbers: [], .. }) => Val(Err(Undefined::Absent)),
            _ => Def::<C, N, (), S>::call_with_care(
                Def::<C, N, (), S>::defined(),
                this.aside(),
                (),
                cx,
            ),
        }
    }
}

/// Calls the definition, and lets later steps do without that if they can.
#[cold]
#[inline(never)]
fn inverse<'a>(
    end: AssociationEnd,
    this: Handle<'a>,
    body: Code<'a>,
    admits: fn(&Any<'_>) -> bool,
    cx: Cx<'a>,
) -> Res<Linked<'a>> {
    if let Some(linked) = end.step(this, cx) {
        return Ok(linked);
    }
    let this = this.instance();
    let about = &end.class.__parts.definitions[end.index - end.class.properties().len()];
    let defined = Defined { class: end.class, about, body: Implementation::Code(body) };
    let redefined =
        (this.class() != end.class).then(|| defined.redefined(this, &[], &(), cx)).flatten();
    let redefined = redefined.map(|result| {
        result.and_then(|it| if admits(&it) { Ok(it) } else { Err(Reason::WrongType.into()) })
    });
    let Any::Collection(all) =
        redefined.unwrap_or_else(|| defined.call(this, this.class(), &(), cx))?
    else {
        return Err(Reason::WrongType.into());
    };
    end.remember(about.name.1, cx);
    Ok(all.to_linked(cx))
}
