//! The readers are tested on one schema, and by what they make of a text.

mod bytes;
#[cfg(feature = "serde")]
mod json;
mod model;
mod soil;
mod xmi;

use alloc::{
    format,
    string::{String, ToString},
    vec::Vec,
};

use self::model::HARBOUR;
use super::{
    datum::{Datum, Object},
    print,
};

/// The error, or each object with those of its values that are neither null nor empty.
fn shown(result: Result<Vec<Object>, impl ToString>) -> String {
    let object = |object: &Object| {
        let values = HARBOUR.slots(object.class).zip(&object.values).filter_map(|(slot, value)| {
            let text = print::value(&HARBOUR, value).replace("OrderedSet", "");
            (!matches!(&*text, "null" | "{}" | "Sequence{}"))
                .then(|| format!(" {}={text}", slot.feature.name))
        });
        format!(
            "{}:{}{}",
            object.id,
            HARBOUR.classes[object.class].name,
            values.collect::<String>()
        )
    };
    match result {
        Ok(objects) => objects.iter().map(object).collect::<Vec<_>>().join("; "),
        Err(error) => error.to_string(),
    }
}

/// An expectation may leave out the start or the end, with `…` in its place.
#[track_caller]
fn check(read: impl Fn(&str) -> String, cases: &[(&str, &str)]) {
    let failures = cases.iter().filter_map(|&(input, expected)| {
        let actual = read(input);
        let is_met = match (expected.strip_prefix('…'), expected.strip_suffix('…')) {
            (Some(end), _) => actual.ends_with(end),
            (_, Some(start)) => actual.starts_with(start),
            _ => actual == expected,
        };
        (!is_met).then(|| format!("\n{input:.300}\n  gives {actual:.300}\n  not   {expected}"))
    });
    let failures: String = failures.collect();
    assert!(failures.is_empty(), "{failures}");
}

#[test]
fn a_new_object_has_the_initial_values_that_are_known() {
    let values = super::draft::initial(&HARBOUR, model::LOG);
    let peter = Datum::Literal(&HARBOUR.enumerations[1].literals[1]);
    assert_eq!(*values, [Datum::Real(6.0), peter, Datum::Null, Datum::Null]);
}
