//! One object as the format has it. Its members may come in any order, so it is held until its end.

use alloc::{format, string::String, vec::Vec};
use core::fmt;

use serde::de::{DeserializeSeed, Deserializer, Error, MapAccess, SeqAccess, Visitor};

use crate::import::limits::VALUE_DEPTH;

#[derive(Default)]
pub enum Json {
    #[default]
    Null,
    Boolean(bool),
    Integer(i128),
    Real(f64),
    String(String),
    Array(Vec<Json>),
    Members(Members),
}

pub type Members = Vec<(String, Json)>;

impl Json {
    pub fn describe(&self) -> String {
        match self {
            Self::Null => "null".into(),
            Self::Boolean(truth) => format!("`{truth}`"),
            Self::Integer(n) => format!("`{n}`"),
            Self::Real(x) => format!("`{x:?}`"),
            Self::String(text) => format!("`{text:?}`"),
            Self::Array(_) => "an array".into(),
            Self::Members(_) => "an object".into(),
        }
    }
}

/// Reads a `Json` that is inside this many others.
#[derive(Clone, Copy)]
pub struct Nested(pub usize);

impl Nested {
    /// With their tags, the deepest values that a script can build are still within it.
    const DEPTH: usize = 4 * VALUE_DEPTH + 4;

    fn inner<E: Error>(self) -> Result<Self, E> {
        match self.0 < Self::DEPTH {
            true => Ok(Self(self.0 + 1)),
            false => Err(E::custom(format!("this is nested more than {} deep", Self::DEPTH))),
        }
    }
}

impl<'de> DeserializeSeed<'de> for Nested {
    type Value = Json;

    fn deserialize<D: Deserializer<'de>>(self, deserializer: D) -> Result<Json, D::Error> {
        deserializer.deserialize_any(self)
    }
}

impl<'de> Visitor<'de> for Nested {
    type Value = Json;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("a value")
    }

    fn visit_unit<E>(self) -> Result<Json, E> {
        Ok(Json::Null)
    }

    fn visit_none<E>(self) -> Result<Json, E> {
        Ok(Json::Null)
    }

    fn visit_some<D: Deserializer<'de>>(self, deserializer: D) -> Result<Json, D::Error> {
        self.inner()?.deserialize(deserializer)
    }

    fn visit_bool<E>(self, truth: bool) -> Result<Json, E> {
        Ok(Json::Boolean(truth))
    }

    fn visit_i64<E>(self, n: i64) -> Result<Json, E> {
        Ok(Json::Integer(n.into()))
    }

    fn visit_u64<E>(self, n: u64) -> Result<Json, E> {
        Ok(Json::Integer(n.into()))
    }

    fn visit_f64<E>(self, x: f64) -> Result<Json, E> {
        Ok(Json::Real(x))
    }

    fn visit_str<E>(self, text: &str) -> Result<Json, E> {
        Ok(Json::String(text.into()))
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut access: A) -> Result<Json, A::Error> {
        let (inner, mut elements) = (self.inner()?, Vec::new());
        while let Some(element) = access.next_element_seed(inner)? {
            elements.push(element);
        }
        Ok(Json::Array(elements))
    }

    fn visit_map<A: MapAccess<'de>>(self, mut access: A) -> Result<Json, A::Error> {
        let (inner, mut members) = (self.inner()?, Vec::new());
        while let Some(name) = access.next_key()? {
            members.push((name, access.next_value_seed(inner)?));
        }
        Ok(Json::Members(members))
    }
}
