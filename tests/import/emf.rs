//! What EMF checks without any OCL, and how it binds an operation.

use ocl_runtime::prelude::*;

use crate::{NONE, broken};

ocl_model!(#[allow(deprecated)] mod post = "tests/import/models/post.ecore");

fn sack(attributes: &str, content: &str) -> post::Model {
    let spaces = r#"xmlns:p="urn:test:post" xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance""#;
    post::Model::from_xmi(format!("<p:Sack {spaces} {attributes}>{content}</p:Sack>")).unwrap()
}

fn holding(content: &str) -> Vec<String> {
    broken(&sack("round='0'", content))
}

fn one(class: &str, house: u8) -> Vec<String> {
    holding(&format!("<items xsi:type='p:{class}' code='a' house='{house}'/>"))
}

#[test]
fn an_id_is_unique_unless_it_is_not_set() {
    assert_eq!(holding("<items house='1'/><items house='2'/><items code='a'/>"), NONE);
    assert_eq!(
        holding("<items code='a' house='1'/><items code='a'/>"),
        ["Item::code item['a']", "Item::code item['//@items.1']"]
    );
}

#[test]
fn the_keys_of_a_reference_and_of_a_map_are_unique() {
    assert_eq!(holding("<items town='x'/><items town='x' house='1'/><items house='1'/>"), NONE);
    assert_eq!(holding("<items town='x'/><items town='x'/>"), ["Sack::items sack['/']"]);
    assert_eq!(holding("<labels key='a' value='v'/><labels key='b' value='v'/>"), NONE);
    assert_eq!(holding("<labels key='a'/><labels key='a' value='v'/>"), ["Sack::labels sack['/']"]);
}

#[test]
fn a_default_does_not_set_a_required_attribute() {
    assert_eq!(broken(&sack("", "")), ["Sack::round sack['/']"]);
}

#[test]
fn a_real_may_end_as_in_java() {
    assert_eq!([sack("", "").sack[0].tare, sack("tare='2.5D'", "").sack[0].tare], [1.5, 2.5]);
}

#[test]
fn one_superclass_implements_the_operation_of_another() {
    assert_eq!(one("Letter", 4), NONE);
    assert_eq!(one("Letter", 5), ["Priced::Cheap letter['a']"]);
}

#[test]
fn an_overload_hides_no_inherited_operation() {
    assert_eq!(one("Letter", 2), ["Letter::Routed letter['a']"]);
}

#[test]
fn a_redefinition_is_reached_through_each_superclass_and_a_cast() {
    assert_eq!(one("Express", 3), NONE);
    assert_eq!(one("Express", 4), ["Priced::Cheap express['a']"]);
}

#[test]
fn a_redefinition_without_a_body_is_undefined() {
    let report = sack("round='0'", "<items xsi:type='p:Telegram'/>").validate().unwrap_err();
    assert!(report.to_string().contains("Priced::Cheap is undefined"), "{report}");
}
