#[path = "../../../examples/car_rental/model.rs"]
mod model;

use crate::breaks;

#[track_caller]
fn after(change: impl FnOnce(&mut model::Company), expected: &str) {
    let mut company = model::sample();
    change(&mut company);
    breaks(&company, &[expected]);
}

#[test]
fn the_sample_is_valid_and_answers_the_queries() {
    let company = model::sample();
    breaks(&company, &[]);
    assert_eq!(
        model::queries(&company).map(|(_, result)| result),
        ["'AdlerBerg'", "Bag{'R24-1', 'R24-3'}", "Bag{Bag{'Adler', 'Berg'}, Bag{'Conrad'}}", "14"]
    );
}

#[test]
fn each_rule_is_caught() {
    after(
        |it| it.rental_station[0].employee[1].age = 0,
        "Person::born at rental_station[0].employee[1]",
    );
    after(
        |it| it.rental_station[1].employee[0].wages[1].0 = "98/03/02".into(),
        "RentalStation::minimum_income at rental_station[1]",
    );
    after(
        |it| it.rental_station[1].employee.clear(),
        "RentalStation::employee at rental_station[1]",
    );
    after(
        |it| it.vehicle.push(model::car("R24-3", model::Category::Luxury)),
        "Vehicle::registration at vehicle[4].Car",
    );
}
