//! The objects of a document as they are nested, before references are followed.

use alloc::{boxed::Box, vec::Vec};

use crate::{
    context::HashMap,
    import::{datum::Id, draft::Draft, lookup::Slot, schema::Schema},
};

pub struct Tree {
    pub schema: &'static Schema,
    /// In the order of the document. The position of one here is its number.
    pub nodes: Vec<Node>,
    pub roots: Vec<usize>,
    /// What is nested in each node, by the number of the feature.
    pub children: HashMap<(usize, usize), Vec<usize>>,
    /// In the order of the document.
    pub links: Vec<Link<Target>>,
}

pub struct Node {
    pub draft: Draft,
    pub offset: usize,
    pub xmi_id: Option<Id>,
    /// Its container, and the number of the feature that holds it there.
    pub parent: Option<(usize, usize)>,
    /// Its position in that feature, or among the roots.
    pub index: usize,
}

/// A link as the file gives it, from one of its ends.
pub struct Link<T = usize> {
    pub source: usize,
    pub feature: usize,
    pub target: T,
    pub offset: usize,
}

pub enum Target {
    Nested(usize),
    /// An id or a path.
    Fragment(Box<str>),
}

impl Tree {
    pub fn new(schema: &'static Schema) -> Self {
        let (nodes, roots, children, links) = Default::default();
        Self { schema, nodes, roots, children, links }
    }

    pub fn class(&self, node: usize) -> usize {
        self.nodes[node].draft.object.class
    }

    pub fn id(&self, node: usize) -> &Id {
        &self.nodes[node].draft.object.id
    }

    pub fn children(&self, node: usize, slot: Slot) -> &[usize] {
        self.children.get(&(node, slot.number)).map_or(&[], Vec::as_slice)
    }
}
