//! An imported model as ordinary Rust: built by hand, drawn, and serialized.

use ocl_runtime::{Index, diagram::ClassDiagram, import::Datum, prelude::*};

use crate::{NONE, associations::theatre, broken, classes::school, ecore::kitchen};

#[test]
fn a_state_is_built_from_structs() {
    let mut ada = school::Tutor::new("ada");
    assert_eq!((ada.ocl_id(), ada.teacher.person.is_none()), ("ada", true));
    ada.pupil.person.name = Some("Ada".into());
    ada.pupil.fee = school::Monthly::new(None, Some(5.0)).into();
    let mut model = school::Model { tutor: vec![ada], ..Default::default() };
    assert_eq!(broken(&model), NONE);
    model.tutor[0].teacher.mentor = Some("nobody".into());
    assert_eq!(broken(&model)[0], "Teacher::mentor tutor['ada']");
}

#[test]
fn two_objects_cannot_have_one_name() {
    let (stage, play) = (vec![theatre::Stage::new("a")], vec![theatre::Play::new("a")]);
    assert!(!theatre::Model { stage, play, ..Default::default() }.is_valid());
}

#[test]
fn a_datum_of_the_wrong_type_is_invalid() {
    let bo = &mut school::Pupil::new("bo");
    bo.fee = Datum::Integer(3);
    assert_eq!(ocl!(self = &*bo; fee.oclIsInvalid()).truth(), Truth::True);
}

#[test]
fn an_index_checks_one_object() {
    let mut model = theatre::Model::from_soil("!create s : Stage\n!create p : Prop").unwrap();
    model.prop[0].inside.push("p".into());
    let index = Index::of(&model);
    assert!(index.validate(&model.stage[0]).is_ok() && index.validate(&model.prop[0]).is_err());
}

#[test]
fn a_diagram_has_the_classes_of_the_file_and_no_others() {
    let diagram = ClassDiagram::of::<theatre::Model>().mermaid();
    assert!(
        diagram.contains("Star") && diagram.contains("props") && diagram.contains("ownCoach"),
        "{diagram}"
    );
    assert!(!diagram.contains("AnyObject") && !diagram.contains("Model"), "{diagram}");
}

#[test]
fn json_lists_the_objects_of_each_class() {
    let json = r#"{"food":[{"ocl_id":"leek","name":"leek","grams":1.5,"used_in":[]}]}"#;
    let model: kitchen::Model = serde_json::from_str(json).unwrap();
    assert_eq!(model.food[0].grams, 1.5);
    let [written, read] =
        [serde_json::to_value(&model), serde_json::from_str(json)].map(Result::unwrap);
    assert_eq!(written, read);
    let error = serde_json::from_str::<kitchen::Model>(&json.replace("[]", "[null]")).unwrap_err();
    assert!(error.to_string().contains("null"), "{error}");
}
