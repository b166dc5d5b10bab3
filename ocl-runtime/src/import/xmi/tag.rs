//! A start tag, with what XMI itself says in it set apart from the values of features.

use alloc::{borrow::Cow, format, string::String, vec::Vec};
use core::fmt::Display;

use quick_xml::{
    XmlVersion,
    escape::resolve_xml_entity,
    events::BytesStart,
    name::{NamespaceResolver, QName, ResolveResult},
};

use crate::import::{error::Try, schema::Schema};

const SCHEMA_INSTANCE: &str = "http://www.w3.org/2001/XMLSchema-instance";
const XML: &str = "http://www.w3.org/XML/1998/namespace";

pub struct Tag<'t> {
    resolver: &'t NamespaceResolver,
    pub offset: usize,
    pub namespace: &'t str,
    pub name: &'t str,
    /// `xsi:type` or `xmi:type`.
    ty: Option<Cow<'t, str>>,
    pub id: Option<Cow<'t, str>>,
    pub idref: Option<Cow<'t, str>>,
    pub is_nil: bool,
    /// All other attributes.
    pub values: Vec<(&'t str, Cow<'t, str>)>,
}

impl<'t> Tag<'t> {
    pub fn new(
        start: &'t BytesStart<'_>,
        resolver: &'t NamespaceResolver,
        offset: usize,
    ) -> Try<Self> {
        let (namespace, name) = resolve(resolver, start.name(), true)?;
        let (ty, id, idref, values) = Default::default();
        let mut tag =
            Self { resolver, offset, namespace, name, ty, id, idref, is_nil: false, values };
        for attribute in start.attributes() {
            let attribute = attribute.map_err(malformed)?;
            if attribute.key.as_namespace_binding().is_some() {
                continue;
            }
            let value = attribute
                .normalized_value_with(XmlVersion::Implicit1_0, 1, resolve_xml_entity)
                .map_err(malformed)?;
            match resolve(resolver, attribute.key, false)? {
                (SCHEMA_INSTANCE, "type") => tag.ty = Some(value),
                (SCHEMA_INSTANCE, "nil") => tag.is_nil = matches!(value.trim_ascii(), "true" | "1"),
                (SCHEMA_INSTANCE | XML, _) => {}
                (namespace, name) if is_xmi(namespace) => match name {
                    "type" => tag.ty = tag.ty.or(Some(value)),
                    "id" => tag.id = Some(value),
                    "idref" => tag.idref = Some(value),
                    _ => {}
                },
                (_, name) => tag.values.push((name, value)),
            }
        }
        Ok(tag)
    }

    pub fn is_of_xmi(&self) -> bool {
        is_xmi(self.namespace)
    }

    pub fn href(&self) -> Option<&str> {
        self.values.iter().find(|value| value.0 == "href").map(|value| &*value.1)
    }

    /// The class that an attribute gives it.
    pub fn stated_class(&self, schema: &Schema) -> Try<Option<usize>> {
        let Some(ty) = &self.ty else { return Ok(None) };
        let (namespace, name) = resolve(self.resolver, QName(ty.trim_ascii()), true)?;
        class(schema, namespace, name).map(Some)
    }
}

/// Each version of XMI has a namespace of its own.
fn is_xmi(namespace: &str) -> bool {
    let stems = [
        "http://www.omg.org/spec/XMI/",
        "https://www.omg.org/spec/XMI/",
        "http://schema.omg.org/spec/XMI/",
    ];
    namespace == "http://www.omg.org/XMI" || stems.iter().any(|stem| namespace.starts_with(stem))
}

fn resolve<'r, 'n>(
    resolver: &'r NamespaceResolver,
    name: QName<'n>,
    has_default: bool,
) -> Try<(&'r str, &'n str)> {
    match resolver.resolve(name, has_default) {
        (ResolveResult::Bound(namespace), name) => Ok((namespace.0, name.into_inner())),
        (ResolveResult::Unbound, name) => Ok(("", name.into_inner())),
        (ResolveResult::Unknown(prefix), _) => {
            Err(format!("the prefix `{prefix}` is not declared"))
        }
    }
}

/// Where the file or the model has no namespace, a name will do if just one class has it.
pub fn class(schema: &Schema, namespace: &str, name: &str) -> Try<usize> {
    let namesakes = || (0..schema.classes.len()).filter(|&it| schema.classes[it].name == name);
    if let Some(class) = namesakes().find(|&it| schema.classes[it].namespace == namespace) {
        return Ok(class);
    }
    let first = schema.class_named(name)?;
    let declared = schema.classes[first].namespace;
    if namesakes().count() == 1 && (namespace.is_empty() || declared.is_empty()) {
        return Ok(first);
    }
    Err(format!("the model has `{name}` in the namespace `{declared}`, not in `{namespace}`"))
}

#[cold]
pub fn malformed(error: impl Display) -> String {
    format!("this is not well-formed XML: {error}")
}
