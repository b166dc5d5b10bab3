//! From the links that a document gives, at either end or at both, to the features that store them.

use alloc::vec::Vec;

use super::tree::{Link, Tree};
use crate::{
    context::HashSet,
    import::{
        conform::check_class,
        datum::Datum,
        error::{At, Fault, Try},
        lookup::about,
        schema::Type,
    },
};

pub fn store(tree: &mut Tree, given: &[Link]) -> Result<(), Fault> {
    let schema = tree.schema;
    let implied = given.iter().filter_map(|link| {
        let feature = schema.features[link.feature].reverse()?;
        Some(Link { source: link.target, feature, target: link.source, offset: link.offset })
    });
    let implied: Vec<_> = implied.collect();
    // Those that are given come first, so that an end keeps the order that the file has for it.
    let (mut stored, mut seen) = (Vec::new(), HashSet::default());
    for link in given.iter().chain(&implied) {
        check(tree, link).at(link.offset)?;
        let feature = &schema.features[link.feature];
        // A collection without an opposite is left to its kind, which may allow duplicates.
        let is_unique = feature.reverse().is_some() || !matches!(feature.ty, Type::Collection(..));
        if feature.is_stored()
            && (!is_unique || seen.insert((link.source, link.feature, link.target)))
        {
            stored.push(link);
        }
    }
    stored.sort_by_key(|link| (link.source, link.feature));
    for end in stored.chunk_by(|a, b| (a.source, a.feature) == (b.source, b.feature)) {
        // If there are too many, it is the second that is wrong.
        let Link { source, feature, offset, .. } = **end.get(1).unwrap_or(&end[0]);
        let targets = end.iter().map(|link| Datum::Object(tree.id(link.target).clone())).collect();
        let slot = schema.slot(tree.class(source), feature).at(offset)?;
        tree.nodes[source].draft.set_all(schema, slot, targets).at(offset)?;
    }
    Ok(())
}

fn check(tree: &Tree, link: &Link) -> Try<()> {
    let (schema, feature) = (tree.schema, &tree.schema.features[link.feature]);
    let Type::Object(general) = feature.ty.leaf() else { return Ok(()) };
    check_class(schema, tree.id(link.target), tree.class(link.target), general)
        .map_err(about(schema.classes[tree.class(link.source)].name, feature.name))
}
