//! What is rejected, and with which advice.

use super::{assert_syntax_error, parse, string, tokens};

const BOTH_FORMS: &[(&str, &str)] = &[
    ("a == b", "write `=` instead of `==`"),
    ("a != b", "write `<>` instead of `!=`"),
    ("f(a && b)", "write `and` instead of `&&`"),
    ("if a || b then 1 else 2 endif", "write `or` instead of `||`"),
    ("!a", "write `not` instead of `!`"),
    ("a % 2", "write `mod` instead of `%`"),
    ("a => b", "write `implies` instead of `=>`"),
    ("a ^ b", "write `xor`"),
    ("a^^b()", "write `target^message(…)`"),
    ("xs->includes(&a)", "OCL has no `&`"),
    ("Set{1..=3}", "write `..` instead of `..=`"),
    ("xs->forAll(|x| x > 0)", "write `x | …` instead of `|x| …`"),
    ("xs->forAll(x | )", "expected an expression after `|`"),
    ("xs->forAll(x : T)", "expected `|` after the variables"),
    ("if a then 1 else 2", "this `if` has no `endif`"),
    ("if a then 1 endif", "expected the `else` that belongs to `if`, found `endif`"),
    ("if a { 1 } else { 2 }", "write `if … then … else … endif`"),
    ("let a = 1; a", "write `let name = … in …`"),
    ("let a in a", "expected `=` and the value of `a`"),
    ("let a : Vec<T> = b in a", "types take parentheses"),
    ("1 +", "expected an expression, but the text ends here"),
    ("a b", "expected an operator or the end of the expression, found `b`"),
    ("a; b", "found `;`"),
    ("a->", "expected a property or an operation after `->`"),
    ("a@post", "expected `pre` after `@`"),
    ("a.+(1, 2)", "an operator takes one argument"),
    ("a[]", "write a qualifier"),
    ("[1, 2]", "`Sequence{1, 2}`"),
    ("Set(1, 2)", "a literal takes braces"),
    ("Tuple{a}", "write `a = …`"),
    ("a ~ b", "can stand only in a string or a comment"),
    ("170141183460469231731687303715884105728", "does not fit in 128 bits"),
    ("-170141183460469231731687303715884105728.abs()", "does not fit in 128 bits"),
    ("-999999999999999999999999999999999999999999", "does not fit in 128 bits"),
    ("1e999", "this Real is too large"),
];

const STRING_FORM: &[(&str, &str)] = &[
    ("-- nothing", "expected an expression"),
    ("(1 + 2", "this `(` has no `)`"),
    ("Set{1)", "expected the `}` that belongs to `{`, found `)`"),
    ("'open", "this string is not closed; end it with `'`"),
    ("'open’", "not with a typographic quote"),
    ("1 /* open", "this comment is not closed"),
    ("name = ‘x’", "`‘` is a typographic quote, as pasted from a PDF"),
    ("xs–>size()", "`–` is a typographic dash, as pasted from a PDF"),
    ("a ≤ b", "write `<=`"),
    (r"'\d'", r"write `\\d`"),
    (r"'\", r"write `\\`"),
    (r"'\xZ'", "two hexadecimal digits"),
    (r"'\u{e9}'", "four hexadecimal digits"),
    (r"'\uD83D'", "half of a surrogate pair"),
];

const TOKEN_FORM: &[(&str, &str)] = &[
    ("", "expected an expression"),
    ("a > 0 -- why", "write `//` for a comment"),
    ("a = 'text", "double quotes"),
    (r#"a = b"x""#, "write a plain string or number"),
    ("3px", "as plain digits"),
    ("1.+(2)", "write `1.0` or `(1).`"),
];

#[test]
fn both_forms() {
    for (input, expected) in BOTH_FORMS {
        assert_syntax_error(input, parse(string(input)), expected);
        assert_syntax_error(input, parse(tokens(input)), expected);
    }
}

#[test]
fn string_form() {
    for (input, expected) in STRING_FORM {
        assert_syntax_error(input, parse(string(input)), expected);
    }
}

#[test]
fn token_form() {
    for (input, expected) in TOKEN_FORM {
        assert_syntax_error(input, parse(tokens(input)), expected);
    }
}

#[test]
fn a_missing_quote_is_found_on_its_own_line() {
    let error = string("a = 'x and\nb = 'y'").unwrap_err().to_string();
    assert!(error.ends_with("  | a = 'x and\n  |     ^^^^^^"), "{error}");
}
