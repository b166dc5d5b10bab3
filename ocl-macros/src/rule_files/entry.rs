//! One clause of a rule file: where it may stand, and what it is about.

use std::collections::BTreeSet;

use proc_macro2::TokenStream;
use quote::quote_spanned;

use crate::{
    code::{code, generated},
    emit::Emitter,
    lower::{
        Environment, Lowering, Role,
        tree::{Type, Var},
    },
    names,
    syntax::{
        Dialect, Source,
        ast::{self, CollectionKind, Location, Name},
        file::ast::{Clause, ClauseKind, Member},
        parse_expression,
    },
};

/// `self` is the first variable of every lowering here.
pub(super) const THIS: Var = Var(0);

#[derive(Clone, Copy)]
pub struct Entry<'f> {
    /// The place of its file among the files of the book.
    pub file: usize,
    pub source: &'f Source,
    pub clause: &'f Clause,
}

impl<'f> Entry<'f> {
    /// Refuses a clause whose kind does not suit its context.
    pub fn check_placement(self) -> syn::Result<()> {
        use ClauseKind as Kind;
        let Clause { context, kind, options, .. } = self.clause;
        let (keyword, class) = (self.keyword(), self.class_name());
        let wanted = match (kind, &context.member) {
            (Kind::Derive(_) | Kind::Init(_), Some(Member::Property { .. })) => None,
            (Kind::Derive(_) | Kind::Init(_), _) => Some("::property : Type"),
            (Kind::Body(_) | Kind::Pre(_) | Kind::Post(_) | Kind::Called(_), member) => {
                (!matches!(member, Some(Member::Operation { .. }))).then_some("::operation(…)")
            }
            // Files often leave out `context Class` between an operation and a definition.
            (_, None) | (Kind::Definition { .. }, _) => None,
            (_, Some(_)) => Some(""),
        };
        let is_invariant = matches!(kind, Kind::Invariant(_));
        let of_objects = options.warning.iter().chain(options.at.iter().map(|it| &it.at)).next();
        match (wanted, of_objects, context.variables.get(1)) {
            (Some(member), ..) => {
                Err(self.error(format!("`{keyword}` belongs under `context {class}{member}`")))
            }
            (_, Some(at), _) if !is_invariant => {
                Err(self.error_at(at, "only an invariant has a `severity` or an `at`"))
            }
            (.., Some(second)) if !is_invariant && !matches!(kind, Kind::Definition { .. }) => {
                Err(self.error_at(&second.at, format!("`{keyword}` is about one object")))
            }
            _ => Ok(()),
        }
    }

    pub fn keyword(self) -> &'static str {
        match self.clause.kind {
            ClauseKind::Invariant(_) => "inv",
            ClauseKind::Definition { .. } => "def",
            ClauseKind::Body(_) => "body",
            ClauseKind::Derive(_) => "derive",
            ClauseKind::Init(_) => "init",
            ClauseKind::Pre(_) => "pre",
            ClauseKind::Post(_) => "post",
            ClauseKind::Called(_) => "called",
            ClauseKind::Action { .. } => "action",
            ClauseKind::Constant { .. } => "constant",
        }
    }

    /// The path of the class, from its last name back.
    pub fn class_path(self) -> impl Iterator<Item = &'f str> {
        self.clause.context.class.iter().rev().map(|name| name.text.as_str())
    }

    /// The last name in the path of the class.
    pub fn class_name(self) -> &'f str {
        self.clause.context.class.last().map_or("", |name| &name.text)
    }

    pub(super) fn class_type(self, environment: &Environment) -> syn::Result<Type> {
        let context = &self.clause.context;
        let kind = ast::TypeKind::Named(context.class.clone());
        Lowering::new(environment)
            .ty(self.source, &ast::Type { kind, at: context.at.clone(), multiplicity: None })
    }

    /// The Rust type that implements `Class` for the context.
    pub(super) fn class(
        self,
        environment: &Environment,
        emitter: &mut Emitter,
    ) -> syn::Result<TokenStream> {
        let ty = emitter.names.ty(&self.class_type(environment)?);
        Ok(quote_spanned!(generated(self.clause.at.span)=> <#ty as __ocl::ContextType>::Class))
    }

    /// The operation or property of the context, with its declared type.
    pub fn member(self) -> Option<(&'f Name, Option<&'f ast::Type>)> {
        self.clause.context.member.as_ref().map(|member| match member {
            Member::Operation { name, result: ty, .. } | Member::Property { name, ty } => {
                (name, ty.as_ref())
            }
        })
    }

    pub fn parameters(self) -> Option<&'f [ast::Variable]> {
        match &self.clause.context.member {
            Some(Member::Operation { parameters, .. }) => Some(parameters),
            _ => None,
        }
    }

    /// A lowering in which `self`, and the context's first variable, is `THIS`.
    pub(super) fn lowering(self, environment: &Environment) -> Lowering<'_> {
        let mut lowering = Lowering::new(environment);
        lowering.declare("self", Role::Object);
        if let Some(first) = self.clause.context.variables.first() {
            lowering.alias(&first.text, THIS);
        }
        lowering
    }

    /// The file and line, as two arguments.
    pub fn place(self) -> TokenStream {
        let (file, line) = self.source.file_and_line(&self.clause.at).unwrap_or_default();
        code!(#file, #line)
    }

    /// Whether a word in the clause is `name`, in any convention.
    pub fn mentions(self, name: &str) -> bool {
        self.mentions_in(&self.clause.at, name)
    }

    pub(super) fn mentions_in(self, at: &Location, name: &str) -> bool {
        self.words_in(at).contains(&names::key(name))
    }

    /// The keys of the words in the clause, and of the feature that its context names.
    pub(super) fn words(self) -> BTreeSet<u64> {
        let mut words = self.words_in(&self.clause.at);
        words.extend(self.member().map(|(name, _)| names::key(&name.text)));
        words
    }

    fn words_in(self, at: &Location) -> BTreeSet<u64> {
        let text = self.source.text(at);
        let words = text.split(|c: char| !c.is_alphanumeric() && c != '_').chain(text.split('\''));
        words.collect::<BTreeSet<_>>().into_iter().map(names::key).collect()
    }

    /// Parses what the clause amounts to, as if that stood on its line.
    pub fn restated(self, text: &str, dialect: Dialect) -> syn::Result<(Source, ast::Expr)> {
        let source = self.source.restated(&self.clause.at, text)?;
        let expr = parse_expression(&source, dialect)?;
        Ok((source, expr))
    }

    /// `left = value`. A `Vec` often stands for a Set, so collections compare as the declared kind.
    pub fn equation(self, left: &str, value: &ast::Expr) -> String {
        use ast::ExprKind::{Binary, If, Let, Unary};
        let mut right = self.source.text(&value.at);
        if matches!(value.kind, Binary(..) | Unary(..) | Let(..) | If { .. }) {
            right = format!("({right})");
        }
        match self.member().and_then(|(_, ty)| ty).map(|ty| &ty.kind) {
            Some(ast::TypeKind::Collection(kind, _)) if *kind != CollectionKind::Collection => {
                format!("{left}->as{kind:?}() = {right}->as{kind:?}()")
            }
            _ => format!("{left} = {right}"),
        }
    }

    pub fn error(self, message: impl std::fmt::Display) -> syn::Error {
        self.error_at(&self.clause.at, message)
    }

    pub fn error_at(self, at: &Location, message: impl std::fmt::Display) -> syn::Error {
        self.source.error(at, format!("OCL rule error: {message}"))
    }
}
