//! The table of library operations: how each is spelt, and how its function in the runtime is called.

use crate::names::same_word;

/// An operator, or an operation after `->`.
#[derive(Debug, PartialEq, Eq)]
pub struct Operation {
    pub name: &'static str,
    /// The path of its function in the runtime.
    pub path: &'static str,
    /// One letter for each operand, the source first.
    ///
    /// | Letter | Operand |
    /// |---|---|
    /// | `v` | Any value |
    /// | `b`, `i`, `s` | A Boolean, an Integer, a String |
    /// | `x`, `y` | An element, or a collection of them, to compare with those of the source |
    /// | `e`, `c` | The same to add to those of the source, so that all get a common type |
    pub signature: &'static str,
    pub traits: u8,
}

/// The result is a Boolean, which its operands explain.
pub const PREDICATE: u8 = 1;
/// It compares its operands, or keeps them in a collection.
pub const IDENTITY: u8 = 2;
/// An operator on single values, so a snapshot of its operands is as small as one of its result.
pub const SCALAR: u8 = 4;
/// It follows a dot, and its source is known to be a String.
pub const OF_STRING: u8 = 8;
/// The result is a String.
pub const GIVES_STRING: u8 = 16;

impl Operation {
    pub fn is(&self, wanted: u8) -> bool {
        self.traits & wanted != 0
    }

    /// Whether it only gives its operand the one undefined value of USE. `AS_COMPARED` marks the
    /// sides of USE's `=` too, which is not exact for Reals.
    pub fn softens(&self) -> bool {
        *self == AS_UNDEFINED || *self == AS_COMPARED
    }

    pub fn arguments(&self) -> usize {
        self.signature.len() - 1
    }

    /// The last name in its `path`.
    pub fn function(&self) -> &'static str {
        self.path.rsplit("::").next().unwrap_or(self.path)
    }
}

const fn row(
    name: &'static str,
    path: &'static str,
    signature: &'static str,
    traits: u8,
) -> Operation {
    Operation { name, path, signature, traits }
}

pub static ARROW: &[Operation] = &[
    row("size", "size", "v", 0),
    row("isEmpty", "is_empty", "v", PREDICATE),
    row("notEmpty", "not_empty", "v", PREDICATE),
    row("includes", "Equality::includes", "vx", PREDICATE | IDENTITY),
    row("excludes", "Equality::excludes", "vx", PREDICATE | IDENTITY),
    row("count", "Equality::count", "vx", IDENTITY),
    row("includesAll", "Equality::includes_all", "vy", PREDICATE | IDENTITY),
    row("excludesAll", "Equality::excludes_all", "vy", PREDICATE | IDENTITY),
    row("sum", "Summable::sum", "v", 0),
    row("min", "Extremes::min", "v", 0),
    row("max", "Extremes::max", "v", 0),
    row("product", "CollectionArgument::product", "vv", 0),
    row("including", "including", "ve", IDENTITY),
    row("excluding", "Equality::excluding", "vx", IDENTITY),
    row("includingAll", "CollectionArgument::including_all", "vc", IDENTITY),
    row("excludingAll", "Equality::excluding_all", "vy", IDENTITY),
    row("union", "CollectionArgument::union", "vc", IDENTITY),
    row("intersection", "Equality::intersection", "vy", IDENTITY),
    row("symmetricDifference", "CollectionArgument::symmetric_difference", "vc", IDENTITY),
    row("flatten", "flatten", "v", 0),
    row("asSet", "as_set", "v", 0),
    row("asBag", "as_bag", "v", 0),
    row("asSequence", "as_sequence", "v", 0),
    row("asOrderedSet", "as_ordered_set", "v", 0),
    row("append", "OrderedCollection::append", "ve", IDENTITY),
    row("prepend", "OrderedCollection::prepend", "ve", IDENTITY),
    row("appendAll", "OrderedCollection::append_all", "vc", IDENTITY),
    row("prependAll", "OrderedCollection::prepend_all", "vc", IDENTITY),
    row("insertAt", "OrderedCollection::insert_at", "vie", IDENTITY),
    row("at", "OrderedCollection::at", "vi", 0),
    row("first", "OrderedCollection::first", "v", 0),
    row("last", "OrderedCollection::last", "v", 0),
    row("indexOf", "OrderedCollection::index_of", "vx", IDENTITY),
    row("reverse", "OrderedCollection::reverse", "v", 0),
    row("subSequence", "OrderedCollection::sub_sequence", "vii", 0),
    row("subOrderedSet", "OrderedCollection::sub_sequence", "vii", 0),
    row("keys", "Keyed::keys", "v", 0),
    row("toString", "to_string", "v", 0),
];

/// The operations of every value. The predicates take even a collection as a whole after `.`.
pub static OF_ANY_VALUE: &[Operation] = &[
    row("oclIsUndefined", "is_undefined", "v", PREDICATE),
    row("oclIsInvalid", "is_invalid", "v", PREDICATE),
    row("oclAsSet", "ocl_as_set", "v", 0),
];

/// The commonest operations of String, for a source whose spelling shows that it is one. They are
/// rows of the runtime's table, called without a search.
pub static OF_STRINGS: &[Operation] = &[
    row("size", "of_strings::size::of", "v", OF_STRING),
    row("toInteger", "of_strings::to_integer::of", "v", OF_STRING),
    row("toReal", "of_strings::to_real::of", "v", OF_STRING),
    row("characters", "of_strings::characters::of", "v", OF_STRING),
    row("indexOf", "of_strings::index_of::of", "vs", OF_STRING),
    row("startsWith", "of_strings::starts_with::of", "vs", OF_STRING),
    row("endsWith", "of_strings::ends_with::of", "vs", OF_STRING),
    row("equalsIgnoreCase", "of_strings::equals_ignore_case::of", "vs", OF_STRING),
    row("trim", "of_strings::trim::of", "v", OF_STRING | GIVES_STRING),
    row("toUpperCase", "of_strings::to_upper_case::of", "v", OF_STRING | GIVES_STRING),
    row("toLowerCase", "of_strings::to_lower_case::of", "v", OF_STRING | GIVES_STRING),
    row("concat", "of_strings::concat::of", "vs", OF_STRING | GIVES_STRING),
    row("substring", "of_strings::substring::of", "vii", OF_STRING | GIVES_STRING),
];

macro_rules! operations {
    ($($constant:ident = $row:expr;)*) => {
        $(pub static $constant: Operation = $row;)*
    };
}

operations! {
    ADD = row("+", "Add::add", "vv", SCALAR);
    SUBTRACT = row("-", "Subtract::subtract", "vv", SCALAR);
    MULTIPLY = row("*", "Multiply::multiply", "vv", SCALAR);
    DIVIDE = row("/", "Divide::divide", "vv", SCALAR);
    DIV = row("div", "div", "ii", SCALAR);
    MOD = row("mod", "modulo", "ii", SCALAR);
    NEGATE = row("-", "Negate::negate", "v", SCALAR);
    LESS = row("<", "Ordered::less", "vv", SCALAR | PREDICATE);
    GREATER = row(">", "Ordered::greater", "vv", SCALAR | PREDICATE);
    LESS_OR_EQUAL = row("<=", "Ordered::less_or_equal", "vv", SCALAR | PREDICATE);
    GREATER_OR_EQUAL = row(">=", "Ordered::greater_or_equal", "vv", SCALAR | PREDICATE);
    EQUAL = row("=", "Equality::equals", "vv", SCALAR | PREDICATE | IDENTITY);
    NOT_EQUAL = row("<>", "Equality::differs", "vv", SCALAR | PREDICATE | IDENTITY);
    NOT = row("not", "not", "b", SCALAR | PREDICATE);
    XOR = row("xor", "xor", "bb", SCALAR | PREDICATE);
    IS_NULL = row("= null", "is_null", "v", PREDICATE);
    NULL_AS_INVALID = row("=", "null_as_invalid", "v", SCALAR | PREDICATE);
    INVALID_AS_NULL = row("=", "invalid_as_null", "v", SCALAR | PREDICATE);
    AS_UNDEFINED = row("=", "undefined::as_undefined", "v", SCALAR | PREDICATE);
    AS_COMPARED = row("nearly =", "undefined::as_undefined", "v", SCALAR | PREDICATE);
    OR_FALSE = row("or false", "undefined::or_false", "b", SCALAR | PREDICATE);
    OR_TRUE = row("or true", "undefined::or_true", "b", SCALAR | PREDICATE);
    OR_ZERO = row("or 0", "undefined::or_zero", "v", 0);
    OR_EMPTY = row("or ''", "undefined::or_empty", "v", 0);
    SIZE_OR_LENGTH = row("size", "undefined::size_or_length", "v", 0);
    END_IS_DEFINED = row("isDefined", "undefined::end_is_defined", "v", PREDICATE);
    LOWER_CASE = row("toLowerCase", "undefined::lower_case", "v", SCALAR);
    NULL_AS_FAILURE = row("insertAt", "null_as_invalid", "v", SCALAR);
    AT_OR_CHARACTER = row("at", "undefined::Positional::item_at", "vi", 0);
    INDEX_OR_POSITION = row("indexOf", "undefined::Positional::position_of", "vv", IDENTITY);
    APPEND_NEW = row("append", "OrderedCollection::append_new", "ve", IDENTITY);
    PREPEND_NEW = row("prepend", "OrderedCollection::prepend_new", "ve", IDENTITY);
    SINGLE = row("single", "undefined::single", "v", 0);
    FLATTEN_ONCE = row("flatten", "undefined::flatten_once", "v", 0);
    INSTANCES_LIKE = row("allInstances", "instances_like", "v", 0);
    WITHOUT_NULLS = row("?->", "without_nulls", "v", 0);
    AS_SOURCE = row("->", "as_source", "v", 0);
    KEEP = row("->", "keep", "v", 0);
    MEMBERS = row("includes", "members", "v", 0);
    OCL_TYPE = row("oclType", "ocl_type", "v", 0);
    ENTRIES = row("[…]", "Keyed::entries", "v", 0);
    AT_MOST_ONE = row("[…]", "at_most_one", "v", 0);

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

impl Iterator {
    /// Whether its body is a condition.
    pub fn tests(&self) -> bool {
        [&SELECT, &REJECT, &FOR_ALL, &EXISTS, &ONE, &ANY].contains(&self)
    }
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
    Iterator { name: "closure", function: "retype", kind: IteratorKind::Lazy };

/// That of Eclipse's classic engine, which has of its source only what the body leads to.
pub static CLOSURE_BEYOND: Iterator =
    Iterator { name: "closure", function: "closure_beyond", kind: IteratorKind::Eager };

/// USE's, in which an undefined result of the body is an element, and an undefined key the least.
pub static CLOSURE_WITH_NULL: Iterator =
    Iterator { name: "closure", function: "closure_with_null", kind: IteratorKind::Eager };
pub static SORTED_WITH_NULL: Iterator =
    Iterator { name: "sortedBy", function: "sorted_with_null", kind: IteratorKind::Eager };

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

/// The ready-made checks of a String, in the runtime's `formats`. They are searched last, so that
/// they hide no feature of the user's.
pub static FORMATS: &[&str] = &[
    "isAscii",
    "isAlphanumeric",
    "isIp",
    "isIpv4",
    "isIpv6",
    "isEmail",
    "isUrl",
    "isUuid",
    "byteSize",
    "utf16Size",
    "graphemeSize",
];

/// The same for numbers, in the runtime's `powers`.
pub static POWERS: &[&str] = &["pow", "sqrt"];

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
