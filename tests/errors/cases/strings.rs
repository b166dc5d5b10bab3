#![allow(unused)]
include!("../shop.rs");

fn order(shop: &Shop) {
    let _ = ocl!(self = shop; "minStock > 0 and name > 3");
}

fn property(shop: &Shop) {
    let _ = ocl!(self = shop; "self.nmae <> ''");
}

fn literal(shop: &Shop) {
    let _ = ocl!(self = shop; "items->exists(kind = #toy)");
}

fn body_is_no_boolean(shop: &Shop) {
    let _ = ocl!(self = shop; "items->select(i | i.price + 1)->size()");
}

fn operation(shop: &Shop) {
    let _ = ocl!(self = shop; "name.lenght() > 0");
}

fn arguments(shop: &Shop) {
    let _ = ocl!(self = shop; "name.substring('a', 2) <> ''");
}

fn first_of_a_set(shop: &Shop) {
    let _ = ocl!(self = shop; "tags->first().size()");
}

fn declared_type(shop: &Shop) {
    let _ = ocl!(self = shop; "let n : Integer = name in n + 1");
}

fn main() {}
