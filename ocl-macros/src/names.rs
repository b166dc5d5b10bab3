//! Spelling: how an OCL name finds a Rust name, and which name was probably meant.

use heck::{ToLowerCamelCase, ToSnakeCase};
use proc_macro2::{Ident, Span};

/// The one spelling of `numberOfBeds`, `NumberOfBeds` and `number_of_beds`; and of `line1` and `line_1`.
pub fn canonical(name: &str) -> String {
    if is_plain(name.as_bytes()) {
        return name.into();
    }
    let snake = name.to_snake_case();
    let mut spelling = String::new();
    for c in snake.chars() {
        let glued =
            spelling.strip_suffix('_').filter(|head| !head.ends_with(|c: char| c.is_ascii_digit()));
        if let (Some(head), true) = (glued, c.is_ascii_digit()) {
            spelling.truncate(head.len());
        }
        spelling.push(c);
    }
    if spelling.starts_with(|c: char| c.is_alphabetic()) {
        spelling
    } else {
        format!("_{spelling}")
    }
}

/// Whether a name is small ASCII letters, with single underscores between them.
fn is_plain(mut name: &[u8]) -> bool {
    loop {
        name = match name {
            [b'a'..=b'z'] => return true,
            [b'a'..=b'z', b'_', rest @ ..] | [b'a'..=b'z', rest @ ..] => rest,
            _ => return false,
        }
    }
}

/// FNV-1a of the canonical spelling, as the runtime's `name_key` computes it.
pub fn key(name: &str) -> u64 {
    hash(&canonical(name))
}

pub fn hash(text: &str) -> u64 {
    text.bytes().fold(0xcbf2_9ce4_8422_2325, |hash, byte| {
        (hash ^ u64::from(byte)).wrapping_mul(0x0100_0000_01b3)
    })
}

/// The table entry that `object<=>key` reads.
pub fn followed_key(field: &str) -> String {
    canonical(&format!("{field} followed"))
}

/// The table entry that `link[role]` reads.
pub fn directed(link: &str, role: &str) -> String {
    canonical(&format!("{link} towards {role}"))
}

/// Whether a name is written as Rust writes a constant.
pub fn is_all_caps(name: &str) -> bool {
    is_capitalised(name) && !name.contains(char::is_lowercase)
}

/// The Rust method that `name` calls.
pub fn method(name: &str, span: Span) -> Ident {
    identifier(
        &if name.contains(char::is_uppercase) { name.to_snake_case() } else { name.into() },
        span,
    )
}

/// How a variant prints after `#`.
pub fn literal(variant: &str) -> String {
    variant.to_lower_camel_case()
}

const KEYWORDS: &[&str] = &[
    "abstract", "as", "async", "await", "become", "box", "break", "const", "continue", "do", "dyn",
    "else", "enum", "extern", "false", "final", "fn", "for", "gen", "if", "impl", "in", "let",
    "loop", "macro", "match", "mod", "move", "mut", "override", "priv", "pub", "ref", "return",
    "static", "struct", "trait", "true", "try", "type", "typeof", "unsafe", "unsized", "use",
    "virtual", "where", "while", "yield",
];

/// The keywords that have no raw form.
const PATH_KEYWORDS: [&str; 4] = ["self", "Self", "super", "crate"];

/// An identifier for any text: raw for a keyword, and with other characters spelt out.
pub fn identifier(text: &str, span: Span) -> Ident {
    let wordlike = text.starts_with(|c: char| c.is_alphabetic() || c == '_')
        && text.chars().all(|c| c.is_alphanumeric() || c == '_')
        && text != "_"
        && !PATH_KEYWORDS.contains(&text);
    if KEYWORDS.contains(&text) {
        Ident::new_raw(text, span)
    } else if wordlike && (text.is_ascii() || syn::parse_str::<Ident>(text).is_ok()) {
        Ident::new(text, span)
    } else {
        let spelt = |c: char| {
            if c.is_ascii_alphanumeric() { c.to_string() } else { format!("_{:x}", u32::from(c)) }
        };
        Ident::new(&format!("_{}_", text.chars().map(spelt).collect::<String>()), span)
    }
}

/// A segment of a Rust path, where `self`, `super` and their kin keep their meaning.
pub fn segment(text: &str, span: Span) -> Ident {
    if PATH_KEYWORDS.contains(&text) { Ident::new(text, span) } else { identifier(text, span) }
}

/// The name without `r#`.
pub fn unraw(ident: &Ident) -> String {
    syn::ext::IdentExt::unraw(ident).to_string()
}

pub fn is_capitalised(name: &str) -> bool {
    name.starts_with(char::is_uppercase)
}

/// Whether two spellings of a library name are the same: `forAll`, `forall`, `for_all`.
pub fn same_word(a: &str, b: &str) -> bool {
    // A macro is built without optimisation, where a chain of iterators takes many times as long.
    let (mut a, mut b) = (a.as_bytes(), b.as_bytes());
    loop {
        match (a, b) {
            ([b'_', rest @ ..], _) => a = rest,
            (_, [b'_', rest @ ..]) => b = rest,
            ([x, xs @ ..], [y, ys @ ..]) if x.eq_ignore_ascii_case(y) => (a, b) = (xs, ys),
            _ => return a.is_empty() && b.is_empty(),
        }
    }
}

/// The candidate that `name` is most likely a misspelling of.
pub fn nearest<'c>(name: &str, candidates: impl IntoIterator<Item = &'c str>) -> Option<&'c str> {
    let scored = candidates.into_iter().map(|candidate| (distance(name, candidate), candidate));
    scored
        .filter(|(distance, _)| *distance <= name.chars().count().max(3) / 3)
        .min()
        .map(|(_, best)| best)
}

/// Insertions, deletions, replacements and swaps of neighbours, ignoring case.
fn distance(a: &str, b: &str) -> usize {
    let lower = |text: &str| text.to_lowercase().chars().take(64).collect::<Vec<_>>();
    let (a, b) = (lower(a), lower(b));
    let mut costs = vec![(0..=b.len()).collect::<Vec<_>>()];
    for i in 1..=a.len() {
        let mut row = vec![i];
        for j in 1..=b.len() {
            let mut cost = (costs[i - 1][j - 1] + usize::from(a[i - 1] != b[j - 1]))
                .min(costs[i - 1][j] + 1)
                .min(row[j - 1] + 1);
            if i > 1 && j > 1 && (a[i - 1], a[i - 2]) == (b[j - 2], b[j - 1]) {
                cost = cost.min(costs[i - 2][j - 2] + 1);
            }
            row.push(cost);
        }
        costs.push(row);
    }
    costs[a.len()][b.len()]
}

/// The hidden feature with the objects whose field leads back along `role`.
pub fn leading_back(role: &str) -> String {
    format!("{role}Inverse")
}

/// The table entry for the operations that have exactly this name and this many parameters.
pub fn taking_exactly(name: &str, count: usize) -> String {
    format!("__exactly{count}_{name}")
}

/// The same, in any convention.
pub fn taking(name: &str, count: usize) -> String {
    format!("__taking{count}_{}", canonical(name))
}

/// A hash of the types of some parameters. It is never 0, which stands for a property.
pub fn signature(types: &str) -> u64 {
    hash(&types.replace(' ', "")) | 1
}

/// The first of `stem`, `stem2`, `stem3` and so on that is free.
#[cfg(feature = "import")]
pub fn numbered(stem: &str, is_free: impl Fn(&str) -> bool) -> String {
    let all = (1_usize..).map(|n| if n == 1 { stem.into() } else { format!("{stem}{n}") });
    all.into_iter().find(|it: &String| is_free(it)).unwrap_or_default()
}

/// A name as OCL text.
pub fn written(name: &str) -> String {
    let plain = name.chars().all(|c| c.is_alphanumeric() || c == '_')
        && !name.starts_with(|c: char| c.is_numeric())
        && !name.is_empty();
    if plain {
        name.into()
    } else {
        format!("_'{}'", name.replace('\\', "\\\\").replace('\'', "\\'"))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn conventions_meet_in_one_spelling() {
        for (a, b) in [
            ("numberOfBeds", "number_of_beds"),
            ("ownerID", "owner_id"),
            ("line1", "line_1"),
            ("NO_POWER", "NoPower"),
        ] {
            assert_eq!(canonical(a), canonical(b));
        }
        assert_ne!(canonical("v1_2"), canonical("v12"));
        assert_eq!(canonical("_0"), "_0");
        for name in ["a_b", "a__b", "_a_b", "a_b_"] {
            assert_eq!(canonical(name), "a_b");
        }
    }

    #[test]
    fn any_text_becomes_an_identifier() {
        for (text, expected) in [
            ("type", "r#type"),
            ("self", "_self_"),
            ("a b", "_a_20b_"),
            ("", "__"),
            ("größe", "größe"),
            ("1", "_1_"),
        ] {
            assert_eq!(identifier(text, Span::call_site()).to_string(), expected);
        }
    }

    #[test]
    fn only_a_near_name_is_suggested() {
        assert_eq!(nearest("slect", ["select", "collect"]), Some("select"));
        assert_eq!(nearest("szie", ["size", "sum"]), Some("size"));
        assert_eq!(nearest("frobnicate", ["select", "collect"]), None);
    }
}
