//! Properties of generated input.

use proc_macro2::Span;
use proptest::collection::vec;
use proptest::option;
use proptest::prelude::*;
use proptest::sample::select;
use proptest::test_runner::RngSeed;

use super::{outcome, parse, print, string};
use crate::syntax::ast::*;
use crate::syntax::token::SYMBOLS;
use crate::syntax::{Dialect, Source, parse_definition, parse_messages, parse_type};

const WORDS: &[&str] = &[
    "a", "é", "if", "then", "else", "elseif", "endif", "let", "in", "not", "and", "pre", "iterate",
    "Set", "Tuple", "1", "2.5", "1e", "'", "\"", "_'", "\\", "\\u", "--", "/*", "\n", "\r", "’",
];

fn soup() -> impl Strategy<Value = String> {
    let piece = (prop_oneof![select(SYMBOLS), select(WORDS)], select(&["", " "][..]));
    vec(piece, 0..16).prop_map(|pieces| pieces.into_iter().flat_map(<[_; 2]>::from).collect())
}

fn nowhere() -> Location {
    Location { span: Span::call_site(), range: 0..0 }
}

fn name() -> impl Strategy<Value = Name> {
    select(&["a", "self", "größe", "if", "null", "div", "two words", "it's"][..])
        .prop_map(|text| Name { text: text.to_owned(), at: nowhere() })
}

fn collection_kind() -> impl Strategy<Value = CollectionKind> {
    use CollectionKind::*;
    select(&[Set, Bag, Sequence, OrderedSet, Collection][..])
}

fn ty() -> impl Strategy<Value = Type> {
    let located = |kind| Type { kind, at: nowhere(), multiplicity: None };
    vec(name(), 1..3).prop_map(TypeKind::Named).prop_map(located).prop_recursive(
        2,
        4,
        2,
        move |ty| {
            prop_oneof![
                (collection_kind(), ty.clone())
                    .prop_map(|(k, t)| TypeKind::Collection(k, t.into())),
                vec((name(), ty), 1..3).prop_map(TypeKind::Tuple),
            ]
            .prop_map(located)
        },
    )
}

fn leaf() -> impl Strategy<Value = ExprKind> {
    prop_oneof![
        any::<bool>().prop_map(ExprKind::Boolean),
        (0..=i128::MAX).prop_map(ExprKind::Integer),
        any::<String>().prop_map(ExprKind::String),
        name().prop_map(ExprKind::Literal),
        select(vec![
            ExprKind::Integer(i128::MIN),
            ExprKind::Real("2.5e-3".into()),
            ExprKind::Null,
            ExprKind::Invalid,
            ExprKind::Unlimited,
        ]),
    ]
}

fn feature(expr: BoxedStrategy<Expr>) -> impl Strategy<Value = Feature> {
    use Access::*;
    let access = select(&[Dot, SafeDot, Arrow, SafeArrow, Key][..]);
    let source = (expr.clone().prop_map(Box::new), access);
    let iterator = (vec(name(), 1..3), option::of(ty()), option::of(part(&expr)), expr.clone());
    let call = prop_oneof![
        vec(expr, 0..3).prop_map(|arguments| Call { arguments, ..Call::default() }),
        iterator.prop_map(|(names, ty, accumulator, body)| Call {
            variables: (names.into_iter())
                .map(|name| Variable { name, ty: ty.clone(), value: None })
                .collect(),
            accumulator: accumulator.map(Box::new),
            arguments: vec![body],
        }),
    ];
    (option::of(source), name(), option::of(Just(nowhere())), option::of(call))
        .prop_map(|(source, name, at_pre, call)| Feature { source, name, at_pre, call })
}

fn part(expr: &BoxedStrategy<Expr>) -> impl Strategy<Value = Variable> + use<> {
    (name(), option::of(ty()), expr.clone()).prop_map(|(name, ty, value)| Variable {
        name,
        ty,
        value: Some(value),
    })
}

fn compound(expr: BoxedStrategy<Expr>) -> impl Strategy<Value = ExprKind> {
    use BinaryOp::*;
    let boxed = || expr.clone().prop_map(Box::new);
    let operator = select(&[Multiply, Divide, Mod, Subtract, Less, NotEqual, And, Implies][..]);
    let item = prop_oneof![
        expr.clone().prop_map(Part::Item),
        (expr.clone(), expr.clone()).prop_map(|(first, last)| Part::Range(first, last)),
    ];
    let definition = (name(), option::of(Just(Vec::new())), option::of(ty()), expr.clone())
        .prop_map(|(name, parameters, ty, body)| Definition { name, parameters, ty, body });
    prop_oneof![
        feature(expr.clone()).prop_map(ExprKind::Feature),
        (vec(name(), 2..4), option::of(vec(expr.clone(), 0..2)))
            .prop_map(|(path, arguments)| ExprKind::Path(path, arguments)),
        (boxed(), vec(expr.clone(), 1..3)).prop_map(|(e, keys)| ExprKind::Qualified(e, keys)),
        boxed().prop_map(ExprKind::AtPre),
        (boxed(), name(), vec(option::of(expr.clone()), 0..3))
            .prop_map(|(target, message, arguments)| ExprKind::Sent { target, message, arguments }),
        (select(&[UnaryOp::Not, UnaryOp::Minus][..]), boxed())
            .prop_map(|(op, e)| ExprKind::Unary(op, e)),
        (operator, boxed(), boxed()).prop_map(|(op, a, b)| ExprKind::Binary(op, a, b)),
        (boxed(), boxed(), boxed().prop_map(Some))
            .prop_map(|(condition, then, otherwise)| ExprKind::If { condition, then, otherwise }),
        (definition, boxed()).prop_map(|(d, body)| ExprKind::Let(d.into(), body)),
        (collection_kind(), option::of(ty()), vec(item, 0..3))
            .prop_map(|(kind, element, parts)| ExprKind::Collection { kind, element, parts }),
        vec(part(&expr), 1..3).prop_map(ExprKind::Tuple),
    ]
}

fn expr() -> impl Strategy<Value = Expr> {
    let located = |kind| Expr { kind, at: nowhere() };
    leaf().prop_map(located).prop_recursive(4, 32, 3, move |expr| compound(expr).prop_map(located))
}

/// The tree's own description, which owes nothing to the printer, without its locations.
fn shape(expr: &Expr) -> String {
    let described = format!("{expr:?}");
    let mut pieces = described.split("Location {");
    let start = pieces.next();
    start.into_iter().chain(pieces.filter_map(|piece| Some(piece.split_once('}')?.1))).collect()
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 1000,
        rng_seed: RngSeed::Fixed(13),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn nothing_panics(text in prop_oneof![any::<String>(), soup()]) {
        let as_tokens = text.parse().ok().map(|input| Source::new(input, Span::call_site()));
        for source in as_tokens.into_iter().chain([string(&text)]).flatten() {
            let _ = parse_definition(&source, Dialect::Ocl13);
            let _ = parse_type(&source, Dialect::Ocl24);
            let _ = parse_messages(&source, Dialect::Amsterdam);
            let _ = parse(Ok(source));
        }
    }

    #[test]
    fn a_printed_tree_reads_back(tree in expr()) {
        let printed = print::expr(&tree);
        let source = string(&printed).unwrap();
        let parsed = parse(Ok(source.clone())).unwrap();
        prop_assert_eq!(shape(&parsed), shape(&tree));
        prop_assert_eq!(outcome(parse(string(&source.text(&parsed.at)))), printed);
    }
}
