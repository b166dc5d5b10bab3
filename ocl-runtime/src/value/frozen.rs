//! Values that own their data, so that they outlive the state that they were read from.

use alloc::{boxed::Box, rc::Rc, string::String, sync::Arc, vec::Vec};

use super::{
    Any, Coll, Content, Element, Foreign, Instance, Key, Lit, Number, Ops, Reflect, Task, Text,
};
use crate::{
    Reason,
    context::{Cx, Way},
    memory::{Erasable, Erased},
    meta,
    outcome::{Res, Try, Undefined},
};

/// Which fields of an object a snapshot keeps besides its identity. A value keeps them all.
#[derive(Clone, Copy)]
pub enum Capture {
    Identity,
    /// Those whose names have these keys, down to the next shared pointer.
    Named(&'static [u64]),
    /// All that can be kept, down to the next shared pointer.
    Readable,
    /// All of them, down to the next shared pointer or id.
    Owned,
}

#[derive(Clone)]
pub enum Frozen {
    Boolean(bool),
    Number(Number),
    String(String),
    Literal(Lit),
    Foreign(Arc<dyn Erasable + Send + Sync>, &'static Ops),
    Object(Box<OldObject>),
    Tuple(Vec<(&'static str, Option<Frozen>)>),
    Collection(meta::CollectionKind, Vec<Option<Frozen>>),
    Type(meta::Type),
}

impl Frozen {
    pub fn of<'a>(value: &Any<'a>, capture: Capture, cx: Cx<'a>) -> Try<Self> {
        let element =
            |part: &Element<'a>| part.as_ref().map(|it| Self::of(it, capture, cx)).transpose();
        Ok(match value {
            Any::Boolean(value) => Self::Boolean(*value),
            Any::Number(value) => Self::Number(*value),
            Any::String(text) => Self::String(String::from(&**text)),
            Any::Literal(literal) => Self::Literal(*literal),
            Any::Foreign(Foreign { value, ops }) => Self::Foreign(
                ops.copy.and_then(|copy| copy(*value)).ok_or(Reason::NotCaptured)?,
                ops,
            ),
            Any::Object(instance) => Self::Object(Box::new(OldObject::of(*instance, capture, cx)?)),
            Any::Tuple(parts) => Self::Tuple(
                parts.iter().map(|(name, part)| Ok((*name, element(part)?))).collect::<Try<_>>()?,
            ),
            Any::Collection(all) => {
                Self::Collection(all.kind(), all.iter().map(|it| element(&it)).collect::<Try<_>>()?)
            }
            Any::Type(ty) => Self::Type(meta::Type::clone(ty)),
        })
    }

    pub fn thaw<'a>(&'a self, cx: Cx<'a>) -> Try<Any<'a>> {
        let element = |part: &'a Option<Self>| part.as_ref().map(|it| it.thaw(cx)).transpose();
        Ok(match self {
            Self::Boolean(value) => Any::Boolean(*value),
            Self::Number(value) => Any::Number(*value),
            Self::String(text) => Any::String(Text::Borrowed(text)),
            Self::Literal(literal) => Any::Literal(*literal),
            Self::Foreign(value, ops) => {
                Any::Foreign(Foreign { value: Erasable::erased(&**value), ops })
            }
            Self::Object(old) => Any::Object(old.instance(cx)),
            Self::Tuple(parts) => Any::Tuple(Rc::new(
                parts.iter().map(|(name, part)| Ok((*name, element(part)?))).collect::<Try<_>>()?,
            )),
            Self::Collection(kind, items) => {
                let items = items.iter().map(element).collect::<Try<Vec<_>>>()?;
                Any::Collection(Coll::of(*kind, items, cx)?)
            }
            Self::Type(ty) => Any::Type(Rc::new(ty.clone())),
        })
    }
}

/// A clone of an `#[ocl(value)]` object, and how to see it as an object again.
#[derive(Clone)]
pub struct Duplicate {
    pub(crate) value: Arc<dyn Erasable + Send + Sync>,
    pub(crate) reflect: fn(Erased<'_>) -> Option<&dyn Reflect>,
}

/// An object as it was: its identity, and the fields that were asked for.
#[derive(Clone)]
pub struct OldObject {
    pub class: &'static meta::Class,
    pub address: usize,
    pub place: u64,
    /// Whether only the identity was kept.
    pub is_bare: bool,
    /// OCL reads a value's fields from here, but a Rust query or operator needs the Rust value.
    copy: Option<Duplicate>,
    id: Option<(&'static meta::Class, Frozen)>,
    fields: Vec<(&'static meta::Class, usize, Res<Frozen>)>,
}

impl OldObject {
    pub fn of<'a>(instance: Instance<'a>, capture: Capture, cx: Cx<'a>) -> Try<Self> {
        if let Some(old) = instance.as_old() {
            return Ok(old.clone());
        }
        let (address, class) = instance.location();
        let id = match instance.id(cx) {
            Some(key) => Some((key.class, Frozen::of(&key.value, Capture::Identity, cx)?)),
            None => None,
        };
        let is_value = id.is_none() && class.is_value();
        let capture = match capture {
            _ if instance.way.is(Way::SHARED) => Capture::Identity,
            Capture::Owned if id.is_some() => Capture::Identity,
            Capture::Named(keys) if computes_any(class, keys) => Capture::Readable,
            capture => capture,
        };
        let (mut fields, mut copy) = (Vec::new(), None);
        let is_bare = !is_value && matches!(capture, Capture::Identity);
        if !is_bare {
            let wanted = class.fields().filter(|(class, index)| match capture {
                Capture::Named(keys) if !is_value => {
                    keys.contains(&class.properties()[*index].__parts.key)
                }
                _ => true,
            });
            let freeze = |(class, index)| {
                let value = instance.field(class, index, cx);
                (class, index, value.and_then(|value| Ok(Frozen::of(&value, capture, cx)?)))
            };
            fields = cx.nested(|| wanted.map(freeze).collect()).ok_or(Reason::TooDeep)?;
            if !is_value && matches!(capture, Capture::Readable) {
                fields.retain(|field| {
                    !matches!(field.2, Err(Undefined::Invalid(Reason::NotCaptured)))
                });
            }
        }
        if is_value {
            let _ = instance.whole.run(instance, Task::Copy(&mut copy), cx);
        }
        Ok(Self { class, address, place: instance.way.place(), is_bare, copy, id, fields })
    }

    pub fn instance<'a>(&'a self, cx: Cx<'a>) -> Instance<'a> {
        Instance { whole: self, way: cx.way.at_place(self.place).with(Way::OLD) }
    }

    /// The clone of a value.
    pub fn copy<'a>(&'a self, cx: Cx<'a>) -> Option<Instance<'a>> {
        let Duplicate { value, reflect } = self.copy.as_ref()?;
        Some(Instance { whole: reflect(Erasable::erased(&**value))?, way: cx.way.loose() })
    }

    pub fn id<'a>(&'a self, cx: Cx<'a>) -> Option<Key<'a>> {
        let (class, id) = self.id.as_ref()?;
        Some(Key { class, value: id.thaw(cx).ok()? })
    }

    /// What the field held, if it was kept.
    pub fn field<'a>(
        &'a self,
        class: &meta::Class,
        index: usize,
        this: Instance<'a>,
        cx: Cx<'a>,
    ) -> Option<Res<Any<'a>>> {
        let (_, _, value) =
            self.fields.iter().find(|field| field.1 == index && field.0 == class)?;
        if class.properties()[index].__parts.has_secret {
            cx.taint();
        }
        let value = value.as_ref().map_err(|undefined| *undefined);
        Some(value.and_then(|value| Ok(value.thaw(cx.at(this.way))?)))
    }
}

/// Whether one of the keys names a `def` or a role of the class, which may read any field.
fn computes_any(class: &meta::Class, keys: &[u64]) -> bool {
    class.__parts.definitions.iter().any(|it| keys.contains(&it.name.1))
        || class.properties().iter().any(|it| it.is_derived() && keys.contains(&it.__parts.key))
        || class.supertypes().any(|parent| computes_any(parent, keys))
}

/// An old object has no code: that of the object that it has become runs instead.
impl Reflect for OldObject {
    fn class(&self) -> &'static meta::Class {
        self.class
    }

    fn data(&self, _: &meta::Class) -> Option<Erased<'_>> {
        Some(Erased::new(self))
    }

    fn base(&self, _: usize) -> Option<&dyn Reflect> {
        None
    }

    fn field(&self, _: &meta::Class, _: usize) -> Option<Content<'_>> {
        None
    }

    fn check<'a>(&'a self, _: Instance<'a>, _: Option<usize>, _: Cx<'a>) -> Res<bool> {
        Err(Reason::NotCaptured.into())
    }

    fn run<'a>(&'a self, _: Instance<'a>, _: Task<'a, '_>, _: Cx<'a>) -> Res<Any<'a>> {
        Err(Reason::NotCaptured.into())
    }
}
