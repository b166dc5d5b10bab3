//! Calling a `def`: dynamic binding, and telling when it is recursive.

mod memo;

use alloc::{rc::Rc, vec::Vec};
use core::marker::PhantomData;

use self::memo::Call;
pub(super) use self::memo::Memo;
use super::{Cx, Feature, Parameters, Pass, Res, Val};
use crate::{
    Reason,
    data::{Any, Coll, Data, Instance, Obj, Store},
    meta::{self, CollectionKind},
    model::{Class, Task, name_key},
    types::{Kind, Object, Type},
};

/// The body of definition `N` of a class, with parameters `A` and result `R`.
pub trait Definition<'a, const N: usize, A: Parameters<'a>, R: Type + 'a>: Class + 'a {
    /// The compiler's hash of the name.
    const NAME: u64;

    fn body(this: Obj<'a, Self>, arguments: A::Values) -> Val<'a, R>;
}

/// The feature that calls definition `N` of class `C`.
pub struct Def<C, const N: usize, A, R>(PhantomData<fn() -> (C, A, R)>);

impl<'a, C, const N: usize, A, R, Given, P> Feature<'a, Given, P> for Def<C, N, A, R>
where
    C: Definition<'a, N, A, R>,
    A: Parameters<'a>,
    R: Type + 'a,
    Given: Pass<'a, A, P>,
{
    type Owner = Object<C>;
    type Out = Val<'a, R>;

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn apply(owner: Val<'a, Object<C>>, arguments: Given) -> Val<'a, R> {
        let (this, arguments) = match owner.strict() {
            Ok(this) => (this, arguments.pass()),
            Err(reason) => return Val(Err(reason.into())),
        };
        if let Some((instance, class)) = Object::<C>::dynamic(&this) {
            let mut values = Vec::new();
            A::into_any(arguments.clone(), &mut values);
            if let Some(result) = redefined(instance, class, C::NAME, &values, values.is_empty()) {
                return Val::recover(result);
            }
        }
        define::<C, N, A, R>(this, arguments)
    }
}

/// Calls definition `N` of class `C` itself.
#[cfg_attr(not(debug_assertions), inline(always))]
fn define<'a, C: Definition<'a, N, A, R>, const N: usize, A: Parameters<'a>, R: Type + 'a>(
    this: Obj<'a, C>,
    arguments: A::Values,
) -> Val<'a, R> {
    // A part can have its owner's address, so the object's own class goes into the id.
    let class = if this.exact { C::CLASS } else { this.instance.class() };
    let instance_of_generic = class.__parts.generic.map_or(0, |name| name().len());
    let whole = (class.number() as u64).rotate_left(16) ^ instance_of_generic as u64;
    let (this, id) = (this.rebound(), (C::CLASS.number(), C::NAME ^ whole));
    recurse::<A, R>(this.cx(), id, this.instance.address(), arguments, move |arguments| {
        C::body(this, arguments)
    })
}

/// Calls definition `N` of class `C` for a dynamically bound call.
pub fn define_any<
    'a,
    C: Definition<'a, N, A, R>,
    const N: usize,
    A: Parameters<'a>,
    R: Type + 'a,
>(
    this: Obj<'a, C>,
    arguments: &[Res<Any<'a>>],
) -> Option<Res<Any<'a>>> {
    Some(define::<C, N, A, R>(this, A::recover(arguments)?).into_any())
}

/// What the most specific definition of `name` in a subclass of `class` gives, if there is one.
pub(crate) fn redefinition<'a>(
    instance: Instance<'a>,
    class: &meta::Class,
    name: u64,
    arguments: &[Res<Any<'a>>],
) -> Option<Res<Any<'a>>> {
    redefined(instance, class, name, arguments, false)
}

/// With `by_field`, a field of that name is a definition too. It never replaces a Rust method,
/// which may well be the getter of that field.
fn redefined<'a>(
    instance: Instance<'a>,
    class: &meta::Class,
    name: u64,
    arguments: &[Res<Any<'a>>],
    by_field: bool,
) -> Option<Res<Any<'a>>> {
    fn search<'a>(
        at: &meta::Class,
        top: &meta::Class,
        run: &impl Fn(&meta::Class) -> Option<Res<Any<'a>>>,
    ) -> Option<Res<Any<'a>>> {
        if at == top || !at.conforms_to(top) {
            return None;
        }
        run(at).or_else(|| at.supertypes().find_map(|parent| search(parent, top, run)))
    }
    let instance = match instance.whole.as_ghost() {
        Some(_) => instance.cx.scope().and_then(|scope| scope.successor(instance)).ok()?,
        None => instance,
    };
    let run = |at: &meta::Class| {
        let run = |task| instance.whole.run(instance.cx, at, task);
        run(Task::Define(name, arguments)).or_else(|| {
            let mut fields = at.properties().iter().take_while(|it| by_field && !it.is_derived());
            run(Task::Field(fields.position(|field| name_key(field.__parts.key) == name)?))
        })
    };
    search(instance.class(), class, &run)
}

/// Tells definitions apart: where each is declared, and its name.
pub type DefinitionId = (usize, u64);

/// Runs the body of a definition for the object at `address`.
///
/// A definition costs a plain call until it is found to call itself.
#[cfg_attr(not(debug_assertions), inline(always))]
pub fn recurse<'a, A: Parameters<'a>, R: Type + 'a>(
    cx: Cx<'a>,
    id: DefinitionId,
    address: usize,
    arguments: A::Values,
    body: impl Fn(A::Values) -> Val<'a, R> + 'a,
) -> Val<'a, R> {
    let state = cx.state;
    let bit = 1 << ((id.1 ^ id.0 as u64).wrapping_mul(0x9e37_79b9_7f4a_7c15) >> 58);
    let running = state.running.get();
    if (running | state.recursive.get()) & bit == 0 {
        state.running.set(running | bit);
        let result = body(arguments);
        state.running.set(running);
        return result;
    }
    if !R::RECOVERABLE {
        return cx.nested(|| body(arguments)).unwrap_or(Val(Err(Reason::TooDeep.into())));
    }
    state.recursive.set(state.recursive.get() | bit);
    let mut values = Vec::new();
    A::into_any(arguments.clone(), &mut values);
    values.shrink_to_fit();
    let least = match R::Kind::KIND {
        CollectionKind::Set if R::Kind::MANY => {
            Ok(Coll::<Any>::new(CollectionKind::Set, Store::default()).into_any())
        }
        _ => Err(Reason::NoFixpoint.into()),
    };
    let call = Call { id, address, arguments: values };
    Val::recover(cx.heap().memo.call(
        cx,
        call,
        least,
        Rc::new(move || body(arguments.clone()).into_any()),
    ))
}
