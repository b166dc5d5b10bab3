//! Values that own their data, so that they outlive the state that they were read from.

use alloc::{boxed::Box, rc::Rc, string::String, sync::Arc, vec::Vec};
use core::any;

use super::{Any, Coll, Foreign, Instance, Key, Lit, Number, Ops, Reflect, Text};
use crate::{
    Reason,
    contract::{Duplicate, duplicate},
    eval::{Cx, Res, Try},
    meta,
    model::Task,
};

/// Which fields of an object a snapshot keeps besides its identity. A value keeps them all.
#[derive(Clone, Copy)]
pub enum Capture {
    Identity,
    /// Those with these names, down to the next shared pointer.
    Named(&'static [&'static str]),
    /// All of them, down to the next shared pointer or id.
    Owned,
}

#[derive(Clone)]
pub enum Frozen {
    Boolean(bool),
    Number(Number),
    String(String),
    Literal(Lit),
    Foreign(Arc<dyn any::Any + Send + Sync>, &'static Ops),
    Object(Box<Ghost>),
    Tuple(Vec<(&'static str, Option<Frozen>)>),
    Collection(meta::CollectionKind, Vec<Option<Frozen>>),
    Type(meta::Type),
}

impl Frozen {
    pub fn of(value: &Any<'_>, capture: Capture) -> Try<Self> {
        let element =
            |part: &Option<Any<'_>>| part.as_ref().map(|v| Self::of(v, capture)).transpose();
        Ok(match value {
            Any::Boolean(value) => Self::Boolean(*value),
            Any::Number(value) => Self::Number(*value),
            Any::String(text) => Self::String(String::from(&**text)),
            Any::Literal(literal) => Self::Literal(*literal),
            Any::Foreign(Foreign { value, ops }) => Self::Foreign(
                ops.copy.and_then(|copy| copy(*value)).ok_or(Reason::NotCaptured)?,
                ops,
            ),
            Any::Object(instance) => Self::Object(Box::new(Ghost::of(*instance, capture)?)),
            Any::Tuple(parts) => Self::Tuple(
                parts.iter().map(|(name, part)| Ok((*name, element(part)?))).collect::<Try<_>>()?,
            ),
            Any::Collection(all) => {
                Self::Collection(all.kind(), all.items().iter().map(element).collect::<Try<_>>()?)
            }
            Any::Type(ty) => Self::Type(meta::Type::clone(ty)),
        })
    }

    pub fn thaw<'a>(&'a self, cx: Cx<'a>) -> Try<Any<'a>> {
        let element = |part: &'a Option<Self>| part.as_ref().map(|v| v.thaw(cx)).transpose();
        Ok(match self {
            Self::Boolean(value) => Any::Boolean(*value),
            Self::Number(value) => Any::Number(*value),
            Self::String(text) => Any::String(Text::Borrowed(text)),
            Self::Literal(literal) => Any::Literal(*literal),
            Self::Foreign(value, ops) => Any::Foreign(Foreign { value: &**value, ops }),
            Self::Object(ghost) => Any::Object(ghost.instance(cx)),
            Self::Tuple(parts) => Any::Tuple(
                parts.iter().map(|(name, part)| Ok((*name, element(part)?))).collect::<Try<_>>()?,
            ),
            Self::Collection(kind, items) => Any::Collection(Coll::of(
                *kind,
                items.iter().map(element).collect::<Try<Vec<_>>>()?,
            )?),
            Self::Type(ty) => Any::Type(Rc::new(ty.clone())),
        })
    }
}

/// An object as it was: its identity, and the fields that were asked for.
#[derive(Clone)]
pub struct Ghost {
    pub class: &'static meta::Class,
    pub address: usize,
    pub place: u64,
    /// A clone of a value, for Rust queries and operators to run on.
    pub(crate) copy: Option<Duplicate>,
    bare: bool,
    id: Option<(&'static meta::Class, Frozen)>,
    fields: Vec<(&'static meta::Class, usize, Res<Frozen>)>,
}

impl Ghost {
    pub fn of(instance: Instance<'_>, capture: Capture) -> Try<Self> {
        if let Some(ghost) = instance.whole.as_ghost() {
            return Ok(ghost.clone());
        }
        let id = match instance.whole.id(instance.cx) {
            Some(key) => Some((key.class, Frozen::of(&key.value, Capture::Identity)?)),
            None => None,
        };
        let is_value = id.is_none() && instance.is_value();
        let capture = match capture {
            _ if instance.cx.is_shared() => Capture::Identity,
            Capture::Owned if id.is_some() => Capture::Identity,
            capture => capture,
        };
        let mut fields = Vec::new();
        let bare = !is_value && matches!(capture, Capture::Identity);
        if !bare {
            let wanted = instance.fields().filter(|(class, index)| match capture {
                Capture::Named(names) if !is_value => {
                    names.contains(&class.properties()[*index].__parts.key)
                }
                _ => true,
            });
            let freeze = |(class, index)| {
                let value = instance.field(class, index);
                (class, index, value.and_then(|value| Ok(Frozen::of(&value, capture)?)))
            };
            fields = instance.cx.nested(|| wanted.map(freeze).collect()).ok_or(Reason::TooDeep)?;
        }
        let (address, class) = instance.location();
        let copy = is_value.then(|| duplicate(instance)).flatten();
        Ok(Self { class, address, place: instance.cx.place(), copy, bare, id, fields })
    }

    pub fn instance<'a>(&'a self, cx: Cx<'a>) -> Instance<'a> {
        Instance { whole: self, cx: cx.at_place(self.place) }
    }

    /// Whether only the identity was kept.
    pub fn is_bare(&self) -> bool {
        self.bare
    }
}

impl Reflect for Ghost {
    fn class(&self) -> &'static meta::Class {
        self.class
    }

    fn view<'a>(&'a self, _: Cx<'a>, _: &meta::Class) -> Option<&'a dyn any::Any> {
        None
    }

    fn id<'a>(&'a self, cx: Cx<'a>) -> Option<Key<'a>> {
        let (class, id) = self.id.as_ref()?;
        Some(Key { class, value: id.thaw(cx).ok()? })
    }

    fn run<'a>(
        &'a self,
        cx: Cx<'a>,
        class: &meta::Class,
        task: Task<'a, '_>,
    ) -> Option<Res<Any<'a>>> {
        let Task::Field(wanted) = task else { return None };
        let (_, _, value) =
            self.fields.iter().find(|field| field.1 == wanted && field.0 == class)?;
        if class.properties()[wanted].is_sensitive() {
            cx.taint();
        }
        Some(value.as_ref().map_err(|undefined| *undefined).and_then(|value| Ok(value.thaw(cx)?)))
    }

    fn holds<'a>(&'a self, _: Cx<'a>) -> bool {
        true
    }

    fn as_ghost(&self) -> Option<&Ghost> {
        Some(self)
    }
}
