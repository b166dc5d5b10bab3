//! `+`, `-`, `*` and `/`: on numbers, strings, sets, and Rust types that implement them.

use core::ops;

use crate::{
    OclModel, Reason,
    contract::as_query,
    data::{Arithmetic, Foreign, Number},
    eval::{Answer, Cx, Expr, Operand, Try, Val, ask},
    model::Class,
    rules::Comparable,
    types::{
        CollectionType, DataType, Integer, NoOperand, Object, OclString, OclVoid, OrderedSet,
        Proper, Real, Set, Type,
    },
};

macro_rules! operator_impls {
    ($Trait:ident: $([$($generics:tt)*] $a:ty, $b:ty => $out:ty: |$x:pat_param, $y:pat_param, $cx:pat_param| $apply:expr;)*) => {$(
        #[diagnostic::do_not_recommend]
        impl<'a, $($generics)*> $Trait<'a, $b> for $a {
            type Out = $out;

            #[cfg_attr(not(debug_assertions), inline(always))]
            fn apply($x: Self::Value<'a>, $y: <$b as Type>::Value<'a>, $cx: Cx<'a>) -> Try<<$out as Type>::Value<'a>> {
                $apply
            }
        }
    )*};
}

macro_rules! operators {
    ($($function:ident $Trait:ident $Rust:ident $method:ident $message:literal;)*) => {$(
        #[diagnostic::on_unimplemented(message = $message, label = "the operator is not defined for these types")]
        pub trait $Trait<'a, B: Type + 'a>: Type + 'a {
            type Out: Type + 'a;

            fn apply(a: Self::Value<'a>, b: B::Value<'a>, cx: Cx<'a>) -> Try<<Self::Out as Type>::Value<'a>>;
        }

        #[cfg_attr(not(debug_assertions), inline(always))]
        pub fn $function<'a, A: Expr<'a, Type: $Trait<'a, B::Type>>, B: Expr<'a>>(
            a: A,
            b: B,
            cx: Cx<'a>,
        ) -> Val<'a, <A::Type as $Trait<'a, B::Type>>::Out> {
            Val::attempt(#[cfg_attr(not(debug_assertions), inline(always))] || A::Type::apply(a.value().strict()?, b.value().strict()?, cx))
        }

        operator_impls! { $Trait:
            [B: Type + 'a] OclVoid, B => OclVoid: |never, _, _| match never {};
            [A: Proper + 'a] A, OclVoid => OclVoid: |_, never, _| match never {};
            [A: Proper + 'a] A, NoOperand<true> => OclVoid: |_, _, _| Err(Reason::WrongType);
            [A: Proper + 'a] A, NoOperand<false> => OclVoid: |_, _, _| Err(Reason::WrongType);
            [] Integer, Real => Real: |a, b, _| Arithmetic::$Trait.on_numbers(Number::Integer(a), b);
            [] Real, Integer => Real: |a, b, _| Arithmetic::$Trait.on_numbers(a, Number::Integer(b));
            [] Real, Real => Real: |a, b, _| Arithmetic::$Trait.on_numbers(a, b);
            [A: Class<Data: Clone + ops::$Rust<B::Data, Output = R>> + 'a, B: Class<Data: Clone> + 'a, R: Answer<'a>]
                Object<A>, Object<B> => R::Type: |a, b, cx| {
                    ask(cx, || Ok(ops::$Rust::$method(a.live()?.0.clone(), b.live()?.0.clone()))).strict()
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
    [] Integer, Integer => Integer: |a, b, _| Arithmetic::Add.on_integers(a, b);
    [] OclString, OclString => OclString: |a, b, _| a.concat(&b);
    [A: Clone + ops::Add<B, Output = A> + 'static, B: Clone + 'static] DataType<A>, DataType<B> => DataType<A>:
        |a, b, cx| closed(a, b, A::add, cx);
}

operator_impls! { Subtract:
    [] Integer, Integer => Integer: |a, b, _| Arithmetic::Subtract.on_integers(a, b);
    [A: Clone + ops::Sub<B, Output: OclModel + 'a> + 'static, B: Clone + 'static]
        DataType<A>, DataType<B> => <A::Output as OclModel>::Type: |a, b, cx| {
            ask(cx, || Ok(cloned::<A>(a)? - cloned::<B>(b)?)).strict()
        };
    [T: Type + Comparable<B::Element> + 'a, B: CollectionType + 'a] Set<T>, B => Set<T>:
        |a, b, _| super::without::<T, B::Element>(a, &B::into_collection(b)?);
    [T: Type + Comparable<B::Element> + 'a, B: CollectionType + 'a] OrderedSet<T>, B => OrderedSet<T>:
        |a, b, _| super::without::<T, B::Element>(a, &B::into_collection(b)?);
}

operator_impls! { Multiply:
    [] Integer, Integer => Integer: |a, b, _| Arithmetic::Multiply.on_integers(a, b);
    [A: Clone + ops::Mul<B, Output = A> + 'static, B: Clone + 'static] DataType<A>, DataType<B> => DataType<A>:
        |a, b, cx| closed(a, b, A::mul, cx);
}

operator_impls! { Divide:
    [] Integer, Integer => Real: |a, b, _| Arithmetic::Divide.on_numbers(Number::Integer(a), Number::Integer(b));
    [A: Clone + ops::Div<B, Output = A> + 'static, B: Clone + 'static] DataType<A>, DataType<B> => DataType<A>:
        |a, b, cx| closed(a, b, A::div, cx);
}

fn cloned<T: Clone + 'static>(value: Foreign<'_>) -> Try<T> {
    value.get().cloned().ok_or(Reason::WrongType)
}

/// A Rust operator whose result is of the left operand's type.
fn closed<'a, A: Clone + 'static, B: Clone + 'static>(
    a: Foreign<'a>,
    b: Foreign<'a>,
    operator: fn(A, B) -> A,
    cx: Cx<'a>,
) -> Try<Foreign<'a>> {
    let result = as_query(|| Ok(operator(cloned(a)?, cloned(b)?)))?;
    Ok(Foreign { value: cx.keep(result), ops: a.ops })
}

#[diagnostic::on_unimplemented(
    message = "OCL type error: expected a number, found `{Self}`",
    label = "only an Integer or a Real can be negated"
)]
pub trait Negate<'a>: Type + 'a {
    fn negate(value: Self::Value<'a>) -> Try<Self::Value<'a>>;
}

/// A type whose values `sum` can add up.
#[diagnostic::on_unimplemented(
    message = "OCL type error: cannot sum elements of type `{Self}`",
    label = "`sum` needs numbers, or a Rust type that is `Add` and `Default`"
)]
pub trait Summable<'a>: Type + 'a {
    type Sum: Type + 'a;
    type Running: Default;

    fn add(sum: Self::Running, value: Self::Value<'a>) -> Try<Self::Running>;

    fn total(sum: Self::Running, cx: Cx<'a>) -> Try<<Self::Sum as Type>::Value<'a>>;
}

macro_rules! negations {
    ($($ocl:ty: |$value:ident| $negate:expr;)*) => {$(
        #[diagnostic::do_not_recommend]
        impl<'a> Negate<'a> for $ocl {
            #[cfg_attr(not(debug_assertions), inline(always))]
            fn negate($value: Self::Value<'a>) -> Try<Self::Value<'a>> {
                $negate
            }
        }
    )*};
}

negations! {
    Integer: |n| n.checked_neg().ok_or(Reason::Overflow);
    Real: |x| x.negate();
    OclVoid: |never| match never {};
}

#[cfg_attr(not(debug_assertions), inline(always))]
pub fn negate<'a, E: Expr<'a, Type: Negate<'a>>>(operand: E) -> Val<'a, E::Type> {
    Val::attempt(
        #[cfg_attr(not(debug_assertions), inline(always))]
        || E::Type::negate(operand.value().strict()?),
    )
}

macro_rules! sums {
    ($([$($generics:tt)*] $ocl:ty => $sum:ty, $running:ty: |$a:pat_param, $b:ident| $add:expr, |$total:ident, $cx:pat_param| $end:expr;)*) => {$(
        #[diagnostic::do_not_recommend]
        impl<'a, $($generics)*> Summable<'a> for $ocl {
            type Sum = $sum;
            type Running = $running;

            #[cfg_attr(not(debug_assertions), inline(always))]
            fn add($a: $running, $b: Self::Value<'a>) -> Try<$running> {
                $add
            }

            #[cfg_attr(not(debug_assertions), inline(always))]
            fn total($total: $running, $cx: Cx<'a>) -> Try<<$sum as Type>::Value<'a>> {
                $end
            }
        }
    )*};
}

sums! {
    // Terms of 64 bits go in a sum of their own, which no feasible number of them can overflow.
    [] Integer => Integer, (i128, i128): |(narrow, wide), n| {
        if n.unsigned_abs() <= u64::MAX.into() {
            Ok((narrow.wrapping_add(n), wide))
        } else {
            Ok((narrow, Arithmetic::Add.on_integers(wide, n)?))
        }
    }, |sum, _| Arithmetic::Add.on_integers(sum.0, sum.1);
    [] Real => Real, Option<Number>:
        |sum, x| sum.map_or(Ok(x), |sum| Arithmetic::Add.on_numbers(sum, x)).map(Some),
        |sum, _| Ok(sum.unwrap_or(Number::Integer(0)));
    [] OclVoid => Integer, i128: |_, never| match never {}, |sum, _| Ok(sum);
    [T: OclModel + Clone + Default + ops::Add<Output = T> + 'static] DataType<T> => T::Type, T:
        |sum, value| as_query(|| Ok(sum + cloned::<T>(value)?)),
        |sum, cx| sum.ocl_read_owned(cx).strict();
    [C: Class<Data = C> + OclModel + Clone + Default + ops::Add<Output = C> + 'a] Object<C> => C::Type, C:
        |sum, object| as_query(|| Ok(sum + object.live()?.0.clone())),
        |sum, cx| sum.ocl_read_owned(cx).strict();
}
