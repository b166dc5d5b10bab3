//! An object while it is being read: what it starts with, and what it must have in the end.

use alloc::{boxed::Box, format, vec, vec::Vec};

use super::{
    datum::{Datum, Id, Object},
    error::Try,
    expression,
    key::collection,
    lookup::Slot,
    print, scalar,
    schema::{Feature, Initial, Schema, Type},
};

/// The values of a new object of the class. Those that are unknown are null.
pub fn initial(schema: &'static Schema, class: usize) -> Box<[Datum]> {
    Draft::new(schema, class).object.values
}

#[derive(Clone)]
pub struct Draft {
    pub object: Object,
    /// The positions of the values that are unknown until the state sets them.
    unknown: Vec<usize>,
}

impl Draft {
    fn new(schema: &'static Schema, class: usize) -> Self {
        let mut unknown = Vec::new();
        let values = schema.slots(class).map(|slot| {
            initial_value(schema, slot.feature).unwrap_or_else(|| {
                unknown.push(slot.position);
                Datum::Null
            })
        });
        Self { object: Object { class, id: Id::default(), values: values.collect() }, unknown }
    }

    pub fn is_known(&self) -> bool {
        self.unknown.is_empty()
    }

    pub fn get(&self, slot: Slot) -> Try<&Datum> {
        if self.unknown.contains(&slot.position) {
            let (id, name) = (&self.object.id, slot.feature.name);
            return Err(format!("`{id}.{name}` must be set: its initial value cannot be computed"));
        }
        Ok(&self.object.values[slot.position])
    }

    pub fn set(&mut self, slot: Slot, value: Datum) {
        self.unknown.retain(|&position| position != slot.position);
        self.object.values[slot.position] = value;
    }

    /// Sets a feature from a list, whether it holds a collection or one value.
    pub fn set_all(&mut self, schema: &Schema, slot: Slot, values: Vec<Datum>) -> Try<()> {
        self.set(slot, held(schema, slot.feature, values)?);
        Ok(())
    }

    pub fn finish(self, schema: &Schema) -> Try<Object> {
        for slot in schema.slots(self.object.class).filter(|slot| slot.feature.is_stored()) {
            let fault = match self.get(slot)? {
                _ if !slot.feature.required => continue,
                Datum::Null => "needs a value",
                Datum::Collection(_, all) if all.contains(&Datum::Null) => "cannot hold null",
                _ => continue,
            };
            return Err(format!("`{}.{}` {fault}", self.object.id, slot.feature.name));
        }
        Ok(self.object)
    }
}

/// A list as the feature holds it: as a collection, or as one value.
pub fn held(schema: &Schema, feature: &Feature, mut values: Vec<Datum>) -> Try<Datum> {
    match (feature.ty, &values[..]) {
        (Type::Collection(kind, _), _) => Ok(collection(kind, values)),
        (_, [] | [_]) => Ok(values.pop().unwrap_or_default()),
        _ => {
            let (name, both) = (feature.name, print::values(schema, &values[..2]));
            Err(format!("`{name}` holds one value, but is given several: {both}"))
        }
    }
}

/// An initial value that cannot be computed is no error until an object is left with it.
fn initial_value(schema: &'static Schema, feature: &Feature) -> Option<Datum> {
    match (feature.initial, feature.ty) {
        _ if !feature.is_stored() => Some(Datum::Null),
        (Initial::Nothing, Type::Collection(kind, _)) if feature.required => {
            Some(collection(kind, Vec::new()))
        }
        (Initial::Nothing, _) => Some(Datum::Null),
        (Initial::Ocl(text), ty) => expression::closed(schema, text, ty).ok(),
        (Initial::Xmi(text), Type::Collection(kind, element)) => {
            let words = text.split_ascii_whitespace();
            let elements = words.map(|word| scalar::parse(schema, word, *element).ok());
            Some(collection(kind, elements.collect::<Option<_>>()?))
        }
        (Initial::Xmi(text), ty) => scalar::parse(schema, text, ty).ok(),
    }
}

/// Makes drafts, and computes the initial values of each class once.
pub struct Drafts {
    schema: &'static Schema,
    blanks: Vec<Option<Draft>>,
}

impl Drafts {
    pub fn new(schema: &'static Schema) -> Self {
        Self { schema, blanks: vec![None; schema.classes.len()] }
    }

    /// One without a name.
    pub fn of(&mut self, class: usize) -> Draft {
        self.blanks[class].get_or_insert_with(|| Draft::new(self.schema, class)).clone()
    }
}
