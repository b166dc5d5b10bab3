//! Putting the items of a hash table in order, so that a report is the same in every run.

use alloc::vec::Vec;
use core::cmp::Ordering;

use crate::{
    context::Cx,
    outcome::Res,
    value::{Any, Element, Instance, order_elements, sort},
};

/// The positions of `keys` in the order of their values, so that what is said of a hash table is the
/// same in every run.
#[cold]
pub(super) fn in_order<'a>(keys: impl Iterator<Item = Res<Any<'a>>>, cx: Cx<'a>) -> Vec<usize> {
    let keys: Vec<_> = keys.map(Result::ok).collect();
    sort(keys.len(), &|a, b| order_by_content(&keys[a], &keys[b], 3, cx))
}

/// As `order_elements`, but objects that it cannot tell apart go by their fields, so many levels deep.
fn order_by_content<'a>(a: &Element<'a>, b: &Element<'a>, levels: u8, cx: Cx<'a>) -> Ordering {
    let mut order = order_elements(a, b, cx);
    if let (Some(Any::Object(a)), Some(Any::Object(b)), Ordering::Equal, 1..) =
        (a, b, order, levels)
    {
        order = a.class().name().cmp(b.class().name());
        a.class().all_fields(&mut |class, index| {
            let field = |object: &Instance<'a>| object.field(class, index, cx).ok();
            order = order.then_with(|| order_by_content(&field(a), &field(b), levels - 1, cx));
            order.is_eq()
        });
    }
    order
}

/// The items of a hash table: as they come, or for an explanation `in_order`.
pub(super) enum Items<I: Iterator> {
    Stored(I),
    Sorted(Vec<I::Item>),
}

impl<I: Iterator<Item: Copy>> Items<I> {
    #[cold]
    pub(super) fn sorted<'a>(items: I, key: impl Fn(I::Item) -> Res<Any<'a>>, cx: Cx<'a>) -> Self {
        let items: Vec<_> = items.collect();
        Self::Sorted(
            in_order(items.iter().map(|item| key(*item)), cx)
                .into_iter()
                .rev()
                .map(|at| items[at])
                .collect(),
        )
    }

    #[inline]
    pub(super) fn next(&mut self) -> Option<I::Item> {
        match self {
            Self::Stored(items) => items.next(),
            Self::Sorted(reversed) => reversed.pop(),
        }
    }
}
