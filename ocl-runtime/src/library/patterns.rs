//! Regular expressions.

use alloc::{format, rc::Rc, string::String, vec::Vec};
use std::{cell::RefCell, sync::OnceLock};

use super::strings::Regex;
use crate::{
    Reason,
    context::Cx,
    expr::{Expr, Feature},
    meta::CollectionKind,
    outcome::{Flow, Try},
    types::{OclBoolean, OclSequence, OclString, Val, Yes},
    typing::Conforms,
    value::{Any, Coll, Text},
};

/// A literal pattern, compiled when it is first used: to match whole strings, and to search.
#[derive(Default)]
pub struct CompiledPattern([OnceLock<Option<regex::Regex>>; 2]);

impl CompiledPattern {
    pub const fn new() -> Self {
        Self([OnceLock::new(), OnceLock::new()])
    }
}

/// A string literal that may be used as a pattern.
#[derive(Clone, Copy)]
pub struct LiteralPattern(pub &'static str, pub &'static CompiledPattern);

impl<'a> Expr<'a> for LiteralPattern {
    type Type = OclString;
    type Item = Val<'a, OclString>;
    type Kept = Self;
    type StaysPut = Yes;

    fn each(&self, _: bool, cx: Cx<'a>, mut f: impl FnMut(Self::Item) -> Flow) -> Flow {
        f(self.val(cx))
    }

    fn keep(self, _: Cx<'a>) -> Self {
        self
    }

    fn val(self, _: Cx<'a>) -> Val<'a, OclString> {
        Val(Ok(Text::Borrowed(self.0)))
    }

    fn compiled_pattern(&self) -> Option<&'static [OnceLock<Option<regex::Regex>>; 2]> {
        Some(&self.1.0)
    }
}

/// Bytes of a compiled pattern. Each `\w` of a repetition takes some 50 KB, as it covers all of Unicode.
const PATTERN_BYTES: usize = 256 << 20;

fn compile(pattern: &str, whole: bool) -> Option<regex::Regex> {
    let build =
        |pattern: &str| regex::RegexBuilder::new(pattern).size_limit(PATTERN_BYTES).build().ok();
    if !whole {
        return build(pattern);
    }
    // `a)(b` would be a pattern only with the group around it. Parsing tells, without compiling.
    if let Err(regex::Error::Syntax(_)) = regex::RegexBuilder::new(pattern).size_limit(0).build() {
        return None;
    }
    // In verbose mode the pattern may end in a comment, which the line break then closes.
    build(&format!(r"\A(?:{pattern})\z")).or_else(|| build(&format!("\\A(?:{pattern}\n)\\z")))
}

/// Computed patterns that each thread keeps compiled.
const RECENT: usize = 16;

fn compile_recent(pattern: &str, whole: bool) -> Option<Rc<regex::Regex>> {
    std::thread_local! {
        static COMPILED: RefCell<Vec<(String, bool, Rc<regex::Regex>)>> = const { RefCell::new(Vec::new()) };
    }
    let cached = COMPILED.try_with(|recent| {
        let mut recent = recent.borrow_mut();
        if let Some(known) = recent.iter().find(|known| known.0 == pattern && known.1 == whole) {
            return Some(known.2.clone());
        }
        let regex = Rc::new(compile(pattern, whole)?);
        recent.truncate(RECENT - 1);
        recent.insert(0, (pattern.into(), whole, regex.clone()));
        Some(regex)
    });
    cached.unwrap_or_else(|_| compile(pattern, whole).map(Rc::new))
}

fn with_regex<'a, E, R>(
    pattern: E,
    whole: bool,
    cx: Cx<'a>,
    f: impl FnOnce(&regex::Regex) -> Try<R>,
) -> Try<R>
where
    E: Expr<'a, Type: Conforms<OclString, ()>>,
{
    let compiled = pattern.compiled_pattern();
    let text = E::Type::convert(pattern.val(cx)).strict()?;
    match compiled {
        Some(compiled) => {
            let regex = compiled[usize::from(whole)].get_or_init(|| compile(&text, whole));
            f(regex.as_ref().ok_or(Reason::BadPattern)?)
        }
        None => f(&*compile_recent(&text, whole).ok_or(Reason::BadPattern)?),
    }
}

impl<'a, E: Expr<'a, Type: Conforms<OclString, ()>>> Feature<'a, (E, ())> for Regex<0> {
    type Owner = OclString;
    type Out = Val<'a, OclBoolean>;

    #[inline]
    fn apply(text: Val<'a, OclString>, (pattern, ()): (E, ()), cx: Cx<'a>) -> Self::Out {
        Val::of(with_regex(pattern, true, cx, |regex| Ok(regex.is_match(&text.strict()?))))
    }
}

macro_rules! replacements {
    ($($operation:literal: $times:expr),*) => {$(
        impl<'a, E, R> Feature<'a, (E, (R, ()))> for Regex<$operation>
        where
            E: Expr<'a, Type: Conforms<OclString, ()>>,
            R: Expr<'a, Type: Conforms<OclString, ()>>,
        {
            type Owner = OclString;
            type Out = Val<'a, OclString>;

            fn apply(text: Val<'a, OclString>, (pattern, (with, ())): (E, (R, ())), cx: Cx<'a>) -> Self::Out {
                Val::of(text.strict().and_then(|text| {
                    let with = R::Type::convert(with.val(cx)).strict()?;
                    with_regex(pattern, false, cx, |regex| replace(regex, &text, &with, $times))
                }))
            }
        }
    )*};
}

replacements!(1: usize::MAX, 2: 1);

impl<'a, E: Expr<'a, Type: Conforms<OclString, ()>>> Feature<'a, (E, ())> for Regex<3> {
    type Owner = OclString;
    type Out = Val<'a, OclSequence<OclString>>;

    fn apply(text: Val<'a, OclString>, (pattern, ()): (E, ()), cx: Cx<'a>) -> Self::Out {
        Val::of_collection(with_regex(pattern, false, cx, |regex| split(regex, text.strict()?, cx)))
    }
}

/// As Java splits: an empty match at the start cuts nothing off, and empty pieces at the end are dropped.
fn split<'a>(regex: &regex::Regex, text: Text<'a>, cx: Cx<'a>) -> Try<Coll<'a>> {
    let (mut pieces, mut start) = (Vec::new(), 0);
    for found in regex.find_iter(&text).filter(|found| found.end() > 0) {
        pieces.push(start..found.start());
        start = found.end();
    }
    pieces.push(start..text.len());
    while start > 0 && pieces.pop_if(|piece| piece.start == piece.end).is_some() {}
    let pieces = pieces.into_iter().map(|piece| Some(Any::String(text.clone().slice(piece))));
    Coll::of(CollectionKind::Sequence, pieces, cx)
}

fn replace<'a>(regex: &regex::Regex, text: &str, with: &str, times: usize) -> Try<Text<'a>> {
    let (mut result, mut copied) = (Text::Borrowed(""), 0);
    for groups in regex.captures_iter(text).take(times) {
        let found = groups.get_match();
        result = expand(result.concat(&text[copied..found.start()])?, with, regex, &groups)?;
        copied = found.end();
    }
    result.concat(&text[copied..])
}

/// Appends a replacement, in which `$1` and `${name}` are groups and `\` quotes a character.
fn expand<'a>(
    mut result: Text<'a>,
    mut with: &str,
    regex: &regex::Regex,
    groups: &regex::Captures<'_>,
) -> Try<Text<'a>> {
    while let Some(at) = with.find(['$', '\\']) {
        let rest = &with[at + 1..];
        let first = rest.chars().next().ok_or(Reason::BadPattern)?;
        let (insert, length) = if with[at..].starts_with('\\') {
            (&rest[..first.len_utf8()], first.len_utf8())
        } else if let Some((name, _)) = rest.strip_prefix('{').and_then(|rest| rest.split_once('}'))
        {
            let named = || regex.capture_names().position(|known| known == Some(name));
            let index = name.parse().ok().filter(|&n| n < groups.len()).or_else(named);
            let group = groups.get(index.ok_or(Reason::BadPattern)?);
            (group.map_or("", |group| group.as_str()), name.len() + 2)
        } else {
            let number = |digits| {
                Some((rest.get(..digits)?.parse().ok().filter(|&n| n < groups.len())?, digits))
            };
            let (index, digits) = number(2).or_else(|| number(1)).ok_or(Reason::BadPattern)?;
            (groups.get(index).map_or("", |group| group.as_str()), digits)
        };
        result = result.concat(&with[..at])?.concat(insert)?;
        with = &rest[length..];
    }
    result.concat(with)
}
