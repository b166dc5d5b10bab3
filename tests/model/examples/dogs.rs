#[path = "../../../examples/dogs/model.rs"]
mod model;

use crate::breaks;

#[track_caller]
fn after(change: impl FnOnce(&mut model::Database), expected: &[&str]) {
    let mut database = model::sample();
    change(&mut database);
    breaks(&database, expected);
}

#[test]
fn the_tables_of_the_paper_are_valid() {
    breaks(&model::sample(), &[]);
}

#[test]
fn a_doberman_needs_an_owner_over_18() {
    after(|it| it.people[0].age = 19, &[]);
    after(|it| it.people[0].age = 18, &["Database::adult_owner", "Database::adult_owner_by_join"]);
}

#[test]
fn keys_are_unique_and_lead_somewhere() {
    after(|it| it.people[2].person_id = 2, &["Person::person_id at people[2]"]);
    after(|it| it.dogs[1].dog_id = 3, &["Dog::dog_id at dogs[2]"]);
    after(|it| it.dogs[2].owner_id = 9, &["Dog::owner at dogs[2]"]);
}
