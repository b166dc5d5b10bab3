//! The links of a script while it runs. They become the values of ends once it has finished.

use alloc::{boxed::Box, format, string::String, vec::Vec};
use core::mem;

use super::state::State;
use crate::{
    context::HashMap,
    import::{
        conform::{Typing, check_class, conform},
        datum::Datum,
        error::Try,
        expression::World,
        key::Key,
        lookup::{Slot, about},
        print,
        schema::{Association, Links, Type},
    },
};

pub struct Participant {
    pub object: usize,
    pub qualifiers: Vec<Datum>,
}

#[derive(Default)]
pub struct Graph {
    edges: Vec<Edge>,
    /// The first edge of the latest link with each identity.
    links: HashMap<Identity, usize>,
}

/// A link of two ends is one edge. A link object has an edge to each of its participants.
struct Edge {
    holder: usize,
    feature: usize,
    target: usize,
    /// Whether the holder is a link object, which cannot outlive the target.
    binds: bool,
    is_deleted: bool,
    /// That of the statement which made it.
    offset: usize,
}

/// What no two links have in common.
#[derive(PartialEq, Eq, Hash)]
struct Identity {
    association: usize,
    objects: Box<[usize]>,
    qualifiers: Box<[Key]>,
}

impl Identity {
    fn of(association: usize, participants: &[Participant]) -> Self {
        let objects = participants.iter().map(|it| it.object).collect();
        let qualifiers = participants.iter().flat_map(|it| &it.qualifiers).map(Key::of).collect();
        Self { association, objects, qualifiers }
    }
}

impl State {
    /// Makes a link, and gives its object if it has one. `new` tells the class and name of that.
    pub fn insert(
        &mut self,
        number: usize,
        mut participants: Vec<Participant>,
        new: Option<(usize, Option<&str>)>,
    ) -> Try<Datum> {
        let (schema, association) = (self.schema(), &self.schema().associations[number]);
        self.check(association, &mut participants)?;
        let mut identity = Identity::of(number, &participants);
        if self.relatives(number).any(|relative| {
            identity.association = relative;
            self.find(&identity).is_some()
        }) {
            return Err(format!("there is already a link `{}`", self.label(number, &participants)));
        }
        identity.association = number;
        self.graph.links.insert(identity, self.graph.edges.len());
        match association.links {
            Links::Stored { end, feature } => {
                self.connect(
                    participants[end].object,
                    feature,
                    participants[1 - end].object,
                    false,
                );
                Ok(Datum::Null)
            }
            Links::Objects { class, named, ends, qualifiers } => {
                let (class, name) = new.unwrap_or((class, None));
                schema.classes[class].check_instantiable()?;
                let id = match named {
                    true => self.name(class, name)?,
                    false => self.unused_label(number, &participants)?.into(),
                };
                let link = self.create(class, id.clone());
                for (index, participant) in participants.into_iter().enumerate() {
                    self.connect(link, ends[index], participant.object, true);
                    let features = qualifiers.get(index).copied().unwrap_or_default();
                    for (&feature, value) in features.iter().zip(participant.qualifiers) {
                        self.entries[link].draft.set(schema.slot(class, feature)?, value);
                    }
                }
                Ok(Datum::Object(id))
            }
            Links::Derived => Err(takes_no_links(association)),
        }
    }

    pub fn delete(&mut self, number: usize, mut participants: Vec<Participant>) -> Try<()> {
        self.check(&self.schema().associations[number], &mut participants)?;
        let Some(edge) = self.find(&Identity::of(number, &participants)) else {
            return Err(format!("there is no link `{}`", self.label(number, &participants)));
        };
        match &mut self.graph.edges[edge] {
            &mut Edge { binds: true, holder, .. } => self.destroy([holder].into()),
            edge => edge.is_deleted = true,
        }
        Ok(())
    }

    /// Their link objects go with them. The parts of a composition stay, as they do in USE.
    pub fn destroy(&mut self, mut doomed: Vec<usize>) {
        while let Some(object) = doomed.pop() {
            let entry = &mut self.entries[object];
            if mem::replace(&mut entry.is_alive, false) {
                self.numbers.remove(&entry.draft.object.id);
                for edge in mem::take(&mut entry.edges) {
                    let edge = &mut self.graph.edges[edge];
                    edge.is_deleted = true;
                    doomed.extend(edge.binds.then_some(edge.holder));
                }
            }
        }
    }

    /// The objects at an end, in the order in which they were linked, and the offsets of the links.
    pub fn partners(&self, object: usize, end: Slot) -> impl Iterator<Item = (usize, usize)> {
        let edges = self.entries[object].edges.iter().map(|&edge| &self.graph.edges[edge]);
        edges.filter(|edge| !edge.is_deleted).filter_map(move |edge| {
            if (edge.holder, edge.feature) == (object, end.number) {
                return Some((edge.target, edge.offset));
            }
            (edge.target == object && Some(edge.feature) == end.feature.reverse())
                .then_some((edge.holder, edge.offset))
        })
    }

    fn connect(&mut self, holder: usize, feature: usize, target: usize, binds: bool) {
        let (number, offset) = (self.graph.edges.len(), self.offset);
        self.graph.edges.push(Edge { holder, feature, target, binds, is_deleted: false, offset });
        self.entries[holder].edges.push(number);
        if target != holder {
            self.entries[target].edges.push(number);
        }
    }

    fn find(&self, identity: &Identity) -> Option<usize> {
        self.graph.links.get(identity).copied().filter(|&edge| !self.graph.edges[edge].is_deleted)
    }

    /// An association, and for an association class those above and below it.
    fn relatives(&self, number: usize) -> impl Iterator<Item = usize> + use<> {
        let schema = self.schema();
        let class = |number: usize| match schema.associations[number].links {
            Links::Objects { class, named: true, .. } => Some(class),
            _ => None,
        };
        let own = class(number);
        let candidates =
            if own.is_some() { 0..schema.associations.len() } else { number..number + 1 };
        candidates.filter(move |&other| match (own, class(other)) {
            (Some(a), Some(b)) => schema.is_kind_of(a, b) || schema.is_kind_of(b, a),
            _ => other == number,
        })
    }

    /// Checks the participants against the ends, and gives their qualifiers the declared types.
    fn check(&self, association: &Association, participants: &mut [Participant]) -> Try<()> {
        let (schema, name, ends) = (self.schema(), association.name, association.ends);
        let qualifiers = match association.links {
            Links::Stored { .. } => &[],
            Links::Objects { qualifiers, .. } => qualifiers,
            Links::Derived => return Err(takes_no_links(association)),
        };
        if participants.len() != ends.len() {
            return Err(format!(
                "`{name}` links {} objects, not {}",
                ends.len(),
                participants.len()
            ));
        }
        for (index, Participant { object, qualifiers: values }) in
            participants.iter_mut().enumerate()
        {
            let (id, features) = (self.id(*object), qualifiers.get(index).copied().unwrap_or(&[]));
            check_class(schema, id, self.class(*object), ends[index])
                .map_err(|cause| format!("end {} of `{name}`: {cause}", index + 1))?;
            if values.len() != features.len() {
                let (wanted, given) = (features.len(), values.len());
                return Err(format!(
                    "`{name}` takes {wanted} qualifiers after `{id}`, not {given}"
                ));
            }
            for (value, &feature) in values.iter_mut().zip(features) {
                let feature = &schema.features[feature];
                // The association is named last, so `#literal` was read without knowing its type.
                if let (Datum::Literal(literal), Type::Enumeration(number)) =
                    (&mut *value, feature.ty)
                {
                    *literal = schema.enumerations[number].literal(literal.name)?;
                }
                *value = conform(self, mem::take(value), feature.ty)
                    .map_err(about(name, feature.name))?;
            }
        }
        Ok(())
    }

    /// Such as `Seat(train {12}, ann)`, which a script cannot give to an object.
    fn label(&self, association: usize, participants: &[Participant]) -> String {
        let schema = self.schema();
        let participants = participants.iter().map(|it| match &it.qualifiers[..] {
            [] => String::from(&**self.id(it.object)),
            values => format!("{} {{{}}}", self.id(it.object), print::values(schema, values)),
        });
        format!("{}({})", schema.associations[association].name, print::list(participants))
    }

    /// Different qualifiers may look alike.
    fn unused_label(&self, association: usize, participants: &[Participant]) -> Try<String> {
        let label = self.label(association, participants);
        self.budget().spend_on(&label)?;
        Ok(match self.numbers.contains_key(label.as_str()) {
            true => format!("{label} #{}", self.entries.len()),
            false => label,
        })
    }
}

fn takes_no_links(association: &Association) -> String {
    format!("`{}` is derived, and takes no links", association.name)
}
