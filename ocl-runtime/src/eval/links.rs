//! Associations that no field holds: `allInstances`, keys that are followed, and opposite ends.

use alloc::vec::Vec;
use core::marker::PhantomData;

use super::{
    Cx, Expr, Family, Feature, Flow, Operand, Site, Stop, Try, Undefined, Val, ValueOf, finish,
};
use crate::{
    Reason,
    data::{Coll, Data, Instance, Obj, Store},
    meta::CollectionKind,
    model::Class,
    types::{Flag, Kind, Object, Set, Type, Yes},
};

/// A type whose instances can be found in a scope.
#[diagnostic::on_unimplemented(
    message = "OCL type error: the instances of `{Self}` cannot be listed",
    label = "`allInstances`, `refs` and `opposite` need a class without generic parameters",
    note = "navigate to the objects instead"
)]
pub trait Listable: Type + 'static {
    fn all_instances(cx: Cx<'_>) -> Val<'_, Set<Self>>;
}

/// A class that has no generic parameters, so that its objects can be told at run time.
pub trait Concrete: Class + 'static {}

struct Instances<C>(C);

impl<C: Concrete> Family for Instances<C> {
    type Member<'a> = Try<Coll<Obj<'a, C>>>;
}

#[diagnostic::do_not_recommend]
impl<C: Concrete> Listable for Object<C> {
    fn all_instances(cx: Cx<'_>) -> Val<'_, Set<Self>> {
        let all = cx.cached::<Instances<C>>(C::CLASS.__parts.site, || {
            let mut store = Store::default();
            let mut add = |instance| store.push(Obj::recover(instance));
            if let Some(extent) = cx.scope()?.extent(C::CLASS) {
                match extent.distinct() {
                    Some(instances) => instances.iter().copied().try_for_each(add)?,
                    None => extent.all()?.items().iter().flatten().try_for_each(|one| add(*one))?,
                }
            }
            Ok(Coll::new(CollectionKind::Set, store))
        });
        Val::of_try(Try::clone(&all))
    }
}

#[diagnostic::do_not_recommend]
impl<E: crate::model::Enum> Listable for crate::types::Enumeration<E> {
    fn all_instances(_: Cx<'_>) -> Val<'_, Set<Self>> {
        let literals = E::KEYS.iter().filter_map(|&key| E::at_key(key)).map(|e| Some(e.literal()));
        Val::of_try(Coll::of(CollectionKind::Set, literals))
    }
}

#[diagnostic::do_not_recommend]
impl Listable for crate::types::Boolean {
    fn all_instances(_: Cx<'_>) -> Val<'_, Set<Self>> {
        Val::of_try(Coll::of(CollectionKind::Set, [Some(false), Some(true)]))
    }
}

#[diagnostic::do_not_recommend]
impl Listable for crate::types::OclVoid {
    fn all_instances(_: Cx<'_>) -> Val<'_, Set<Self>> {
        Val::of_try(Coll::of(CollectionKind::Set, [None]))
    }
}

#[diagnostic::do_not_recommend]
impl Listable for crate::types::OclInvalid {
    fn all_instances(_: Cx<'_>) -> Val<'_, Set<Self>> {
        Val::of_try(Err(Reason::Literal))
    }
}

pub fn all_instances<T: Listable>(cx: Cx<'_>) -> Val<'_, Set<T>> {
    T::all_instances(cx)
}

/// A type that keys can refer to.
#[diagnostic::on_unimplemented(
    message = "OCL model error: keys cannot refer to `{Self}`",
    label = "`refs` needs a class that has an `#[ocl(id)]` and no generic parameters"
)]
pub trait Referable: Type {
    fn with_id<'a>(id: crate::data::Any<'a>, cx: Cx<'a>) -> Try<Self::Value<'a>>
    where
        Self: 'a;
}

#[diagnostic::do_not_recommend]
impl<C: Concrete> Referable for Object<C> {
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn with_id<'a>(id: crate::data::Any<'a>, cx: Cx<'a>) -> Try<Self::Value<'a>>
    where
        Self: 'a,
    {
        let found = match super::into_small_integer(id) {
            Ok(id) => cx.scope()?.extent(C::CLASS).and_then(|extent| extent.with_small_id(id)),
            Err(id) => cx.scope()?.extent(C::CLASS).and_then(|extent| extent.with_id(&id)),
        };
        found.and_then(|found| Self::recover(found.into_any())).ok_or(Reason::DanglingKey)
    }
}

/// Demanded once for each `refs`, so that a class without an id gives one error.
#[diagnostic::on_unimplemented(
    message = "OCL model error: keys cannot refer to `{Self}`",
    label = "`refs` needs a class that has an `#[ocl(id)]` and no generic parameters"
)]
pub trait KeyTarget {}

#[diagnostic::do_not_recommend]
impl<T: Referable<Identified = Yes>> KeyTarget for T {}

/// The objects of type `T` whose ids are the values of feature `F`.
pub struct Refs<F, T>(PhantomData<fn() -> (F, T)>);

impl<'a, C: Class + 'a, F, T: Referable + 'a> Feature<'a> for Refs<F, T>
where
    F: Feature<'a, Owner = Object<C>>,
{
    type Owner = Object<C>;
    type Out = Val<'a, <super::TypeOf<'a, F::Out> as Type>::WithLeaf<T>>;

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn apply(owner: Val<'a, Object<C>>, (): ()) -> Self::Out {
        let cx = match &owner.0 {
            Ok(owner) => owner.cx(),
            Err(undefined) => return Val(Err(undefined.reason().into())),
        };
        let keys = F::apply(owner, ()).value();
        match keys {
            Ok(keys) => Val::of_try(follow::<super::TypeOf<F::Out>, T>(keys, cx)),
            Err(undefined) => Val(Err(undefined)),
        }
    }
}

#[cfg_attr(not(debug_assertions), inline(always))]
fn follow<'a, K: Type + 'a, T: Referable + 'a>(
    keys: K::Value<'a>,
    cx: Cx<'a>,
) -> Try<ValueOf<'a, K::WithLeaf<T>>> {
    let (object,) = (
        #[cfg_attr(not(debug_assertions), inline(always))]
        |key: ValueOf<'a, K::Leaf>| T::with_id(key.into_any(), cx),
    );
    K::map_leaves::<T>(keys, &object)
}

/// The objects that link to each object.
struct Backlinks;

impl Family for Backlinks {
    type Member<'a> = Try<(Store<Instance<'a>>, Vec<Vec<Instance<'a>>>)>;
}

/// The objects of class `C` from which `role` leads to `this`.
pub fn opposite<'a, C: Concrete, O, E: Expr<'a>, K: Class + 'a, P>(
    this: Obj<'a, O>,
    site: &'static Site,
    _: PhantomData<Object<C>>,
    role: impl Fn(Val<'a, Object<C>>) -> E,
) -> Val<'a, Set<Object<C>>>
where
    E::Type: Type<Leaf = Object<K>>,
    O: Class + crate::rules::Extends<'a, K, P>,
{
    let cx = this.cx();
    let links = cx.cached::<Backlinks>(site, || {
        let (mut targets, mut sources) = (Store::default(), Vec::<Vec<Instance>>::new());
        for source in all_instances::<Object<C>>(cx).strict()?.items().iter().flatten() {
            let flow: Flow = role(Val::new(*source)).leaves(false, &mut |target| {
                let Some(target) = target.0.nullable()? else { return Ok(()) };
                let at = targets.insert(Some(target.instance))?.unwrap_or_else(|| {
                    sources.push(Vec::new());
                    sources.len() - 1
                });
                if sources[at]
                    .last()
                    .is_none_or(|last| last.location() != source.instance.location())
                {
                    sources[at].push(source.instance);
                }
                Ok(())
            });
            match flow {
                // One key that leads nowhere does not lead here.
                Err(Stop::Failed(Reason::DanglingKey)) if !super::KindOf::<E>::MANY => {}
                flow => finish(flow)?,
            }
        }
        Ok((targets, sources))
    });
    Val::attempt(|| {
        let (targets, sources) = Try::as_ref(&links).map_err(|reason| *reason)?;
        let mut store = Store::default();
        if let Some(at) = targets.find(Some(&this.instance), Instance::equal) {
            sources[at].iter().try_for_each(|source| store.push(Obj::recover(*source)))?;
        }
        Ok(Coll::new(CollectionKind::Set, store))
    })
}

/// The one element of `all`, or null if it has none.
pub fn at_most_one<'a, E: Expr<'a>>(all: E) -> Val<'a, super::ElementOf<'a, E>> {
    let mut found = None;
    let flow = all.each::<true>(|item| match found.replace(item) {
        Some(_) => Err(Reason::SeveralObjects.into()),
        None => Ok(()),
    });
    Val(finish(flow)
        .map_err(Undefined::from)
        .and_then(|()| found.map_or(Err(Undefined::Absent), Expr::value)))
}

/// `name[qualifier]`, where the qualifier is either a role of an association class or a property.
#[diagnostic::on_unimplemented(
    message = "OCL type error: the name before the brackets, or the one in them, is unknown",
    label = "expected a map and a key, or an association class and one of its roles"
)]
pub trait Qualification<'a, Owner, Scopes> {
    type Out: Expr<'a>;

    fn qualify(self, owner: &Owner, scopes: &Scopes) -> Self::Out;
}

#[diagnostic::do_not_recommend]
impl<'a, D, F, C: Flag, Map, K, O, S> Qualification<'a, O, S> for (super::Found<D, F, C>, Map, K)
where
    D: super::Select<'a, O, Type = F::Owner>,
    F: Feature<'a>,
{
    type Out = F::Out;

    fn qualify(self, owner: &O, _: &S) -> F::Out {
        super::read(self.0, owner)
    }
}

impl<'a, D, F, C, KD, KF, KC, O, S> Qualification<'a, O, S>
    for (super::Missing, super::Found<D, F, C>, super::Found<KD, KF, KC>)
where
    D: super::Select<'a, O, Type = F::Owner>,
    F: Feature<'a, Out: crate::model::Qualified<'a, (KF::Out, ())>>,
    KD: super::Select<'a, S, Type = KF::Owner>,
    KF: Feature<'a>,
{
    type Out = <F::Out as crate::model::Qualified<'a, (KF::Out, ())>>::Out;

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn qualify(self, owner: &O, scopes: &S) -> Self::Out {
        crate::model::qualify(super::read(self.1, owner), (super::read(self.2, scopes), ()))
    }
}

#[cfg_attr(not(debug_assertions), inline(always))]
pub fn qualification<'a, Q: Qualification<'a, O, S>, O, S>(
    names: Q,
    owner: &O,
    scopes: &S,
) -> Q::Out {
    names.qualify(owner, scopes)
}
