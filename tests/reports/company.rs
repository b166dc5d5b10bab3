//! The `company` example, as its user runs it.

use std::{fs, path::PathBuf};

use serde_json::{Value, json};

#[path = "../../examples/company/model.rs"]
mod model;
#[path = "../../examples/company/run.rs"]
mod run;

const SAMPLE: &str = include_str!("../../examples/company/register.json");

fn company(arguments: &[&str]) -> (u8, String, String) {
    let (mut out, mut errors) = (Vec::new(), Vec::new());
    let code = run::run(arguments.iter().map(Into::into), &mut out, &mut errors);
    (code, String::from_utf8(out).unwrap(), String::from_utf8(errors).unwrap())
}

fn file(name: &str, contents: impl AsRef<[u8]>) -> String {
    let path = PathBuf::from(env!("CARGO_TARGET_TMPDIR")).join(format!("company-{name}.json"));
    fs::write(&path, contents).unwrap();
    path.to_str().unwrap().into()
}

fn edited(pointer: &str, value: Value) -> String {
    let mut register: Value = serde_json::from_str(SAMPLE).unwrap();
    *register.pointer_mut(pointer).unwrap() = value;
    register.to_string()
}

#[test]
fn the_tour_shows_violations_a_query_and_a_contract() {
    let (code, out, errors) = company(&[]);
    assert_eq!((code, errors.as_str()), (0, ""));
    for part in [
        "every rule holds",
        "companies[0]: Company::within_budget is false: Harbour Freight Lines overspends by 12000",
        "taxNumber = <sensitive>",
        "jobs[5]: Job::of_age is false: Elif is too young to work as baker",
        "Sequence{'Ada', 'Bram', 'Chiara'}",
        "the budget is now 205000",
        "Company::cut_budget::at_most_a_fifth is false",
    ] {
        assert!(out.contains(part), "no `{part}` in:\n{out}");
    }
}

#[test]
fn a_valid_file_exits_with_0() {
    let empty = r#"{"companies": [], "people": [], "jobs": []}"#;
    for text in [SAMPLE, &format!("\u{feff}{}", SAMPLE.replace('\n', "\r\n")), empty] {
        let path = file("valid", text);
        let (code, out, _) = company(&[&path]);
        assert!(code == 0 && out.contains("every rule holds"), "{out}");
        let report: Value = serde_json::from_str(&company(&["--json", &path]).1).unwrap();
        assert_eq!(report["violations"], json!([]));
    }
}

#[test]
fn each_rule_can_be_broken() {
    for (pointer, value, constraint, at) in [
        ("/companies/1/name", json!("Harbour Freight Lines"), "Register::distinct_names", ""),
        ("/companies/1/budget", json!(87_999), "Company::within_budget", "/companies/1"),
        ("/companies/1/managerId", json!(2), "Company::managed_from_within", "/companies/1"),
        ("/companies/1/managerId", json!(99), "Company::manager", "/companies/1"),
        ("/jobs/3/employerId", json!(1), "Company::one_job_each", "/companies/0"),
        ("/companies/0/budget", json!(0), "Company::funded", "/companies/0"),
        ("/people/1/name", json!(" "), "Person::named", "/people/1"),
        ("/people/1/age", json!(121), "Person::plausible_age", "/people/1"),
        ("/people/2/id", json!(2), "Person::id", "/people/2"),
        ("/jobs/3/hours", json!(25), "Person::working_hours", "/people/2"),
        ("/people/3/spouseId", json!(null), "Person::marriage_is_mutual", "/people/0"),
        ("/people/0/taxNumber", json!("12"), "Person::tax_number_has_nine_digits", "/people/0"),
        ("/people/1/age", json!(17), "Job::of_age", "/jobs/1"),
        ("/jobs/4/salary", json!(26_207), "Job::minimum_wage", "/jobs/4"),
        ("/jobs/0/kind", json!("partTime"), "Job::hours_fit_kind", "/jobs/0"),
    ] {
        let path = file("broken", edited(pointer, value));
        let (code, out, _) = company(&[&path]);
        assert!(code == 1 && out.contains(constraint), "{constraint}:\n{out}");
        let (code, out, _) = company(&[&path, "--json"]);
        let report: ocl_runtime::Report = serde_json::from_str(&out).unwrap();
        let found = report.violations().iter().find(|it| it.constraint() == constraint);
        assert_eq!((code, found.unwrap().path().pointer().as_str()), (1, at));
    }
}

#[test]
fn what_cannot_be_read_gets_one_line_and_exits_with_2() {
    let utf16: Vec<u8> = SAMPLE.encode_utf16().flat_map(u16::to_le_bytes).collect();
    for (argument, cause) in [
        ("no-such-file.json".into(), "cannot read no-such-file.json"),
        (env!("CARGO_TARGET_TMPDIR").into(), "cannot read"),
        (file("empty", ""), "EOF"),
        (file("cut", &SAMPLE[..200]), "line 7"),
        (file("utf16", utf16), "not UTF-8"),
        (file("negative", edited("/people/0/age", json!(-1))), "expected u8"),
        (file("unknown", r#"{"line\nbreak": 1}"#), "unknown field `line break`"),
        ("--jsno".into(), "usage"),
        ("--dot".into(), "needs `--diagram`"),
    ] {
        let (code, out, errors) = company(&[&argument]);
        assert_eq!((code, out.as_str(), errors.lines().count()), (2, "", 1), "{errors}");
        assert!(errors.contains(cause), "{errors}");
    }
}

#[test]
fn diagrams_show_the_classes_or_the_objects() {
    let (code, classes, _) = company(&["--diagram"]);
    assert!(code == 0 && classes.starts_with("classDiagram"), "{classes}");
    let path = file("diagram", edited("/people/1/age", json!(121)));
    let (code, objects, _) = company(&["--diagram", "--dot", &path]);
    assert!(code == 1 && objects.starts_with("digraph") && objects.contains("plausible_age"));
}
