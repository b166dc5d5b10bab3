#![allow(unused)]
include!("../shop.rs");

fn order(shop: &Shop) {
    let _ = ocl!(self = shop; name > 3);
}

fn equality(shop: &Shop) {
    let _ = ocl!(self = shop; minStock = "five");
}

fn sum_of_strings(shop: &Shop) {
    let _ = ocl!(self = shop; items.name->sum());
}

fn addition(shop: &Shop) {
    let _ = ocl!(self = shop; name + 1);
}

fn body_is_no_boolean(shop: &Shop) {
    let _ = ocl!(self = shop; items->select(price));
}

fn condition_is_no_boolean(shop: &Shop) {
    let _ = ocl!(self = shop; if minStock then 1 else 2 endif);
}

fn collection_for_a_number(shop: &Shop) {
    let _ = ocl!(self = shop; items.price > 0);
}

fn element_of_another_type(shop: &Shop) {
    let _ = ocl!(self = shop; tags->includes(1));
}

fn element_for_a_collection(shop: &Shop) {
    let _ = ocl!(self = shop; tags->includesAll("x"));
}

fn first_of_a_set(shop: &Shop) {
    let _ = ocl!(self = shop; tags->first());
}

fn declared_type(shop: &Shop) {
    let _ = ocl!(self = shop; let n : Integer = name in n);
}

fn iterator_type(shop: &Shop) {
    let _ = ocl!(self = shop; items->forAll(item : Shop | true));
}

fn too_few_arguments(shop: &Shop) {
    let _ = ocl!(self = shop; items->at());
}

fn too_few_for_a_string(shop: &Shop) {
    let _ = ocl!(self = shop; name.substring(1));
}

fn too_many_for_a_query(shop: &Shop) {
    let _ = ocl!(self = shop; self.discounted(1, 2));
}

fn argument_of_a_query(shop: &Shop) {
    let _ = ocl!(self = shop; self.discounted("x"));
}

fn argument_of_a_string_operation(shop: &Shop) {
    let _ = ocl!(self = shop; name.concat(1));
}

fn index_into_a_sequence(shop: &Shop) {
    let _ = ocl!(self = shop; items[0]);
}

fn key_of_another_type(shop: &Shop) {
    let _ = ocl!(self = shop; rates[3]);
}

fn all_integers(shop: &Shop) {
    let _ = ocl!(Integer.allInstances());
}

fn bad_pattern(shop: &Shop) {
    let _ = ocl!(self = shop; name.matches("("));
}

fn pre_in_a_query(shop: &Shop) {
    let _ = ocl!(self = shop; minStock@pre);
}

fn kinds_differ(shop: &Shop) {
    let _ = ocl!(self = shop; tags = items.name);
}

fn main() {}
