//! Fields of another crate's type that only a function gives: `#[ocl(getter = …)]`.

use alloc::boxed::Box;
use core::marker::PhantomData;

use super::{
    Holds, OclModel,
    cells::opened_by_index,
    reader::{Reader, Traits},
};
use crate::{
    Reason,
    context::Cx,
    expr::Stored,
    memory::{Erasable, Erased},
    meta,
    outcome::{Flow, Try, Undefined},
    rust_code::as_query,
    types::{Class, Flag, No},
    walk::Walker,
};

/// Field `N` of a class, declared as an `F` that `R` reads.
pub trait Getter<const N: usize, R: Reader<F>, F>: Class {
    /// Calls the getter, and hands its result to `sink`.
    fn get<'a>(data: &'a Self::Data, sink: &mut Sink<'a, '_, '_, R, F>)
    where
        Self: 'a,
        F: 'a;
}

/// Reads or walks what a getter gives, and lets generated code do nothing else.
pub struct Sink<'a, 'w, 'f, R: Reader<F>, F: 'a> {
    cx: Cx<'a>,
    walker: Option<&'w mut Walker<'a, 'f>>,
    /// Keeps a result, and gives the one that was kept first.
    first: &'w dyn Fn(Box<dyn Erasable + 'a>) -> Option<Erased<'a>>,
    read: R::Out<'a>,
    flow: Flow,
}

/// A result of the getter that `Field` reads.
struct Made<'a, Field>(Box<dyn Erasable + 'a>, PhantomData<Field>);

/// What a getter gave for a field that is declared as an `F`.
pub struct Got<G, F>(Try<G>, PhantomData<F>);

impl<'a, R: Reader<F>, F> Sink<'a, '_, '_, R, F> {
    pub fn call<G>(&self, getter: impl FnOnce() -> G) -> Got<G, F> {
        Got(as_query(self.cx, || Ok(getter())), PhantomData)
    }

    fn take<G: 'a, Own: Reader<G>>(
        &mut self,
        got: Try<G>,
        read: impl FnOnce(G, Cx<'a>) -> R::Out<'a>,
    ) {
        match (got, &mut self.walker) {
            (Ok(value), Some(walker)) => self.flow = Own::walk_owned(value, self.cx, walker),
            (Ok(value), None) => self.read = read(value, self.cx),
            (Err(reason), _) => self.fail(reason),
        }
    }

    fn convert<G: 'a, Own: Reader<G>>(&mut self, got: Try<G>) {
        if const { !Own::TRAITS.objects || Own::Shared::VALUE } {
            let read = |value, cx| Stored::restore(Own::snapshot_owned(value, cx), cx);
            return self.take::<G, Own>(got, read);
        }
        // Objects that the getter makes must be the same ones at each read, and in the scope.
        let (cx, guards) = (self.cx, self.cx.guards());
        cx.state().has_copied.set(true);
        let first = |value| (self.first)(Box::new(value))?.get::<G>();
        match (got.and_then(|value| first(value).ok_or(Reason::WrongType)), &mut self.walker) {
            (Ok(value), Some(walker)) => {
                self.flow = Own::walk(value, cx.guarded(), walker);
                walker.close(guards);
            }
            (Ok(value), None) => {
                self.read = Stored::restore(Own::read(value, cx.guarded()).snapshot(cx), cx);
            }
            (Err(reason), _) => self.fail(reason),
        }
    }

    fn fail(&mut self, reason: Reason) {
        match &mut self.walker {
            Some(walker) => self.flow = walker.unreadable(reason),
            None => self.read = Stored::lacking(reason.into()),
        }
    }
}

/// A reference to the declared type is read where it lies. This wins over [`OtherType`].
impl<'a, F> Got<&'a F, F> {
    pub fn ocl_give<R: Reader<F>>(self, sink: &mut Sink<'a, '_, '_, R, F>) {
        sink.take::<&'a F, super::Behind<R>>(self.0, R::read);
    }

    pub fn ocl_give_with<R: Reader<F>, M>(
        self,
        sink: &mut Sink<'a, '_, '_, R, F>,
        _: PhantomData<M>,
    ) {
        self.ocl_give(sink);
    }
}

impl<F> Got<F, F> {
    pub fn ocl_give<R: Reader<F>>(self, sink: &mut Sink<'_, '_, '_, R, F>) {
        sink.convert::<F, R>(self.0);
    }
}

/// The OCL type of what a getter returns, which is that of its field.
#[diagnostic::on_unimplemented(
    message = "OCL model error: the getter gives `{Self}`, but the field is declared as `{T}`",
    label = "the two must have one OCL type"
)]
pub trait GivesType<T> {}

#[diagnostic::do_not_recommend]
impl<T> GivesType<T> for T {}

/// With one impl only, rustc would report two unequal types in its own words.
#[diagnostic::do_not_recommend]
impl<T> GivesType<PhantomData<T>> for T {}

/// Any other result that has the same OCL type: a `&str` for a `String`, a number by value.
pub trait OtherType<G, F>: Sized {
    fn result(self) -> Try<G>;

    fn ocl_give<'a, R: Reader<F>>(self, sink: &mut Sink<'a, '_, '_, R, F>)
    where
        G: OclModel<Reader: Reader<G, Type: GivesType<R::Type>>> + 'a,
    {
        sink.convert::<G, G::Reader>(self.result());
    }

    fn ocl_give_with<'a, R: Reader<F>, M>(
        self,
        sink: &mut Sink<'a, '_, '_, R, F>,
        _: PhantomData<M>,
    ) where
        G: Holds<M, Reader: Reader<G, Type: GivesType<R::Type>>> + 'a,
    {
        sink.convert::<G, G::Reader>(self.result());
    }
}

impl<G, F> OtherType<G, F> for Got<G, F> {
    fn result(self) -> Try<G> {
        self.0
    }
}

/// Reads the whole Rust value of class `C` as its field `N`.
pub struct Gotten<C, const N: usize, R, F>(PhantomData<fn(C, R, F)>);

impl<C: Getter<N, R, F> + 'static, const N: usize, R: Reader<F>, F: 'static> Gotten<C, N, R, F> {
    fn run<'a>(
        data: &'a C::Data,
        cx: Cx<'a>,
        walker: Option<&mut Walker<'a, '_>>,
    ) -> (R::Out<'a>, Flow) {
        let first = &|result| {
            let made = |_| Some(Box::new(Made::<(C, [(); N])>(result, PhantomData)));
            Some((*cx.arena.open(data, (opened_by_index(cx), false), made)?.0).erased())
        };
        let read = Stored::lacking(Undefined::Absent);
        let mut sink = Sink { cx, walker, first, read, flow: Ok(()) };
        C::get(data, &mut sink);
        (sink.read, sink.flow)
    }
}

impl<D, C: Getter<N, R, F, Data = D> + 'static, const N: usize, R: Reader<F>, F: 'static> Reader<D>
    for Gotten<C, N, R, F>
{
    type Type = R::Type;
    type Out<'a>
        = R::Out<'a>
    where
        D: 'a;
    type Shared = No;
    const TRAITS: Traits = Traits { fallible: true, ..R::TRAITS };

    fn read<'a>(data: &'a D, cx: Cx<'a>) -> R::Out<'a> {
        Self::run(data, cx, None).0
    }

    fn walk<'a>(data: &'a D, cx: Cx<'a>, walker: &mut Walker<'a, '_>) -> Flow {
        if const { R::TRAITS.objects } { Self::run(data, cx, Some(walker)).1 } else { Ok(()) }
    }

    fn classes(f: &mut dyn FnMut(&'static meta::Class)) {
        R::classes(f);
    }
}
