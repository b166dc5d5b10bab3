//! Input of any size gets a tree of bounded depth or an error.

use super::{assert_syntax_error, parse, string, tokens};
use crate::syntax::parse::{MAX_DEPTH, MAX_NESTING};

const HUGE: usize = 10_000;

#[test]
fn nesting() {
    for (opening, closing) in [
        ("(", ")"),
        ("not ", ""),
        ("- ", ""),
        ("f(", ")"),
        ("a[", "]"),
        ("Set{", "}"),
        ("Set(", ")"),
        ("Tuple(a : ", ")"),
        ("Tuple{a : ", "}"),
        ("xs->iterate(x; s = ", " | s)"),
        ("if a then b else ", " endif"),
        ("let a = 1 in ", ""),
    ] {
        let nest = |levels| format!("{}x{}", opening.repeat(levels), closing.repeat(levels));
        assert!(parse(string(&nest(MAX_NESTING))).is_ok(), "{opening}");
        for input in [nest(MAX_NESTING + 1), nest(HUGE)] {
            assert_syntax_error(opening, parse(string(&input)), "nested more than 64 levels");
            assert_syntax_error(opening, parse(tokens(&input)), "nested more than 64 levels");
        }
    }
}

#[test]
fn every_precedence_level_at_every_level_of_nesting() {
    let input = "a implies b xor c or d and e = f < g + h * x.f(".repeat(HUGE);
    assert_syntax_error("the deepest stack", parse(string(&input)), "nested more than");
}

#[test]
fn chains() {
    for (start, link, end) in [
        ("a", " + a", ""),
        ("a", ".b", ""),
        ("a", "[1]", ""),
        ("if a then a", " elseif a then a", " else a endif"),
        ("let a = 1", ", a = 1", " in a"),
    ] {
        let chain = |links| string(&format!("{start}{}{end}", link.repeat(links)));
        assert!(parse(chain(MAX_DEPTH - 2)).is_ok(), "{link}");
        for links in [MAX_DEPTH, HUGE] {
            assert_syntax_error(link, parse(chain(links)), "more than 256 levels deep");
        }
    }
}

#[test]
fn depth_adds_up_through_brackets_but_not_across_siblings() {
    let links = " + a".repeat(MAX_DEPTH - 10);
    let stacked = format!("f(a{links}, b){links}");
    assert_syntax_error("stacked chains", parse(string(&stacked)), "256 levels");
    assert!(parse(string(&format!("f(a{links}, a{links}) * (a{links})"))).is_ok());
    assert!(parse(string(&format!("Set{{{}}}", "a + 1, ".repeat(HUGE)))).is_ok());
}
