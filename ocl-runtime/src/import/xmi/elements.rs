//! What each element of a document means, given those that it is in.

use alloc::{format, string::String, vec::Vec};

use super::{
    tag::{self, Tag},
    tree::{Link, Node, Target, Tree},
};
use crate::import::{
    datum::Datum,
    draft::Drafts,
    error::{At, Fault, Try},
    limits::{ELEMENT_DEPTH, short},
    lookup::{Slot, about},
    scalar,
    schema::{Feature, Schema, Sort, Storage, Type},
};

pub struct Elements {
    tree: Tree,
    drafts: Drafts,
    open: Vec<Element>,
    /// The values for the attributes of the objects that are open, innermost last.
    values: Vec<(Slot, Datum)>,
    has_root: bool,
}

enum Element {
    /// `xmi:XMI`.
    Roots,
    Object {
        node: usize,
        first_value: usize,
    },
    /// It has a value or a reference as its text.
    Text {
        node: usize,
        slot: Slot,
        offset: usize,
        text: String,
    },
    /// Its tag has said everything.
    Empty,
    Ignored,
}

impl Elements {
    pub fn new(schema: &'static Schema) -> Self {
        let (tree, drafts) = (Tree::new(schema), Drafts::new(schema));
        Self { tree, drafts, open: Vec::new(), values: Vec::new(), has_root: false }
    }

    pub fn open(&mut self, tag: &Tag<'_>) -> Try<()> {
        if self.open.len() >= ELEMENT_DEPTH {
            return Err(format!("elements are nested more than {ELEMENT_DEPTH} deep"));
        }
        let element = match self.open.last() {
            None if self.has_root => return Err("several roots need `xmi:XMI` around them".into()),
            None if tag.is_of_xmi() && tag.name == "XMI" => Element::Roots,
            Some(Element::Ignored) => Element::Ignored,
            // Documentation and the extensions of tools are no part of the model.
            Some(_) if tag.is_of_xmi() && is_annotation(tag.name) => Element::Ignored,
            None | Some(Element::Roots) => {
                let class = match tag.stated_class(self.tree.schema)? {
                    Some(class) => class,
                    None => tag::class(self.tree.schema, tag.namespace, tag.name)?,
                };
                self.object(tag, class, None)?
            }
            Some(&Element::Object { node, .. }) => self.feature(node, tag)?,
            Some(_) => return Err(format!("`<{}>` is inside a value or a reference", tag.name)),
        };
        self.has_root = true;
        self.open.push(element);
        Ok(())
    }

    pub fn text(&mut self, more: &str) -> Try<()> {
        match self.open.last_mut() {
            Some(Element::Text { text, .. }) => text.push_str(more),
            Some(Element::Ignored) => {}
            _ if more.trim_ascii().is_empty() => {}
            _ => return Err(format!("expected an element, found `{}`", more.trim_ascii())),
        }
        Ok(())
    }

    pub fn close(&mut self) -> Result<(), Fault> {
        match self.open.pop() {
            Some(Element::Object { node, first_value }) => {
                self.set_values(node, first_value).at(self.tree.nodes[node].offset)
            }
            Some(Element::Text { node, slot, offset, text }) => match is_link(slot.feature) {
                true => self.references(node, slot, &text, offset).at(offset),
                false => self.value(node, slot, &text).at(offset),
            },
            _ => Ok(()),
        }
    }

    pub fn finish(self) -> Try<Tree> {
        match (self.has_root, self.open.is_empty()) {
            (true, true) => Ok(self.tree),
            (true, false) => Err("the file ends before its elements are closed".into()),
            (false, _) => Err("the file has no XML element".into()),
        }
    }

    fn object(
        &mut self,
        tag: &Tag<'_>,
        class: usize,
        parent: Option<(usize, usize)>,
    ) -> Try<Element> {
        let (schema, node, offset) = (self.tree.schema, self.tree.nodes.len(), tag.offset);
        schema.classes[class].check_instantiable()?;
        let siblings = match parent {
            Some((source, feature)) => {
                self.tree.links.push(Link {
                    source,
                    feature,
                    target: Target::Nested(node),
                    offset,
                });
                self.tree.children.entry((source, feature)).or_default()
            }
            None => &mut self.tree.roots,
        };
        let (index, xmi_id) =
            (siblings.len(), tag.id.as_deref().map(short).transpose()?.map(Into::into));
        siblings.push(node);
        self.tree.nodes.push(Node { draft: self.drafts.of(class), offset, xmi_id, parent, index });
        let first_value = self.values.len();
        for (name, text) in &tag.values {
            let slot = schema.slot_named(class, name, "feature")?;
            match slot.feature {
                Feature { storage: Storage::Derived, .. } => {}
                feature if is_link(feature) => self.references(node, slot, text, offset)?,
                Feature { ty: Type::Collection(..), .. } => {
                    text.split_ascii_whitespace().try_for_each(|it| self.value(node, slot, it))?;
                }
                _ => self.value(node, slot, text)?,
            }
        }
        Ok(Element::Object { node, first_value })
    }

    /// An element inside that of an object.
    fn feature(&mut self, node: usize, tag: &Tag<'_>) -> Try<Element> {
        let (schema, offset) = (self.tree.schema, tag.offset);
        let slot = schema.slot_named(self.tree.class(node), tag.name, "feature")?;
        let feature = slot.feature;
        if feature.storage == Storage::Derived {
            return Ok(Element::Ignored);
        }
        if tag.is_nil {
            self.values.extend((!is_link(feature)).then_some((slot, Datum::Null)));
            return Ok(Element::Empty);
        }
        if is_link(feature) {
            // A nested object may have a feature that is called `href`.
            let is_feature = |href: &str| feature.contains && !href.contains('#');
            if let Some(uri) = tag.idref.as_deref().or(tag.href().filter(|it| !is_feature(it))) {
                self.reference(node, slot, uri, offset)?;
                return Ok(Element::Empty);
            }
        }
        if feature.contains {
            let class = match (tag.stated_class(schema)?, feature.ty.leaf()) {
                (Some(class), _) => class,
                (None, Type::Object(class)) if schema.classes[class].sort != Sort::Abstract => {
                    class
                }
                _ => {
                    return Err(format!(
                        "`<{}>` needs an `xsi:type`, as its class is abstract",
                        tag.name
                    ));
                }
            };
            return self.object(tag, class, Some((node, slot.number)));
        }
        match tag.values.first() {
            Some((name, _)) => {
                Err(format!("`{}` contains no objects, so it has no `{name}`", tag.name))
            }
            None => Ok(Element::Text { node, slot, offset, text: String::new() }),
        }
    }

    fn value(&mut self, node: usize, slot: Slot, text: &str) -> Try<()> {
        let (schema, feature) = (self.tree.schema, slot.feature);
        let ty = if let Type::Collection(_, element) = feature.ty { *element } else { feature.ty };
        let class = schema.classes[self.tree.class(node)].name;
        let value = scalar::parse(schema, text, ty).map_err(about(class, feature.name))?;
        self.values.push((slot, value));
        Ok(())
    }

    fn set_values(&mut self, node: usize, first: usize) -> Try<()> {
        // The elements of different features may alternate.
        self.values[first..].sort_by_key(|value| value.0.position);
        let mut values = self.values.drain(first..).peekable();
        while let Some((slot, value)) = values.next() {
            let mut all = Vec::from([value]);
            while let Some((_, value)) = values.next_if(|it| it.0.position == slot.position) {
                all.push(value);
            }
            self.tree.nodes[node].draft.set_all(self.tree.schema, slot, all)?;
        }
        Ok(())
    }

    fn references(&mut self, node: usize, slot: Slot, text: &str, offset: usize) -> Try<()> {
        let mut words = text.split_ascii_whitespace().peekable();
        while let Some(word) = words.next() {
            // A URI may have the class of its object before it, as `prefix:Class`.
            let is_class = word.contains(':')
                && !word.contains(['#', '/'])
                && words.peek().is_some_and(|next| next.contains('#'));
            if !is_class {
                self.reference(node, slot, word, offset)?;
            }
        }
        Ok(())
    }

    fn reference(&mut self, source: usize, slot: Slot, uri: &str, offset: usize) -> Try<()> {
        let fragment = match uri.split_once('#') {
            None => uri,
            Some(("", fragment)) => fragment,
            Some(_) => return Err(format!("`{uri}` is in another document, and only one is read")),
        };
        let target = Target::Fragment(fragment.into());
        self.tree.links.push(Link { source, feature: slot.number, target, offset });
        Ok(())
    }
}

fn is_link(feature: &Feature) -> bool {
    feature.storage != Storage::Attribute
        || feature.contains
        || matches!(feature.ty.leaf(), Type::Object(_))
}

fn is_annotation(name: &str) -> bool {
    ["documentation", "extension"].iter().any(|it| it.eq_ignore_ascii_case(name))
}
