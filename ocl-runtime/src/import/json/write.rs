//! Writing a state, one object at a time.

use alloc::{format, string::ToString};
use core::{cell::RefCell, iter::Peekable};

use serde::ser::{Error, Serialize, SerializeMap, Serializer};

use super::{ID, TYPE, is_tagged};
use crate::{
    context::HashSet,
    import::{
        datum::{Datum, Object},
        print,
        schema::{Schema, Type},
    },
};

/// The objects of each class must follow one another. A class without any is left out.
pub fn serialize<S: Serializer>(
    schema: &'static Schema,
    objects: impl Iterator<Item = Object>,
    serializer: S,
) -> Result<S::Ok, S::Error> {
    let (objects, mut written) = (RefCell::new(objects.peekable()), HashSet::default());
    let next_class = || objects.borrow_mut().peek().map(|object| object.class);
    let mut lists = serializer.serialize_map(None)?;
    while let Some(class) = next_class() {
        let list = schema.classes[class].list;
        if !written.insert(class) {
            return Err(S::Error::custom(format!("the objects of `{list}` are not together")));
        }
        lists.serialize_entry(list, &List { schema, class, objects: &objects })?;
    }
    lists.end()
}

/// The objects that come next, as long as they are of one class.
struct List<'l, I: Iterator> {
    schema: &'static Schema,
    class: usize,
    objects: &'l RefCell<Peekable<I>>,
}

impl<I: Iterator<Item = Object>> Serialize for List<'_, I> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let next = || self.objects.borrow_mut().next_if(|object| object.class == self.class);
        serializer.collect_seq(core::iter::from_fn(next).map(|it| Named(self.schema, it)))
    }
}

struct Named(&'static Schema, Object);

impl Serialize for Named {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let Self(schema, Object { class, id, values }) = self;
        members(schema, (ID, id), *class, values, serializer)
    }
}

fn members<S: Serializer>(
    schema: &'static Schema,
    first: (&str, &str),
    class: usize,
    values: &[Datum],
    serializer: S,
) -> Result<S::Ok, S::Error> {
    let mut members = serializer.serialize_map(None)?;
    members.serialize_entry(first.0, first.1)?;
    for (slot, value) in schema.slots(class).zip(values).filter(|it| it.0.feature.is_stored()) {
        members.serialize_entry(slot.feature.field, &Typed(schema, value, slot.feature.ty))?;
    }
    members.end()
}

/// A value, with a tag if its declared type does not tell what it is.
struct Typed<'v>(&'static Schema, &'v Datum, Type);

impl Serialize for Typed<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let Self(schema, value, ty) = *self;
        let bare = Bare(schema, value, ty);
        let tag = match value {
            _ if !is_tagged(ty) => return bare.serialize(serializer),
            Datum::Null => return bare.serialize(serializer),
            Datum::Boolean(_) => "Boolean",
            Datum::Integer(_) => "Integer",
            Datum::Real(_) => "Real",
            Datum::String(_) => "String",
            Datum::Literal(_) => "Literal",
            Datum::Object(_) => "Object",
            Datum::Data(..) => "Data",
            Datum::Collection(kind, _) => &kind.to_string(),
            Datum::Tuple(_) => "Tuple",
        };
        serializer.collect_map([(tag, bare)])
    }
}

struct Bare<'v>(&'static Schema, &'v Datum, Type);

impl Serialize for Bare<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let Self(schema, value, ty) = *self;
        match value {
            Datum::Null => serializer.serialize_none(),
            Datum::Boolean(truth) => serializer.serialize_bool(*truth),
            Datum::Integer(n) => serializer.serialize_i64(*n),
            // As numbers, JSON would have null for these.
            Datum::Real(x) if x.is_nan() => serializer.serialize_str("NaN"),
            Datum::Real(f64::INFINITY) => serializer.serialize_str("Infinity"),
            Datum::Real(f64::NEG_INFINITY) => serializer.serialize_str("-Infinity"),
            Datum::Real(x) => serializer.serialize_f64(*x),
            Datum::String(text) => serializer.serialize_str(text),
            Datum::Literal(_) if ty == Type::Any => {
                serializer.serialize_str(&print::value(schema, value))
            }
            Datum::Literal(literal) => serializer.serialize_str(literal.name),
            Datum::Object(id) => serializer.serialize_str(id),
            Datum::Data(class, values) => {
                members(schema, (TYPE, schema.classes[*class].name), *class, values, serializer)
            }
            Datum::Collection(_, elements) => {
                let ty = if let Type::Collection(_, element) = ty { *element } else { Type::Any };
                serializer.collect_seq(elements.iter().map(|element| Typed(schema, element, ty)))
            }
            Datum::Tuple(parts) => {
                let declared = if let Type::Tuple(declared) = ty { declared } else { &[] };
                serializer.collect_map(parts.iter().enumerate().map(|(index, (name, part))| {
                    (name, Typed(schema, part, declared.get(index).map_or(Type::Any, |it| it.1)))
                }))
            }
        }
    }
}
