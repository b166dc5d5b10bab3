//! The syntax tree: what was written, before any name is resolved.

use std::ops::Range;

use proc_macro2::Span;

/// Where something was written.
#[derive(Clone, Debug)]
pub struct Location {
    /// What rustc underlines: the token itself, or the literal that holds or names the text.
    /// For a compound expression it is the span of its head: the operator, keyword or feature name.
    pub span: Span,
    /// The bytes of the source text that it covers, operands included.
    pub range: Range<usize>,
}

/// An identifier, without `r#` or `_'…'`.
#[derive(Clone, Debug)]
pub struct Name {
    pub text: String,
    pub at: Location,
}

#[derive(Clone, Debug)]
pub struct Expr {
    pub kind: ExprKind,
    pub at: Location,
}

#[derive(Clone, Debug)]
pub enum ExprKind {
    Boolean(bool),
    Integer(i128),
    /// The digits as written, without `_`; they parse as a finite `f64`.
    Real(String),
    String(String),
    Null,
    /// `invalid` or `OclUndefined`.
    Invalid,
    /// `*` as a value: the upper bound of an open multiplicity.
    Unlimited,
    /// `#female`.
    Literal(Name),
    /// Two or more names joined by `::`, with arguments if it is a call.
    Path(Vec<Name>, Option<Vec<Expr>>),
    /// A collection or tuple type where a value could stand: `x.oclIsKindOf(Set(Integer))`.
    Type(Type),
    Feature(Feature),
    /// `source[a, b]`.
    Qualified(Box<Expr>, Vec<Expr>),
    /// `(expression)@pre`, and `@pre` after a closing parenthesis or bracket.
    AtPre(Box<Expr>),
    /// `target^message(arguments)`; `None` is the wildcard `?`.
    Sent {
        target: Box<Expr>,
        message: Name,
        arguments: Vec<Option<Expr>>,
    },
    Unary(UnaryOp, Box<Expr>),
    Binary(BinaryOp, Box<Expr>, Box<Expr>),
    /// `otherwise` is absent only in a list of messages.
    If {
        condition: Box<Expr>,
        then: Box<Expr>,
        otherwise: Option<Box<Expr>>,
    },
    /// `let a = 1, b = 2 in …` is two nested `Let`s.
    Let(Box<Definition>, Box<Expr>),
    /// `Set{1, 2..3}`, or with its element type, `Set(Integer){}`.
    Collection {
        kind: CollectionKind,
        element: Option<Type>,
        parts: Vec<Part>,
    },
    /// Every part has a value.
    Tuple(Vec<Variable>),
}

/// A variable, property, operation or iterator: `self`, `age`, `a.b@pre(c)`, `xs->select(x | …)`.
/// The field of a tuple struct, `self.0`, is named `_0`.
#[derive(Clone, Debug)]
pub struct Feature {
    pub source: Option<(Box<Expr>, Access)>,
    pub name: Name,
    /// Where `@pre` follows the name.
    pub at_pre: Option<Location>,
    /// Absent without parentheses.
    pub call: Option<Call>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Access {
    Dot,
    SafeDot,
    Arrow,
    SafeArrow,
    /// `dog<=>ownerId`.
    Key,
}

/// What stands between the parentheses: `variables; accumulator | arguments`.
#[derive(Clone, Debug, Default)]
pub struct Call {
    pub variables: Vec<Variable>,
    /// Has a value. Also in `iterate(acc : Integer = 0 | …)`, where `variables` is empty.
    pub accumulator: Option<Box<Variable>>,
    pub arguments: Vec<Expr>,
}

/// `name : Type = value`. In `a, b : Person`, both get the type.
#[derive(Clone, Debug)]
pub struct Variable {
    pub name: Name,
    pub ty: Option<Type>,
    pub value: Option<Expr>,
}

/// What `let` and `def` introduce: `name(parameters) : Type = body`.
#[derive(Clone, Debug)]
pub struct Definition {
    pub name: Name,
    /// Absent for a variable or property.
    pub parameters: Option<Vec<Variable>>,
    pub ty: Option<Type>,
    pub body: Expr,
}

#[derive(Clone, Debug)]
pub enum Part {
    Item(Expr),
    Range(Expr, Expr),
}

#[derive(Clone, Debug)]
pub struct Type {
    pub kind: TypeKind,
    pub at: Location,
    /// What follows it in brackets.
    pub multiplicity: Option<Multiplicity>,
}

impl Type {
    /// That of the type, or of the elements as in `Set(Dog[1..3])`.
    pub fn written_multiplicity(&self) -> Option<&Multiplicity> {
        match &self.kind {
            TypeKind::Collection(_, element) => {
                self.multiplicity.as_ref().or(element.multiplicity.as_ref())
            }
            _ => self.multiplicity.as_ref(),
        }
    }
}

/// The least and the greatest size of each range. There is at least one.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Multiplicity(pub Vec<(usize, Option<usize>)>);

impl Multiplicity {
    pub fn lower(&self) -> usize {
        self.0.iter().map(|range| range.0).min().unwrap_or(0)
    }

    pub fn upper(&self) -> Option<usize> {
        self.0.iter().try_fold(0, |most, range| Some(range.1?.max(most)))
    }
}

#[derive(Clone, Debug)]
pub enum TypeKind {
    /// `Integer`, `Person`, `hr::Person`, `Shape::Circle`.
    Named(Vec<Name>),
    Collection(CollectionKind, Box<Type>),
    Tuple(Vec<(Name, Type)>),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum CollectionKind {
    Set,
    Bag,
    Sequence,
    OrderedSet,
    Collection,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum UnaryOp {
    Not,
    Minus,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum BinaryOp {
    Multiply,
    Divide,
    Div,
    Mod,
    Add,
    Subtract,
    Less,
    Greater,
    LessOrEqual,
    GreaterOrEqual,
    Equal,
    NotEqual,
    /// `==`, in the Amsterdam dialect only.
    StrictEqual,
    And,
    Or,
    Xor,
    Implies,
}
