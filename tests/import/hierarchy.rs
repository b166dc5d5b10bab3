//! `subsets`, `union` and `redefines`.

use ocl_runtime::{ConstraintKind, prelude::*};

use crate::{NONE, broken, script};

ocl_model!(pub mod garden = "tests/import/models/garden.use");

fn state(statements: &str) -> garden::Model {
    let start = "create bed : Bed; create pond : Pond; create red : Rose; create white : Lily; \
        create kim : Keeper; create gus : Grafter; insert (bed, red) into Beds; insert (pond, white) into Floats";
    garden::Model::from_soil(script(&format!("{start}; {statements}"))).unwrap()
}

#[test]
fn a_union_has_the_links_of_its_subsets_both_ways() {
    let model = &state("create pink : Rose; insert (bed, pink) into Beds");
    assert_eq!(broken(model), NONE);
    let sizes = ocl!(self = model; garden::Area.allInstances()->collect(plants->size()));
    assert_eq!(sizes.to_string(), "Bag{1, 2}");
    assert_eq!(ocl!(self = &model.lily[0], scope = model; area.ocl_id).to_string(), "'pond'");
}

#[test]
fn a_union_has_its_multiplicities() {
    assert_eq!(broken(&state("create wild : Rose")), ["Plant::area rose['wild']"]);
    let crowded = state("create a, b : Rose; insert (bed, a) into Beds; insert (bed, b) into Beds");
    assert_eq!(broken(&crowded), ["Area::plants bed['bed']"]);
}

#[test]
fn a_link_of_a_subset_must_be_in_the_whole() {
    assert_eq!(broken(&state("insert (kim, bed) into Likes; insert (kim, bed) into Tends")), NONE);
    let model = state("insert (kim, bed) into Likes");
    assert_eq!(broken(&model), ["Area::fans bed['bed']", "Keeper::favourite keeper['kim']"]);
    assert_eq!(model.validate().unwrap_err().violations()[0].kind(), ConstraintKind::Subset);
}

#[test]
fn a_redefined_end_has_the_links_and_the_type_of_the_one_that_redefines_it() {
    let model = &state("insert (kim, white) into Owns; insert (gus, red) into Breeds");
    assert_eq!(broken(model), NONE);
    let owners = ocl!(self = model; garden::Plant.allInstances().owner.ocl_id);
    assert_eq!(owners.to_string(), "Bag{'gus', 'kim'}");
    let thorny = state("insert (gus, red) into Breeds; red.thorns := 9");
    assert_eq!(broken(&thorny), ["Grafter::gentle grafter['gus']"]);
}

#[test]
fn the_narrower_classes_cannot_use_the_redefined_association() {
    assert_eq!(broken(&state("insert (kim, red) into Owns")), ["Keeper::owned keeper['kim']"]);
    assert_eq!(broken(&state("insert (gus, white) into Owns")), ["Keeper::owned grafter['gus']"]);
}
