//! Keeping cells borrowed, locks locked and computed values alive while an evaluation reads them.
//!
//! A reference from an arena is good until its guard is dropped. That happens in two places:
//!
//! 1. At the end of [`with_arena`], whose closure is generic in the lifetime, so nothing leaves it.
//! 2. In [`Arena::release_to`], after a part of an evaluation whose result borrows nothing.
//!    Whatever else outlives that part (the scope, memo tables, cached values, deferred walks) is
//!    stored only after [`Arena::keep_guards`] or [`Arena::move_floor`].
//!
//! Guards drop in reverse order, so one that borrows from another goes first. The data that they
//! point to does not move when the list grows: it is in the user's cell or behind an `Rc`.

use alloc::{boxed::Box, rc::Rc, sync::Arc, vec::Vec};
use core::{
    any::TypeId,
    cell::{Cell, OnceCell, Ref, RefCell},
    marker::PhantomData,
    mem,
    ops::{Deref, Range},
    ptr::{self, NonNull},
};

use super::{Erasable, Rare, Within};

/// What one evaluation owns, with its state `S`. It allocates only when it holds something.
pub struct Arena<'a, S> {
    pub(crate) state: S,

    /// The number of guards, kept here so that checking it does not touch the heap.
    count: Cell<usize>,
    heap: Rare<Heap<'a>>,
    /// What is in the first slot, which each step along a link reads.
    first: Cell<Option<NonNull<()>>>,
}

/// Runs `body` with an arena whose lifetime it can neither choose nor outlast.
#[cfg_attr(not(debug_assertions), inline(always))]
pub fn with_arena<'model, S, R>(
    state: S,
    body: impl for<'a> FnOnce(&'a Arena<'a, S>, Within<'a, 'model>) -> R,
) -> R {
    let arena = Arena::new(state);
    // SAFETY: the arena outlives the call, and `R` cannot mention its lifetime.
    body(unsafe { extend(&arena) }, Within(PhantomData))
}

/// # Safety
///
/// The caller must not use the result after `value` is gone.
#[inline(always)]
unsafe fn extend<'a, T: ?Sized + 'a>(value: &T) -> &'a T {
    // SAFETY: the caller's promise.
    unsafe { &*ptr::from_ref(value) }
}

/// Names a type that has no lifetime but that of an arena.
pub trait Family: 'static {
    type Member<'a>: 'a;
}

/// What a higher layer keeps once for each evaluation. That layer makes it a [`Family`], and as
/// there can be only one such impl, a slot always holds the same type.
pub(crate) struct Slot<const N: usize>;

/// The numbers of the slots.
pub(crate) mod slot {
    pub const SCOPE: usize = 0;
    pub const RECYCLED: usize = 1;
    pub const MEMO: usize = 2;
    pub const NOTES: usize = 3;
    pub const RECORDING: usize = 4;
    pub const SURVIVORS: usize = 5;
    pub const PLACES: usize = 6;
}

type InSlot<'a, const N: usize> = <Slot<N> as Family>::Member<'a>;

/// Fields drop in order: whatever borrows from a guard goes before the guards.
#[derive(Default)]
struct Heap<'a> {
    slots: [OnceCell<Box<dyn Erasable + 'a>>; slot::PLACES + 1],
    cached: RefCell<HashMap<(usize, usize, TypeId), Box<dyn Erasable + 'a>>>,
    guards: Guards<'a>,
}

type HashMap<K, V> = hashbrown::HashMap<K, V, foldhash::quality::RandomState>;

#[expect(dead_code, reason = "guards are only ever dropped")]
enum Guard<'a> {
    Borrow(Ref<'a, ()>),
    Rc(Rc<dyn Erasable + 'a>),
    Arc(Arc<dyn Erasable + 'a>),
    /// With its entry in `Guards::opened`, and whether Rust code may want what it holds.
    Opened(Rc<dyn Erasable + 'a>, Container, bool),
    /// A value whose destructor reads nothing but itself.
    Plain(Rc<dyn Erasable + 'a>),
    /// See [`Arena::retaining`].
    Retaining(Option<Rc<dyn Erasable + 'a>>),
}

/// The address and type of a lock, a `Cell`, or a value whose getter makes objects.
type Container = (usize, TypeId);

/// The content of each container that must not be opened twice; null if it could not be.
#[derive(Default)]
pub struct Opened(RefCell<HashMap<Container, *const ()>>);

#[derive(Default)]
struct Guards<'a> {
    held: RefCell<Vec<Guard<'a>>>,
    /// The guards below this index stay until the evaluation ends.
    kept: Cell<usize>,
    /// So do those below each of these, ascending, while a hoisted value needs them.
    floors: RefCell<Vec<usize>>,
    opened: Opened,
    /// The guards of the oldest result that is `retaining`.
    retaining: RefCell<Option<Range<usize>>>,
    /// Whether such a result may now refer to a later guard that refers back to it.
    entangled: Cell<bool>,
    /// One more than the index of the latest guard that is not plain.
    owners: Cell<usize>,
}

impl Guards<'_> {
    #[inline(always)]
    fn release(&self, length: usize) {
        if self.retaining.borrow().is_some() {
            return self.release_retaining(length);
        }
        loop {
            let mut held = self.held.borrow_mut();
            // Most guards run no code of the user's as they go.
            while held.len() > length
                && match held.last() {
                    Some(Guard::Borrow(_)) => true,
                    Some(Guard::Rc(pointer)) => Rc::strong_count(pointer) > 1,
                    _ => false,
                }
            {
                held.pop();
            }
            if held.len() <= length {
                return;
            }
            let guard = held.pop();
            drop(held);
            self.close(guard);
        }
    }

    /// The destructor of a retaining result may read any guard, so the plain ones go last.
    #[cold]
    fn release_retaining(&self, length: usize) {
        let (mut released, mut plain) = (self.held.borrow_mut().split_off(length), Vec::new());
        let entangled = self.entangled.take();
        self.retaining.take();
        while let Some(guard) = released.pop() {
            match guard {
                Guard::Plain(_) => plain.push(guard),
                Guard::Retaining(result) if entangled => mem::forget(result),
                other => self.close(Some(other)),
            }
        }
    }

    #[inline(never)]
    fn close(&self, guard: Option<Guard<'_>>) {
        if let Some(Guard::Opened(_, container, _)) = &guard {
            self.opened.0.borrow_mut().remove(container);
        }
    }
}

impl Drop for Guards<'_> {
    fn drop(&mut self) {
        self.release(0);
    }
}

impl<'a, S> Arena<'a, S> {
    #[inline]
    fn new(state: S) -> Self {
        Self { state, count: Cell::new(0), heap: Rare::new(), first: Cell::new(None) }
    }

    #[inline]
    fn guards(&self) -> &Guards<'a> {
        &self.heap.made().guards
    }

    #[inline]
    fn hold(&self, guard: Guard<'a>) {
        let (guards, count) = (self.guards(), self.count.get() + 1);
        if !matches!(guard, Guard::Plain(_)) {
            guards.owners.set(count);
        }
        guards.held.borrow_mut().push(guard);
        self.count.set(count);
    }

    /// The number of guards.
    #[inline]
    pub(crate) fn held(&self) -> usize {
        self.count.get()
    }

    /// Whether any of them holds something, and is not just the mark of `retaining`.
    #[inline]
    pub(crate) fn holds_anything(&self) -> bool {
        self.count.get() != 0
            && self.guards().held.borrow().iter().any(|it| !matches!(it, Guard::Retaining(None)))
    }

    /// Drops the guards taken since there were `length`. Nothing that borrows from them may be left.
    #[inline]
    pub(crate) fn release_to(&self, length: usize) {
        if self.count.get() != length {
            core::hint::cold_path();
            self.release(length);
        }
    }

    #[inline(never)]
    fn release(&self, length: usize) {
        let guards = self.guards();
        let floor = guards.floors.borrow().last().copied().unwrap_or(0);
        let length = length.max(guards.kept.get()).max(floor).min(self.count.get());
        if guards.retaining.borrow().as_ref().is_none_or(|result| result.start >= length) {
            guards.release(length);
            self.count.set(length);
        }
    }

    /// Keeps the guards now held until the evaluation ends.
    #[inline]
    pub(crate) fn keep_guards(&self) {
        if self.count.get() != 0 {
            self.guards().kept.set(self.count.get());
        }
    }

    /// Keeps the first `new` guards, which are all that are held, instead of the first `old`.
    pub(crate) fn move_floor(&self, old: usize, new: usize) {
        let mut floors = self.guards().floors.borrow_mut();
        if let Some(at) = floors.iter().rposition(|&floor| floor == old) {
            floors.remove(at);
        }
        floors.extend((new != 0).then_some(new));
    }

    /// Whether a lock has been taken since there were `length` guards.
    pub(crate) fn has_locks_above(&self, length: usize) -> bool {
        let held = self.guards().held.borrow();
        held.iter().skip(length).any(|guard| matches!(guard, Guard::Opened(.., true)))
    }

    /// Says that the guards from `start` on hold a user's object whose type may have the arena's
    /// lifetime in it. That is the one place where a user's code can store what it is lent, so no
    /// later guard is dropped while the object lives.
    pub(crate) fn retaining(&self, start: usize) {
        self.hold(Guard::Retaining(None));
        let guards = self.guards();
        for guard in &mut guards.held.borrow_mut()[start..] {
            if let Guard::Rc(result) = guard {
                *guard = Guard::Retaining(Some(result.clone()));
            }
        }
        guards.retaining.borrow_mut().get_or_insert(start..self.count.get());
    }

    /// Says that a user's code has had an object that may be `retaining`. If that now refers to a
    /// later guard, no order of the two destructors is safe, and the object's is left out.
    pub(crate) fn may_have_stored(&self) {
        if let Some(Heap { guards, .. }) = self.heap.get()
            && guards.retaining.borrow().as_ref().is_some_and(|it| guards.owners.get() > it.end)
        {
            guards.entangled.set(true);
        }
    }

    /// Gives a computed value a home.
    pub(crate) fn keep<T: 'a>(&self, value: T) -> &'a T {
        self.keep_rc(Rc::new(value))
    }

    /// As `keep`, for a value that borrows nothing.
    pub(crate) fn keep_plain<T: 'static>(&self, value: T) -> &'a T {
        let pointer = Rc::new(value);
        // SAFETY: the guard keeps the allocation alive.
        let target = unsafe { extend(&*pointer) };
        self.hold(Guard::Plain(pointer));
        target
    }

    #[inline]
    pub(crate) fn keep_rc<T: 'a>(&self, pointer: Rc<T>) -> &'a T {
        // SAFETY: the guard keeps the allocation alive.
        let target = unsafe { extend(&*pointer) };
        self.hold(Guard::Rc(pointer));
        target
    }

    pub(crate) fn keep_arc<T: 'a>(&self, pointer: Arc<T>) -> &'a T {
        // SAFETY: the guard keeps the allocation alive.
        let target = unsafe { extend(&*pointer) };
        self.hold(Guard::Arc(pointer));
        target
    }

    #[inline]
    pub(crate) fn borrow<T>(&self, cell: &'a RefCell<T>) -> Option<&'a T> {
        let guard = cell.try_borrow().ok()?;
        // SAFETY: the guard keeps the cell borrowed.
        let content = unsafe { extend(&*guard) };
        self.hold(Guard::Borrow(Ref::map(guard, |_| &())));
        Some(content)
    }

    /// Opens `container`, unless this arena or the `outer` one has it open or has failed to open it.
    /// Every call for one type of container must have the same type of content. Unless it `locks`,
    /// `has_locks_above` does not count it.
    pub(crate) fn open<C, G: Deref<Target: Sized> + 'a>(
        &self,
        container: &'a C,
        (outer, locks): (Option<&'a Opened>, bool),
        open: impl FnOnce(&'a C) -> Option<G>,
    ) -> Option<&'a G::Target> {
        let key = (ptr::from_ref(container).addr(), typeid::of::<(C, G::Target)>());
        let opened = &self.guards().opened;
        let known = |it: &Opened| it.0.borrow().get(&key).copied();
        if let Some(content) = outer.and_then(known).or_else(|| known(opened)) {
            // SAFETY: an entry goes with its guard. It was made for a container of this type that
            // is still alive at this address, so for this one or for one without any bytes.
            return unsafe { content.cast::<G::Target>().as_ref() };
        }
        let Some(guard) = open(container).map(Rc::new) else {
            opened.0.borrow_mut().insert(key, ptr::null());
            return None;
        };
        // SAFETY: the guard keeps the container open.
        let content = unsafe { extend(&**guard) };
        opened.0.borrow_mut().insert(key, ptr::from_ref(content).cast());
        self.hold(Guard::Opened(guard, key, locks));
        Some(content)
    }

    /// What this evaluation keeps in slot `N`.
    #[inline]
    pub(crate) fn slot<const N: usize>(&'a self) -> &'a InSlot<'a, N>
    where
        Slot<N>: Family<Member<'a>: Default>,
    {
        let value = self.heap.made().slots[N].get_or_init(|| Box::<InSlot<'a, N>>::default());
        if N == 0 {
            self.first.set(Some(NonNull::from_ref(&**value).cast()));
        }
        self.filled::<N>().unwrap_or_else(|| unreachable!("just filled"))
    }

    /// The same, if it is there already.
    #[inline]
    pub(crate) fn filled<const N: usize>(&'a self) -> Option<&'a InSlot<'a, N>>
    where
        Slot<N>: Family,
    {
        let value = match N {
            0 if let Some(first) = self.first.get() => first,
            0 => {
                core::hint::cold_path();
                return None;
            }
            _ => NonNull::from_ref(&**self.heap.get()?.slots[N].get()?).cast(),
        };
        // SAFETY: only `slot` fills it, with this type, and an arena is invariant in `'a`.
        Some(unsafe { value.cast().as_ref() })
    }

    /// As `slot`, for one of many values of a family.
    pub(crate) fn cached<F: Family<Member<'a>: Default>>(
        &'a self,
        key: (usize, usize),
    ) -> &'a F::Member<'a> {
        let mut cached = self.heap.made().cached.borrow_mut();
        let value = cached
            .entry((key.0, key.1, TypeId::of::<F>()))
            .or_insert_with(|| Box::<F::Member<'a>>::default());
        // SAFETY: the entry for `F` holds an `F::Member<'a>`, and an arena is invariant in `'a`. No
        // entry is removed, and a box does not move what it holds.
        unsafe { &*ptr::from_ref::<dyn Erasable>(&**value).cast() }
    }
}

/// A value of the family `F`, with the arena that it borrows from.
pub struct Lasting<'model, S: 'model, F: Family> {
    value: F::Member<'model>,
    arena: Rc<Arena<'model, S>>,
}

impl<'model, S, F: Family> Lasting<'model, S, F> {
    pub(crate) fn new(
        state: S,
        make: impl for<'a> FnOnce(&'a Arena<'a, S>, Within<'a, 'model>) -> F::Member<'a>,
    ) -> Self {
        let arena = Rc::new(Arena::new(state));
        // SAFETY: the value drops before the arena, and `get` lends it for no longer than that.
        Self { value: make(unsafe { extend(&*arena) }, Within(PhantomData)), arena }
    }

    /// `shorten` is the identity, and so proves that nothing can be stored in the value.
    pub(crate) fn get<'s>(
        &'s self,
        shorten: for<'l> fn(&'s F::Member<'l>) -> &'s F::Member<'s>,
    ) -> &'s F::Member<'s> {
        shorten(&self.value)
    }

    pub(crate) fn opened(&self) -> &Opened {
        &self.arena.guards().opened
    }
}
