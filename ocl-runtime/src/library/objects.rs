//! The operations that ask where an object is in the model.

use core::marker::PhantomData;

use crate::{
    Reason,
    context::Cx,
    expr::{Expr, Feature, Pass},
    meta::CollectionKind,
    model::Listable,
    outcome::Try,
    scope,
    types::{OclAny, OclSet, Repr, Type, Val},
    value::{Any, Coll, Handle, Instance},
};

/// A value that is no object has no container, and no contents.
fn object<T: Type>(value: Val<'_, T>) -> Try<Option<Instance<'_>>> {
    Ok(value.strict()?.as_object().map(Handle::instance))
}

pub struct Container<T>(PhantomData<T>);

impl<'a, T: Type, A: Pass<'a, (), P>, P> Feature<'a, A, P> for Container<T> {
    type Owner = T;
    type Out = Val<'a, OclAny>;

    fn apply(owner: Val<'a, T>, _: A, cx: Cx<'a>) -> Self::Out {
        match object(owner) {
            Ok(Some(part)) => Val(scope::container(part, cx).map(Any::Object)),
            Ok(None) => Val(Err(crate::outcome::Undefined::Null)),
            Err(reason) => Val::invalid(reason),
        }
    }
}

pub struct Contents<T>(PhantomData<T>);

impl<'a, T: Type, A: Pass<'a, (), P>, P> Feature<'a, A, P> for Contents<T> {
    type Owner = T;
    type Out = Val<'a, OclSet<OclAny>>;

    fn apply(owner: Val<'a, T>, _: A, cx: Cx<'a>) -> Self::Out {
        Val::of_collection(object(owner).and_then(|whole| contents(whole, cx)))
    }
}

fn contents<'a>(whole: Option<Instance<'a>>, cx: Cx<'a>) -> Try<Coll<'a>> {
    let parts = whole.map(|whole| scope::contents(whole, cx)).transpose()?;
    Coll::of(CollectionKind::Set, parts.into_iter().flatten().map(|it| Some(Any::Object(it))), cx)
}

/// `allInstances()` without a type: those of the type that its source is declared with.
pub struct AllOf<T>(PhantomData<T>);

impl<'a, T: Listable, A: Pass<'a, (), P>, P> Feature<'a, A, P> for AllOf<T> {
    type Owner = T;
    type Out = Val<'a, OclSet<T>>;

    fn apply(_: Val<'a, T>, _: A, cx: Cx<'a>) -> Self::Out {
        Val::of_collection(T::all(cx))
    }
}

/// `x.oclType().allInstances()`.
pub fn instances_like<'a, E: Expr<'a, Type: Listable>>(
    value: E,
    cx: Cx<'a>,
) -> Val<'a, OclSet<E::Type>> {
    let all: Result<_, Reason> = object(value.val(cx)).and_then(|object| match object {
        Some(object) => scope::all_instances(object.class(), cx),
        None => E::Type::all(cx),
    });
    Val::of_collection(all)
}
