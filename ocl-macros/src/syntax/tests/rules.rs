//! The grammar of rule files.

use proc_macro2::Span;

use super::assert_syntax_error;
use super::print::{annotation, definition, expr, join, name, optional, variable};
use crate::syntax::Dialect;
use crate::syntax::file::ast::{Clause, ClauseKind, Member};
use crate::syntax::file::parse_rules;

/// Each clause on a line, after its package and its context.
pub fn read(bytes: impl AsRef<[u8]>) -> syn::Result<String> {
    let (_, document) = parse_rules("a.ocl", bytes.as_ref(), Span::call_site(), Dialect::Ocl24)?;
    Ok(join(&document.clauses, clause, "\n"))
}

fn clause(clause: &Clause) -> String {
    let context = &clause.context;
    let member = optional(" ", context.member.as_ref(), |member| match member {
        Member::Operation { name: n, parameters, result } => {
            format!(
                "{}({}){}",
                name(n),
                join(parameters, variable, ", "),
                annotation(result.as_ref())
            )
        }
        Member::Property { name: n, ty } => name(n) + &annotation(ty.as_ref()),
    });
    let (keyword, body) = match &clause.kind {
        ClauseKind::Invariant(body) => ("inv", expr(body)),
        ClauseKind::Definition { is_static: false, definition: d } => ("def", definition(d)),
        ClauseKind::Definition { is_static: true, definition: d } => ("static def", definition(d)),
        ClauseKind::Body(body) => ("body", expr(body)),
        ClauseKind::Derive(body) => ("derive", expr(body)),
        ClauseKind::Init(body) => ("init", expr(body)),
        ClauseKind::Pre(body) => ("pre", expr(body)),
        ClauseKind::Post(body) => ("post", expr(body)),
        ClauseKind::Called(messages) => ("called", expr(messages)),
        ClauseKind::Action { condition, messages } => {
            ("action", format!("on {} do {}", expr(condition), expr(messages)))
        }
        ClauseKind::Constant { feature, is_query } => {
            ("constant", name(feature) + if *is_query { "()" } else { "" })
        }
    };
    format!(
        "{}{}{}{member} {keyword}{}{}: {body}",
        join(&clause.package, |part| name(part) + "/", ""),
        join(&context.variables, |variable| name(variable) + " ", ""),
        join(&context.class, name, "::"),
        optional(" ", clause.name.as_ref(), name),
        optional(" saying ", clause.message.as_ref(), expr),
    )
}

const ACCEPTED: &[(&str, &[&str])] = &[
    ("-- nothing", &[]),
    ("context T", &[]),
    ("constraints context T inv: a; invariant b: c;", &["T inv: a", "T inv b: c"]),
    ("MainModel : /Model/My~Net.ecore\ncontext T inv: a", &["T inv: a"]),
    ("context T::f() pre: post: context T inv: a", &["T inv: a"]),
    ("context T: inv: a", &["T inv: a"]),
    ("context v : m::T inv: a", &["v m::T inv: a"]),
    ("context a, b : T inv: a", &["a b T inv: a"]),
    ("package p::q context T inv: a endpackage context U inv: b", &["p/q/T inv: a", "U inv: b"]),
    ("import 'm.ecore#/' import m : 'http://m' import m::n::* context T inv: a", &["T inv: a"]),
    ("context T inv a('no ' + b): c", &["T inv a saying ('no ' + b): c"]),
    ("context T inv _'a b': c inv 'd e': f", &["T inv _'a b': c", "T inv _'d e': f"]),
    (
        "context T def: a = 1 def n: f(x : U) : V = x",
        &["T def: a = 1", "T def n: f(x : U) : V = x"],
    ),
    ("context T static def: a : U = 1", &["T static def: a : U = 1"]),
    ("context T def: let a = 1 let f() = 2", &["T def: a = 1", "T def: f() = 2"]),
    ("context T def: attr a = 1, oper f() = 2", &["T def: a = 1", "T def: f() = 2"]),
    ("context T def: attr = 1", &["T def: attr = 1"]),
    ("context m::T::f(a : U; in b : V) : W body: a", &["m::T f(a : U, b : V) : W body: a"]),
    ("context T::p : U init: 1 der n: 2", &["T p : U init: 1", "T p : U derive n: 2"]),
    ("context T::p derive: 1", &["T p derive: 1"]),
    ("context T::f() : void pre: -- none\n post n: a", &["T f() post n: a"]),
    ("context T::f(): pre a: b pre:", &["T f() pre a: b"]),
    ("context T::f() pre: body post: init", &["T f() pre: body", "T f() post: init"]),
    ("context T inv: context context U inv: package", &["T inv: context", "U inv: package"]),
    ("context T inv: constant inv: action = pre", &["T inv: constant", "T inv: (action = pre)"]),
    ("context T invariant: constant a constant f()", &["T constant: a", "T constant: f()"]),
    ("context T action: on a do f(); g();", &["T action: on a do (f() and g())"]),
    (
        "context T.f() called: if a then g() endif; h(); post: b",
        &["T f() called: (if a then g() endif and h())", "T f() post: b"],
    ),
];

const REJECTED: &[(&str, &str)] = &[
    ("inv: a", "expected `context`, `package` or `import`, found `inv`"),
    ("endpackage", "this ends no `package`"),
    ("import other.ocl", "write the path of a rule file in quotes"),
    ("context f() pre: a", "an operation needs its class"),
    ("context T inv a > 0", "expected `:`, as in `inv: …` or `inv name: …`"),
    ("context T inv a: -- later\n inv b: c", "this clause is empty"),
    ("context T inv: a b", "expected an operator, a clause such as `inv:`, or `context`"),
    ("context T inv: if a then b endif", "expected the `else`"),
    ("context T action: a do b()", "expected `on`"),
];

#[test]
fn accepted() {
    for (input, expected) in ACCEPTED {
        assert_eq!(read(input).unwrap_or_else(|e| e.to_string()), expected.join("\n"), "{input}");
    }
}

#[test]
fn rejected() {
    for (input, expected) in REJECTED {
        assert_syntax_error(input, read(input), expected);
    }
}

#[test]
fn an_error_shows_the_file_the_line_and_the_text() {
    assert_eq!(
        read("context T\r\n\tinv: a != b\r\n").unwrap_err().to_string(),
        "OCL syntax error: write `<>` instead of `!=`\na.ocl:2:9\n  | inv: a != b\n  |        ^^"
    );
}
