//! The objects and variables of a script while it runs.
//!
//! Nothing is searched for when an object is destroyed. What refers to it finds out when it is read.

use alloc::{boxed::Box, format, vec::Vec};
use core::{mem, ptr};

use super::links::Graph;
use crate::{
    context::HashMap,
    import::{
        conform::{Typing, mismatch},
        datum::{Datum, Id, Object},
        draft::{Draft, Drafts},
        error::{At, Fault, Try, unknown},
        expression::{World, is_name, value_in},
        key::collection,
        limits::{Budget, deeper, short},
        schema::{Initial, Schema, Storage, Type},
    },
    meta::CollectionKind,
};

pub struct State {
    schema: &'static Schema,
    budget: Budget,
    drafts: Drafts,
    /// That of the statement which is running.
    pub offset: usize,
    /// Every object that was created. Its position here is its number.
    pub entries: Vec<Entry>,
    pub graph: Graph,
    /// The numbers of those that are alive.
    pub numbers: HashMap<Id, usize>,
    variables: HashMap<Box<str>, Datum>,
    /// For each class, the number in the name that it generated last.
    counters: HashMap<usize, usize>,
}

pub struct Entry {
    pub draft: Draft,
    pub is_alive: bool,
    /// The numbers of the edges from it and to it, oldest first.
    pub edges: Vec<usize>,
    /// That of the statement which created it.
    offset: usize,
}

impl State {
    pub fn new(schema: &'static Schema, budget: Budget) -> Self {
        Self {
            schema,
            budget,
            drafts: Drafts::new(schema),
            offset: 0,
            entries: Vec::new(),
            graph: Graph::default(),
            numbers: HashMap::default(),
            variables: HashMap::default(),
            counters: HashMap::default(),
        }
    }

    pub fn reset(&mut self) {
        (self.entries, self.graph, self.numbers, self.variables, self.counters) =
            Default::default();
    }

    pub fn id(&self, object: usize) -> &Id {
        &self.entries[object].draft.object.id
    }

    pub fn class(&self, object: usize) -> usize {
        self.entries[object].draft.object.class
    }

    fn number(&self, name: &str) -> Try<usize> {
        self.numbers.get(name).copied().ok_or_else(|| {
            let (objects, variables) = (self.numbers.keys(), self.variables.keys());
            let known = objects.map(|id| &**id).chain(variables.map(|name| &**name));
            unknown("there is no object or variable", name, known)
        })
    }

    pub fn number_of(&self, value: &Datum) -> Try<usize> {
        match value {
            Datum::Object(id) => self.number(id),
            other => Err(mismatch(self.schema, "an object", other)),
        }
    }

    pub fn bind(&mut self, variable: &str, value: Datum) {
        self.variables.insert(variable.into(), value);
    }

    pub fn unbind(&mut self, variable: &str) -> Option<Datum> {
        self.variables.remove(variable)
    }

    /// The name for a new object: the one that is given, or else USE's, such as `Person1`.
    pub fn name(&mut self, class: usize, given: Option<&str>) -> Try<Id> {
        match given {
            Some(name) if !is_name(short(name)?) => Err(format!("`{name}` cannot name an object")),
            Some(name) if self.numbers.contains_key(name) => {
                Err(format!("there is already an object `{name}`"))
            }
            Some(name) => Ok(name.into()),
            None => loop {
                let counter = self.counters.entry(class).or_default();
                *counter += 1;
                let name = format!("{}{counter}", self.schema.classes[class].name);
                if !self.numbers.contains_key(name.as_str()) {
                    return Ok(name.into());
                }
            },
        }
    }

    pub fn create(&mut self, class: usize, id: Id) -> usize {
        let (number, mut draft) = (self.entries.len(), self.drafts.of(class));
        // In USE the name of a new object is a variable too, and replaces an older one.
        self.variables.remove(&*id);
        self.numbers.insert(id.clone(), number);
        draft.object.id = id;
        self.entries.push(Entry { draft, is_alive: true, edges: Vec::new(), offset: self.offset });
        if !self.entries[number].draft.is_known() {
            self.initialise(number);
        }
        number
    }

    /// Computes the initial values that read `self`. One that cannot be has to be set.
    fn initialise(&mut self, object: usize) {
        let outer = self.variables.insert("self".into(), Datum::Object(self.id(object).clone()));
        for slot in self.schema.slots(self.class(object)) {
            if let (Initial::Ocl(text), Err(_)) =
                (slot.feature.initial, self.entries[object].draft.get(slot))
                && let Ok(value) = value_in(self, text, slot.feature.ty)
            {
                self.entries[object].draft.set(slot, value);
            }
        }
        self.unbind("self");
        self.variables.extend(outer.map(|it| ("self".into(), it)));
    }

    /// A copy in which the objects that were destroyed are null. Only one that the script asks for
    /// has a `budget` and a limit on its depth, since only that can become part of a larger value.
    fn current(&self, value: &Datum, depth: usize, budget: Option<&Budget>) -> Try<Datum> {
        let inner = |part| match budget {
            Some(_) => self.current(part, deeper(depth)?, budget),
            None => self.current(part, depth, None),
        };
        if let Some(budget) = budget {
            budget.spend(1)?;
            match value {
                Datum::String(text) => budget.spend_on(text)?,
                Datum::Object(id) => budget.spend_on(id)?,
                _ => {}
            }
        }
        Ok(match value {
            // A later object may have taken the name, but not the memory that holds it.
            Datum::Object(id) => match self.numbers.get_key_value(id) {
                Some((living, _)) if ptr::eq::<str>(&**living, &**id) => value.clone(),
                _ => Datum::Null,
            },
            Datum::Data(class, parts) => {
                Datum::Data(*class, parts.iter().map(inner).collect::<Try<_>>()?)
            }
            Datum::Collection(kind, elements) => {
                collection(*kind, elements.iter().map(inner).collect::<Try<_>>()?)
            }
            Datum::Tuple(parts) => {
                let parts = parts.iter().map(|(name, part)| Ok((*name, inner(part)?)));
                Datum::Tuple(parts.collect::<Try<_>>()?)
            }
            plain => plain.clone(),
        })
    }

    pub fn finish(mut self) -> Result<Vec<Object>, Fault> {
        for object in 0..self.entries.len() {
            if self.entries[object].is_alive {
                self.complete(object)?;
            }
        }
        let living = self.entries.into_iter().filter(|entry| entry.is_alive);
        living.map(|entry| entry.draft.finish(self.schema).at(entry.offset)).collect()
    }

    /// Fills the ends of an object, and clears its attributes of objects that were destroyed.
    fn complete(&mut self, object: usize) -> Result<(), Fault> {
        for slot in self.schema.slots(self.class(object)) {
            match slot.feature.storage {
                Storage::End(_) => {
                    // If there are too many, it is the second that is wrong.
                    let Some((_, offset)) = self.partners(object, slot).take(2).last() else {
                        continue;
                    };
                    let ids = self.partners(object, slot).map(|it| self.id(it.0).clone());
                    let partners = ids.map(Datum::Object).collect();
                    self.entries[object].draft.set_all(self.schema, slot, partners).at(offset)?;
                }
                Storage::Attribute if self.numbers.len() < self.entries.len() => {
                    let old =
                        mem::take(&mut self.entries[object].draft.object.values[slot.position]);
                    self.entries[object].draft.object.values[slot.position] =
                        self.current(&old, 0, None).at(self.entries[object].offset)?;
                }
                _ => {}
            }
        }
        Ok(())
    }
}

impl Typing for State {
    fn schema(&self) -> &'static Schema {
        self.schema
    }

    fn class_of(&self, id: &Id) -> Try<usize> {
        Ok(self.class(self.number(id)?))
    }
}

impl World for State {
    fn budget(&self) -> &Budget {
        &self.budget
    }

    fn variable(&self, name: &str) -> Try<Datum> {
        match self.variables.get(name) {
            Some(value) => self.current(value, 0, Some(&self.budget)),
            None => self.object(name),
        }
    }

    fn object(&self, name: &str) -> Try<Datum> {
        Ok(Datum::Object(self.id(self.number(name)?).clone()))
    }

    fn property(&self, owner: &Id, name: &str) -> Try<Datum> {
        let object = self.number(owner)?;
        let slot = self.schema.slot_named(self.class(object), name, "attribute")?;
        let entry = &self.entries[object];
        match slot.feature.storage {
            Storage::Attribute => self.current(entry.draft.get(slot)?, 0, Some(&self.budget)),
            Storage::Derived => Err(format!("`{name}` is not stored, and a script cannot read it")),
            Storage::End(_) | Storage::Opposite(_) => {
                self.budget.spend(entry.edges.len())?;
                let each = self.partners(object, slot).map(|(other, _)| self.id(other));
                let each =
                    each.map(|id| self.budget.spend_on(id).map(|()| Datum::Object(id.clone())));
                let mut all = each.collect::<Try<Vec<_>>>()?;
                match (slot.feature.ty, all.len()) {
                    (Type::Collection(kind, _), _) if !slot.feature.single => {
                        Ok(collection(kind, all))
                    }
                    (_, 0 | 1) => Ok(all.pop().unwrap_or_default()),
                    (_, count) => {
                        Err(format!("`{owner}.{name}` is one object, but has {count} links"))
                    }
                }
            }
        }
    }

    fn instances(&self, class: usize) -> Try<Datum> {
        self.budget.spend(self.entries.len())?;
        let objects = self.entries.iter().filter(|it| it.is_alive).map(|it| &it.draft.object);
        let instances = objects.filter(|object| self.schema.is_kind_of(object.class, class));
        let instances =
            instances.map(|it| self.budget.spend_on(&it.id).map(|()| Datum::Object(it.id.clone())));
        Ok(Datum::Collection(CollectionKind::Set, instances.collect::<Try<_>>()?))
    }
}
