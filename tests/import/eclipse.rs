//! What the OCL in an Ecore file means only in Eclipse.

use ocl_runtime::prelude::*;

use crate::{NONE, broken};

ocl_model!(mod machine = "tests/import/models/machine.ecore");

/// Gears `a` to `d`, of which each drives those in its string.
fn state(drives: [&str; 4]) -> machine::Model {
    let gears = ["a", "b", "c", "d"]
        .iter()
        .zip(drives)
        .map(|(id, to)| format!(r#"<gears xmi:id="{id}" drives="{to}"/>"#));
    let start = r#"<m:Machine xmlns:m="urn:test:machine" xmlns:xmi="http://www.omg.org/XMI">"#;
    machine::Model::from_xmi(format!("{start}{}</m:Machine>", gears.collect::<String>())).unwrap()
}

#[test]
fn closure_has_its_source_for_one_engine_and_not_for_the_other() {
    assert_eq!(broken(&state(["b", "c", "", ""])), NONE);
    assert_eq!(
        broken(&state(["b", "a", "", ""])),
        ["Gear::NoLoop gear['a']", "Gear::NoLoop gear['b']"]
    );
    assert_eq!(broken(&state(["b", "c", "d", ""])), ["Gear::ShortTrain gear['a']"]);
}

#[test]
fn a_reference_without_an_opposite_is_navigated_backwards() {
    assert_eq!(broken(&state(["c", "c", "", ""])), ["Gear::OneDriver gear['c']"]);
    let mut model = state([""; 4]);
    model.machine[0].stopped = true;
    assert_eq!(broken(&model)[0], "Gear::Turns gear['a']");
}

#[test]
fn an_object_knows_its_containers_and_its_class() {
    let loose = machine::Model { gear: vec![machine::Gear::new("a")], ..Default::default() };
    assert!(broken(&loose).contains(&"Gear::Housed gear['a']".into()));
}
