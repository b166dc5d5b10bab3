#![allow(unused)]
include!("../shop.rs");

fn property(shop: &Shop) {
    let _ = ocl!(self = shop; self.nmae);
}

fn bare_property(shop: &Shop) {
    let _ = ocl!(self = shop; minStok > 0);
}

fn property_under_an_iterator(shop: &Shop) {
    let _ = ocl!(self = shop; items->forAll(prise > 0));
}

fn collection_operation(shop: &Shop) {
    let _ = ocl!(self = shop; items->slect(price > 0));
}

fn rust_len_after_an_arrow(shop: &Shop) {
    let _ = ocl!(self = shop; items->len());
}

fn rust_len_after_a_dot(shop: &Shop) {
    let _ = ocl!(self = shop; name.len());
}

fn string_operation(shop: &Shop) {
    let _ = ocl!(self = shop; name.toUpperCse());
}

fn query(shop: &Shop) {
    let _ = ocl!(self = shop; self.discountd(1));
}

fn arrow_for_a_dot(shop: &Shop) {
    let _ = ocl!(self = shop; name->toUpperCase());
}

fn arrow_before_a_property(shop: &Shop) {
    let _ = ocl!(self = shop; items->price);
}

fn dot_for_an_arrow(shop: &Shop) {
    let _ = ocl!(self = shop; items.isEmpty());
}

fn dot_for_an_arrow_with_size(shop: &Shop) {
    let _ = ocl!(self = shop; items.size());
}

fn literal(shop: &Shop) {
    let _ = ocl!(self = shop; items->exists(kind = #toy));
}

fn qualified_literal(shop: &Shop) {
    let _ = ocl!(self = shop; items->exists(kind = Kind::Toy));
}

fn class(shop: &Shop) {
    let _ = ocl!(self = shop; Itme.allInstances());
}

fn local_that_is_not_bound(shop: &Shop) {
    let _ = ocl!(shop; shop.minStock > limit);
}

fn local_that_is_not_bound_with_self(shop: &Shop) {
    let _ = ocl!(self = shop; minStock > limit);
}

fn no_self(shop: &Shop) {
    let _ = ocl!(shop; self.name);
}

fn iterator_for_a_collection(shop: &Shop) {
    let items = shop.items.iter();
    let _ = ocl!(items; items->size());
}

fn main() {}
