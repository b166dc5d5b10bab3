//! An Ecore model with a rule file, and its states in XMI.

use ocl_runtime::{Options, prelude::*};

use crate::{NONE, broken};

ocl_model!(
    #[expect(deprecated, reason = "it has a constraint in Java")]
    pub mod kitchen = "tests/import/models/kitchen.ecore",
    rules = "tests/import/models/kitchen.ocl"
);

fn load(contents: &str) -> Result<kitchen::Model, ocl_runtime::import::LoadError> {
    kitchen::Model::from_xmi(format!(
        r#"<k:Cookbook xmlns:k="urn:test:kitchen" xmlns:p="urn:test:pantry"
            xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance">
          <foods name="leek" grams="400"/>
          {contents}
        </k:Cookbook>"#
    ))
}

fn state(contents: &str) -> kitchen::Model {
    load(contents).unwrap()
}

#[test]
fn what_a_file_leaves_out_has_its_default() {
    let model = state(r#"<recipes name="soup" uses="leek"/>"#);
    assert_eq!(broken(&model), NONE);
    let soup = &model.recipe[0];
    assert_eq!((soup.servings, soup.minutes, soup.course), (4, None, kitchen::Course::Main));
    assert_eq!(
        ocl!(self = soup, scope = &model; Sequence{weight, weight(), weight(2)}).to_string(),
        "Sequence{100.0, 400.0, 200.0}"
    );
}

#[test]
fn annotations_hold_invariants_with_their_messages() {
    let message = |recipe| {
        let report = state(recipe).validate().unwrap_err();
        let [violation] = report.violations() else { panic!("{report}") };
        format!("{}: {}", violation.constraint(), violation.message().unwrap_or_default())
    };
    assert_eq!(
        message(r#"<recipes name="soup" uses="leek" servings="0"/>"#),
        "Recipe::Feeds: soup feeds nobody"
    );
    assert_eq!(
        message(r#"<recipes name="soup" uses="leek" servings="1" course="starter"/>"#),
        "Recipe::Light: too heavy"
    );
    assert_eq!(message(r#"<recipes name="vichyssoise" uses="leek"/>"#), "Recipe::hasShortName: ");
}

#[test]
fn bounds_are_checked_for_attributes_and_for_both_ends() {
    assert_eq!(broken(&state(r#"<recipes name="air"/>"#)), ["Recipe::uses recipe['air']"]);
    assert_eq!(broken(&state("<foods/>")), ["Named::name food['//@foods.1']"]);
    let tagged = r#"<foods xsi:type="p:Recipe" name="stock"><tags>a</tags><tags>a</tags><tags>b</tags></foods>"#;
    assert_eq!(broken(&state(tagged)), ["Tagged::tags recipe2['stock']"]);
    let forked = r#"<recipes name="a" uses="leek"/><recipes name="b" uses="leek"/><recipes name="c" uses="leek"/>"#;
    let mut model = state(forked);
    (model.recipe[0].previous, model.recipe[1].previous) = (Some("c".into()), Some("c".into()));
    assert_eq!(broken(&model), ["Recipe::next recipe['c']"]);
}

#[test]
fn a_link_may_be_given_at_either_end() {
    let model = &state(
        r#"<recipes name="a" next="//@recipes.1"/><recipes name="b" uses="leek"/><foods name="salt" usedIn="b a"/>"#,
    );
    assert_eq!(broken(model), NONE);
    let b = &model.recipe[1];
    assert_eq!(
        ocl!(self = b, scope = model; previous.next.uses.name).to_string(),
        "Sequence{'leek', 'salt'}"
    );
    assert_eq!(
        ocl!(self = b, scope = model; book.recipes->first().uses.usedIn.name).to_string(),
        "Sequence{'b', 'a'}"
    );
}

#[test]
fn an_object_has_one_container() {
    let mut model = state(r#"<recipes name="soup" uses="leek"/>"#);
    let mut second = kitchen::Cookbook::new("second");
    second.foods = std::mem::take(&mut model.cookbook[0].foods);
    model.cookbook.push(second);
    assert_eq!(broken(&model), ["Recipe::InItsBook recipe['soup']"]);
    model.cookbook[1].recipes.push("soup".into());
    assert!(broken(&model).contains(&"Cookbook::recipes cookbook['second']".into()));
}

#[test]
fn a_rule_file_adds_invariants_definitions_and_bodies() {
    let stock = r#"<foods xsi:type="p:Recipe" name="stock" like="leek"><tags>vegan</tags></foods>"#;
    assert_eq!(
        broken(&state(&format!(r#"{stock}<recipes name="a" uses="stock"/>"#))),
        ["Cookbook::NotAllVegan cookbook['/']"]
    );
    let quick = state(
        &["a", "b", "c"]
            .map(|it| format!(r#"<recipes name="{it}" uses="leek" minutes="5"/>"#))
            .concat(),
    );
    assert_eq!(broken(&quick), NONE);
    let report = quick.validate_with(Options::new().with_warnings()).unwrap_err();
    assert_eq!(report.violations()[0].message(), Some("too many quick recipes"));
}

#[test]
fn the_classes_of_ecore_itself_are_there() {
    let model =
        &state(r#"<eAnnotations source="note"><details key="by" value="Ida"/></eAnnotations>"#);
    assert_eq!(
        ocl!(self = &model.cookbook[0], scope = model; eAnnotations.details.value).to_string(),
        "Sequence{'Ida'}"
    );
}

#[test]
fn a_state_that_cannot_be_read_is_an_error_with_its_line() {
    let error = load(r#"<recipes name="soup" uses="leak"/>"#).unwrap_err();
    assert_eq!(error.line(), 4);
    assert!(error.message().contains("leak"), "{error}");
}
