//! The table of library operations: how each is spelt, and how its function in the runtime is called.

use crate::names::same_word;

/// An operator, or an operation after `->`.
#[derive(Debug, PartialEq, Eq)]
pub struct Operation {
    pub name: &'static str,
    pub function: &'static str,
    /// One letter for each operand, the source first: `v` any value, `b` a Boolean, `i` an Integer,
    /// `e` an element and `c` a collection whose type is joined with that of the source's elements.
    /// A final `x` passes the context.
    pub signature: &'static str,
    pub traits: u8,
}

/// The result is a Boolean, which its operands explain.
pub const PREDICATE: u8 = 1;
/// It compares its operands, or keeps them in a collection.
pub const IDENTITY: u8 = 2;
/// An operator on single values, so a snapshot of its operands is as small as one of its result.
pub const SCALAR: u8 = 4;

impl Operation {
    pub fn is(&self, wanted: u8) -> bool {
        self.traits & wanted != 0
    }

    pub fn arguments(&self) -> usize {
        self.signature.trim_end_matches('x').len() - 1
    }
}

const fn row(
    name: &'static str,
    function: &'static str,
    signature: &'static str,
    traits: u8,
) -> Operation {
    Operation { name, function, signature, traits }
}

pub static ARROW: &[Operation] = &[
    row("size", "size", "v", 0),
    row("isEmpty", "is_empty", "v", PREDICATE),
    row("notEmpty", "not_empty", "v", PREDICATE),
    row("includes", "includes", "vv", PREDICATE | IDENTITY),
    row("excludes", "excludes", "vv", PREDICATE | IDENTITY),
    row("count", "count", "vv", IDENTITY),
    row("includesAll", "includes_all", "vv", PREDICATE | IDENTITY),
    row("excludesAll", "excludes_all", "vv", PREDICATE | IDENTITY),
    row("sum", "sum", "vx", 0),
    row("min", "min", "v", 0),
    row("max", "max", "v", 0),
    row("product", "product", "vv", 0),
    row("including", "including", "ve", IDENTITY),
    row("excluding", "excluding", "vv", IDENTITY),
    row("includingAll", "including_all", "vc", IDENTITY),
    row("excludingAll", "excluding_all", "vv", IDENTITY),
    row("union", "union", "vc", IDENTITY),
    row("intersection", "intersection", "vv", IDENTITY),
    row("symmetricDifference", "symmetric_difference", "vc", IDENTITY),
    row("flatten", "flatten", "v", 0),
    row("asSet", "as_set", "v", 0),
    row("asBag", "as_bag", "v", 0),
    row("asSequence", "as_sequence", "v", 0),
    row("asOrderedSet", "as_ordered_set", "v", 0),
    row("append", "append", "ve", IDENTITY),
    row("prepend", "prepend", "ve", IDENTITY),
    row("appendAll", "append_all", "vc", IDENTITY),
    row("prependAll", "prepend_all", "vc", IDENTITY),
    row("insertAt", "insert_at", "vie", IDENTITY),
    row("at", "at", "vi", 0),
    row("first", "first", "v", 0),
    row("last", "last", "v", 0),
    row("indexOf", "index_of", "vv", IDENTITY),
    row("reverse", "reverse", "v", 0),
    row("subSequence", "sub_sequence", "vii", 0),
    row("subOrderedSet", "sub_sequence", "vii", 0),
    row("keys", "keys", "v", 0),
    row("toString", "to_string", "v", 0),
];

/// The operations of every value. The predicates take even a collection as a whole after `.`.
pub static OF_ANY_VALUE: &[Operation] = &[
    row("oclIsUndefined", "is_undefined", "v", PREDICATE),
    row("oclIsInvalid", "is_invalid", "v", PREDICATE),
    row("oclAsSet", "ocl_as_set", "v", 0),
];

macro_rules! operations {
    ($($constant:ident = $row:expr;)*) => {
        $(pub static $constant: Operation = $row;)*
    };
}

operations! {
    ADD = row("+", "add", "vvx", SCALAR);
    SUBTRACT = row("-", "subtract", "vvx", SCALAR);
    MULTIPLY = row("*", "multiply", "vvx", SCALAR);
    DIVIDE = row("/", "divide", "vvx", SCALAR);
    DIV = row("div", "div", "ii", SCALAR);
    MOD = row("mod", "modulo", "ii", SCALAR);
    NEGATE = row("-", "negate", "v", SCALAR);
    LESS = row("<", "less", "vv", SCALAR | PREDICATE);
    GREATER = row(">", "greater", "vv", SCALAR | PREDICATE);
    LESS_OR_EQUAL = row("<=", "less_or_equal", "vv", SCALAR | PREDICATE);
    GREATER_OR_EQUAL = row(">=", "greater_or_equal", "vv", SCALAR | PREDICATE);
    EQUAL = row("=", "equal", "vv", SCALAR | PREDICATE | IDENTITY);
    NOT_EQUAL = row("<>", "not_equal", "vv", SCALAR | PREDICATE | IDENTITY);
    NOT = row("not", "not", "b", SCALAR | PREDICATE);
    XOR = row("xor", "xor", "bb", SCALAR | PREDICATE);
    IS_NULL = row("= null", "is_null", "v", PREDICATE);
    NULL_AS_INVALID = row("=", "null_as_invalid", "v", SCALAR | PREDICATE);
    INVALID_AS_NULL = row("=", "invalid_as_null", "v", SCALAR | PREDICATE);
    WITHOUT_NULLS = row("?->", "without_nulls", "v", 0);
    AS_SOURCE = row("->", "as_source", "v", 0);
    KEEP = row("->", "keep", "v", 0);
    OCL_TYPE = row("oclType", "ocl_type", "v", 0);
    ENTRIES = row("[…]", "entries", "v", 0);
    AT_MOST_ONE = row("[…]", "at_most_one", "v", 0);
    IS_NEW = row("oclIsNew", "is_new", "v", 0);
    FOLLOWED = row("@pre", "followed", "v", 0);
    FIRST_CAPTURED = row("@pre", "first_captured", "vv", 0);
}

pub fn find<'t>(table: &'t [Operation], name: &str) -> Option<&'t Operation> {
    table.iter().find(|operation| same_word(operation.name, name))
}

/// A row of `ARROW` that lowering itself uses.
pub fn arrow(name: &str) -> &'static Operation {
    find(ARROW, name).unwrap_or(&ARROW[0])
}

#[derive(Debug, PartialEq, Eq)]
pub struct Iterator {
    pub name: &'static str,
    pub function: &'static str,
    pub kind: IteratorKind,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum IteratorKind {
    /// Gives a Boolean that one element can decide, and explains itself with that element.
    Deciding,
    /// Gives a collection that is computed as it is consumed, so it owns its body.
    Lazy,
    Eager,
}

macro_rules! iterators {
    ($($constant:ident $name:literal $function:literal $kind:ident;)*) => {
        $(pub static $constant: Iterator = Iterator { name: $name, function: $function, kind: IteratorKind::$kind };)*
        pub static ITERATORS: &[&Iterator] = &[$(&$constant),*];
    };
}

iterators! {
    SELECT "select" "select" Lazy;
    REJECT "reject" "reject" Lazy;
    COLLECT "collect" "collect" Lazy;
    COLLECT_NESTED "collectNested" "collect_nested" Lazy;
    FOR_ALL "forAll" "for_all" Deciding;
    EXISTS "exists" "exists" Deciding;
    IS_UNIQUE "isUnique" "is_unique" Deciding;
    ONE "one" "one" Eager;
    ANY "any" "any" Eager;
    SORTED_BY "sortedBy" "sorted_by" Eager;
    CLOSURE "closure" "closure" Eager;
}

/// Gives the elements another type, in the same kind of collection.
pub static RETYPE: Iterator =
    Iterator { name: "selectByKind", function: "retype", kind: IteratorKind::Lazy };

/// The operations of numbers, strings and types. The runtime's tables resolve them; knowing their
/// names only makes calls cheaper to compile, and errors more helpful.
pub static DOT: &[&str] = &[
    "abs",
    "floor",
    "round",
    "max",
    "min",
    "div",
    "mod",
    "size",
    "concat",
    "substring",
    "at",
    "characters",
    "toInteger",
    "toReal",
    "toBoolean",
    "toUpperCase",
    "toUpper",
    "toLowerCase",
    "toLower",
    "indexOf",
    "lastIndexOf",
    "equalsIgnoreCase",
    "startsWith",
    "endsWith",
    "trim",
    "substituteAll",
    "substituteFirst",
    "matches",
    "replaceAll",
    "replaceFirst",
    "toString",
    "isDefined",
    "isUndefined",
];

pub static OF_TYPES: &[&str] = &[
    "allInstances",
    "name",
    "attributes",
    "associationEnds",
    "operations",
    "supertypes",
    "allSupertypes",
];

/// What Rust programmers write after `->`, and what OCL calls it.
pub static RUST_SPELLINGS: &[(&str, &str)] = &[
    ("len", "size"),
    ("length", "size"),
    ("contains", "includes"),
    ("all", "forAll"),
    ("forEach", "forAll"),
    ("filter", "select"),
    ("map", "collect"),
    ("find", "any"),
    ("fold", "iterate"),
    ("get", "at"),
    ("push", "append"),
    ("isNotEmpty", "notEmpty"),
];
