//! `closure`.

use alloc::vec::Vec;

use crate::{
    Reason,
    context::{Cx, Seed, Way},
    expr::{ElementOf, Expr, KindOf, LeafOf, Of, each_leaf},
    limits,
    meta::CollectionKind,
    outcome::{Flow, Try, Undefined, finish},
    types::{Kind, Repr, Type, Val, kind::Closed},
    typing::Conforms,
    value::{Any, Builder, Coll, Instance, Positions, Store},
};

macro_rules! closures {
    ($($name:ident $start:ident),*) => {$(
        /// The source and all that the body leads to, depth first.
        pub fn $name<'a, S: Expr<'a>, B: Expr<'a>, P>(
            source: S,
            body: impl Fn(Val<'a, ElementOf<'a, S>>, Cx<'a>) -> B,
            cx: Cx<'a>,
        ) -> Val<'a, Of<Closed<KindOf<'a, S>>, ElementOf<'a, S>>>
        where
            LeafOf<'a, B>: Conforms<ElementOf<'a, S>, P>,
        {
            let (kind, source) = (Closed::<KindOf<S>>::KIND, source.collection(cx));
            Val::of_collection(if const { ElementOf::<S>::CLASS.is_some() } {
                reached::<Instance<'a>>(
                    source,
                    (kind, Start::$start),
                    &mut |from, to| step::<KindOf<S>, _, _, _, _>(from, to, (&body, Start::$start == Start::First), cx),
                    cx,
                )
            } else {
                reached::<Any<'a>>(
                    source,
                    (kind, Start::$start),
                    &mut |from, to| step::<KindOf<S>, _, _, _, _>(from, to, (&body, Start::$start == Start::First), cx),
                    cx,
                )
            })
        }
    )*};
}

closures!(closure Included, closure_with_null First, closure_beyond LeftOut);

/// Most closures have no more elements than this.
const FEW: usize = 16;

/// Where the source is in the result.
#[derive(Clone, Copy, PartialEq)]
enum Start {
    Included,
    /// Before anything else. That is USE's, which has an undefined result as an element too.
    First,
    /// Only where the body leads to it.
    LeftOut,
}

/// Adds what the body leads to from `element`. An object is held as an `Instance`, which is smaller.
#[inline]
fn step<'a, K: Kind, V: Repr<'a>, T: Type, B: Expr<'a, Type: Type<Leaf: Conforms<T, P>>>, P>(
    element: Option<V>,
    pending: &mut Vec<Option<V>>,
    (body, keeps_null): (&impl Fn(Val<'a, T>, Cx<'a>) -> B, bool),
    cx: Cx<'a>,
) -> Flow {
    let next = body(Val(element.and_then(recast).ok_or(Undefined::Null)), cx);
    each_leaf::<Closed<K>, B>(next, true, Closed::<K>::KIND.is_ordered(), cx, |leaf| {
        match LeafOf::<B>::convert(leaf).0 {
            Ok(leaf) => pending.push(recast(leaf)),
            Err(_) if keeps_null => pending.push(None),
            Err(_) => {}
        }
        if pending.len() > limits::ELEMENTS { Err(Reason::TooLarge.into()) } else { Ok(()) }
    })
}

#[inline]
fn recast<'a, A: Repr<'a>, B: Repr<'a>>(value: A) -> Option<B> {
    match value.as_object() {
        Some(mut object) => {
            object.way = object.way.without(Way::UPCAST);
            B::from_object(object)
        }
        None => B::from_any(value.into_any()),
    }
}

fn reached<'a, V: Repr<'a>>(
    source: Try<Coll<'a>>,
    (kind, start): (CollectionKind, Start),
    step: &mut dyn FnMut(Option<V>, &mut Vec<Option<V>>) -> Flow,
    cx: Cx<'a>,
) -> Try<Coll<'a>> {
    let source = source?;
    if source.is_empty() {
        return Ok(Coll::empty(kind));
    }
    let mut pending = Vec::with_capacity(source.len().max(FEW));
    pending.extend(source.iter().rev().map(|it| V::from_any(it?)));
    let (mut all, mut seen) = (Vec::with_capacity(FEW), Seen::default());
    if start != Start::Included {
        for element in core::mem::take(&mut pending).into_iter().rev() {
            if start == Start::First && seen.insert(&element, &all, cx)? {
                all.push(element.clone());
            }
            finish(step(element, &mut pending))?;
        }
        pending.reverse();
    }
    while let Some(element) = pending.pop() {
        if seen.insert(&element, &all, cx)? {
            let (before, mark) = (pending.len(), cx.mark());
            all.push(element.clone());
            finish(step(element, &mut pending))?;
            cx.forget(mark, cx.mark());
            pending[before..].reverse();
        }
    }

    if !seen.has_values {
        return Ok(Coll::of_objects(
            kind,
            all.into_iter().filter_map(|it| it?.as_object()).collect(),
        ));
    }
    let mut built = Builder::new(cx);
    all.into_iter().try_for_each(|it| built.add(it.map(V::into_any), false).map(drop))?;
    Ok(built.finish(kind))
}

/// The elements so far. Most objects are told apart by where they are, without a look at their ids.
#[derive(Default)]
struct Seen<'a> {
    /// By the addresses of the objects, once there are more than `FEW`.
    places: Positions,
    seed: Seed,
    /// Those that may equal one that is elsewhere.
    compared: Store<'a>,
    /// Whether one of those is not from the scope, so that any object may equal it.
    has_strangers: bool,
    /// Whether any is no object.
    has_values: bool,
}

impl<'a> Seen<'a> {
    #[cold]
    fn index(&mut self, earlier: &mut dyn Iterator<Item = Option<Instance<'a>>>) {
        self.places = Positions::with_capacity(4 * FEW);
        for (position, object) in (0..).zip(earlier) {
            object.map(|it| {
                self.places.insert(self.seed.hash_one(it.address()), position, |_| false)
            });
        }
    }

    /// Tells whether the element is none of the `earlier` ones, and so comes next.
    #[inline]
    fn insert<V: Repr<'a>>(
        &mut self,
        element: &Option<V>,
        earlier: &[Option<V>],
        cx: Cx<'a>,
    ) -> Try<bool> {
        let any = |element: &Option<V>| Some(element.clone()?.into_any());
        let object_of = |it: &Option<V>| Some(it.as_ref()?.as_object()?.instance());
        if let Some(object) = object_of(element) {
            if earlier.len() >= FEW && self.places.is_empty() {
                self.index(&mut earlier.iter().map(object_of));
            }
            let (way, hash) = (object.way, self.seed.hash_one(object.address()));
            let is_same = |at| object_of(&earlier[at as usize]).is_some_and(|it| it.is_at(object));
            let gap = match earlier.len() < FEW {
                true if (0..earlier.len() as u32).any(is_same) => return Ok(false),
                true => None,
                false if let Err(gap) = self.places.entry(hash, is_same) => Some(gap),
                false => return Ok(false),
            };
            let is_alone = !way.is(Way::TRACKING | Way::OLD)
                && ((way.is(Way::DISTINCT) && !self.has_strangers) || !object.class().has_key());
            if !is_alone
                && !way.is(Way::LISTED)
                && !core::mem::replace(&mut self.has_strangers, true)
            {
                earlier.iter().try_for_each(|it| self.compared.insert(any(it), cx).map(drop))?;
            }
            let is_new = is_alone || self.compared.insert(any(element), cx)?.is_none();
            gap.filter(|_| is_new).into_iter().for_each(|gap| gap.fill(earlier.len() as u32));
            return if earlier.len() < limits::ELEMENTS {
                Ok(is_new)
            } else {
                Err(Reason::TooLarge)
            };
        }
        self.has_values = true;
        Ok(self.compared.insert(any(element), cx)?.is_none())
    }
}
