//! Printing values as OCL literals.

use core::fmt::{self, Write};

use super::{Any, Instance, Number, Plain, part_of_key};
use crate::{
    context::Cx,
    meta::CollectionKind,
    outcome::{Res, Undefined},
};

/// Characters that could forge a line of a log, or reorder it on the screen.
pub fn is_unprintable(c: char) -> bool {
    c.is_control()
        || matches!(c, '\u{61c}' | '\u{200e}' | '\u{200f}' | '\u{2028}'..='\u{202e}' | '\u{2066}'..='\u{2069}')
}

pub fn write_real(f: &mut fmt::Formatter<'_>, x: f64) -> fmt::Result {
    if x.is_infinite() {
        f.write_str(if x < 0.0 { "-*" } else { "*" })
    } else {
        write!(f, "{:?}", x + 0.0)
    }
}

pub fn write_string(f: &mut fmt::Formatter<'_>, text: &str) -> fmt::Result {
    f.write_char('\'')?;
    for c in text.chars() {
        match c {
            '\'' | '\\' => write!(f, "\\{c}")?,
            '\n' => f.write_str("\\n")?,
            '\r' => f.write_str("\\r")?,
            '\t' => f.write_str("\\t")?,
            '\u{8}' => f.write_str("\\b")?,
            '\u{c}' => f.write_str("\\f")?,
            c if is_unprintable(c) => write!(f, "\\u{:04x}", u32::from(c))?,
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

/// Prints a value.
pub struct Shown<'v, 'a>(pub &'v Any<'a>, pub Cx<'a>);

impl fmt::Display for Shown<'_, '_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let cx = self.1;
        match self.0 {
            Any::Boolean(value) => write!(f, "{value}"),
            Any::Number(Number::Integer(n)) if let Ok(small) = i64::try_from(*n) => small.fmt(f),
            Any::Number(Number::Integer(n)) => n.fmt(f),
            #[cfg(feature = "rust_decimal")]
            Any::Number(Number::Decimal(d)) => write!(f, "{d}"),
            Any::Number(x) => write_real(f, x.to_printed_f64()),
            Any::String(text) => write_string(f, text),
            Any::Literal(literal) => write!(f, "#{}", literal.name),
            Any::Foreign(foreign) => match foreign.ops.print {
                Some(print) => print(foreign.value, f),
                None => f.write_str((foreign.ops.name)()),
            },
            Any::Object(instance) => write_object(f, *instance, cx),
            Any::Tuple(parts) => {
                f.write_str("Tuple")?;
                write_parts(f, parts, |part, f| Shown(part, cx).fmt(f))
            }
            Any::Collection(all) => {
                let store = all.clone().arranged(cx).store();
                write_items(f, all.kind(), store.items(), |item, f| Shown(item, cx).fmt(f))
            }
            Any::Type(ty) => ty.fmt(f),
        }
    }
}

/// Prints a value, `null` or `invalid`.
pub fn shown<'a>(value: Res<Any<'a>>, cx: Cx<'a>) -> impl fmt::Display {
    fmt::from_fn(move |f| match &value {
        Ok(value) => write!(f, "{}", Shown(value, cx)),
        Err(Undefined::Invalid(_)) => f.write_str("invalid"),
        Err(Undefined::Null | Undefined::Absent) => f.write_str("null"),
    })
}

/// Writes `{a = 1, b = null}`.
pub fn write_parts<T>(
    f: &mut fmt::Formatter<'_>,
    parts: &[(&str, Option<T>)],
    write: impl Fn(&T, &mut fmt::Formatter<'_>) -> fmt::Result,
) -> fmt::Result {
    f.write_char('{')?;
    for (index, (name, part)) in parts.iter().enumerate() {
        write!(f, "{}{name} = ", if index == 0 { "" } else { ", " })?;
        match part {
            Some(part) => write(part, f)?,
            None => f.write_str("null")?,
        }
    }
    f.write_char('}')
}

/// `Person`, `Person(7)` with an id, `Point{x = 1, y = 2}` for a value.
fn write_object<'a>(f: &mut fmt::Formatter<'_>, object: Instance<'a>, cx: Cx<'a>) -> fmt::Result {
    let class = object.class();
    f.write_str(class.name())?;
    if let Some(Plain::Integer(id)) = class.with_id().and_then(|class| object.plain_id(class))
        && let Ok(id) = i64::try_from(id)
    {
        f.write_char('(')?;
        fmt::Display::fmt(&id, f)?;
        return f.write_char(')');
    }
    let write = |part: &Any<'a>, f: &mut fmt::Formatter<'_>| write!(f, "{}", Shown(part, cx));
    let printed = cx.nested(|| match object.id(cx).map(|id| id.value) {
        Some(Any::Tuple(parts)) => write_parts(f, &parts, write),
        Some(id) => write!(f, "({})", Shown(&id, cx)),
        None if class.is_value() => {
            let parts = class.fields().map(|(of, index)| {
                (of.properties()[index].name(), part_of_key(object.field(of, index, cx), cx))
            });
            let parts: alloc::vec::Vec<_> = parts.collect();
            if parts.is_empty() { Ok(()) } else { write_parts(f, &parts, write) }
        }
        None => Ok(()),
    });
    printed.unwrap_or(Ok(()))
}

/// Collects text up to a number of characters, then ends it with `…` and stops the printing.
pub struct Brief {
    text: alloc::string::String,
    room: usize,
}

impl Brief {
    pub fn of(value: impl fmt::Display, characters: usize) -> alloc::string::String {
        let mut brief = Self { text: alloc::string::String::with_capacity(32), room: characters };
        if write!(brief, "{value}").is_err() {
            brief.text.push('…');
        }
        brief.text
    }
}

impl Write for Brief {
    fn write_str(&mut self, text: &str) -> fmt::Result {
        if text.len() <= self.room && text.bytes().all(|byte| (b' '..=b'~').contains(&byte)) {
            self.room -= text.len();
            return self.text.write_str(text);
        }
        text.chars().try_for_each(|c| self.write_char(c))
    }

    fn write_char(&mut self, c: char) -> fmt::Result {
        self.room = self.room.checked_sub(1).ok_or(fmt::Error)?;
        if is_unprintable(c) {
            self.text.extend(c.escape_default());
        } else {
            self.text.push(c);
        }
        Ok(())
    }
}
