//! The name of each object: its `xmi:id`, or else its id attribute, or else its path.

use alloc::{format, string::String, vec::Vec};
use core::{fmt::Write, iter::successors};

use super::tree::Tree;
use crate::{
    context::HashMap,
    import::{
        datum::Id,
        error::{At, Fault},
        limits::{Budget, NAME_BYTES},
        scalar,
        schema::Type,
    },
};

/// The node that each id refers to.
pub type Names = HashMap<Id, usize>;

pub fn give(tree: &mut Tree, budget: &Budget) -> Result<Names, Fault> {
    let mut names = Names::default();
    for (number, node) in tree.nodes.iter().enumerate() {
        if let Some(id) = &node.xmi_id
            && names.insert(id.clone(), number).is_some()
        {
            return Err(Fault(node.offset, format!("there is already an object `{id}`")));
        }
    }
    for number in 0..tree.nodes.len() {
        // Of the objects that share a value, EMF finds the first.
        let value = identifier(tree, number).filter(|id| !names.contains_key(id));
        names.extend(value.clone().map(|id| (id, number)));
        let id = match tree.nodes[number].xmi_id.take().or(value) {
            Some(id) => id,
            None => {
                let mut path = path(tree, number);
                budget.spend_on(&path).at(tree.nodes[number].offset)?;
                // Nothing keeps an `xmi:id` from looking like a path.
                while names.contains_key(path.as_str()) {
                    path.push('\'');
                }
                path.into()
            }
        };
        tree.nodes[number].draft.object.id = id;
    }
    Ok(names)
}

fn identifier(tree: &Tree, node: usize) -> Option<Id> {
    let slot = tree.schema.slots(tree.class(node)).find(|slot| slot.feature.identifies)?;
    let text = scalar::spelling(&tree.nodes[node].draft.object.values[slot.position])?;
    ((1..=NAME_BYTES).contains(&text.len()) && !text.starts_with('/')).then(|| text.into())
}

fn path(tree: &Tree, node: usize) -> String {
    let upward = successors(Some(&tree.nodes[node]), |it| Some(&tree.nodes[it.parent?.0]));
    let mut path = String::from("/");
    for node in upward.collect::<Vec<_>>().into_iter().rev() {
        let _ = match node.parent.map(|(_, feature)| &tree.schema.features[feature]) {
            None if tree.roots.len() == 1 => Ok(()),
            None => write!(path, "{}", node.index),
            Some(feature) if matches!(feature.ty, Type::Collection(..)) || node.index > 0 => {
                write!(path, "/@{}.{}", feature.name, node.index)
            }
            Some(feature) => write!(path, "/@{}", feature.name),
        };
    }
    path
}
