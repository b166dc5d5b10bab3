//! The three places in which the dialects differ.

use ocl_runtime::prelude::*;

use crate::tables::{Operand, Predicate, Undefined};

#[test]
fn equality_with_an_undefined_side() {
    let operands = [Operand::new(Some(1)), Undefined::Null.operand(), Undefined::Invalid.operand()];
    let table = |equal: &Predicate<i64>| {
        let symbol = |a, b| equal(a, b).defined().map_or('?', |it| if it { 'T' } else { 'F' });
        operands.each_ref().map(|a| operands.iter().map(|b| symbol(a, b)).collect::<String>())
    };
    assert_eq!(table(&|a, b| ocl!(a, b; a = b)), ["TF?", "FT?", "???"]);
    assert_eq!(table(&|a, b| ocl!(a, b, dialect = "1.3"; a = b)), ["T??", "???", "???"]);
    assert_eq!(table(&|a, b| ocl!(a, b, dialect = "1.3"; a <> b)), ["F??", "???", "???"]);
    assert_eq!(table(&|a, b| ocl!(a, b, dialect = "amsterdam"; a = b)), ["TFF", "FTT", "FTT"]);
    assert_eq!(table(&|a, b| ocl!(a, b, dialect = "amsterdam"; a == b)), ["T??", "???", "???"]);
}

#[test]
fn nested_literals() {
    table! { [] "Set{Set{1, 2}, Set{2}}" => "Set{Set{1, 2}, Set{2}}"; }
    table! { [dialect = "1.3"] "Set{ Set{1, 2}, Set{3, 4}, Set{5, 6} }" => "Set{1, 2, 3, 4, 5, 6}"; }
    table! { [dialect = "amsterdam"] "Sequence{3, Set{2, 1}}->including(4)" => "Sequence{3, 1, 2, 4}"; }
}

#[test]
fn logical_operators_share_one_level() {
    table! { [dialect = "1.3"] "true or false and false" => "false"; }
    table! { [dialect = "amsterdam"] "true xor true or true" => "true"; }
}

#[derive(OclModel)]
#[ocl(dialect = "1.3")]
enum Reading {
    #[invariant(a = b)]
    Strict { a: Option<u8>, b: Option<u8> },
    #[ocl(dialect = "2.4")]
    #[invariant(a = b)]
    Lenient { a: Option<u8>, b: Option<u8> },
}

#[test]
fn a_variant_has_the_dialect_of_its_enum_or_its_own() {
    assert!(!Reading::Strict { a: None, b: None }.is_valid());
    assert!(Reading::Lenient { a: None, b: None }.is_valid());
    assert!(!Reading::Lenient { a: None, b: Some(1) }.is_valid());
}
