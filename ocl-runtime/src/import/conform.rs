//! Whether a value may stand where a type is declared, and in what form it is stored there.

use alloc::{format, string::String};

use super::{
    datum::{Datum, Id},
    error::Try,
    key::collection,
    lookup::{is_alike, take_part},
    print,
    schema::{Schema, Type},
};
use crate::meta::CollectionKind;

/// A schema, and the classes of the objects in a state.
pub trait Typing {
    fn schema(&self) -> &'static Schema;

    fn class_of(&self, id: &Id) -> Try<usize>;
}

/// The value as one of type `ty`: an Integer becomes a Real where that is declared.
pub fn conform(typing: &dyn Typing, value: Datum, ty: Type) -> Try<Datum> {
    let schema = typing.schema();
    match (value, ty) {
        (Datum::Integer(n), Type::Real) => Ok(Datum::Real(n as f64)),
        (Datum::Object(id), Type::Object(_) | Type::Any) => {
            let class = typing.class_of(&id)?;
            if let Type::Object(general) = ty {
                check_class(schema, &id, class, general)?;
            }
            Ok(Datum::Object(id))
        }
        (Datum::Collection(kind, elements), Type::Collection(declared, element))
            if is_kind(kind, declared) =>
        {
            let elements = elements.into_iter().map(|it| conform(typing, it, *element));
            Ok(collection(kind, elements.collect::<Try<_>>()?))
        }
        (Datum::Tuple(parts), Type::Tuple(declared)) if has_parts(&parts, declared) => {
            let mut parts = parts.into_vec();
            let part = |&(name, ty)| Ok((name, conform(typing, take_part(&mut parts, name), ty)?));
            Ok(Datum::Tuple(declared.iter().map(part).collect::<Try<_>>()?))
        }
        // What these hold may be links, which must lead somewhere.
        (Datum::Collection(kind, elements), Type::Any) => {
            let elements = elements.into_iter().map(|it| conform(typing, it, ty));
            Ok(Datum::Collection(kind, elements.collect::<Try<_>>()?))
        }
        (Datum::Tuple(parts), Type::Any) => {
            let parts = parts.into_iter().map(|(name, it)| Ok((name, conform(typing, it, ty)?)));
            Ok(Datum::Tuple(parts.collect::<Try<_>>()?))
        }
        (Datum::Data(class, values), ty)
            if ty == Type::Any
                || matches!(ty, Type::Object(it) if schema.is_kind_of(class, it)) =>
        {
            let values = values.into_iter().zip(schema.slots(class));
            let values = values.map(|(it, slot)| conform(typing, it, slot.feature.ty));
            Ok(Datum::Data(class, values.collect::<Try<_>>()?))
        }
        (value, ty) if is_of_plain_type(schema, &value, ty) => Ok(value),
        (value, ty) => Err(mismatch(schema, &print::ty(schema, ty), &value)),
    }
}

fn is_of_plain_type(schema: &Schema, value: &Datum, ty: Type) -> bool {
    match (value, ty) {
        (Datum::Null, _)
        | (_, Type::Any)
        | (Datum::Boolean(_), Type::Boolean)
        | (Datum::Integer(_), Type::Integer)
        | (Datum::Real(_), Type::Real)
        | (Datum::String(_), Type::String) => true,
        (Datum::Literal(literal), Type::Enumeration(number)) => {
            schema.enumerations[number].has(literal)
        }
        _ => false,
    }
}

pub fn is_kind(kind: CollectionKind, declared: CollectionKind) -> bool {
    declared == kind || declared == CollectionKind::Collection
}

pub fn has_parts<T>(parts: &[(&str, Datum)], declared: &[(&str, T)]) -> bool {
    parts.len() == declared.len()
        && parts.iter().all(|part| declared.iter().any(|it| is_alike(it.0, part.0)))
}

pub fn check_class(schema: &Schema, id: &str, class: usize, general: usize) -> Try<()> {
    if schema.is_kind_of(class, general) {
        return Ok(());
    }
    let [general, class] = [general, class].map(|it| schema.classes[it].name);
    Err(format!("expected {general}, found `{id}` of class {class}"))
}

#[cold]
pub fn mismatch(schema: &Schema, expected: &str, found: &Datum) -> String {
    format!("expected {expected}, found `{}`", print::value(schema, found))
}
