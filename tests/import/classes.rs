//! The classes, attributes, operations and constraints of a USE model.

use ocl_runtime::{ConstraintKind, prelude::*};

use crate::{NONE, broken, script};

ocl_model!(
    #[expect(deprecated, reason = "it has contracts and a state machine")]
    pub mod school = "tests/import/models/school.use"
);

/// A state with one teacher, and whatever the statements add.
fn state(statements: &str) -> school::Model {
    let start = "create ida : Teacher; ida.name := 'Ida'; create bo : Pupil; bo.name := 'Bo'";
    school::Model::from_soil(script(&format!("{start}; {statements}"))).unwrap()
}

#[test]
fn attributes_start_with_their_initial_values_and_derived_ones_follow() {
    let model = &state("ida.age := 17");
    assert_eq!(model.pupil[0].person.age, Some(21));
    assert_eq!(model.pupil[0].next_age, Some(22));
    assert_eq!(model.pupil[0].level, Some(school::Level::Beginner));
    let adults = ocl!(self = model; school::Person.allInstances()->select(isAdult).name);
    assert_eq!(adults.to_string(), "Bag{'Bo'}");
}

#[test]
fn unnamed_invariants_are_numbered_through_the_model() {
    assert_eq!(broken(&state("bo.age := 9")), NONE);
    let young = state("bo.age := 9; bo.level := #advanced; bo.name := Undefined");
    assert_eq!(broken(&young), ["Person::inv1 pupil['bo']", "Pupil::inv2 pupil['bo']"]);
}

#[test]
fn a_violation_names_the_line_of_the_model_and_points_into_the_json() {
    let model = state("bo.marks := Sequence{1, 7}");
    let report = model.validate().unwrap_err();
    let [violation] = report.violations() else { panic!("{report}") };
    assert_eq!(violation.kind(), ConstraintKind::Invariant);
    assert!(report.to_string().contains("tests/import/models/school.use:85"), "{report}");
    let json = serde_json::to_value(&model).unwrap();
    assert_eq!(json.pointer(&violation.path().pointer()).unwrap()["ocl_id"], "bo");
    assert_eq!(json.pointer(&violation.fields()[0].pointer()).unwrap(), 7);
}

#[test]
fn there_is_one_undefined_value() {
    assert_eq!(broken(&state("ida.mentor := Undefined")), NONE);
    assert_eq!(broken(&state("ida.mentor := ida")), ["Teacher::noCircle teacher['ida']"]);
    let unmarked = &state("bo.age := 9");
    let size =
        ocl!(self = unmarked; school::Pupil.allInstances()->any(true).marks.oclIsUndefined());
    assert_eq!(size.truth(), Truth::True);
}

#[test]
fn an_invariant_may_be_about_pairs_or_about_some_object() {
    let twins = state("create ada : Tutor; ada.name := 'Ida'");
    let expected = ["Teacher::distinctNames teacher['ida']", "Teacher::distinctNames tutor['ada']"];
    assert_eq!(broken(&twins), expected);
    assert_eq!(broken(&state("ida.age := 17")), ["Teacher::someAdult"]);
    assert_eq!(broken(&school::Model::default()), ["Teacher::someAdult"]);
}

#[test]
fn operations_bind_to_the_class_of_the_object_through_a_diamond() {
    let model = &state("create ada : Tutor; ada.name := 'Ada'");
    let all =
        ocl!(self = model; school::Person.allInstances()->sortedBy(rank())->collect(greeting()));
    assert_eq!(all.to_string(), "Sequence{'Hello, Bo', 'Good morning, Ida', 'Good morning, Ada'}");
}

#[test]
fn attributes_hold_objects_tuples_and_anything() {
    let model = &state(
        "bo.idol := ida; bo.friends := Set{bo}; bo.clefs := Set{Clef::bass, Clef::Bass}; \
         bo.best := Tuple{piece = 'Air', time = Span(2, 5)}; bo.extra := Sequence{#advanced, ida, 1.5}",
    );
    assert_eq!(broken(model), NONE);
    let bo = &model.pupil[0];
    assert_eq!(ocl!(self = bo, scope = model; idol.name).to_string(), "'Ida'");
    assert_eq!(ocl!(self = bo, scope = model; friends.name).to_string(), "Bag{'Bo'}");
    assert_eq!(ocl!(self = bo; clefs->size()).defined(), Some(2));
    assert_eq!(ocl!(self = bo; best.time.total()).defined(), Some(125));
    let extra = ocl!(self = bo, scope = model; extra.oclAsType(Sequence(OclAny))->selectByKind(school::Level));
    assert_eq!(extra.to_string(), "Sequence{#advanced}");
    let json = serde_json::to_string(model).unwrap();
    assert_eq!(&serde_json::from_str::<school::Model>(&json).unwrap(), model);
}

#[test]
fn data_types_are_values_with_operations_and_invariants() {
    let piece = |length| broken(&state(&format!("create p : Piece; p.length := {length}")));
    assert_eq!(piece("Span(10, 0)"), NONE);
    assert_eq!(piece("Span(10, 1)"), ["Piece::short piece['p']"]);
    assert_eq!(piece("Span(1, 60)"), ["Span::normal piece['p'].length"]);

    let paying = &state("bo.fee := Monthly('EUR', 30)");
    assert_eq!(ocl!(self = &paying.pupil[0]; fee.yearly()).defined(), Some(360.0));
    assert_eq!(
        broken(&state("bo.fee := Monthly('EUR', 0)")),
        ["Monthly::positive pupil['bo'].fee"]
    );
}

#[test]
fn names_are_exact_and_need_not_suit_rust() {
    let piece = |rest| broken(&state(&format!("create p : Piece; p.type := 'air'; {rest}")));
    assert_eq!(piece("p.numberOfBars := 8; p.number_of_bars := 9"), NONE);
    assert_eq!(piece("p.numberOfBars := 8; p.number_of_bars := 8"), ["Piece::bars piece['p']"]);
    assert_eq!(piece("p.result := 0"), ["Piece::scored piece['p']"]);
    let model = state("create m : Model; m.String := 'cello'");
    let cello: &school::ModelClass = &model.model[0];
    assert_eq!(cello.string.as_deref(), Some("cello"));
}

#[test]
fn a_script_that_does_not_fit_the_model_is_refused_with_its_line() {
    let error = |statements| school::Model::from_soil(script(statements)).unwrap_err().to_string();
    assert_eq!(error("create p : Person"), "line 1: `Person` is abstract");
    assert!(error("create p : Pupil; p.isAdult := true").starts_with("line 2: "));
    assert!(error("create p : Pupil; p.agee := 1").ends_with("did you mean `age`?"));
}
