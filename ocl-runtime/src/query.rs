//! What `ocl!` calls.

use core::fmt;

use crate::{
    Index, Value,
    context::Cx,
    expr::Expr,
    memory::{Promise, Within},
    model::{Model, OclModel, Reader},
    outcome::Undefined,
    result::Show,
    types::Type,
    value::shown,
    walk::{NoScope, Root, evaluate},
};

/// What can follow `scope =`.
#[diagnostic::on_unimplemented(
    message = "OCL model error: `{Self}` cannot be a scope",
    label = "a scope is a value whose type is in the model, or an `Index`"
)]
pub trait AsScope {
    fn as_scope(&self) -> impl Root;
}

#[diagnostic::do_not_recommend]
impl<T: OclModel + ?Sized> AsScope for T {
    #[inline]
    fn as_scope(&self) -> impl Root {
        Model::<T>(self)
    }
}

#[diagnostic::do_not_recommend]
impl AsScope for Index<'_> {
    #[inline]
    fn as_scope(&self) -> impl Root {
        self
    }
}

/// Runs a query. Its result may borrow from whatever lives for `'model`, as the scope does.
#[inline]
pub fn query<'model, T>(
    _: Promise,
    scope: impl Root + 'model,
    body: impl for<'a> FnOnce(Cx<'a>, Within<'a, 'model>) -> Value<T>,
) -> Value<T> {
    evaluate(&scope, |cx, within| {
        cx.state().is_indexed.set(scope.holds_guards());
        body(cx, within)
    })
}

/// The value of a query, as Rust sees it.
#[inline]
pub fn export<'a, 'model, E: Expr<'a, Type: 'model>>(
    expr: E,
    cx: Cx<'a>,
    within: Within<'a, 'model>,
) -> Value<<E::Type as Type>::Output<'model>> {
    let value = expr.val(cx).0.and_then(|value| Ok(E::Type::export(value, cx, within)?));
    match cx.take_failure().map_err(Undefined::from).and(value) {
        Ok(value) => Value::Defined(value),
        Err(Undefined::Null | Undefined::Absent) => Value::Null,
        Err(Undefined::Invalid(reason)) => Value::Invalid(reason),
    }
}

impl<T: OclModel + ?Sized> Show for T {
    fn show(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        evaluate(&NoScope, |cx, _| {
            write!(f, "{}", shown(T::Reader::read(self, cx).val(cx).into_any(), cx))
        })
    }
}
