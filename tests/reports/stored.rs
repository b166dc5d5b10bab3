//! Users store reports, so the fixture must open unchanged in every later release.

use ocl_runtime::{ConstraintKind, prelude::*};
use serde_json::{Value, json};

const VERSION_1: &str = include_str!("report-v1.json");

#[test]
fn a_report_of_version_1_opens_whole() {
    let report: Report = serde_json::from_str(VERSION_1).unwrap();
    assert_eq!(serde_json::to_value(&report).unwrap(), VERSION_1.parse::<Value>().unwrap());
    let [first, second] = report.violations() else { panic!("{report}") };
    assert_eq!(first.facts()[0].to_string(), "g = Guest at rooms['a/1'].guests[1]");
    assert_eq!((second.kind(), second.truth()), (ConstraintKind::Reference, Truth::Undefined));
    assert!(second.path().is_empty() && report.omitted() == 3);
}

#[test]
fn every_kind_keeps_its_name() {
    use ConstraintKind::*;
    let kinds = [
        Invariant,
        Precondition,
        Postcondition,
        Constant,
        Id,
        Reference,
        Multiplicity,
        Set,
        Readable,
    ];
    let names = json!([
        "invariant",
        "precondition",
        "postcondition",
        "constant",
        "id",
        "reference",
        "multiplicity",
        "set",
        "readable"
    ]);
    assert_eq!(serde_json::from_value::<Vec<ConstraintKind>>(names).unwrap(), kinds);
}

#[test]
fn an_added_field_is_ignored_and_a_later_version_is_refused() {
    let mut stored: Value = VERSION_1.parse().unwrap();
    stored["violations"][0]["severity"] = json!("high");
    stored["violations"][0]["owner"] = json!("sales");
    assert!(serde_json::from_value::<Report>(stored).unwrap().has_errors());
    // A later version may have another shape, and must still be told as such.
    let text = r#"{"version": 2, "violations": {}}"#;
    assert!(serde_json::from_str::<Report>(text).unwrap_err().to_string().contains("format 2"));
}

#[test]
fn a_new_report_comes_back_equal() {
    #[derive(OclModel)]
    #[invariant(parts->forAll(p | p.size > 0))]
    struct Part {
        size: Option<u8>,
        parts: Vec<Part>,
    }

    let leaf = Part { size: None, parts: vec![] };
    let report = [Part { size: None, parts: vec![leaf] }].validate().unwrap_err();
    assert_eq!(serde_json::from_str::<Report>(&json!(report).to_string()).unwrap(), report);
}
