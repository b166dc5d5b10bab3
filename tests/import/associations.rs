//! The associations of a USE model.

use ocl_runtime::{ConstraintKind, prelude::*};

use crate::{NONE, broken, script};

ocl_model!(pub mod theatre = "tests/import/models/theatre.use");

fn state(statements: &str) -> theatre::Model {
    let start = "create big, small : Stage; create p, q, r : Prop; create ann, bob : Actor; \
        create sue, tom : Star; create x, y, z : Play; create monday : Evening; create g, h : Guest";
    theatre::Model::from_soil(script(&format!("{start}; {statements}"))).unwrap()
}

fn links(association: &str, links: &[&str]) -> String {
    links.iter().map(|it| format!("insert ({it}) into {association}")).collect::<Vec<_>>().join(";")
}

/// The names of the objects that a navigation from `object` leads to.
macro_rules! reached {
    ($model:ident.$list:ident[$at:literal], $($ocl:tt)*) => {
        ocl!(self = &$model.$list[$at], scope = &$model; $($ocl)*.ocl_id).to_string()
    };
}

#[test]
fn both_ends_are_navigable_and_have_their_multiplicities() {
    let model = state(&links("Stores", &["big, p", "big, q"]));
    assert_eq!(broken(&model), NONE);
    assert_eq!(reached!(model.stage[0], props), "Bag{'p', 'q'}");
    assert_eq!(reached!(model.prop[0], stage), "'big'");
    let three = state(&links("Stores", &["big, p", "big, q", "big, r"]));
    assert_eq!(broken(&three), ["Stage::props stage['big']"]);
    assert_eq!(three.validate().unwrap_err().violations()[0].kind(), ConstraintKind::Multiplicity);
}

#[test]
fn a_single_end_with_two_links_loads_and_is_invalid() {
    let model = state(&links("Doubles", &["ann, bob"]));
    assert_eq!(reached!(model.actor[0], double), "'bob'");
    assert_eq!(reached!(model.actor[1], original), "'ann'");
    assert_eq!(
        broken(&state(&links("Doubles", &["ann, bob", "ann, sue"]))),
        ["Actor::double actor['ann']"]
    );
    assert_eq!(
        broken(&state(&links("Doubles", &["ann, bob", "sue, bob"]))),
        ["Actor::original actor['bob']"]
    );
}

#[test]
fn a_part_has_one_whole_and_is_no_part_of_itself() {
    let shared = state("insert (big, p) into Stores; insert (q, p) into Nests");
    assert_eq!(broken(&shared), ["Stage::props stage['big']", "Prop::inside prop['q']"]);
    assert_eq!(broken(&state(&links("Nests", &["p, p"]))), ["Prop::inside prop['p']"]);
    assert_eq!(broken(&state(&links("Quotes", &["x, z", "y, z"]))), NONE);
    let circle = state(&links("Quotes", &["x, y", "y, x"]));
    assert_eq!(broken(&circle), ["Play::quoted play['x']", "Play::quoted play['y']"]);
}

#[test]
fn two_ordered_ends_each_keep_their_order() {
    let mut model = state(&links("Repertoire", &["small, y", "big, y", "big, x"]));
    assert_eq!(reached!(model.stage[0], plays), "Sequence{'y', 'x'}");
    assert_eq!(reached!(model.play[1], stages), "Sequence{'small', 'big'}");
    assert_eq!(broken(&model), NONE);
    model.play[0].stages.clear();
    assert_eq!(broken(&model), ["Stage::plays stage['big']", "Play::stages play['x']"]);
}

#[test]
fn an_association_class_is_reached_from_its_ends_and_leads_to_them() {
    let model =
        state("create b : Part between (bob, x); create a : Part between (ann, x); a.lines := 0");
    assert_eq!(broken(&model), ["Part::speaks part['a']"]);
    assert_eq!(reached!(model.play[0], cast), "Sequence{'bob', 'ann'}");
    assert_eq!(reached!(model.play[0], part), "Sequence{'b', 'a'}");
    assert_eq!(reached!(model.actor[0], part.play), "Bag{'x'}");
    assert_eq!(
        broken(&state(&links("Part", &["ann, x", "ann, y", "ann, z"]))),
        ["Actor::play actor['ann']"]
    );
}

#[test]
fn two_links_between_the_same_objects_are_invalid() {
    let mut model = state("create a : Part between (ann, x)");
    let mut twin = model.part[0].clone();
    twin.any_object.ocl_id = "twin".into();
    model.part.push(twin);
    assert_eq!(broken(&model), ["Actor::Part actor['ann']"]);
}

#[test]
fn an_association_class_inherits_and_narrows() {
    let model = state("create l : Lead between (sue, x); create a : Part between (ann, x)");
    assert_eq!(broken(&model), NONE);
    assert_eq!(reached!(model.play[0], cast->asSet()), "Bag{'ann', 'sue'}");
    assert_eq!(reached!(model.play[0], lead.cast), "'sue'");
    assert_eq!(broken(&state(&links("Lead", &["sue, x", "tom, x"]))), ["Play::cast play['x']"]);
}

#[test]
fn a_reflexive_association_class_is_navigated_by_the_role_of_the_source() {
    assert_eq!(broken(&state(&links("Coaching", &["ann, bob", "bob, ann"]))), NONE);
    assert_eq!(broken(&state(&links("Coaching", &["ann, ann"]))), ["Actor::ownCoach actor['ann']"]);
}

#[test]
fn a_qualified_end_has_its_multiplicity_for_each_key() {
    let seated = |all| state(&links("Seating", all));
    let model = seated(&["monday, {1, 1}, g", "monday, {1, 2}, g"]);
    assert_eq!(broken(&model), NONE);
    assert_eq!(reached!(model.evening[0], guest), "Bag{'g', 'g'}");
    assert_eq!(reached!(model.evening[0], guest(1, 2)), "'g'");
    assert_eq!(
        broken(&seated(&["monday, {1, 2}, g"])),
        ["Evening::frontSeatFirst evening['monday']"]
    );
    assert_eq!(
        broken(&seated(&["monday, {3, 1}, g", "monday, {3, 1}, h"])),
        ["Evening::guest evening['monday']"]
    );
}

#[test]
fn an_association_of_three_ends_bounds_each_for_a_pair_of_the_others() {
    let model = state(&links("Shows", &["big, monday, x", "small, monday, y"]));
    assert_eq!(broken(&model), NONE);
    assert_eq!(reached!(model.evening[0], shown), "Bag{'x', 'y'}");
    assert_eq!(
        broken(&state(&links("Shows", &["big, monday, x", "big, monday, y"]))),
        ["Stage::shown stage['big']"]
    );
}

#[test]
fn derived_ends_are_navigable_both_ways_and_take_no_links() {
    let parts = links("Part", &["ann, x", "bob, x"]);
    let model = state(&format!(
        "{parts}; ann.age := 50; bob.age := 30; insert (big, monday, x) into Shows"
    ));
    assert_eq!(broken(&model), NONE);
    assert_eq!(reached!(model.play[0], eldest), "'ann'");
    assert_eq!(reached!(model.actor[0], seniorIn), "Bag{'x'}");
    assert_eq!(reached!(model.evening[0], seen), "Bag{'ann', 'bob'}");
    assert_eq!(reached!(model.actor[1], seenAt), "Bag{'big'}");
    let doubled = state(&format!("{parts}; insert (sue, ann) into Doubles"));
    assert_eq!(reached!(doubled.actor[1], peerOf), "Bag{'sue'}");
    let script = script("create x : Play; create a : Actor; insert (x, a) into Seniors");
    assert_eq!(
        theatre::Model::from_soil(script).unwrap_err().message(),
        "`Seniors` is derived, and takes no links"
    );
}

#[test]
fn an_attribute_hides_a_role_of_its_name() {
    assert_eq!(broken(&state("g.evening := 'matinee'")), ["Guest::noMatinee guest['g']"]);
}

#[test]
fn a_script_reads_an_end_as_its_multiplicity_says() {
    let model = state(
        "insert (big, p) into Stores; insert (ann, bob) into Doubles; \
         big.name := (big.props = Set{p}).toString(); ann.double.age := 7; \
         small.name := (bob.double = null).toString()",
    );
    let names = [0, 1].map(|at| model.stage[at].name.as_deref());
    assert_eq!((names, model.actor[1].age), ([Some("true"); 2], Some(7)));
}
