//! The text and the excerpts that locations give.

use super::{parse, string, tokens};
use crate::syntax::ast::ExprKind;

#[test]
fn tokens_are_spaced_as_a_person_would() {
    for input in [
        "employees.salary->sum() <= budget",
        "a - -1",
        "- -a * (b + c)",
        "Set{1, 2..n, -3..-1}",
        "x@pre + f@pre(1) - 2",
        "xs->forAll(a, b : hr::T | not (a = b) and a?.in <> #c)",
        "xs->iterate(x; s : Set(T) = Set{} | s)",
        "if (a) then -1 else m[1] endif - 1",
        "7 div (2) + a.div(2) + a.+(b)",
        r#"self.0.1 = "a  b" or upper = * or a^f(?, 1)"#,
    ] {
        let source = tokens(input).unwrap();
        assert_eq!(source.text(&parse(Ok(source.clone())).unwrap().at), input);
    }
}

#[test]
fn text_is_one_balanced_line() {
    let source = string("( a -- why\n\t+ 'x  y' )/* how */*  (b) > 0").unwrap();
    let ExprKind::Binary(_, product, _) = parse(Ok(source.clone())).unwrap().kind else { panic!() };
    assert_eq!(source.text(&product.at), "( a + 'x  y' ) * (b)");
    let ExprKind::Binary(_, sum, _) = product.kind else { panic!() };
    assert_eq!(source.text(&sum.at), "a + 'x  y'");
    assert_eq!(source.file_and_line(&sum.at), None);
}

#[test]
fn only_quoted_forms_have_an_excerpt_in_errors() {
    let message = "OCL syntax error: write `=` instead of `==`";
    assert_eq!(parse(tokens("a == b")).unwrap_err().to_string(), message);
    assert_eq!(
        parse(string("true and\r\n\t'é'\t== b\r\n")).unwrap_err().to_string(),
        format!("{message}\n  | 'é' == b\n  |     ^^")
    );
}

#[test]
fn a_long_line_is_cut_around_the_caret() {
    let terms = "term + ".repeat(40);
    let error = parse(string(&format!("{terms}a == {terms}b"))).unwrap_err().to_string();
    let [_, line, carets] = error.lines().collect::<Vec<_>>()[..] else { panic!("{error}") };
    assert!(line.starts_with("  | …") && line.ends_with('…') && line.chars().count() < 110);
    assert_eq!(line.chars().position(|c| c == '='), carets.find('^'));
}
