//! Which types have an order, and the operations that need one.

use core::cmp::Ordering;

use crate::{
    Reason,
    context::Cx,
    expr::{Expr, Verdict},
    outcome::{Try, finish},
    rust_code::as_query,
    types::{
        Class, NotInModel, OclEnum, OclInteger, OclObject, OclReal, OclScalar, OclString, OclVoid,
        Type, Val, ValueOf,
        foreign::{NoOperand, WithEq},
        literals::{Enum, LiteralsOf, Untyped},
        ocl_type::Proper,
    },
    value::Number,
};

macro_rules! comparisons {
    ($($name:ident $test:ident),*) => {$(
        #[inline]
        fn $name<'a>(a: impl Expr<'a, Type = Self>, b: impl Expr<'a, Type = B>, cx: Cx<'a>) -> Verdict<'a> {
            match (a.val(cx).0, b.val(cx).0) {
                (Ok(a), Ok(b)) => match Self::compare(&a, &b, cx) {
                    Ok(order) => Val(Ok(order.$test())),
                    Err(reason) => Val::invalid(reason),
                },
                (Err(undefined), _) | (_, Err(undefined)) => Val::invalid(undefined.reason()),
            }
        }
    )*};
}

/// A value of `Self` can be less or greater than a value of `B`.
#[diagnostic::on_unimplemented(
    message = "OCL type error: there is no order between `{Self}` and `{B}`",
    label = "both must be numbers, or strings, or of one Rust type that is `PartialOrd`"
)]
pub trait Ordered<B: Type = Self>: Type {
    fn compare<'a>(a: &Self::Value<'a>, b: &B::Value<'a>, cx: Cx<'a>) -> Try<Ordering>;

    comparisons!(less is_lt, greater is_gt, less_or_equal is_le, greater_or_equal is_ge);
}

/// The type of the elements of a collection that has a least and a greatest.
#[diagnostic::on_unimplemented(
    message = "OCL type error: elements of type `{Self}` have no order",
    label = "they must be numbers, or strings, or of a Rust type that is `PartialOrd`"
)]
pub trait Extremes: Ordered {
    fn max<'a>(source: impl Expr<'a, Type: Type<Element = Self>>, cx: Cx<'a>) -> Val<'a, Self> {
        extreme(source, Ordering::Greater, cx)
    }

    fn min<'a>(source: impl Expr<'a, Type: Type<Element = Self>>, cx: Cx<'a>) -> Val<'a, Self> {
        extreme(source, Ordering::Less, cx)
    }
}

#[diagnostic::do_not_recommend]
impl<T: Ordered> Extremes for T {}

#[inline]
fn extreme<'a, T: Ordered>(
    source: impl Expr<'a, Type: Type<Element = T>>,
    better: Ordering,
    cx: Cx<'a>,
) -> Val<'a, T> {
    let mut best = None;
    let flow = source.each(false, cx, |item| {
        let value = item.val(cx).strict()?;
        match &best {
            Some(best) if T::compare(&value, best, cx)? != better => {}
            _ => best = Some(value),
        }
        Ok(())
    });
    Val::of(finish(flow).and(best.ok_or(Reason::NoSuchElement)))
}

macro_rules! ordered {
    ($([$($generics:tt)*] $a:ty, $b:ty: |$x:pat_param, $y:pat_param, $cx:pat_param| $compare:expr;)*) => {$(
        #[diagnostic::do_not_recommend]
        impl<$($generics)*> Ordered<$b> for $a {
            #[inline]
            fn compare<'a>($x: &ValueOf<'a, $a>, $y: &ValueOf<'a, $b>, $cx: Cx<'a>) -> Try<Ordering> {
                $compare
            }
        }
    )*};
}

ordered! {
    [B: Type] OclVoid, B: |never, _, _| match *never {};
    [A: Proper + Ordered] A, OclVoid: |_, never, _| match *never {};
    [A: Proper] A, NoOperand<0>: |_, _, _| Err(Reason::Unordered);
    [A: Proper] A, NoOperand<1>: |_, _, _| Err(Reason::Unordered);
    [] OclString, NoOperand<2>: |_, _, _| Err(Reason::Unordered);
    [] OclInteger, OclInteger: |a, b, _| Ok(a.cmp(b));
    [] OclInteger, OclReal: |a, b, _| Ok(b.compare(Number::Integer(*a)).reverse());
    [] OclReal, OclInteger: |a, b, _| Ok(a.compare(Number::Integer(*b)));
    [] OclReal, OclReal: |a, b, _| Ok(a.compare(*b));
    [] OclString, OclString: |a, b, _| Ok((**a).cmp(b));
    [T: PartialOrd + 'static] OclScalar<T>, OclScalar<T>: |a, b, cx| by_rust::<Self>(a, b, cx);
    [C: Class<Data: PartialOrd>] OclObject<C>, OclObject<C>: |a, b, cx| by_rust::<Self>(a, b, cx);
    [E: Enum + PartialOrd] OclEnum<E>, OclEnum<E>: |a, b, cx| by_rust::<Self>(a, b, cx);
    [E: Enum + PartialOrd, L: Untyped + LiteralsOf<E>] OclEnum<E>, L: |a, b, cx| by_rust::<Self>(a, b, cx);
    [E: Enum + PartialOrd, L: Untyped + LiteralsOf<E>] L, OclEnum<E>: |a, b, cx| by_rust::<OclEnum<E>>(a, b, cx);
    [T: PartialOrd + ?Sized] NotInModel<T, WithEq>, NotInModel<T, WithEq>: |a, b, cx| by_rust::<Self>(a, b, cx);
    // A parameter meets an `#[ocl(opaque)]` field of its type.
    [T: PartialOrd + 'static] NotInModel<T, WithEq>, OclScalar<T>: |a, b, cx| by_rust::<Self>(a, b, cx);
    [T: PartialOrd + 'static] OclScalar<T>, NotInModel<T, WithEq>: |a, b, cx| by_rust::<Self>(a, b, cx);
}

#[inline]
fn by_rust<'a, T: Type<Rust: PartialOrd>>(
    a: &T::Value<'a>,
    b: &T::Value<'a>,
    cx: Cx<'a>,
) -> Try<Ordering> {
    let (a, b) = (T::rust(a, cx)?, T::rust(b, cx)?);
    as_query(cx, || a.peek().partial_cmp(b.peek()).ok_or(Reason::Unordered))
}
