//! What holds of the result of any reader of states.

use std::collections::HashSet;

use ocl_runtime::{
    __private::import::{Datum, Object},
    import::LoadError,
};

use crate::model::HARBOUR;

/// An error is on a line of the file. In a state, names are unique and links lead to objects.
pub fn check(bytes: &[u8], result: Result<Vec<Object>, LoadError>) {
    let objects = match result {
        Ok(objects) => objects,
        Err(error) => {
            let line_ends = bytes.iter().filter(|byte| matches!(byte, b'\n' | b'\r')).count();
            return assert!((1..=line_ends + 1).contains(&error.line()));
        }
    };
    let names: HashSet<&str> = objects.iter().map(|object| &*object.id).collect();
    assert_eq!(names.len(), objects.len());
    for object in &objects {
        assert_eq!(object.values.len(), HARBOUR.classes[object.class].features.len());
        assert!(object.values.iter().all(|value| is_within(value, &names)));
    }
}

fn is_within(value: &Datum, names: &HashSet<&str>) -> bool {
    match value {
        Datum::Object(id) => names.contains(&**id),
        Datum::Data(_, parts) | Datum::Collection(_, parts) => {
            parts.iter().all(|part| is_within(part, names))
        }
        Datum::Tuple(parts) => parts.iter().all(|part| is_within(&part.1, names)),
        _ => true,
    }
}
