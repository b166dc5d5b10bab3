//! Rust methods as queries.

use std::{
    borrow::Cow,
    cell::{Ref, RefCell},
    collections::{BTreeSet, HashMap},
    rc::Rc,
    sync::Mutex,
    time::Duration,
};

use ocl_runtime::{Reason, prelude::*};

use crate::{breaks, prints};

#[derive(OclModel, Clone, Copy, PartialEq)]
enum Size {
    Small,
    Large,
}

#[derive(OclModel)]
#[ocl(transparent)]
struct Cents(u32);

#[derive(OclModel, Clone, Debug, PartialEq)]
struct Item {
    price: u32,
}

#[derive(OclModel)]
struct Shop {
    name: String,
    items: Vec<Item>,
    log: RefCell<Vec<u8>>,
}

fn shop() -> Shop {
    Shop {
        name: "Corner".into(),
        items: vec![Item { price: 5 }, Item { price: 20 }],
        log: vec![1, 2].into(),
    }
}

impl Shop {
    fn numbers(&self, a: u8, b: &i64, c: f32, d: f64, on: bool) -> f64 {
        if on { f64::from(a) + *b as f64 + f64::from(c) + d } else { 0.0 }
    }
    fn texts(&self, a: &str, b: String, c: char, d: Cow<'_, str>) -> String {
        format!("{a}{b}{c}{d}")
    }
    fn optional(&self, n: Option<u8>, item: Option<&Item>) -> u32 {
        n.map_or(100, u32::from) + item.map_or(0, |item| item.price)
    }
    fn lists(&self, a: &[u8], b: Vec<String>, c: &[&Item], d: &BTreeSet<u8>) -> usize {
        a.len() + b.len() + c.len() + d.len()
    }
    fn objects(&self, a: &Item, b: Item) -> u32 {
        a.price + b.price
    }
    fn others(&self, a: Size, b: &Size, c: Cents, d: &Cents, e: Duration) -> u64 {
        u64::from(a == *b) + u64::from(c.0 + d.0) + e.as_secs()
    }

    fn title(&self) -> &str {
        &self.name
    }
    fn all(&self) -> &[Item] {
        &self.items
    }
    fn dearer_than(&self, price: u32) -> Vec<&Item> {
        self.items.iter().filter(|item| item.price > price).collect()
    }
    fn find(&self, price: u32) -> Option<&Item> {
        self.items.iter().find(|item| item.price == price)
    }
    fn sample(&self) -> Item {
        Item { price: 1 }
    }
    fn shared(&self) -> Rc<Item> {
        Rc::new(Item { price: 2 })
    }
    fn entries(&self) -> Ref<'_, Vec<u8>> {
        self.log.borrow()
    }
    fn summary(&self) -> (Size, Cents) {
        (Size::Large, Cents(3))
    }
    fn counts(&self) -> HashMap<u8, u8> {
        [(1, 4)].into()
    }
    fn parsed(&self, text: &str) -> Result<u8, std::num::ParseIntError> {
        text.parse()
    }
    fn price_at(&self, index: usize) -> u32 {
        self.items[index].price
    }
}

#[test]
fn arguments_become_the_types_of_the_parameters() {
    let (shop, wait, size) = (shop(), Duration::from_secs(100), Size::Small);
    prints(ocl!(self = &shop; numbers(1, -2, 0.5, 4, true)), "3.5");
    prints(ocl!(self = &shop; texts(name, "-", "x", name.toUpperCase())), "'Corner-xCORNER'");
    prints(ocl!(self = &shop; optional(null, items->first()) + optional(1, null)), "106");
    prints(ocl!(self = &shop; lists(Sequence{1..3}, Set{"a"}, items, Bag{1, 1})), "7");
    prints(ocl!(self = &shop; objects(items->first(), items->last())), "25");
    prints(ocl!(self = &shop, wait, size; others(#small, size, 10, 20, wait)), "131");
}

#[test]
fn results_are_read_as_fields_are() {
    let shop = shop();
    prints(
        ocl!(self = &shop; Sequence{title().size(), all().price->sum(), sample().price, shared().price, entries()->sum(), summary()._1, counts()->sum(), parsed("7")}),
        "Sequence{6, 25, 1, 2, 3, 3, 4, 7}",
    );
    prints(
        ocl!(self = &shop; find(20) = items->last() and find(0) = null and find(0)->isEmpty()),
        "true",
    );
    let dear = ocl!(self = &shop; dearerThan(10)).defined().unwrap();
    assert!(dear.iter().eq([&&shop.items[1]]));
}

#[test]
fn a_query_that_cannot_answer_is_invalid() {
    let shop = shop();
    let price_at = |index: Option<i32>| ocl!(self = &shop, index; priceAt(index));
    assert_eq!(price_at(Some(1)), Value::Defined(20));
    assert_eq!(price_at(Some(2)), Value::Invalid(Reason::QueryFailed));
    assert_eq!(price_at(Some(-1)), Value::Invalid(Reason::BadArgument));
    assert_eq!(price_at(None), Value::Invalid(Reason::NullOperand));
    assert_eq!(ocl!(self = &shop; parsed("x")), Value::Invalid(Reason::QueryFailed));
}

#[test]
fn trait_methods_getters_and_library_names() {
    trait Priced {
        fn gross(&self) -> u32;
    }
    impl Priced for Item {
        fn gross(&self) -> u32 {
            self.price * 2
        }
    }

    #[derive(OclModel)]
    struct Crate {
        items: Vec<Item>,
        limit: u32,
    }
    impl Crate {
        fn size(&self) -> u8 {
            9
        }
        fn limit(&self) -> u32 {
            self.limit + 10
        }
    }

    let full = Crate { items: shop().items, limit: 1 };
    prints(
        ocl!(self = &full; Sequence{self.size(), self->size(), limit, limit(), items->select(gross() > limit())->size()}),
        "Sequence{9, 1, 1, 11, 1}",
    );
}

#[test]
fn a_query_may_take_a_lock_that_the_invariant_also_reads() {
    #[derive(OclModel)]
    #[invariant(agrees: counts->sum() = total() and total() < 5)]
    struct Tally {
        counts: Mutex<Vec<u8>>,
    }
    impl Tally {
        fn total(&self) -> u8 {
            self.counts.try_lock().unwrap().iter().sum()
        }
    }

    breaks(&Tally { counts: vec![1, 2].into() }, &[]);
    let report = Tally { counts: vec![3, 2].into() }.validate().unwrap_err();
    assert_eq!(report.violations()[0].truth(), Truth::False);
}
