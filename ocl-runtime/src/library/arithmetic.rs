//! `+`, `-`, `*`, `/` and `sum`: on numbers, strings, sets, and Rust types that implement them.

use core::ops;

use super::sets::without;
use crate::{
    Reason,
    call::{Answer, ask},
    context::Cx,
    expr::Expr,
    memory::Erased,
    model::{ModelType, OclModel, Reader},
    outcome::{Try, finish},
    rust_code::as_query,
    types::{
        Class, OclInteger, OclObject, OclOrderedSet, OclReal, OclScalar, OclSet, OclString,
        OclVoid, Repr, Type, Val, ValueOf, collection::CollectionType, compare::Comparable,
        foreign::NoOperand, ocl_type::Proper,
    },
    value::{Arithmetic, Foreign, Number, Ops},
};

macro_rules! operator_impls {
    ($Trait:ident: $([$($generics:tt)*] $a:ty, $b:ty => $out:ty: |$x:pat_param, $y:pat_param, $cx:pat_param| $apply:expr;)*) => {$(
        #[diagnostic::do_not_recommend]
        impl<'a, $($generics)*> $Trait<'a, $b> for $a {
            type Out = $out;

            #[inline]
            fn apply($x: Self::Value<'a>, $y: ValueOf<'a, $b>, $cx: Cx<'a>) -> Try<ValueOf<'a, $out>> {
                $apply
            }
        }
    )*};
}

macro_rules! operators {
    ($($function:ident $Trait:ident $Rust:ident $method:ident $message:literal;)*) => {$(
        #[diagnostic::on_unimplemented(message = $message, label = "the operator is not defined for these types")]
        pub trait $Trait<'a, B: Type>: Type {
            type Out: Type;

            fn apply(a: Self::Value<'a>, b: B::Value<'a>, cx: Cx<'a>) -> Try<ValueOf<'a, Self::Out>>;

            #[inline]
            fn $function(a: impl Expr<'a, Type = Self>, b: impl Expr<'a, Type = B>, cx: Cx<'a>) -> Val<'a, Self::Out> {
                match (a.val(cx).0, b.val(cx).0) {
                    (Ok(a), Ok(b)) => Val::of(Self::apply(a, b, cx)),
                    (Err(undefined), _) | (_, Err(undefined)) => Val::invalid(undefined.reason()),
                }
            }
        }

        operator_impls! { $Trait:
            [B: Type] OclVoid, B => OclVoid: |never, _, _| match never {};
            [A: Proper] A, OclVoid => OclVoid: |_, never, _| match never {};
            [A: Proper] A, NoOperand<0> => OclVoid: |_, _, _| Err(Reason::WrongType);
            [A: Proper] A, NoOperand<1> => OclVoid: |_, _, _| Err(Reason::WrongType);
            [] OclInteger, OclReal => OclReal: |a, b, _| Arithmetic::$Trait.on_numbers(Number::Integer(a), b);
            [] OclReal, OclInteger => OclReal: |a, b, _| Arithmetic::$Trait.on_numbers(a, Number::Integer(b));
            [] OclReal, OclReal => OclReal: |a, b, _| Arithmetic::$Trait.on_numbers(a, b);
            [A: Class<Data: Clone + ops::$Rust<B::Data, Output = R>>, B: Class<Data: Clone>, R: Answer<'a>]
                OclObject<A>, OclObject<B> => R::Type: |a, b, cx| {
                let (a, b) = (a.live(cx)?.0, b.live(cx)?.0);
                ask(cx, || Ok(ops::$Rust::$method(a.peek().clone(), b.peek().clone()))).strict()
            };
        }
    )*};
}

operators! {
    add Add Add add "OCL type error: cannot add `{B}` to `{Self}`";
    subtract Subtract Sub sub "OCL type error: cannot subtract `{B}` from `{Self}`";
    multiply Multiply Mul mul "OCL type error: cannot multiply `{Self}` by `{B}`";
    divide Divide Div div "OCL type error: cannot divide `{Self}` by `{B}`";
}

operator_impls! { Add:
    [] OclInteger, OclInteger => OclInteger: |a, b, _| Arithmetic::Add.on_integers(a, b);
    [] OclString, OclString => OclString: |a, b, _| a.concat(&b);
    [] OclString, NoOperand<2> => OclVoid: |_, _, _| Err(Reason::WrongType);
    [A: Clone + ops::Add<B, Output = A> + 'static, B: Clone + 'static] OclScalar<A>, OclScalar<B> => OclScalar<A>:
        |a, b, cx| closed(Arithmetic::Add, a, b, A::add, cx);
}

operator_impls! { Subtract:
    [] OclInteger, OclInteger => OclInteger: |a, b, _| Arithmetic::Subtract.on_integers(a, b);
    [A: Clone + ops::Sub<B, Output: OclModel + 'static> + 'static, B: Clone + 'static]
        OclScalar<A>, OclScalar<B> => ModelType<A::Output>: |a, b, cx| {
        let difference = by_rust(Arithmetic::Subtract, (a.value, a.ops), b.value, A::sub, cx)?;
        <A::Output as OclModel>::Reader::read_owned(difference, cx.loose()).strict()
    };
    [T: Type + Comparable<B::Element>, B: CollectionType] OclSet<T>, B => OclSet<T>:
        |a, b, cx| without(&a, b.as_collection().ok_or(Reason::WrongType)?, cx);
    [T: Type + Comparable<B::Element>, B: CollectionType] OclOrderedSet<T>, B => OclOrderedSet<T>:
        |a, b, cx| without(&a, b.as_collection().ok_or(Reason::WrongType)?, cx);
}

operator_impls! { Multiply:
    [] OclInteger, OclInteger => OclInteger: |a, b, _| Arithmetic::Multiply.on_integers(a, b);
    [A: Clone + ops::Mul<B, Output = A> + 'static, B: Clone + 'static] OclScalar<A>, OclScalar<B> => OclScalar<A>:
        |a, b, cx| closed(Arithmetic::Multiply, a, b, A::mul, cx);
}

operator_impls! { Divide:
    [] OclInteger, OclInteger => OclReal: |a, b, _| Arithmetic::Divide.on_numbers(Number::Integer(a), Number::Integer(b));
    [A: Clone + ops::Div<B, Output = A> + 'static, B: Clone + 'static] OclScalar<A>, OclScalar<B> => OclScalar<A>:
        |a, b, cx| closed(Arithmetic::Divide, a, b, A::div, cx);
}

/// Applies an operator to two scalars: in a way that cannot panic if `a` has one, else with `rust`.
fn by_rust<A: Clone, B: Clone, R: 'static>(
    operator: Arithmetic,
    (a, ops): (Erased<'_>, &Ops),
    b: Erased<'_>,
    rust: fn(A, B) -> R,
    cx: Cx<'_>,
) -> Try<R> {
    let mut result = None::<R>;
    if ops.checked.is_some_and(|checked| checked(operator, a, b, &mut result)) {
        return result.ok_or(Reason::Overflow);
    }
    let (a, b) = a.peek::<A>().zip(b.peek::<B>()).ok_or(Reason::WrongType)?;
    as_query(cx, || Ok(rust(a.clone(), b.clone())))
}

/// A Rust operator whose result is of the left operand's type.
fn closed<'a, A: Clone + 'static, B: Clone>(
    operator: Arithmetic,
    a: Foreign<'a>,
    b: Foreign<'a>,
    rust: fn(A, B) -> A,
    cx: Cx<'a>,
) -> Try<Foreign<'a>> {
    Ok(Foreign::new(
        cx.arena.keep_plain(by_rust(operator, (a.value, a.ops), b.value, rust, cx)?),
        a.ops,
    ))
}

#[diagnostic::on_unimplemented(
    message = "OCL type error: expected a number, found `{Self}`",
    label = "only an Integer or a Real can be negated"
)]
pub trait Negate: Type {
    fn negated(value: Self::Value<'_>) -> Try<Self::Value<'_>>;

    #[inline]
    fn negate<'a>(operand: impl Expr<'a, Type = Self>, cx: Cx<'a>) -> Val<'a, Self> {
        Val::of(operand.val(cx).strict().and_then(Self::negated))
    }
}

macro_rules! negations {
    ($($ocl:ty: |$value:ident| $negate:expr;)*) => {$(
        #[diagnostic::do_not_recommend]
        impl Negate for $ocl {
            #[inline]
            fn negated($value: Self::Value<'_>) -> Try<Self::Value<'_>> {
                $negate
            }
        }
    )*};
}

negations! {
    OclInteger: |n| n.checked_neg().ok_or(Reason::Overflow);
    OclReal: |x| x.negate();
    OclVoid: |never| match never {};
}

/// A type whose values `sum` can add up.
#[diagnostic::on_unimplemented(
    message = "OCL type error: cannot sum elements of type `{Self}`",
    label = "`sum` needs numbers, or a Rust type that is `Add` and `Default`"
)]
pub trait Summable<'a>: Type {
    type Sum: Type;
    type Running: Default;

    fn add(sum: Self::Running, value: Self::Value<'a>, cx: Cx<'a>) -> Try<Self::Running>;
    fn total(sum: Self::Running, cx: Cx<'a>) -> Try<ValueOf<'a, Self::Sum>>;

    #[inline]
    fn sum(source: impl Expr<'a, Type: Type<Element = Self>>, cx: Cx<'a>) -> Val<'a, Self::Sum> {
        let mut sum = Self::Running::default();
        let flow = source.each(true, cx, |item| {
            sum = Self::add(core::mem::take(&mut sum), item.val(cx).strict()?, cx)?;
            Ok(())
        });
        match finish(flow) {
            Ok(()) => Val::of(Self::total(sum, cx)),
            Err(reason) => Val::invalid(reason),
        }
    }
}

macro_rules! sums {
    ($($(#[$doc:meta])* [$($generics:tt)*] $ocl:ty => $sum:ty, $running:ty:
        |$a:pat_param, $b:ident, $cx:pat_param| $add:expr, |$total:ident, $at_end:pat_param| $end:expr;)*) => {$(
        $(#[$doc])*
        #[diagnostic::do_not_recommend]
        impl<'a, $($generics)*> Summable<'a> for $ocl {
            type Sum = $sum;
            type Running = $running;

            #[inline]
            fn add($a: $running, $b: Self::Value<'a>, $cx: Cx<'a>) -> Try<$running> {
                $add
            }

            #[inline]
            fn total($total: $running, $at_end: Cx<'a>) -> Try<ValueOf<'a, $sum>> {
                $end
            }
        }
    )*};
}

sums! {
    /// Terms of 64 bits go in a sum of their own, which no feasible number of them can overflow.
    [] OclInteger => OclInteger, (i128, i128):
        |(narrow, wide), n, _| {
            if n.unsigned_abs() <= u64::MAX.into() {
                Ok((narrow.wrapping_add(n), wide))
            } else {
                Ok((narrow, Arithmetic::Add.on_integers(wide, n)?))
            }
        },
        |sum, _| Arithmetic::Add.on_integers(sum.0, sum.1);
    [] OclReal => OclReal, Option<Number>:
        |sum, x, _| sum.map_or(Ok(x), |sum| Arithmetic::Add.on_numbers(sum, x)).map(Some),
        |sum, _| Ok(sum.unwrap_or(Number::Integer(0)));
    [] OclVoid => OclInteger, i128: |_, never, _| match never {}, |sum, _| Ok(sum);
    [T: OclModel + Clone + Default + ops::Add<Output = T> + 'static] OclScalar<T> => ModelType<T>, T:
        |sum, value, cx| by_rust(Arithmetic::Add, (Erased::new(&sum), value.ops), value.value, T::add, cx),
        |sum, cx| T::Reader::read_owned(sum, cx.loose()).strict();
    [C: Class<Data = C> + OclModel + Clone + Default + ops::Add<Output = C> + 'a] OclObject<C> => ModelType<C>, C:
        |sum, object, cx| as_query(cx, || Ok(sum + object.live(cx)?.0.peek().clone())),
        |sum, cx| ask(cx, || Ok(sum)).strict();
}
