//! Single values as XMI spells them.

use alloc::{
    format,
    string::{String, ToString},
};

use super::{
    datum::Datum,
    error::{Try, unknown},
    print,
    schema::{Schema, Type},
};

pub fn parse(schema: &Schema, text: &str, ty: Type) -> Try<Datum> {
    let word = text.trim_ascii();
    let value = match ty {
        Type::String | Type::Any => Some(Datum::String(text.into())),
        Type::Boolean => match word.to_ascii_lowercase().as_str() {
            "true" | "1" => Some(Datum::Boolean(true)),
            "false" | "0" => Some(Datum::Boolean(false)),
            _ => None,
        },
        Type::Integer => Some(Datum::Integer(integer(word)?)),
        Type::Real => Some(Datum::Real(real(without_suffix(word))?)),
        Type::Enumeration(number) => {
            let (name, literals) =
                (schema.enumerations[number].name, schema.enumerations[number].literals);
            let found = (literals.iter().find(|it| it.text == text))
                .or_else(|| literals.iter().find(|it| it.text == word || it.name == word));
            let texts = literals.iter().map(|literal| literal.text);
            let missing = || unknown(&format!("`{name}` has no literal"), word, texts);
            Some(Datum::Literal(found.ok_or_else(missing)?))
        }
        Type::Object(_) | Type::Collection(..) | Type::Tuple(_) => None,
    };
    value.ok_or_else(|| format!("expected {}, found `{text}`", print::ty(schema, ty)))
}

pub fn integer(word: &str) -> Try<i64> {
    use core::num::IntErrorKind::{NegOverflow, PosOverflow};
    word.parse().map_err(|error: core::num::ParseIntError| match error.kind() {
        PosOverflow | NegOverflow => format!("`{word}` does not fit an Integer of 64 bits"),
        _ => format!("expected Integer, found `{word}`"),
    })
}

/// It is infinite only if it says so: `INF` in XML Schema, `Infinity` in Java.
pub fn real(word: &str) -> Try<f64> {
    match word.parse::<f64>() {
        Ok(x) if x.is_infinite() && word.contains(|c: char| c.is_ascii_digit()) => {
            Err(format!("`{word}` does not fit a Real of 64 bits"))
        }
        Ok(x) => Ok(x),
        Err(_) => Err(format!("expected Real, found `{word}`")),
    }
}

/// Java reads `1.5f` and `1.5d` as `1.5`.
fn without_suffix(word: &str) -> &str {
    let number = word.strip_suffix(['f', 'F', 'd', 'D']);
    number.filter(|it| it.ends_with(|c: char| c.is_ascii_digit() || c == '.')).unwrap_or(word)
}

/// How a reference spells the value of an id or a key.
pub fn spelling(value: &Datum) -> Option<String> {
    match value {
        Datum::Boolean(truth) => Some(truth.to_string()),
        Datum::Integer(n) => Some(n.to_string()),
        Datum::Real(x) => Some(format!("{x:?}")),
        Datum::String(text) => Some(text.clone()),
        Datum::Literal(literal) => Some(literal.text.into()),
        _ => None,
    }
}
