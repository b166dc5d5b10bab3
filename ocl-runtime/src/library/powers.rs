//! USE's `pow` and `sqrt`, which need `std`. A feature of the user's with such a name wins over them.

#![allow(non_camel_case_types, reason = "each has the name of its operation")]

pub struct pow;
pub struct sqrt;

#[cfg(feature = "std")]
mod with_std {
    use super::{pow, sqrt};
    use crate::{
        Reason,
        context::Cx,
        expr::{Feature, Pass},
        outcome::Try,
        types::{OclReal, Val},
        value::Number,
    };

    fn real(x: f64) -> Try<Number> {
        if x.is_finite() { Ok(Number::Double(x)) } else { Err(Reason::NotANumber) }
    }

    impl<'a, A: Pass<'a, (OclReal, ()), P>, P> Feature<'a, A, P> for pow {
        type Owner = OclReal;
        type Out = Val<'a, OclReal>;

        fn apply(base: Val<'a, OclReal>, arguments: A, cx: Cx<'a>) -> Self::Out {
            let (exponent, ()) = arguments.pass(cx);
            Val::of(base.strict().and_then(|x| x.pow(exponent.strict()?)))
        }
    }

    impl<'a, A: Pass<'a, (), P>, P> Feature<'a, A, P> for sqrt {
        type Owner = OclReal;
        type Out = Val<'a, OclReal>;

        fn apply(x: Val<'a, OclReal>, _: A, _: Cx<'a>) -> Self::Out {
            Val::of(x.strict().and_then(|x| real(f64::sqrt(x.to_f64()))))
        }
    }
}
