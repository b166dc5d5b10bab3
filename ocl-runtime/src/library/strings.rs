//! The operations of String. Positions count Unicode scalar values, from 1.

use super::table::operations;
use crate::{
    Reason,
    meta::CollectionKind,
    outcome::Try,
    types::{OclBoolean, OclInteger, OclReal, OclSequence, OclString},
    value::{Any, Coll, Number, Text},
};

type Strings = OclSequence<OclString>;

operations! {
    StringNames, of_strings for OclString, |cx| { matches: Regex<0>, replace_all: Regex<1>, replace_first: Regex<2> };
    size(text) -> OclInteger = Ok(count(&text));
    concat(text, tail: OclString) -> OclString = text.concat(&tail);
    substring(text, first: OclInteger, last: OclInteger) -> OclString = substring(text, first, last);
    at(text, position: OclInteger) -> OclString = substring(text, position, position);
    characters(text) -> Strings = Coll::of(CollectionKind::Sequence, text.chars().map(|c| Some(Any::String(Text::char(c)))), cx);
    to_integer(text) -> OclInteger = text.parse().map_err(|_| Reason::NotNumeric);
    to_real(text) -> OclReal = Number::parse(&text).ok_or(Reason::NotNumeric);
    to_boolean(text) -> OclBoolean = Ok(&*text == "true");
    to_upper_case | to_upper(text) -> OclString = Text::built(text.to_uppercase());
    to_lower_case | to_lower(text) -> OclString = Text::built(text.to_lowercase());
    index_of(text, part: OclString) -> OclInteger = Ok(position(&text, text.find(&*part)));
    last_index_of(text, part: OclString) -> OclInteger = Ok(position(&text, text.rfind(&*part)));
    equals_ignore_case(text, other: OclString) -> OclBoolean = Ok(folded(&text).eq(folded(&other)));
    starts_with(text, head: OclString) -> OclBoolean = Ok(text.starts_with(&*head));
    ends_with(text, tail: OclString) -> OclBoolean = Ok(text.ends_with(&*tail));
    trim(text) -> OclString = Ok(trim(text));
    substitute_all(text, old: OclString, new: OclString) -> OclString = substitute(&text, &old, &new, usize::MAX);
    substitute_first(text, old: OclString, new: OclString) -> OclString = substitute(&text, &old, &new, 1);
}

/// Short ASCII text is told by two loads, which the optimiser shares between two calls.
#[inline]
fn count(text: &str) -> i128 {
    fn ends<const N: usize>(bytes: &[u8]) -> Option<([u8; N], [u8; N])> {
        Some((*bytes.first_chunk()?, *bytes.last_chunk()?)).filter(|_| bytes.len() <= 2 * N)
    }
    let bytes = text.as_bytes();
    let bits = if let Some((a, b)) = ends(bytes) {
        u64::from_ne_bytes(a) | u64::from_ne_bytes(b)
    } else if let Some((a, b)) = ends(bytes) {
        u64::from(u32::from_ne_bytes(a) | u32::from_ne_bytes(b))
    } else {
        u64::MAX
    };
    (if bits & 0x8080_8080_8080_8080 == 0 { text.len() } else { count_slowly(text) }) as i128
}

#[inline(never)]
fn count_slowly(text: &str) -> usize {
    if text.is_ascii() { text.len() } else { text.chars().count() }
}

fn position(text: &str, byte: Option<usize>) -> i128 {
    byte.map_or(0, |byte| count(&text[..byte]) + 1)
}

fn folded(text: &str) -> impl Iterator<Item = char> {
    text.chars().flat_map(char::to_uppercase).flat_map(char::to_lowercase)
}

fn trim(text: Text<'_>) -> Text<'_> {
    let start = text.len() - text.trim_start().len();
    let end = start + text.trim().len();
    text.slice(start..end)
}

#[inline]
fn substring(text: Text<'_>, first: i128, last: i128) -> Try<Text<'_>> {
    let bytes = || {
        let mut boundaries = text.char_indices().map(|(byte, _)| byte).chain([text.len()]);
        let start = boundaries.nth(usize::try_from(first.checked_sub(1)?).ok()?)?;
        Some(start..boundaries.nth(usize::try_from(last.checked_sub(first)?).ok()?)?)
    };
    let bytes = bytes().ok_or(Reason::IndexOutOfRange)?;
    Ok(text.slice(bytes))
}

fn substitute<'a>(text: &str, old: &str, new: &str, times: usize) -> Try<Text<'a>> {
    let found = text.matches(old).take(times).count();
    Text::check_length(
        found.saturating_mul(new.len()).saturating_add(text.len() - found * old.len()),
    )?;
    Text::built(text.replacen(old, new, times))
}

/// `matches`, `replaceAll`, `replaceFirst` or `split`, which need the feature `regex`.
pub struct Regex<const OPERATION: u8>;

#[cfg(not(feature = "regex"))]
super::table::needs_feature! {
    [const OPERATION: u8] Regex<OPERATION> => crate::types::OclVoid,
    "OCL error: regular expressions need the feature `regex` of `ocl-runtime`",
    "enable it in Cargo.toml: `features = [\"regex\"]`"
}
