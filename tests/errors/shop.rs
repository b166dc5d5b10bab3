// The model that the mistakes are about.
use ocl_runtime::prelude::*;

#[derive(OclModel)]
enum Kind {
    Tool,
    Refill,
}

#[derive(OclModel)]
struct Item {
    name: String,
    price: u32,
    kind: Kind,
}

#[derive(OclModel)]
struct Shop {
    name: String,
    min_stock: u8,
    items: Vec<Item>,
    tags: std::collections::BTreeSet<String>,
    rates: std::collections::BTreeMap<String, u32>,
}

impl Shop {
    fn discounted(&self, price: u32) -> u32 {
        price / 2
    }
}
