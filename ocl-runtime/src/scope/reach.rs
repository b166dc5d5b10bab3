//! Which classes the fields of a class can lead to, as far as the types tell.

use alloc::vec::Vec;

use crate::{
    context::HashSet,
    meta::{Class, parts::Classes},
};

/// Whether a value that holds `classes` can reach an object of `wanted`. With `beyond`, the
/// objects that it holds do not count, only what their fields lead to.
pub fn reaches(classes: Classes, beyond: bool, wanted: &Class) -> bool {
    let (mut pending, mut seen) = (Vec::new(), HashSet::default());
    classes(&mut |class| pending.push((class, !beyond)));
    while let Some((class, counts)) = pending.pop() {
        if counts && class.conforms_to(wanted) {
            return true;
        }
        if seen.insert((class, counts)) {
            pending.extend(class.__parts.variants.iter().map(|variant| (variant(), counts)));
            let fields = class.lineage().into_iter().flat_map(Class::stored);
            for held in fields.filter_map(|field| field.__parts.classes) {
                held(&mut |class| pending.push((class, true)));
            }
        }
    }
    false
}
