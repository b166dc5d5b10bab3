//! A link that both its ends store may be given at either of them, as in XMI.

use alloc::{format, vec::Vec};
use core::slice;

use crate::{
    context::{HashMap, HashSet},
    import::{
        conform::mismatch,
        datum::{Datum, Id, Object},
        draft::held,
        error::Try,
        lookup::about,
        schema::{Schema, Storage},
    },
};

/// Adds the links that are given only the other way. `numbers` has the position of each object.
pub fn complete(schema: &Schema, objects: &mut [Object], numbers: &HashMap<Id, usize>) -> Try<()> {
    let (mut given, mut implied) = (HashSet::default(), Vec::new());
    for (source, object) in objects.iter().enumerate() {
        for (slot, value) in schema.slots(object.class).zip(&object.values) {
            let Storage::End(reverse) = slot.feature.storage else { continue };
            for target in targets(value) {
                let Datum::Object(id) = target else {
                    let cause = mismatch(schema, "an object", target);
                    return Err(about(&object.id, slot.feature.field)(cause));
                };
                if let Some(reverse) = reverse {
                    let target = numbers[id];
                    given.insert((source, slot.number, target));
                    implied.push((target, reverse, source));
                }
            }
        }
    }
    implied.retain(|&link| given.insert(link));
    implied.sort_unstable();
    for end in implied.chunk_by(|a, b| (a.0, a.1) == (b.0, b.1)) {
        let (source, feature, _) = end[0];
        let slot = schema.slot(objects[source].class, feature)?;
        let mut all = targets(&objects[source].values[slot.position]).to_vec();
        all.extend(end.iter().map(|link| Datum::Object(objects[link.2].id.clone())));
        let Object { id, values, .. } = &mut objects[source];
        values[slot.position] =
            held(schema, slot.feature, all).map_err(|cause| format!("`{id}`: {cause}"))?;
    }
    Ok(())
}

fn targets(end: &Datum) -> &[Datum] {
    match end {
        Datum::Null => &[],
        Datum::Collection(_, elements) => elements,
        single => slice::from_ref(single),
    }
}
