//! The types of the standard library that are neither collections nor tuples.

use alloc::{borrow::Cow, rc::Rc, string::String};

use super::{
    Type,
    names::{As, End, Here, Operations},
    ocl_type::{Copied, NoMethods, Proper, simple},
    repr::Never,
};
use crate::{
    context::Cx,
    memory::Within,
    meta,
    outcome::Try,
    result::Dynamic,
    value::{Any, Frozen, Number, Text},
};

macro_rules! basic_types {
    ($(
        $(#[$doc:meta])*
        $name:ident $shown:literal: $value:ty, kept as $old:ty, above $general:ty, names $names:ty, admits $admits:pat,
        gives $output:ty = |$exported:pat_param, $cx:pat_param, $within:pat_param| $export:expr, { $($more:tt)* };
    )*) => {$(
        $(#[$doc])*
        pub enum $name {}

        impl Type for $name {
            type Value<'a> = $value;
            type Output<'model> = $output;
            type Old = $old;
            type General = $general;
            type Names<D, Outer> = $names;

            $($more)*

            fn describe() -> meta::Type {
                meta::Type::Named($shown)
            }

            #[allow(unreachable_patterns, clippy::redundant_pattern_matching, reason = "some rows take all or nothing")]
            fn admits(any: &Any<'_>) -> bool {
                matches!(Some(any), $admits)
            }

            #[inline]
            fn export<'a, 'model>($exported: $value, $cx: Cx<'a>, $within: Within<'a, 'model>) -> Try<$output>
            where
                Self: 'model,
            {
                $export
            }
        }
    )*};
}

basic_types! {
    /// OCL's `Boolean`.
    OclBoolean "Boolean": bool, kept as Copied<bool>, above OclAny, names Outer, admits Some(Any::Boolean(_)),
    gives bool = |value, _, _| Ok(value), { simple!(NoMethods); };

    /// OCL's `Integer`.
    OclInteger "Integer": i128, kept as Copied<i128>, above OclReal, names Operations<Self, D, Outer>,
    admits Some(Any::Number(Number::Integer(_))),
    gives i128 = |n, _, _| Ok(n), {  simple!(NoMethods); };

    /// OCL's `Real`.
    OclReal "Real": Number, kept as Copied<Number>, above OclAny, names Operations<Self, D, Outer>,
    admits Some(Any::Number(_)),
    gives f64 = |x, _, _| Ok(x.to_printed_f64()), {
        type Receivers = (Here, AfterReal);

        const IS_REAL: bool = true;
        simple!(NoMethods, with other receivers);
    };

    /// OCL's `String`.
    OclString "String": Text<'a>, kept as Frozen, above OclAny, names Operations<Self, D, Outer>,
    admits Some(Any::String(_)),
    gives Cow<'model, str> = |text, cx, within| Ok(match text {
        Text::Borrowed(text) if !cx.arena.holds_anything() && !cx.state().is_indexed.get() => {
            Cow::Borrowed(within.of_model(text))
        }
        text => Cow::Owned(String::from(&*text)),
    }), {
        const IS_STRING: bool = true;
        simple!(NoMethods);
    };

    /// OCL's `OclAny`, to which every type conforms.
    OclAny "OclAny": Any<'a>, kept as Frozen, above Self, names Outer, admits Some(_),
    gives Dynamic = |any, cx, _| Ok(Dynamic::of(&any, cx)), {
        const NEVER_OBJECTS: bool = false;
        const IS_ANY: bool = true;

        simple!(NoMethods);
    };

    /// OCL's `OclVoid`, the type of `null` and `invalid`, which conforms to every type.
    OclVoid "OclVoid": Never, kept as Copied<Never>, above Self,
    names Operations<OclString, As<D, OclString>, Operations<OclInteger, As<D, OclInteger>, Outer>>, admits None,
    gives Dynamic = |never, _, _| match never {}, { simple!(NoMethods); };

    /// OCL's `OclInvalid`, as a value and in type tests. The literal `invalid` is typed [`OclVoid`].
    OclInvalid "OclInvalid": Never, kept as Copied<Never>, above OclAny, names Outer, admits None,
    gives Dynamic = |never, _, _| match never {}, { simple!(NoMethods); };

    /// OCL's `OclType`, the type of `x.oclType()`.
    OclType "OclType": Rc<meta::Type>, kept as Frozen, above OclAny, names Operations<Self, D, Outer>,
    admits Some(Any::Type(_)),
    gives meta::Type = |ty, _, _| Ok(Rc::unwrap_or_clone(ty)), { simple!(NoMethods); };
}

/// Selects a Real as a `Decimal`. It comes second, so that the library's `round` stays OCL's.
#[cfg(feature = "rust_decimal")]
pub struct AsDecimal;

#[cfg(feature = "rust_decimal")]
type AfterReal = (AsDecimal, End);
#[cfg(not(feature = "rust_decimal"))]
type AfterReal = End;

impl Proper for OclBoolean {}
impl Proper for OclInteger {}
impl Proper for OclReal {}
impl Proper for OclString {}
impl Proper for OclType {}
impl Proper for OclInvalid {}
