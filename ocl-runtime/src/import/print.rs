//! Types and values as OCL spells them, for messages and for the names of links.

use alloc::{
    format,
    string::{String, ToString},
    vec::Vec,
};

use super::{
    datum::Datum,
    schema::{Schema, Type},
};

pub fn list(items: impl IntoIterator<Item = String>) -> String {
    items.into_iter().collect::<Vec<_>>().join(", ")
}

pub fn ty(schema: &Schema, of: Type) -> String {
    match of {
        Type::Boolean => "Boolean".into(),
        Type::Integer => "Integer".into(),
        Type::Real => "Real".into(),
        Type::String => "String".into(),
        Type::Any => "OclAny".into(),
        Type::Enumeration(number) => schema.enumerations[number].name.into(),
        Type::Object(class) => schema.classes[class].name.into(),
        Type::Collection(kind, element) => format!("{kind}({})", ty(schema, *element)),
        Type::Tuple(parts) => {
            let parts = parts.iter().map(|(name, part)| format!("{name} : {}", ty(schema, *part)));
            format!("Tuple({})", list(parts))
        }
    }
}

pub fn value(schema: &Schema, of: &Datum) -> String {
    match of {
        Datum::Null => "null".into(),
        Datum::Boolean(truth) => truth.to_string(),
        Datum::Integer(n) => n.to_string(),
        Datum::Real(x) => format!("{x:?}"),
        Datum::String(text) => format!("'{}'", text.replace('\\', "\\\\").replace('\'', "\\'")),
        Datum::Literal(literal) => match schema.enumerations.iter().find(|it| it.has(literal)) {
            Some(enumeration) => format!("{}::{}", enumeration.name, literal.name),
            None => format!("#{}", literal.name),
        },
        Datum::Object(id) => id.to_string(),
        Datum::Data(class, parts) => {
            format!("{}({})", schema.classes[*class].name, values(schema, parts))
        }
        Datum::Collection(kind, elements) => format!("{kind}{{{}}}", values(schema, elements)),
        Datum::Tuple(parts) => {
            let parts =
                parts.iter().map(|(name, part)| format!("{name} = {}", value(schema, part)));
            format!("Tuple{{{}}}", list(parts))
        }
    }
}

pub fn values(schema: &Schema, of: &[Datum]) -> String {
    list(of.iter().map(|it| value(schema, it)))
}
