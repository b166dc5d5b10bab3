//! The lowered tree: every variable is resolved, and every node is an operator with operands.

use std::{collections::BTreeSet, rc::Rc};

use proc_macro2::{Span, TokenStream};

use super::library::{Iterator, Operation};
use crate::syntax::ast::CollectionKind;

/// A variable. No two have the same number, so there is no shadowing.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Var(pub usize);

/// Where a node was written.
#[derive(Clone, Debug)]
pub struct Origin {
    pub span: Span,
    /// The OCL text, on one line; empty for a node that nobody wrote.
    pub text: Rc<str>,
    /// For a string or a file, which rustc cannot point into: the text with a caret under the node.
    pub excerpt: Option<Rc<str>>,
    /// What is legal about the node, and probably not meant.
    pub warning: Option<Rc<str>>,
    /// The operation after `->` that looks into the value, which is a mistake if that is a string.
    pub arrow: Option<Span>,
    /// In an invariant, the routes to the fields that the node reads.
    pub reads: Rc<str>,
}

impl Origin {
    /// For a node that stands in for a part of this one.
    pub fn unwritten(&self) -> Self {
        Self { text: "".into(), warning: None, arrow: None, ..self.clone() }
    }
}

#[derive(Clone, Debug)]
pub struct Name {
    pub text: String,
    pub span: Span,
}

/// A field of the struct whose invariant is being compiled, which needs no lookup.
#[derive(Debug)]
pub struct OwnField {
    pub name: String,
    /// Absent if a getter reads it from the whole value.
    pub member: Option<TokenStream>,
    /// The runtime's `Reader` for it.
    pub reader: TokenStream,
    /// Whether its type is spelt as that of a string.
    pub is_string: bool,
    /// False if its type is spelt as that of a collection or an `Option`.
    pub may_be_text: bool,
}

#[derive(Clone, Debug)]
pub struct Expr {
    pub op: Op,
    pub operands: Vec<Expr>,
    pub origin: Origin,
    /// Whether the node reads the state at entry. None does after `split`.
    pub at_pre: bool,
    /// As in USE: whether a step of navigation is null where it fails, and whether a comparison
    /// takes types that have no value in common.
    pub is_lenient: bool,
}

/// What a node does; its operands are in brackets.
#[derive(Clone, Debug)]
pub enum Op {
    Constant(Constant),
    Variable(Var),
    /// The last use of a variable, which moves it.
    Take(Var),
    /// `[source]`
    Property {
        name: Name,
        safe: bool,
    },
    /// `[scopes…]`: the variables that may have the property, innermost first.
    Bare(Name),
    /// `[self]`
    Field(Rc<OwnField>),
    /// `[scopes…, otherwise]`: the property that has exactly this name, if there is one.
    Prefer(Name),
    /// `[receivers…, arguments…]`: the receivers are variables, innermost first.
    Call {
        name: Name,
        receivers: usize,
        parentheses: bool,
    },
    /// `[arguments…]`: a Rust function, or without parentheses a constant.
    Rust {
        path: TokenStream,
        parentheses: bool,
    },
    /// `[source, body]`: the body for a single source, or collected for each element.
    Dot {
        variable: Var,
        safe: bool,
        /// For a `round` or `floor` that is then divided, and so may give a decimal.
        is_divided: bool,
    },
    /// `[operands…]`
    Library(&'static Operation),
    /// `[operands…]`: `or` if `true` decides it, else `and`.
    Junction {
        decisive: bool,
    },
    /// `[condition, then, else]`
    If,
    /// `[value, body]`
    Let(Var),
    /// `[function body, body]`
    LetFunction {
        function: Var,
        parameters: Vec<(Var, Type)>,
    },
    /// `[arguments…]`
    CallFunction(Var),
    /// `[source, body]`; `label` names the element in an explanation.
    Iterator {
        iterator: &'static Iterator,
        variable: Var,
        label: Rc<str>,
    },
    /// `[source, start, body]`
    Iterate {
        element: Var,
        accumulator: Var,
    },
    /// An empty collection, to which other literals add.
    Empty(CollectionKind),
    /// `[constants…]`: distinct, and of one type or all `#literals`.
    Constants(CollectionKind),
    /// `[first, last]`
    Range(CollectionKind),
    /// `[source]`: `selectByType` if `exactly`, else `selectByKind`.
    SelectBy {
        ty: Type,
        exactly: bool,
    },
    /// `[parts…]`, in the order of their canonical names.
    Tuple(Vec<Name>),
    /// `[value]`
    Typed(TypeOp, Type),
    TypeValue(Type),
    AllInstances(Type),
    LiteralOf(Type, Name),
    /// `[object]`
    InState(Vec<Name>),
    /// `[map, key]`. Several qualifiers are one tuple.
    Qualified,
    /// `[owners…, scopes…]`: `name[qualifier]`, where the qualifier is a role or a property.
    NamedQualifier {
        name: Name,
        qualifier: Name,
        owners: usize,
    },
    Contract(ContractOp),
    Rewritten(Rewritten),
}

/// The nodes that only `rewrite` makes. A cell is a variable that holds what a loop computes once.
#[derive(Clone, Debug)]
pub enum Rewritten {
    /// `[body]`, for which the cells are made.
    Cells(Vec<Var>),
    /// `[value]`, kept in the cell; with `per_scope`, also for the whole evaluation.
    Once { cell: Var, per_scope: bool },
    /// `[property]`, kept in the cell unless it is a field.
    ReadOnce(Var),
    /// `[variable]` among the scopes of a bare name; if it has the name, the cell keeps nothing.
    Watched(Var),
    /// `[source, excluded, keys…, excluded, probes…]`: the elements whose keys may equal the probes.
    /// The first half sees `variable`; an `excluded` that is true leaves nothing to compare.
    Matching { cell: Var, variable: Var, per_scope: bool },
    /// `[source, alone, keys…]`: true only if no two elements have equal keys, and `alone` is
    /// `neutral` for each.
    PairsDiffer { variable: Var, neutral: bool },
}

#[derive(Clone, Debug, PartialEq)]
pub enum Constant {
    Boolean(bool),
    Integer(i128),
    Real(String),
    String(String),
    /// A string that is a checked regular expression.
    #[cfg(feature = "regex")]
    Pattern(String),
    Literal(String),
    Null,
    Invalid,
    Unlimited,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum TypeOp {
    /// A declared type, to which the value must conform.
    Declared,
    IsKindOf,
    IsTypeOf,
    /// After it, a call still reaches what the object's own class defines.
    AsType,
    /// After it, a call reaches what a superclass that it names defines.
    AsSuperclass,
}

/// The nodes that only contracts have.
#[derive(Clone, Debug)]
pub enum ContractOp {
    /// `[object]`; `split` replaces it.
    IsNew,
    /// `[target, arguments…]`; `given` tells which arguments are not `?`.
    Sent { message: Name, given: Vec<bool> },
    /// `[variable]`: a parameter or result that is passed by value, and whose identity is used.
    MovedIdentity(Var),
    /// `[value]`, whose objects must keep their identity; with a name, only if they have that property.
    LastingIdentity(Option<Name>),
    /// The value of a snapshot.
    Old(usize),
    /// `[value]`: read through the parameter if that is a pointer, else from the snapshot.
    Moved { snapshot: usize, parameter: Var },
    /// `[object]`: the value that a snapshot has for it, or whether that lacks it.
    OldOf { snapshot: usize, asks_if_new: bool },
    /// `[value]`, never evaluated: a stand-in for it, for its elements, or for its leaves.
    Sample(Sample),
    /// `[property, otherwise]`: `isNew`, unless the object has a property of that name.
    OwnOr(Name),
}

#[derive(Clone, Copy, Debug)]
pub enum Sample {
    Value,
    Element,
    Leaf,
}

#[derive(Clone, Debug)]
pub enum Type {
    /// A marker in the runtime's `types`.
    Basic(&'static str),
    /// A Rust type in the model.
    Rust(TokenStream, Span),
    /// A variant of a Rust enum.
    Variant(TokenStream, Name),
    Collection(CollectionKind, Box<Type>),
    /// In the order of the canonical names.
    Tuple(Vec<(Name, Type)>),
}

impl Expr {
    pub fn new(op: Op, operands: Vec<Self>, origin: &Origin) -> Self {
        Self { op, operands, origin: origin.clone(), at_pre: false, is_lenient: false }
    }

    pub fn constant(constant: Constant, origin: &Origin) -> Self {
        Self::new(Op::Constant(constant), Vec::new(), origin)
    }

    pub fn variable(variable: Var, origin: &Origin) -> Self {
        Self::new(Op::Variable(variable), Vec::new(), &origin.unwritten())
    }

    pub fn library(operation: &'static Operation, operands: Vec<Self>, origin: &Origin) -> Self {
        Self::new(Op::Library(operation), operands, origin)
    }

    pub fn contract(op: ContractOp, operands: Vec<Self>, origin: &Origin) -> Self {
        Self::new(Op::Contract(op), operands, origin)
    }

    /// Whether `test` holds for this node or one below it.
    pub fn any(&self, test: &mut impl FnMut(&Self) -> bool) -> bool {
        test(self) || self.operands.iter().any(|operand| operand.any(test))
    }

    pub fn for_each_mut(&mut self, change: &mut impl FnMut(&mut Self)) {
        self.operands.iter_mut().for_each(|operand| operand.for_each_mut(change));
        change(self);
    }

    pub fn uses(&self, variable: Var) -> bool {
        self.any(&mut |node| node.op.used() == Some(variable))
    }

    /// Whether it has no loop and calls nothing.
    pub fn is_flat(&self) -> bool {
        !self.has_iterator() && !self.any(&mut |node| matches!(node.op, Op::Call { .. }))
    }

    pub fn has_iterator(&self) -> bool {
        self.any(&mut |node| {
            matches!(node.op, Op::Iterator { .. } | Op::Iterate { .. } | Op::SelectBy { .. })
        })
    }

    /// Where `->` looks into the variable as if it could be no string.
    pub fn arrows_after(&self, variable: Var) -> Vec<Span> {
        let mut arrows = Vec::new();
        self.any(&mut |node| {
            arrows.extend(
                node.origin.arrow.filter(|_| matches!(node.op, Op::Variable(it) if it == variable)),
            );
            false
        });
        arrows
    }

    /// The node below the checks that a contract wraps around it.
    pub fn unwrapped(&self) -> &Self {
        match self.op {
            Op::Contract(
                ContractOp::MovedIdentity(_)
                | ContractOp::LastingIdentity(_)
                | ContractOp::Moved { .. },
            ) => self.operands[0].unwrapped(),
            Op::Prefer(_) => self.operands[self.operands.len() - 1].unwrapped(),
            _ => self,
        }
    }

    /// The variable that the expression is.
    pub fn as_variable(&self) -> Option<Var> {
        self.unwrapped().op.used()
    }

    /// Whether `->` follows the variable anywhere.
    pub fn iterates(&self, variable: Var) -> bool {
        self.any(&mut |node| {
            let follows_arrow = match node.op {
                Op::Library(it) => it.name != "toString" && super::library::ARROW.contains(it),
                Op::Iterator { .. } | Op::Iterate { .. } | Op::SelectBy { .. } => true,
                _ => false,
            };
            follows_arrow && node.operands[0].as_variable() == Some(variable)
        })
    }

    /// The variables that are used here and bound outside.
    pub fn free_variables(&self) -> BTreeSet<Var> {
        let (mut used, mut bound) = (BTreeSet::new(), BTreeSet::new());
        self.any(&mut |node| {
            used.extend(node.op.used());
            bound.extend(node.op.bound());
            false
        });
        &used - &bound
    }
}

impl Op {
    /// The variable that the node itself reads.
    pub fn used(&self) -> Option<Var> {
        match self {
            Self::Variable(variable) | Self::Take(variable) | Self::CallFunction(variable) => {
                Some(*variable)
            }
            Self::Rewritten(
                Rewritten::Once { cell, .. }
                | Rewritten::ReadOnce(cell)
                | Rewritten::Watched(cell)
                | Rewritten::Matching { cell, .. },
            ) => Some(*cell),
            _ => None,
        }
    }

    /// The variables that the node binds for some of its operands.
    pub fn bound(&self) -> Vec<Var> {
        match self {
            Self::Dot { variable, .. }
            | Self::Let(variable)
            | Self::Iterator { variable, .. }
            | Self::Rewritten(
                Rewritten::Matching { variable, .. } | Rewritten::PairsDiffer { variable, .. },
            )
            | Self::Contract(ContractOp::Moved { parameter: variable, .. }) => vec![*variable],
            Self::Rewritten(Rewritten::Cells(cells)) => cells.clone(),
            Self::Iterate { element, accumulator } => vec![*element, *accumulator],
            Self::LetFunction { function, parameters } => {
                parameters.iter().map(|p| p.0).chain([*function]).collect()
            }
            _ => Vec::new(),
        }
    }

    /// Whether the node reads the model.
    pub fn reads_state(&self) -> bool {
        matches!(
            self,
            Self::Property { .. }
                | Self::Bare(_)
                | Self::Field(_)
                | Self::Prefer(_)
                | Self::Call { .. }
                | Self::Rust { .. }
                | Self::AllInstances(_)
                | Self::InState(_)
                | Self::NamedQualifier { .. }
        ) || matches!(self, Self::Library(it) if **it == super::library::INSTANCES_LIKE)
    }
}
