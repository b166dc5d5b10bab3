//! From a reference to its object.

use alloc::{format, string::String, vec, vec::Vec};
use core::mem;

use hashbrown::hash_map::Entry;

use super::{
    names::Names,
    tree::{Link, Target, Tree},
};
use crate::{
    context::HashMap,
    import::{
        error::{At, Fault, Try, unknown},
        limits::Budget,
        lookup::Slot,
        scalar,
    },
};

/// Takes the links out of the tree, and finds the target of each.
pub fn resolve(tree: &mut Tree, names: &Names, budget: &Budget) -> Result<Vec<Link>, Fault> {
    let links = mem::take(&mut tree.links);
    let mut paths = Paths { tree, names, budget, indexes: HashMap::default() };
    let resolved = links.into_iter().map(|Link { source, feature, target, offset }| {
        let target = match target {
            Target::Nested(node) => node,
            Target::Fragment(fragment) => paths.find(&fragment).at(offset)?,
        };
        Ok(Link { source, feature, target, offset })
    });
    resolved.collect()
}

/// The values of an object's keys. One that is null has no spelling.
type Values = Vec<Option<String>>;

struct Paths<'p> {
    tree: &'p Tree,
    names: &'p Names,
    budget: &'p Budget,
    /// The children of a node, in one feature or in all, by the values of some attributes.
    indexes: HashMap<(usize, Option<usize>, Vec<String>), HashMap<Values, usize>>,
}

impl Paths<'_> {
    fn find(&mut self, fragment: &str) -> Try<usize> {
        if let Some(path) = fragment.strip_prefix('/') {
            return self.follow(path)?.ok_or_else(|| format!("there is no object at `{fragment}`"));
        }
        let found = self.names.get(fragment).or_else(|| self.names.get(&*unescaped(fragment)?));
        let known = self.names.keys().map(|id| &**id);
        found.copied().ok_or_else(|| unknown("there is no object", fragment, known))
    }

    fn follow(&mut self, path: &str) -> Try<Option<usize>> {
        let mut segments = path.split('/');
        let root = match segments.next() {
            None | Some("") => Some(0),
            Some(digits) => digits.parse().ok(),
        };
        let mut node = root.and_then(|index: usize| self.tree.roots.get(index).copied());
        while let (Some(parent), Some(segment)) = (node, segments.next()) {
            node = self.child(parent, segment)?;
        }
        Ok(node)
    }

    /// A segment is `@feature`, `@feature.3`, `@feature[key='value']`, or the name of a child.
    fn child(&mut self, node: usize, segment: &str) -> Try<Option<usize>> {
        let Some(segment) = segment.strip_prefix('@') else {
            let Some(name) = unescaped(segment) else { return Ok(None) };
            return self.keyed(node, None, vec!["name".into()], &vec![Some(name)]);
        };
        let (name, selector) = segment.split_at(segment.find(['.', '[']).unwrap_or(segment.len()));
        let slot = self.tree.schema.slot_named(self.tree.class(node), name, "feature")?;
        if let Some((names, values)) = keys(selector) {
            return self.keyed(node, Some(slot), names, &values);
        }
        let index = match selector {
            "" => Some(0),
            _ => selector.strip_prefix('.').and_then(|digits| digits.parse().ok()),
        };
        Ok(index.and_then(|index: usize| self.tree.children(node, slot).get(index).copied()))
    }

    fn keyed(
        &mut self,
        node: usize,
        within: Option<Slot>,
        names: Vec<String>,
        values: &Values,
    ) -> Try<Option<usize>> {
        let (tree, within) = (self.tree, within.map(|slot| slot.number));
        let entry = match self.indexes.entry((node, within, names)) {
            Entry::Occupied(index) => return Ok(index.get().get(values).copied()),
            Entry::Vacant(entry) => entry,
        };
        let slots = tree.schema.slots(tree.class(node));
        let slots = slots.filter(|slot| within.is_none_or(|number| number == slot.number));
        let mut index = HashMap::default();
        for &child in slots.flat_map(|slot| tree.children(node, slot)) {
            let mut values = Values::new();
            for name in &entry.key().2 {
                let slot = tree.schema.slots(tree.class(child)).find(|it| it.feature.name == name);
                let held = &tree.nodes[child].draft.object.values;
                let value = slot.and_then(|slot| scalar::spelling(&held[slot.position]));
                self.budget.spend(1)?;
                self.budget.spend_on(value.as_deref().unwrap_or_default())?;
                values.push(value);
            }
            index.entry(values).or_insert(child);
        }
        Ok(entry.insert(index).get(values).copied())
    }
}

/// The names and values in `[a='1',b=null]`.
fn keys(selector: &str) -> Option<(Vec<String>, Values)> {
    let mut rest = selector.strip_prefix('[')?.strip_suffix(']')?;
    let (mut names, mut values) = (Vec::new(), Vec::new());
    loop {
        let (name, value) = rest.split_once('=')?;
        names.push(name.into());
        if let Some(after) = value.strip_prefix("null") {
            values.push(None);
            rest = after;
        } else {
            let quote = value.chars().next().filter(|c| matches!(c, '\'' | '"'))?;
            let (text, after) = value[1..].split_once(quote)?;
            values.push(Some(unescaped(text)?));
            rest = after;
        }
        if rest.is_empty() {
            return Some((names, values));
        }
        rest = rest.strip_prefix(',')?;
    }
}

/// Without a URI's escapes, such as `%20`.
fn unescaped(text: &str) -> Option<String> {
    let mut pieces = text.split('%');
    let mut bytes = Vec::from(pieces.next()?);
    for piece in pieces {
        let (digits, rest) = piece.split_at_checked(2)?;
        bytes.push(u8::from_str_radix(digits, 16).ok()?);
        bytes.extend(rest.bytes());
    }
    String::from_utf8(bytes).ok()
}
