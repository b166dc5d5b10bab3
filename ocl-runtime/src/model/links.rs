//! Associations that no field holds: `allInstances`, keys that are followed, and opposite ends.

use alloc::string::String;
use core::marker::PhantomData;

use super::{Links, Qualified, reader::Reader};
use crate::{
    Reason,
    context::Cx,
    expr::{
        ElementOf, Expr, Feature, KindOf, LeafOf, Select, Verdict, message_value, note_undefined,
        read,
    },
    memory::Tagged,
    meta::{CollectionKind, Property, parts::Role},
    outcome::{Res, Stop, Try, Undefined, finish, nullable},
    scope::{self, Opposite, Towards},
    types::{
        Class, Kind, No, Obj, OclAny, OclBoolean, OclEnum, OclInvalid, OclObject, OclSet, OclVoid,
        Type, Val, Yes,
        class::{Concrete, IdentifiedOf},
        compare::Comparable,
        literals::Enum,
        names::{Found, Missing},
    },
    typing::Extends,
    value::{Any, Coll, Handle, Instance, Lit},
};

/// A type whose instances can be found in a scope.
#[diagnostic::on_unimplemented(
    message = "OCL type error: the instances of `{Self}` cannot be listed",
    label = "`allInstances`, `refs` and `opposite` need a class without generic parameters",
    note = "navigate to the objects instead"
)]
pub trait Listable: Type {
    fn all(cx: Cx<'_>) -> Try<Coll<'_>>;
}

macro_rules! listable {
    ($([$($generics:tt)*] $ocl:ty: |$cx:pat_param| $all:expr;)*) => {$(
        #[diagnostic::do_not_recommend]
        impl<$($generics)*> Listable for $ocl {
            #[inline]
            fn all($cx: Cx<'_>) -> Try<Coll<'_>> {
                $all
            }
        }
    )*};
}

listable! {
    [C: Concrete] OclObject<C>: |cx| scope::all_instances(C::CLASS, cx);
    [E: Enum] OclEnum<E>: |cx| {
        let literals = (0..E::ENUMERATION.keys.len()).map(|at| Some(Any::Literal(Lit::at(E::ENUMERATION, at))));
        Coll::of(CollectionKind::Set, literals, cx)
    };
    [] OclBoolean: |cx| Coll::of(CollectionKind::Set, [false, true].map(|it| Some(Any::Boolean(it))), cx);
    [] OclVoid: |cx| Coll::of(CollectionKind::Set, [None], cx);
    [] OclInvalid: |_| Err(Reason::Literal);
}

#[inline]
pub fn all_instances<T: Listable>(cx: Cx<'_>) -> Val<'_, OclSet<T>> {
    Val::of_collection(T::all(cx))
}

/// A type that keys can refer to. It is demanded once for each `refs`, so that it gives one error.
#[diagnostic::on_unimplemented(
    message = "OCL model error: keys cannot refer to `{Self}`",
    label = "`refs` needs a class that has an `#[ocl(id)]` and no generic parameters"
)]
pub trait KeyTarget {
    fn check() {}
}

#[diagnostic::do_not_recommend]
impl<C: Concrete> KeyTarget for OclObject<C> where IdentifiedOf<C>: KeyTarget {}

#[diagnostic::do_not_recommend]
impl KeyTarget for Yes {}

/// The type of a key that can equal an `Id`.
#[diagnostic::on_unimplemented(
    message = "OCL model error: a key of type `{Self}` can never equal an id of type `{Id}`",
    label = "this key would lead nowhere",
    note = "give the field the type of the id that it refers to"
)]
pub trait KeyFor<Id> {
    fn check(_: PhantomData<Id>) {}
}

#[diagnostic::do_not_recommend]
impl<K: Comparable<Id>, Id> KeyFor<Id> for K {}

impl<D, Id> Found<D, Id> {
    /// The type of the id, for the entry that a table has for it.
    pub fn id_type(self) -> PhantomData<Id> {
        PhantomData
    }
}

impl Missing {
    /// Only the variants of an enum have ids, or the class is a value. Any key may do.
    pub fn id_type(self) -> PhantomData<OclVoid> {
        PhantomData
    }
}

/// The objects of type `T` whose ids are in field `N` of class `C`, an `F` that `R` reads.
pub struct Refs<C, const N: usize, R, F: ?Sized, T>(PhantomData<fn(C, R, &F, T)>);

impl<C: Class, const N: usize, R: Reader<F>, F: ?Sized, T: Type> Refs<C, N, R, F, T> {
    const KEYS: &'static Role = &Role {
        class: C::CLASS,
        field: N,
        target: match T::CLASS {
            Some(target) => target,
            None => C::CLASS,
        },
        kind: if <R::Type as Type>::Kind::MANY {
            Some(<R::Type as Type>::Kind::KIND)
        } else {
            None
        },
        changes: R::TRAITS.changes,
        sensitive: R::TRAITS.sensitive,
    };

    fn keys() -> &'static Role {
        Self::KEYS
    }

    pub const fn property(name: &'static str, key: u64) -> Property {
        let mut property = super::derived_property::<<R::Type as Type>::WithLeaf<T>>(name, key);
        property.__parts.role = Some(Self::keys);
        property.__parts.optional = R::TRAITS.optional;

        property
    }

    /// The invariant that `refs` implies. `text` is the role, as an explanation shows it.
    #[inline]
    pub fn lead_somewhere<'a>(
        data: &'a C::Data,
        this: Obj<'a, C>,
        text: &'static str,
        cx: Cx<'a>,
    ) -> Verdict<'a>
    where
        C: 'a,
    {
        match scope::keys_lead_somewhere(
            this.handle,
            Tagged::<C::Data, C>::of(data),
            Self::KEYS,
            cx,
        ) {
            Ok(()) => Val(Ok(true)),
            Err(reason) => lead_nowhere(reason, text, cx),
        }
    }

    /// Adds the keys that lead nowhere to a message, after `words`.
    pub fn tell_dangling<'a>(this: Obj<'a, C>, words: &str, message: &mut String, cx: Cx<'a>) {
        tell_dangling(this.instance(), Self::KEYS, words, message, cx);
    }
}

/// Keys that cannot be read or looked up may yet be right.
#[cold]
fn lead_nowhere<'a>(reason: Reason, text: &'static str, cx: Cx<'a>) -> Verdict<'a> {
    note_undefined(text, Val::<OclAny>::invalid(reason), cx);
    if reason == Reason::DanglingKey { Val(Ok(false)) } else { Val::invalid(reason) }
}

fn tell_dangling<'a>(
    owner: Instance<'a>,
    role: &Role,
    words: &str,
    message: &mut String,
    cx: Cx<'a>,
) {
    let keys = || scope::dangling_keys(owner, role, cx);
    if keys().is_some() {
        message.push_str(words);
        // They are read again where it is seen whether they are sensitive.
        message_value(message, cx, || Val::<OclAny>(keys().ok_or(Undefined::Null)));
    }
}

/// How keys are followed. It is chosen by whether their class is generic, whether they are a
/// collection, and whether its elements are.
pub trait Follows<'a, T: Type> {
    type Out: Expr<'a, Type = T>;

    fn follow(owner: Res<Handle<'a>>, role: &Role, cx: Cx<'a>) -> Self::Out;
}

macro_rules! follows {
    ($([$($generics:ident)*] $shape:ty => $out:ty: |$owner:ident, $role:ident, $cx:ident| $follow:expr;)*) => {$(
        impl<'a, T: Type, $($generics),*> Follows<'a, T> for $shape {
            type Out = $out;

            #[cfg_attr(not(debug_assertions), inline(always))]
            fn follow($owner: Res<Handle<'a>>, $role: &Role, $cx: Cx<'a>) -> $out {
                $follow
            }
        }
    )*};
}

follows! {
    [A] (No, No, A) => Val<'a, T>: |owner, role, cx| match owner {
        Ok(owner) => match scope::follow_one(owner, role, cx) {
            Ok(target) => Val::of_object(target.into()),
            Err(undefined) => Val(Err(undefined)),
        },
        Err(undefined) => Val(Err(undefined)),
    };
    [] (No, Yes, No) => Links<'a, T>: |owner, role, cx| Links::new(owner.and_then(|it| scope::follow_flat(it, role, cx)));
    [] (No, Yes, Yes) => Val<'a, T>: |owner, role, cx| Val::from_any(owner.and_then(|it| scope::follow(it.instance(), role, cx)));
    [A B] (Yes, A, B) => Val<'a, T>: |owner, role, cx| Val::from_any(owner.and_then(|it| scope::follow(it.instance(), role, cx)));
}

type Many<T> = <<T as Type>::Kind as Kind>::Many;
type Shape<C, K> = (<C as Class>::Generic, Many<K>, Many<<K as Type>::Element>);

impl<'a, C: Class, const N: usize, R: Reader<F>, F: ?Sized, T: Type> Feature<'a>
    for Refs<C, N, R, F, T>
where
    Shape<C, R::Type>: Follows<'a, <R::Type as Type>::WithLeaf<T>>,
{
    type Owner = OclObject<C>;
    type Out = <Shape<C, R::Type> as Follows<'a, <R::Type as Type>::WithLeaf<T>>>::Out;
    const IS_FIELD: bool = !R::TRAITS.changes;
    const IS_STEADY: bool = !R::TRAITS.changes;
    const ROLE: Option<&'static Role> = Some(Self::KEYS);

    #[inline]
    fn apply(owner: Val<'a, OclObject<C>>, (): (), cx: Cx<'a>) -> Self::Out {
        let owner = match owner.0 {
            Ok(owner) => Ok(owner.handle),
            Err(undefined) => Err(Undefined::Invalid(undefined.reason())),
        };
        Shape::<C, R::Type>::follow(owner, Self::KEYS, cx)
    }
}

/// The objects of class `S` from which the role `F` leads to `this`. It is definition `definition` of `C`.
#[inline]
pub fn opposite<'a, S: Concrete, C: Extends<K, P>, K: Class, P, D, F, Callable>(
    this: Obj<'a, C>,
    (definition, is_single): (usize, bool),
    _: PhantomData<OclObject<S>>,
    _: Found<D, F, Callable>,
    cx: Cx<'a>,
) -> Val<'a, OclSet<OclObject<S>>>
where
    D: Select<'a, (Val<'a, OclObject<S>>, ()), Type = F::Owner>,
    F: Feature<'a, Out: Expr<'a, Type: Type<Leaf = OclObject<K>>>>,
{
    let towards = const {
        match F::ROLE {
            Some(role) => Towards::Keys(role),
            None => Towards::Property(each_target::<S, D, F>),
        }
    };
    let end = Opposite {
        class: C::CLASS,
        definition,
        source: S::CLASS,
        towards,
        changes: !F::IS_STEADY,
        is_single,
    };
    Val::of(end.of(this.instance(), cx))
}

fn each_target<'a, S: Class, D, F: Feature<'a>>(
    source: Instance<'a>,
    cx: Cx<'a>,
    f: &mut dyn FnMut(Instance<'a>),
) -> Try<()>
where
    D: Select<'a, (Val<'a, OclObject<S>>, ()), Type = F::Owner>,
{
    let targets = F::apply(D::select(&(Val(Ok(Obj::of(source))), ()), cx), (), cx);
    let flow = targets.leaves(false, false, cx, |target| {
        if let Some(Any::Object(target)) = nullable(target.into_any())? {
            f(target);
        }
        Ok(())
    });
    match flow {
        // One key that leads nowhere does not lead here.
        Err(Stop::Failed(Reason::DanglingKey)) if !KindOf::<F::Out>::MANY => Ok(()),
        flow => finish(flow),
    }
}

/// The one element of `all`, or null if it has none.
#[inline]
pub fn at_most_one<'a, E: Expr<'a>>(all: E, cx: Cx<'a>) -> Val<'a, ElementOf<'a, E>> {
    Val::from_any(match all.collection(cx) {
        Ok(all) if all.len() > 1 => Err(Reason::SeveralObjects.into()),
        Ok(all) if all.is_empty() => Err(Undefined::Absent),
        Ok(all) => all.at(0).ok_or(Undefined::Null),
        Err(reason) => Err(reason.into()),
    })
}

/// Refuses an association class that leads from `C` back to `C` and is declared in one direction, as
/// its bare name would then silently mean that direction.
#[inline]
pub fn not_reflexive<'a, C: Class, D, F: Feature<'a>, K>(_: Found<D, F, K>) {
    const {
        if let Some(far) = LeafOf::<F::Out>::CLASS {
            assert!(
                !C::CLASS.is_declared_as(far),
                "OCL model error: this association is reflexive; give both directions: `association(Link: a -> b, b -> a)`"
            );
        }
    }
}

/// `name[qualifier]`, where the qualifier is either a role of an association class or a property.
#[diagnostic::on_unimplemented(
    message = "OCL type error: the name before the brackets, or the one in them, is unknown",
    label = "expected a map and a key, or an association class and one of its roles"
)]
pub trait Qualification<'a, Owner, Scopes> {
    type Out: Expr<'a>;

    fn qualify(self, owner: &Owner, scopes: &Scopes, cx: Cx<'a>) -> Self::Out;
}

#[diagnostic::do_not_recommend]
impl<'a, D, F: Feature<'a>, C, Map, K, O, S> Qualification<'a, O, S> for (Found<D, F, C>, Map, K)
where
    D: Select<'a, O, Type = F::Owner>,
{
    type Out = F::Out;

    fn qualify(self, owner: &O, _: &S, cx: Cx<'a>) -> F::Out {
        read(self.0, owner, cx)
    }
}

impl<'a, D, F, C, KD, KF: Feature<'a>, KC, O, S> Qualification<'a, O, S>
    for (Missing, Found<D, F, C>, Found<KD, KF, KC>)
where
    D: Select<'a, O, Type = F::Owner>,
    F: Feature<'a, Out: Qualified<'a, KF::Out>>,
    KD: Select<'a, S, Type = KF::Owner>,
{
    type Out = <F::Out as Qualified<'a, KF::Out>>::Out;

    #[inline]
    fn qualify(self, owner: &O, scopes: &S, cx: Cx<'a>) -> Self::Out {
        read(self.1, owner, cx).at(read(self.2, scopes, cx), cx)
    }
}
