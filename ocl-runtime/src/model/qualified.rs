//! Qualified associations: a map's keys, and the lookup with `[…]`.

use crate::{
    context::Cx,
    expr::{Expr, Stored, TypeOf, part, tuple},
    outcome::nullable,
    types::{
        OclSet, OclTuple, Part, Type, Val,
        compare::Comparable,
        tuple::{Pair, part_names},
    },
    value::Element,
};

/// The value of a field that is a map.
#[diagnostic::on_unimplemented(
    message = "OCL type error: this is not a qualified association",
    label = "only a map has keys and takes `[…]`",
    note = "an element of a sequence is `->at(n)`, counted from 1"
)]
pub trait Keyed<'a>: Expr<'a> {
    type Key: Type;
    type Value: Stored<'a>;

    fn keys(self, cx: Cx<'a>) -> Val<'a, OclSet<Self::Key>>;

    /// The entries as pairs, which is how a postcondition keeps a map.
    fn entries(self, cx: Cx<'a>) -> Val<'a, OclSet<Pair<Self::Key, TypeOf<'a, Self::Value>>>>;

    fn get(self, key: Element<'a>, cx: Cx<'a>) -> Self::Value;
}

/// The qualifiers in `[…]` as one key: a value, or a Rust tuple of several.
pub trait Qualifiers<'a> {
    type Key: Expr<'a>;

    fn key(self, cx: Cx<'a>) -> Self::Key;
}

impl<'a, A: Expr<'a>> Qualifiers<'a> for (A, ()) {
    type Key = A;

    #[inline]
    fn key(self, _: Cx<'a>) -> A {
        self.0
    }
}

macro_rules! qualifiers {
    (@list) => { () };
    (@list $first:tt $($rest:tt)*) => { ($first, qualifiers!(@list $($rest)*)) };
    (@parts) => { () };
    (@parts $name:ident $T:ident $($rest:ident)*) => { (Part<part_names::$name, $T::Type>, qualifiers!(@parts $($rest)*)) };
    ($(($($name:ident $T:ident),+))*) => {$(
        impl<'a, $($T: Expr<'a>),+> Qualifiers<'a> for qualifiers!(@list $($T)+) {
            type Key = Val<'a, OclTuple<qualifiers!(@parts $($name $T)+)>>;

            #[allow(clippy::just_underscores_and_digits, reason = "they are the names of the parts")]
            fn key(self, cx: Cx<'a>) -> Self::Key {
                let qualifiers!(@list $($name)+) = self;
                $(let $name = part::<part_names::$name, _>($name);)+
                tuple(qualifiers!(@list $($name)+), cx)
            }
        }
    )*};
}

qualifiers!((_0 A, _1 B) (_0 A, _1 B, _2 C) (_0 A, _1 B, _2 C, _3 D));

/// A map that takes the qualifiers `Q`.
#[diagnostic::on_unimplemented(
    message = "OCL type error: `[…]` needs a map, and a key of its key type",
    label = "an element of a sequence is `->at(n)`, counted from 1"
)]
pub trait Qualified<'a, Q> {
    type Out: Expr<'a>;

    fn at(self, qualifiers: Q, cx: Cx<'a>) -> Self::Out;
}

#[diagnostic::do_not_recommend]
impl<'a, M: Keyed<'a, Key: Comparable<TypeOf<'a, Q::Key>>>, Q: Qualifiers<'a>> Qualified<'a, Q>
    for M
{
    type Out = M::Value;

    #[inline]
    fn at(self, qualifiers: Q, cx: Cx<'a>) -> M::Value {
        match nullable(qualifiers.key(cx).val(cx).into_any()) {
            Ok(key) => self.get(key, cx),
            Err(reason) => Stored::lacking(reason.into()),
        }
    }
}

/// The qualifiers as one value, to compare with the keys in `entries`.
pub fn qualifiers<'a, Q: Qualifiers<'a>>(qualifiers: Q, cx: Cx<'a>) -> Q::Key {
    qualifiers.key(cx)
}
