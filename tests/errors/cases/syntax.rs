#![allow(unused)]
include!("../shop.rs");

fn double_equals(shop: &Shop) {
    let _ = ocl!(self = shop; minStock == 1);
}

fn not_equals(shop: &Shop) {
    let _ = ocl!(self = shop; minStock != 1);
}

fn double_ampersand(shop: &Shop) {
    let _ = ocl!(self = shop; minStock > 1 && minStock < 5);
}

fn exclamation_mark(shop: &Shop) {
    let _ = ocl!(self = shop; !(minStock > 1));
}

fn missing_endif(shop: &Shop) {
    let _ = ocl!(self = shop; if minStock > 1 then 1 else 2);
}

fn missing_else(shop: &Shop) {
    let _ = ocl!(self = shop; if minStock > 1 then true endif);
}

fn rust_closure(shop: &Shop) {
    let _ = ocl!(self = shop; items->forAll(|item| item.price > 0));
}

fn ocl_comment_in_tokens(shop: &Shop) {
    let _ = ocl!(self = shop; minStock > 1 -- why);
}

fn unfinished(shop: &Shop) {
    let _ = ocl!(self = shop; minStock >);
}

fn dot_before_an_iterator(shop: &Shop) {
    let _ = ocl!(self = shop; items.forAll(item | item.price > 0));
}

fn iterate_without_accumulator(shop: &Shop) {
    let _ = ocl!(self = shop; items->iterate(item | item.price));
}

fn unclosed_string(shop: &Shop) {
    let _ = ocl!(self = shop; "name <> 'x");
}

fn typographic_quotes(shop: &Shop) {
    let _ = ocl!(self = shop; "name <> ‘x’");
}

fn binding_without_a_name(shop: &Shop) {
    let _ = ocl!(&shop; 1);
}

fn null_in_the_old_dialect(shop: &Shop) {
    let _ = ocl!(dialect = "1.3"; 1 = null);
}

fn nested_too_deeply() {
    let _ = ocl!(Set{Set{Set{Set{Set{Set{Set{Set{Set{Set{Set{Set{Set{Set{Set{Set{Set{1}}}}}}}}}}}}}}}}});
}

fn main() {}
