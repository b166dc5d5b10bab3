//! OCL's standard library. Each operation is defined here once.
//!
//! An operator or an operation after `->` is a function. If it demands something of its operands'
//! types, it belongs to the trait that words that demand. An operation after `.` is a row in the table
//! of its type, in `numbers`, `strings` or `any`.

mod any;
mod arithmetic;
mod closure;
mod collections;
mod equality;
mod filters;
pub mod formats;
mod iterators;
mod keys;
mod literals;
mod logic;
mod matching;
mod numbers;
mod objects;
mod order;
#[cfg(feature = "regex")]
mod patterns;
pub mod powers;
mod sequences;
mod sets;
mod strings;
mod table;
pub mod undefined;

#[cfg(feature = "regex")]
pub use self::patterns::{CompiledPattern, LiteralPattern};
pub use self::{
    any::{as_source, is_invalid, is_undefined, ocl_as_set, ocl_type, to_string, type_value},
    arithmetic::{Add, Divide, Multiply, Negate, Subtract, Summable},
    closure::{closure, closure_beyond, closure_with_null},
    collections::{
        as_bag, as_ordered_set, as_sequence, as_set, flatten, is_empty, not_empty, size,
    },
    equality::{Equality, invalid_as_null, is_null, null_as_invalid},
    filters::{collect_nested, reject, retype, select, select_by, without_nulls},
    iterators::{
        any, exists, for_all, has_no_duplicates, is_unique, iterate, one, sorted_by,
        sorted_with_null,
    },
    keys::{Tolerant, members, pairs_differ},
    literals::{constants, empty, integer, invalid, null, range, real, string, truth, unlimited},
    logic::{Junction, condition, not, xor},
    matching::{matching, matching_in_scope},
    numbers::{div, modulo, rounding},
    objects::instances_like,
    order::{Extremes, Ordered},
    sequences::OrderedCollection,
    sets::{CollectionArgument, including},
    strings::of_strings,
};
