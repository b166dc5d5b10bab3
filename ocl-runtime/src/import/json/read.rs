//! Reading a state. Links are checked last, as they may lead to objects further on.

use alloc::{format, string::String, vec::Vec};
use core::{fmt, mem};

use serde::de::{DeserializeSeed, Deserializer, Error, MapAccess, SeqAccess, Visitor};

use super::{
    links,
    tree::{Json, Nested},
    values::Values,
};
use crate::{
    context::{HashMap, HashSet},
    import::{
        conform::{Typing, conform},
        datum::{Id, Object},
        draft::Drafts,
        error::{Try, abridged, unknown},
        lookup::about,
        schema::Schema,
    },
};

/// The objects in the order in which they are listed.
pub fn deserialize<'de, D: Deserializer<'de>>(
    schema: &'static Schema,
    deserializer: D,
) -> Result<Vec<Object>, D::Error> {
    let values = Values { schema, drafts: Drafts::new(schema) };
    let mut state =
        State { values, objects: Vec::new(), classes: Vec::new(), numbers: HashMap::default() };
    deserializer.deserialize_map(&mut state)?;
    state.finish().map_err(custom)
}

fn custom<E: Error>(cause: String) -> E {
    E::custom(abridged(cause))
}

struct State {
    values: Values,
    objects: Vec<Object>,
    /// Those of the objects, to look up while these are changed.
    classes: Vec<usize>,
    /// The position of each object.
    numbers: HashMap<Id, usize>,
}

impl State {
    fn class_listed_in(&self, list: &str) -> Try<usize> {
        let classes = self.schema().classes;
        let listed = || (0..classes.len()).filter(|&it| classes[it].check_instantiable().is_ok());
        listed().find(|&class| classes[class].list == list).ok_or_else(|| {
            unknown("the model has no list", list, listed().map(|class| classes[class].list))
        })
    }

    fn add(&mut self, class: usize, json: Json) -> Try<()> {
        let object = self.values.object(class, json)?;
        if self.numbers.insert(object.id.clone(), self.objects.len()).is_some() {
            return Err(format!("there is already an object `{}`", object.id));
        }
        self.objects.push(object);
        self.classes.push(class);
        Ok(())
    }

    fn finish(mut self) -> Try<Vec<Object>> {
        let mut objects = mem::take(&mut self.objects);
        for Object { class, id, values } in &mut objects {
            for (slot, value) in self.schema().slots(*class).zip(values) {
                *value = conform(&self, mem::take(value), slot.feature.ty)
                    .map_err(about(id, slot.feature.field))?;
            }
        }
        links::complete(self.schema(), &mut objects, &self.numbers)?;
        Ok(objects)
    }
}

impl Typing for State {
    fn schema(&self) -> &'static Schema {
        self.values.schema
    }

    fn class_of(&self, id: &Id) -> Try<usize> {
        let known = self.numbers.keys().map(|id| &**id);
        let class = self.numbers.get(id).map(|&number| self.classes[number]);
        class.ok_or_else(|| unknown("there is no object", id, known))
    }
}

impl<'de> Visitor<'de> for &mut State {
    type Value = ();

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("a list of objects for each class")
    }

    fn visit_map<A: MapAccess<'de>>(self, mut access: A) -> Result<(), A::Error> {
        let mut seen = HashSet::default();
        while let Some(list) = access.next_key::<String>()? {
            let class = self.class_listed_in(&list).map_err(custom)?;
            if !seen.insert(class) {
                return Err(custom(format!("`{list}` is given twice")));
            }
            access.next_value_seed(List(self, class))?;
        }
        Ok(())
    }
}

/// Reads the objects of the class with this number.
struct List<'s>(&'s mut State, usize);

impl<'de> DeserializeSeed<'de> for List<'_> {
    type Value = ();

    fn deserialize<D: Deserializer<'de>>(self, deserializer: D) -> Result<(), D::Error> {
        deserializer.deserialize_seq(self)
    }
}

impl<'de> Visitor<'de> for List<'_> {
    type Value = ();

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("a list of objects")
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut access: A) -> Result<(), A::Error> {
        while let Some(json) = access.next_element_seed(Nested(0))? {
            self.0.add(self.1, json).map_err(custom)?;
        }
        Ok(())
    }
}
