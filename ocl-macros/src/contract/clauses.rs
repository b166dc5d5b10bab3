//! The clauses of one function: read from its attributes, then lowered together.

use proc_macro2::{Span, TokenStream, TokenTree};
use syn::Attribute;

use super::{
    signature::{Parameter, Passing, Signature},
    usage,
};
use crate::{
    clause::{Clause, Options, Piece},
    code::place,
    errors::Errors,
    lower::{
        Environment, Lowering, Role, Snapshot,
        tree::{ContractOp, Expr, Op, Var},
    },
    syntax::{Dialect, Source, ast, parse_expression, parse_messages},
    tokens::is_word,
};

/// A clause as it was written, in an attribute or in a rule file.
#[derive(Clone)]
pub struct Written {
    pub name: Option<String>,
    pub body: Body,
    pub source: Source,
    pub options: Options,
    /// The file and line, as two arguments.
    pub place: TokenStream,
    /// Other names for the parameters at these positions; for `self` where there is no position.
    pub aliases: Vec<(String, Option<usize>)>,
    /// Whether it holds after an `Err` too, as a rule file's `constant` does.
    pub on_error: bool,
}

#[derive(Clone)]
pub enum Body {
    Pre(ast::Expr),
    Post(ast::Expr),
    Called(ast::Expr),
    /// The messages are in the clause's source; the condition has its own.
    Action {
        condition: Box<(Source, ast::Expr)>,
        messages: ast::Expr,
    },
}

impl Written {
    /// `kind` is `pre`, `post`, `called` or `action`.
    pub fn parse(kind: &str, clause: Clause, dialect: Dialect) -> syn::Result<Self> {
        let options = clause.options(dialect)?;
        if let Some(span) = options.warning.or(options.at.first().map(|(_, field)| field.at.span)) {
            let advice = "only an invariant has a `severity` or an `at`; a clause takes `message` and `code`";
            return Err(syn::Error::new(span, format!("OCL contract error: {advice}")));
        }
        let (source, body) = match kind {
            "pre" => clause.parse(dialect).map(|(source, body)| (source, Body::Pre(body)))?,
            "post" => clause.parse(dialect).map(|(source, body)| (source, Body::Post(body)))?,
            "called" => messages(clause.body, clause.span, dialect)
                .map(|(source, list)| (source, Body::Called(list)))?,
            _ => action(clause.body, clause.span, dialect)?,
        };
        Ok(Self {
            name: clause.name,
            body,
            source,
            options,
            place: place(clause.span),
            aliases: Vec::new(),
            on_error: false,
        })
    }

    /// Removes the attributes with one of these names, and parses them.
    pub fn take(
        attributes: &mut Vec<Attribute>,
        kinds: &[&str],
        dialect: Dialect,
        errors: &mut Errors,
    ) -> Vec<Self> {
        let mut clauses = Vec::new();
        attributes.retain(|attribute| {
            let segments = &attribute.path().segments;
            let ours = segments.len() == 1
                || segments.first().is_some_and(|first| crate::runtime_path::is_ours(&first.ident));
            let Some(kind) = kinds
                .iter()
                .find(|kind| ours && segments.last().is_some_and(|last| last.ident == kind))
            else {
                return true;
            };
            clauses.extend(errors.check(
                Clause::of(attribute).and_then(|clause| Self::parse(kind, clause, dialect)),
            ));
            false
        });
        clauses
    }

    pub fn keyword(&self) -> &'static str {
        match self.body {
            Body::Pre(_) => "pre",
            Body::Post(_) => "post",
            Body::Called(_) => "called",
            Body::Action { .. } => "action",
        }
    }

    pub fn text(&self) -> String {
        match &self.body {
            Body::Pre(body) | Body::Post(body) | Body::Called(body) => self.source.text(&body.at),
            Body::Action { condition, messages } => {
                let (source, condition) = &**condition;
                format!("on {} do {}", source.text(&condition.at), self.source.text(&messages.at))
            }
        }
    }
}

fn messages(tokens: TokenStream, span: Span, dialect: Dialect) -> syn::Result<(Source, ast::Expr)> {
    let source = Source::new(tokens, span)?;
    let list = parse_messages(&source, dialect)?;
    Ok((source, list))
}

/// `on condition do messages`.
fn action(tokens: TokenStream, span: Span, dialect: Dialect) -> syn::Result<(Source, Body)> {
    let tokens: Vec<TokenTree> = tokens.into_iter().collect();
    let Some(at) =
        tokens.iter().position(|token| is_word(token, "do")).filter(|_| is_word(&tokens[0], "on"))
    else {
        return Err(syn::Error::new(
            span,
            "OCL syntax error: write `#[action(name: on condition do target.message())]`",
        ));
    };
    let source = Source::new(tokens[1..at].iter().cloned().collect(), span)?;
    let condition = parse_expression(&source, dialect)?;
    let (list_source, messages) =
        messages(tokens[at + 1..].iter().cloned().collect(), span, dialect)?;
    Ok((list_source, Body::Action { condition: Box::new((source, condition)), messages }))
}

/// A lowered clause.
pub struct Check {
    pub name: String,
    pub text: String,
    pub place: TokenStream,
    pub expr: Expr,
    pub options: Options,
    pub message: Vec<Piece<Expr>>,
    pub on_error: bool,
}

impl Check {
    /// The body, and the values in the message.
    pub fn expressions(&self) -> impl Iterator<Item = &Expr> {
        [&self.expr].into_iter().chain(self.message.iter().filter_map(Piece::value))
    }
}

/// The lowered clauses of a function. Parameter `n` of its signature is variable `n`.
pub struct Checks {
    pub pre: Vec<Check>,
    pub post: Vec<Check>,
    pub snapshots: Vec<Snapshot>,
    pub result: Option<Var>,
}

impl Checks {
    pub fn lower(
        written: &[Written],
        signature: &Signature,
        environment: &Environment,
        errors: &mut Errors,
    ) -> Self {
        let mut lowering = Lowering::new(environment);
        for parameter in &signature.parameters {
            lowering.declare(&parameter.name, parameter.role);
        }
        lowering.loses_self = signature.receiver().is_some_and(|it| !it.survives());
        let result = signature.result.as_ref().map(|_| lowering.fresh(Role::Result));
        let (mut pre, mut post) = (Vec::<Check>::new(), Vec::<Check>::new());
        for clause in written {
            let is_aliased = |parameter: &Parameter, position: Option<usize>| {
                if position.is_some() {
                    parameter.position == position
                } else {
                    parameter.is_receiver()
                }
            };
            let aliases = clause.aliases.iter().filter_map(|(name, position)| {
                Some((
                    name.as_str(),
                    Var(signature
                        .parameters
                        .iter()
                        .position(|parameter| is_aliased(parameter, *position))?),
                ))
            });
            let is_pre = matches!(clause.body, Body::Pre(_));
            let message = lowering.with_aliases(aliases.clone(), |lowering| {
                Piece::map(&clause.options.message, |value| match is_pre {
                    true => lowering.shown(value),
                    false => readable_at_exit(
                        lowering.postcondition(result, |it| it.shown(value))?,
                        signature,
                    ),
                })
            });
            let message = errors.check(message).unwrap_or_default();
            let lowered = lowering.with_aliases(aliases, |lowering| match &clause.body {
                Body::Pre(body) => lowering.expression(&clause.source, body),
                Body::Post(body) => lowering
                    .postcondition(result, |lowering| lowering.expression(&clause.source, body)),
                Body::Called(list) => {
                    lowering.postcondition(result, |lowering| lowering.called(&clause.source, list))
                }
                Body::Action { condition, messages } => lowering.postcondition(None, |lowering| {
                    lowering.action((&condition.0, &condition.1), (&clause.source, messages))
                }),
            });
            let checked = lowered
                .and_then(|expr| if is_pre { Ok(expr) } else { readable_at_exit(expr, signature) });
            let checks = if is_pre { &mut pre } else { &mut post };
            let name = clause
                .name
                .clone()
                .unwrap_or_else(|| format!("{}{}", clause.keyword(), checks.len() + 1));
            checks.extend(errors.check(checked).map(|expr| Check {
                name,
                text: clause.text(),
                place: clause.place.clone(),
                expr,
                options: clause.options.clone(),
                message,
                on_error: clause.on_error,
            }));
        }
        Self { pre, post, snapshots: lowering.into_snapshots(), result }
    }

    pub fn listens(&self) -> bool {
        self.post.iter().flat_map(Check::expressions).any(|expr| sent(expr).is_some())
    }

    /// Whether the postconditions need the new state of a parameter that is a reference.
    pub fn post_needs(&self, variable: Var) -> bool {
        self.post.iter().flat_map(Check::expressions).any(|expr| needs(expr, variable))
    }

    pub fn read_property_of(&self, this: Var) -> bool {
        let old = self.snapshots.iter().map(|snapshot| match snapshot {
            Snapshot::Value(value)
            | Snapshot::Moved { value, .. }
            | Snapshot::ByObject { value, .. } => value,
        });
        let clauses = self.pre.iter().chain(&self.post).flat_map(Check::expressions);
        clauses.chain(old).any(|expr| usage::reads_property_of(expr, this))
    }
}

/// Every parameter is a part of the scope.
fn needs(expr: &Expr, parameter: Var) -> bool {
    expr.uses(parameter) || usage::lists_instances(expr)
}

fn sent(expr: &Expr) -> Option<&Expr> {
    if matches!(expr.op, Op::Contract(ContractOp::Sent { .. })) {
        Some(expr)
    } else {
        expr.operands.iter().find_map(sent)
    }
}

/// Refuses a postcondition that reads what the signature puts out of reach.
fn readable_at_exit(expr: Expr, signature: &Signature) -> syn::Result<Expr> {
    if signature.diverges {
        return Err(expr.origin.error("OCL contract error: this function never returns, so nothing would check a postcondition"));
    }
    if let Some(sent) = sent(&expr).filter(|_| signature.is_async) {
        return Err(sent.origin.error("OCL contract error: messages are recorded for a thread, so an `async fn` cannot check them"));
    }
    for (index, parameter @ Parameter { name, .. }) in signature.parameters.iter().enumerate() {
        let through_result = parameter.is_receiver() && signature.returns_self_mutably;
        let message = if parameter.hides_mutable && expr.uses(Var(index)) {
            format!(
                "`{name}` holds a `&mut` that the body takes away, so its new state cannot be read; pass the `&mut` itself"
            )
        } else if parameter.passing == Passing::Mutable
            && parameter.stays_borrowed
            && !through_result
            && needs(&expr, Var(index))
        {
            format!(
                "the result still borrows from `{name}`, so its new state cannot be read; use `result`, or `@pre`"
            )
        } else {
            continue;
        };
        return Err(expr.origin.error(format!("OCL contract error: {message}")));
    }
    Ok(expr)
}
