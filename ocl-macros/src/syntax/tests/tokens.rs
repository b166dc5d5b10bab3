//! What Rust's lexer and `macro_rules!` do to OCL before we see it.

use proc_macro2::{Delimiter, Group, Span, TokenStream, TokenTree};
use quote::quote;

use super::{outcome, parse, tokens};
use crate::syntax::Source;

fn fragment(inner: TokenStream) -> Group {
    Group::new(Delimiter::None, inner)
}

fn read(input: TokenStream) -> String {
    outcome(parse(Source::new(input, Span::call_site())))
}

#[test]
fn rust_spellings() {
    for (input, expected) in [
        ("1. + 0xff + 0b11", "((1.0 + 255) + 3)"),
        ("200u8 + 1f64 + 2.5_f32", "((200 + 1.0) + 2.5)"),
        ("'x'", "'x'"),
        (r##"a = r#"\d"#"##, r"(a = '\\d')"),
        ("self.r#type + r#if", "(self.type + _'if')"),
        ("self.0. name", "self._0.name"),
        ("a < > b", "(a <> b)"),
        ("/// Why.\n a /** How. */ + //! What.\n b", "(a + b)"),
    ] {
        assert_eq!(outcome(parse(tokens(input))), expected, "{input}");
    }
}

#[test]
fn a_lone_string_literal_holds_ocl() {
    let literal = fragment(quote!("'a' + b"));
    for input in [quote!("'a' + b"), quote!(r"'a' + b"), quote!(#literal)] {
        assert!(Source::new(input.clone(), Span::call_site()).unwrap().is_quoted());
        assert_eq!(read(input), "('a' + b)");
    }
    assert_eq!(read(quote!(("a + b"))), "'a + b'");
}

#[test]
fn an_expression_fragment_is_one_operand() {
    let sum = fragment(quote!(a + b));
    assert_eq!(read(quote!(#sum * 2)), "((a + b) * 2)");
    let either = fragment(quote!(a or b));
    assert_eq!(read(quote!(#either and c)), "((a or b) and c)");
    let navigation = fragment(quote!(a.b));
    assert_eq!(read(quote!(#navigation@pre = #navigation)), "((a.b)@pre = a.b)");
    let negative = fragment(quote!(-1));
    assert_eq!(read(quote!(#negative.abs())), "(-1).abs()");
}

#[test]
fn a_name_or_type_fragment_stays_one() {
    let (name, class) = (fragment(quote!(x)), fragment(quote!(hr::Person)));
    assert_eq!(
        read(quote!(#class::allInstances()->forAll(#name : #class | self.#name))),
        "hr::Person::allInstances()->forAll(x : hr::Person | self.x)"
    );
}

#[test]
fn fragments_nest_without_limit() {
    let deep = (0..20_000)
        .fold(quote!(x), |inner, _| TokenStream::from_iter([TokenTree::from(fragment(inner))]));
    assert_eq!(read(deep), "x");
}
