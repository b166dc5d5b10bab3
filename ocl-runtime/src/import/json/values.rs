//! From what the format has to values of the declared types.

use alloc::{format, string::String, vec::Vec};

use super::{
    ID, TYPE, is_tagged,
    tree::{Json, Members},
};
use crate::{
    import::{
        datum::{Datum, Object},
        draft::Drafts,
        error::{Try, unknown},
        expression::collection_kind,
        key::collection,
        lookup::{about, take_part},
        print, scalar,
        schema::{Schema, Sort, Type},
    },
    meta::CollectionKind,
};

pub struct Values {
    pub schema: &'static Schema,
    pub drafts: Drafts,
}

impl Values {
    pub fn object(&mut self, class: usize, json: Json) -> Try<Object> {
        let Json::Members(mut members) = json else { return Err(expected("an object", &json)) };
        let id = take_string(&mut members, ID)?.ok_or_else(|| {
            format!("an object in `{}` has no `{ID}`", self.schema.classes[class].list)
        })?;
        self.fill(class, &id, members)
    }

    fn fill(&mut self, class: usize, id: &str, members: Members) -> Try<Object> {
        let (schema, mut draft, mut seen) = (self.schema, self.drafts.of(class), Vec::new());
        draft.object.id = id.into();
        let stored = || schema.slots(class).filter(|slot| slot.feature.is_stored());
        for (name, json) in members {
            let slot = stored().find(|slot| slot.feature.field == name).ok_or_else(|| {
                unknown(
                    &format!("`{id}` has no member"),
                    &name,
                    stored().map(|it| it.feature.field),
                )
            })?;
            if seen.contains(&slot.position) {
                return Err(format!("`{id}.{name}` is given twice"));
            }
            seen.push(slot.position);
            draft.set(slot, self.value(json, slot.feature.ty).map_err(about(id, &name))?);
        }
        draft.finish(schema)
    }

    fn value(&mut self, json: Json, ty: Type) -> Try<Datum> {
        let schema = self.schema;
        Ok(match (json, ty) {
            (Json::Null, _) => Datum::Null,
            (json, ty) if is_tagged(ty) => self.tagged(json, ty)?,
            (Json::Boolean(truth), Type::Boolean) => Datum::Boolean(truth),
            (Json::Integer(n), Type::Integer) => Datum::Integer(
                n.try_into().map_err(|_| format!("`{n}` does not fit an Integer of 64 bits"))?,
            ),
            (Json::Integer(n), Type::Real) => Datum::Real(n as f64),
            (Json::Real(x), Type::Real) => Datum::Real(x),
            (Json::String(text), Type::Real)
                if matches!(&*text, "NaN" | "Infinity" | "-Infinity") =>
            {
                Datum::Real(scalar::real(&text)?)
            }
            (Json::String(text), Type::String) => Datum::String(text),
            (Json::String(name), Type::Enumeration(number)) => {
                Datum::Literal(schema.enumerations[number].literal(&name)?)
            }
            (Json::String(id), Type::Object(_)) => Datum::Object(id.into()),
            (Json::Members(members), Type::Object(class)) => self.data(members, Some(class))?,
            (Json::Array(elements), Type::Collection(kind, element)) => {
                self.collection(kind, elements, *element)?
            }
            (Json::Members(mut members), Type::Tuple(declared)) => {
                let part = |&(name, ty)| Ok((name, self.value(take_part(&mut members, name), ty)?));
                let parts = declared.iter().map(part).collect::<Try<_>>()?;
                if let Some((name, _)) = members.first() {
                    return Err(unknown(
                        "the tuple has no part",
                        name,
                        declared.iter().map(|it| it.0),
                    ));
                }
                Datum::Tuple(parts)
            }
            (json, ty) => return Err(expected(&print::ty(schema, ty), &json)),
        })
    }

    fn collection(&mut self, kind: CollectionKind, elements: Vec<Json>, ty: Type) -> Try<Datum> {
        let elements = elements.into_iter().map(|element| self.value(element, ty));
        Ok(collection(kind, elements.collect::<Try<_>>()?))
    }

    /// Without a member that names its type, it is of the `declared` one.
    fn data(&mut self, mut members: Members, declared: Option<usize>) -> Try<Datum> {
        let class = match (take_string(&mut members, TYPE)?, declared) {
            (Some(name), _) => self.schema.class_named(&name)?,
            (None, Some(class)) => class,
            (None, None) => return Err(format!("the value has no `{TYPE}`")),
        };
        let (name, sort) = (self.schema.classes[class].name, self.schema.classes[class].sort);
        match sort {
            Sort::Data(_) => Ok(Datum::Data(class, self.fill(class, name, members)?.values)),
            _ => Err(format!("`{name}` is not a data type; a link is the `{ID}` of its object")),
        }
    }

    fn tagged(&mut self, json: Json, declared: Type) -> Try<Datum> {
        let (tag, json) = match json {
            Json::Members(mut members) if members.len() == 1 => members.remove(0),
            other => return Err(expected(r#"a value with a tag, such as {"Set": []}"#, &other)),
        };
        match (tag.as_str(), json) {
            ("Boolean", json) => self.value(json, Type::Boolean),
            ("Integer", json) => self.value(json, Type::Integer),
            ("Real", json) => self.value(json, Type::Real),
            ("String", json) => self.value(json, Type::String),
            ("Object", Json::String(id)) => Ok(Datum::Object(id.into())),
            ("Literal", Json::String(path)) => self.literal(&path),
            ("Data", Json::Members(members)) => self.data(members, None),
            ("Tuple", Json::Members(mut members)) => {
                let parts = members.iter_mut().map(|(name, json)| {
                    Ok((name.as_str(), self.value(core::mem::take(json), Type::Any)?))
                });
                let parts = parts.collect::<Try<_>>()?;
                self.schema.tuple(parts)
            }
            (_, Json::Array(elements)) if let Some(kind) = collection_kind(&tag) => {
                let ty =
                    if let Type::Collection(_, element) = declared { *element } else { Type::Any };
                self.collection(kind, elements, ty)
            }
            (_, json) => Err(format!("`{tag}` is not a tag for {}", json.describe())),
        }
    }

    /// Enumerations in different packages may have one name.
    fn literal(&self, path: &str) -> Try<Datum> {
        let (enumeration, name) = path.split_once("::").unwrap_or(("", path));
        let namesakes = self.schema.enumerations.iter().filter(|it| it.name == enumeration);
        let found = namesakes.flat_map(|it| it.literals).find(|literal| literal.name == name);
        found.map(Datum::Literal).ok_or_else(|| format!("there is no literal `{path}`"))
    }
}

fn take_string(members: &mut Members, name: &str) -> Try<Option<String>> {
    match members.iter().position(|member| member.0 == name).map(|at| members.remove(at).1) {
        Some(Json::String(text)) => Ok(Some(text)),
        Some(other) => Err(expected(&format!("a string as `{name}`"), &other)),
        None => Ok(None),
    }
}

fn expected(what: &str, found: &Json) -> String {
    format!("expected {what}, found {}", found.describe())
}
