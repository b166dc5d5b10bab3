//! Recording the messages that are sent during a call, for `called`, `action` and `^`.

use alloc::vec::Vec;
use core::{
    cell::{Cell, RefCell},
    marker::PhantomData,
};

use crate::{
    context::Cx,
    expr::{Expr, Verdict},
    memory::{Promise, Within},
    model::{OclModel, Reader},
    outcome::{Res, Try, Undefined, nullable},
    rust_code::in_query,
    types::{Class, Obj, OclObject, Type, Val, names::Name},
    value::{Any, Capture, Frozen, Instance, OldObject, same},
    walk::evaluate,
};

struct Sent {
    name: u64,
    receiver: Try<OldObject>,
    arguments: Vec<Res<Frozen>>,
}

std::thread_local! {
    static LISTENERS: Cell<usize> = const { Cell::new(0) };
    static SENT: RefCell<Vec<Sent>> = const { RefCell::new(Vec::new()) };
}

/// Records the messages that this thread sends while it lives.
pub struct Listener {
    start: Option<usize>,
    thread: PhantomData<*const ()>,
}

impl Listener {
    #[inline]
    pub fn new(enabled: bool) -> Self {
        let start = enabled.then(|| {
            LISTENERS.set(LISTENERS.get() + 1);
            SENT.try_with(|sent| sent.borrow().len()).unwrap_or(0)
        });
        Self { start, thread: PhantomData }
    }
}

impl Drop for Listener {
    #[inline]
    fn drop(&mut self) {
        if self.start.is_some() && LISTENERS.replace(LISTENERS.get() - 1) == 1 {
            let _ = SENT.try_with(RefCell::take);
        }
    }
}

/// Notes that a method marked `#[ocl(message)]` is being called.
#[inline]
pub fn send<'model, T: OclModel>(
    _: Promise,
    name: u64,
    receiver: &'model T,
    arguments: impl for<'a> FnOnce(Cx<'a>, Within<'a, 'model>) -> Vec<Res<Any<'a>>>,
) {
    if LISTENERS.get() != 0 && !in_query() {
        evaluate(&(), |cx, within| {
            let arguments = arguments(cx, within);
            T::Reader::own(receiver, cx, &mut |own, _| record(name, own, &arguments, cx));
        });
    }
}

fn record<'a>(name: u64, receiver: Instance<'a>, arguments: &[Res<Any<'a>>], cx: Cx<'a>) {
    let freeze = |value: &Res<Any<'a>>| Ok(Frozen::of(&value.clone()?, Capture::Identity, cx)?);
    let sent = Sent {
        name,
        receiver: OldObject::of(receiver, Capture::Identity, cx),
        arguments: arguments.iter().map(freeze).collect(),
    };
    let _ = SENT.try_with(|all| all.borrow_mut().push(sent));
}

pub use alloc::vec as argument_list;

/// A class with a method marked `#[ocl(message)]` whose name has the key `K`.
pub trait Receives<K, const ARGUMENTS: usize> {}

#[diagnostic::on_unimplemented(
    message = "OCL contract error: `{Self}` has no message `{N}` with {ARGUMENTS} argument(s)",
    label = "nothing would record this call",
    note = "mark the method `#[ocl(message)]`, in an `impl` under `#[contract]`"
)]
pub trait HasMessage<N, const ARGUMENTS: usize>: Type {
    fn is_receiver<'a>(target: &Self::Value<'a>, receiver: Instance<'a>, cx: Cx<'a>) -> bool;
}

#[diagnostic::do_not_recommend]
impl<C: Class + Receives<N::Key, ARGUMENTS>, N: Name, const ARGUMENTS: usize>
    HasMessage<N, ARGUMENTS> for OclObject<C>
{
    fn is_receiver<'a>(target: &Obj<'a, C>, receiver: Instance<'a>, cx: Cx<'a>) -> bool {
        let part = target.live(cx).ok().map(|(data, _)| core::ptr::from_ref(data.peek()).addr());
        let at_part = receiver.as_old().is_some_and(|old| Some(old.address) == part);
        receiver.class().conforms_to(C::CLASS)
            && (is_same(receiver, target.instance(), cx) || (at_part && !has_key(receiver, cx)))
    }
}

fn has_key<'a>(object: Instance<'a>, cx: Cx<'a>) -> bool {
    object.class().is_value() || object.id(cx).is_some()
}

/// Objects without a key are known by the address that they had when the message was sent.
fn is_same<'a>(then: Instance<'a>, now: Instance<'a>, cx: Cx<'a>) -> bool {
    let location = |object: Instance<'_>| {
        (object.as_old().map_or(object.address(), |old| old.address), object.class())
    };
    if has_key(then, cx) { then.equal(now, cx) } else { location(then) == location(now) }
}

/// `target^name(arguments)`; `None` stands for any argument.
pub fn was_sent<'a, N: Name, E: Expr<'a>, const ARGUMENTS: usize>(
    listener: &Listener,
    target: E,
    arguments: [Option<Res<Any<'a>>>; ARGUMENTS],
    cx: Cx<'a>,
) -> Verdict<'a>
where
    E::Type: HasMessage<N, ARGUMENTS>,
{
    Val::of(target.val(cx).strict().and_then(|target| {
        listener.has_heard(
            N::KEY,
            &|receiver| E::Type::is_receiver(&target, receiver, cx),
            &arguments,
            cx,
        )
    }))
}

impl Listener {
    fn has_heard<'a>(
        &self,
        name: u64,
        is_receiver: &dyn Fn(Instance<'a>) -> bool,
        arguments: &[Option<Res<Any<'a>>>],
        cx: Cx<'a>,
    ) -> Try<bool> {
        let candidates = SENT.try_with(|all| {
            let all = all.borrow();
            let named = all.iter().skip(self.start.unwrap_or(0)).filter(|sent| sent.name == name);
            named.map(|sent| (sent.receiver.clone(), sent.arguments.clone())).collect::<Vec<_>>()
        });
        for (receiver, sent) in cx.arena.keep(candidates.unwrap_or_default()) {
            if is_receiver(receiver.as_ref().map_err(|reason| *reason)?.instance(cx))
                && arguments_match(arguments, sent, cx)?
            {
                return Ok(true);
            }
        }
        Ok(false)
    }
}

fn arguments_match<'a>(
    wanted: &[Option<Res<Any<'a>>>],
    sent: &'a [Res<Frozen>],
    cx: Cx<'a>,
) -> Try<bool> {
    for (wanted, sent) in wanted.iter().zip(sent) {
        let Some(wanted) = wanted else { continue };
        let sent = nullable(sent.as_ref().map_err(|undefined: &Undefined| *undefined))?;
        let is_equal =
            match (sent.map(|sent| sent.thaw(cx)).transpose()?, nullable(wanted.clone())?) {
                (Some(Any::Object(sent)), Some(Any::Object(wanted))) => is_same(sent, wanted, cx),
                (sent, wanted) => same(&sent, &wanted, cx),
            };
        if !is_equal {
            return Ok(false);
        }
    }
    Ok(true)
}
