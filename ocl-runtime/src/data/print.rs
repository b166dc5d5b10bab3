//! Printing values as OCL literals.

use core::fmt::{self, Write};

use super::{Any, Instance, Key, Number};
use crate::{
    eval::{Res, Undefined},
    meta::CollectionKind,
};

fn write_real(f: &mut fmt::Formatter<'_>, x: f64) -> fmt::Result {
    if x.is_infinite() {
        f.write_str(if x < 0.0 { "-*" } else { "*" })
    } else {
        write!(f, "{:?}", x + 0.0)
    }
}

fn write_string(f: &mut fmt::Formatter<'_>, text: &str) -> fmt::Result {
    f.write_char('\'')?;
    for c in text.chars() {
        match c {
            '\'' | '\\' => write!(f, "\\{c}")?,
            '\n' => f.write_str("\\n")?,
            '\r' => f.write_str("\\r")?,
            '\t' => f.write_str("\\t")?,
            '\u{8}' => f.write_str("\\b")?,
            '\u{c}' => f.write_str("\\f")?,
            c if crate::report::is_unprintable(c) => write!(f, "\\u{:04x}", u32::from(c))?,
            c => f.write_char(c)?,
        }
    }
    f.write_char('\'')
}

/// Writes `Set{a, b}`; `None` is null.
pub fn write_items<T>(
    f: &mut fmt::Formatter<'_>,
    kind: CollectionKind,
    items: &[Option<T>],
    write: impl Fn(&T, &mut fmt::Formatter<'_>) -> fmt::Result,
) -> fmt::Result {
    write!(f, "{kind}{{")?;
    for (index, item) in items.iter().enumerate() {
        f.write_str(if index == 0 { "" } else { ", " })?;
        match item {
            Some(item) => write(item, f)?,
            None => f.write_str("null")?,
        }
    }
    f.write_char('}')
}

impl fmt::Display for Any<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Boolean(value) => write!(f, "{value}"),
            Self::Number(Number::Integer(n)) => write!(f, "{n}"),
            #[cfg(feature = "rust_decimal")]
            Self::Number(Number::Decimal(d)) => write!(f, "{d}"),
            Self::Number(x) => write_real(f, x.to_printed_f64()),
            Self::String(text) => write_string(f, text),
            Self::Literal(literal) => write!(f, "#{}", literal.name),
            Self::Foreign(foreign) => match foreign.ops.print {
                Some(print) => print(foreign.value, f),
                None => f.write_str((foreign.ops.name)()),
            },
            Self::Object(instance) => instance.fmt(f),
            Self::Tuple(parts) => {
                f.write_str("Tuple")?;
                write_parts(f, parts)
            }
            Self::Collection(collection) => {
                write_items(f, collection.kind(), collection.clone().arranged().items(), Self::fmt)
            }
            Self::Type(ty) => ty.fmt(f),
        }
    }
}

/// Prints a value, `null` or `invalid`.
pub struct Shown<'a>(pub Res<Any<'a>>);

impl fmt::Display for Shown<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.0 {
            Ok(value) => write!(f, "{value}"),
            Err(Undefined::Invalid(_)) => f.write_str("invalid"),
            Err(Undefined::Null | Undefined::Absent) => f.write_str("null"),
        }
    }
}

pub fn write_parts(
    f: &mut fmt::Formatter<'_>,
    parts: &[(&str, Option<impl fmt::Display>)],
) -> fmt::Result {
    f.write_char('{')?;
    for (index, (name, part)) in parts.iter().enumerate() {
        write!(f, "{}{name} = ", if index == 0 { "" } else { ", " })?;
        match part {
            Some(part) => write!(f, "{part}")?,
            None => f.write_str("null")?,
        }
    }
    f.write_char('}')
}

/// `Person`, `Person(7)` with an id, `Point{x = 1, y = 2}` for a value.
impl fmt::Display for Instance<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.class().name())?;
        let printed = self.cx.nested(|| match self.key() {
            Some(Key { value: Any::Tuple(parts), .. }) if parts.is_empty() => Ok(()),
            Some(Key { value: Any::Tuple(parts), .. }) => write_parts(f, &parts),
            Some(Key { value, .. }) => write!(f, "({value})"),
            None => Ok(()),
        });
        printed.unwrap_or(Ok(()))
    }
}

/// Collects text up to a number of characters, then ends it with `…` and stops the printing.
pub struct Brief {
    text: alloc::string::String,
    room: usize,
}

impl Brief {
    pub fn of(value: impl fmt::Display, characters: usize) -> alloc::string::String {
        let mut brief = Self { text: alloc::string::String::new(), room: characters };
        if write!(brief, "{value}").is_err() {
            brief.text.push('…');
        }
        brief.text
    }
}

impl Write for Brief {
    fn write_str(&mut self, text: &str) -> fmt::Result {
        for c in text.chars() {
            self.room = self.room.checked_sub(1).ok_or(fmt::Error)?;
            if crate::report::is_unprintable(c) {
                self.text.extend(c.escape_default());
            } else {
                self.text.push(c);
            }
        }
        Ok(())
    }
}
