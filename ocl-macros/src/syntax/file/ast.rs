//! The syntax tree of a rule file.

use std::path::PathBuf;

use crate::syntax::Source;
use crate::syntax::ast::{Definition, Expr, Location, Name, Type, Variable};

/// One `.ocl` file.
#[derive(Clone, Debug)]
pub struct RuleFile {
    /// Absolute.
    pub path: PathBuf,
    /// What the locations in `clauses` refer to.
    pub source: Source,
    /// In the order of the text.
    pub clauses: Vec<Clause>,
    /// The imports that are neither read nor known to be of a model.
    pub unread: Vec<String>,
}

/// One constraint or definition. Whether its kind suits its context is left to later stages.
#[derive(Clone, Debug)]
pub struct Clause {
    /// Empty outside a package.
    pub package: Vec<Name>,
    pub context: Context,
    pub name: Option<Name>,
    /// What to report on a violation: `inv name(message): …`.
    pub message: Option<Expr>,
    pub options: Options,
    pub kind: ClauseKind,
    /// From the keyword to the end of the body.
    pub at: Location,
}

/// `inv name [code = 'A-1', severity = warning, at = end]: …`.
#[derive(Clone, Debug, Default)]
pub struct Options {
    /// USE's `existential inv`: one object that keeps it is enough.
    pub is_existential: bool,
    pub code: Option<String>,
    /// Where `severity = warning` stands.
    pub warning: Option<Location>,
    pub at: Vec<Expr>,
}

/// `context a, b : hr::Person::member`.
#[derive(Clone, Debug)]
pub struct Context {
    /// The names for the object, besides `self`. With several, a clause is about each combination.
    pub variables: Vec<Name>,
    /// Never empty. Without a type after it, `A::b` is a class, except to `derive` and `init`.
    pub class: Vec<Name>,
    pub member: Option<Member>,
    pub at: Location,
}

#[derive(Clone, Debug)]
pub enum Member {
    /// `result` is absent also where it is written `void`, `Void` or `OclVoid`.
    Operation {
        name: Name,
        parameters: Vec<Variable>,
        result: Option<Type>,
    },
    Property {
        name: Name,
        ty: Option<Type>,
    },
}

#[derive(Clone, Debug)]
pub enum ClauseKind {
    Invariant(Expr),
    Definition {
        is_static: bool,
        definition: Box<Definition>,
    },
    Body(Expr),
    Derive(Expr),
    Init(Expr),
    Pre(Expr),
    Post(Expr),
    /// A list of messages, as `parse_messages` gives it.
    Called(Expr),
    /// `action: on condition do messages`.
    Action {
        condition: Box<Expr>,
        messages: Expr,
    },
    /// `constant property` or `constant query()`.
    Constant {
        feature: Name,
        is_query: bool,
    },
}
