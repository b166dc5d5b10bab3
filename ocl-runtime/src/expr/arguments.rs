//! Passing arguments to operations with OCL parameters.

use core::marker::PhantomData;

use super::Expr;
use crate::{
    context::Cx,
    outcome::{Res, Undefined},
    types::{Type, Val},
    typing::Conforms,
    value::{Any, Arguments},
};

/// The types of an operation's parameters: `(first, (second, … ()))`.
pub trait Parameters {
    type Values<'a>: Arguments<'a>;

    /// Whether each can be told at run time.
    const RECOVERABLE: bool;

    /// The arguments from position `from` on, as the body of a definition sees them.
    fn restore<'a>(arguments: &dyn Arguments<'a>, from: usize, cx: Cx<'a>) -> Self::Values<'a>;
}

impl Parameters for () {
    type Values<'a> = ();

    const RECOVERABLE: bool = true;

    fn restore<'a>(_: &dyn Arguments<'a>, _: usize, _: Cx<'a>) {}
}

impl<T: Type, Rest: Parameters> Parameters for (T, Rest) {
    type Values<'a> = (Val<'a, T>, Rest::Values<'a>);

    const RECOVERABLE: bool = T::RECOVERABLE && Rest::RECOVERABLE;

    fn restore<'a>(arguments: &dyn Arguments<'a>, from: usize, cx: Cx<'a>) -> Self::Values<'a> {
        let value = arguments.get(from, cx);
        (
            if arguments.conform() { Val::from_any(value) } else { Val::checked(value) },
            Rest::restore(arguments, from + 1, cx),
        )
    }
}

impl<'a> Arguments<'a> for () {
    fn count(&self) -> usize {
        0
    }

    fn get(&self, _: usize, _: Cx<'a>) -> Res<Any<'a>> {
        Err(Undefined::Null)
    }
}

impl<'a, E: Expr<'a>, Rest: Arguments<'a>> Arguments<'a> for (E, Rest) {
    fn count(&self) -> usize {
        self.1.count() + 1
    }

    fn get(&self, index: usize, cx: Cx<'a>) -> Res<Any<'a>> {
        if index == 0 { self.0.clone().val(cx).into_any() } else { self.1.get(index - 1, cx) }
    }

    fn conform(&self) -> bool {
        true
    }
}

/// Arguments that conform to the parameters `To`.
#[diagnostic::on_unimplemented(
    message = "OCL type error: wrong number of arguments",
    label = "the operation takes more, or fewer"
)]
pub trait Pass<'a, To: Parameters, P> {
    fn pass(self, cx: Cx<'a>) -> To::Values<'a>;
}

impl<'a> Pass<'a, (), ()> for () {
    #[inline]
    fn pass(self, _: Cx<'a>) {}
}

impl<'a, E, Rest, T: Type, More: Parameters, P, Q> Pass<'a, (T, More), (P, Q)> for (E, Rest)
where
    E: Expr<'a, Type: Conforms<T, P>>,
    Rest: Pass<'a, More, Q>,
{
    #[inline]
    fn pass(self, cx: Cx<'a>) -> (Val<'a, T>, More::Values<'a>) {
        (E::Type::convert(self.0.val(cx)), self.1.pass(cx))
    }
}

/// A function that `let` defines, with parameters `A`.
pub struct LetFunction<A, F>(F, PhantomData<A>);

impl<A, F: Clone> Clone for LetFunction<A, F> {
    #[inline]
    fn clone(&self) -> Self {
        Self(self.0.clone(), self.1)
    }
}

#[inline]
pub fn let_function<'a, A: Parameters, F: Fn(A::Values<'a>, Cx<'a>) -> R, R>(
    _: Cx<'a>,
    body: F,
) -> LetFunction<A, F> {
    LetFunction(body, PhantomData)
}

impl<A: Parameters, F> LetFunction<A, F> {
    #[inline]
    pub fn call<'a, Given: Pass<'a, A, P>, P, R>(&self, arguments: Given, cx: Cx<'a>) -> R
    where
        F: Fn(A::Values<'a>, Cx<'a>) -> R,
    {
        self.0(arguments.pass(cx), cx)
    }
}
