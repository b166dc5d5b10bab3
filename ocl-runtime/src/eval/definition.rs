//! Calling a `def`: dynamic binding, and recursion that is memoized, reaches its least fixpoint
//! on cyclic data, and continues on the heap when the stack runs short.

use alloc::{rc::Rc, vec::Vec};
use core::{
    cell::{Cell, RefCell},
    hash::BuildHasher,
    marker::PhantomData,
};

use hashbrown::HashTable;

use super::{Cx, Feature, Parameters, Pass, Res, Undefined, Val, context::stack_position};
use crate::{
    Reason,
    data::{Any, Coll, Data, Instance, Obj, Seed, Store},
    limits,
    meta::{self, CollectionKind},
    model::{Class, Task},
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

    #[inline(always)]
    fn apply(owner: Val<'a, Object<C>>, arguments: Given) -> Val<'a, R> {
        let (this, arguments) = match owner.strict() {
            Ok(this) => (this, arguments.pass()),
            Err(reason) => return Val(Err(reason.into())),
        };
        if let Some((instance, class)) = Object::<C>::dynamic(&this) {
            let mut values = Vec::new();
            A::into_any(arguments.clone(), &mut values);
            if let Some(result) = redefinition(instance, class, C::NAME, &values) {
                return Val::recover(result);
            }
        }
        define::<C, N, A, R>(this, arguments)
    }
}

/// Calls definition `N` of class `C` itself.
#[inline(always)]
fn define<'a, C: Definition<'a, N, A, R>, const N: usize, A: Parameters<'a>, R: Type + 'a>(
    this: Obj<'a, C>,
    arguments: A::Values,
) -> Val<'a, R> {
    let (this, id) = (this.rebound(), (C::CLASS.number(), C::NAME));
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
    let run = |at: &meta::Class| instance.whole.run(instance.cx, at, Task::Define(name, arguments));
    search(instance.class(), class, &run)
}

/// Tells definitions apart: where each is declared, and its name.
pub type DefinitionId = (usize, u64);

/// Runs the body of a definition for the object at `address`.
///
/// A definition costs a plain call until it is found to call itself.
#[inline(always)]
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

struct Call<'a> {
    id: DefinitionId,
    address: usize,
    arguments: Vec<Res<Any<'a>>>,
}

impl<'a> Call<'a> {
    fn hash(&self, seed: &Seed) -> u64 {
        let start = seed.hash_one((self.id, self.address));
        self.arguments
            .iter()
            .flatten()
            .fold(start, |hash, value| seed.hash_one((hash, value.hash(seed))))
    }

    fn equal(&self, other: &Self) -> bool {
        (self.id, self.address) == (other.id, other.address)
            && self.arguments.iter().zip(&other.arguments).all(|(a, b)| identical(a, b))
    }

    fn cost(&self) -> usize {
        if self.arguments.is_empty() { 1 } else { limits::CALL_WITH_ARGUMENTS }
    }
}

/// Equal, and for numbers also of one type, as a definition could tell `1` from `1.0`.
fn identical<'a>(a: &Res<Any<'a>>, b: &Res<Any<'a>>) -> bool {
    match (a, b) {
        (Ok(Any::Number(x)), Ok(Any::Number(y))) => {
            core::mem::discriminant(x) == core::mem::discriminant(y) && x.equal(y)
        }
        (Ok(a), Ok(b)) => a.equal(b),
        (Err(Undefined::Invalid(_)), Err(Undefined::Invalid(_))) => true,
        (Err(a), Err(b)) => a == b,
        _ => false,
    }
}

type Thunk<'a> = Rc<dyn Fn() -> Res<Any<'a>> + 'a>;

struct Entry<'a> {
    call: Call<'a>,
    /// Dropped once the value is final.
    body: Option<Thunk<'a>>,
    value: Res<Any<'a>>,
    /// The last round in which the body was started.
    round: usize,
    unfinished: bool,
}

#[derive(Default)]
struct Calls<'a> {
    entries: Vec<Entry<'a>>,
    index: HashTable<usize>,
    seed: Seed,
    /// The entries from here on belong to the recursion that is running.
    settled: usize,
    /// The unfinished calls, outermost first. Only the last few are on the real stack.
    stack: Vec<usize>,
    depth: usize,
    stack_base: usize,
    round: usize,
    cyclic: bool,
    changed: bool,
    /// The real stack is being unwound, to go on from the innermost call.
    unwinding: bool,
    failure: Option<Reason>,
}

/// The results of recursive calls in one evaluation.
#[derive(Default)]
pub(super) struct Memo<'a> {
    calls: RefCell<Calls<'a>>,
    provisional_reads: Cell<usize>,
}

impl<'a> Memo<'a> {
    /// Grows whenever a result is used that a later round or a retry may change.
    pub(super) fn provisional_reads(&self) -> usize {
        self.provisional_reads.get()
    }

    fn call(
        &self,
        cx: Cx<'a>,
        call: Call<'a>,
        least: Res<Any<'a>>,
        body: Thunk<'a>,
    ) -> Res<Any<'a>> {
        cx.inherit_taint();
        cx.pin();
        let mut calls = self.calls.borrow_mut();
        let outermost = calls.stack.is_empty();
        if !outermost {
            self.provisional_reads.set(self.provisional_reads.get() + 1);
        }
        if calls.unwinding {
            return Err(Reason::TooDeep.into());
        }
        let at = calls.find_or_add(call, least, body);
        let entry = &calls.entries[at];
        if entry.body.is_some() && outermost {
            drop(calls);
            self.solve(cx, at);
        } else if entry.body.is_some() && entry.round != calls.round {
            calls.start(at);
            calls.unwinding |= calls.stack_base.abs_diff(stack_position()) > limits::STACK_BYTES;
            let go_on = !calls.unwinding;
            drop(calls);
            if go_on {
                self.run(cx, at);
            }
        } else {
            calls.cyclic |= entry.unfinished;
            drop(calls);
        }
        self.calls.borrow().entries[at].value.clone()
    }

    /// Evaluates the call and all that it makes, round after round, until no result changes.
    fn solve(&self, cx: Cx<'a>, root: usize) {
        for round in 0.. {
            self.calls.borrow_mut().begin_round(root, stack_position());
            while let Some(innermost) = self.resume() {
                self.run(cx, innermost);
            }
            if self.calls.borrow_mut().end_round(round) {
                return;
            }
        }
    }

    fn resume(&self) -> Option<usize> {
        let mut calls = self.calls.borrow_mut();
        calls.unwinding = false;
        calls.stack.last().copied().filter(|_| calls.failure.is_none())
    }

    fn run(&self, cx: Cx<'a>, at: usize) {
        let Some(body) = self.calls.borrow().entries[at].body.clone() else { return };
        let value = body();
        cx.pin();
        let mut calls = self.calls.borrow_mut();
        if !calls.unwinding {
            calls.finish(at, value);
        }
    }
}

impl<'a> Calls<'a> {
    fn find_or_add(&mut self, call: Call<'a>, least: Res<Any<'a>>, body: Thunk<'a>) -> usize {
        let Self { entries, index, seed, .. } = self;
        let hash = call.hash(seed);
        if let Some(&at) = index.find(hash, |&at| entries[at].call.equal(&call)) {
            return at;
        }
        entries.push(Entry { call, body: Some(body), value: least, round: 0, unfinished: false });
        *index.insert_unique(hash, entries.len() - 1, |&at| entries[at].call.hash(seed)).get()
    }

    fn begin_round(&mut self, root: usize, stack_base: usize) {
        (self.cyclic, self.changed, self.stack_base) = (false, false, stack_base);
        self.round += 1;
        self.start(root);
    }

    fn start(&mut self, at: usize) {
        let entry = &mut self.entries[at];
        (entry.round, entry.unfinished) = (self.round, true);
        self.depth += entry.call.cost();
        self.stack.push(at);
        if self.depth > limits::CALL_DEPTH || self.entries.len() - self.settled > limits::CALLS {
            (self.failure, self.unwinding) = (Some(Reason::TooDeep), true);
        }
    }

    fn finish(&mut self, at: usize, value: Res<Any<'a>>) {
        let entry = &mut self.entries[at];
        if let (Ok(Any::Collection(old)), Ok(Any::Collection(new))) = (&entry.value, &value)
            && new.items().len() < old.items().len()
        {
            (self.failure, self.unwinding) = (Some(Reason::NoFixpoint), true);
        }
        self.changed = self.changed || !identical(&entry.value, &value);
        (entry.value, entry.unfinished) = (value, false);
        self.depth -= entry.call.cost();
        self.stack.pop();
    }

    /// Whether the results are final.
    fn end_round(&mut self, round: usize) -> bool {
        if self.failure.is_none() && self.cyclic && self.changed {
            if round <= limits::ROUNDS + self.entries.len() - self.settled {
                return false;
            }
            self.failure = Some(Reason::NoFixpoint);
        }
        let (failure, cyclic) = (self.failure.take(), self.cyclic);
        for entry in &mut self.entries[self.settled..] {
            // A call that the last round did not reach is solved when it is next needed.
            if entry.round == self.round || failure.is_some() {
                entry.body = None;
            }
            if let Some(reason) = failure.filter(|_| entry.unfinished || cyclic) {
                entry.value = Err(reason.into());
            }
            entry.unfinished = false;
        }
        let open = self.entries[self.settled..].iter().position(|entry| entry.body.is_some());
        self.settled = open.map_or(self.entries.len(), |first| self.settled + first);
        self.stack.clear();
        self.depth = 0;
        true
    }
}
