//! What is accepted, and as which tree.

use super::{outcome, parse, print, string, tokens};
use crate::syntax::{Dialect, parse_definition, parse_expression, parse_messages, parse_type};

/// Input that Rust can lex too, and its tree.
const BOTH_FORMS: &[(&str, &str)] = &[
    ("1 + 2 * 3 - 4", "((1 + (2 * 3)) - 4)"),
    ("7 div 2 + 7 mod 2", "((7 div 2) + (7 mod 2))"),
    ("div div mod", "(div div mod)"),
    ("a < b = c >= d", "((a < b) = (c >= d))"),
    ("not a = b", "((not a) = b)"),
    ("-a.b@pre * 2", "((-a.b@pre) * 2)"),
    ("a implies b xor c or d and e", "(a implies (b xor (c or (d and e))))"),
    ("a implies b implies c", "((a implies b) implies c)"),
    ("a<-1 and x>=-1", "((a < (-1)) and (x >= (-1)))"),
    ("a<>-1", "(a <> (-1))"),
    ("-170141183460469231731687303715884105728", "(-170141183460469231731687303715884105728)"),
    ("1.abs() + 2.5.round()", "(1.abs() + 2.5.round())"),
    ("1e3 + 1.5e-3 + 1_000", "((1e3 + 1.5e-3) + 1000)"),
    ("self.0.1.2.name", "self._0._1._2.name"),
    ("Sequence{1..3, 4...n, -2..-1,}", "Sequence{1..3, 4..n, (-2)..(-1)}"),
    ("Set(Integer){}", "Set(Integer){}"),
    ("Set{Undefined, OclUndefined, null, invalid}", "Set{null, invalid, null, invalid}"),
    ("upper = * or 2 * 3 < *", "((upper = (*)) or ((2 * 3) < (*)))"),
    ("sex = #female or sex = Sex::male", "((sex = #female) or (sex = Sex::male))"),
    (r#"x = "a" "b""#, "(x = 'ab')"),
    ("a?.b?->size()", "a?.b?->size()"),
    ("dog<=>ownerId.age", "dog<=>ownerId.age"),
    ("a.if.endif->in().context", "a._'if'.endif->_'in'().context"),
    ("a.b@pre(c).d@pre", "a.b@pre(c).d@pre"),
    ("(a.b)@pre + f(x)@pre + m[1]@pre", "(((a.b)@pre + (f(x))@pre) + (m[1])@pre)"),
    ("hr::Person::allInstances@pre()", "(hr::Person::allInstances())@pre"),
    ("self.A::p + self.m::A::q(1)", "(self.oclAsType(A).p + self.oclAsType(m::A).q(1))"),
    ("rates[1, 2].x", "rates[1, 2].x"),
    ("observer^update(?, ? : Integer, 3)", "observer^update(?, ?, 3)"),
    ("a.+(b).*(c)", "((a + b) * c)"),
    ("a.and(b).not()", "(not (a and b))"),
    ("a.-().-(b)", "((-a) - b)"),
    ("a.div(b).mod(c)", "a.div(b).mod(c)"),
    ("xs->forAll(a, b : T | p)", "xs->forAll(a : T, b : T | p)"),
    ("xs->forAll(a : T, b : U | p)", "xs->forAll(a : T, b : U | p)"),
    ("xs->forAll(a : T; b : U | p)", "xs->forAll(a : T, b : U | p)"),
    ("xs->select(a = b)", "xs->select((a = b))"),
    ("f(a, b)", "f(a, b)"),
    ("xs->iterate(x; s : T = 0 | s)", "xs->iterate(x; s : T = 0 | s)"),
    ("xs->iterate(x, y : U; s : T = 0 | s)", "xs->iterate(x : U, y : U; s : T = 0 | s)"),
    ("xs->iterate(s : T = 0 | s)", "xs->iterate(s : T = 0 | s)"),
    ("xs->iterate(s = 0 | s)", "xs->iterate(s = 0 | s)"),
    ("oclEmpty(Set(T)) = oclUndefined(T)", "(oclEmpty((Set(T))) = oclUndefined(T))"),
    ("x.oclInState(Off::Standby)", "x.oclInState(Off::Standby)"),
    ("a = if b then 1 else 2 endif + 3", "(a = (if b then 1 else 2 endif + 3))"),
    ("if a then 1 elseif b then 2 else 3 endif", "if a then 1 else if b then 2 else 3 endif endif"),
    ("x and let a = 1 in a or b", "(x and (let a = 1 in (a or b)))"),
    ("let a = 1, b : Real = 2 in b", "(let a = 1 in (let b : Real = 2 in b))"),
    ("let a = 1 let b = 2 in b", "(let a = 1 in (let b = 2 in b))"),
    ("let f(a : T; b : U) : V = a in f", "(let f(a : T, b : U) : V = a in f)"),
    ("Tuple{a = 1, b : Set(T) = c}", "Tuple{a = 1, b : Set(T) = c}"),
    ("Tuple{a : 1, b : x.y, c : Set{}, d : e}", "Tuple{a = 1, b = x.y, c = Set{}, d = e}"),
    ("1 /* one */ + 2 // two", "(1 + 2)"),
];

const STRING_FORM: &[(&str, &str)] = &[
    (r#"'\b\t\n\f\r\"\'\\'"#, "'\u{8}\t\n\u{c}\r\"\\'\\\\'"),
    (r"'\x41\u00e9\uD83D\uDE00\101\7\477'", "'Aé😀A\u{7}\\'7'"),
    ("'a' -- why\n 'b'", "'ab'"),
    ("'a--b' + '/* “c” */' -- it’s – fine", "('a--b' + '/* “c” */')"),
    ("1\u{a0}+\u{202f}2", "(1 + 2)"),
    ("_'if' + _'two words'", "(_'if' + _'two words')"),
    ("żółw.größe + $a$b", "(żółw.größe + _'$a$b')"),
    ("a._'+'(b)._'not'()", "(not (a + b))"),
    ("1.+(2)", "(1 + 2)"),
];

#[test]
fn both_forms_give_the_same_tree() {
    for (input, expected) in BOTH_FORMS {
        assert_eq!(outcome(parse(string(input))), *expected, "string {input}");
        assert_eq!(outcome(parse(tokens(input))), *expected, "tokens {input}");
    }
}

#[test]
fn strings_take_all_of_ocl() {
    for (input, expected) in STRING_FORM {
        assert_eq!(outcome(parse(string(input))), *expected, "{input}");
    }
}

#[test]
fn dialects_choose_precedence_and_equality() {
    for (dialect, input, expected) in [
        (Dialect::Ocl24, "a or b and c", "(a or (b and c))"),
        (Dialect::Ocl13, "a or b and c", "((a or b) and c)"),
        (Dialect::Ocl13, "a implies b and c", "(a implies (b and c))"),
        (Dialect::Amsterdam, "a xor b or c == d", "((a xor b) or (c == d))"),
    ] {
        assert_eq!(outcome(parse_expression(&string(input).unwrap(), dialect)), expected);
    }
}

#[test]
fn dialects_have_names() {
    let named = |name| Dialect::from_literal(&syn::parse_str(name).unwrap());
    assert_eq!(named(r#""2.4""#).unwrap(), Dialect::default());
    assert_eq!(named(r#""1.3""#).unwrap(), Dialect::Ocl13);
    assert_eq!(named(r#""amsterdam""#).unwrap(), Dialect::Amsterdam);
    assert!(named(r#""2.0""#).unwrap_err().to_string().starts_with(r#"OCL has no dialect "2.0""#));
}

#[test]
fn definitions() {
    for (input, expected) in [
        ("income: Integer = jobs.salary->sum()", "income : Integer = jobs.salary->sum()"),
        ("fac(n: Integer): Integer = n", "fac(n : Integer) : Integer = n"),
        ("now() = 1", "now() = 1"),
        (r#""name : String = 'x'""#, "name : String = 'x'"),
    ] {
        let parsed = parse_definition(&tokens(input).unwrap(), Dialect::Ocl24).unwrap();
        assert_eq!(print::definition(&parsed), expected);
    }
}

#[test]
fn types() {
    for (input, expected) in [
        ("hr::Person", "hr::Person"),
        ("String[1]", "String"),
        ("Set(Bag(T[?])[*|1])", "Set(Bag(T))"),
        ("TupleType(a : T, b : Tuple(c : U))", "Tuple(a : T, b : Tuple(c : U))"),
    ] {
        let parsed = parse_type(&tokens(input).unwrap(), Dialect::Ocl24).unwrap();
        assert_eq!(print::ty(&parsed), expected);
    }
}

#[test]
fn messages() {
    for (input, expected) in [
        ("a.f(); b.g(); c.h();", "((a.f() and b.g()) and c.h())"),
        ("if p then f(); g(); endif; h()", "(if p then (f() and g()) endif and h())"),
        ("if p then f() else g(); h() endif", "if p then f() else (g() and h()) endif"),
    ] {
        assert_eq!(outcome(parse_messages(&tokens(input).unwrap(), Dialect::Ocl24)), expected);
    }
}
