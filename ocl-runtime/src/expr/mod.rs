//! Expressions: what generated code builds, and how the names in it are resolved.

mod arguments;
mod convert;
mod expression;
mod feature;
mod hoist;
mod lookup;
mod navigate;
mod noting;
mod tuple;
mod val;

pub(crate) use self::expression::kept_as_value;
pub use self::{
    arguments::{Parameters, Pass, let_function},
    convert::{
        Branch, Types, as_type, casting, coercion, coercion_to, has_kind, has_type, is_kind_of,
        is_type_of, named_types, rust_type_and, rust_types_of, static_type, taken, type_and,
        type_beside, type_of, types_of, unify_branches, unify_element, unify_elements,
    },
    expression::{
        AnyElements, ElementOf, Expr, KindOf, LeafOf, Of, Stored, TypeOf, Verdict,
        empty_if_allowed, keep, nth_by_visiting, released, val,
    },
    feature::{Feature, Select, Selection, read},
    hoist::{Hoisted, Holder, once, once_per_scope, read_once, variant_of, watched},
    lookup::{
        AnyValue, Entry, Marker, Operands, aliases_or, element_type, exactly_in_scope_or, in_scope,
        in_scope_or, leaf_type, only_property, own_properties, prefer, properties, scope_types,
    },
    navigate::{Body, collect, each_leaf, for_each_of, navigate, navigate_safely},
    noting::{
        before_own, message_value, note, note_own, note_undefined, note_undefined_result,
        noted_result, witness,
    },
    tuple::{part, tuple},
};
