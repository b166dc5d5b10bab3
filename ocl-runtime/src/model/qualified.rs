//! Qualified associations: a map's keys, and the lookup with `[…]`.

use crate::{
    context::Cx,
    expr::{Expr, Stored, TypeOf},
    outcome::nullable,
    types::{OclSet, Type, Val, compare::Comparable, tuple::Pair},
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

/// A map that takes the key `K`.
#[diagnostic::on_unimplemented(
    message = "OCL type error: `[…]` needs a map, and a key of its key type",
    label = "an element of a sequence is `->at(n)`, counted from 1"
)]
pub trait Qualified<'a, K> {
    type Out: Expr<'a>;

    fn at(self, key: K, cx: Cx<'a>) -> Self::Out;
}

#[diagnostic::do_not_recommend]
impl<'a, M: Keyed<'a, Key: Comparable<K::Type>>, K: Expr<'a>> Qualified<'a, K> for M {
    type Out = M::Value;

    #[inline]
    fn at(self, key: K, cx: Cx<'a>) -> M::Value {
        match nullable(key.val(cx).into_any()) {
            Ok(key) => self.get(key, cx),
            Err(reason) => Stored::lacking(reason.into()),
        }
    }
}
