//! Recording the messages that are sent during a call, for `called`, `action` and `^`.

use alloc::vec::Vec;
use core::{
    cell::{Cell, RefCell},
    marker::PhantomData,
};

use crate::{
    OclModel,
    data::{Any, Capture, Data, Frozen, Ghost, Instance, Obj},
    eval::{Cx, Expr, Name, Operand, Res, Try, Undefined, Val, evaluate},
    model::Class,
    types::{Boolean, Object, Type},
};

struct Sent {
    name: u64,
    receiver: Try<Ghost>,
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
#[cfg_attr(not(debug_assertions), inline(always))]
pub fn send<'a, T: OclModel>(
    name: u64,
    receiver: &'a T,
    arguments: impl FnOnce(Cx<'a>) -> Vec<Res<Any<'a>>>,
) {
    if LISTENERS.get() == 0 || super::in_query() {
        return;
    }
    evaluate((), |cx| {
        let Some(own) = receiver.ocl_own(cx) else { return };
        let freeze = |value: Res<Any<'a>>| Ok(Frozen::of(&value?, Capture::Identity)?);
        let arguments = arguments(cx).into_iter().map(freeze).collect();
        let sent = Sent { name, receiver: Ghost::of(own, Capture::Identity), arguments };
        let _ = SENT.try_with(|all| all.borrow_mut().push(sent));
    });
}

pub use alloc::vec as argument_list;

/// A class with a method marked `#[ocl(message)]` whose name has the key `K`.
pub trait Receives<K, const ARGUMENTS: usize> {}

#[diagnostic::on_unimplemented(
    message = "OCL contract error: `{Self}` has no message `{N}` with {ARGUMENTS} argument(s)",
    label = "nothing would record this call",
    note = "mark the method `#[ocl(message)]`, in an `impl` under `#[contract]`"
)]
pub trait HasMessage<'a, N, const ARGUMENTS: usize>: Type + 'a {
    fn is_receiver(target: &Self::Value<'a>, receiver: Instance<'a>) -> bool;
}

#[diagnostic::do_not_recommend]
impl<'a, C: Class + Receives<N::Key, ARGUMENTS> + 'a, N: Name, const ARGUMENTS: usize>
    HasMessage<'a, N, ARGUMENTS> for Object<C>
{
    fn is_receiver(target: &Obj<'a, C>, receiver: Instance<'a>) -> bool {
        let part = target.data.map(|data| core::ptr::from_ref(data).addr());
        let at_part = receiver.whole.as_ghost().is_some_and(|ghost| Some(ghost.address) == part);
        receiver.class().conforms_to(C::CLASS)
            && (is_same(receiver, target.instance) || (at_part && receiver.key().is_none()))
    }
}

/// Objects without a key are known by the address that they had when the message was sent.
fn is_same<'a>(then: Instance<'a>, now: Instance<'a>) -> bool {
    let address = |object: Instance<'_>| {
        object.whole.as_ghost().map_or(object.address(), |ghost| ghost.address)
    };
    if then.key().is_some() {
        then.equal(&now)
    } else {
        (address(then), then.class()) == (address(now), now.class())
    }
}

/// `target^name(arguments)`; `None` stands for any argument.
pub fn was_sent<'a, N: Name, E: Expr<'a>, const ARGUMENTS: usize>(
    listener: &Listener,
    target: E,
    arguments: [Option<Res<Any<'a>>>; ARGUMENTS],
    cx: Cx<'a>,
) -> Val<'a, Boolean>
where
    E::Type: HasMessage<'a, N, ARGUMENTS>,
{
    Val::attempt(|| {
        let target = target.value().strict()?;
        let candidates = SENT.try_with(|all| {
            let all = all.borrow();
            let named =
                all.iter().skip(listener.start.unwrap_or(0)).filter(|sent| sent.name == N::KEY);
            named.map(|sent| (sent.receiver.clone(), sent.arguments.clone())).collect::<Vec<_>>()
        });
        for (receiver, sent) in cx.keep(candidates.unwrap_or_default()) {
            if E::Type::is_receiver(
                &target,
                receiver.as_ref().map_err(|reason| *reason)?.instance(cx),
            ) && arguments_match(&arguments, sent, cx)?
            {
                return Ok(true);
            }
        }
        Ok(false)
    })
}

fn arguments_match<'a>(
    wanted: &[Option<Res<Any<'a>>>],
    sent: &'a [Res<Frozen>],
    cx: Cx<'a>,
) -> Try<bool> {
    for (wanted, sent) in wanted.iter().zip(sent) {
        let Some(wanted) = wanted else { continue };
        let sent = sent.as_ref().map_err(|undefined: &Undefined| *undefined).nullable()?;
        let same = match (sent.map(|sent| sent.thaw(cx)).transpose()?, wanted.clone().nullable()?) {
            (Some(Any::Object(sent)), Some(Any::Object(wanted))) => is_same(sent, wanted),
            (sent, wanted) => crate::data::same(sent.as_ref(), wanted.as_ref(), Any::equal),
        };
        if !same {
            return Ok(false);
        }
    }
    Ok(true)
}
